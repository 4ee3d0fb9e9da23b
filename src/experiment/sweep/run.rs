//! Computing the runs that the store lacks.

use std::collections::BTreeMap;
use std::io;
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::sync::atomic::{AtomicUsize, Ordering};
use std::sync::{Mutex, PoisonError};

use super::{Point, Store, Sweep};
use crate::input::InputError;
use crate::session::Summary;

/// Every n-th part of the work. Shard n is shard 0, so schedulers may count from either.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Shard {
    pub index: usize,
    pub count: usize,
}

impl Shard {
    pub(crate) const WHOLE: Self = Self { index: 0, count: 1 };
}

impl std::str::FromStr for Shard {
    type Err = String;

    fn from_str(text: &str) -> Result<Self, String> {
        match text
            .split_once('/')
            .and_then(|(index, count)| index.parse::<usize>().ok().zip(count.parse().ok()))
        {
            Some((index, count)) if count > 0 && index <= count => Ok(Self {
                index: index % count,
                count,
            }),
            _ => Err("write I/N with I from 1 to N (or from 0 to N - 1), as in 2/8".to_owned()),
        }
    }
}

/// One replication of one point. Runs are computed in this order, so that slow and quick points mix and the estimate of the time left holds.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct Run {
    pub(super) replication: usize,
    pub(super) point: usize,
}

/// Why each failed run failed.
pub(crate) type Failures = BTreeMap<Run, String>;

impl Sweep {
    fn point_and_seed(&self, run: Run) -> (&Point, u64) {
        let point = &self.points[run.point];
        (point, point.seed(run.replication))
    }

    pub(super) fn is_stored(&self, run: Run, store: &Store) -> bool {
        let (point, seed) = self.point_and_seed(run);
        store.get(&point.key, seed).is_some()
    }

    /// What is dealt out to shards: single runs, or under a precision whole groups, since a group's
    /// next round depends on all of its runs.
    pub(super) fn part_count(&self) -> usize {
        match self.precision {
            Some(_) => self.groups.len(),
            None => self.run_count(),
        }
    }

    pub(super) fn part_of(&self, run: Run) -> usize {
        match self.precision {
            Some(_) => self.points[run.point].group,
            None => run.point * self.replications + run.replication,
        }
    }

    /// The shard's runs that are known to be needed, and are not in the store.
    pub(crate) fn missing(&self, store: &Store, shard: Shard) -> Vec<Run> {
        let is_ours = |run: &Run| self.part_of(*run) % shard.count == shard.index;
        let is_missing =
            |run: &Run| !self.points[run.point].is_repeat && !self.is_stored(*run, store);
        let needed = self.groups.iter().flat_map(|group| {
            (0..self.replications_of(group, store)).flat_map(move |replication| {
                group.iter().map(move |&point| Run { replication, point })
            })
        });
        let mut missing: Vec<Run> = needed.filter(is_ours).filter(is_missing).collect();
        missing.sort_unstable();
        missing
    }

    /// How many of the `missing` runs the store holds from an earlier version of the model or another build.
    pub(crate) fn outdated(&self, missing: &[Run], store: &Store) -> usize {
        let is_outdated = |run: &&Run| {
            let (point, seed) = self.point_and_seed(**run);
            store.holds_any(&point.key, seed)
        };
        missing.iter().filter(is_outdated).count()
    }

    /// Computes and stores `runs` on `jobs` threads. It stops at the first that cannot be stored.
    pub(crate) fn compute(
        &self,
        runs: &[Run],
        store: &Store,
        jobs: usize,
        finished: &(dyn Fn() + Sync),
    ) -> io::Result<Failures> {
        self.compute_with(runs, store, jobs, finished, &|point, seed| {
            Ok(point
                .scenario
                .plan(seed)
                .map_err(|error| error.to_string())?
                .into_model()
                .run()
                .summary)
        })
    }

    fn compute_with(
        &self,
        runs: &[Run],
        store: &Store,
        jobs: usize,
        finished: &(dyn Fn() + Sync),
        simulate: &Simulate,
    ) -> io::Result<Failures> {
        let next = AtomicUsize::new(0);
        let failures = Mutex::new(Failures::new());
        let work = || {
            while let Some(&run) = runs.get(next.fetch_add(1, Ordering::Relaxed)) {
                let (point, seed) = self.point_and_seed(run);
                // Another process on the same folder may have got there first.
                if store.get(&point.key, seed).is_none() {
                    match catch_unwind(AssertUnwindSafe(|| simulate(point, seed)))
                        .unwrap_or_else(|panic| Err(message(&*panic)))
                    {
                        Ok(summary) => store
                            .put(&point.key, &summary, || point.scenario.resolved())
                            .inspect_err(|_| next.store(runs.len(), Ordering::Relaxed))?,
                        Err(reason) => drop(
                            failures
                                .lock()
                                .unwrap_or_else(PoisonError::into_inner)
                                .insert(run, reason),
                        ),
                    }
                }
                finished();
            }
            Ok(())
        };
        let pool = rayon::ThreadPoolBuilder::new()
            .num_threads(jobs.clamp(1, runs.len().max(1)))
            .build()
            .map_err(io::Error::other)?;
        pool.broadcast(|_| work())
            .into_iter()
            .collect::<io::Result<()>>()?;
        Ok(failures
            .into_inner()
            .unwrap_or_else(PoisonError::into_inner))
    }
}

type Simulate = dyn Fn(&Point, u64) -> Result<Summary, String> + Sync;

fn message(panic: &(dyn std::any::Any + Send)) -> String {
    if let Some(error) = panic.downcast_ref::<InputError>() {
        return error.to_string();
    }
    let text = panic
        .downcast_ref::<String>()
        .map(String::as_str)
        .or_else(|| panic.downcast_ref::<&str>().copied());
    text.unwrap_or("the simulation panicked").to_owned()
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::scenario::{Scenario, SweepSpec};

    #[test]
    fn a_run_that_panics_is_shown_and_its_point_has_no_mean() {
        let folder = tempfile::tempdir().unwrap();
        let spec = SweepSpec {
            vary: vec!["source.degree=1,2".into()],
            replications: 3,
            ..SweepSpec::default()
        };
        let sweep = Sweep::new(&Scenario::from_ron("()").unwrap(), spec).unwrap();
        let store = Store::new(folder.path());
        let simulate = |point: &Point, seed| {
            assert!(point.choices != [1] || seed != 1, "boom");
            Ok(Summary {
                seed,
                ..Summary::default()
            })
        };
        let failures = sweep
            .compute_with(
                &sweep.missing(&store, Shard::WHOLE),
                &store,
                2,
                &|| {},
                &simulate,
            )
            .unwrap();
        let mut shown = Vec::new();
        let result = sweep
            .gather(&store, &failures, &mut |row| {
                shown.extend(row.metrics.err().map(str::to_owned));
                Ok(())
            })
            .unwrap();
        assert_eq!(
            (shown, sweep.missing(&store, Shard::WHOLE)),
            (
                vec!["boom".to_owned()],
                vec![Run {
                    replication: 0,
                    point: 1
                }]
            )
        );
        assert_eq!(
            result
                .points
                .iter()
                .map(|point| (point.runs, point.failed, point.metrics[0].is_some()))
                .collect::<Vec<_>>(),
            [(3, 0, true), (2, 1, false)]
        );
    }
}
