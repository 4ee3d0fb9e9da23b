//! The actors that a model calls for. A new kind of actor is a file, and a line here.

use super::actor::Actor;
use super::bill::Bill;
use super::context::Context;
use super::drift::Drift;
use super::engine::Engine;
use super::log::Log;
use super::meter::{Messages, Meter};
use super::overlay::Overlay;
use super::playout::Playout;
use super::rebuild::Rebuilder;
use super::recording::{Recorder, Recording};
use super::relays::Relays;
use super::repair::{InstantRepair, ProbingRepair, ReplanningRepair};
use super::stripe::Shared;
use super::{Model, Observer, Report};
use crate::link::{Belief, Links, Resending, Stripes};
use crate::tree::{NodeId, SOURCE, Tree};

impl Model {
    /// Simulates the session.
    ///
    /// # Panics
    ///
    /// If a churn, recovery rule or optimiser of your own breaks the contract of its trait, if the
    /// playout has a `catch_up` below 1, if a field of the packet loss is out of its range, or if
    /// probing or re-planning is combined with push-down.
    pub fn run(self) -> Report {
        self.run_observed(&mut ())
    }

    /// Like [`Self::run`], telling `observer` what happens.
    pub fn run_observed(self, observer: &mut dyn Observer) -> Report {
        self.run_logged(Log::new(observer, &mut []))
    }

    /// Like [`Self::run_observed`], keeping moments of the session too.
    pub(crate) fn run_recorded(self, observer: &mut dyn Observer) -> (Report, Recording) {
        let mut recorder = Recorder::new(self.warm_up..self.duration);
        let report = self.run_logged(Log::new(observer, std::slice::from_mut(&mut recorder)));
        (report, recorder.finish())
    }

    fn run_logged(self, log: Log<'_>) -> Report {
        assert!(
            self.warm_up < self.duration,
            "the warm-up must be shorter than the duration"
        );
        let stripes = Stripes::ONE;
        let bill = Bill::new(&self);
        let mut links = Links::new(self.network, self.stream);
        let tree = Tree::new(
            self.source_host,
            links.enrol(SOURCE, self.source_degree, self.source_upload),
        );
        let first_member = self.relays.len() as NodeId + 1;
        if self.has_backbone {
            links.keep_backbone(first_member);
        }
        let mut meter = Meter::new(self.warm_up..self.duration, first_member, stripes);
        if let Some(loss) = self.packet_loss {
            let resending = Resending::new(loss, &self.stream);
            let latency = self.playout.map(|playout| playout.latency);
            meter.sample_messages(Messages::new(
                resending,
                stripes.needed(),
                latency,
                self.seed,
            ));
        }
        let playout = Playout::new(self.buffer, self.playout, stripes);
        let overlay = Overlay::new(
            Shared {
                links,
                playout,
                meter,
            },
            std::iter::once(tree),
        );
        let context = Context::new(overlay, log, self.duration, self.pace);

        let belief = || Belief::new(self.knowledge.clone(), self.series.as_ref(), self.seed);
        let price = self.recovery.replanning_price();
        assert!(
            !self.push_down || (self.probing.is_none() && price.is_none()),
            "push-down cannot be combined with probing or re-planning"
        );
        let rule = self.recovery;
        let instant =
            |rule| InstantRepair::new(rule, self.detection, self.reconnect, self.push_down);
        let mut actors: Vec<Box<dyn Actor>> = vec![match (self.probing, price) {
            (Some(probing), _) => {
                Box::new(ProbingRepair::new(rule, self.detection, probing, self.seed))
            }
            (None, Some(price)) => {
                let handover = self
                    .reconstruction
                    .as_ref()
                    .map(|settings| settings.handover);
                Box::new(ReplanningRepair::new(
                    instant(rule),
                    price,
                    self.seed,
                    belief(),
                    handover,
                ))
            }
            (None, None) => Box::new(instant(rule)),
        }];
        // Before the relays, which join on the first snapshot.
        if let Some(series) = &self.series {
            actors.push(Box::new(Drift::new(series)));
        }
        if !self.relays.is_empty() {
            actors.push(Box::new(Relays::new(self.relays)));
        }
        if let Some(settings) = self.reconstruction {
            actors.push(Box::new(Rebuilder::new(settings, belief(), self.seed)));
        }
        let mut report = Engine::new(context, self.churn, first_member, actors).run(&bill);
        report.summary.seed = self.seed;
        report
    }
}
