//! The tree, the index of its offers and its meter, changed together so that they always agree.

use super::meter::Meter;
use crate::link::Links;
use crate::network::{Host, Network};
use crate::recovery::{Candidates, OfferIndex};
use crate::tree::{NodeId, SOURCE, Subtree, Tree};
use crate::units::NO_LINK;

pub(super) struct Overlay {
    pub links: Links,
    pub tree: Tree,
    pub meter: Meter,
    /// The subtree last fed or starved; free for other use in between.
    pub subtree: Subtree,
    index: OfferIndex,
}

impl Overlay {
    pub(super) fn new(network: Network, tree: Tree, meter: Meter) -> Self {
        let links = Links::new(network);
        let index = OfferIndex::new(&tree, &links);
        Self {
            links,
            tree,
            meter,
            subtree: Subtree::default(),
            index,
        }
    }

    #[inline]
    pub(super) fn candidates(&mut self, child: NodeId) -> Candidates<'_> {
        Candidates::new(&self.tree, &self.links, &mut self.index, child)
    }

    pub(super) fn add(&mut self, id: NodeId, host: Host, degree: u32) {
        self.tree.add(id, host, degree);
        let network = self.links.network();
        self.index.insert(id, &self.tree, network);
        self.meter
            .joined(id, network.delay(self.tree.node(SOURCE).host(), host));
    }

    /// Removes a member, cuts off everyone below it, and lists its children.
    pub(super) fn remove(&mut self, id: NodeId, orphans: &mut Vec<NodeId>) {
        self.detach(id);
        self.meter.departed(id, self.subtree.nodes());
        orphans.clear();
        orphans.extend(self.tree.children(id));
        for &orphan in orphans.iter() {
            self.tree.unlink(orphan);
        }
        self.tree.remove(id);
        self.index.remove(id);
    }

    /// Takes a node from its parent, if it has one. It counts no stoppage, so that a caller can
    /// move the node within one instant.
    pub(super) fn detach(&mut self, id: NodeId) {
        self.subtree.clear();
        if self.tree.node(id).is_receiving() {
            self.tree.collect(id, &mut self.subtree);
            for &below in self.subtree.nodes() {
                self.meter.starved(below, self.tree.starve(below));
            }
            self.index.withdraw(self.subtree.nodes());
        }
        if let Some(parent) = self.tree.node(id).parent() {
            self.tree.unlink(id);
            self.index.update(&[parent], &self.tree, &self.links);
        }
    }

    /// Hangs a parentless node, with its subtree, from an open one.
    pub(super) fn attach(&mut self, child: NodeId, parent: NodeId) {
        let link = self
            .links
            .to_next_child(&self.tree, parent, self.tree.node(child).host());
        assert!(
            self.tree.node(parent).is_open() && link < NO_LINK,
            "the recovery rule chose node {parent}, which is no candidate"
        );
        self.tree.link(child, parent, link);
        self.index.update(&[parent], &self.tree, &self.links);
        self.tree.collect(child, &mut self.subtree);
        for &below in self.subtree.nodes() {
            self.meter.fed(below, self.tree.feed(below));
        }
        self.meter.resumed(self.subtree.nodes());
        self.index
            .update(self.subtree.nodes(), &self.tree, &self.links);
    }
}
