//! Instant recovery: joiners, orphans, and those who wait for room.

use std::cmp::Reverse;
use std::collections::BTreeMap;

use super::Cause;
use super::engine::Engine;
use super::queue::{Orphan, Scheduled};
use crate::recovery::{Loss, Recovery, Request, StandbyTiming, find_displacement};
use crate::tree::{NodeId, SOURCE};
use crate::units::{Delay, Time};

pub(super) struct Repairs {
    /// The orphans due at this instant, each with the greatest delay below it.
    pub due: Vec<(Delay, Orphan)>,
    rule: Box<dyn Recovery>,
    standby: Option<StandbyTiming>,
    detection: Time,
    reconnect: Time,
    /// Those who wait for room, by ticket; the forwarders among them; and each one's ticket.
    waiting: BTreeMap<u64, NodeId>,
    waiting_forwarders: BTreeMap<u64, NodeId>,
    tickets: BTreeMap<NodeId, u64>,
    last_ticket: u64,
    children: Vec<NodeId>,
}

impl Repairs {
    pub(super) fn new(rule: Box<dyn Recovery>, detection: Time, reconnect: Time) -> Self {
        Self {
            due: Vec::new(),
            standby: rule.standby_timing(),
            rule,
            detection,
            reconnect,
            waiting: BTreeMap::new(),
            waiting_forwarders: BTreeMap::new(),
            tickets: BTreeMap::new(),
            last_ticket: 0,
            children: Vec::new(),
        }
    }

    pub(super) fn waiting(&self) -> usize {
        self.waiting.len()
    }

    fn stop_waiting(&mut self, id: NodeId) {
        if let Some(ticket) = self.tickets.remove(&id) {
            self.waiting.remove(&ticket);
            self.waiting_forwarders.remove(&ticket);
        }
    }
}

