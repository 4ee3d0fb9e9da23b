//! The slack and the lag of each member's stripes under a fixed latency, and the freezes that follow from them.

use std::ops::Range;

use crate::link::Stripes;
use crate::session::PlayoutBuffer;
use crate::tree::NodeId;
use crate::units::{Delay, NO_LINK, Time};

/// One stripe of a member from the time `since`, after which nothing has happened to it.
#[derive(Clone, Copy)]
struct Buffer {
    since: Time,
    /// The latency less the stripe's delay.
    slack: Delay,
    /// How much of the slack stoppages had used up at the time `since`.
    lag: Time,
    is_stopped: bool,
}

impl Buffer {
    /// A stripe that has never come has no delay, and is late.
    const NEVER_FED: Self = Self {
        since: 0,
        slack: Delay::MIN,
        lag: 0,
        is_stopped: true,
    };

    /// Whether the stripe is on time for as long as nothing happens.
    #[inline(always)]
    fn is_steady(&self) -> bool {
        self.slack >= 0 && !self.is_stopped
    }

    /// The time from which the stripe is late, if nothing happens.
    #[inline(always)]
    fn late_from(&self, resend: bool) -> Time {
        if self.is_steady() {
            Time::MAX
        } else if self.slack >= 0 && resend {
            self.since.saturating_add(self.slack as Time - self.lag)
        } else {
            self.since
        }
    }

    #[inline(always)]
    fn advance(&mut self, now: Time, catch_up: f64) {
        let elapsed = now - std::mem::replace(&mut self.since, now);
        if self.is_stopped {
            self.lag += elapsed.min(self.slack.max(0) as Time - self.lag);
        } else if self.lag > 0 {
            let made_up = rounded((catch_up - 1.0) * elapsed as f64);
            self.lag = self.lag.saturating_sub(made_up);
        }
    }
}

/// Rounds as `f64::round` does, but without its library call. Adding a full half would round up the
/// number just below a half.
#[inline(always)]
fn rounded(nanoseconds: f64) -> Time {
    (nanoseconds + 0.5_f64.next_down()) as Time
}

pub(super) struct Lags {
    settings: PlayoutBuffer,
    stripes: Stripes,
    /// A row for each id, with a buffer for each stripe.
    buffers: Vec<Buffer>,
    /// How many buffers of each row are steady, if it has several. Mostly enough are, and the row need not be read.
    steady: Vec<u8>,
    late_times: Vec<Time>,
}

impl Lags {
    pub(super) fn new(settings: PlayoutBuffer, stripes: Stripes) -> Self {
        assert!(settings.catch_up >= 1.0, "`catch_up` must be at least 1");
        Self {
            settings,
            stripes,
            buffers: Vec::new(),
            steady: Vec::new(),
            late_times: Vec::new(),
        }
    }

    pub(super) fn latency(&self) -> Time {
        self.settings.latency
    }

    #[inline]
    pub(super) fn joined(&mut self, id: NodeId) {
        if self.steady.len() <= id as usize {
            self.steady.resize(id as usize + 1, 0);
            self.buffers
                .resize(row(id, self.stripes).end, Buffer::NEVER_FED);
        }
        self.steady[id as usize] = 0;
        self.edit(
            #[inline(always)]
            |rows| rows.buffers[row(id, rows.stripes)].fill(Buffer::NEVER_FED),
        );
    }

    #[inline]
    pub(super) fn was_never_fed(&self, id: NodeId, stripe: usize) -> bool {
        self.buffers[row(id, self.stripes).start + stripe].slack == Buffer::NEVER_FED.slack
    }

    /// This stripe has let a joiner start, so [`Rows::frozen`] is not to look back beyond `now`.
    pub(super) fn start(&mut self, id: NodeId, stripe: usize, now: Time) {
        let position = row(id, self.stripes).start + stripe;
        self.buffers[position].advance(now, self.settings.catch_up);
    }

    #[inline(always)]
    pub(super) fn edit<T>(&mut self, change: impl FnOnce(Rows<'_>) -> T) -> T {
        self.stripes.specialised(
            #[inline(always)]
            |stripes| {
                change(Rows {
                    stripes,
                    latency: self.settings.latency.min(NO_LINK as Time) as Delay,
                    settings: self.settings,
                    buffers: &mut self.buffers,
                    steady: &mut self.steady,
                    late_times: &mut self.late_times,
                })
            },
        )
    }
}

/// The lags while many of them change, as a copy that can stay in registers.
pub(super) struct Rows<'a> {
    stripes: Stripes,
    latency: Delay,
    settings: PlayoutBuffer,
    buffers: &'a mut [Buffer],
    steady: &'a mut [u8],
    late_times: &'a mut Vec<Time>,
}

impl Rows<'_> {
    /// The time for which a member has been frozen since the last change to any of its stripes, if any.
    #[inline(always)]
    pub(super) fn frozen(&mut self, id: NodeId, now: Time) -> Option<Range<Time>> {
        let count = self.stripes.count();
        if count > 1 && usize::from(self.steady[id as usize]) >= self.stripes.needed() {
            return None;
        }
        let row = &self.buffers[row(id, self.stripes)];
        let late_times = row
            .iter()
            .map(|buffer| buffer.late_from(self.settings.resend));
        let too_many_late = match count - self.stripes.needed() {
            0 => late_times.min()?,
            spare => {
                self.late_times.clear();
                self.late_times.extend(late_times);
                *self.late_times.select_nth_unstable(spare).1
            }
        };
        if too_many_late >= now {
            return None;
        }
        let last_change = row.iter().map(|buffer| buffer.since).max()?;
        Some(too_many_late.max(last_change)..now)
    }

    /// From `now` on, the stripe has this delay, or is stopped if it has none.
    #[inline(always)]
    pub(super) fn follow(&mut self, id: NodeId, stripe: usize, delay: Option<Delay>, now: Time) {
        let buffer = &mut self.buffers[row(id, self.stripes).start + stripe];
        let was_steady = buffer.is_steady();
        buffer.advance(now, self.settings.catch_up);
        buffer.is_stopped = delay.is_none();
        if let Some(delay) = delay {
            buffer.slack = self.latency - delay;
            buffer.lag = buffer.lag.min(buffer.slack.max(0) as Time);
        }
        if self.stripes.count() > 1 {
            let steady = &mut self.steady[id as usize];
            *steady = *steady + u8::from(buffer.is_steady()) - u8::from(was_steady);
        }
    }
}

#[inline(always)]
fn row(id: NodeId, stripes: Stripes) -> Range<usize> {
    id as usize * stripes.count()..(id as usize + 1) * stripes.count()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn rounding_agrees_with_the_standard_library_beside_every_half() {
        let halves = (0..64).flat_map(|power| {
            let whole = (1_u64 << power) as f64;
            [whole - 0.5, whole, whole + 0.5, whole + 1.0]
        });
        for value in halves.flat_map(|it| [it.next_down(), it, it.next_up()]) {
            assert_eq!(rounded(value), value.round() as Time, "{value}");
        }
    }
}
