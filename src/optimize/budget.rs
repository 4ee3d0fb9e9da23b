//! How long a search may go on: a count of steps, or for `sim solve` the clock.

use std::time::{Duration, Instant};

/// A step is about one move evaluated.
#[derive(Clone, Debug)]
pub(crate) struct Budget {
    spent: u64,
    most: u64,
    clock: Option<Clock>,
}

#[derive(Clone, Copy, Debug)]
struct Clock {
    started: Instant,
    limit: Duration,
    last_improvement: Option<Duration>,
    /// When the first steps were spent, and how many; the pace is measured from there.
    first_spend: Option<(Duration, u64)>,
}

impl Budget {
    pub(crate) fn steps(most: u64) -> Self {
        Self {
            spent: 0,
            most,
            clock: None,
        }
    }

    pub(crate) fn time(limit: Duration) -> Self {
        let clock = Clock {
            started: Instant::now(),
            limit,
            last_improvement: None,
            first_spend: None,
        };
        Self {
            spent: 0,
            most: u64::MAX,
            clock: Some(clock),
        }
    }

    pub(super) fn spend(&mut self, steps: u64) {
        self.spent = self.spent.saturating_add(steps);
        if let Some(clock) = &mut self.clock {
            clock
                .first_spend
                .get_or_insert_with(|| (clock.started.elapsed(), self.spent));
        }
    }

    pub(super) fn is_spent(&self) -> bool {
        self.spent >= self.most
            || self
                .clock
                .is_some_and(|clock| clock.started.elapsed() >= clock.limit)
    }

    /// The steps left; under the clock, an estimate from the pace so far.
    pub(super) fn remaining(&self) -> u64 {
        let counted = self.most.saturating_sub(self.spent);
        let Some(Clock {
            started,
            limit,
            first_spend: Some((since, before)),
            ..
        }) = self.clock
        else {
            return counted;
        };
        let elapsed = started.elapsed();
        if self.spent == before {
            return counted;
        }
        let pace = (self.spent - before) as f64 / (elapsed - since).as_secs_f64().max(1e-9);
        counted.min((limit.saturating_sub(elapsed).as_secs_f64() * pace) as u64)
    }

    /// Runs `work` on a share of what is left, and on no more than `steps`.
    pub(super) fn part<T>(
        &mut self,
        share: f64,
        steps: u64,
        work: impl FnOnce(&mut Budget) -> T,
    ) -> T {
        let mut part = self.clone();
        let allowed = (self.most.saturating_sub(self.spent) as f64 * share) as u64;
        part.most = self.spent.saturating_add(allowed.min(steps));
        if let Some(clock) = &mut part.clock {
            let elapsed = clock.started.elapsed();
            clock.limit = elapsed + clock.limit.saturating_sub(elapsed).mul_f64(share);
        }
        let result = work(&mut part);
        self.spent = part.spent;
        self.clock = self.clock.zip(part.clock).map(|(whole, part)| Clock {
            limit: whole.limit,
            ..part
        });
        result
    }

    pub(super) fn note_improvement(&mut self) {
        if let Some(clock) = &mut self.clock {
            clock.last_improvement = Some(clock.started.elapsed());
        }
    }

    pub(super) fn last_improvement(&self) -> Option<Duration> {
        self.clock.map(|clock| {
            clock
                .last_improvement
                .unwrap_or_else(|| clock.started.elapsed())
        })
    }
}
