//! Whether each member is starting, playing, stopped or in a handover.
//!
//! The overlay tells the playout who gains and loses a path from the source. The playout turns that
//! into stoppages, stalls and freezes, and tells the meter of them.

mod lag;

use super::PlayoutBuffer;
use super::meter::{Meter, Stoppage, StoppageCause};
use crate::optimize::Stake;
use crate::tree::{NodeId, Role, Tree};
use crate::units::Time;
use lag::Lags;

#[derive(Clone, Copy, Default, PartialEq)]
enum State {
    /// The source, the relays and members whose visit is over do not play, and so are never stopped.
    #[default]
    NotWatching,
    /// The member has joined and not yet received, which is no stoppage.
    Starting,
    Playing,
    StoppedByDeparture,
    StoppedByRebuild,
}

#[derive(Clone, Copy, Default)]
struct Viewer {
    state: State,
    /// When the member entered its state.
    since: Time,
    /// The state that the member left when it last began to play.
    earlier: State,
    /// A handover keeps a stoppage going although the member has a path.
    in_handover: bool,
}

pub(super) struct Playout {
    now: Time,
    buffer: Time,
    /// The latency, if it is fixed. There are `lags` just if it is.
    latency: Option<Time>,
    lags: Option<Lags>,
    /// The nodes whose state or delay may have changed in this instant. Only `lags` needs them.
    changed: Vec<NodeId>,
    /// The state of each node, by its id.
    viewers: Vec<Viewer>,
    /// When each node's last handover ends. Only handovers make this list grow.
    handover_ends: Vec<Time>,
}

impl Playout {
    pub(super) fn new(buffer: Time, fixed: Option<PlayoutBuffer>) -> Self {
        Self {
            now: 0,
            buffer,
            latency: fixed.map(|settings| settings.latency),
            lags: fixed.map(Lags::new),
            changed: Vec::new(),
            viewers: Vec::new(),
            handover_ends: Vec::new(),
        }
    }

    pub(super) fn buffer(&self) -> Time {
        self.buffer
    }

    pub(super) fn latency(&self) -> Option<Time> {
        self.latency
    }

    /// Ends this instant.
    #[inline]
    pub(super) fn advance(&mut self, until: Time, tree: &Tree, meter: &mut Meter) {
        if !self.changed.is_empty() {
            self.follow_changes(tree, meter);
        }
        self.now = until;
    }

    /// The lags hear only of how an instant ends, so a delay that lasts no time cuts no lag.
    #[inline(never)]
    fn follow_changes(&mut self, tree: &Tree, meter: &mut Meter) {
        let Some(lags) = &mut self.lags else {
            return;
        };
        for &id in &self.changed {
            let delay = match self.viewers[id as usize].state {
                State::NotWatching | State::Starting => continue,
                State::Playing => Some(tree.node(id).delay()),
                State::StoppedByDeparture | State::StoppedByRebuild => None,
            };
            let frozen = lags.follow(id, delay, self.now);
            if frozen.start < frozen.end {
                meter.froze(&[id], frozen);
            }
        }
        self.changed.clear();
    }

    /// These nodes may have another state or another delay than before.
    #[inline(always)]
    pub(super) fn note_change(&mut self, nodes: &[NodeId]) {
        if self.lags.is_some() {
            self.changed.extend_from_slice(nodes);
        }
    }

    /// A member whose stoppage ends in this instant can be moved without another. One that has just
    /// started has been told its parent, and keeps it for the instant.
    pub(super) fn stake(&self, id: NodeId) -> Stake {
        let viewer = &self.viewers[id as usize];
        match viewer.earlier {
            _ if viewer.state != State::Playing || viewer.since != self.now => Stake::Stoppage,
            State::Starting => Stake::Pinned,
            _ => Stake::Nothing,
        }
    }

    #[inline]
    pub(super) fn joined(&mut self, id: NodeId, role: Role) {
        if self.viewers.len() <= id as usize {
            self.viewers.resize(id as usize + 1, Viewer::default());
        }
        self.viewers[id as usize] = Viewer {
            state: if role == Role::Member {
                State::Starting
            } else {
                State::NotWatching
            },
            since: self.now,
            ..Viewer::default()
        };
    }

    /// `starved` is the departed node and the nodes below it, or is empty if they were cut off already.
    #[inline]
    pub(super) fn departed(&mut self, id: NodeId, starved: &[NodeId], meter: &mut Meter) {
        let viewer = &mut self.viewers[id as usize];
        if viewer.state == State::StoppedByDeparture && viewer.since == self.now {
            // The member was gone before it could miss anything.
            viewer.state = State::Playing;
            meter.stoppage_voided();
        }
        self.end_visit(id, meter);
        let below = starved.get(1..).unwrap_or_default();
        let begun = self.stop(below, State::StoppedByDeparture);
        meter.stoppages_began(StoppageCause::Departure, begun);
    }

