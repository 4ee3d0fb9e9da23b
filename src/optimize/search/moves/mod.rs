//! The moves. Each is priced without touching the tree, and only then spelt out as a change.

mod displace;
mod evaluation;
mod relocate;
mod swap;

pub(super) use displace::Displace;
pub(in crate::optimize) use evaluation::{Delta, Move};
pub(super) use relocate::Relocate;
pub(in crate::optimize) use swap::Swap;
