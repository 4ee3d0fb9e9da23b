//! The best position of each lane: the best of all and seven good ones, at a fraction of the cost of sorting.

use super::permutation::{MOST_SCANNED, Permutation};
use crate::units::NO_LINK;
use crate::vector::{LANES, Vector};

/// The key of a position that is out of the question.
pub(super) const NEVER: f32 = NO_LINK as f32;
/// The lowest bits of a key give way to its vector's number, so that one minimum finds both.
const NUMBER_BITS: u32 = MOST_SCANNED.next_power_of_two() as u32 - 1;

/// Nodes, the best first.
#[derive(Clone, Copy, Default)]
pub(super) struct TopK {
    nodes: [usize; LANES],
    count: usize,
}

impl std::ops::Deref for TopK {
    type Target = [usize];

    fn deref(&self) -> &[usize] {
        &self.nodes[..self.count]
    }
}

/// Takes the keys of the windows' vectors in turn. No key is negative.
pub(super) struct LaneMinima<V> {
    least: V,
    number: u32,
    /// Decides ties.
    salt: u32,
}

impl<V: Vector> LaneMinima<V> {
    #[inline(always)]
    pub(super) fn new(salt: u32) -> Self {
        Self {
            least: V::splat(NEVER),
            number: 0,
            salt: salt & NUMBER_BITS,
        }
    }

    #[inline(always)]
    pub(super) fn enter(&mut self, keys: V) {
        let rounded = keys.and(V::splat(f32::from_bits(!NUMBER_BITS)));
        self.least = self
            .least
            .min(rounded.or(V::splat(f32::from_bits(self.number ^ self.salt))));
        self.number += 1;
    }

    #[inline(always)]
    pub(super) fn top_k(self, permutation: &Permutation) -> TopK {
        let mut best = TopK::default();
        let keys = self.least.lanes();
        let window_length = permutation.windows[0].len() as u32;
        for (lane, key) in keys.into_iter().enumerate() {
            if key >= NEVER {
                continue;
            }
            let at_most = self.least.at_most(key);
            let below = self.least.at_most(key.next_down());
            let rank = (below | at_most & ((1 << lane) - 1)).count_ones() as usize;
            let number = (key.to_bits() ^ self.salt) & NUMBER_BITS;
            let at = permutation.windows[(number / window_length) as usize].start
                + (number % window_length) as usize;
            best.nodes[rank] = permutation.nodes[at * LANES + lane];
            best.count += 1;
        }
        best
    }
}
