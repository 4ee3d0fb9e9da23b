//! Percentiles of member delay over member-time, for one comparison an instant.
//!
//! A histogram kept up to date would cost something for every member of every subtree that moves.
//! Instead, one node id is looked at in each of a fixed number of even steps of time. A state that
//! lasts more steps than there are ids is cheaper to take whole, so a quiet session is exact.

use crate::session::MemberDelay;
use crate::tree::Node;
use crate::units::{Delay, Time, delay_to_ms};

const STEPS: Time = 1 << 16;
/// A doubling of the delay has 2^10 bins, each less than 0.1% wide.
const BIN_BITS: u32 = 10;
/// 2^64 over the golden ratio, whose multiples spread evenly over the ids in any stretch of time.
const GOLDEN_TURN: u64 = 0x9e37_79b9_7f4a_7c15;

#[derive(Clone, Copy, Default)]
struct Bin {
    member_time: f64,
    greatest: Delay,
}

pub(super) struct Delays {
    step: Time,
    next_look: Time,
    turn: u64,
    /// The bins of each doubling that has been seen.
    doublings: Vec<Vec<Bin>>,
}

impl Delays {
    pub(super) fn new(start: Time, end: Time) -> Self {
        let step = (end - start).div_ceil(STEPS);
        Self {
            step,
            next_look: start + step / 2,
            turn: 0,
            doublings: vec![Vec::new(); Delay::BITS as usize],
        }
    }

    #[inline(always)]
    pub(super) fn is_due_before(&self, until: Time) -> bool {
        self.next_look < until
    }

    /// `members` has a node for each id, present or not.
    #[inline(never)]
    pub(super) fn record(&mut self, members: &[Node], from: Time, until: Time) {
        let looks = (until - self.next_look).div_ceil(self.step);
        self.next_look = self.next_look.saturating_add(looks * self.step);
        let ids = members.len() as u64;
        if until - from >= ids.saturating_mul(self.step) {
            let span = (until - from) as f64;
            return members.iter().for_each(|node| self.add(node, span));
        }
        for _ in 0..looks {
            self.turn = self.turn.wrapping_add(GOLDEN_TURN);
            let id = ((self.turn >> 32) * ids) >> 32;
            self.add(&members[id as usize], ids as f64 * self.step as f64);
        }
    }

    #[inline]
    fn add(&mut self, node: &Node, member_time: f64) {
        if !node.is_receiving() {
            return;
        }
        let delay = node.delay();
        let doubling = (delay >> BIN_BITS | 1).ilog2() + u32::from(delay >> BIN_BITS > 0);
        let bins = &mut self.doublings[doubling as usize];
        if bins.is_empty() {
            bins.resize(1 << BIN_BITS, Bin::default());
        }
        let bin = &mut bins[(delay >> doubling.saturating_sub(1)) as usize % (1 << BIN_BITS)];
        bin.member_time += member_time;
        bin.greatest = bin.greatest.max(delay);
    }

    pub(super) fn summary(&self) -> MemberDelay {
        let bins = self.doublings.iter().flatten();
        let used: Vec<&Bin> = bins.filter(|bin| bin.member_time > 0.0).collect();
        let total: f64 = used.iter().map(|bin| bin.member_time).sum();
        let [p50, p95, p99] = [50.0, 95.0, 99.0].map(|percent| {
            let mut below = 0.0;
            let reached = used.iter().find(|bin| {
                below += bin.member_time;
                100.0 * below >= percent * total
            });
            reached.map(|bin| delay_to_ms(bin.greatest))
        });
        MemberDelay { p50, p95, p99 }
    }
}
