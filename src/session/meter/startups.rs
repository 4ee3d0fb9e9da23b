//! The times from joining until first receiving, in bounded memory.

use std::collections::BTreeMap;

use crate::session::Startup;
use crate::units::{SECOND, Time, time_to_seconds};

/// Beyond this many distinct times, they are rounded up to `COARSE_BITS` significant bits.
const MOST_EXACT: usize = 1 << 16;
const COARSE_BITS: u32 = 11;

#[derive(Default)]
pub(super) struct Startups {
    count: u64,
    sum: u128,
    /// How many took each time above zero.
    times: BTreeMap<Time, u64>,
    is_coarse: bool,
}

fn coarse(time: Time) -> Time {
    time.next_multiple_of(1 << (time.ilog2() + 1).saturating_sub(COARSE_BITS))
}

impl Startups {
    #[inline]
    pub(super) fn add(&mut self, time: Time) {
        self.count += 1;
        if time > 0 {
            self.add_slow_start(time);
        }
    }

    fn add_slow_start(&mut self, time: Time) {
        self.sum += u128::from(time);
        *self
            .times
            .entry(if self.is_coarse { coarse(time) } else { time })
            .or_default() += 1;
        if self.times.len() > MOST_EXACT && !std::mem::replace(&mut self.is_coarse, true) {
            for (time, count) in std::mem::take(&mut self.times) {
                *self.times.entry(coarse(time)).or_default() += count;
            }
        }
    }

    pub(super) fn summary(&self) -> Startup {
        let mut slower = 0;
        let p95 = self.times.iter().rev().find(|&(_, count)| {
            slower += count;
            slower > self.count / 20
        });
        Startup {
            mean: (self.count > 0).then(|| self.sum as f64 / self.count as f64 / SECOND as f64),
            p95: (self.count > 0).then(|| time_to_seconds(p95.map_or(0, |(&time, _)| time))),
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
                    && startups.times.len() <= MOST_EXACT,
                "{count}"
            );
        }
    }
}
