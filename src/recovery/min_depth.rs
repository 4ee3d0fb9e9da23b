//! The parent with the fewest hops from the source.

use super::index::{Arrival, Levels};
use super::{Candidates, Recovery, Request};
use crate::tree::NodeId;

pub(crate) struct MinDepth;

impl Recovery for MinDepth {
    fn choose(&mut self, _: &Request, candidates: &mut Candidates<'_>) -> Option<NodeId> {
        let tree = candidates.tree();
        let links = candidates.links();
        let host = candidates.host();
        match candidates.ranking(|| Levels::new(Arrival, tree, links)) {
            Some(levels) => levels.shallowest(tree, links, host),
            None => candidates.least_by(|candidate| candidate.node.depth()),
        }
    }
}
