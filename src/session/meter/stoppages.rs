//! The tally of stoppages that have ended.

use super::histogram::Histogram;
use crate::session::{LengthBin, Stoppages};
use crate::units::{SECOND, Time, time_to_seconds};

/// What began a stoppage.
#[derive(Clone, Copy)]
pub(in crate::session) enum StoppageCause {
    Departure,
    /// A handover.
    Move,
}

/// An unbroken interval in which a member lacked the stream.
#[derive(Clone, Copy)]
pub(in crate::session) struct Stoppage {
    pub cause: StoppageCause,
    pub since: Time,
    pub until: Time,
    pub is_stall: bool,
}

/// Sums over the stoppages of one member, or of all.
#[derive(Clone, Copy, Default)]
pub(super) struct Totals {
    pub stoppages: u64,
    pub stalls: u64,
    /// Member-nanoseconds in stoppages after the warm-up.
    pub stopped: u128,
}

impl Totals {
    /// Adds `count` equal stoppages, and returns whether they are counted. One that began before
    /// `start` is not, and adds only its time after `start`.
    #[inline]
    pub(super) fn add(&mut self, stoppage: Stoppage, count: u64, start: Time) -> bool {
        let measured = stoppage.until.saturating_sub(stoppage.since.max(start));
        self.stopped += u128::from(measured) * u128::from(count);
        let is_counted = stoppage.since >= start;
        if is_counted {
            self.stoppages += count;
            self.stalls += if stoppage.is_stall { count } else { 0 };
        }
        is_counted
    }
}

#[derive(Default)]
pub(super) struct StoppageMeter {
    pub totals: Totals,
    /// How many stoppages each [`StoppageCause`] began, in sixteen bins to each doubling of the length.
    lengths: Histogram<[u64; 2], 4>,
    /// The summed length of the stoppages that are counted.
    counted_length: u128,
}

impl StoppageMeter {
    #[inline(always)]
    pub(super) fn add(&mut self, stoppage: Stoppage, count: u64, start: Time) {
        if self.totals.add(stoppage, count, start) {
            let length = stoppage.until - stoppage.since;
            self.counted_length += u128::from(length) * u128::from(count);
            self.lengths.enter(length)[stoppage.cause as usize] += count;
        }
    }

    pub(super) fn finish(self, member_time: u128) -> (Stoppages, Vec<LengthBin>) {
        let bins = Vec::from_iter(self.lengths.bins().map(|bin| LengthBin {
            shortest_s: time_to_seconds(bin.least),
            longest_s: time_to_seconds(bin.greatest),
            departure: bin.tally[StoppageCause::Departure as usize],
            reconstruction: bin.tally[StoppageCause::Move as usize],
        }));
        let total = self.totals.stoppages;
        let member_hours = member_time as f64 / (3600 * SECOND) as f64;
        let summary = Stoppages {
            total,
            departure: bins.iter().map(|bin| bin.departure).sum(),
            reconstruction: bins.iter().map(|bin| bin.reconstruction).sum(),
            seconds: self.totals.stopped as f64 / SECOND as f64,
            stalls: self.totals.stalls,
            mean_s: self.counted_length as f64 / total.max(1) as f64 / SECOND as f64,
            longest_s: bins.last().map_or(0.0, |bin| bin.longest_s),
            per_member_hour: if member_time > 0 {
                total as f64 / member_hours
            } else {
                f64::NAN
            },
        };
        (summary, bins)
    }
}
