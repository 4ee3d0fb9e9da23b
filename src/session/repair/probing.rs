//! Repair by messages: a node asks the source for candidates, probes them, and asks the best.
//!
//! Whoever is asked replies with what holds when that round trip ends.

use std::collections::HashMap;

use slab::Slab;

use super::directory::{Contact, Directory, Key};
use super::placer::{Placer, REFRESH};
use super::search::{Search, Step, round_trip};
use crate::network::Host;
use crate::random::{Random, Stream};
use crate::recovery::{Answer, Recovery, Request};
use crate::session::actor::Actor;
use crate::session::context::{Context, Departure, Notice};
use crate::session::queue::Phase;
use crate::session::{Cause, Probing};
use crate::tree::{NodeId, SOURCE};
use crate::units::{NO_LINK, SECOND, Time};

/// A node asks the source at most this often, or where round trips take no time it would never stop.
const LEAST_ROUND: Time = SECOND / 1000;

pub(in crate::session) struct ProbingRepair {
    placer: Placer,
    directory: Directory,
    settings: Probing,
    detection: Time,
    random: Random,
    searches: HashMap<NodeId, Search>,
    /// By the token of their alarms.
    pending: Slab<Pending>,
    named: Vec<Contact>,
}

enum Pending {
    Detection(Key),
    Step(Contact, Step),
}

impl Actor for ProbingRepair {
    fn turn(&self) -> Option<Phase> {
        Some(Phase::Repair)
    }

    fn start(&mut self, context: &mut Context<'_>) {
        self.directory.add(SOURCE, context.tree());
        self.placer.schedule_refresh(context);
    }

    fn wake(&mut self, token: usize, context: &mut Context<'_>) {
        if token == REFRESH {
            return self.placer.refresh_standbys(context);
        }
        match self.pending.remove(token) {
            Pending::Detection(key) => self.directory.remove(key),
            Pending::Step(asker, step) if asker.is_present(context.tree()) => {
                self.take_step(asker, step, context)
            }
            Pending::Step(..) => {}
        }
    }

    fn hear(&mut self, notice: &Notice, context: &mut Context<'_>) {
        match notice {
            Notice::Joined(id) => self.welcome(*id, context),
            Notice::Departed(departure) => self.see_off(*departure, context),
            Notice::Rearranged(moved) => {
                moved.iter().for_each(|&id| self.placer.placed(id, context));
                self.tell_the_source(context);
                self.call_the_waiting(context);
            }
        }
    }

    fn act(&mut self, context: &mut Context<'_>) {
        if context.now() == 0 {
            self.placer.retry_waiting(context);
            self.tell_the_source(context);
        }
        self.call_the_waiting(context);
    }
}

impl ProbingRepair {
    pub(in crate::session) fn new(
        rule: Box<dyn Recovery>,
        detection: Time,
        settings: Probing,
        seed: u64,
    ) -> Self {
        assert!(
            settings.candidates > 0,
            "probing needs at least one candidate"
        );
        let mut placer = Placer::new(rule);
        placer.journal = Some(Vec::new());
        Self {
            placer,
            directory: Directory::default(),
            settings,
            detection,
            random: Stream::Probing.random(seed),
            searches: HashMap::new(),
            pending: Slab::new(),
            named: Vec::new(),
        }
    }

    fn welcome(&mut self, id: NodeId, context: &mut Context<'_>) {
        self.directory.add(id, context.tree());
        if context.now() == 0 {
            self.placer.admit(id, context);
            self.tell_the_source(context);
        } else {
            context.log(Cause::Join, id, None);
            let asker = self.open_search(id, Cause::FirstParent, None, context);
            self.ask_the_source(asker, context);
        }
    }

    fn see_off(&mut self, departure: Departure, context: &mut Context<'_>) {
        self.placer.line.leave(departure.id, context);
        self.searches.remove(&departure.id);
        let key = self.directory.key(departure.id);
        let noticed = if departure.cause == Cause::Crash {
            self.detection
        } else {
            0
        };
        if noticed == 0 {
            self.directory.remove(key);
        } else {
            context.set_alarm(
                noticed,
                Phase::Repair,
                self.pending.insert(Pending::Detection(key)),
            );
        }
        let (after, step) = match self.placer.standby_timing() {
            Some(standby) => (noticed.saturating_add(standby.switchover), Step::Switchover),
            None => (noticed, Step::Start),
        };
        for position in 0..context.overlay.orphans().len() {
            let orphan = self.open_search(
                context.overlay.orphans()[position],
                Cause::Recovery,
                Some(departure),
                context,
            );
            self.await_step(orphan, after, step, context);
        }
    }

