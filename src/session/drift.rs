//! Changing delays: switches from each snapshot of a series to the next.

use super::Report;
use super::actor::Actor;
use super::context::Context;
use super::queue::Phase;
use crate::link::{Playback, Series};
use crate::units::{Time, time_to_seconds};

/// The token of its only alarm.
const SWITCH: usize = 0;

pub(super) struct Drift {
    playback: Playback,
    every: Time,
}

impl Drift {
    pub(super) fn new(series: &Series) -> Self {
        Self {
            playback: series.play(),
            every: series.every(),
        }
    }
}

impl Actor for Drift {
    fn start(&mut self, context: &mut Context<'_>) {
        self.wake(SWITCH, context);
    }

    fn wake(&mut self, _: usize, context: &mut Context<'_>) {
        let network = self.playback.at(context.now()).clone();
        context.overlay.switch_to(network);
        context.set_alarm(
            self.playback.until_switch(context.now()),
            Phase::Switch,
            SWITCH,
        );
    }

    fn finish(self: Box<Self>, report: &mut Report) {
        report.summary.switch_every_s = Some(time_to_seconds(self.every));
    }
}
