//! One static tree problem.

use std::collections::BTreeMap;
use std::sync::Arc;

use crate::link::{Stream, Uplink};
use crate::network::{Host, Network, Point};
use crate::units::{Bandwidth, Delay, NO_LINK};

/// The root of every tree.
pub(super) const SOURCE: usize = 0;

/// Up to this many nodes, work and memory in the square of the nodes are negligible.
pub(super) const SMALL: usize = 2048;

/// Nodes to be joined by a degree-bounded tree. Node 0 is the source.
///
/// A tree is a list of each node's parent, in which the source is its own. So is a relay that is left
/// out, which only a problem without a tree in place allows.
#[derive(Clone, Debug)]
pub struct Problem {
    network: Network,
    hosts: Vec<Host>,
    slots: Vec<usize>,
    current: Option<Vec<usize>>,
    /// Every link's delay, child by child; if empty, the network is asked.
    table: Arc<[Delay]>,
    /// Empty if forwarding is free.
    uplinks: Vec<Uplink>,
    /// Empty if there is no relay.
    is_relay: Vec<bool>,
}

impl Problem {
    /// A problem from each node's host and degree bound, the source first.
    pub fn new(network: Network, nodes: impl IntoIterator<Item = (Host, u32)>) -> Self {
        let (hosts, slots) = nodes
            .into_iter()
            .enumerate()
            .map(|(node, (host, degree))| {
                (host, degree.saturating_sub(u32::from(node != 0)) as usize)
            })
            .unzip();
        Self {
            network,
            hosts,
            slots,
            current: None,
            table: Arc::from([]),
            uplinks: Vec::new(),
            is_relay: Vec::new(),
        }
    }

    /// Makes forwarding take time, and lets each node's upload bound its children. `None` is unlimited.
    ///
    /// # Panics
    ///
    /// Unless there is an upload for each node, a hop takes at most 10 s, and a send at most 20 s.
    pub fn with_stream(mut self, stream: &Stream, uploads: &[Option<Bandwidth>]) -> Self {
        assert_eq!(
            uploads.len(),
            self.node_count(),
            "each node needs an upload"
        );
        for (slots, &upload) in self.slots.iter_mut().zip(uploads) {
            *slots = stream.slots(*slots as u32, upload) as usize;
        }
        if stream.takes_time() {
            self.with_uplinks(
                uploads
                    .iter()
                    .map(|&upload| stream.uplink(upload))
                    .collect(),
            )
        } else {
            self
        }
    }

    pub(crate) fn with_uplinks(self, uplinks: Vec<Uplink>) -> Self {
        Self {
            uplinks,
            table: Arc::from([]),
            ..self
        }
    }

    /// Makes these nodes relays: they may forward, but their own delays count for nothing.
    pub fn with_relays(mut self, relays: impl IntoIterator<Item = usize>) -> Self {
        for relay in relays {
            self.is_relay.resize(self.hosts.len(), false);
            self.is_relay[relay] = relay != SOURCE;
        }
        self
    }

    /// Whether a node is a relay.
    #[inline]
    pub fn is_relay(&self, node: usize) -> bool {
        self.is_relay.get(node) == Some(&true)
    }

    /// How much later each child of a node is served than the one before it.
    #[inline]
    pub fn spacing(&self, node: usize) -> Delay {
        self.uplinks.get(node).map_or(0, |uplink| uplink.spacing())
    }

    /// Sets the tree in place, against which moves are counted.
    pub fn with_current(mut self, parents: Vec<usize>) -> Self {
        self.current = Some(parents);
        self
    }

    /// The tree in place, if there is one.
    pub fn current(&self) -> Option<&[usize]> {
        self.current.as_deref()
    }

    /// The number of nodes, with the source.
    pub fn node_count(&self) -> usize {
        self.hosts.len()
    }

    /// How many children a node may feed.
    #[inline]
    pub fn slots(&self, node: usize) -> usize {
        self.slots[node]
    }

    /// The delay of a link to the child that is served first, forwarding included, or [`NO_LINK`].
    #[inline(always)]
    pub fn delay(&self, parent: usize, child: usize) -> Delay {
        match self.table.get(child * self.hosts.len() + parent) {
            Some(&delay) => delay,
            None => self.network_delay(parent, child),
        }
    }

    fn network_delay(&self, parent: usize, child: usize) -> Delay {
        let departure = self
            .uplinks
            .get(parent)
            .map_or(0, |uplink| uplink.departure(1));
        NO_LINK.min(departure + self.network.delay(self.hosts[parent], self.hosts[child]))
    }

    /// How many nodes have another parent than in the tree in place.
    pub fn moves(&self, parents: &[usize]) -> usize {
        let current = self.current().unwrap_or_default();
        current
            .iter()
            .zip(parents)
            .filter(|(old, new)| old != new)
            .count()
    }

    /// The same problem with its delays in a table, if it is small.
    pub(super) fn tabulated(&self) -> Self {
        if self.node_count() > SMALL || !self.table.is_empty() {
            return self.clone();
        }
        self.with_delays(|parent, child| self.delay(parent, child))
    }

    /// The same nodes with other delays.
    pub(super) fn with_delays(&self, delay: impl Fn(usize, usize) -> Delay) -> Self {
        let count = self.node_count();
        let table = (0..count * count)
            .map(|cell| delay(cell % count, cell / count))
            .collect();
        Self {
            table,
            ..self.clone()
        }
    }

    /// The source and, from each host, the member with the most slots. Shortest paths are the same.
    pub(super) fn one_member_per_host(&self) -> Self {
        let mut most: BTreeMap<Host, usize> = BTreeMap::new();
        for (&host, &slots) in self.hosts.iter().zip(&self.slots).skip(1) {
            most.entry(host)
                .and_modify(|most| *most = slots.max(*most))
                .or_insert(slots);
        }
        let (hosts, slots) = std::iter::once((self.hosts[0], self.slots[0]))
            .chain(most)
            .unzip();
        Self {
            network: self.network.clone(),
            hosts,
            slots,
            current: None,
            table: Arc::from([]),
            uplinks: Vec::new(),
            is_relay: Vec::new(),
        }
    }

    /// No link is faster than this.
    pub(super) fn delay_floor(&self) -> Delay {
        let mut hosts = self.hosts.clone();
        hosts.sort_unstable();
        let shared = hosts.windows(2).any(|pair| pair[0] == pair[1]);
        if shared || !self.table.is_empty() {
            0
        } else {
            self.network.delay_floor()
        }
    }

    pub(super) fn is_metric(&self) -> bool {
        self.table.is_empty() && self.network.is_metric()
    }

    /// Each node's position, if delays follow from positions.
    pub(super) fn points(&self) -> Option<Vec<Point>> {
        self.hosts
            .iter()
            .map(|&host| self.network.point(host))
            .collect::<Option<_>>()
            .filter(|_| self.is_metric())
    }
}
