//! One static tree problem.

use std::collections::BTreeMap;
use std::sync::Arc;

use crate::network::{Host, Network, Point};
use crate::units::{Delay, NO_LINK};

/// The root of every tree.
pub(super) const SOURCE: usize = 0;

/// Up to this many nodes, work and memory in the square of the nodes are negligible.
pub(super) const SMALL: usize = 2048;

/// Nodes to be joined by a degree-bounded tree. Node 0 is the source.
///
/// A tree is a list of each node's parent, in which the source is its own.
#[derive(Clone, Debug)]
pub struct Problem {
    network: Network,
    hosts: Vec<Host>,
    slots: Vec<usize>,
    current: Option<Vec<usize>>,
    /// Every link's delay, child by child; if empty, the network is asked.
    table: Arc<[Delay]>,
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
        }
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

    /// The delay of a link, or [`NO_LINK`].
    #[inline(always)]
    pub fn delay(&self, parent: usize, child: usize) -> Delay {
        match self.table.get(child * self.hosts.len() + parent) {
            Some(&delay) => delay,
            None => self.network_delay(parent, child),
        }
    }

    fn network_delay(&self, parent: usize, child: usize) -> Delay {
        self.network.delay(self.hosts[parent], self.hosts[child])
    }

    /// Each node's delay from the source; `None` unless `parents` is a spanning tree that keeps
    /// the degree bounds and uses only links that exist.
    pub fn delays(&self, parents: &[usize]) -> Option<Vec<Delay>> {
        let count = self.node_count();
        if parents.len() != count || parents.first() != Some(&0) {
            return None;
        }
        let mut free = self.slots.clone();
        for &parent in &parents[1..] {
            let slots = free.get_mut(parent)?;
            *slots = slots.checked_sub(1)?;
        }
        let mut delays = vec![NO_LINK; count];
        delays[0] = 0;
        let mut path = Vec::new();
        for start in 1..count {
            let mut node = start;
            while delays[node] == NO_LINK {
                if path.len() == count {
                    return None;
                }
                path.push(node);
                node = parents[node];
            }
            while let Some(child) = path.pop() {
                delays[child] = delays[parents[child]] + self.delay(parents[child], child);
                if delays[child] >= NO_LINK {
                    return None;
                }
            }
        }
        Some(delays)
    }

    /// The greatest of [`Self::delays`].
    pub fn max_delay(&self, parents: &[usize]) -> Option<Delay> {
        self.delays(parents)?.into_iter().max()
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
