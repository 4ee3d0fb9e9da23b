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

impl Move for Displace {
    #[inline]
    fn evaluate(&self, draft: &Draft<'_>, threshold: f64, change: &mut Change) -> Option<Delta> {
        let Self {
            node,
            displaced,
            destination,
        } = *self;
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
                .max(1.0);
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
