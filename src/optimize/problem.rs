//! One static tree problem.

use crate::network::{Host, Network};
use crate::units::{Delay, NO_LINK};

/// Nodes to be joined by a degree-bounded tree. Node 0 is the source.
///
/// A tree is a list of each node's parent, in which the source is its own.
#[derive(Clone, Debug)]
pub struct Problem {
    network: Network,
    hosts: Vec<Host>,
    slots: Vec<usize>,
    current: Option<Vec<usize>>,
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
    #[inline]
    pub fn delay(&self, parent: usize, child: usize) -> Delay {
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
}
