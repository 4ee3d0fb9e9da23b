//! Mass failures on top of any other churn.

use rand::seq::SliceRandom;

use super::{Action, Churn, Event};
use crate::network::{Host, Network};
use crate::random::{Random, RandomStream};
use crate::units::{Delay, Time};

/// At one instant, a share of the members in a region crash.
#[derive(Clone, Debug)]
pub(crate) struct Failure {
    pub time: Time,
    pub share: f64,
    pub region: Region,
}

impl Failure {
    pub(crate) fn victims_among(&self, exposed: usize) -> usize {
        (self.share * exposed as f64).round() as usize
    }
}

#[derive(Clone, Debug)]
pub(crate) enum Region {
    Everywhere,
    Hosts(Vec<Host>),
    /// The hosts within a delay of one host, on the delays as they are when the failure strikes.
    Around(Host, Delay, Network),
}

impl Region {
    pub(crate) fn contains(&self, host: Host) -> bool {
        match self {
            Self::Everywhere => true,
            Self::Hosts(hosts) => hosts.contains(&host),
            Self::Around(centre, reach, network) => {
                host == *centre || network.delay(*centre, host) <= *reach
            }
        }
    }
}

pub(crate) struct Failures {
    inner: Box<dyn Churn>,
    upcoming: Option<Event>,
    /// The failures still to strike, latest first, each with its position in the scenario's list.
    failures: Vec<(usize, Failure)>,
    /// The positions of the failures that struck no member.
    harmless: Vec<usize>,
    crashes: Vec<Event>,
    /// The host of each member that is present and has not failed.
    present: Vec<Option<Host>>,
    random: Random,
}

impl Failures {
    pub(crate) fn new(mut inner: Box<dyn Churn>, failures: Vec<Failure>, seed: u64) -> Self {
        let mut failures: Vec<(usize, Failure)> = failures.into_iter().enumerate().collect();
        failures.sort_by_key(|(_, failure)| failure.time);
        failures.reverse();
        let upcoming = inner.next_event();
        let random = RandomStream::Failures.random(seed);
        Self {
            inner,
            upcoming,
            failures,
            harmless: Vec::new(),
            crashes: Vec::new(),
            present: Vec::new(),
            random,
        }
    }

    /// Plays the churn up to the last failure, and gives the positions of those that struck no member.
    pub(crate) fn find_harmless(mut self) -> Vec<usize> {
        while !self.failures.is_empty() && self.next_event().is_some() {}
        self.harmless.sort_unstable();
        self.harmless
    }

    fn strike(&mut self, position: usize, failure: &Failure) {
        let in_region = |host: Host| failure.region.contains(host);
        let mut exposed: Vec<u32> = (0..)
            .zip(&self.present)
            .filter(|(_, host)| host.is_some_and(in_region))
            .map(|(member, _)| member)
            .collect();
        exposed.shuffle(&mut self.random);
        exposed.truncate(failure.victims_among(exposed.len()));
        if exposed.is_empty() {
            self.harmless.push(position);
        }
        for member in exposed {
            self.present[member as usize] = None;
            self.crashes
                .push(Event::new(failure.time, member, Action::Crash));
        }
    }
}

impl Churn for Failures {
    fn next_event(&mut self) -> Option<Event> {
        loop {
            if let Some(crash) = self.crashes.pop() {
                return Some(crash);
            }
            let upcoming = self.upcoming.map_or(Time::MAX, |event| event.time);
            if let Some((position, failure)) =
                self.failures.pop_if(|(_, failure)| failure.time < upcoming)
            {
                self.strike(position, &failure);
                continue;
            }
            let event = std::mem::replace(&mut self.upcoming, self.inner.next_event())?;
            let member = event.member as usize;
            if let Action::Join { host, .. } = event.action {
                self.present
                    .resize(self.present.len().max(member + 1), None);
                self.present[member] = Some(host);
                return Some(event);
            }
            // A member that has failed does not depart a second time.
            if self.present[member].take().is_some() {
                return Some(event);
            }
        }
    }

    fn name(&self, member: u32) -> Option<&str> {
        self.inner.name(member)
    }
}
