//! The time-weighted 95th percentile of the max delay, in bounded memory.
//!
//! The length of the run is known, so a value can be dropped for good once higher ones have filled
//! 5% of it. Only if tens of thousands of distinct values remain above that line are they rounded
//! up to the microsecond, of which there are only so many.

use std::cmp::Reverse;

use crate::units::{Delay, Time};

const BATCH: usize = 1 << 16;
const COARSE: Delay = 1000;

pub(super) struct Tail {
    /// The time that may be spent above the percentile.
    allowance: Time,
    current: (Delay, Time),
    kept: Vec<(Delay, Time)>,
    floor: Delay,
    resolution: Delay,
    compact_at: usize,
}

impl Tail {
    pub(super) fn new(span: Time) -> Self {
        Self {
            allowance: span / 20,
            current: (0, 0),
            kept: Vec::new(),
            floor: 0,
            resolution: 1,
            compact_at: BATCH,
        }
    }

    #[inline]
    pub(super) fn record(&mut self, value: Delay, span: Time) {
        if value != self.current.0 {
            let ended = std::mem::replace(&mut self.current, (value, 0));
            if ended.0 > self.floor {
                self.kept.push(ended);
            }
            if self.kept.len() >= self.compact_at {
                self.make_room();
            }
        }
        self.current.1 += span;
    }

    #[cold]
    fn make_room(&mut self) {
        self.compact();
        if self.kept.len() > BATCH / 2 && self.resolution == 1 {
            self.resolution = COARSE;
            self.compact();
        }
        self.compact_at = BATCH.max(2 * self.kept.len());
    }

    fn compact(&mut self) {
        for (value, _) in &mut self.kept {
            *value = (*value + self.resolution - 1) / self.resolution * self.resolution;
        }
        self.kept.sort_unstable_by_key(|&(value, _)| Reverse(value));
        self.kept.dedup_by(|later, earlier| {
            (later.0 == earlier.0)
                .then(|| earlier.1 += later.1)
                .is_some()
        });
        let mut above = 0;
        let line = self.kept.iter().position(|&(_, span)| {
            above += span;
            above > self.allowance
        });
        if let Some(line) = line {
            self.floor = self.floor.max(self.kept[line].0);
            self.kept.truncate(line);
        }
    }

    pub(super) fn p95(mut self) -> Delay {
        self.kept.push(self.current);
        self.compact();
        self.floor
    }
}

#[cfg(test)]
mod tests {
    use rand::RngExt;

    use super::*;

    #[test]
    fn matches_a_full_sort_and_stays_small() {
        for (changes, tolerance) in [(19, 0), (20, 0), (400_000, 0), (3_000_000, COARSE)] {
            let random = &mut crate::random::RandomStream::Search.random(1);
            let mut values: Vec<Delay> = (0..changes)
                .map(|_| random.random_range(100_000_000..120_000_000))
                .collect();
            let mut tail = Tail::new(changes as Time);
            values.iter().for_each(|&value| tail.record(value, 1));
            assert!(tail.kept.capacity() <= BATCH);
            values.sort_unstable();
            let error = tail.p95() - values[(changes * 19_usize).div_ceil(20) - 1];
            assert!(
                (0..=tolerance).contains(&error),
                "{changes} changes: off by {error}"
            );
        }
    }
}
