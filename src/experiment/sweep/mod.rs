//! A grid of scenarios, each run several times.

mod advice;
mod axis;
mod figures;
mod gather;
mod goal;
mod overrides;
mod precision;
mod result;
mod run;
mod sbatch;
mod slurm;
mod store;

use std::collections::{HashMap, HashSet};

use crate::input::{InputError, Notices, Result, limits, quoted};
use crate::random::{Stream, combine};
use crate::scenario::{Scenario, ShortWarmUp, SweepSpec};

pub(crate) use advice::Advice;
pub(crate) use axis::{Axis, field_paths, field_values};
pub(crate) use figures::figure_names;
pub(crate) use gather::RunRow;
pub(crate) use goal::{Goal, STOPPAGES};
pub(crate) use overrides::{overruled, pin_axes};
pub(crate) use precision::Precision;
pub(crate) use result::{PointResult, SWEEP_FORMAT_VERSION, SweepResult};
pub(crate) use run::{Failures, Run, Shard};
pub(crate) use sbatch::SbatchOptions;
pub(crate) use slurm::submit;
use store::Key;
pub(crate) use store::Store;

/// A sweep whose every point has been checked.
pub(crate) struct Sweep {
    /// Holds the sweep's own fields too, so that it alone repeats the sweep.
    pub base: Scenario,
    pub axes: Vec<Axis>,
    /// Under a precision, those of the first round.
    replications: usize,
    pub precision: Option<Precision>,
    pub notices: Notices,
    goal: Option<Goal>,
    /// The last axis changes fastest.
    points: Vec<Point>,
    /// The numbers of the points under each set of conditions.
    groups: Vec<Vec<usize>>,
}

struct Point {
    /// The position of its value on each axis.
    choices: Vec<usize>,
    scenario: Scenario,
    key: Key,
    group: usize,
    /// An earlier point is the same scenario, as when a period is varied with reconstruction off.
    is_repeat: bool,
    short_warm_up: Option<ShortWarmUp>,
}

impl Sweep {
    pub(crate) fn new(scenario: &Scenario, mut spec: SweepSpec) -> Result<Self> {
        let blame =
            |field: &str, error: InputError| scenario.blame(&format!("sweep.{field}"), error);
        if spec.vary.is_empty() {
            spec.vary = usual_axes(scenario).map_err(|error| error.in_file(scenario.path()))?;
        }
        let base = scenario.for_sweep(spec.clone());
        let axes = spec
            .vary
            .iter()
            .map(|text| Axis::parse(text, &base))
            .collect::<Result<Vec<Axis>>>()
            .map_err(|error| error.in_file(scenario.path()))?;
        let restoring = overrides::restoring_axes(&base, &axes);
        if !restoring.is_empty() {
            spec.vary.extend(restoring);
            return Self::new(scenario, spec);
        }
        let goal = Goal::parse(spec.goal.as_deref(), spec.minimise.as_deref())
            .map_err(|error| error.in_file(scenario.path()))?;
        let mut paths = HashSet::new();
        if let Some(axis) = axes
            .iter()
            .flat_map(Axis::fields)
            .find(|axis| !paths.insert(&axis.path))
        {
            return Err(blame(
                "vary",
                InputError::new(
                    format!("{} is varied twice", quoted(&axis.path)),
                    "list all its values once",
                ),
            ));
        }
        let count = axes.iter().fold(1_usize, |count, axis| {
            count.saturating_mul(axis.values.len())
        });
        let precision =
            Precision::new(&spec, goal.as_ref()).map_err(|error| blame("precision", error))?;
        let (replications, most) = match &precision {
            Some(Precision {
                max_replications: cap,
                ..
            }) => (spec.replications.clamp(2, *cap), *cap),
            None => (spec.replications, spec.replications),
        };
        if spec.replications == 0
            || count > limits::SWEEP_POINTS
            || count.saturating_mul(most) > limits::SWEEP_RUNS
        {
            let remedy = format!(
                "keep to at least one replication, at most {} points and at most {} runs",
                limits::SWEEP_POINTS,
                limits::SWEEP_RUNS
            );
            return Err(InputError::new(
                format!("the sweep has {count} points of {most} replications"),
                remedy,
            )
            .in_file(scenario.path()));
        }
        let mut sweep = Self {
            base,
            axes,
            replications,
            precision,
            notices: Notices::new(),
            goal,
            points: Vec::new(),
            groups: Vec::new(),
        };
        sweep.check_points(count)?;
        Ok(sweep)
    }

