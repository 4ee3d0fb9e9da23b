//! The parent with the fewest hops from the source.

use super::index::{Measure, Offers, Ranking};
use super::{Candidates, Recovery, Request};
use crate::link::Links;
use crate::network::Network;
use crate::tree::{NodeId, Tree};
use crate::units::{Delay, NO_LINK};

/// Times any depth, this stays below `NO_LINK`.
const HEAVIEST_HOP: Delay = 1 << 36;
const CLOSED: u32 = u32::MAX;

pub(crate) struct MinDepth;

impl Recovery for MinDepth {
    fn choose(&mut self, _: &Request, candidates: &mut Candidates<'_>) -> Option<NodeId> {
        let tree = candidates.tree();
        let links = candidates.links();
        let host = candidates.host();
        let scan =
            |candidates: &Candidates<'_>| candidates.least_by(|candidate| candidate.node.depth());
        let empty = |hop: HopWeight| Levels {
            offers: Offers::new(tree, links.network()),
            hop,
            depths: Vec::new(),
            open_by_depth: Vec::new(),
        };
        let Some(levels) = candidates.ranking(|| empty(HopWeight(1 << 20))) else {
            return scan(candidates);
        };
        let lightest = levels.offers.least(tree, links, host, levels.hop)?;
        let shallower = &levels.open_by_depth[..tree.node(lightest).depth() as usize];
        if shallower.iter().all(|&open| open == 0) {
            return Some(lightest);
        }
        // Either those have no link to this child, or a hop weighs too little.
        let heavier = HopWeight(4 * levels.hop.0);
        let best = scan(candidates);
        if best != Some(lightest) && heavier.0 <= HEAVIEST_HOP {
            *candidates.ranking(|| empty(heavier))? = empty(heavier).filled(tree, links);
        }
        best
    }
}

/// What each hop adds to an offer. It must outweigh any difference in delay, but no more than need
/// be, since the spatial index has few digits.
#[derive(Clone, Copy)]
struct HopWeight(Delay);

impl Measure for HopWeight {
    #[inline(always)]
    fn offer(&self, tree: &Tree, links: &Links, id: NodeId) -> Delay {
        NO_LINK.min(links.offer(tree, id) + self.0 * Delay::from(tree.node(id).depth()))
    }
}

struct Levels {
    offers: Offers,
    hop: HopWeight,
    /// By id, the depth at which a node is counted, or `CLOSED`.
    depths: Vec<u32>,
    open_by_depth: Vec<u32>,
}

impl Levels {
    fn count(&mut self, id: NodeId, depth: u32) {
        let old = std::mem::replace(&mut self.depths[id as usize], depth);
        if old != CLOSED {
            self.open_by_depth[old as usize] -= 1;
        }
        if depth != CLOSED {
            if self.open_by_depth.len() <= depth as usize {
                self.open_by_depth.resize(depth as usize + 1, 0);
            }
            self.open_by_depth[depth as usize] += 1;
        }
    }
}

impl Ranking for Levels {
    fn insert(&mut self, id: NodeId, tree: &Tree, network: &Network) {
        self.depths.resize(tree.by_id().len(), CLOSED);
        self.offers.insert(id, tree, network);
    }

    fn remove(&mut self, id: NodeId) {
        self.offers.remove(id);
    }

    fn update(&mut self, ids: &[NodeId], tree: &Tree, links: &Links) {
        self.offers
            .record(ids.iter().map(|&id| (id, self.hop.offer(tree, links, id))));
        for &id in ids {
            let node = tree.node(id);
            self.count(id, if node.is_open() { node.depth() } else { CLOSED });
        }
    }

    fn withdraw(&mut self, ids: &[NodeId]) {
        self.offers.withdraw(ids);
        ids.iter().for_each(|&id| self.count(id, CLOSED));
    }
}
