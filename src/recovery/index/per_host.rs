//! For matrices: the best offer on each host, so a search costs the hosts and not the members.

use super::Best;
use crate::tree::{Node, NodeId};
use crate::units::{Delay, NO_LINK};

const CHUNK: usize = 32;

/// Offer, order of joining and node: the least wins.
type Entry = (Delay, u64, NodeId);

const NOBODY: Entry = (NO_LINK, 0, NodeId::MAX);

pub(super) struct PerHost {
    residents: Vec<Vec<Entry>>,
    /// No worse than any resident's entry; one of them, unless the host is in `stale`.
    leaders: Vec<Entry>,
    /// The leaders' offers alone, for the vector scan.
    offers: Vec<Delay>,
    stale: Vec<usize>,
    /// Each node's host, and its position among the residents.
    places: Vec<(u32, u32)>,
    chunk_least: Vec<Delay>,
}

impl PerHost {
    pub(super) fn new(hosts: usize) -> Self {
        Self {
            residents: vec![Vec::new(); hosts],
            leaders: vec![NOBODY; hosts],
            offers: vec![NO_LINK; hosts],
            stale: Vec::new(),
            places: Vec::new(),
            chunk_least: vec![NO_LINK; hosts.div_ceil(CHUNK)],
        }
    }

    pub(super) fn insert(&mut self, id: NodeId, node: &Node) {
        let host = node.host().index();
        self.places
            .resize(self.places.len().max(id as usize + 1), (0, 0));
        self.places[id as usize] = (host as u32, self.residents[host].len() as u32);
        self.residents[host].push((NO_LINK, node.order(), id));
    }

    pub(super) fn remove(&mut self, id: NodeId) {
        let (host, position) = self.places[id as usize];
        let residents = &mut self.residents[host as usize];
        residents.swap_remove(position as usize);
        if let Some(&(.., moved)) = residents.get(position as usize) {
            self.places[moved as usize].1 = position;
        }
    }

    #[inline]
    pub(super) fn set(&mut self, id: NodeId, offer: Delay) {
        let (host, position) = self.places[id as usize];
        let host = host as usize;
        let entry = &mut self.residents[host][position as usize];
        entry.0 = offer;
        let leader = &mut self.leaders[host];
        if *entry < *leader {
            (*leader, self.offers[host]) = (*entry, offer);
        } else if leader.2 == id && leader.0 != offer {
            // Beaten by no entry, so that the host is listed once.
            *leader = (-1, 0, NOBODY.2);
            self.stale.push(host);
        }
    }

    #[inline(always)]
    pub(super) fn search(&mut self, best: &mut Best<'_>) {
        let Some(matrix) = best.network.as_matrix() else {
            return;
        };
        for host in self.stale.drain(..) {
            self.leaders[host] = self.residents[host]
                .iter()
                .copied()
                .fold(NOBODY, Entry::min);
            self.offers[host] = self.leaders[host].0;
        }
        let links = matrix.delays_into(best.host.index());
        let chunks = self.offers.chunks(CHUNK).zip(links.chunks(CHUNK));
        for (least, (offers, links)) in self.chunk_least.iter_mut().zip(chunks) {
            *least = offers
                .iter()
                .zip(links)
                .map(|(offer, link)| offer + link)
                .fold(NO_LINK, Delay::min);
        }
        let least = self
            .chunk_least
            .iter()
            .copied()
            .fold(NO_LINK - 1, Delay::min);
        for (chunk, _) in self
            .chunk_least
            .iter()
            .enumerate()
            .filter(|(_, value)| **value == least)
        {
            for host in chunk * CHUNK..links.len().min((chunk + 1) * CHUNK) {
                if self.offers[host] + links[host] == least {
                    best.consider(self.leaders[host].2);
                }
            }
        }
    }
}
