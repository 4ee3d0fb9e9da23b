//! The calendar: every alarm that an actor has set, in the order in which they ring.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use crate::tree::NodeId;
use crate::units::Time;

/// The order of what happens within one instant.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Phase {
    /// The delays change.
    Switch,
    /// Handovers end.
    Handover,
    /// Members join and depart.
    Churn,
    /// Orphans reattach, and those who wait for room try again.
    Repair,
    /// A planned tree is applied, and a new snapshot taken.
    Rebuild,
    /// Standby parents are picked anew.
    Refresh,
}

/// What an actor is woken for. Keys have 32 bits, so that an entry of the queue fits in 32 bytes.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Alarm {
    /// The next network of a series takes its turn.
    Switch,
    /// Handovers end. The overlay deals with this alarm, whichever actor set it.
    HandoverOver,
    RelayFails(NodeId),
    /// The orphan with this key and its siblings pick their parents.
    OrphanDue(u32),
    /// The step of probing with this key is taken.
    ProbingStep(u32),
    /// The source learns that the node with this key in its directory has crashed.
    CrashDetected(u32),
    /// The period of this stripe's rebuilds has passed.
    PeriodOver(u32),
    /// The oldest search has had its computing time.
    NewTreeReady,
    /// The least time between triggered rebuilds has passed.
    MinIntervalOver,
    RefreshStandbys,
}

impl Alarm {
    #[inline(always)]
    fn phase(self) -> Phase {
        match self {
            Self::Switch => Phase::Switch,
            Self::HandoverOver => Phase::Handover,
            Self::RelayFails(_) => Phase::Churn,
            Self::OrphanDue(_) | Self::ProbingStep(_) | Self::CrashDetected(_) => Phase::Repair,
            Self::PeriodOver(_) | Self::NewTreeReady | Self::MinIntervalOver => Phase::Rebuild,
            Self::RefreshStandbys => Phase::Refresh,
        }
    }
}

/// An alarm that has been set.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct Entry {
    /// The number of the actor that set the alarm.
    pub owner: usize,
    pub alarm: Alarm,
}

/// Alarms of one instant and phase ring in the order in which they were set.
#[derive(Default)]
pub(super) struct Queue {
    /// Time, phase and a serial number make one key, which the heap compares without a branch.
    heap: BinaryHeap<Reverse<(u128, Entry)>>,
    serial: u64,
}

const SERIAL_BITS: u32 = 56;

fn key(time: Time, phase: Phase, serial: u64) -> u128 {
    u128::from(time) << 64 | u128::from((phase as u64) << SERIAL_BITS | serial)
}

impl Queue {
    #[inline(always)]
    pub(super) fn push(&mut self, time: Time, entry: Entry) {
        self.serial += 1;
        self.heap.push(Reverse((
            key(time, entry.alarm.phase(), self.serial),
            entry,
        )));
    }

    /// `Time::MAX` if no alarm is set.
    #[inline]
    pub(super) fn next_time(&self) -> Time {
        self.heap
            .peek()
            .map_or(Time::MAX, |next| (next.0.0 >> 64) as Time)
    }

    /// The next alarm that is due by the end of `phase`.
    #[inline]
    pub(super) fn pop_due(&mut self, now: Time, phase: Phase) -> Option<Entry> {
        if self.heap.peek()?.0.0 > key(now, phase, (1 << SERIAL_BITS) - 1) {
            return None;
        }
        self.heap.pop().map(|next| next.0.1)
    }
}
