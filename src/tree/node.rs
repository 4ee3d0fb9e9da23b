//! One node of the tree.

use crate::network::Host;
use crate::units::{Delay, NO_LINK};

/// Names a node while it is present. Relays follow the source, and members the relays: without
/// any, member `m` of the churn is node `m + 1`.
pub type NodeId = u32;

/// The source's id.
pub const SOURCE: NodeId = 0;

pub(super) const NONE: NodeId = NodeId::MAX;

/// Whose machine a node is.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Role {
    Source,
    Relay,
    Member,
}

/// Who a node is. A tree keeps a copy beside the node's place, where the searches for a parent need it.
#[derive(Clone, Copy)]
pub(crate) struct Identity {
    pub role: Role,
    pub host: Host,
    /// The node's number in the order of joining.
    pub order: u64,
}

/// The source, a relay or a member.
#[derive(Clone, Debug)]
// A node fills one cache line, since large sessions are bound by memory.
#[repr(align(64))]
pub struct Node {
    pub(super) delay: Delay,
    pub(super) link: Delay,
    pub(super) host: Host,
    pub(super) order: u64,
    pub(super) parent: NodeId,
    pub(super) first_child: NodeId,
    pub(super) next_sibling: NodeId,
    pub(super) previous_sibling: NodeId,
    pub(super) slots: u32,
    pub(super) free: u32,
    pub(super) depth: u32,
    pub(super) present: bool,
    pub(super) receiving: bool,
    pub(super) role: Role,
}

impl Node {
    pub(super) fn new(Identity { role, host, order }: Identity, slots: u32) -> Self {
        Self {
            delay: 0,
            link: 0,
            host,
            order,
            parent: NONE,
            first_child: NONE,
            next_sibling: NONE,
            previous_sibling: NONE,
            slots,
            free: slots,
            depth: 0,
            present: true,
            receiving: false,
            role,
        }
    }

    pub(super) fn absent() -> Self {
        let nobody = Identity {
            role: Role::Member,
            host: Host::default(),
            order: 0,
        };
        Self {
            present: false,
            ..Self::new(nobody, 0)
        }
    }

    /// Where it sits in the network.
    #[inline]
    pub fn host(&self) -> Host {
        self.host
    }

    /// Its place in the order of joining: 0 for the source, then 1, 2, …
    #[inline]
    pub fn order(&self) -> u64 {
        self.order
    }

    /// `None` for the source, an orphan, or a member that waits for room.
    #[inline]
    pub fn parent(&self) -> Option<NodeId> {
        (self.parent != NONE).then_some(self.parent)
    }

    /// Whether it has a path from the source.
    #[inline]
    pub fn is_receiving(&self) -> bool {
        self.receiving
    }

    /// Its delay from the source, as of when it was last receiving.
    #[inline]
    pub fn delay(&self) -> Delay {
        self.delay
    }

    /// Its hops from the source, as of when it was last receiving.
    #[inline]
    pub fn depth(&self) -> u32 {
        self.depth
    }

    /// How many children it may feed.
    #[inline]
    pub fn slots(&self) -> u32 {
        self.slots
    }

    /// How many more children it may feed.
    #[inline]
    pub fn free_slots(&self) -> u32 {
        self.free
    }

    /// Whether it is one of the operator's relays, which count in no member's metric.
    #[inline]
    pub fn is_relay(&self) -> bool {
        self.role == Role::Relay
    }

    /// Whether a receiving node's parent has this id or a higher one.
    #[inline]
    pub(crate) fn has_parent_from(&self, id: NodeId) -> bool {
        self.parent >= id
    }

    /// What the link from its parent costs.
    #[inline]
    pub(crate) fn link(&self) -> Delay {
        self.link
    }

    #[inline]
    pub(crate) fn child_count(&self) -> u32 {
        self.slots - self.free
    }

    /// Whether it can take a child now.
    #[inline]
    pub fn is_open(&self) -> bool {
        self.receiving & (self.free > 0)
    }

    /// Its delay if it is open, or else `NO_LINK`.
    #[inline]
    pub(crate) fn delay_if_open(&self) -> Delay {
        std::hint::select_unpredictable(self.is_open(), self.delay, NO_LINK)
    }
}
