//! Names of places that are not hosts of `World`: its regions, and cities that it lacks.

use super::world::METROS;
use super::{Location, Network};

/// The first seven hold each metro once. The others are the countries that have several.
const REGIONS: [(&str, &[&str]); 12] = [
    ("Africa", &["Cape Town"]),
    (
        "Asia",
        &[
            "Bangkok",
            "Hong Kong",
            "Hyderabad",
            "Jakarta",
            "Kuala Lumpur",
            "Mumbai",
            "Osaka",
            "Seoul",
            "Singapore",
            "Taipei",
            "Tokyo",
        ],
    ),
    (
        "Europe",
        &[
            "Dublin",
            "Frankfurt",
            "London",
            "Milan",
            "Paris",
            "Stockholm",
            "Zaragoza",
            "Zurich",
        ],
    ),
    ("Middle East", &["Dubai", "Manama", "Tel Aviv"]),
    (
        "North America",
        &[
            "Calgary",
            "Columbus",
            "Montreal",
            "Portland",
            "Queretaro",
            "San Francisco",
            "Washington",
        ],
    ),
    ("Oceania", &["Melbourne", "Sydney"]),
    ("South America", &["Sao Paulo"]),
    ("Australia", &["Melbourne", "Sydney"]),
    ("Canada", &["Calgary", "Montreal"]),
    ("India", &["Hyderabad", "Mumbai"]),
    ("Japan", &["Osaka", "Tokyo"]),
    (
        "US",
        &["Columbus", "Portland", "San Francisco", "Washington"],
    ),
];

const OTHER_NAMES_OF_US: [&str; 2] = ["USA", "United States"];

/// Name, latitude and longitude, to the nearest degree. They serve only to suggest a host.
const OTHER_CITIES: [(&str, i16, i16); 54] = [
    ("Amsterdam", 52, 5),
    ("Athens", 38, 24),
    ("Atlanta", 34, -84),
    ("Auckland", -37, 175),
    ("Austin", 30, -98),
    ("Bangalore", 13, 78),
    ("Barcelona", 41, 2),
    ("Beijing", 40, 116),
    ("Berlin", 53, 13),
    ("Bogota", 5, -74),
    ("Boston", 42, -71),
    ("Brisbane", -27, 153),
    ("Brussels", 51, 4),
    ("Buenos Aires", -35, -58),
    ("Cairo", 30, 31),
    ("Chennai", 13, 80),
    ("Chicago", 42, -88),
    ("Copenhagen", 56, 13),
    ("Dallas", 33, -97),
    ("Delhi", 29, 77),
    ("Denver", 40, -105),
    ("Helsinki", 60, 25),
    ("Houston", 30, -95),
    ("Istanbul", 41, 29),
    ("Johannesburg", -26, 28),
    ("Karachi", 25, 67),
    ("Kyiv", 50, 31),
    ("Lagos", 6, 3),
    ("Lima", -12, -77),
    ("Lisbon", 39, -9),
    ("Los Angeles", 34, -118),
    ("Madrid", 40, -4),
    ("Manila", 15, 121),
    ("Mexico City", 19, -99),
    ("Miami", 26, -80),
    ("Moscow", 56, 38),
    ("Munich", 48, 12),
    ("Nairobi", -1, 37),
    ("New York", 41, -74),
    ("Oslo", 60, 11),
    ("Perth", -32, 116),
    ("Prague", 50, 14),
    ("Rio de Janeiro", -23, -43),
    ("Riyadh", 25, 47),
    ("Rome", 42, 12),
    ("San Jose", 37, -122),
    ("Santiago", -33, -71),
    ("Seattle", 48, -122),
    ("Shanghai", 31, 121),
    ("Shenzhen", 23, 114),
    ("Toronto", 44, -79),
    ("Vancouver", 49, -123),
    ("Vienna", 48, 16),
    ("Warsaw", 52, 21),
];

impl Network {
    /// It goes by the labels, so that an export of `World` as a matrix keeps its regions.
    fn has_hosts_of_world(&self) -> bool {
        self.labels().iter().eq(METROS.iter().map(|metro| metro.0))
    }

    pub(crate) fn region_names(&self) -> Vec<&'static str> {
        let regions = REGIONS.iter().filter(|_| self.has_hosts_of_world());
        regions.map(|region| region.0).collect()
    }

    /// The labels of a region's hosts.
    pub(crate) fn region(&self, name: &str) -> Option<&'static [&'static str]> {
        let is_called = |known: &str| known.eq_ignore_ascii_case(name);
        let is_us = OTHER_NAMES_OF_US.into_iter().any(is_called);
        let (_, hosts) = REGIONS
            .into_iter()
            .find(|&(known, _)| is_called(known) || (is_us && known == "US"))?;
        self.has_hosts_of_world().then_some(hosts)
    }

    /// The labels of the hosts by rising distance from a city, as in "New York" or "New York, NY".
    pub(crate) fn hosts_near(&self, city: &str) -> Option<[&'static str; METROS.len()]> {
        let city = city.split(',').next()?.trim();
        let (_, latitude, longitude) = OTHER_CITIES
            .into_iter()
            .find(|known| known.0.eq_ignore_ascii_case(city))?;
        let place = Location::from_degrees(latitude.into(), longitude.into());
        let mut metros = METROS.map(|(name, latitude, longitude)| {
            (
                place.great_circle_km(Location::from_degrees(latitude, longitude)),
                name,
            )
        });
        metros.sort_by(|a, b| a.0.total_cmp(&b.0));
        self.has_hosts_of_world()
            .then(|| metros.map(|(_, name)| name))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_continents_hold_each_metro_once_and_a_country_lies_in_one_of_them() {
        let (continents, countries) = REGIONS.split_at(7);
        let mut listed = Vec::from_iter(continents.iter().flat_map(|region| region.1).copied());
        let mut metros = METROS.map(|metro| metro.0);
        listed.sort_unstable();
        metros.sort_unstable();
        assert_eq!(listed, metros);
        for (name, hosts) in countries {
            let holds = |all: &[&str]| hosts.iter().all(|host| all.contains(host));
            assert!(continents.iter().any(|region| holds(region.1)), "{name}");
        }
    }
}
