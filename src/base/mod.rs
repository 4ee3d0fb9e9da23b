//! What every layer may use: units, the random streams of a seed, and vector instructions.

pub(crate) mod random;
pub mod units;
pub(crate) mod vector;
