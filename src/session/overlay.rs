//! The tree, the index of its offers and its meter, changed together so that they always agree.

use super::meter::Meter;
use super::{Report, snapshot};
use crate::link::Links;
use crate::network::Host;
use crate::recovery::{Candidates, Displacement, OfferIndex, find_displacement};
use crate::tree::{NodeId, SOURCE, Subtree, Tree};
use crate::units::{Delay, NO_LINK, Time};

pub(super) struct Overlay {
    links: Links,
    tree: Tree,
    meter: Meter,
    index: OfferIndex,
    /// The subtree last fed or starved; free for other use in between.
    subtree: Subtree,
    orphans: Vec<NodeId>,
}

impl Overlay {
    pub(super) fn new(links: Links, tree: Tree, meter: Meter) -> Self {
        let index = OfferIndex::new(&tree, &links);
        Self {
            links,
            tree,
            meter,
            index,
            subtree: Subtree::default(),
            orphans: Vec::new(),
        }
    }

    #[inline]
    pub(super) fn tree(&self) -> &Tree {
        &self.tree
    }

    pub(super) fn links(&self) -> &Links {
        &self.links
    }

    #[inline]
    pub(super) fn meter(&mut self) -> &mut Meter {
        &mut self.meter
    }

    /// The children of the node last removed, the first that it took on first.
    #[inline]
    pub(super) fn orphans(&self) -> &[NodeId] {
        &self.orphans
    }

    pub(super) fn max_delay(&mut self) -> Delay {
        self.meter.max_delay(&self.tree)
    }

    /// The greatest delay from a cut-off root down to a node below it.
    pub(super) fn delay_below(&mut self, root: NodeId) -> Delay {
        self.tree.delay_below(root, &mut self.subtree)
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

    /// Removes a member, and cuts off everyone below it.
    pub(super) fn remove(&mut self, id: NodeId) {
        self.detach(id);
        self.meter.departed(id, self.subtree.nodes());
        self.orphans.clear();
        self.orphans.extend(self.tree.children(id));
        for &orphan in &self.orphans {
            self.tree.unlink(orphan);
        }
        self.orphans.reverse();
        self.tree.remove(id);
        self.index.remove(id);
    }

    /// Takes a node from its parent, if it has one. It counts no stoppage, so that a caller can
    /// move the node within one instant.
    fn detach(&mut self, id: NodeId) {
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

    /// Hangs a parentless node from an open one, and returns it with the nodes below it.
    pub(super) fn attach(&mut self, child: NodeId, parent: NodeId) -> &[NodeId] {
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
        self.subtree.nodes()
    }

    /// Gives a parentless node the place of a receive-only member, if it can adopt one.
    pub(super) fn displace_for(&mut self, id: NodeId) -> Option<Displacement> {
        let found = find_displacement(&self.tree, &self.links, id, &mut self.subtree)?;
        self.detach(found.sink);
        self.attach(id, found.parent);
        self.attach(found.sink, found.adopter);
        self.meter.count_displacement();
        Some(found)
    }

    /// Gives receiving nodes new parents, and returns all whose paths change. The moves are listed
    /// top down, so that each new parent is receiving by the time its child comes.
    pub(super) fn rearrange(&mut self, moves: &[(NodeId, NodeId)]) -> Vec<NodeId> {
        let mut disturbed = Vec::new();
        for &(id, _) in moves {
            self.detach(id);
            disturbed.extend(self.subtree.nodes());
        }
        for &(id, parent) in moves {
            self.attach(id, parent);
        }
        disturbed
    }

    pub(super) fn end_handovers(&mut self) {
        self.meter.end_handovers(&self.tree);
    }

    /// Lets the present state last until `until`.
    #[inline]
    pub(super) fn advance(&mut self, until: Time) {
        self.meter.advance(until, &self.tree);
    }

    /// The figures, with the final tree as the one to draw.
    pub(super) fn finish(self) -> Report {
        let trees = snapshot::final_tree(&self.tree, self.meter.end());
        Report {
            trees,
            ..self.meter.finish(&self.tree)
        }
    }
}
