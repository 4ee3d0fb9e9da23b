//! A built-in network of metro areas, fitted to delays measured between cloud regions.

use super::globe::FIBRE_KM_PER_MS;
use super::{Location, Network};
use crate::units::{Delay, delay_from_ms};

/// Between metros, one-way delay is `BASE_MS` plus `DETOUR` times that of a great-circle fibre.
/// Both minimise the squared relative error against cloudping.co's medians for 33 AWS regions.
const DETOUR: f64 = 1.63;
const BASE_MS: f64 = 3.1;

/// Name, latitude and longitude.
pub(super) const METROS: [(&str, f64, f64); 33] = [
    ("Washington", 38.91, -77.04),
    ("Bangkok", 13.76, 100.50),
    ("Calgary", 51.05, -114.07),
    ("Cape Town", -33.92, 18.42),
    ("Columbus", 39.96, -83.00),
    ("Dubai", 25.20, 55.27),
    ("Dublin", 53.35, -6.26),
    ("Frankfurt", 50.11, 8.68),
    ("Hong Kong", 22.32, 114.17),
    ("Hyderabad", 17.39, 78.49),
    ("Jakarta", -6.21, 106.85),
    ("Kuala Lumpur", 3.139, 101.69),
    ("London", 51.51, -0.13),
    ("Manama", 26.23, 50.59),
    ("Melbourne", -37.81, 144.96),
    ("Milan", 45.46, 9.19),
    ("Montreal", 45.50, -73.57),
    ("Mumbai", 19.08, 72.88),
    ("Osaka", 34.69, 135.50),
    ("Paris", 48.86, 2.35),
    ("Portland", 45.52, -122.68),
    ("Queretaro", 20.59, -100.39),
    ("San Francisco", 37.77, -122.42),
    ("Sao Paulo", -23.55, -46.63),
    ("Seoul", 37.57, 126.98),
    ("Singapore", 1.35, 103.82),
    ("Stockholm", 59.33, 18.07),
    ("Sydney", -33.87, 151.21),
    ("Taipei", 25.03, 121.57),
    ("Tel Aviv", 32.09, 34.78),
    ("Tokyo", 35.68, 139.69),
    ("Zaragoza", 41.65, -0.89),
    ("Zurich", 47.38, 8.54),
];

impl Network {
    /// Metro areas around the world. Each end of a link adds `access`.
    pub(crate) fn world(access: Delay) -> Self {
        let places =
            METROS.map(|(_, latitude, longitude)| Location::from_degrees(latitude, longitude));
        let network = Self::from_fn(places.len(), |from, to| {
            delay_from_ms(
                BASE_MS + DETOUR * places[from].great_circle_km(places[to]) / FIBRE_KM_PER_MS,
            ) + 2 * access
        });
        network.with_labels(METROS.iter().map(|metro| metro.0.to_owned()).collect())
    }
}