    /// `subtree` is a node that has got a path from the source, and the nodes below it. Only the first
    /// can be new to the stream.
    #[inline]
    pub(super) fn fed(&mut self, subtree: &[NodeId], tree: &Tree, meter: &mut Meter) {
        let root = subtree[0];
        let viewer = &self.viewers[root as usize];
        if viewer.state == State::Starting {
            meter.started(root, viewer.since);
            if let Some(lags) = &mut self.lags {
                lags.start(root, tree.node(root).delay(), self.now);
            }
        }
        self.resume(subtree, meter);
    }

    /// Stops members that have a path for the time `length`.
    pub(super) fn hand_over(&mut self, members: &[NodeId], length: Time, meter: &mut Meter) {
        let begun = self.stop(members, State::StoppedByRebuild);
        meter.stoppages_began(StoppageCause::Rebuild, begun);
        self.handover_ends.resize(self.viewers.len(), 0);
        for &id in members {
            self.viewers[id as usize].in_handover = length > 0;
            self.handover_ends[id as usize] = self.now.saturating_add(length);
        }
        self.resume(members, meter);
    }

    pub(super) fn end_handovers(&mut self, tree: &Tree, meter: &mut Meter) {
        for (id, node) in tree.nodes().skip(1) {
            let viewer = &mut self.viewers[id as usize];
            if viewer.in_handover && self.handover_ends[id as usize] <= self.now {
                viewer.in_handover = false;
                if node.is_receiving() {
                    self.resume(&[id], meter);
                }
            }
        }
    }

    /// Ends the visit of a member that ceases to watch, with any stoppage, wait or freeze that it is in.
    /// A second call does nothing.
    #[inline]
    pub(super) fn end_visit(&mut self, id: NodeId, meter: &mut Meter) {
        let state = match self.viewers.get(id as usize) {
            Some(viewer) if viewer.state != State::NotWatching => viewer.state,
            _ => return,
        };
        if let Some(lags) = &mut self.lags
            && state != State::Starting
        {
            meter.froze(&[id], lags.follow(id, None, self.now));
        }
        if state != State::Playing {
            self.viewers[id as usize].in_handover = false;
            self.resume(&[id], meter);
        }
        self.viewers[id as usize].state = State::NotWatching;
        meter.visit_ended(id);
    }

    /// Stops the members that are playing, and returns their number.
    #[inline]
    fn stop(&mut self, members: &[NodeId], state: State) -> u64 {
        self.note_change(members);
        let now = self.now;
        let viewers = self.viewers.as_mut_slice();
        let mut stopped = 0;
        for &id in members {
            let viewer = &mut viewers[id as usize];
            if viewer.state == State::Playing {
                viewer.state = state;
                viewer.since = now;
                stopped += 1;
            }
        }
        stopped
    }

    /// Lets members play, unless they are in a handover. Stoppages that began together mostly end
    /// together, so the meter hears of each run of equal ones at once.
    #[inline]
    fn resume(&mut self, mut members: &[NodeId], meter: &mut Meter) {
        self.note_change(members);
        while let Some(&first) = members.first() {
            let Viewer {
                state,
                since,
                in_handover,
                ..
            } = self.viewers[first as usize];
            if in_handover || matches!(state, State::Playing | State::NotWatching) {
                members = &members[1..];
                continue;
            }
            let (run, rest) = members.split_at(self.play_run(members, state, since));
            members = rest;
            let cause = match state {
                State::StoppedByDeparture => StoppageCause::Departure,
                State::StoppedByRebuild => StoppageCause::Rebuild,
                _ => {
                    meter.waits_to_start_ended(run, since);
                    let allowed = self.latency.unwrap_or(self.buffer);
                    if self.now - since > allowed {
                        meter.froze(run, since + allowed..self.now);
                    }
                    continue;
                }
            };
            let is_stall = self.now - since > self.buffer;
            if is_stall && self.lags.is_none() {
                meter.froze(run, since + self.buffer..self.now);
            }
            meter.stoppages_ended(
                run,
                Stoppage {
                    cause,
                    since,
                    until: self.now,
                    is_stall,
                },
            );
        }
    }

    /// Lets the leading members play that have been in `state` since `since`, and returns their number.
    #[inline]
    fn play_run(&mut self, members: &[NodeId], state: State, since: Time) -> usize {
        let now = self.now;
        let viewers = self.viewers.as_mut_slice();
        for (count, &id) in members.iter().enumerate() {
            let viewer = &mut viewers[id as usize];
            if viewer.state != state || viewer.since != since || viewer.in_handover {
                return count;
            }
            viewer.earlier = state;
            viewer.state = State::Playing;
            viewer.since = now;
        }
        members.len()
    }
}
