//! The state that all constructions share: who is attached, how late, and with what room.

use crate::optimize::problem::SOURCE;
use crate::optimize::{Problem, relays};
use crate::units::{Delay, NO_LINK};

/// A tree that does not yet span the problem.
pub(super) struct Partial<'a> {
    pub problem: &'a Problem,
    parents: Vec<usize>,
    /// With children served in the order in which they came; `NO_LINK` for a node outside the tree.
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
            parents: (0..count).collect(),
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

    /// The last free slot is kept for a node that brings new ones, and no slot goes to a relay that
    /// brings none.
    #[inline]
    pub(super) fn admits(&self, node: usize) -> bool {
        let can_spare = self.total_free > 1 || self.forwarders_outside == 0;
        (can_spare && !self.problem.is_relay(node)) || self.problem.slots(node) > 0
    }

    /// The delay of the link to a further child.
    #[inline]
    pub(super) fn next_link(&self, parent: usize, child: usize) -> Delay {
        let others = self.problem.slots(parent) - self.free[parent];
        self.problem.delay_behind(others, parent, child)
    }

    pub(super) fn attach(&mut self, child: usize, parent: usize) {
        self.parents[child] = parent;
        self.delays[child] = self.delays[parent] + self.next_link(parent, child);
        self.attached_before[child] = self.size;
        self.size += 1;
        self.free[parent] -= 1;
        self.total_free = self.total_free + self.free[child] - 1;
        self.forwarders_outside -= usize::from(self.free[child] > 0);
    }

    pub(super) fn finish(self) -> Option<Vec<usize>> {
        let serves_all = self.problem.members().all(|node| self.contains(node));
        serves_all.then(|| relays::hang_idle(self.problem, self.parents))?
    }
}

/// A construction cannot tell whether a relay will earn its slot, so this tries with and without.
pub(super) fn with_relays_if_better(
    problem: &Problem,
    build: impl Fn(&Problem) -> Option<Vec<usize>>,
) -> Option<Vec<usize>> {
    if !problem.has_relays() {
        return build(problem);
    }
    let without = build(&problem.with_idle_relays());
    let without = without.and_then(|tree| relays::hang_idle(problem, tree));
    let trees = build(problem).into_iter().chain(without);
    trees.min_by_key(|tree| problem.max_delay(tree))
}
