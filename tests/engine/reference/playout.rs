//! Rule 18, worked out for one member at a time from the history of a finished run.

use std::ops::Range;

use sim::units::{Delay, Time};

use super::session::{Interval, Reference, Standing};

impl Reference<'_> {
    /// The intervals in which a node is present, with its standing in each.
    pub fn stay_of(&self, node: usize) -> impl Iterator<Item = (&Interval, &Standing)> {
        self.history.intervals.iter().filter_map(move |interval| {
            Some((interval, interval.nodes.iter().find(|it| it.node == node)?))
        })
    }

    /// The freezes of a member, including those in the warm-up.
    pub fn freezes_of(&self, node: usize) -> Vec<Range<Time>> {
        let buffer = self.case.buffer;
        let joined = self.nodes[node].joined;
        let mut freezes: Vec<Range<Time>> = Vec::new();
        let mut delay = self.nodes[node].first_delay;
        let mut lag: Delay = 0;
        for (&Interval { from, until, .. }, own) in self.stay_of(node) {
            let frozen_from = match self.case.playout {
                None if !own.has_played => joined + buffer,
                None if own.is_playing => until,
                None => {
                    let mut stoppages = self.history.stoppages.iter();
                    let current = stoppages.rfind(|it| it.node == node && it.since <= from);
                    current.unwrap().since + buffer
                }
                Some(playout) if !own.has_played => joined + playout.latency,
                Some(playout) => {
                    if own.is_playing {
                        delay = own.delay;
                    }
                    let slack = playout.latency as Delay - delay.unwrap();
                    let length = (until - from) as Delay;
                    let before = lag.min(slack).max(0);
                    lag = if own.is_playing {
                        before - ((playout.catch_up - 1.0) * length as f64) as Delay
                    } else {
                        (before + length).min(slack)
                    };
                    match (own.is_playing, playout.resend) {
                        _ if slack < 0 => from,
                        (true, _) => until,
                        (false, true) => from + (slack - before) as Time,
                        (false, false) => from,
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
