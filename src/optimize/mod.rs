//! Snapshot in, better tree and lower bound out. Nothing here knows of simulated time.

mod algorithm;
mod bound;
mod budget;
mod construct;
mod draft;
mod exact;
mod feasible;
mod lp;
mod paper_tabu;
mod problem;
mod reconcile;
mod search;
mod shortest;

pub use algorithm::Algorithm;
pub(crate) use algorithm::{Solution, Solver};
pub use bound::lower_bound;
pub(crate) use budget::Budget;
pub(crate) use construct::{Construction, ParentTies, PathTies};
pub(crate) use feasible::NoTree;
pub(crate) use lp::integer_program;
pub(crate) use paper_tabu::{InitialTree, PaperSettings, paper_tabu, paper_tabu_from};
pub use problem::Problem;
pub(crate) use reconcile::reconcile;

/// A way to rebuild the tree of a session.
pub trait Optimizer {
    /// A tree for `problem`, or `None` if it finds none. At most `max_moves` parents may differ
    /// from [`Problem::current`]. A session panics on a list of parents that is no valid tree.
    ///
    /// The answer must depend on the arguments alone, never on the clock.
    fn optimize(
        &mut self,
        problem: &Problem,
        max_moves: Option<usize>,
        seed: u64,
    ) -> Option<Vec<usize>>;
}

#[cfg(test)]
mod tests;
