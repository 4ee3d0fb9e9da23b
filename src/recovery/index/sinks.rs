//! The places that push-down can take: those of the *sinks*, which are the members without a slot.

use super::Measure;
use crate::link::Links;
use crate::tree::{Node, NodeId, Tree};
use crate::units::{Delay, NO_LINK};

#[inline(always)]
pub(in crate::recovery) fn is_sink(node: &Node) -> bool {
    node.slots() == 0 && !node.is_relay()
}

/// When a node could send to a child that takes the place of one of its sinks.
#[derive(Clone, Copy)]
pub(in crate::recovery) struct AboveSink;

impl Measure for AboveSink {
    #[inline(always)]
    fn offer(&self, tree: &Tree, links: &Links, id: NodeId) -> Delay {
        let node = tree.node(id);
        if node.is_receiving() && tree.children(id).any(|child| is_sink(tree.node(child))) {
            node.delay() + links.departure(id, node.child_count())
        } else {
            NO_LINK
        }
    }
}
