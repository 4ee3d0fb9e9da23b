//! Construction heuristics, which attach each member once and never move it.
//!
//! They are algorithms of their own, and the searches' starting points. With links missing they may
//! fail although a tree exists.

mod grow;
mod outward;
mod partial;
mod path_attachment;

use super::Problem;
pub(crate) use grow::ParentTies;
pub(super) use grow::{affordable_compact, compact, roomy_compact};
pub(super) use outward::outward;
pub(crate) use path_attachment::PathTies;

/// One of the paper's initial trees (section 4.1), with a rule for the ties that it leaves open.
#[derive(Clone, Copy, Debug)]
pub(crate) enum Construction {
    Greedy(ParentTies),
    PathAttachment(PathTies),
}

impl Construction {
    /// What [`Algorithm::Greedy`](super::Algorithm::Greedy) builds.
    pub(crate) const GREEDY: Self = Self::Greedy(ParentTies::LowestNumber);
    /// What [`Algorithm::PathAttachment`](super::Algorithm::PathAttachment) builds.
    pub(crate) const PATH_ATTACHMENT: Self = Self::PathAttachment(PathTies::EarlierPredecessor);

    pub(crate) fn build(self, problem: &Problem) -> Option<Vec<usize>> {
        match self {
            Self::Greedy(ties) => grow::greedy(problem, ties),
            Self::PathAttachment(ties) => path_attachment::path_attachment(problem, ties),
        }
    }
}
