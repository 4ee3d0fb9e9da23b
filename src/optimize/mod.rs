//! Snapshot in, better tree and lower bound out. Nothing here knows of simulated time.
//!
//! A [`Problem`] asks for the spanning tree with the least max delay from the source in which no
//! node feeds more children than it has *slots*. An [`Optimizer`] answers with each node's parent,
//! [`Algorithm`] names the built-in ones, and [`lower_bound`] says how good an answer could be.
//! In a session there is a *tree in place*, and each member that gets another parent is a *move*.
//! Sends may take time, so that children wait for each other, and *relays* forward but do not count.

// Start at `algorithm`. It takes a first tree from `construct` or `feasible`, improves it with
// `search` or `paper_tabu` on a `solution`, and proves it with `bound` or `exact`, within a `budget`.
mod algorithm;
mod annealing;
mod bound;
mod budget;
mod chains;
mod construct;
mod exact;
mod feasible;
mod incumbent;
mod lp;
mod moved;
mod moves;
mod optimizer;
mod paper_tabu;
mod problem;
mod reconcile;
mod relays;
mod schedule;
mod shortest;
mod solution;
mod tabu;

pub use algorithm::Algorithm;
pub(crate) use algorithm::{SolvedTree, Solver};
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
