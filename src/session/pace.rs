//! How often reconstruction comes round in an automatic warm-up.
//!
//! What a rebuild did long ago survives only among the few members that stay as long. So rebuilds
//! are sparse at first and close up towards the end, and their number grows only with the logarithm
//! of the warm-up.

use crate::units::Time;

/// A wait is stretched to one such part of what is left of the warm-up.
const PARTS: Time = 4;

#[derive(Clone, Copy, Default)]
pub(crate) struct Pace {
    /// Zero where nothing is thinned.
    thinned_until: Time,
}

impl Pace {
    pub(crate) fn thinned_until(thinned_until: Time) -> Self {
        Self { thinned_until }
    }

    /// The wait for the next of the turns that come `every` so often, one of them as the thinning ends.
    pub(super) fn next_turn(self, now: Time, every: Time) -> Time {
        match self.thinned_until.saturating_sub(now) {
            0 => every,
            left => {
                let turns_after_next = (left - 1) / every;
                left - (turns_after_next - turns_after_next / PARTS) * every
            }
        }
    }

    /// What becomes of a wait of at least `least`.
    pub(super) fn rest(self, now: Time, least: Time) -> Time {
        least.max(self.thinned_until.saturating_sub(now) / PARTS)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn turns_are_few_at_first_and_regular_from_shortly_before_the_end() {
        let (end, every) = (1_000_003, 10);
        let pace = Pace::thinned_until(end);
        let turns: Vec<Time> =
            std::iter::successors(Some(0), |&now| Some(now + pace.next_turn(now, every)))
                .take_while(|&now| now <= end + 2 * every)
                .collect();
        assert!(turns.len() < 100, "{turns:?}");
        assert!(turns.ends_with(&[end - 20, end - 10, end, end + 10, end + 20]));
        assert_eq!(Pace::default().next_turn(0, every), every);
    }
}
