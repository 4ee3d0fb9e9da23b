//! One orphan takes its departed parent's place, and its siblings go beneath it.

use std::collections::{BTreeMap, VecDeque};

use super::{Candidates, Recovery, Request};
use crate::tree::{NodeId, Subtree};
use crate::units::{SECOND, Time};

/// Under probing siblings choose at different times, though seldom further apart than this.
const REMEMBERED: Time = 60 * SECOND;

#[derive(Default)]
pub(crate) struct PromoteChild {
    /// By the order of the departed parent: the promoted orphan's id and order.
    promoted: BTreeMap<u64, (NodeId, u64)>,
    /// When each of those was promoted, oldest first.
    history: VecDeque<(Time, u64)>,
    subtree: Subtree,
}

impl Recovery for PromoteChild {
    fn choose(&mut self, request: &Request, candidates: &mut Candidates<'_>) -> Option<NodeId> {
        let Some(loss) = request.loss else {
            return candidates.least_delay();
        };
        while let Some((_, parent)) = self
            .history
            .pop_front_if(|(time, _)| request.now - *time > REMEMBERED)
        {
            self.promoted.remove(&parent);
        }
        let tree = candidates.tree();
        let &mut (promoted, order) = self.promoted.entry(loss.parent_order).or_insert_with(|| {
            self.history.push_back((request.now, loss.parent_order));
            (request.node, tree.node(request.node).order())
        });
        let preferred = if promoted != request.node && tree.holds(promoted, order) {
            tree.collect(promoted, &mut self.subtree);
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
            loss.grandparent.and_then(|id| candidates.get(id))
        };
        preferred
            .map(|candidate| candidate.id)
            .or_else(|| candidates.least_delay())
    }
}
