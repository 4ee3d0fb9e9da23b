//! The tree, the index of its offers, the playout and the meter, changed together so that they always agree.

use super::bill::Bill;
use super::meter::Meter;
use super::playout::Playout;
use super::roster::{Name, Roster};
use super::snapshot;
use super::snapshot::Rearrangement;
use super::{Cause, Report, Visit};
use crate::link::Links;
use crate::network::{Host, Network};
use crate::optimize::Stake;
use crate::recovery::{Candidates, Displacement, OfferIndex, find_displacement};
use crate::tree::{NodeId, Role, SOURCE, Subtree, Tree};
use crate::units::{Bandwidth, Delay, NO_LINK, Time, time_to_seconds};

#[derive(Clone, Copy)]
pub(super) struct Newcomer {
    pub role: Role,
    pub host: Host,
    pub degree: u32,
    pub upload: Option<Bandwidth>,
}

pub(super) struct Overlay {
    roster: Roster,
    links: Links,
    tree: Tree,
    playout: Playout,
    meter: Meter,
    index: OfferIndex,
    /// The subtree last fed or starved; free for other use in between.
    subtree: Subtree,
    retimed: Subtree,
    orphans: Vec<NodeId>,
}

impl Overlay {
    pub(super) fn new(links: Links, tree: Tree, playout: Playout, meter: Meter) -> Self {
        Self {
            roster: Roster::new(),
            links,
            tree,
            playout,
            meter,
            index: OfferIndex::default(),
            subtree: Subtree::default(),
            retimed: Subtree::default(),
            orphans: Vec::new(),
        }
    }

    #[inline]
    pub(super) fn tree(&self) -> &Tree {
        &self.tree
    }

    #[inline]
    pub(super) fn roster(&self) -> &Roster {
        &self.roster
    }

    #[inline]
    pub(super) fn name(&self, id: NodeId) -> Name {
        self.roster.name(id, &self.tree)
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

    /// What a change of path would mean to a receiving member in this instant.
    pub(super) fn stake(&self, id: NodeId) -> Stake {
        self.playout.stake(id)
    }

    pub(super) fn max_delay(&mut self) -> Delay {
        self.meter.max_delay(&self.tree)
    }

    pub(super) fn worst_member(&mut self) -> Option<NodeId> {
        self.meter.worst_member(&self.tree)
    }

    /// The greatest delay from a cut-off root down to a node below it.
    pub(super) fn delay_below(&mut self, root: NodeId) -> Delay {
        self.tree.delay_below(root, &mut self.subtree)
    }

    #[inline]
    pub(super) fn candidates(&mut self, child: NodeId) -> Candidates<'_> {
        Candidates::new(&self.tree, &self.links, &mut self.index, child)
    }

    pub(super) fn add(&mut self, id: NodeId, newcomer: Newcomer, name: Option<&str>) {
        let Newcomer {
            role,
            host,
            degree,
            upload,
        } = newcomer;
        let slots = self.links.enrol(id, degree.saturating_sub(1), upload);
        let identity = self.roster.enter(id, role, host, name);
        self.tree.add(id, identity, slots);
        let network = self.links.network();
        self.index.insert(id, &self.tree, network);
        self.meter
            .joined(id, network.delay(self.tree.node(SOURCE).host(), host));
        self.playout.joined(id, role);
        self.meter.open_visit(id, host, degree, upload);
    }

    pub(super) fn close_visit(&mut self, id: NodeId, departure: Option<Cause>) -> Option<Visit> {
        self.playout.end_visit(id, &mut self.meter);
        let name = self.name(id);
        self.meter.close_visit(id, &name, departure)
    }

    /// Removes a member, and cuts off everyone below it.
    pub(super) fn remove(&mut self, id: NodeId) {
        self.detach(id);
        self.playout
            .departed(id, self.subtree.nodes(), &mut self.meter);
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
        let parent = self.tree.node(id).parent();
        let gain = parent.map_or(0, |parent| self.links.gain_of_moving_up(parent));
        let mut served = id;
        while gain > 0
            && let Some(sibling) = self.tree.served_after(served)
        {
            self.tree
                .set_link(sibling, self.tree.node(sibling).link() - gain);
            self.retime(sibling);
            served = sibling;
        }
        self.cut(id);
    }

    /// Like [`Self::detach`], but the siblings keep their delays.
    #[inline]
    fn cut(&mut self, id: NodeId) {
        self.subtree.clear();
        if self.tree.node(id).is_receiving() {
            self.tree.collect(id, &mut self.subtree);
            self.meter.update(|gauges| {
                self.tree
                    .starve(self.subtree.nodes(), |id, node| gauges.subtract(id, node))
            });
            self.meter.follow_visits(self.subtree.nodes(), &self.tree);
            self.meter
                .follow_uploads(self.subtree.nodes(), -1, &self.tree);
            self.index.withdraw(self.subtree.nodes());
        }
        if let Some(parent) = self.tree.node(id).parent() {
            let offer = self.links.offer(&self.tree, parent);
            self.tree.unlink(id);
            self.renew_offer(parent, offer);
        }
    }

