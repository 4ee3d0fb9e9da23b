//! The fields of a scenario file and their defaults. `docs/scenarios.md` explains each.

mod churn;
mod group;
mod network;
mod strategy;

use std::path::PathBuf;

use super::Span;
pub(super) use churn::*;
use group::fields;
pub(super) use network::*;
pub(super) use strategy::*;

fields!(pub(super) Spec {
    seed: u64 = 1,
    duration: Option<Span> = None,
    warm_up: Span = Span(0),
    network: NetworkSpec = NetworkSpec::Plane(PlaneSpec::default()),
    source: SourceSpec = SourceSpec::default(),
    churn: ChurnSpec = ChurnSpec::Steady(SteadySpec::default()),
    failures: Vec<FailureSpec> = Vec::new(),
    recovery: RecoverySpec = RecoverySpec::default(),
    buffer: Span = Span::from_ms(1000),
    reconstruction: ReconstructionSpec = ReconstructionSpec::Periodic(RebuildSpec::default()),
    sweep: Option<SweepSpec> = None,
});

fields!(pub(crate) SweepSpec {
    vary: Vec<String> = Vec::new(),
    replications: usize = 5,
    goal: Option<String> = None,
    files_in: Option<PathBuf> = None,
});

impl Spec {
    /// Spells out the defaults that depend on other fields but not on files.
    pub(super) fn complete(mut self) -> Self {
        if !matches!(self.churn, ChurnSpec::Trace(_)) {
            self.duration.get_or_insert(Span::from_ms(3_600_000));
        }
        if let ReconstructionSpec::Periodic(rebuild) = &mut self.reconstruction {
            rebuild.every.get_or_insert(Span::from_ms(60_000));
        }
        self
    }

    pub(super) fn files_mut(&mut self) -> impl Iterator<Item = &mut PathBuf> {
        let mut files = Vec::new();
        if let NetworkSpec::Matrix(spec)
        | NetworkSpec::Pairs(spec)
        | NetworkSpec::Coordinates(spec)
        | NetworkSpec::Graph(spec) = &mut self.network
        {
            files.push(&mut spec.file);
        }
        match &mut self.churn {
            ChurnSpec::Trace(trace) => files.push(&mut trace.file),
            ChurnSpec::Registered(_) => {}
            ChurnSpec::Steady(SteadySpec { lifetime, gaps, .. })
            | ChurnSpec::Arrivals(ArrivalsSpec { lifetime, gaps, .. }) => {
                for shape in [lifetime, gaps] {
                    if let ShapeSpec::Empirical { file, .. } = shape {
                        files.push(file);
                    }
                }
            }
        }
        files
            .into_iter()
            .filter(|file| !file.as_os_str().is_empty())
    }
}
