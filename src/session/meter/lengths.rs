//! A histogram of stoppage lengths, with sixteen bins to each doubling.

use crate::session::LengthBin;
use crate::units::{Time, time_to_seconds};

/// What began a stoppage.
#[derive(Clone, Copy)]
pub(in crate::session) enum Stopper {
    Departure,
    Rebuild,
}

#[derive(Clone, Copy)]
struct Bin {
    shortest: Time,
    longest: Time,
    by_cause: [u64; 2],
}

#[derive(Default)]
pub(super) struct Lengths(Vec<Bin>);

impl Lengths {
    #[inline]
    pub(super) fn add(&mut self, length: Time, stopper: Stopper, count: u64) {
        let shift = (length | 16).ilog2() - 4;
        let position = (Time::from(shift) * 16 + (length >> shift)) as usize;
        if self.0.len() <= position {
            self.0.resize(
                position + 1,
                Bin {
                    shortest: Time::MAX,
                    longest: 0,
                    by_cause: [0; 2],
                },
            );
        }
        let bin = &mut self.0[position];
        (bin.shortest, bin.longest) = (bin.shortest.min(length), bin.longest.max(length));
        bin.by_cause[stopper as usize] += count;
    }

    /// The bins in use, shortest first.
    pub(super) fn bins(&self) -> Vec<LengthBin> {
        let row = |bin: &Bin| LengthBin {
            shortest_s: time_to_seconds(bin.shortest),
            longest_s: time_to_seconds(bin.longest),
            departure: bin.by_cause[Stopper::Departure as usize],
            reconstruction: bin.by_cause[Stopper::Rebuild as usize],
        };
        self.0
            .iter()
            .filter(|bin| bin.by_cause != [0; 2])
            .map(row)
            .collect()
    }
}
