//! What every layer may use: the units of time and delay, and the random streams of a seed.

pub(crate) mod random;
pub mod units;
