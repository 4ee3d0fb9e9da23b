//! A subtree takes another's slot, and the displaced one moves to a destination.
//!
//! With the node's old parent as the destination, the two exchange parents. With the node itself, it
//! is inserted above the other.

use super::evaluation::{Delta, Move};
use crate::optimize::draft::{Change, Draft};

pub(in crate::optimize) struct Displace {
    pub node: usize,
    pub displaced: usize,
    /// Has room, or is the node's old parent.
    pub destination: usize,
}

impl Displace {
    /// Where the order of sending matters. The node's place in its new queue depends on whether the
    /// displaced one comes to hang below it.
    fn estimate(&self, draft: &Draft<'_>, threshold: f64, change: &mut Change) -> Option<Delta> {
        let Self {
            node,
            displaced,
            destination,
        } = *self;
        let parent = draft[displaced].parent;
        if parent == draft[node].parent || destination == parent || draft.is_within(parent, node) {
            return None;
        }
        let destination_moves = draft.is_within(destination, node);
        if !destination_moves && draft.is_within(destination, displaced) {
            return None;
        }
        let (mut saving, mut displaced_weight) = (draft.saving(displaced), draft[displaced].weight);
        if draft.is_within(node, displaced) {
            displaced_weight = (displaced_weight
                - draft.saving(node) / draft[displaced].path_factor)
                .max(draft.own_weight(displaced));
        } else {
            saving += draft.saving(node);
        }
        let at_destination = if destination == draft[node].parent {
            draft.cost_instead_of(node, displaced, displaced_weight)
        } else {
            draft.cost_below(destination, displaced, displaced_weight)
        };
        let cost = if destination_moves {
            let weight = draft[node].weight + at_destination / draft[node].path_factor;
            draft.cost_instead_of(displaced, node, weight)
        } else {
            draft.cost_instead_of(displaced, node, draft[node].weight) + at_destination
        };
        (cost - saving < threshold).then(|| {
            change.extend([(node, parent), (displaced, destination)]);
            Delta::Known(cost - saving)
        })
    }
}

impl Move for Displace {
    #[inline]
    fn evaluate(&self, draft: &Draft<'_>, threshold: f64, change: &mut Change) -> Option<Delta> {
        let Self {
            node,
            displaced,
            destination,
        } = *self;
        if draft.is_ordered() {
            return self.estimate(draft, threshold, change);
        }
        let parent = draft[displaced].parent;
        let path_factor = draft[parent].path_factor * draft.link_factor(parent, node);
        let mut delta = path_factor * draft[node].weight
            - draft.subtree_cost(node)
            - draft.subtree_cost(displaced);
        if delta >= threshold
            || parent == draft[node].parent
            || destination == parent
            || draft.is_within(parent, node)
        {
            return None;
        }
        let destination_moves = draft.is_within(destination, node);
        if !destination_moves && draft.is_within(destination, displaced) {
            return None;
        }
        let destination_factor = draft[destination].path_factor
            * if destination_moves {
                path_factor / draft[node].path_factor
            } else {
                1.0
            };
        let nested = draft.is_within(node, displaced);
        let mut displaced_weight = draft[displaced].weight;
        if nested {
            delta += draft.subtree_cost(node);
            displaced_weight = (displaced_weight
                - draft.subtree_cost(node) / draft[displaced].path_factor)
                .max(draft.own_weight(displaced));
        }
        delta += destination_factor * draft.link_factor(destination, displaced) * displaced_weight;
        if delta >= threshold {
            return None;
        }
        change.extend([(node, parent), (displaced, destination)]);
        // The subtraction above can lose every digit.
        Some(if nested {
            Delta::Unknown
        } else {
            Delta::Known(delta)
        })
    }
}
