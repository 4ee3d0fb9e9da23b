//! The paper's rule: the parent that gives the least delay from the source.

use super::{Candidates, Recovery, Request};
use crate::tree::NodeId;

pub(crate) struct LeastDelay;

impl Recovery for LeastDelay {
    fn choose(&mut self, _: &Request, candidates: &mut Candidates<'_>) -> Option<NodeId> {
        candidates.least_delay()
    }
}
