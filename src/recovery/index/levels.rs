//! The offer with the fewest hops from the source, and of those the one that gives the least delay.

use super::{Measure, Offers, Ranking};
use crate::link::Links;
use crate::network::{Host, Network};
use crate::tree::{NodeId, Tree};
use crate::units::{Delay, NO_LINK};

const LIGHTEST_HOP: Delay = 1 << 20;
/// Times any depth, this stays below `NO_LINK`.
const HEAVIEST_HOP: Delay = 1 << 36;
const CLOSED: u32 = u32::MAX;

/// A measure with a weight added for each hop. The weight must outweigh any difference in delay, but
/// by no more than need be, since the spatial index has few digits.
#[derive(Clone, Copy)]
struct Weighted<M> {
    measure: M,
    hop: Delay,
}

impl<M: Measure> Measure for Weighted<M> {
    #[inline(always)]
    fn offer(&self, tree: &Tree, links: &Links, id: NodeId) -> Delay {
        let hops = self.hop * Delay::from(tree.node(id).depth());
        NO_LINK.min(self.measure.offer(tree, links, id) + hops)
    }
}

pub(in crate::recovery) struct Levels<M> {
    offers: Offers,
    weighted: Weighted<M>,
    /// By id, the depth at which a node is counted, or `CLOSED`.
    depths: Vec<u32>,
    offers_by_depth: Vec<u32>,
}

impl<M: Measure + Copy + 'static> Levels<M> {
    /// An index that has no node yet.
    pub(in crate::recovery) fn new(measure: M, tree: &Tree, links: &Links) -> Self {
        Self {
            offers: Offers::new(tree, links.network()),
            weighted: Weighted {
                measure,
                hop: LIGHTEST_HOP,
            },
            depths: Vec::new(),
            offers_by_depth: Vec::new(),
        }
    }

    /// Whether any node that is less deep than this makes an offer.
    pub(in crate::recovery) fn has_offer_above(&self, depth: u32) -> bool {
        let mut shallower = self.offers_by_depth.iter().take(depth as usize);
        shallower.any(|&offers| offers > 0)
    }

    /// The best parent for a child on `host`. Ties go to the one that joined earliest.
    pub(in crate::recovery) fn shallowest(
        &mut self,
        tree: &Tree,
        links: &Links,
        host: Host,
    ) -> Option<NodeId> {
        let lightest = self.offers.least(tree, links, host, self.weighted)?;
        if !self.has_offer_above(tree.node(lightest).depth()) {
            return Some(lightest);
        }
        // Either those have no link to this child, or a hop weighs too little.
        let Weighted { measure, hop } = self.weighted;
        let offers = tree.nodes().filter_map(|(id, node)| {
            let delay = measure.offer(tree, links, id) + links.network().delay(node.host(), host);
            (delay < NO_LINK).then_some((node.depth(), delay, node.order(), id))
        });
        let (.., best) = offers.min()?;
        if best != lightest && 4 * hop <= HEAVIEST_HOP {
            let mut heavier = Self::new(measure, tree, links);
            heavier.weighted.hop = 4 * hop;
            *self = heavier.filled(tree, links);
        }
        Some(best)
    }

    #[inline]
    fn count(&mut self, id: NodeId, depth: u32) {
        let old = std::mem::replace(&mut self.depths[id as usize], depth);
        if old != CLOSED {
            self.offers_by_depth[old as usize] -= 1;
        }
        if depth != CLOSED {
            if self.offers_by_depth.len() <= depth as usize {
                self.offers_by_depth.resize(depth as usize + 1, 0);
            }
            self.offers_by_depth[depth as usize] += 1;
        }
    }
}

impl<M: Measure + Copy + 'static> Ranking for Levels<M> {
    fn insert(&mut self, id: NodeId, tree: &Tree, network: &Network) {
        self.depths.resize(tree.by_id().len(), CLOSED);
        self.offers.insert(id, tree, network);
    }

    fn remove(&mut self, id: NodeId) {
        self.offers.remove(id);
    }

    fn update(&mut self, ids: &[NodeId], tree: &Tree, links: &Links) {
        for &id in ids {
            let offer = self.weighted.offer(tree, links, id);
            self.offers.record(std::iter::once((id, offer)));
            self.count(
                id,
                if offer < NO_LINK {
                    tree.node(id).depth()
                } else {
                    CLOSED
                },
            );
        }
    }

    fn withdraw(&mut self, ids: &[NodeId]) {
        self.offers.withdraw(ids);
        ids.iter().for_each(|&id| self.count(id, CLOSED));
    }
}