impl Engine<'_> {
    pub(super) fn admit(&mut self, id: NodeId) {
        if !self.place(id, None, Cause::Join) {
            self.log(Cause::Join, id, None);
            self.wait(id);
        }
    }

    pub(super) fn depart(&mut self, id: NodeId, cause: Cause) {
        let node = self.overlay.tree.node(id);
        let loss = Loss {
            parent_order: node.order(),
            grandparent: node.parent(),
        };
        let grandparent_order = self
            .overlay
            .tree
            .node(loss.grandparent.unwrap_or(SOURCE))
            .order();
        self.repairs.stop_waiting(id);
        self.overlay.remove(id, &mut self.repairs.children);
        self.log(cause, id, loss.grandparent);

        let Repairs {
            detection,
            reconnect,
            standby,
            ..
        } = self.repairs;
        let noticed = if cause == Cause::Crash { detection } else { 0 };
        let switchover = standby.map(|standby| standby.switchover.min(reconnect));
        let search_after = switchover.map(|switchover| reconnect - switchover);
        while let Some(node) = self.repairs.children.pop() {
            self.log(Cause::Orphaned, node, Some(id));
            let orphan = Orphan {
                node,
                order: self.overlay.tree.node(node).order(),
                loss,
                grandparent_order,
                search_after,
            };
            match noticed.saturating_add(switchover.unwrap_or(reconnect)) {
                0 => self.repairs.due.push((0, orphan)),
                after => self.schedule(after, Scheduled::Reattach(orphan)),
            }
        }
    }

    pub(super) fn reattach_orphans(&mut self) {
        let (overlay, due) = (&mut self.overlay, &mut self.repairs.due);
        due.retain(|(_, orphan)| overlay.tree.holds(orphan.node, orphan.order));
        if due.len() > 1 {
            for (below, orphan) in due.iter_mut() {
                *below = overlay.tree.delay_below(orphan.node, &mut overlay.subtree);
            }
            due.sort_unstable_by_key(|(below, orphan)| (*below, Reverse(orphan.order)));
        }
        while let Some((_, orphan)) = self.repairs.due.pop() {
            if orphan
                .search_after
                .is_some_and(|after| self.try_standby(orphan, after))
            {
                continue;
            }
            let tree = &self.overlay.tree;
            let grandparent = orphan
                .loss
                .grandparent
                .filter(|&id| tree.holds(id, orphan.grandparent_order));
            if !self.place(
                orphan.node,
                Some(Loss {
                    grandparent,
                    ..orphan.loss
                }),
                Cause::Recovery,
            ) {
                self.wait(orphan.node);
            }
        }
    }

    /// Returns whether the orphan is dealt with for now.
    fn try_standby(&mut self, orphan: Orphan, search_after: Time) -> bool {
        if let Some(parent) = self
            .repairs
            .rule
            .standby(orphan.node, &mut self.overlay.candidates(orphan.node))
        {
            self.overlay.attach(orphan.node, parent);
            self.overlay
                .meter
                .count_standby(Some((search_after, self.overlay.subtree.nodes().len())));
            self.placed(Cause::Recovery, orphan.node, None);
            return true;
        }
        self.overlay.meter.count_standby(None);
        if search_after > 0 {
            self.schedule(
                search_after,
                Scheduled::Reattach(Orphan {
                    search_after: None,
                    ..orphan
                }),
            );
        }
        search_after > 0
    }

    /// Places the longest waiting that can be placed, until none can.
    #[inline]
    pub(super) fn retry_waiting(&mut self) {
        let mut tried = 0;
        while !self.repairs.waiting.is_empty() {
            let hopeful = match (self.overlay.tree.has_room(), self.overlay.tree.has_sinks()) {
                (true, _) => &self.repairs.waiting,
                (false, true) => &self.repairs.waiting_forwarders,
                (false, false) => return,
            };
            let Some((&ticket, &id)) = hopeful.range(tried + 1..).next() else {
                return;
            };
            tried = ticket;
            if self.place(id, None, Cause::Room) {
                self.repairs.stop_waiting(id);
                tried = 0;
            }
        }
    }

    fn wait(&mut self, id: NodeId) {
        let repairs = &mut self.repairs;
        repairs.last_ticket += 1;
        repairs.tickets.insert(id, repairs.last_ticket);
        repairs.waiting.insert(repairs.last_ticket, id);
        if self.overlay.tree.node(id).slots() > 0 {
            repairs.waiting_forwarders.insert(repairs.last_ticket, id);
        }
        self.overlay.meter.count_wait();
    }

    /// Finds a parentless node a parent, or else a receive-only member's place.
    fn place(&mut self, id: NodeId, loss: Option<Loss>, cause: Cause) -> bool {
        let overlay = &mut self.overlay;
        let request = Request {
            node: id,
            now: self.now,
            loss,
        };
        if let Some(parent) = overlay
            .tree
            .has_room()
            .then(|| {
                self.repairs
                    .rule
                    .choose(&request, &mut overlay.candidates(id))
            })
            .flatten()
        {
            overlay.attach(id, parent);
            self.placed(cause, id, None);
            return true;
        }
        let Some(found) =
            find_displacement(&overlay.tree, &overlay.links, id, &mut overlay.subtree)
        else {
            return false;
        };
        overlay.detach(found.sink);
        overlay.attach(id, found.parent);
        overlay.attach(found.sink, found.adopter);
        overlay.meter.count_displacement();
        self.placed(cause, id, None);
        self.placed(Cause::Displaced, found.sink, Some(found.parent));
        true
    }

    /// To be called once a node has its new parent.
    #[inline]
    pub(super) fn placed(&mut self, cause: Cause, id: NodeId, old_parent: Option<NodeId>) {
        self.log(cause, id, old_parent);
        if self.repairs.standby.is_some() {
            self.repairs
                .rule
                .prepare_standby(id, &mut self.overlay.candidates(id));
        }
    }

    pub(super) fn schedule_refresh(&mut self) {
        if let Some(standby) = self.repairs.standby {
            self.schedule(standby.refresh.max(1), Scheduled::RefreshStandbys);
        }
    }

    pub(super) fn refresh_standbys(&mut self) {
        for id in SOURCE + 1..self.overlay.tree.by_id().len() as NodeId {
            if self.overlay.tree.node(id).is_receiving() {
                self.repairs
                    .rule
                    .prepare_standby(id, &mut self.overlay.candidates(id));
            }
        }
        self.schedule_refresh();
    }
}
