//! How likely a member is to depart soon, learnt from the departures seen so far.
//!
//! Ages fall into bands, two to each doubling. The hazard of a band is its departures over the time
//! that members have spent in it, which is the life-table estimate and counts those still present.

use crate::tree::NodeId;
use crate::units::Time;

/// A risk is the chance of departing within this share of the mean lifetime: about as long as a
/// part of the tree stands before it is re-planned anyway.
const HORIZON: f64 = 0.3;
/// A band's hazard starts from that of the band before, which counts as so many departures.
const PRIOR_DEPARTURES: f64 = 5.0;
/// Ages below about a millisecond share the first band.
const FIRST_DOUBLING: u32 = 20;
const BANDS: usize = 2 * (Time::BITS - FIRST_DOUBLING) as usize;

fn band_of(age: Time) -> usize {
    let age = age.max(1 << FIRST_DOUBLING);
    (2 * (age.ilog2() - FIRST_DOUBLING)) as usize + (age >> (age.ilog2() - 1) & 1) as usize
}

fn start_of(band: usize) -> f64 {
    match band {
        0 => 0.0,
        _ => (2 + band % 2) as f64 * 2_f64.powi((FIRST_DOUBLING - 1) as i32 + band as i32 / 2),
    }
}

/// Ages, by the band in which they fall.
#[derive(Clone)]
struct Ages([(f64, f64); BANDS]);

impl Default for Ages {
    fn default() -> Self {
        Self([(0.0, 0.0); BANDS])
    }
}

impl Ages {
    fn add(&mut self, age: Time) {
        let (count, time_in_band) = &mut self.0[band_of(age)];
        *count += 1.0;
        *time_in_band += age as f64 - start_of(band_of(age));
    }

    fn count(&self, band: usize) -> f64 {
        self.0[band].0
    }

    /// The time that all of them spent in each band.
    fn exposure(&self) -> [f64; BANDS] {
        let mut exposure = [0.0; BANDS];
        let mut older = 0.0;
        for (band, &(count, time_in_band)) in self.0.iter().enumerate().rev() {
            exposure[band] = time_in_band + older * (start_of(band + 1) - start_of(band));
            older += count;
        }
        exposure
    }
}

/// Initial members are of unknown age, and so are a cohort apart from those seen to join.
fn cohort_of(joined: Time) -> usize {
    usize::from(joined > 0)
}

#[derive(Default)]
pub(super) struct Survival {
    /// By id, for the members that are present.
    joined: Vec<Option<Time>>,
    lifetimes: [Ages; 2],
    /// By cohort and band; empty before the first departure.
    risks: [Vec<f64>; 2],
    departures: usize,
    departures_learnt: usize,
}

impl Survival {
    pub(super) fn joined(&mut self, id: NodeId, now: Time) {
        self.joined
            .resize(self.joined.len().max(id as usize + 1), None);
        self.joined[id as usize] = Some(now);
    }

    pub(super) fn departed(&mut self, id: NodeId, now: Time) {
        if let Some(joined) = self.joined.get_mut(id as usize).and_then(Option::take) {
            self.lifetimes[cohort_of(joined)].add(now - joined);
            self.departures += 1;
        }
    }

    /// Zero for the source and the relays.
    #[inline]
    pub(super) fn risk(&self, id: NodeId, now: Time) -> f64 {
        let Some(&Some(joined)) = self.joined.get(id as usize) else {
            return 0.0;
        };
        let learnt = self.risks[cohort_of(joined)].get(band_of(now - joined));
        learnt.copied().unwrap_or_else(|| chance(HORIZON))
    }

    /// Estimates anew once there are a few per cent more departures to go by.
    pub(super) fn update(&mut self, now: Time) {
        if self.departures <= self.departures_learnt + self.departures_learnt / 32 {
            return;
        }
        self.departures_learnt = self.departures;
        let mut ages = self.lifetimes.clone();
        self.joined
            .iter()
            .flatten()
            .for_each(|&joined| ages[cohort_of(joined)].add(now - joined));
        let exposures = ages.map(|ages| ages.exposure());
        let mean_lifetime =
            exposures.iter().flatten().sum::<f64>().max(1.0) / self.departures as f64;
        for ((risks, lifetimes), exposure) in
            self.risks.iter_mut().zip(&self.lifetimes).zip(exposures)
        {
            let mut hazard = 1.0 / mean_lifetime;
            let hazards: [f64; BANDS] = std::array::from_fn(|band| {
                hazard = (lifetimes.count(band) + PRIOR_DEPARTURES)
                    / (exposure[band] + PRIOR_DEPARTURES / hazard);
                hazard
            });
            let risk = |band: usize| {
                let age = f64::midpoint(start_of(band), start_of(band + 1));
                let until = age + HORIZON * mean_lifetime;
                let time_in =
                    |later: usize| start_of(later + 1).min(until) - start_of(later).max(age);
                let reached = (band..BANDS).take_while(|&later| start_of(later) < until);
                chance(reached.map(|later| hazards[later] * time_in(later)).sum())
            };
            *risks = (0..BANDS).map(risk).collect();
        }
    }
}

fn chance(cumulative_hazard: f64) -> f64 {
    1.0 - (-cumulative_hazard).exp()
}

#[cfg(test)]
mod tests {
    use rand::RngExt;

    use super::*;
    use crate::random::RandomStream;
    use crate::units::{SECOND, time_from_seconds};

    #[test]
    fn risks_approach_those_of_the_law() {
        // Weibull laws with a mean of 100 s: Gamma(2) = 1 and Gamma(3) = 2.
        for (shape, scale) in [(1.0, 100.0), (0.5, 50.0)] {
            let random = &mut RandomStream::Lifetimes.random(1);
            let mut survival = Survival::default();
            for _ in 0..100_000 {
                survival.joined(1, SECOND);
                survival.departed(
                    1,
                    SECOND
                        + time_from_seconds(
                            scale * (-random.random::<f64>().ln()).powf(1.0 / shape),
                        ),
                );
            }
            survival.joined(1, SECOND);
            survival.update(SECOND);
            for age in [2.0, 20.0, 300.0] {
                let cumulative = |age: f64| (age / scale).powf(shape);
                let expected = chance(cumulative(age + 100.0 * HORIZON) - cumulative(age));
                let found = survival.risk(1, SECOND + time_from_seconds(age));
                assert!(
                    (found / expected - 1.0).abs() < 0.1,
                    "shape {shape}, age {age}: {found}, not {expected}"
                );
            }
        }
    }
}
