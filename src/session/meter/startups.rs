//! The times from joining until first receiving, in bounded memory.

use std::collections::BTreeMap;

use super::histogram::{Histogram, percentile};
use crate::session::Startup;
use crate::units::{SECOND, Time, time_to_seconds};

/// Beyond this many distinct times, each is rounded up to the edge of a bin.
const MOST_EXACT: usize = 1 << 16;
const BIN_BITS: u32 = 10;

#[derive(Default)]
pub(super) struct Startups {
    count: u64,
    sum: u128,
    /// How many members started at once.
    immediate: u64,
    /// How many members took each time above zero, until `rounded` takes over.
    exact: BTreeMap<Time, u64>,
    rounded: Option<Histogram<u64, BIN_BITS>>,
}

fn round_up(time: Time) -> Time {
    time.next_multiple_of(1 << time.ilog2().saturating_sub(BIN_BITS))
}

impl Startups {
    #[inline]
    pub(super) fn add(&mut self, time: Time) {
        self.count += 1;
        match time {
            0 => self.immediate += 1,
            _ => self.add_slow_start(time),
        }
    }

    fn add_slow_start(&mut self, time: Time) {
        self.sum += u128::from(time);
        *self.exact.entry(time).or_default() += 1;
        if self.rounded.is_some() || self.exact.len() > MOST_EXACT {
            let rounded = self.rounded.get_or_insert_default();
            while let Some((time, count)) = self.exact.pop_first() {
                *rounded.enter(round_up(time)) += count;
            }
        }
    }

    pub(super) fn summary(&self) -> Startup {
        if self.count == 0 {
            return Startup::default();
        }
        let bins = self.rounded.iter().flat_map(Histogram::bins);
        let mut weighted = vec![(0, self.immediate as f64)];
        weighted.extend(
            self.exact
                .iter()
                .map(|(&time, &count)| (time, count as f64)),
        );
        weighted.extend(bins.map(|bin| (bin.greatest, bin.tally as f64)));
        Startup {
            mean: Some(self.sum as f64 / self.count as f64 / SECOND as f64),
            p95: percentile(&weighted, 95.0).map(time_to_seconds),
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_percentile_is_exact_until_it_is_within_a_thousandth() {
        for (count, tolerance) in [(1, 0.0), (20, 0.0), (21, 0.0), (200_000, 0.001)] {
            let mut startups = Startups::default();
            (0..count).for_each(|rank| startups.add(rank * 1001));
            let expected = time_to_seconds(((count * 19_u64).div_ceil(20) - 1) * 1001);
            let found = startups.summary().p95.unwrap();
            assert!(
                found >= expected
                    && found <= expected * (1.0 + tolerance)
                    && startups.exact.len() <= MOST_EXACT,
                "{count}"
            );
        }
    }
}
