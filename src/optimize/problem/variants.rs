//! Problems derived from another: easier ones for the bounds, and handier ones for the searches.

use std::sync::Arc;

use super::{Problem, SMALL, SOURCE};
use crate::network::Host;
use crate::units::{Delay, NO_LINK};

impl Problem {
    /// The same problem with its delays in a table, if it is small.
    pub(in crate::optimize) fn tabulated(&self) -> Self {
        if self.node_count() > SMALL || !self.table.is_empty() {
            return self.clone();
        }
        self.with_delays(|parent, child| self.delay(parent, child))
    }

    /// The same nodes with other delays to their first children.
    pub(in crate::optimize) fn with_delays(&self, delay: impl Fn(usize, usize) -> Delay) -> Self {
        let count = self.node_count();
        let mut table = Vec::with_capacity(count * count);
        for child in 0..count {
            table.extend((0..count).map(|parent| delay(parent, child)));
        }
        Self {
            table: table.into(),
            ..self.clone()
        }
    }

    /// The same nodes and slots, with the network's travel times alone.
    pub(in crate::optimize) fn forwarding_for_free(&self) -> Self {
        self.clone().with_uplinks(Vec::new())
    }

    /// The same problem with no slot at any relay.
    pub(in crate::optimize) fn with_idle_relays(&self) -> Self {
        let mut problem = self.clone();
        self.relays().for_each(|relay| problem.slots[relay] = 0);
        problem
    }

    /// The source, and for each host one node that has the best of all there: the most slots, and
    /// the fastest uplink. Shortest paths are the same. Also gives each node's stand-in.
    pub(in crate::optimize) fn one_member_per_host(&self) -> (Self, Vec<usize>) {
        let mut by_host: Vec<(Host, usize)> = self.hosts.iter().copied().zip(0..).collect();
        by_host[1..].sort_unstable();
        let groups = std::iter::once(&by_host[..1]).chain(by_host[1..].chunk_by(|a, b| a.0 == b.0));
        let mut merged = Self::new(self.network.clone(), []);
        let mut stand_ins = vec![SOURCE; self.node_count()];
        for group in groups {
            let nodes = || group.iter().map(|&(_, node)| node);
            nodes().for_each(|node| stand_ins[node] = merged.hosts.len());
            merged.hosts.push(group[0].0);
            merged
                .slots
                .extend(nodes().map(|node| self.slots[node]).max());
            if self.takes_time() {
                let speed = |&node: &usize| (self.slots[node] == 0, self.first_departure(node));
                let fastest = nodes().min_by_key(speed);
                merged
                    .uplinks
                    .extend(fastest.map(|node| self.uplinks[node]));
            }
            if self.has_relays() {
                merged
                    .is_relay
                    .push(nodes().all(|node| self.is_relay(node)));
            }
        }
        (merged, stand_ins)
    }

    /// Just these nodes, the source first, and none of them a relay.
    pub(in crate::optimize) fn among(&self, nodes: &[usize]) -> Self {
        let uplink = |&node: &usize| self.uplinks.get(node).copied();
        Self {
            hosts: nodes.iter().map(|&node| self.hosts[node]).collect(),
            slots: nodes.iter().map(|&node| self.slots[node]).collect(),
            uplinks: nodes.iter().map_while(uplink).collect(),
            ..Self::new(self.network.clone(), [])
        }
    }

    /// The same problem with one more relay, the dummy node. Only the source links to it, from a further slot, and it
    /// links only to the other relays.
    pub(in crate::optimize) fn with_dummy_node(&self, link: Delay) -> Self {
        let mut problem = Self {
            dummy_link: Some(link),
            table: Arc::from([]),
            ..self.clone()
        };
        problem.hosts.push(self.hosts[SOURCE]);
        problem.slots[SOURCE] += 1;
        problem.slots.push(self.relays().count());
        problem.is_relay.push(true);
        if self.takes_time() {
            problem.uplinks.push(Default::default());
        }
        if self.table.is_empty() {
            return problem;
        }
        problem.with_delays(|parent, child| {
            let by_dummy = problem.dummy_delay(link, parent, child);
            by_dummy.unwrap_or_else(|| self.delay(parent, child))
        })
    }

    pub(in crate::optimize) fn dummy(&self) -> Option<usize> {
        self.dummy_link.map(|_| self.node_count() - 1)
    }

    /// `None` unless one end is the dummy node.
    pub(super) fn dummy_delay(&self, link: Delay, parent: usize, child: usize) -> Option<Delay> {
        let dummy = self.node_count() - 1;
        if child == dummy {
            Some(if parent == SOURCE { 0 } else { NO_LINK })
        } else {
            (parent == dummy).then(|| if self.is_relay(child) { link } else { NO_LINK })
        }
    }
}
