//! A subtree moves to a free slot.

use super::evaluation::{Move, Price};
use crate::optimize::draft::{Change, Draft};

pub(in crate::optimize) struct Relocate {
    pub node: usize,
    /// Has room.
    pub parent: usize,
}

impl Move for Relocate {
    #[inline]
    fn evaluate(&self, draft: &Draft<'_>, allowance: f64, change: &mut Change) -> Option<Price> {
        let Self { node, parent } = *self;
        let price = draft[parent].reach * draft.link_gain(parent, node) * draft[node].weight
            - draft.strain_of(node);
        if price >= allowance || parent == draft[node].parent || draft.is_within(parent, node) {
            return None;
        }
        change.push((node, parent));
        Some(Price::Known(price))
    }
}
