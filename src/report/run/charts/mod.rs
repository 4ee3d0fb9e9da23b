//! The charts of a run.

mod frozen_visits;
mod max_delay;
mod message_delay;
mod stoppages;
mod time;
mod trees;

pub(super) use frozen_visits::frozen_visits;
pub(super) use max_delay::max_delay;
pub(super) use message_delay::message_delay;
pub(super) use stoppages::{stoppage_lengths, stoppages};
pub(super) use time::Timeline;
pub(super) use trees::trees;
