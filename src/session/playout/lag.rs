//! The slack and the lag of each member under a fixed latency, and the freezes that follow from them.

use std::ops::Range;

use crate::session::PlayoutBuffer;
use crate::tree::NodeId;
use crate::units::{Delay, NO_LINK, Time};

/// A member from the time `since`, after which nothing has happened to it.
#[derive(Clone, Copy, Default)]
struct Buffer {
    since: Time,
    /// The latency less the member's delay.
    slack: Delay,
    /// How much of the slack stoppages had used up at the time `since`.
    lag: Time,
    is_stopped: bool,
}

pub(super) struct Lags {
    latency: Delay,
    /// The lag that resending makes up in each unit of time.
    gain: f64,
    resend: bool,
    /// The buffer of each member that has received, by its id.
    buffers: Vec<Buffer>,
}

impl Lags {
    pub(super) fn new(settings: PlayoutBuffer) -> Self {
        assert!(settings.catch_up >= 1.0, "`catch_up` must be at least 1");
        Self {
            latency: settings.latency.min(NO_LINK as Time) as Delay,
            gain: settings.catch_up - 1.0,
            resend: settings.resend,
            buffers: Vec::new(),
        }
    }

    /// A joiner has begun to receive.
    pub(super) fn start(&mut self, id: NodeId, delay: Delay, now: Time) {
        if self.buffers.len() <= id as usize {
            self.buffers.resize(id as usize + 1, Buffer::default());
        }
        self.buffers[id as usize] = Buffer {
            since: now,
            slack: self.latency - delay,
            ..Buffer::default()
        };
    }

    /// From `now` on, the member has this delay, or is stopped if it has none. Returns the time for
    /// which it has been frozen since the last call, which may be empty.
    #[inline(always)]
    pub(super) fn follow(&mut self, id: NodeId, delay: Option<Delay>, now: Time) -> Range<Time> {
        let buffer = &mut self.buffers[id as usize];
        let since = std::mem::replace(&mut buffer.since, now);
        let elapsed = now - since;
        let frozen_from = if buffer.slack < 0 || (buffer.is_stopped && !self.resend) {
            since
        } else if buffer.is_stopped {
            let hidden = elapsed.min(buffer.slack as Time - buffer.lag);
            buffer.lag += hidden;
            since + hidden
        } else {
            if buffer.lag > 0 {
                let made_up = (self.gain * elapsed as f64).round() as Time;
                buffer.lag = buffer.lag.saturating_sub(made_up);
            }
            now
        };
        buffer.is_stopped = delay.is_none();
        if let Some(delay) = delay {
            buffer.slack = self.latency - delay;
            buffer.lag = buffer.lag.min(buffer.slack.max(0) as Time);
        }
        frozen_from..now
    }
}
