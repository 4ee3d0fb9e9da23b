//! Writing to disk, for the layers from `experiment` on.

mod atomic;

pub(crate) use atomic::{Partial, naming, temporary_in, write_atomically};
