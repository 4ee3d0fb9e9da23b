//! What packet loss does to messages. At each point of the sample of `delays`, one message is
//! followed along one member's path in each tree.

use super::delays::{BIN_BITS, Picker, percentiles_ms};
use super::gauges::Gauges;
use super::histogram::Histogram;
use crate::link::Resending;
use crate::network::Network;
use crate::random::{Random, RandomStream};
use crate::session::{Delivery, DeliveryRow, MessageDelay};
use crate::tree::{Node, SOURCE, Tree};
use crate::units::{Delay, Time, delay_to_ms};

/// A message has the weight of the member-time that its point stands for.
pub(in crate::session) struct Messages {
    resending: Resending,
    /// A message has arrived when so many of its stripes have.
    needed: usize,
    latency: Option<Time>,
    random: Random,
    picker: Picker,
    /// The weight of the messages that arrived, by their delay.
    arrived: Histogram<f64, BIN_BITS>,
    total: f64,
    lost: f64,
    /// This includes the lost messages.
    late: f64,
}

impl Messages {
    pub(in crate::session) fn new(
        resending: Resending,
        needed: usize,
        latency: Option<Time>,
        seed: u64,
    ) -> Self {
        Self {
            resending,
            needed,
            latency,
            random: RandomStream::PacketLoss.random(seed),
            picker: Picker::default(),
            arrived: Histogram::default(),
            total: 0.0,
            lost: 0.0,
            late: 0.0,
        }
    }

    #[inline(never)]
    pub(super) fn record<'a>(
        &mut self,
        points: u64,
        gauges: &Gauges,
        trees: impl Iterator<Item = &'a Tree> + Clone,
        network: &Network,
    ) {
        let ids = gauges.member_ids();
        if ids.is_empty() {
            return;
        }
        let mut arrivals = Vec::new();
        for _ in 0..points {
            let id = self.picker.pick(&ids);
            if gauges.arrivals.delay(id).is_some() {
                let paths = trees.clone().filter(|tree| tree.node(id).is_receiving());
                arrivals.clear();
                arrivals
                    .extend(paths.filter_map(|tree| self.journey(tree.node(id), tree, network)));
                arrivals.sort_unstable();
                self.add(arrivals.get(self.needed - 1).copied(), ids.len() as f64);
            }
        }
    }

    /// The delay of one stripe of a message to a member that receives it, or `None` if it is lost on the way.
    fn journey(&mut self, member: &Node, tree: &Tree, network: &Network) -> Option<Time> {
        let mut delay = member.delay();
        let mut child = member;
        while let Some(parent_id) = child.parent() {
            let parent = tree.node(parent_id);
            let is_between_operators =
                child.is_relay() && (parent_id == SOURCE || parent.is_relay());
            if !is_between_operators {
                let round_trip = || {
                    let time = network.round_trip(parent.host(), child.host());
                    time.expect("the network has every link of the tree")
                };
                let held_up = self.resending.draw(&mut self.random, round_trip)?;
                delay = delay.saturating_add_unsigned(held_up);
            }
            child = parent;
        }
        Some(delay as Time)
    }

    fn add(&mut self, delay: Option<Time>, weight: f64) {
        self.total += weight;
        match delay {
            Some(delay) => *self.arrived.enter(delay) += weight,
            None => self.lost += weight,
        }
        if delay.is_none_or(|delay| self.latency.is_some_and(|latency| delay > latency)) {
            self.late += weight;
        }
    }

    pub(super) fn summary(&self) -> Delivery {
        let share = |part: f64| (self.total > 0.0).then(|| part / self.total);
        let [p50, p95, p99] = percentiles_ms(&self.arrived);
        Delivery {
            delay_ms: MessageDelay { p50, p95, p99 },
            lost_share: share(self.lost),
            late_share: self.latency.and(share(self.late)),
        }
    }

    pub(super) fn distribution(&self) -> Vec<DeliveryRow> {
        // The weights are whole numbers, so what is left in the end is exactly what was lost.
        let mut outstanding = self.total;
        Vec::from_iter(self.arrived.bins().map(|bin| {
            outstanding -= bin.tally;
            DeliveryRow {
                delay_ms: delay_to_ms(bin.greatest as Delay),
                late_share: outstanding / self.total,
            }
        }))
    }
}
