//! The event queue, the loop and the measurements: model and seed in, report out.

mod engine;
mod meter;
mod model;
mod observer;
mod overlay;
mod picture;
mod queue;
mod rebuild;
mod repair;
mod report;

pub use model::{Model, Reconstruction, Trigger};
pub use observer::{Cause, Observer, ParentChange};
pub use report::{
    Backups, Depth, LengthBin, MaxDelay, Rebuild, Report, Stoppages, Summary, TraceRow, TreeRow,
    TreeStage, Waits,
};

/// Rises whenever the same scenario and seed would give other figures, so that a sweep never mixes
/// stored runs of one model with fresh runs of another.
pub(crate) const MODEL_VERSION: u32 = 2;

/// The layout of `summary.json` and of the files beside it.
pub(crate) const FORMAT_VERSION: u32 = 1;

impl Model {
    /// Simulates the session.
    ///
    /// # Panics
    ///
    /// If a churn, recovery rule or optimiser of your own breaks the contract of its trait.
    pub fn run(self) -> Report {
        self.run_observed(&mut ())
    }

    /// Like [`Self::run`], telling `observer` what happens.
    pub fn run_observed(self, observer: &mut dyn Observer) -> Report {
        engine::Engine::new(self, observer).run()
    }
}
