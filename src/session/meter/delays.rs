//! Percentiles of member delay over member-time, for one comparison an instant.
//!
//! A histogram kept up to date would cost something for every member of every subtree that moves.
//! Instead, one node id is looked at in each of a fixed number of even steps of time. A state that
//! lasts more steps than there are ids is cheaper to take whole, so a quiet session is exact.

use super::histogram::{Histogram, percentile};
use crate::session::MemberDelay;
use crate::tree::Node;
use crate::units::{Delay, Time, delay_to_ms};

const STEPS: Time = 1 << 16;
/// A doubling of the delay has 2^10 bins, each less than 0.1% wide.
const BIN_BITS: u32 = 10;
/// 2^64 over the golden ratio, whose multiples spread evenly over the ids in any stretch of time.
const GOLDEN_TURN: u64 = 0x9e37_79b9_7f4a_7c15;

pub(super) struct Delays {
    step: Time,
    next_sample: Time,
    turn: u64,
    /// The member-time at each delay.
    member_time: Histogram<f64, BIN_BITS>,
}

impl Delays {
    pub(super) fn new(start: Time, end: Time) -> Self {
        let step = (end - start).div_ceil(STEPS);
        Self {
            step,
            next_sample: start + step / 2,
            turn: 0,
            member_time: Histogram::default(),
        }
    }

    #[inline(always)]
    pub(super) fn is_due_before(&self, until: Time) -> bool {
        self.next_sample < until
    }

    /// `members` has a node for each id, present or not.
    #[inline(never)]
    pub(super) fn record(&mut self, members: &[Node], from: Time, until: Time) {
        let samples = (until - self.next_sample).div_ceil(self.step);
        self.next_sample = self.next_sample.saturating_add(samples * self.step);
        let ids = members.len() as u64;
        if until - from >= ids.saturating_mul(self.step) {
            let span = (until - from) as f64;
            return members.iter().for_each(|node| self.add(node, span));
        }
        for _ in 0..samples {
            self.turn = self.turn.wrapping_add(GOLDEN_TURN);
            let id = ((self.turn >> 32) * ids) >> 32;
            self.add(&members[id as usize], ids as f64 * self.step as f64);
        }
    }

    #[inline]
    fn add(&mut self, node: &Node, member_time: f64) {
        if node.is_receiving() {
            *self.member_time.enter(node.delay() as u64) += member_time;
        }
    }

    pub(super) fn summary(&self) -> MemberDelay {
        let weighted = Vec::from_iter(self.member_time.bins().map(|bin| (bin.greatest, bin.tally)));
        let [p50, p95, p99] = [50.0, 95.0, 99.0]
            .map(|percent| Some(delay_to_ms(percentile(&weighted, percent)? as Delay)));
        MemberDelay { p50, p95, p99 }
    }
}
