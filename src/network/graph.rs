//! A graph of routers, in which the delay between two is their shortest path.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use super::Network;
use crate::units::{Delay, NO_LINK};

pub(crate) struct Graph {
    incoming: Vec<Vec<(usize, Delay)>>,
}

impl Graph {
    pub(crate) fn new(routers: usize) -> Self {
        Self {
            incoming: vec![Vec::new(); routers],
        }
    }

    /// Adds a link in one direction.
    pub(crate) fn connect(&mut self, from: usize, to: usize, delay: Delay) {
        self.incoming[to].push((from, delay));
    }

    /// The network of the first `hosts` routers. A link from one to itself is the delay between
    /// the members on it.
    pub(crate) fn into_network(self, hosts: usize) -> Network {
        let mut target = usize::MAX;
        let mut delays = Vec::new();
        // A matrix is filled child by child, so each search is run once.
        Network::from_fn(hosts, |from, to| {
            if to != target {
                target = to;
                delays = self.delays_into(to);
            }
            delays[from]
        })
    }

    fn delays_into(&self, to: usize) -> Vec<Delay> {
        let mut delays = vec![NO_LINK; self.incoming.len()];
        delays[to] = 0;
        let mut frontier = BinaryHeap::from([Reverse((0, to))]);
        while let Some(Reverse((delay, router))) = frontier.pop() {
            if delay > delays[router] {
                continue;
            }
            for &(from, link) in &self.incoming[router] {
                if delay + link < delays[from] {
                    delays[from] = delay + link;
                    frontier.push(Reverse((delay + link, from)));
                }
            }
        }
        let loops = self.incoming[to]
            .iter()
            .filter(|&&(from, link)| from == to && link < NO_LINK);
        delays[to] = loops.map(|&(_, link)| link).min().unwrap_or(0);
        delays
    }
}