    /// The source calls as many of those who wait as it knows of free slots, the longest waiting first.
    fn call_the_waiting(&mut self, context: &mut Context<'_>) {
        let mut last_passed = None;
        while !self.placer.line.is_empty() {
            let (line, free_slots) = (&self.placer.line, self.directory.free_slots());
            if free_slots > 0 && line.searching() as u64 >= free_slots {
                return;
            }
            let Some((ticket, id)) = line.next_hopeful(last_passed, free_slots > 0, context.tree())
            else {
                return;
            };
            last_passed = Some(ticket);
            if self
                .directory
                .knows_any(can_feed(context.tree().node(id).host(), context))
            {
                self.placer.line.step_out(ticket);
                context.overlay.meter().count_messages(1);
                let asker = self.open_search(id, Cause::Room, None, context);
                self.ask_the_source(asker, context);
            } else if self.placer.displace_for(id, Cause::Room, context) {
                self.placer.line.leave(id, context);
                self.tell_the_source(context);
                last_passed = None;
            }
        }
    }

    fn tell_the_source(&mut self, context: &Context<'_>) {
        if let Some(placed) = &mut self.placer.journal {
            self.directory.follow(placed, context.tree());
            placed.clear();
        }
    }
}

/// Whether a host has a link to `child`.
fn can_feed<'c>(child: Host, context: &'c Context<'_>) -> impl Fn(Host) -> bool + 'c {
    let network = context.overlay.links().network();
    move |parent| network.delay(parent, child) < NO_LINK
}

/// The steps of one search.
impl ProbingRepair {
    fn open_search(
        &mut self,
        id: NodeId,
        cause: Cause,
        departure: Option<Departure>,
        context: &Context<'_>,
    ) -> Contact {
        let asker = Contact::of(id, context.tree());
        self.searches.insert(id, Search::new(cause, departure));
        asker
    }

    fn search(&mut self, asker: Contact) -> &mut Search {
        self.searches
            .get_mut(&asker.id)
            .expect("a search lasts until its last step")
    }

    fn await_step(&mut self, asker: Contact, after: Time, step: Step, context: &mut Context<'_>) {
        context.set_alarm(
            after,
            Phase::Repair,
            self.pending.insert(Pending::Step(asker, step)),
        );
    }

    /// Sends a question, and takes `step` when its round trip ends.
    fn send(&mut self, asker: Contact, to: Host, step: Step, context: &mut Context<'_>) {
        let time = round_trip(context.overlay.links().network(), asker.host, to);
        context.overlay.meter().count_messages(1);
        self.await_step(asker, time.unwrap_or(self.settings.timeout), step, context);
    }

    fn take_step(&mut self, asker: Contact, step: Step, context: &mut Context<'_>) {
        match step {
            Step::Start => self.ask_the_source(asker, context),
            Step::Switchover => self.try_standby(asker, context),
            Step::Names => self.probe_candidates(asker, context),
            Step::Probe(candidate) => self.note_answer(asker, candidate, context),
            Step::GiveUp => self.ask_the_best(asker, context),
            Step::Reply(parent) if self.replies_well(parent, context) => {
                self.attach(asker, parent.id, context)
            }
            Step::Reply(_) => {
                if !self.search(asker).answers.is_empty() {
                    context.overlay.meter().count_retry();
                }
                self.ask_the_best(asker, context);
            }
        }
    }

    fn try_standby(&mut self, asker: Contact, context: &mut Context<'_>) {
        let standby = self.placer.standby_of(asker.id, context);
        if let Some(parent) = standby.filter(|&parent| self.directory.has_room(parent)) {
            context.overlay.meter().count_messages(2);
            context.overlay.meter().count_standby_switch();
            self.attach(asker, parent, context);
        } else {
            context.overlay.meter().count_standby_miss();
            self.ask_the_source(asker, context);
        }
    }