    fn check_points(&mut self, count: usize) -> Result<()> {
        let mut applied = HashSet::new();
        let (mut keys, mut noticed) = (HashSet::new(), HashSet::new());
        let mut scenarios = Vec::new();
        for number in 0..count {
            let choices = self.choices(number);
            scenarios.push((self.scenario_at(&choices, &mut applied)?, choices));
        }
        if let Some(axis) = self
            .axes
            .iter()
            .flat_map(Axis::fields)
            .find(|field| !applied.contains(&field.path))
        {
            // No point has this field, so this gives the error that lists what the first one has.
            scenarios[0].0.check_field(&axis.path).map_err(|error| {
                error
                    .at(format!("{}={}", axis.path, axis.values[0]))
                    .in_file(self.base.path())
            })?;
        }
        let mut groups = HashMap::new();
        for (scenario, choices) in scenarios {
            let conditions = self
                .axes
                .iter()
                .zip(&choices)
                .filter(|(axis, _)| axis.is_condition());
            let conditions: Vec<usize> = conditions.map(|(_, &choice)| choice).collect();
            let group = *groups.entry(conditions).or_insert(self.groups.len());
            self.groups.resize(groups.len(), Vec::new());
            self.groups[group].push(self.points.len());
            let plan = scenario.plan(scenario.seed())?;
            let (key, short_warm_up) = (Key::of(&plan)?, plan.short_warm_up());
            self.notices.extend(
                plan.notices
                    .into_iter()
                    .filter(|notice| noticed.insert(notice.clone())),
            );
            // Under a precision, a point of another group may need fewer replications.
            let is_repeat = !keys.insert((
                key.clone(),
                scenario.seed(),
                self.precision.as_ref().map(|_| group),
            ));
            self.points.push(Point {
                choices,
                scenario,
                key,
                group,
                is_repeat,
                short_warm_up,
            });
        }
        Ok(())
    }

    fn choices(&self, mut number: usize) -> Vec<usize> {
        let mut choices = vec![0; self.axes.len()];
        for (choice, axis) in choices.iter_mut().zip(&self.axes).rev() {
            (*choice, number) = (number % axis.values.len(), number / axis.values.len());
        }
        choices
    }

    /// Whole values are set before their parts, and a part that the whole lacks is passed over.
    fn scenario_at(&self, choices: &[usize], applied: &mut HashSet<String>) -> Result<Scenario> {
        let mut settings: Vec<(&str, &str)> = field_values(&self.axes, choices).collect();
        settings.sort_by_key(|&(path, value)| {
            (
                Scenario::switches_off(path, value),
                path.matches('.').count(),
            )
        });
        let mut scenario = self.base.clone();
        for (path, value) in settings {
            if scenario.check_field(path).is_ok() {
                scenario.set(path, value)?;
                applied.insert(path.to_owned());
            }
        }
        Ok(scenario)
    }

    pub(crate) fn drift_notice(&self) -> Option<String> {
        let short = || self.points.iter().filter_map(|point| point.short_warm_up);
        let worst = short().max_by(|a, b| a.share_left.total_cmp(&b.share_left))?;
        Some(worst.notice(&format!(
            " at {} of {} points",
            short().count(),
            self.points.len()
        )))
    }

    /// Under a precision, those of the first round.
    pub(crate) fn run_count(&self) -> usize {
        self.points.len() * self.replications
    }
}

impl Point {
    /// The first replication is the scenario as written. The others' seeds are hashed, so that
    /// sweeps from neighbouring seeds share no run, and have 14 digits, which a spreadsheet keeps.
    fn seed(&self, replication: usize) -> u64 {
        let seed = self.scenario.seed();
        if replication == 0 {
            seed
        } else {
            combine(Stream::Replications.seed(seed), replication as u64) % 100_000_000_000_000
        }
    }
}

/// Churn from an eighth to eight times the scenario's, with and without reconstruction.
fn usual_axes(scenario: &Scenario) -> Result<Vec<String>> {
    let pace = scenario
        .churn_pace()
        .filter(|(_, pace, _)| *pace > 0.0 && pace.is_finite());
    let (path, pace, unit) = pace.ok_or_else(|| {
        InputError::new(
            "the scenario has no churn rate to sweep around",
            "say what to vary, as in --vary churn.joins_per_second=0.1,1",
        )
    })?;
    let values = [0.125, 0.25, 0.5, 1.0, 2.0, 4.0, 8.0]
        .map(|factor| format!("{}{unit}", axis::rounded(pace * factor, 6)));
    let is_set_off = scenario
        .overrides()
        .iter()
        .any(|(path, value)| path == "reconstruction" && value.eq_ignore_ascii_case("Off"));
    let kinds = if is_set_off {
        "Off".to_owned()
    } else {
        format!("Off,{}", scenario.reconstruction_kind())
    };
    Ok(vec![
        format!("{path}={}", values.join(",")),
        format!("reconstruction={kinds}"),
    ])
}
