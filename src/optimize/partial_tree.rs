//! A tree that does not yet span its problem: who is attached, how late, and with what room.
//!
//! The constructions, the exact search, the ejection search and the fitting of a late tree all build one.

use super::Problem;
use super::problem::SOURCE;
use crate::units::{Delay, NO_LINK};

/// Each node serves its children in the order in which they were attached.
pub(super) struct PartialTree<'a> {
    pub problem: &'a Problem,
    /// A node that has never been attached is its own parent, and one that has been detached keeps its last.
    pub parents: Vec<usize>,
    pub children: Vec<Vec<usize>>,
    /// The delay that each node had when it was attached. It is `NO_LINK` without a path from the source.
    pub delays: Vec<Delay>,
}

impl<'a> PartialTree<'a> {
    /// The source alone.
    pub(super) fn new(problem: &'a Problem) -> Self {
        let count = problem.node_count();
        let mut delays = vec![NO_LINK; count];
        delays[SOURCE] = 0;
        Self {
            problem,
            parents: (0..count).collect(),
            children: vec![Vec::new(); count],
            delays,
        }
    }

    /// The nodes of a tree whose `delays` are below `NO_LINK`.
    pub(super) fn of(problem: &'a Problem, parents: Vec<usize>, delays: Vec<Delay>) -> Self {
        let mut children = vec![Vec::new(); parents.len()];
        for node in (1..parents.len()).filter(|&node| delays[node] < NO_LINK) {
            children[parents[node]].push(node);
        }
        Self {
            problem,
            parents,
            children,
            delays,
        }
    }

    #[inline]
    pub(super) fn contains(&self, node: usize) -> bool {
        self.delays[node] < NO_LINK
    }

    #[inline]
    pub(super) fn free_slots(&self, node: usize) -> usize {
        self.problem
            .slots(node)
            .saturating_sub(self.children[node].len())
    }

    #[inline]
    pub(super) fn has_room(&self, node: usize) -> bool {
        self.free_slots(node) > 0
    }

    /// The delay of the link to a further child.
    #[inline]
    pub(super) fn next_link(&self, parent: usize, child: usize) -> Delay {
        self.problem
            .delay_behind(self.children[parent].len(), parent, child)
    }

    /// Each node of the tree that could feed `child`, after the delay that it would give.
    pub(super) fn offers(&self, child: usize) -> impl Iterator<Item = (Delay, usize)> {
        let open =
            (0..self.delays.len()).filter(|&node| self.contains(node) && self.has_room(node));
        let offers = open.map(move |node| (self.delays[node] + self.next_link(node, child), node));
        offers.filter(|offer| offer.0 < NO_LINK)
    }

    #[inline]
    pub(super) fn attach(&mut self, child: usize, parent: usize) {
        self.delays[child] = NO_LINK.min(self.delays[parent] + self.next_link(parent, child));
        self.parents[child] = parent;
        self.children[parent].push(child);
    }

    /// Any siblings that were served after the leaf keep their delays.
    #[inline]
    pub(super) fn detach(&mut self, leaf: usize) {
        self.delays[leaf] = NO_LINK;
        self.children[self.parents[leaf]].retain(|&child| child != leaf);
    }

    /// The delay from `root` to itself and to each node below it, parents first.
    pub(super) fn delays_below(&self, root: usize) -> Vec<(Delay, usize)> {
        let mut found = vec![(0, root)];
        let mut next = 0;
        while let Some(&(delay, node)) = found.get(next) {
            let children = self.children[node].iter().enumerate();
            found.extend(children.map(|(others, &child)| {
                (
                    delay + self.problem.delay_behind(others, node, child),
                    child,
                )
            }));
            next += 1;
        }
        found
    }

    /// Renews the delays below a node, for a subtree that was put together before it was attached.
    pub(super) fn retime(&mut self, root: usize) {
        for (below, node) in self.delays_below(root).into_iter().skip(1) {
            self.delays[node] = self.delays[root] + below;
        }
    }
}