    fn ask_the_source(&mut self, asker: Contact, context: &mut Context<'_>) {
        self.search(asker).asked_at = context.now();
        self.send(
            asker,
            context.tree().node(SOURCE).host(),
            Step::Names,
            context,
        );
    }

    fn probe_candidates(&mut self, asker: Contact, context: &mut Context<'_>) {
        context.overlay.meter().count_messages(1);
        self.directory.sample(
            self.settings.candidates,
            can_feed(asker.host, context),
            &mut self.random,
            &mut self.named,
        );
        if self.named.is_empty() {
            return self.find_no_room(asker, context);
        }
        let (count, gives_up_at) = (
            self.named.len(),
            context.now().saturating_add(self.settings.timeout),
        );
        let search = self.search(asker);
        (search.outstanding, search.gives_up_at, search.met_silence) = (count, gives_up_at, false);
        for position in 0..count {
            let candidate = self.named[position];
            self.send(asker, candidate.host, Step::Probe(candidate), context);
        }
    }

    /// Counts its reply, if it is there to give one.
    fn replies_well(&self, node: Contact, context: &mut Context<'_>) -> bool {
        let is_present = node.is_present(context.tree());
        context
            .overlay
            .meter()
            .count_messages(usize::from(is_present));
        is_present && context.tree().node(node.id).is_open() && self.directory.has_room(node.id)
    }

    fn note_answer(&mut self, asker: Contact, candidate: Contact, context: &mut Context<'_>) {
        let is_good = self.replies_well(candidate, context);
        let (tree, search) = (context.tree(), self.search(asker));
        if is_good {
            let link = context
                .overlay
                .links()
                .to_next_child(tree, candidate.id, asker.host);
            search.answers.push(Answer {
                id: candidate.id,
                node: tree.node(candidate.id).clone(),
                link,
            });
        }
        search.met_silence |= !candidate.is_present(tree);
        search.outstanding -= 1;
        if search.outstanding > 0 {
            return;
        }
        search.answers.sort_unstable_by_key(|answer| answer.id);
        match search
            .gives_up_at
            .checked_sub(context.now())
            .filter(|_| search.met_silence)
        {
            Some(rest) => self.await_step(asker, rest, Step::GiveUp, context),
            None => self.ask_the_best(asker, context),
        }
    }

    fn ask_the_best(&mut self, asker: Contact, context: &mut Context<'_>) {
        let search = self
            .searches
            .get_mut(&asker.id)
            .expect("a search lasts until its last step");
        let loss = search
            .departure
            .map(|departure| departure.loss_in(context.tree()));
        let request = Request {
            node: asker.id,
            now: context.now(),
            loss,
        };
        let preferred = (!search.answers.is_empty())
            .then(|| self.placer.prefer(&request, &search.answers, context));
        if let Some(id) = preferred.flatten() {
            let position = search.answers.iter().position(|answer| answer.id == id);
            let Answer { node, .. } = search
                .answers
                .remove(position.expect("the recovery rule must choose a candidate"));
            let parent = Contact {
                id,
                order: node.order(),
                host: node.host(),
            };
            return self.send(asker, parent.host, Step::Reply(parent), context);
        }
        search.answers.clear();
        let pause = (search.asked_at + LEAST_ROUND).saturating_sub(context.now());
        context.overlay.meter().count_retry();
        self.await_step(asker, pause, Step::Start, context);
    }

    fn attach(&mut self, asker: Contact, parent: NodeId, context: &mut Context<'_>) {
        let cause = self.search(asker).cause;
        self.placer.attach(asker.id, parent, cause, context);
        self.placer.line.leave(asker.id, context);
        self.close_search(asker, context);
    }

    fn find_no_room(&mut self, asker: Contact, context: &mut Context<'_>) {
        let cause = self.search(asker).cause;
        if self.placer.displace_for(asker.id, cause, context) {
            self.placer.line.leave(asker.id, context);
        } else if self.placer.line.contains(asker.id) {
            self.placer.line.step_in(asker.id, context.tree());
        } else {
            self.placer.line.enter(asker.id, context);
        }
        self.close_search(asker, context);
    }

    fn close_search(&mut self, asker: Contact, context: &mut Context<'_>) {
        self.searches.remove(&asker.id);
        self.tell_the_source(context);
        // A search that takes no time may end after this actor's turn.
        self.call_the_waiting(context);
    }
}
