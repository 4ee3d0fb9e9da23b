//! Snapshot in, better tree and lower bound out. Nothing here knows of simulated time.

mod algorithm;
mod bound;
mod budget;
mod construct;
mod draft;
mod exact;
mod feasible;
mod lp;
mod optimizer;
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
pub use optimizer::Optimizer;
pub(crate) use paper_tabu::{InitialTree, PaperSettings, paper_tabu, paper_tabu_from};
pub use problem::Problem;
pub(crate) use reconcile::reconcile;

#[cfg(test)]
mod tests;
