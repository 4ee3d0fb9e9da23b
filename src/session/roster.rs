//! Who the nodes are, apart from their places in any tree.

use std::fmt;
use std::sync::Arc;

use crate::network::Host;
use crate::tree::{Identity, NodeId, Role, Tree};

/// What a node is called in every file and chart: the name that it was given, or else its number in
/// the order of joining. It is cheap to clone.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Name {
    /// Tells apart the visits of a member that comes back.
    pub order: u64,
    pub given: Option<Arc<String>>,
}

impl fmt::Display for Name {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        match &self.given {
            Some(name) => name.fmt(out),
            None => self.order.fmt(out),
        }
    }
}

pub(super) struct Roster {
    /// The name of each node by id, up to the last node that was given one.
    names: Vec<Option<Arc<String>>>,
    joined: u64,
}

impl Roster {
    /// A roster of the source alone.
    pub(super) fn new() -> Self {
        Self {
            names: vec![Some(Arc::new("source".to_owned()))],
            joined: 0,
        }
    }

    /// Numbers a node that joins, and keeps its name.
    #[inline]
    pub(super) fn enter(
        &mut self,
        id: NodeId,
        role: Role,
        host: Host,
        name: Option<&str>,
    ) -> Identity {
        if name.is_some() && self.names.len() <= id as usize {
            self.names.resize(id as usize + 1, None);
        }
        if let Some(given) = self.names.get_mut(id as usize) {
            *given = name.map(|name| Arc::new(name.to_owned()));
        }
        self.joined += 1;
        Identity {
            role,
            host,
            order: self.joined,
        }
    }

    /// A node that has departed keeps its name until its id is taken.
    #[inline]
    pub(super) fn name(&self, id: NodeId, tree: &Tree) -> Name {
        Name {
            order: tree.node(id).order(),
            given: self.names.get(id as usize).cloned().flatten(),
        }
    }
}
