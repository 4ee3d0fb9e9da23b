//! Sweeps, their statistics, and the paper's study.

mod estimate;
pub(crate) mod paper;
pub(crate) mod sweep;

pub(crate) use estimate::Estimate;
