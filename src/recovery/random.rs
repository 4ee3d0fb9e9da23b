//! Any parent with room, each as likely as the next.

use rand::RngExt;

use super::{Candidates, Recovery, Request};
use crate::random::{Random, Stream};
use crate::tree::NodeId;

pub(crate) struct RandomParent(Random);

impl RandomParent {
    pub(crate) fn new(seed: u64) -> Self {
        Self(Stream::Recovery.random(seed))
    }
}

impl Recovery for RandomParent {
    fn choose(&mut self, _: &Request, candidates: &mut Candidates<'_>) -> Option<NodeId> {
        let last = candidates.iter().count().checked_sub(1)?;
        candidates
            .iter()
            .nth(self.0.random_range(0..=last))
            .map(|candidate| candidate.id)
    }
}
