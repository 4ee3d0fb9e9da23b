//! The rule that all constructions share, on who may take a slot.

use std::iter::successors;

use crate::optimize::partial_tree::PartialTree;
use crate::optimize::problem::SOURCE;
use crate::optimize::{Problem, relays};

/// A partial tree that only grows, and never uses up its last slot too early.
pub(super) struct Partial<'a> {
    tree: PartialTree<'a>,
    /// For each node in the tree, how many were there before it.
    pub attached_before: Vec<usize>,
    size: usize,
    total_free: usize,
    forwarders_outside: usize,
}

impl<'a> std::ops::Deref for Partial<'a> {
    type Target = PartialTree<'a>;

    fn deref(&self) -> &PartialTree<'a> {
        &self.tree
    }
}

impl<'a> Partial<'a> {
    /// The source, with the backbone of the tree in place if there is one. Members would otherwise
    /// take the few slots that can feed a relay.
    pub(super) fn new(problem: &'a Problem) -> Self {
        let count = problem.node_count();
        let mut partial = Self {
            tree: PartialTree::new(problem),
            attached_before: vec![0; count],
            size: 1,
            total_free: problem.slots(SOURCE),
            forwarders_outside: (1..count).filter(|&node| problem.slots(node) > 0).count(),
        };
        if let Some(in_place) = problem.current().filter(|_| problem.has_backbone()) {
            let path = |relay: usize| {
                successors(Some(relay), |&node| {
                    (node != SOURCE).then(|| in_place[node])
                })
            };
            let mut relays = Vec::from_iter(problem.relays());
            relays.sort_by_cached_key(|&relay| path(relay).count());
            for relay in relays {
                partial.attach(relay, in_place[relay]);
            }
        }
        partial
    }

    /// The last free slot is kept for a node that brings new ones, and no slot goes to a relay that
    /// brings none.
    #[inline]
    pub(super) fn admits(&self, node: usize) -> bool {
        let can_spare = self.total_free > 1 || self.forwarders_outside == 0;
        (can_spare && !self.problem.is_relay(node)) || self.problem.slots(node) > 0
    }

    pub(super) fn attach(&mut self, child: usize, parent: usize) {
        self.tree.attach(child, parent);
        self.attached_before[child] = self.size;
        self.size += 1;
        self.total_free = self.total_free + self.problem.slots(child) - 1;
        self.forwarders_outside -= usize::from(self.problem.slots(child) > 0);
    }

    pub(super) fn finish(self) -> Option<Vec<usize>> {
        let serves_all = self.problem.members().all(|node| self.contains(node));
        if self.problem.has_backbone() {
            return serves_all.then_some(self.tree.parents);
        }
        serves_all.then(|| relays::hang_idle(self.tree.problem, self.tree.parents))?
    }
}

/// A construction cannot tell whether a relay will earn its slot, so this tries with and without.
pub(super) fn with_relays_if_better(
    problem: &Problem,
    build: impl Fn(&Problem) -> Option<Vec<usize>>,
) -> Option<Vec<usize>> {
    if !problem.has_relays() || problem.has_backbone() {
        return build(problem);
    }
    let without = build(&problem.with_idle_relays());
    let without = without.and_then(|tree| relays::hang_idle(problem, tree));
    let trees = build(problem).into_iter().chain(without);
    trees.min_by_key(|tree| problem.max_delay(tree))
}
