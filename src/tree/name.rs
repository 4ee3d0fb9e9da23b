//! What a node is called in every file and chart.

use std::fmt;
use std::sync::Arc;

use super::{NodeId, Tree};

/// The name that a node was given, or else its number in the order of joining. Cheap to clone.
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

impl Tree {
    /// A node that has departed keeps its name until its id is taken.
    #[inline]
    pub(crate) fn name(&self, id: NodeId) -> Name {
        Name {
            order: self.node(id).order,
            given: self.names.get(id as usize).cloned().flatten(),
        }
    }

    #[inline]
    pub(crate) fn set_name(&mut self, id: NodeId, name: Option<&str>) {
        if name.is_some() && self.names.len() <= id as usize {
            self.names.resize(id as usize + 1, None);
        }
        if let Some(given) = self.names.get_mut(id as usize) {
            *given = name.map(|name| Arc::new(name.to_owned()));
        }
    }
}
