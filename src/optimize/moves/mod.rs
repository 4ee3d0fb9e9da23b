//! The moves. Each works out its change in cost without touching the tree, and is spelt out as a
//! list of new parents only if that is below the threshold.

mod displace;
mod evaluation;
mod insert;
mod relocate;
mod restore;
mod swap;

pub(super) use displace::Displace;
pub(super) use evaluation::{Delta, Move};
pub(super) use insert::Insert;
pub(super) use relocate::Relocate;
pub(super) use restore::Restore;
pub(super) use swap::Swap;
