//! Finding parents for joiners, for orphans, and for those who wait for room.

mod instant;
mod placer;
mod waiting;

pub(super) use instant::InstantRepair;
