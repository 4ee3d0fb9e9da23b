//! Rough copies of the draft's figures, by seat and in single precision, for the scans to run along.

use super::leaders::NEVER;
use super::seating::Seating;
use crate::optimize::draft::{Change, Draft};
use crate::optimize::problem::SOURCE;
use crate::vector::Lanes;

/// Between equally placed helpers, one with a single free slot counts as later by this share of the max delay.
const CRAMPED: f64 = 0.01;

pub(super) struct Figures {
    /// When a first child's copy would leave, and when a further child's would; `NEVER` without a slot.
    pub first_offers: Vec<Lanes>,
    pub open_offers: Vec<Lanes>,
    /// The least way to go of any child, or zero with a free slot.
    pub least_ways: Vec<Lanes>,
    pub heights: Vec<Lanes>,
    pub free_slots: Vec<Lanes>,
    /// What a helper counts as later for having few free slots.
    pub handicaps: Vec<Lanes>,
    /// From having the message until a first copy has left, and from each copy to the next.
    pub departures: Vec<Lanes>,
    pub spacings: Vec<Lanes>,
    greatest_handicap: f32,
}

impl Figures {
    pub(super) fn new(draft: &Draft<'_>, seating: &Seating) -> Self {
        let (problem, all) = (draft.problem, |value: f32| seating.column(|_| value));
        let mut figures = Self {
            first_offers: all(NEVER),
            open_offers: all(NEVER),
            least_ways: all(0.0),
            heights: all(0.0),
            free_slots: all(0.0),
            handicaps: all(0.0),
            departures: seating.column(|node| problem.first_departure(node) as f32),
            spacings: seating.column(|node| problem.spacing(node) as f32),
            greatest_handicap: (CRAMPED * draft.max_delay() as f64) as f32,
        };
        (0..problem.node_count()).for_each(|node| figures.copy_all(node, draft, seating));
        figures
    }

    /// Takes note of a change that has been kept, and so holds the old parents.
    pub(super) fn track(&mut self, change: &Change, draft: &Draft<'_>, seating: &Seating) {
        draft
            .retimed()
            .for_each(|node| self.copy_offers(node, draft, seating));
        for &(node, old) in change {
            for mut above in [old, draft[node].parent] {
                while above != SOURCE {
                    self.copy_all(above, draft, seating);
                    above = draft[above].parent;
                }
            }
        }
        self.copy_all(SOURCE, draft, seating);
    }

    #[inline]
    fn copy_offers(&mut self, node: usize, draft: &Draft<'_>, seating: &Seating) {
        let (seat, problem) = (seating.seats[node], draft.problem);
        let (children, slots) = (draft.children(node).len(), problem.slots(node));
        let first = (draft[node].delay + problem.first_departure(node)) as f32;
        let further = first + children as f32 * problem.spacing(node) as f32;
        self.first_offers.as_flattened_mut()[seat] = if slots > 0 { first } else { NEVER };
        self.open_offers.as_flattened_mut()[seat] = if children < slots { further } else { NEVER };
    }

    fn copy_all(&mut self, node: usize, draft: &Draft<'_>, seating: &Seating) {
        self.copy_offers(node, draft, seating);
        let (seat, children) = (seating.seats[node], draft.children(node));
        let free = draft.problem.slots(node) - children.len();
        let ways = children
            .iter()
            .map(|&child| draft[child].link + draft[child].height);
        let least_way = if free > 0 { None } else { ways.min() };
        self.least_ways.as_flattened_mut()[seat] = least_way.unwrap_or(0).max(0) as f32;
        self.heights.as_flattened_mut()[seat] = draft[node].height.max(0) as f32;
        self.free_slots.as_flattened_mut()[seat] = free as f32;
        self.handicaps.as_flattened_mut()[seat] = self.greatest_handicap / free.max(1) as f32;
    }
}
