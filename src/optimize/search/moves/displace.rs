//! A subtree takes another's slot, and that one moves to a refuge.
//!
//! With the node's old parent as the refuge, the two exchange parents. With the node itself, it is
//! inserted above the other.

use super::evaluation::{Move, Price};
use crate::optimize::draft::{Change, Draft};

pub(in crate::optimize) struct Displace {
    pub node: usize,
    pub ousted: usize,
    /// Has room, or is the node's old parent.
    pub refuge: usize,
}

impl Move for Displace {
    #[inline]
    fn evaluate(&self, draft: &Draft<'_>, allowance: f64, change: &mut Change) -> Option<Price> {
        let Self {
            node,
            ousted,
            refuge,
        } = *self;
        let parent = draft[ousted].parent;
        let reach = draft[parent].reach * draft.link_gain(parent, node);
        let mut price =
            reach * draft[node].weight - draft.strain_of(node) - draft.strain_of(ousted);
        if price >= allowance
            || parent == draft[node].parent
            || refuge == parent
            || draft.is_within(parent, node)
        {
            return None;
        }
        let refuge_moves = draft.is_within(refuge, node);
        if !refuge_moves && draft.is_within(refuge, ousted) {
            return None;
        }
        let refuge_reach = draft[refuge].reach
            * if refuge_moves {
                reach / draft[node].reach
            } else {
                1.0
            };
        let nested = draft.is_within(node, ousted);
        let mut ousted_weight = draft[ousted].weight;
        if nested {
            price += draft.strain_of(node);
            ousted_weight = (ousted_weight - draft.strain_of(node) / draft[ousted].reach).max(1.0);
        }
        price += refuge_reach * draft.link_gain(refuge, ousted) * ousted_weight;
        if price >= allowance {
            return None;
        }
        change.extend([(node, parent), (ousted, refuge)]);
        // The subtraction above can lose every digit.
        Some(if nested {
            Price::Unknown
        } else {
            Price::Known(price)
        })
    }
}
