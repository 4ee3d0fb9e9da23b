//! Trees built in one pass. With links missing they may fail although a tree exists.

mod grow;
mod outward;
mod path_attachment;

use super::Problem;
use crate::units::{Delay, NO_LINK};
pub(crate) use grow::ParentTies;
pub(super) use grow::{compact, roomy_compact};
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

/// A tree that does not yet span the problem.
struct Partial<'a> {
    problem: &'a Problem,
    parents: Vec<usize>,
    /// `NO_LINK` for a node outside the tree.
    delays: Vec<Delay>,
    /// For each node in the tree, how many were there before it.
    attached_before: Vec<usize>,
    size: usize,
    free: Vec<usize>,
    total_free: usize,
    forwarders_outside: usize,
}

impl<'a> Partial<'a> {
    fn new(problem: &'a Problem) -> Self {
        let count = problem.node_count();
        let mut delays = vec![NO_LINK; count];
        delays[0] = 0;
        Self {
            problem,
            parents: vec![0; count],
            delays,
            attached_before: vec![0; count],
            size: 1,
            free: (0..count).map(|node| problem.slots(node)).collect(),
            total_free: problem.slots(0),
            forwarders_outside: (1..count).filter(|&node| problem.slots(node) > 0).count(),
        }
    }

    fn contains(&self, node: usize) -> bool {
        self.delays[node] < NO_LINK
    }

    /// The last free slot is kept for a node that brings new ones.
    fn admits(&self, node: usize) -> bool {
        self.total_free > 1 || self.forwarders_outside == 0 || self.problem.slots(node) > 0
    }

    fn attach(&mut self, child: usize, parent: usize) {
        self.parents[child] = parent;
        self.delays[child] = self.delays[parent] + self.problem.delay(parent, child);
        self.attached_before[child] = self.size;
        self.size += 1;
        self.free[parent] -= 1;
        self.total_free = self.total_free + self.free[child] - 1;
        self.forwarders_outside -= usize::from(self.free[child] > 0);
    }

    fn finish(self) -> Option<Vec<usize>> {
        self.delays
            .iter()
            .all(|&delay| delay < NO_LINK)
            .then_some(self.parents)
    }
}
