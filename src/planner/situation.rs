//! What the planner is given, and what it gives back.

use crate::link::Links;
use crate::network::Network;
use crate::tree::{NodeId, Tree};
use crate::units::Time;

/// What a change of path means to a receiving member.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Stake {
    /// Its stoppage is only just ending, or it is only just being placed.
    Nothing,
    Stoppage,
    /// It must keep its path.
    Pinned,
}

/// The tree in place, as the planner sees it.
pub(crate) struct Situation<'a> {
    pub now: Time,
    pub tree: &'a Tree,
    pub links: &'a Links,
    pub believed: &'a Network,
    /// What a change of path means to each receiving member.
    pub stake: &'a dyn Fn(NodeId) -> Stake,
}

/// A change to the receiving part of a tree.
#[derive(Default)]
pub(crate) struct Rearrangement {
    /// Nodes and their new parents, top down, so that each parent is receiving when its child comes.
    pub moves: Vec<(NodeId, NodeId)>,
    /// Unless the order is of no account: every receiving node, after the siblings that are served before it.
    pub sending_order: Option<Vec<NodeId>>,
    /// How many nodes are to serve a child that they keep at another position.
    pub reordered: usize,
}
