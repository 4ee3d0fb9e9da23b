//! A subtree moves to a free slot.

use super::evaluation::{Delta, Move};
use crate::optimize::draft::{Change, Draft};

pub(in crate::optimize) struct Relocate {
    pub node: usize,
    /// Has room.
    pub parent: usize,
}

impl Move for Relocate {
    #[inline]
    fn evaluate(&self, draft: &Draft<'_>, threshold: f64, change: &mut Change) -> Option<Delta> {
        let Self { node, parent } = *self;
        let delta = draft.cost_below(parent, node, draft[node].weight) - draft.saving(node);
        if delta >= threshold || parent == draft[node].parent || draft.is_within(parent, node) {
            return None;
        }
        change.push((node, parent));
        Some(Delta::Known(delta))
    }
}
