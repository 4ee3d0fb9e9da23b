//! Watching a session as it runs.

use serde::Serialize;

use crate::tree::Tree;
use crate::units::{Delay, Time};

/// Is told what happens in a session, the warm-up included.
pub trait Observer {
    /// Everything due at `now` has been done.
    fn settled(&mut self, _now: Time, _tree: &Tree) {}

    /// Whether to call [`Self::parent_changed`], which costs time. Asked once.
    fn wants_parent_changes(&self) -> bool {
        false
    }

    /// A member has gained, lost or changed its parent, or has departed.
    fn parent_changed(&mut self, _change: &ParentChange) {}
}

impl Observer for () {}

/// One line of the audit log.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct ParentChange {
    /// When.
    pub time: Time,
    /// Why.
    pub cause: Cause,
    /// The member's name in the trace, or else its number in the order of joining.
    pub member: String,
    /// The parent it had; `source` is the source.
    pub old_parent: Option<String>,
    /// The parent it has now.
    pub new_parent: Option<String>,
    /// Its delay from the source, if it is now receiving.
    pub delay: Option<Delay>,
}

/// Why a member's parent changed.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize)]
#[serde(rename_all = "snake_case")]
#[non_exhaustive]
pub enum Cause {
    /// It joined; without a new parent if there was no room, or if it has to probe for one.
    Join,
    /// It left.
    Leave,
    /// It crashed.
    Crash,
    /// Its parent departed.
    Orphaned,
    /// It found a parent after being orphaned.
    Recovery,
    /// It found a parent after waiting for room.
    Room,
    /// It gave its place to a member that can forward.
    Displaced,
    /// A reconstruction moved it.
    Reconstruction,
    /// It found its first parent by probing.
    FirstParent,
}
