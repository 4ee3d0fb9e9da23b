//! One node's search for a parent by messages, and how long those take.

use super::directory::Contact;
use crate::network::{Host, Network};
use crate::recovery::Answer;
use crate::session::Cause;
use crate::session::context::Departure;
use crate::units::{NO_LINK, Time};

pub(super) struct Search {
    /// For the log, once it has a parent.
    pub cause: Cause,
    /// That of an orphan's parent.
    pub departure: Option<Departure>,
    /// When it last asked the source.
    pub asked_at: Time,
    /// Probes whose round trips are under way.
    pub outstanding: usize,
    /// When it stops waiting for those that will never answer, and whether there is any.
    pub gives_up_at: Time,
    pub met_silence: bool,
    /// The good ones that it has not yet tried, by rising id.
    pub answers: Vec<Answer>,
}

impl Search {
    pub(super) fn new(cause: Cause, departure: Option<Departure>) -> Self {
        Self {
            cause,
            departure,
            asked_at: 0,
            outstanding: 0,
            gives_up_at: 0,
            met_silence: false,
            answers: Vec::new(),
        }
    }
}

/// What a search waits for.
#[derive(Clone, Copy)]
pub(super) enum Step {
    /// Its own start, or its next.
    Start,
    /// The switch to its standby parent.
    Switchover,
    /// The source's list of candidates.
    Names,
    /// The round trip of one probe.
    Probe(Contact),
    /// The timeout.
    GiveUp,
    /// The reply to its request.
    Reply(Contact),
}

/// There and back. Where the stream's link is missing one way, a message takes as long as the
/// other way; `None` if both are.
pub(super) fn round_trip(network: &Network, from: Host, to: Host) -> Option<Time> {
    match (network.delay(from, to), network.delay(to, from)) {
        (NO_LINK, NO_LINK) => None,
        (NO_LINK, one_way) | (one_way, NO_LINK) => Some(2 * one_way as Time),
        (there, back) => Some((there + back) as Time),
    }
}
