//! Generated churn: independent gaps between arrivals, and independent lifetimes.

use std::cmp::Reverse;

use dary_heap::QuaternaryHeap;
use rand::RngExt;

use super::audience::MemberDraws;
use super::{Action, Audience, Churn, Event, Law, RateProfile};
use crate::network::Network;
use crate::random::{Random, RandomStream};
use crate::units::{SECOND, Time};

#[derive(Clone, Debug)]
pub(crate) struct RenewalPlan {
    /// The number of initial members at the base rate.
    pub initial_members: usize,
    /// The rate before time zero, which scales `initial_members` and shapes their ages.
    pub past_rate: RateProfile,
    /// Infinite for no arrivals.
    pub mean_gap_s: f64,
    pub gaps: Law,
    pub rate: RateProfile,
    /// Infinite for no departures.
    pub mean_lifetime_s: f64,
    pub lifetimes: Law,
    pub audience: Audience,
    pub crash_share: f64,
}

impl RenewalPlan {
    /// The age and remaining life of those present at time zero, youngest first.
    ///
    /// They are drawn as if the rate had always been at its peak, and thinned by the rate at which
    /// members of each age arrived. Thinning by a running sum adds no noise to their number.
    fn draw_initial(&self, random: &mut Random) -> Vec<(f64, f64)> {
        let peak = self.past_rate.past_peak_factor();
        let count = (self.initial_members as f64 * peak).round() as usize;
        let mut initial: Vec<(f64, f64)> = (0..count)
            .map(|_| self.lifetimes.draw_under_way(random))
            .collect();
        initial.sort_by(|a, b| a.0.total_cmp(&b.0));
        let mut owed = 0.5;
        initial.retain(|&(age, _)| {
            owed += self.past_rate.past_factor(age * self.mean_lifetime_s) / peak;
            let is_kept = owed >= 1.0;
            owed -= f64::from(u8::from(is_kept));
            is_kept
        });
        initial
    }
}

const NEVER: Time = Time::MAX;

/// Time, member and crash flag in one number, which the heap compares without a branch.
type Departure = u128;

pub(crate) struct Renewal {
    plan: RenewalPlan,
    members: MemberDraws,
    /// Age and remaining life, in mean lifetimes, of the initial members yet to join; oldest last.
    initial: Vec<(f64, f64)>,
    base_seconds: f64,
    next_arrival: Time,
    /// This heap has half the levels of a binary one, and each level may miss the cache.
    departures: QuaternaryHeap<Reverse<Departure>>,
    vacant: Vec<u32>,
    numbered: u32,
    arrivals: Random,
    lifetimes: Random,
    crashes: Random,
}

impl Renewal {
    pub(crate) fn new(plan: RenewalPlan, network: Network, seed: u64) -> Self {
        let mut arrivals = RandomStream::Arrivals.random(seed);
        let mut lifetimes = RandomStream::Lifetimes.random(seed);
        let initial = plan.draw_initial(&mut lifetimes);
        let first_gap = plan.gaps.draw_under_way(&mut arrivals).1;
        let mut renewal = Self {
            members: MemberDraws::new(plan.audience.clone(), network, seed),
            plan,
            initial,
            base_seconds: 0.0,
            next_arrival: 0,
            departures: QuaternaryHeap::new(),
            vacant: Vec::new(),
            numbered: 0,
            arrivals,
            lifetimes,
            crashes: RandomStream::Crashes.random(seed),
        };
        renewal.schedule_arrival(first_gap);
        renewal
    }

    #[inline]
    fn schedule_arrival(&mut self, gap: f64) {
        self.base_seconds += gap * self.plan.mean_gap_s;
        self.next_arrival = if self.base_seconds.is_finite() {
            span(self.plan.rate.seconds(self.base_seconds)).max(self.next_arrival)
        } else {
            NEVER
        };
    }

    #[inline]
    fn join(&mut self, time: Time, lifetime: f64) -> Event {
        let member = self.vacant.pop().unwrap_or_else(|| {
            self.numbered += 1;
            self.numbered - 1
        });
        let crash = self.crashes.random::<f64>() < self.plan.crash_share;
        let end = time.saturating_add(span(lifetime * self.plan.mean_lifetime_s));
        self.departures.push(Reverse(
            u128::from(end) << 64 | u128::from(member) << 1 | u128::from(crash),
        ));
        self.members.draw().join(time, member)
    }
}

/// At least a nanosecond, so that nobody but the initial members acts at time zero.
#[inline]
fn span(seconds: f64) -> Time {
    if seconds.is_nan() {
        NEVER
    } else {
        ((seconds * SECOND as f64) as Time).max(1)
    }
}

impl Churn for Renewal {
    fn next_event(&mut self) -> Option<Event> {
        if let Some((_, remaining)) = self.initial.pop() {
            return Some(self.join(0, remaining));
        }
        let next_departure = self
            .departures
            .peek()
            .map_or(NEVER, |next| (next.0 >> 64) as Time);
        if self.next_arrival < next_departure {
            let lifetime = self.plan.lifetimes.draw(&mut self.lifetimes);
            let event = self.join(self.next_arrival, lifetime);
            let gap = self.plan.gaps.draw(&mut self.arrivals);
            self.schedule_arrival(gap);
            return Some(event);
        }
        if next_departure == NEVER {
            return None;
        }
        let Reverse(departure) = self.departures.pop()?;
        let member = (departure >> 1) as u32;
        self.vacant.push(member);
        Some(Event::new(
            next_departure,
            member,
            Action::departure(departure & 1 == 1),
        ))
    }
}
