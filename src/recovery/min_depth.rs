//! The parent with the fewest hops from the source.

use super::{Candidates, Recovery, Request};
use crate::tree::NodeId;

pub(crate) struct MinDepth;

impl Recovery for MinDepth {
    fn choose(&mut self, _: &Request, candidates: &mut Candidates<'_>) -> Option<NodeId> {
        candidates.least_by(|candidate| candidate.node.depth())
    }
}
