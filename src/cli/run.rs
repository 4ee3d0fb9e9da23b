//! `sim SCENARIO`.

use std::io;
use std::path::PathBuf;

use indicatif::ProgressBar;

use super::flags::{Output, Overrides};
use super::{Outcome, terminal};
use crate::experiment::DriftWatch;
use crate::recovery::LeastDelay;
use crate::report::{ExportFolder, Folder, MemberLog, ParentLog, RUN_FILES, RunReport, json};
use crate::scenario::Registry;
use crate::session::{Model, Observer, ParentChange, Report, Visit};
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
    /// Write members.csv, with the delay and the stoppages of each visit
    #[arg(long)]
    members: bool,
    /// Write export/scenario.ron and the churn and delays that it names as plain CSV; it runs anywhere to the same figures
    #[arg(long)]
    export: bool,
}

pub(super) fn run(arguments: &Arguments, registry: &Registry) -> Outcome {
    let (path, output) = (
        arguments.scenario.clone().unwrap_or_default(),
        &arguments.output,
    );
    let scenario = arguments.overrides.load(&path, registry)?;
    let plan = scenario.plan(scenario.seed())?;
    let mut folder = output.scenario_folder(&scenario, &RUN_FILES)?;
    if arguments.members {
        folder.claim(&[MemberLog::NAME], &scenario.data_files())?;
    }
    if arguments.export {
        plan.check_export_size()?;
        ExportFolder::claim(&folder, &scenario)?;
    }
    terminal::notify(&plan.notices);

    let parents = arguments.log_parents.then(|| ParentLog::begin(&folder));
    let members = arguments.members.then(|| MemberLog::begin(&folder, &plan));
    let mut logs = Logs {
        parents: parents.transpose()?,
        members: members.transpose()?,
    };
    let drift = DriftWatch::new(&plan);
    let model = plan.into_model();
    let replans = model.recovery.replanning_price().is_some();
    let rebuilds = model.reconstruction.is_some();
    let run = simulate(model, "Simulating", &mut logs);
    let mut report = RunReport {
        run,
        companion: None,
    };
    folder.lock();
    logs.finish(&mut folder)?;
    report.write_data(&mut folder)?;
    folder.write_text("scenario.ron", &scenario.resolved())?;
    folder.remove_stale(&RUN_FILES)?;
    // Unless it is the user's own, or is being replayed as a trace.
    if folder
        .claim(&[MemberLog::NAME], &scenario.data_files())
        .is_ok()
    {
        folder.remove_stale(&[MemberLog::NAME])?;
    }
    ExportFolder::remove_stale(&folder, &scenario)?;
    if !output.no_charts {
        if rebuilds || replans {
            let mut alone = Model {
                reconstruction: None,
                ..scenario.model()?
            };
            if replans {
                alone.recovery = Box::new(LeastDelay);
            }
            report.companion = Some(simulate(
                alone,
                "Without reconstruction",
                &mut Logs::default(),
            ));
        }
        report.write_companion(&mut folder)?;
        report.write_charts(&mut folder)?;
    }
    if arguments.export {
        let plan = scenario.plan(scenario.seed())?;
        ExportFolder::claim(&folder, &scenario)?.write(&scenario, &plan, &mut folder)?;
    }
    terminal::notify(drift.notice(&report.run.trace).as_slice());
    terminal::conclude(
        &report.text(),
        output.json.then(|| json(&report.run.summary)),
        &folder,
    )
}

fn simulate(model: Model, message: &'static str, logs: &mut Logs) -> Report {
    let bar = terminal::progress(STEPS as usize, message, "{percent}%");
    let step = model.duration.div_ceil(STEPS);
    model.run_observed(&mut Watcher {
        bar,
        step,
        next: 0,
        logs,
    })
}

/// What is written down as the session runs.
#[derive(Default)]
struct Logs {
    parents: Option<ParentLog>,
    members: Option<MemberLog>,
}

impl Logs {
    fn finish(self, folder: &mut Folder) -> io::Result<()> {
        self.parents.map_or(Ok(()), |log| log.finish(folder))?;
        self.members.map_or(Ok(()), |log| log.finish(folder))
    }
}

struct Watcher<'a> {
    bar: ProgressBar,
    step: Time,
    next: Time,
    logs: &'a mut Logs,
}

impl Observer for Watcher<'_> {
    fn settled(&mut self, now: Time, _: &Tree) {
        if now >= self.next {
            self.bar.set_position(now / self.step);
            self.next = now + self.step;
        }
    }

    fn wants_parent_changes(&self) -> bool {
        self.logs.parents.is_some()
    }

    fn parent_changed(&mut self, change: &ParentChange) {
        if let Some(log) = &mut self.logs.parents {
            log.add(change);
        }
    }

    fn wants_visits(&self) -> bool {
        self.logs.members.is_some()
    }

    fn visit_ended(&mut self, visit: &Visit) {
        if let Some(log) = &mut self.logs.members {
            log.add(visit);
        }
    }
}
