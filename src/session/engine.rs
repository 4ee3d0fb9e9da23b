//! The loop, and the order of what happens at one instant.

use super::meter::Meter;
use super::overlay::Overlay;
use super::queue::{Queue, Scheduled};
use super::rebuild::Rebuilder;
use super::repair::Repairs;
use super::{Cause, Model, Observer, ParentChange, Report};
use crate::churn::{Action, Churn, Event};
use crate::tree::{NodeId, Tree};
use crate::units::Time;

pub(super) struct Engine<'a> {
    pub now: Time,
    pub duration: Time,
    pub overlay: Overlay,
    pub queue: Queue,
    pub repairs: Repairs,
    seed: u64,
    churn: Box<dyn Churn>,
    rebuilder: Option<Box<Rebuilder>>,
    observer: &'a mut dyn Observer,
    /// Each node's name, if parent changes are logged.
    names: Option<Vec<String>>,
}

impl<'a> Engine<'a> {
    pub(super) fn new(model: Model, observer: &'a mut dyn Observer) -> Self {
        assert!(
            model.warm_up < model.duration,
            "the warm-up must be shorter than the duration"
        );
        let tree = Tree::new(model.source_host, model.source_degree);
        let meter = Meter::new(model.warm_up, model.duration, model.buffer);
        Self {
            now: 0,
            duration: model.duration,
            overlay: Overlay::new(model.network, tree, meter),
            queue: Queue::default(),
            repairs: Repairs::new(model.recovery, model.detection, model.reconnect),
            seed: model.seed,
            churn: model.churn,
            rebuilder: model
                .reconstruction
                .map(|settings| Box::new(Rebuilder::new(settings, model.seed))),
            names: observer
                .wants_parent_changes()
                .then(|| vec!["source".to_owned()]),
            observer,
        }
    }

    pub(super) fn run(mut self) -> Report {
        let mut upcoming = self.churn.next_event();
        self.schedule_refresh();
        while self.now < self.duration {
            self.instant(&mut upcoming);
            self.observer.settled(self.now, &self.overlay.tree);
            let next = upcoming
                .map_or(Time::MAX, |event| event.time)
                .min(self.queue.next_time());
            assert!(
                next > self.now,
                "the churn's events must come in order of time"
            );
            self.now = next.min(self.duration);
            self.overlay
                .meter
                .advance(self.now, &self.overlay.tree, self.repairs.waiting());
        }
        let mut report = self.overlay.meter.finish(&self.overlay.tree);
        report.summary.seed = self.seed;
        if let Some(rebuilder) = self.rebuilder {
            rebuilder.finish(&mut report);
        }
        if report.trees.is_empty() {
            report.trees = super::picture::final_tree(&self.overlay.tree, self.duration);
        }
        report
    }

    /// Handovers end; members join and depart; orphans reattach; those who wait for room try
    /// again; the tree is rebuilt; standby parents are refreshed.
    fn instant(&mut self, upcoming: &mut Option<Event>) {
        let mut refresh = false;
        while let Some(scheduled) = self.queue.pop_due(self.now) {
            match scheduled {
                Scheduled::Reattach(orphan) => self.repairs.due.push((0, orphan)),
                Scheduled::HandoverEnd => self.overlay.meter.end_handovers(&self.overlay.tree),
                Scheduled::RefreshStandbys => refresh = true,
                Scheduled::Reconstruction => {}
            }
        }
        while let Some(event) = upcoming.filter(|event| event.time == self.now) {
            self.play(event);
            *upcoming = self.churn.next_event();
        }
        self.reattach_orphans();
        self.retry_waiting();
        if let Some(mut rebuilder) = self.rebuilder.take() {
            rebuilder.act(self);
            self.rebuilder = Some(rebuilder);
        }
        if refresh {
            self.refresh_standbys();
        }
    }

    fn play(&mut self, event: Event) {
        let id = event
            .member
            .checked_add(1)
            .expect("a member's number must be below u32::MAX");
        let joining = matches!(event.action, Action::Join { .. });
        assert!(
            self.overlay.tree.is_present(id) != joining,
            "member {} must join and depart by turns",
            event.member
        );
        self.overlay.meter.count(event.action);
        match event.action {
            Action::Join { host, degree } => {
                self.overlay.add(id, host, degree);
                if let Some(names) = &mut self.names {
                    let number = || self.overlay.tree.node(id).order().to_string();
                    names.resize(names.len().max(id as usize + 1), String::new());
                    names[id as usize] = self
                        .churn
                        .name(event.member)
                        .map_or_else(number, str::to_owned);
                }
                self.admit(id);
            }
            Action::Leave => self.depart(id, Cause::Leave),
            Action::Crash => self.depart(id, Cause::Crash),
        }
    }

    pub(super) fn schedule(&mut self, after: Time, event: Scheduled) {
        self.queue.push(self.now.saturating_add(after), event);
    }

    /// Tells the observer of a node's parent as it is now.
    #[inline(always)]
    pub(super) fn log(&mut self, cause: Cause, id: NodeId, old_parent: Option<NodeId>) {
        if self.names.is_some() {
            self.report_change(cause, id, old_parent);
        }
    }

    #[cold]
    fn report_change(&mut self, cause: Cause, id: NodeId, old_parent: Option<NodeId>) {
        let Some(names) = &self.names else { return };
        let name = |id: NodeId| names[id as usize].clone();
        let node = self.overlay.tree.node(id);
        self.observer.parent_changed(&ParentChange {
            time: self.now,
            cause,
            member: name(id),
            old_parent: old_parent.map(name),
            new_parent: node.parent().map(name),
            delay: node.is_receiving().then(|| node.delay()),
        });
    }
}
