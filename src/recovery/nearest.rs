//! The parent with the fastest link, however late it receives the stream.

use super::{Candidates, Recovery, Request};
use crate::tree::NodeId;

pub(crate) struct Nearest;

impl Recovery for Nearest {
    fn choose(&mut self, _: &Request, candidates: &mut Candidates<'_>) -> Option<NodeId> {
        candidates.least_by(|candidate| candidate.link)
    }
}
