//! One orphan takes its departed parent's place, and its siblings go beneath it.

use std::collections::BTreeMap;

use super::{Candidates, Recovery, Request};
use crate::tree::{NodeId, Subtree};
use crate::units::Time;

#[derive(Default)]
pub(crate) struct PromoteChild {
    /// Siblings fall due together, so only the promotions of the present instant matter.
    instant: Time,
    promoted_by_parent: BTreeMap<u64, NodeId>,
    subtree: Subtree,
}

impl Recovery for PromoteChild {
    fn choose(&mut self, request: &Request, candidates: &mut Candidates<'_>) -> Option<NodeId> {
        let Some(loss) = request.loss else {
            return candidates.least_delay();
        };
        if std::mem::replace(&mut self.instant, request.now) != request.now {
            self.promoted_by_parent.clear();
        }
        let preferred = if let Some(&promoted) = self.promoted_by_parent.get(&loss.parent_order) {
            candidates.tree().collect(promoted, &mut self.subtree);
            let beneath = self
                .subtree
                .nodes()
                .iter()
                .filter_map(|&id| candidates.get(id));
            beneath.min_by_key(|candidate| {
                (
                    candidate.node.depth(),
                    candidate.delay,
                    candidate.node.order(),
                )
            })
        } else {
            self.promoted_by_parent
                .insert(loss.parent_order, request.node);
            loss.grandparent.and_then(|id| candidates.get(id))
        };
        preferred
            .map(|candidate| candidate.id)
            .or_else(|| candidates.least_delay())
    }
}
