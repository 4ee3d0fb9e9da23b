//! How often the tree is rebuilt in an automatic warm-up.
//!
//! A full rebuild leaves little trace of the tree before it. Such rebuilds can be thinned: they are
//! sparse at first and close up towards the end, so their number grows only with the logarithm of
//! the warm-up. Any other kind of rebuild adds to the work of earlier ones, and keeps its period.

use crate::units::Time;

#[derive(Clone, Copy, Default)]
pub(crate) struct Pace {
    /// The end of the automatic warm-up, at which a periodic rebuild falls. It is zero without one.
    pub warm_up: Time,
    pub is_thinned: bool,
}

impl Pace {
    /// Thinning stretches a wait to the time that is left of the warm-up, divided by this. The last
    /// so many periods therefore have their rebuilds.
    pub(crate) const REGULAR_PERIODS: Time = 4;

    /// The pace of a stripe whose rebuilds come this much after those of the first.
    pub(super) fn later_by(self, offset: Time) -> Self {
        Self {
            warm_up: self.warm_up.saturating_add(offset),
            ..self
        }
    }

    /// The wait until the next periodic rebuild.
    pub(super) fn next_turn(self, now: Time, every: Time) -> Time {
        let left = self.warm_up.saturating_sub(now);
        if left == 0 {
            return every;
        }
        let later_turns = (left - 1) / every;
        let skipped = if self.is_thinned {
            later_turns / Self::REGULAR_PERIODS
        } else {
            0
        };
        left - (later_turns - skipped) * every
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    const END: Time = 1_000_003;
    const EVERY: Time = 10;

    fn turns(is_thinned: bool) -> Vec<Time> {
        let pace = Pace {
            warm_up: END,
            is_thinned,
        };
        std::iter::successors(Some(0), |&now| Some(now + pace.next_turn(now, EVERY)))
            .skip(1)
            .take_while(|&now| now <= END + 2 * EVERY)
            .collect()
    }

    #[test]
    fn thinned_turns_are_few_at_first_and_regular_from_shortly_before_the_end() {
        let turns = turns(true);
        assert!(turns.len() < 100, "{turns:?}");
        assert!(turns.ends_with(&[END - 20, END - 10, END, END + 10, END + 20]));
        assert_eq!(Pace::default().next_turn(0, EVERY), EVERY);
    }

    #[test]
    fn other_turns_keep_their_period_throughout() {
        assert!(turns(false).into_iter().eq((3..=END + 20).step_by(10)));
    }
}
