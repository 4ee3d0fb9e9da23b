//! The loop. It orders events and hands them out, and knows nothing of what the actors do.

use super::actor::Actor;
use super::bill::Bill;
use super::context::{Context, Notice};
use super::overlay::Newcomer;
use super::queue::{Alarm, Entry, Phase};
use super::{Cause, Report};
use crate::churn::{Action, Churn, Event};
use crate::tree::{NodeId, Role};
use crate::units::Time;

pub(super) struct Engine<'a> {
    context: Context<'a>,
    churn: Box<dyn Churn>,
    /// The id of the churn's member 0.
    first_member: NodeId,
    /// An actor that repairs each stripe, and then those that serve the whole session.
    actors: Vec<Box<dyn Actor>>,
    /// The actors hear these notices in place, which saves a copy. Any new ones wait in the context.
    notices: Vec<(usize, Notice)>,
}

impl<'a> Engine<'a> {
    pub(super) fn new(
        context: Context<'a>,
        churn: Box<dyn Churn>,
        first_member: NodeId,
        actors: Vec<Box<dyn Actor>>,
    ) -> Self {
        Self {
            context,
            churn,
            first_member,
            actors,
            notices: Vec::new(),
        }
    }

    pub(super) fn run(mut self, bill: &Bill) -> Report {
        let numbered = self.actors.iter().enumerate();
        let mut turns: Vec<(Phase, usize)> = numbered
            .filter_map(|(number, actor)| Some((actor.turn()?, number)))
            .collect();
        turns.sort_unstable();
        for number in 0..self.actors.len() {
            self.actors[number].start(self.context.lend_to(number));
            self.spread_notices();
        }
        let mut upcoming = self.churn.next_event();
        while self.context.now() < self.context.end() {
            self.ring_alarms(Phase::Churn);
            while let Some(event) = upcoming.filter(|event| event.time == self.context.now()) {
                self.play(event);
                upcoming = self.churn.next_event();
            }
            for &(phase, number) in &turns {
                self.ring_alarms(phase);
                self.actors[number].act(self.context.lend_to(number));
                self.spread_notices();
            }
            self.ring_alarms(Phase::Refresh);
            self.context
                .advance(upcoming.map_or(Time::MAX, |event| event.time));
        }
        let mut report = self.context.finish(bill);
        self.actors
            .into_iter()
            .for_each(|actor| actor.finish(&mut report));
        report
    }

    #[inline(always)]
    fn ring_alarms(&mut self, up_to: Phase) {
        while let Some(Entry { owner, alarm }) = self.context.due_alarm(up_to) {
            match alarm {
                Alarm::HandoverOver => self.context.overlay.end_handovers(),
                _ => self.actors[owner].wake(alarm, self.context.lend_to(owner)),
            }
            self.spread_notices();
        }
    }

    /// The actors of the whole session hear of the first stripe, and so of each join and departure once.
    #[inline(always)]
    fn spread_notices(&mut self) {
        while self.context.hand_out_notices(&mut self.notices) {
            for &(stripe, ref notice) in &self.notices {
                self.actors[stripe].hear(notice, self.context.lend_to(stripe));
                if stripe == 0 {
                    for number in self.context.overlay.stripe_count()..self.actors.len() {
                        self.actors[number].hear(notice, self.context.lend_to(number));
                    }
                }
            }
            self.notices.clear();
        }
    }

    fn play(&mut self, event: Event) {
        let id = event
            .member
            .checked_add(self.first_member)
            .expect("a member's number must be below u32::MAX");
        let joining = matches!(event.action, Action::Join { .. });
        assert!(
            self.context.tree().is_present(id) != joining,
            "member {} must join and depart by turns",
            event.member
        );
        self.context.overlay.meter().count(event.action);
        match event.action {
            Action::Join { host, degree } => {
                let newcomer = Newcomer {
                    role: Role::Member,
                    host,
                    degree,
                    upload: event.upload,
                };
                self.context
                    .join(id, newcomer, self.churn.name(event.member));
            }
            Action::Leave => self.context.depart(id, Cause::Leave),
            Action::Crash => self.context.depart(id, Cause::Crash),
        }
        self.spread_notices();
    }
}