    /// Tells the index of a node that has gained or lost a child, which often leaves its offer as it was.
    #[inline(always)]
    fn renew_offer(&mut self, id: NodeId, old: Delay) {
        match self.links.offer(&self.tree, id) {
            offer if offer == old => {}
            NO_LINK => self.index.withdraw(&[id]),
            _ => self.index.update(&[id], &self.tree, &self.links),
        }
    }

    /// Renews the delays of a node that has a parent and of all below it. Nobody is stopped.
    fn retime(&mut self, root: NodeId) {
        self.tree.collect(root, &mut self.retimed);
        if !self.tree.node(root).is_receiving() {
            return self
                .retimed
                .nodes()
                .iter()
                .for_each(|&id| _ = self.tree.retime(id));
        }
        self.meter.update(|gauges| {
            for &id in self.retimed.nodes() {
                gauges.subtract(id, self.tree.node(id));
                gauges.add(id, self.tree.retime(id));
            }
        });
        self.meter.follow_visits(self.retimed.nodes(), &self.tree);
        self.playout.note_change(self.retimed.nodes());
        self.index
            .update(self.retimed.nodes(), &self.tree, &self.links);
    }

    /// Works out the cost of every link anew, and with it every delay.
    fn retime_all(&mut self) {
        let links: Vec<(NodeId, Delay)> = self
            .tree
            .sending_order()
            .map(|(parent, position, child)| {
                (
                    child,
                    self.links
                        .to_child(&self.tree, parent, position, self.tree.node(child).host()),
                )
            })
            .collect();
        links
            .iter()
            .for_each(|&(child, link)| self.tree.set_link(child, link));
        for (child, _) in links {
            let parent = self.tree.node(child).parent();
            if parent.is_some_and(|parent| self.tree.node(parent).parent().is_none()) {
                self.retime(child);
            }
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
        let offer = self.links.offer(&self.tree, parent);
        self.tree.link(child, parent, link);
        self.renew_offer(parent, offer);
        self.tree.collect(child, &mut self.subtree);
        self.meter.update(|gauges| {
            self.tree
                .feed(self.subtree.nodes(), |id, node| gauges.add(id, node))
        });
        self.meter.follow_visits(self.subtree.nodes(), &self.tree);
        self.meter
            .follow_uploads(self.subtree.nodes(), 1, &self.tree);
        self.playout
            .fed(self.subtree.nodes(), &self.tree, &mut self.meter);
        self.index
            .update(self.subtree.nodes(), &self.tree, &self.links);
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

    /// Returns all the nodes whose paths change.
    pub(super) fn rearrange(&mut self, change: &Rearrangement) -> Vec<NodeId> {
        let mut disturbed = Vec::new();
        for &(id, _) in &change.moves {
            self.cut(id);
            disturbed.extend(self.subtree.nodes());
        }
        for &(id, parent) in &change.moves {
            self.attach(id, parent);
        }
        if let Some(order) = &change.sending_order {
            order.iter().for_each(|&id| self.tree.serve_last(id));
            self.retime_all();
        }
        disturbed
    }

    /// Changes all delays together. Nobody is stopped.
    pub(super) fn switch_to(&mut self, network: Network) {
        self.links.set_network(network);
        let network = self.links.network();
        let source = self.tree.node(SOURCE).host();
        self.index = OfferIndex::default();
        for (id, node) in self.tree.nodes().skip(1) {
            self.meter
                .set_direct_delay(id, node, network.delay(source, node.host()));
        }
        self.retime_all();
    }

    /// Stops receiving members for the time `length`, after which [`Self::end_handovers`] is due.
    pub(super) fn hand_over(&mut self, members: &[NodeId], length: Time) {
        self.playout.hand_over(members, length, &mut self.meter);
    }

    pub(super) fn end_handovers(&mut self) {
        self.playout.end_handovers(&self.tree, &mut self.meter);
    }

    /// Lets the present state last until `until`.
    #[inline]
    pub(super) fn advance(&mut self, until: Time) {
        self.playout.advance(until, &self.tree, &mut self.meter);
        self.meter.advance(until, &self.tree, self.links.network());
    }

    /// The results, with the final tree as the one to draw.
    pub(super) fn finish(mut self, bill: &Bill) -> Report {
        for (id, _) in self.tree.nodes() {
            self.playout.end_visit(id, &mut self.meter);
        }
        let trees = snapshot::final_tree(&self.tree, &self.roster, self.meter.end());
        let loads = self.meter.operator_loads();
        let mut report = self.meter.finish(&self.tree);
        bill.settle(&loads, &mut report);
        report.summary.buffer_s = time_to_seconds(self.playout.buffer());
        report.summary.latency_s = self.playout.latency().map(time_to_seconds);
        Report { trees, ..report }
    }
}
