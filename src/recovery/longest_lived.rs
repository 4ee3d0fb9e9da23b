//! The parent that joined earliest, which under heavy-tailed lifetimes is likeliest to stay.

use super::{Candidates, Recovery, Request};
use crate::tree::NodeId;

pub(crate) struct LongestLived;

impl Recovery for LongestLived {
    fn choose(&mut self, _: &Request, candidates: &mut Candidates<'_>) -> Option<NodeId> {
        candidates.least_by(|candidate| candidate.node.order())
    }
}
