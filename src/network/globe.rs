//! Delay between places on the earth.

use crate::units::{Delay, delay_from_ms};

const EARTH_RADIUS_KM: f64 = 6371.0;

/// Light in glass travels at two thirds of its speed in a vacuum.
pub(crate) const FIBRE_KM_PER_MS: f64 = 200.0;

/// A point on the unit sphere.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Location([f64; 3]);

impl Location {
    pub(crate) fn from_degrees(latitude: f64, longitude: f64) -> Self {
        let (north, east) = (latitude.to_radians(), longitude.to_radians());
        Self([
            north.cos() * east.cos(),
            north.cos() * east.sin(),
            north.sin(),
        ])
    }

    /// Latitude and longitude.
    pub(crate) fn degrees(self) -> [f64; 2] {
        let [x, y, z] = self.0;
        [z.atan2(x.hypot(y)), y.atan2(x)].map(f64::to_degrees)
    }

    /// The point of the sphere nearest to the mean of `places`.
    pub(crate) fn centre(places: &[Location]) -> Option<Self> {
        let sum = [0, 1, 2].map(|axis| places.iter().map(|place| place.0[axis]).sum::<f64>());
        let length = sum.iter().map(|part| part * part).sum::<f64>().sqrt();
        (length > 1e-9).then(|| Self(sum.map(|part| part / length)))
    }

    pub(super) fn great_circle_km(self, other: Location) -> f64 {
        let chord = (0..3)
            .map(|axis| (self.0[axis] - other.0[axis]).powi(2))
            .sum::<f64>()
            .sqrt();
        2.0 * EARTH_RADIUS_KM * (chord / 2.0).min(1.0).asin()
    }

    /// The delay of a fibre laid along the great circle.
    #[inline(never)]
    pub(crate) fn delay_to(self, other: Location) -> Delay {
        delay_from_ms(self.great_circle_km(other) / FIBRE_KM_PER_MS)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn pole_to_equator_is_a_quarter_of_the_circumference() {
        let km =
            Location::from_degrees(90.0, 0.0).great_circle_km(Location::from_degrees(0.0, 77.0));
        assert!((km - 10_007.543).abs() < 0.001, "{km}");
    }
}
