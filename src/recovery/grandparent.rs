//! An orphan asks its grandparent first; everyone else goes by least delay.

use super::{Candidates, Recovery, Request};
use crate::tree::NodeId;

pub(crate) struct GrandparentFirst;

impl Recovery for GrandparentFirst {
    fn choose(&mut self, request: &Request, candidates: &mut Candidates<'_>) -> Option<NodeId> {
        let grandparent = request.loss.and_then(|loss| loss.grandparent);
        grandparent
            .filter(|&id| candidates.get(id).is_some())
            .or_else(|| candidates.least_delay())
    }
}
