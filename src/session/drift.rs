//! Changing delays: switches from each snapshot of a series to the next.

use super::Report;
use super::actor::Actor;
use super::context::Context;
use super::queue::Alarm;
use crate::link::{Playback, Series};
use crate::units::{Time, time_to_seconds};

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
        self.wake(Alarm::Switch, context);
    }

    fn wake(&mut self, _: Alarm, context: &mut Context<'_>) {
        let network = self.playback.at(context.now()).clone();
        context.overlay.switch_to(network);
        context.set_alarm(self.playback.until_switch(context.now()), Alarm::Switch);
    }

    fn finish(self: Box<Self>, report: &mut Report) {
        report.summary.switch_every_s = Some(time_to_seconds(self.every));
    }
}
