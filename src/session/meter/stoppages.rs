//! Each member's unbroken intervals without the stream.

use super::lengths::{Lengths, Stopper};
use crate::planner::Stake;
use crate::session::{LengthBin, Stoppages};
use crate::tree::{NodeId, Tree};
use crate::units::{SECOND, Time};

#[derive(Clone, Copy, Default, PartialEq)]
enum State {
    #[default]
    Playing,
    /// Has joined and not yet received; that is no stoppage.
    Starting,
    StoppedByDeparture,
    StoppedByReconstruction,
}

#[derive(Clone, Copy, Default)]
struct Viewer {
    since: Time,
    state: State,
    /// The state that it left to play.
    earlier: State,
    /// Keeps a stoppage going although the member has a path.
    in_handover: bool,
}

/// What one member has missed since the warm-up.
#[derive(Clone, Copy, Default)]
pub(super) struct Missed {
    pub stoppages: u64,
    pub stalls: u64,
    pub stopped: Time,
    pub starting: Time,
}

pub(super) struct StoppageMeter {
    start: Time,
    buffer: Time,
    /// Relays have lower ids. They never start to play, and so are never stopped.
    first_member: NodeId,
    viewers: Vec<Viewer>,
    /// Grown only by handovers.
    handover_ends: Vec<Time>,
    /// By node id, if visits are wanted.
    missed: Option<Vec<Missed>>,
    /// Stoppages that began together mostly end together, so they are tallied as one batch: their
    /// state, start, end and number.
    batch: (State, Time, Time, u64),
    lengths: Lengths,
    totals: Stoppages,
    stopped: u128,
    starting: u128,
    counted_length: u128,
}

impl StoppageMeter {
    pub(super) fn new(start: Time, buffer: Time, first_member: NodeId) -> Self {
        Self {
            start,
            buffer,
            first_member,
            viewers: Vec::new(),
            handover_ends: Vec::new(),
            missed: None,
            batch: Default::default(),
            lengths: Lengths::default(),
            totals: Stoppages::default(),
            stopped: 0,
            starting: 0,
            counted_length: 0,
        }
    }

    pub(super) fn count_by_member(&mut self) {
        self.missed = Some(Vec::new());
    }

    /// Ends the count of a member that is no longer watching.
    pub(super) fn take_missed(&mut self, id: NodeId, now: Time) -> Missed {
        self.end(id, now);
        let missed = self
            .missed
            .as_mut()
            .and_then(|all| all.get_mut(id as usize));
        missed.map(std::mem::take).unwrap_or_default()
    }

    #[inline]
    pub(super) fn joined(&mut self, id: NodeId, now: Time) {
        if self.viewers.len() <= id as usize {
            self.viewers.resize(id as usize + 1, Viewer::default());
        }
        self.viewers[id as usize] = Viewer {
            since: now,
            state: State::Starting,
            ..Viewer::default()
        };
    }

    /// A member whose stoppage ends in this instant can be moved without another. One that has just
    /// started has been told its parent, and keeps it for the instant.
    pub(super) fn stake(&self, id: NodeId, now: Time) -> Stake {
        let viewer = &self.viewers[id as usize];
        match viewer.earlier {
            _ if viewer.state != State::Playing || viewer.since != now => Stake::Stoppage,
            State::Starting => Stake::Pinned,
            _ => Stake::Nothing,
        }
    }

    /// When a node joined, if it has not yet received.
    #[inline]
    pub(super) fn starting_since(&self, id: NodeId) -> Option<Time> {
        let viewer = &self.viewers[id as usize];
        (viewer.state == State::Starting).then_some(viewer.since)
    }

    /// Returns how many stoppages begin.
    #[inline]
    pub(super) fn cut(&mut self, members: &[NodeId], now: Time) -> u64 {
        self.begin(members, now, State::StoppedByDeparture)
    }

    #[inline]
    fn begin(&mut self, members: &[NodeId], now: Time, state: State) -> u64 {
        let mut begun = 0;
        for &id in members {
            let viewer = &mut self.viewers[id as usize];
            if viewer.state == State::Playing {
                (viewer.since, viewer.state) = (now, state);
                begun += 1;
            }
        }
        begun
    }

    #[inline]
    pub(super) fn resume(&mut self, members: &[NodeId], now: Time) {
        // In a pass of its own, so that the loop below pays nothing for it.
        if self.missed.is_some() {
            for &id in members {
                if !self.viewers[id as usize].in_handover {
                    self.count_for_member(id, now);
                }
            }
        }
        for &id in members {
            if !self.viewers[id as usize].in_handover {
                self.play(id, now);
            }
        }
    }

