//! Finds a parent without looking at every node.
//!
//! A node's *offer* is when it could send to a further child; travel time is added to it. Every
//! index returns exactly the node that a plain scan would, ties included. Least delay is always
//! indexed, and a rule that prefers something else has its own [`Ranking`] kept beside that.

mod best;
mod cells;
mod flat;
mod offers;
mod per_host;
mod spatial;

use std::any::Any;

use crate::link::Links;
use crate::network::{Host, Network};
use crate::tree::{NodeId, SOURCE, Subtree, Tree};
use best::Arrival;
pub(super) use best::Measure;
pub(super) use offers::Offers;

/// A rule's own record of the nodes that can take a child. It hears what [`OfferIndex`] hears.
pub(super) trait Ranking: Any {
    fn insert(&mut self, _id: NodeId, _tree: &Tree, _network: &Network) {}
    fn remove(&mut self, _id: NodeId) {}
    fn update(&mut self, ids: &[NodeId], tree: &Tree, links: &Links);
    fn withdraw(&mut self, ids: &[NodeId]);

    /// Fills a ranking that is empty.
    fn filled(mut self, tree: &Tree, links: &Links) -> Self
    where
        Self: Sized,
    {
        let ids: Vec<NodeId> = tree.nodes().map(|(id, _)| id).collect();
        ids.iter()
            .for_each(|&id| self.insert(id, tree, links.network()));
        self.update(&ids, tree, links);
        self
    }
}

pub(crate) struct OfferIndex {
    arrivals: Offers,
    ranking: Option<Box<dyn Ranking>>,
    set_aside: Subtree,
}

impl OfferIndex {
    /// An index of a tree that holds only its source.
    pub(crate) fn new(tree: &Tree, links: &Links) -> Self {
        let mut index = Self {
            arrivals: Offers::new(tree, links.network()),
            ranking: None,
            set_aside: Subtree::default(),
        };
        index.insert(SOURCE, tree, links.network());
        index.update(&[SOURCE], tree, links);
        index
    }

    /// Adds a node that offers nothing yet.
    #[inline]
    pub(crate) fn insert(&mut self, id: NodeId, tree: &Tree, network: &Network) {
        self.arrivals.insert(id, tree, network);
        if let Some(ranking) = &mut self.ranking {
            ranking.insert(id, tree, network);
        }
    }

    /// Removes a node that offers nothing.
    #[inline]
    pub(crate) fn remove(&mut self, id: NodeId) {
        self.arrivals.remove(id);
        if let Some(ranking) = &mut self.ranking {
            ranking.remove(id);
        }
    }

    /// Records these nodes' offers as they stand in the tree.
    #[inline]
    pub(crate) fn update(&mut self, ids: &[NodeId], tree: &Tree, links: &Links) {
        // Apart, so that free forwarding does not pay for a look at each node's uplink.
        if links.is_free() {
            self.arrivals
                .record(ids.iter().map(|&id| (id, tree.node(id).delay_if_open())));
        } else {
            self.arrivals
                .record(ids.iter().map(|&id| (id, links.offer(tree, id))));
        }
        if let Some(ranking) = &mut self.ranking {
            ranking.update(ids, tree, links);
        }
    }

    /// Records that these nodes offer nothing.
    #[inline]
    pub(crate) fn withdraw(&mut self, ids: &[NodeId]) {
        self.arrivals.withdraw(ids);
        if let Some(ranking) = &mut self.ranking {
            ranking.withdraw(ids);
        }
    }

    pub(super) fn least_delay(&mut self, tree: &Tree, links: &Links, host: Host) -> Option<NodeId> {
        self.arrivals.least(tree, links, host, Arrival)
    }

    /// [`Self::least_delay`] without `root` and the nodes below it.
    pub(super) fn least_delay_outside(
        &mut self,
        root: NodeId,
        tree: &Tree,
        links: &Links,
        host: Host,
    ) -> Option<NodeId> {
        let mut set_aside = std::mem::take(&mut self.set_aside);
        tree.collect(root, &mut set_aside);
        self.withdraw(set_aside.nodes());
        let best = self.least_delay(tree, links, host);
        self.update(set_aside.nodes(), tree, links);
        self.set_aside = set_aside;
        best
    }

    /// The ranking of this type. If there is none yet, `empty` gives one to fill.
    pub(super) fn ranking<R: Ranking>(
        &mut self,
        tree: &Tree,
        links: &Links,
        empty: impl FnOnce() -> R,
    ) -> &mut R {
        self.ranking
            .take_if(|ranking| !(&**ranking as &dyn Any).is::<R>());
        let ranking = self
            .ranking
            .get_or_insert_with(|| Box::new(empty().filled(tree, links)));
        (&mut **ranking as &mut dyn Any)
            .downcast_mut()
            .expect("any other type has been dropped")
    }
}

#[cfg(test)]
mod tests;
