//! Network coordinates.

use crate::units::Delay;

/// A position in nanoseconds of delay, with the height of the host's access link above it.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub(crate) struct Point {
    pub x: f64,
    pub y: f64,
    pub height: f64,
}

impl Point {
    /// The distance plus both heights, to the nearest nanosecond. The rounding can break the
    /// triangle inequality by a nanosecond a hop.
    #[inline]
    pub(crate) fn delay_to(self, other: Point) -> Delay {
        (self.distance_to(other) + (self.height + other.height) + 0.5) as Delay
    }

    #[inline]
    pub(crate) fn distance_to(self, other: Point) -> f64 {
        let (dx, dy) = (self.x - other.x, self.y - other.y);
        (dx * dx + dy * dy).sqrt()
    }
}
