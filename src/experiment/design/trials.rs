//! Simulating candidates, and how each stands to the goal.

use std::collections::BTreeMap;
use std::io;
use std::ops::Range;

use super::{Candidate, Design};
use crate::experiment::sweep::{Rows, Store};
use crate::experiment::{Means, Measured};

/// Where and how runs are computed.
pub(crate) struct Runner<'a> {
    pub store: Store,
    pub jobs: usize,
    /// It is called after each run that was not in the store.
    pub finished: &'a (dyn Fn() + Sync),
    /// It is told what the search is doing.
    pub step: &'a dyn Fn(String),
}

pub(super) struct Trials<'a> {
    pub design: Design,
    pub runner: Runner<'a>,
    /// The number of each candidate's point in the sweep.
    points: BTreeMap<Candidate, usize>,
    /// The means of each candidate over the first seeds, by how many those are.
    pub means: BTreeMap<Candidate, BTreeMap<usize, Means>>,
}

/// How a candidate's means stand to the goal.
#[derive(Clone, Copy)]
pub(super) struct Standing {
    /// The cost per hour, or without prices the number of relays.
    pub cost: f64,
    pub relays: usize,
    /// The shares by which it misses limits, added up. It is zero if it meets them all.
    pub miss: f64,
    /// The same, less the shares by which it stays within the other limits.
    pub shortfall: f64,
    pub mean_delay_ms: f64,
}

impl<'a> Trials<'a> {
    pub(super) fn new(design: Design, runner: Runner<'a>) -> Self {
        Self {
            design,
            runner,
            points: BTreeMap::new(),
            means: BTreeMap::new(),
        }
    }

    /// The metrics of these replications of each candidate.
    pub(super) fn rows(
        &mut self,
        candidates: &[&Candidate],
        replications: Range<usize>,
    ) -> io::Result<Vec<Rows>> {
        for &candidate in candidates {
            if !self.points.contains_key(candidate) {
                let scenario = self.design.scenario_of(candidate);
                let point =
                    scenario.and_then(|it| self.design.sweep.add_point(candidate.setting, it));
                self.points
                    .insert(candidate.clone(), point.map_err(io::Error::other)?);
            }
        }
        let points = Vec::from_iter(candidates.iter().map(|&candidate| self.points[candidate]));
        let Runner {
            store,
            jobs,
            finished,
            ..
        } = &self.runner;
        self.design
            .sweep
            .measure(&points, replications, store, *jobs, finished)
    }

    /// Runs each candidate on the first `seeds` seeds.
    pub(super) fn run(&mut self, candidates: &[Candidate], seeds: usize) -> io::Result<()> {
        let is_new = |candidate: &&Candidate| {
            self.means
                .get(candidate)
                .is_none_or(|means| !means.contains_key(&seeds))
        };
        let new = Vec::from_iter(candidates.iter().filter(is_new));
        for (rows, candidate) in self.rows(&new, 0..seeds)?.iter().zip(new) {
            self.means
                .entry(candidate.clone())
                .or_default()
                .insert(seeds, Means::of(rows));
        }
        Ok(())
    }

    /// The means of a candidate on as many of the first `seeds` seeds as it has been run on.
    pub(super) fn means_on(&self, candidate: &Candidate, seeds: usize) -> &Means {
        let mut heats = self.means[candidate].range(..=seeds);
        heats.next_back().expect("it has been run").1
    }

    pub(super) fn standing(&self, candidate: &Candidate, seeds: usize) -> Standing {
        let means = self.means_on(candidate, seeds);
        let goal = &self.design.goal;
        let or_worst = |value: Option<f64>| value.unwrap_or(f64::INFINITY);
        let shortfalls = || {
            goal.requirements()
                .map(|each| or_worst(each.shortfall(means, 0.0)))
        };
        Standing {
            cost: or_worst(means.mean(goal.ranked_by())),
            relays: candidate.relays.len(),
            miss: shortfalls().map(|by| by.max(0.0)).sum(),
            shortfall: shortfalls().sum(),
            mean_delay_ms: or_worst(means.mean("mean_delay_ms")),
        }
    }
}

impl Standing {
    /// The greatest cost that counts as the same as its own. A slighter saving is mostly chance, and
    /// would be bought with the margin by which the goal is met.
    pub(super) fn same_cost(self) -> f64 {
        1.005 * self.cost
    }

    /// At the same cost, fewer relays are cheaper.
    pub(super) fn is_cheaper_than(self, other: Self) -> bool {
        self.same_cost() < other.cost
            || (self.cost <= other.same_cost() && self.relays < other.relays)
    }
}
