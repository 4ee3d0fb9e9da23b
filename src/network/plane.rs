//! Uniform points in a square.

use super::Point;
use crate::random::{combine, uncombine};
use crate::units::Delay;

/// A host is its two 32-bit coordinates, so nothing is stored however many come and go.
#[derive(Clone, Debug)]
pub(super) struct Plane {
    unit: f64,
    seed: u64,
}

impl Plane {
    pub(super) fn new(side: Delay, seed: u64) -> Self {
        let unit = side as f64 / (1_u64 << 32) as f64;
        Self { unit, seed }
    }

    pub(super) fn place(&self, number: u64) -> u64 {
        combine(self.seed, number)
    }

    pub(super) fn number_at(&self, place: u64) -> u64 {
        uncombine(self.seed, place)
    }

    #[inline]
    pub(super) fn point(&self, place: u64) -> Point {
        Point {
            x: f64::from((place >> 32) as u32) * self.unit,
            y: f64::from(place as u32) * self.unit,
            height: 0.0,
        }
    }
}
