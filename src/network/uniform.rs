//! The paper's network: an independent uniform delay for each pair of hosts.

use crate::random::{combine, scramble};
use crate::units::Delay;

/// A pair's delay is a hash of the pair, so no table is stored.
#[derive(Clone, Debug)]
pub(super) struct Uniform {
    min: Delay,
    step: Delay,
    values: u64,
    seed: u64,
}

impl Uniform {
    pub(super) fn new(min: Delay, max: Delay, step: Delay, seed: u64) -> Self {
        let step = step.max(1);
        let seed = scramble(seed);
        let values = ((max - min).max(0) / step) as u64 + 1;
        Self {
            min,
            step,
            values,
            seed,
        }
    }

    pub(super) fn min(&self) -> Delay {
        self.min
    }

    #[inline]
    pub(super) fn delay(&self, from: u64, to: u64) -> Delay {
        if from == to {
            return 0;
        }
        let hash = combine(self.seed ^ from.min(to), from.max(to));
        let draw = (u128::from(hash) * u128::from(self.values)) >> 64;
        self.min + self.step * draw as Delay
    }
}
