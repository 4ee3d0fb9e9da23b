//! Tells the observer what happens, by the names that a user knows.

use super::{Cause, Observer, ParentChange};
use crate::tree::{NodeId, Tree};
use crate::units::Time;

pub(super) struct Log<'a> {
    observer: &'a mut dyn Observer,
    /// Each node's name, if parent changes are wanted.
    names: Option<Vec<String>>,
}

impl<'a> Log<'a> {
    pub(super) fn new(observer: &'a mut dyn Observer) -> Self {
        let names = observer
            .wants_parent_changes()
            .then(|| vec!["source".to_owned()]);
        Self { observer, names }
    }

    #[inline]
    pub(super) fn name(&mut self, id: NodeId, name: impl FnOnce() -> String) {
        if let Some(names) = &mut self.names {
            names.resize(names.len().max(id as usize + 1), String::new());
            names[id as usize] = name();
        }
    }

    #[inline]
    pub(super) fn settled(&mut self, now: Time, tree: &Tree) {
        self.observer.settled(now, tree);
    }

    #[inline]
    pub(super) fn is_kept(&self) -> bool {
        self.names.is_some()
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
        let Some(names) = &self.names else { return };
        let name = |id: NodeId| names[id as usize].clone();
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
