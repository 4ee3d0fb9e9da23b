//! Finds the least-delay parent without looking at every node.
//!
//! A node's *offer* is when it could send to a further child; travel time is added to it. Every index returns exactly the node that
//! a plain scan would, ties included.

mod cells;
mod flat;
mod per_host;
mod spatial;

use crate::link::Links;
use crate::network::{Host, Network};
use crate::tree::{NodeId, SOURCE, Tree};
use crate::units::{Delay, NO_LINK};
use crate::vector::{Instructions, Kernel, Vector};
use flat::Flat;
use per_host::PerHost;
use spatial::Spatial;

pub(crate) struct OfferIndex {
    kind: Kind,
    instructions: Instructions,
}

enum Kind {
    Flat(Flat),
    PerHost(PerHost),
    Spatial(Box<Spatial>),
}

impl OfferIndex {
    /// An index of a tree that holds only its source.
    pub(crate) fn new(tree: &Tree, links: &Links) -> Self {
        let (source, network) = (tree.node(SOURCE), links.network());
        let kind = match (network.point(source.host()), network.as_matrix()) {
            (Some(origin), _) => Kind::Spatial(Box::new(Spatial::new(origin))),
            (_, Some(matrix)) => Kind::PerHost(PerHost::new(matrix.hosts())),
            _ => Kind::Flat(Flat::default()),
        };
        let mut index = Self {
            kind,
            instructions: Instructions::detect(),
        };
        index.insert(SOURCE, tree, network);
        index.update(&[SOURCE], tree, links);
        index
    }

    /// Adds a node that offers nothing yet.
    #[inline]
    pub(crate) fn insert(&mut self, id: NodeId, tree: &Tree, network: &Network) {
        let node = tree.node(id);
        match &mut self.kind {
            Kind::Flat(flat) => flat.insert(id, node.host()),
            Kind::PerHost(per_host) => per_host.insert(id, node),
            Kind::Spatial(spatial) => {
                spatial.insert(id, network.point(node.host()).unwrap_or_default())
            }
        }
    }

    /// Removes a node that offers nothing.
    #[inline]
    pub(crate) fn remove(&mut self, id: NodeId) {
        match &mut self.kind {
            Kind::Flat(_) => {}
            Kind::PerHost(per_host) => per_host.remove(id),
            Kind::Spatial(spatial) => spatial.remove(id),
        }
    }

    /// Records these nodes' offers as they stand in the tree.
    #[inline]
    pub(crate) fn update(&mut self, ids: &[NodeId], tree: &Tree, links: &Links) {
        // Apart, so that free forwarding does not pay for a look at each node's uplink.
        if links.is_free() {
            self.record(ids.iter().map(|&id| (id, tree.node(id).delay_if_open())));
        } else {
            self.record(ids.iter().map(|&id| (id, links.offer(tree, id))));
        }
    }

    #[inline(always)]
    fn record(&mut self, offers: impl Iterator<Item = (NodeId, Delay)>) {
        match &mut self.kind {
            Kind::Flat(flat) => offers.for_each(|(id, offer)| flat.set(id, offer)),
            Kind::PerHost(per_host) => offers.for_each(|(id, offer)| per_host.set(id, offer)),
            Kind::Spatial(spatial) => offers.for_each(|(id, offer)| spatial.set(id, offer)),
        }
    }

    /// Records that these nodes offer nothing.
    #[inline]
    pub(crate) fn withdraw(&mut self, ids: &[NodeId]) {
        match &mut self.kind {
            Kind::Flat(flat) => ids.iter().for_each(|&id| flat.set(id, NO_LINK)),
            Kind::PerHost(per_host) => ids.iter().for_each(|&id| per_host.set(id, NO_LINK)),
            Kind::Spatial(spatial) => ids.iter().for_each(|&id| spatial.withdraw(id)),
        }
    }

    pub(crate) fn least_delay(&mut self, tree: &Tree, links: &Links, host: Host) -> Option<NodeId> {
        let mut best = Best {
            tree,
            links,
            host,
            rank: (NO_LINK, 0),
            id: None,
        };
        self.instructions.run((&mut self.kind, &mut best));
        best.id
    }
}

impl Kernel for (&mut Kind, &mut Best<'_>) {
    #[inline(always)]
    fn run<V: Vector>(self) {
        match self.0 {
            Kind::Flat(flat) => flat.search(self.1),
            Kind::PerHost(per_host) => per_host.search(self.1),
            Kind::Spatial(spatial) => spatial.search::<V>(self.1),
        }
    }
}

/// The exact judge of the nodes that an index could not rule out.
struct Best<'a> {
    tree: &'a Tree,
    links: &'a Links,
    host: Host,
    rank: (Delay, u64),
    id: Option<NodeId>,
}

impl Best<'_> {
    #[inline(always)]
    fn consider(&mut self, id: NodeId) {
        let node = self.tree.node(id);
        let rank = (
            self.links.offer(self.tree, id) + self.links.network().delay(node.host(), self.host),
            node.order(),
        );
        if rank < self.rank {
            (self.rank, self.id) = (rank, Some(id));
        }
    }
}

#[cfg(test)]
mod tests;
