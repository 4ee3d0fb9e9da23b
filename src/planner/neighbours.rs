//! Each node's nearest nodes, found when first asked for and kept until the population has changed.

use super::outline::Outline;
use crate::network::Network;
use crate::random::combine;
use crate::tree::NodeId;
use crate::units::{Delay, NO_LINK};

const NEAREST: usize = 12;
/// A list is renewed once one in this many nodes is new.
const TURNOVER: usize = 4;

#[derive(Clone, Default)]
struct List {
    /// Nearest first. An id may since have passed to someone else, which only wastes a step.
    nodes: Vec<NodeId>,
    /// The count of joins from which it is out of date.
    expires: usize,
}

#[derive(Default)]
pub(super) struct Neighbours {
    lists: Vec<List>,
    joins: usize,
    ranked: Vec<(Delay, u32, NodeId)>,
}

impl Neighbours {
    pub(super) fn joined(&mut self, id: NodeId) {
        self.joins += 1;
        self.lists
            .resize(self.lists.len().max(id as usize + 1), List::default());
        self.lists[id as usize].expires = 0;
    }

    #[inline]
    pub(super) fn of(&mut self, id: NodeId, outline: &Outline, network: &Network) -> &[NodeId] {
        if self.lists[id as usize].expires <= self.joins {
            self.renew(id, outline, network);
        }
        &self.lists[id as usize].nodes
    }

    #[cold]
    fn renew(&mut self, id: NodeId, outline: &Outline, network: &Network) {
        // Ties are broken differently for each node, or all on one host would have the same list.
        let rank = |other: NodeId| {
            (
                network.delay(outline[other].host, outline[id].host),
                combine(id.into(), other.into()) as u32,
                other,
            )
        };
        self.ranked.clear();
        self.ranked.extend(
            outline
                .nodes()
                .iter()
                .copied()
                .filter(|&other| other != id)
                .map(rank),
        );
        if self.ranked.len() > NEAREST {
            self.ranked.select_nth_unstable(NEAREST);
            self.ranked.truncate(NEAREST);
        }
        self.ranked.sort_unstable();
        let list = &mut self.lists[id as usize];
        list.nodes.clear();
        list.nodes.extend(
            self.ranked
                .iter()
                .filter(|rank| rank.0 < NO_LINK)
                .map(|rank| rank.2),
        );
        list.expires = self.joins + 1 + outline.nodes().len() / TURNOVER;
    }
}
