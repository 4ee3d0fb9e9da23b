//! Tells the observer what happens, by the names that a user knows.

use super::{Cause, Observer, ParentChange, Visit};
use crate::tree::{NodeId, Tree};
use crate::units::Time;

pub(super) struct Log<'a> {
    observer: &'a mut dyn Observer,
    wants_parent_changes: bool,
    pub wants_visits: bool,
}

impl<'a> Log<'a> {
    pub(super) fn new(observer: &'a mut dyn Observer) -> Self {
        Self {
            wants_parent_changes: observer.wants_parent_changes(),
            wants_visits: observer.wants_visits(),
            observer,
        }
    }

    #[inline]
    pub(super) fn settled(&mut self, now: Time, tree: &Tree) {
        self.observer.settled(now, tree);
    }

    pub(super) fn visit_ended(&mut self, visit: &Visit) {
        self.observer.visit_ended(visit);
    }

    #[inline]
    pub(super) fn is_kept(&self) -> bool {
        self.wants_parent_changes
    }

    /// Reports a node's parent as it is now.
    #[cold]
    pub(super) fn parent_changed(
        &mut self,
        time: Time,
        tree: &Tree,
        cause: Cause,
        id: NodeId,
        old_parent: Option<NodeId>,
    ) {
        let name = |id: NodeId| tree.name(id).to_string();
        let node = tree.node(id);
        self.observer.parent_changed(&ParentChange {
            time,
            cause,
            member: name(id),
            old_parent: old_parent.map(name),
            new_parent: node.parent().map(name),
            delay: node.is_receiving().then(|| node.delay()),
        });
    }
}
