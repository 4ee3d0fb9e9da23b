//! Least delay, after which a coordinator re-plans the tree at a price on stoppages.

use super::{Candidates, Recovery, Request};
use crate::tree::NodeId;
use crate::units::Delay;

pub(crate) struct Replan {
    pub price: Delay,
}

impl Recovery for Replan {
    fn choose(&mut self, _: &Request, candidates: &mut Candidates<'_>) -> Option<NodeId> {
        candidates.least_delay()
    }

    fn replanning_price(&self) -> Option<Delay> {
        Some(self.price)
    }
}
