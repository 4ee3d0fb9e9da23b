//! What a link costs: the time from a parent having a message until its child has it.
//!
//! The tree stores these costs and the indexes rank them, but only this module works them out.

mod stream;

use crate::network::{Host, Network};
use crate::tree::{NodeId, Tree};
use crate::units::Delay;
pub(crate) use stream::{LONGEST_HOP, LONGEST_SEND, Uplink};
pub use stream::{Stream, UNBOUNDED_DEGREE};

/// The true cost of every link of a session, as of now.
pub(crate) struct Links {
    network: Network,
}

impl Links {
    pub(crate) fn new(network: Network) -> Self {
        Self { network }
    }

    /// The time that a message travels, which is the only part that depends on the child.
    #[inline]
    pub(crate) fn network(&self) -> &Network {
        &self.network
    }

    /// To a further child on `host`; `NO_LINK` or more if there is no link.
    #[inline(always)]
    pub(crate) fn to_next_child(&self, tree: &Tree, parent: NodeId, host: Host) -> Delay {
        self.network.delay(tree.node(parent).host(), host)
    }

    /// To a child on `host` that comes in as another goes.
    pub(crate) fn to_substitute(&self, tree: &Tree, parent: NodeId, host: Host) -> Delay {
        self.network.delay(tree.node(parent).host(), host)
    }

    /// How long after the source a message for a further child would leave a node; `NO_LINK` or
    /// more if it can take none.
    #[inline(always)]
    pub(crate) fn offer(&self, tree: &Tree, id: NodeId) -> Delay {
        tree.node(id).delay_if_open()
    }
}
