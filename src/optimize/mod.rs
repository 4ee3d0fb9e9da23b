//! Snapshot in, better tree and lower bound out. Nothing here knows of simulated time.

mod problem;

pub use problem::Problem;

/// A way to rebuild the tree of a session.
pub trait Optimizer: Send + Sync {
    /// A tree for `problem`, as each node's parent, the source being its own; `None` if it finds
    /// none. At most `max_moves` parents may differ from [`Problem::current`].
    ///
    /// The answer must depend on the arguments alone, never on the clock.
    fn optimize(
        &self,
        problem: &Problem,
        max_moves: Option<usize>,
        seed: u64,
    ) -> Option<Vec<usize>>;
}
