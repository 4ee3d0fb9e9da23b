//! Rule 18, worked out for one member at a time from the history of a finished run.

use std::ops::Range;

use sim::session::PlayoutBuffer;
use sim::units::{Delay, Time};

use super::members::{Interval, Session, Standing};
use super::session::Place;

/// One stripe of a member under a fixed latency.
#[derive(Clone, Default)]
struct Buffer {
    delay: Option<Delay>,
    lag: Delay,
}

impl Buffer {
    /// Lets an interval pass, and returns the time in it from which the stripe is late.
    fn pass(
        &mut self,
        Range { start, end }: Range<Time>,
        place: &Place,
        playout: PlayoutBuffer,
    ) -> Time {
        self.delay = if place.flows {
            place.delay
        } else {
            self.delay.or(place.first_delay)
        };
        let Some(delay) = self.delay else {
            return start;
        };
        let slack = playout.latency as Delay - delay;
        let length = (end - start) as Delay;
        let before = self.lag.min(slack).max(0);
        self.lag = if place.flows {
            before - ((playout.catch_up - 1.0) * length as f64) as Delay
        } else {
            (before + length).min(slack)
        };
        match (place.flows, playout.resend) {
            _ if slack < 0 => start,
            (true, _) => end,
            (false, true) => start + (slack - before) as Time,
            (false, false) => start,
        }
    }
}

impl Session<'_> {
    /// The intervals in which a node is present, with its standing in each.
    pub fn stay_of(&self, node: usize) -> impl Iterator<Item = (&Interval, &Standing)> {
        self.intervals.iter().filter_map(move |interval| {
            Some((interval, interval.nodes.iter().find(|it| it.node == node)?))
        })
    }

    /// The freezes of a member, including those in the warm-up.
    pub fn freezes_of(&self, node: usize) -> Vec<Range<Time>> {
        let buffer = self.case.buffer;
        let joined = self.members[&node].joined;
        let mut freezes: Vec<Range<Time>> = Vec::new();
        let mut buffers = vec![Buffer::default(); self.trees.len()];
        for (&Interval { from, until, .. }, own) in self.stay_of(node) {
            let frozen_from = match self.case.playout {
                None if !own.has_played => joined + buffer,
                None if own.is_playing => until,
                None => {
                    let mut stoppages = self.stoppages.iter();
                    let current = stoppages.rfind(|it| it.node == node && it.since <= from);
                    current.unwrap().since + buffer
                }
                Some(playout) => {
                    let stripes = buffers.iter_mut().zip(&own.places);
                    let mut late = Vec::from_iter(
                        stripes.map(|(it, place)| it.pass(from..until, place, playout)),
                    );
                    late.sort_unstable_by(|a, b| b.cmp(a));
                    if own.has_played {
                        late[self.case.stripes.needed() - 1]
                    } else {
                        joined + playout.latency
                    }
                }
            };
            let frozen = frozen_from.max(from)..until;
            match freezes.last_mut() {
                _ if frozen.is_empty() => {}
                Some(last) if last.end == frozen.start => last.end = until,
                _ => freezes.push(frozen),
            }
        }
        freezes
    }
}
