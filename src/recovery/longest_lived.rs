//! The parent that joined earliest, which under heavy-tailed lifetimes is likeliest to stay.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use super::index::Ranking;
use super::{Candidates, Recovery, Request};
use crate::link::Links;
use crate::tree::{NodeId, Tree};

const UNLISTED: u64 = u64::MAX;

pub(crate) struct LongestLived;

impl Recovery for LongestLived {
    fn choose(&mut self, _: &Request, candidates: &mut Candidates<'_>) -> Option<NodeId> {
        let tree = candidates.tree();
        let oldest = candidates
            .ranking(OldestFirst::default)
            .and_then(|ranking| ranking.oldest(tree));
        // The oldest node may have no link to this child.
        oldest
            .filter(|&id| candidates.get(id).is_some())
            .or_else(|| candidates.least_by(|candidate| candidate.node.order()))
    }
}

/// Every open node, and some that no longer are; those go when they come to the top.
#[derive(Default)]
struct OldestFirst {
    by_order: BinaryHeap<Reverse<(u64, NodeId)>>,
    /// By id, the order under which a node is in the heap.
    listed: Vec<u64>,
}

impl OldestFirst {
    fn oldest(&mut self, tree: &Tree) -> Option<NodeId> {
        loop {
            let &Reverse((order, id)) = self.by_order.peek()?;
            if tree.holds(id, order) && tree.node(id).is_open() {
                return Some(id);
            }
            self.by_order.pop();
            if self.listed[id as usize] == order {
                self.listed[id as usize] = UNLISTED;
            }
        }
    }
}

impl Ranking for OldestFirst {
    fn update(&mut self, ids: &[NodeId], tree: &Tree, _: &Links) {
        self.listed.resize(tree.by_id().len(), UNLISTED);
        for &id in ids {
            let node = tree.node(id);
            let listed = &mut self.listed[id as usize];
            if node.is_open() && std::mem::replace(listed, node.order()) != node.order() {
                self.by_order.push(Reverse((node.order(), id)));
            }
        }
        // The young who have departed might never come to the top.
        if self.by_order.len() > 2 * self.listed.len() {
            self.by_order
                .retain(|&Reverse((order, id))| tree.holds(id, order));
        }
    }

    fn withdraw(&mut self, _: &[NodeId]) {}
}
