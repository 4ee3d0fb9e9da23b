//! What the session has scheduled for itself.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use crate::recovery::Loss;
use crate::tree::NodeId;
use crate::units::Time;

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Scheduled {
    Reattach(Orphan),
    HandoverEnd,
    RefreshStandbys,
    /// The reconstruction has something due; it keeps its own calendar.
    Reconstruction,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct Orphan {
    pub node: NodeId,
    /// Tells whether the id has passed to someone else meanwhile.
    pub order: u64,
    pub loss: Loss,
    pub grandparent_order: u64,
    /// Set while it is trying its standby parent: how much longer a search would take.
    pub search_after: Option<Time>,
}

/// Simultaneous events come out in the order they went in.
#[derive(Default)]
pub(super) struct Queue {
    /// Time and insertion count in one number, and where the event is kept.
    heap: BinaryHeap<Reverse<(u128, usize)>>,
    events: Vec<Scheduled>,
    vacant: Vec<usize>,
    inserted: u64,
}

impl Queue {
    #[inline]
    pub(super) fn push(&mut self, time: Time, event: Scheduled) {
        let place = self.vacant.pop().unwrap_or(self.events.len());
        match self.events.get_mut(place) {
            Some(kept) => *kept = event,
            None => self.events.push(event),
        }
        self.inserted += 1;
        self.heap.push(Reverse((
            u128::from(time) << 64 | u128::from(self.inserted),
            place,
        )));
    }

    /// `Time::MAX` if nothing is scheduled.
    #[inline]
    pub(super) fn next_time(&self) -> Time {
        self.heap
            .peek()
            .map_or(Time::MAX, |next| (next.0.0 >> 64) as Time)
    }

    #[inline]
    pub(super) fn pop_due(&mut self, now: Time) -> Option<Scheduled> {
        if self.next_time() > now {
            return None;
        }
        let Reverse((_, place)) = self.heap.pop()?;
        self.vacant.push(place);
        Some(self.events[place])
    }
}
