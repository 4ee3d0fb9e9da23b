//! Seeded random sessions that are full of ties, missing links and receive-only members.

use rand::{RngExt, SeedableRng};
use sim::churn::{Action, Event};
use sim::network::Network;
use sim::session::Model;
use sim::units::{MILLISECOND, NO_LINK, SECOND, Time};

pub struct Case {
    pub network: Network,
    pub source_degree: u32,
    pub events: Vec<Event>,
    pub detection: Time,
    pub reconnect: Time,
    pub warm_up: Time,
    pub duration: Time,
}

impl Case {
    pub fn random(seed: u64) -> Self {
        let random = &mut rand_xoshiro::Xoshiro256PlusPlus::seed_from_u64(seed);
        let missing = [0.0, 0.4][random.random_range(0..2)];
        let network = match seed % 4 {
            0 => Network::plane(100 * MILLISECOND, seed),
            1 => Network::uniform(MILLISECOND, 3 * MILLISECOND, MILLISECOND, seed),
            _ => Network::from_fn(12, |_, _| {
                if random.random_bool(missing) {
                    NO_LINK
                } else {
                    random.random_range(0..5) * MILLISECOND
                }
            }),
        };
        let degrees = [[2, 2, 3, 4], [1, 1, 2, 4], [1, 2, 2, 2]][random.random_range(0..3)];
        let (mut present, mut time) = (vec![false; random.random_range(5..80)], 0);
        let mut events = Vec::new();
        for _ in 0..300 {
            time += random.random_range(0..3) * SECOND / 2;
            let member = random.random_range(0..present.len());
            let host =
                network.host(random.random_range(0..network.host_count().unwrap_or(60) as u64));
            let join = Action::Join {
                host,
                degree: degrees[random.random_range(0..4)],
            };
            let action = if present[member] {
                [Action::Leave, Action::Crash][random.random_range(0..2)]
            } else {
                join
            };
            present[member] ^= true;
            events.push(Event::new(time, member as u32, action));
        }
        let (detection, reconnect) =
            [(0, 0), (3 * SECOND, SECOND / 2), (SECOND, 0)][random.random_range(0..3)];
        let warm_up = [0, 20 * SECOND][random.random_range(0..2)];
        Self {
            network,
            source_degree: random.random_range(1..4),
            events,
            detection,
            reconnect,
            warm_up,
            duration: time - 5 * SECOND,
        }
    }

    pub fn model(&self) -> Model {
        let mut model = Model::new(
            self.network.clone(),
            self.events.clone().into_iter(),
            self.duration,
        );
        (model.source_degree, model.warm_up) = (self.source_degree, self.warm_up);
        (model.detection, model.reconnect) = (self.detection, self.reconnect);
        model
    }
}

#[track_caller]
pub fn assert_close(got: f64, expected: f64, what: &str) {
    assert!(
        (got - expected).abs() <= 1e-9 * expected.abs().max(1.0),
        "{what}: {got}, expected {expected}"
    );
}
