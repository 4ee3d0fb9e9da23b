//! The receiving part of the tree at one instant, and the rows from which it is drawn.

use super::{TreeRow, TreeStage};
use crate::link::Links;
use crate::optimize::Problem;
use crate::tree::{NodeId, Tree};
use crate::units::{Time, delay_to_ms, time_to_seconds};

/// More nodes than this cannot be told apart in a chart.
const MOST_DRAWN: usize = 500;

/// Nodes in order of joining, the source first.
pub(super) struct Snapshot {
    pub ids: Vec<NodeId>,
    pub orders: Vec<u64>,
    /// Positions in `ids`.
    pub parents: Vec<usize>,
}

impl Snapshot {
    pub(super) fn of(tree: &Tree) -> Self {
        let mut nodes: Vec<(u64, NodeId)> = tree
            .nodes()
            .filter(|(_, node)| node.is_receiving())
            .map(|(id, node)| (node.order(), id))
            .collect();
        nodes.sort_unstable();
        let (orders, ids): (Vec<u64>, Vec<NodeId>) = nodes.into_iter().unzip();
        let mut positions = vec![0_u32; tree.by_id().len()];
        for (position, &id) in (0..).zip(&ids) {
            positions[id as usize] = position;
        }
        let parents = ids.iter().map(|&id| {
            tree.node(id)
                .parent()
                .map_or(0, |parent| positions[parent as usize] as usize)
        });
        Self {
            parents: parents.collect(),
            ids,
            orders,
        }
    }

    /// The static problem of these nodes.
    pub(super) fn problem(&self, tree: &Tree, links: &Links) -> Problem {
        let nodes = self.ids.iter().map(|&id| tree.node(id));
        let with_degrees = nodes.map(|node| {
            (
                node.host(),
                node.slots() + u32::from(node.parent().is_some()),
            )
        });
        Problem::new(links.network().clone(), with_degrees).with_current(self.parents.clone())
    }

    /// Each node that has another parent in `parents`, with that parent, top down.
    pub(super) fn moves_to(&self, parents: &[usize]) -> Vec<(NodeId, NodeId)> {
        let mut moved: Vec<usize> = (1..parents.len())
            .filter(|&node| parents[node] != self.parents[node])
            .collect();
        moved.sort_by_cached_key(|&node| {
            std::iter::successors(Some(node), |&node| (node != 0).then(|| parents[node])).count()
        });
        moved
            .iter()
            .map(|&node| (self.ids[node], self.ids[parents[node]]))
            .collect()
    }

    /// A large tree is thinned to its worst path and the paths of an even sample of its members.
    pub(super) fn rows(
        &self,
        tree: &Tree,
        stage: TreeStage,
        now: Time,
        moved: &[bool],
    ) -> Vec<TreeRow> {
        let count = self.ids.len();
        let delay = |node: usize| tree.node(self.ids[node]).delay();
        let worst = (0..count).max_by_key(|&node| delay(node));
        let stride = if count <= MOST_DRAWN {
            1
        } else {
            4 * count / MOST_DRAWN
        };
        let mut drawn = vec![false; count];
        for mut node in worst.into_iter().chain((0..count).step_by(stride)) {
            while !std::mem::replace(&mut drawn[node], true) {
                node = self.parents[node];
            }
        }
        let row = |node: usize| TreeRow {
            stage,
            time_s: time_to_seconds(now),
            node: self.orders[node],
            parent: (node != 0).then(|| self.orders[self.parents[node]]),
            delay_ms: delay_to_ms(delay(node)),
            moved: moved.get(node) == Some(&true),
            members: count as u64 - 1,
        };
        (0..count).filter(|&node| drawn[node]).map(row).collect()
    }
}

pub(super) fn final_tree(tree: &Tree, now: Time) -> Vec<TreeRow> {
    Snapshot::of(tree).rows(tree, TreeStage::Final, now, &[])
}
