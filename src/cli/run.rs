//! `sim SCENARIO`.

use std::path::PathBuf;

use indicatif::ProgressBar;

use super::flags::{Output, Overrides};
use super::{Outcome, terminal};
use crate::recovery::LeastDelay;
use crate::report::{ParentLog, RUN_FILES, RunReport, json};
use crate::scenario::Registry;
use crate::session::{Model, Observer, ParentChange, Report};
use crate::tree::Tree;
use crate::units::Time;

const STEPS: Time = 1000;

#[derive(clap::Args)]
#[group(id = "run")]
pub(super) struct Arguments {
    /// A scenario file, such as scenarios/churn.ron
    #[arg(required = true)]
    scenario: Option<PathBuf>,
    #[command(flatten)]
    overrides: Overrides,
    #[command(flatten)]
    output: Output,
    /// Write every change of parent to parent_changes.csv
    #[arg(long)]
    log_parents: bool,
}

pub(super) fn run(arguments: &Arguments, registry: &Registry) -> Outcome {
    let (path, output) = (
        arguments.scenario.clone().unwrap_or_default(),
        &arguments.output,
    );
    let scenario = arguments.overrides.load(&path, registry)?;
    let plan = scenario.plan(scenario.seed())?;
    let mut folder = output.scenario_folder(&scenario, &RUN_FILES)?;
    terminal::notify(&plan.notices);

    let model = plan.into_model();
    let replans = model.recovery.replanning_price().is_some();
    let rebuilds = model.reconstruction.is_some();
    let run = if arguments.log_parents {
        folder.write("parent_changes.csv", |out| {
            let mut log = ParentLog::new(out);
            let run = simulate(model, "Simulating", Some(&mut log));
            log.finish().map(|()| run)
        })?
    } else {
        simulate(model, "Simulating", None)
    };
    let mut report = RunReport {
        run,
        companion: None,
    };
    folder.lock();
    report.write_data(&mut folder)?;
    folder.write_text("scenario.ron", &scenario.resolved())?;
    folder.remove_stale(&RUN_FILES)?;
    if !output.no_charts {
        if rebuilds || replans {
            let mut alone = Model {
                reconstruction: None,
                ..scenario.model()?
            };
            if replans {
                alone.recovery = Box::new(LeastDelay);
            }
            report.companion = Some(simulate(alone, "Without reconstruction", None));
        }
        report.write_companion(&mut folder)?;
        report.write_charts(&mut folder)?;
    }
    terminal::conclude(
        &report.text(),
        output.json.then(|| json(&report.run.summary)),
        &folder,
    )
}

fn simulate(model: Model, message: &'static str, log: Option<&mut ParentLog<'_>>) -> Report {
    let bar = terminal::progress(STEPS as usize, message, "{percent}%");
    let step = model.duration.div_ceil(STEPS);
    model.run_observed(&mut Watcher {
        bar,
        step,
        next: 0,
        log,
    })
}

struct Watcher<'a, 'b> {
    bar: ProgressBar,
    step: Time,
    next: Time,
    log: Option<&'a mut ParentLog<'b>>,
}

impl Observer for Watcher<'_, '_> {
    fn settled(&mut self, now: Time, _: &Tree) {
        if now >= self.next {
            self.bar.set_position(now / self.step);
            self.next = now + self.step;
        }
    }

    fn wants_parent_changes(&self) -> bool {
        self.log.is_some()
    }

    fn parent_changed(&mut self, change: &ParentChange) {
        if let Some(log) = &mut self.log {
            log.add(change);
        }
    }
}