    /// Returns how many stoppages begin.
    pub(super) fn hand_over(&mut self, members: &[NodeId], now: Time, length: Time) -> u64 {
        let begun = self.begin(members, now, State::StoppedByReconstruction);
        self.handover_ends.resize(self.viewers.len(), 0);
        for &id in members {
            self.viewers[id as usize].in_handover = length > 0;
            self.handover_ends[id as usize] = now.saturating_add(length);
        }
        self.resume(members, now);
        begun
    }

    pub(super) fn end_handovers(&mut self, tree: &Tree, now: Time) {
        for (id, node) in tree.nodes().skip(1) {
            let viewer = &mut self.viewers[id as usize];
            if viewer.in_handover && self.handover_ends[id as usize] <= now {
                viewer.in_handover = false;
                if node.is_receiving() {
                    self.end(id, now);
                }
            }
        }
    }

    /// Ends a departing member's stoppage. Returns how many are void: one that began in this very
    /// instant is, since the member was gone before it could miss anything.
    #[inline]
    pub(super) fn departed(&mut self, id: NodeId, now: Time) -> u64 {
        let viewer = &mut self.viewers[id as usize];
        if (viewer.state, viewer.since) == (State::StoppedByDeparture, now) {
            viewer.state = State::Playing;
            return 1;
        }
        self.end(id, now);
        0
    }

    /// Ends a member's stoppage or its wait to start, if it is in one.
    #[inline]
    pub(super) fn end(&mut self, id: NodeId, now: Time) {
        if self.missed.is_some() {
            self.count_for_member(id, now);
        }
        self.play(id, now);
    }

    /// Its stoppage or its wait to start is about to end.
    #[cold]
    fn count_for_member(&mut self, id: NodeId, now: Time) {
        let Some(all) = self.missed.as_mut().filter(|_| id >= self.first_member) else {
            return;
        };
        all.resize(self.viewers.len(), Missed::default());
        let (missed, viewer) = (&mut all[id as usize], self.viewers[id as usize]);
        let measured = now.saturating_sub(viewer.since.max(self.start));
        match viewer.state {
            State::Playing => {}
            State::Starting => missed.starting += measured,
            State::StoppedByDeparture | State::StoppedByReconstruction => {
                let counts = viewer.since >= self.start;
                missed.stopped += measured;
                missed.stoppages += u64::from(counts);
                missed.stalls += u64::from(counts && measured > self.buffer);
            }
        }
    }

    #[inline]
    fn play(&mut self, id: NodeId, now: Time) {
        if id < self.first_member {
            return;
        }
        let viewer = &mut self.viewers[id as usize];
        if viewer.state == State::Playing {
            return;
        }
        let (state, since) = (
            std::mem::take(&mut viewer.state),
            std::mem::replace(&mut viewer.since, now),
        );
        viewer.earlier = state;
        if (state, since, now) == (self.batch.0, self.batch.1, self.batch.2) {
            self.batch.3 += 1;
        } else if state == State::Starting {
            self.starting += u128::from(now.saturating_sub(since.max(self.start)));
        } else {
            self.tally_batch();
            self.batch = (state, since, now, 1);
        }
    }

    #[inline]
    fn tally_batch(&mut self) {
        let (state, since, until, count) = std::mem::take(&mut self.batch);
        self.stopped += u128::from(until.saturating_sub(since.max(self.start))) * u128::from(count);
        if since < self.start || state == State::Playing {
            return;
        }
        let length = until - since;
        self.counted_length += u128::from(length) * u128::from(count);
        self.totals.stalls += if length > self.buffer { count } else { 0 };
        let stopper = match state {
            State::StoppedByReconstruction => Stopper::Reconstruction,
            _ => Stopper::Departure,
        };
        self.lengths.add(length, stopper, count);
    }

    /// Member-nanoseconds without the stream.
    pub(super) fn unserved(&mut self) -> u128 {
        self.tally_batch();
        self.stopped + self.starting
    }

    pub(super) fn finish(mut self, member_time: u128) -> (Stoppages, Vec<LengthBin>) {
        self.tally_batch();
        let bins = self.lengths.bins();
        let (departure, reconstruction) = bins.iter().fold((0, 0), |sum, bin| {
            (sum.0 + bin.departure, sum.1 + bin.reconstruction)
        });
        let total: u64 = departure + reconstruction;
        let member_hours = member_time as f64 / (3600 * SECOND) as f64;
        let totals = Stoppages {
            total,
            departure,
            reconstruction,
            seconds: self.stopped as f64 / SECOND as f64,
            mean_s: self.counted_length as f64 / total.max(1) as f64 / SECOND as f64,
            longest_s: bins.last().map_or(0.0, |bin| bin.longest_s),
            per_member_hour: if member_time > 0 {
                total as f64 / member_hours
            } else {
                f64::NAN
            },
            ..self.totals
        };
        (totals, bins)
    }
}
