//! The state that all constructions share: who is attached, how late, and with what room.

use crate::optimize::Problem;
use crate::optimize::problem::SOURCE;
use crate::units::{Delay, NO_LINK};

/// A tree that does not yet span the problem.
pub(super) struct Partial<'a> {
    pub problem: &'a Problem,
    parents: Vec<usize>,
    /// `NO_LINK` for a node outside the tree.
    pub delays: Vec<Delay>,
    /// For each node in the tree, how many were there before it.
    pub attached_before: Vec<usize>,
    size: usize,
    pub free: Vec<usize>,
    total_free: usize,
    forwarders_outside: usize,
}

impl<'a> Partial<'a> {
    pub(super) fn new(problem: &'a Problem) -> Self {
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
            total_free: problem.slots(SOURCE),
            forwarders_outside: (1..count).filter(|&node| problem.slots(node) > 0).count(),
        }
    }

    pub(super) fn contains(&self, node: usize) -> bool {
        self.delays[node] < NO_LINK
    }

    /// The last free slot is kept for a node that brings new ones.
    pub(super) fn admits(&self, node: usize) -> bool {
        self.total_free > 1 || self.forwarders_outside == 0 || self.problem.slots(node) > 0
    }

    pub(super) fn attach(&mut self, child: usize, parent: usize) {
        self.parents[child] = parent;
        self.delays[child] = self.delays[parent] + self.problem.delay(parent, child);
        self.attached_before[child] = self.size;
        self.size += 1;
        self.free[parent] -= 1;
        self.total_free = self.total_free + self.free[child] - 1;
        self.forwarders_outside -= usize::from(self.free[child] > 0);
    }

    pub(super) fn finish(self) -> Option<Vec<usize>> {
        self.delays
            .iter()
            .all(|&delay| delay < NO_LINK)
            .then_some(self.parents)
    }
}
