//! `sim check`.

use std::path::PathBuf;

use super::flags::{NetworkFlags, Overrides, TraceFlags};
use super::{Outcome, terminal};
use crate::experiment::sweep::Sweep;
use crate::input::{
    InputError, Naming, NetworkFacts, Notices, Result, TextFile, TraceFacts, is_list, is_log,
    is_trace, limits, read_list, read_network, read_trace,
};
use crate::report::{Checked, ScenarioFacts, json};
use crate::scenario::{Registry, Scenario};
use crate::units::time_to_seconds;

#[derive(clap::Args)]
pub(super) struct Arguments {
    /// A scenario (.ron), a network, a trace, or a list of degrees or samples
    file: PathBuf,
    /// Print one JSON document and nothing else
    #[arg(long)]
    json: bool,
    #[command(flatten)]
    overrides: Overrides,
    #[command(flatten)]
    network: NetworkFlags,
    #[command(flatten)]
    trace: TraceFlags,
}

pub(super) fn run(arguments: &Arguments, registry: &Registry) -> Outcome {
    let is_scenario = arguments
        .file
        .extension()
        .is_some_and(|extension| extension.eq_ignore_ascii_case("ron"));
    let naming = arguments.trace.naming()?;
    if is_scenario && !naming.is_empty() {
        let error = InputError::new(
            "--columns and --words are for a trace, and this is a scenario",
            "write `columns` and `words` in its `Trace(…)`, or check the trace's own file",
        );
        return Err(error.in_file(&arguments.file).into());
    }
    if !is_scenario && !arguments.overrides.is_empty() {
        let error = InputError::new(
            "--set and --seed are for a scenario, and this is a data file",
            "leave them out",
        );
        return Err(error.in_file(&arguments.file).into());
    }
    let checked = if is_scenario {
        scenario(&arguments.overrides.load(&arguments.file, registry)?)?
    } else {
        data(arguments, &naming)?
    };
    terminal::print(&if arguments.json {
        json(&checked)
    } else {
        checked.text()
    })
}

fn scenario(scenario: &Scenario) -> Result<Checked> {
    let plan = scenario.plan(scenario.seed())?;
    let sweep = scenario.sweep();
    let sweep_runs = if sweep.vary.is_empty() && sweep.scenarios.is_empty() {
        None
    } else {
        Some(Sweep::new(scenario, sweep)?.run_count())
    };
    Ok(Checked {
        read_as: "scenario",
        scenario: Some(ScenarioFacts {
            duration_s: time_to_seconds(plan.timing.end),
            warm_up_s: time_to_seconds(plan.timing.warm_up),
            expected_members: plan.members,
            expected_events: plan.expected_events,
            sweep_runs,
            relays: plan.relay_count(),
            uploads: plan.supply,
            snapshots: plan.snapshot_count(),
        }),
        network: Some(NetworkFacts::of(&plan.network)),
        trace: plan.trace().map(TraceFacts::of),
        values: None,
        notices: plan.notices,
    })
}

fn trace(file: &TextFile, naming: &Naming) -> Result<Checked> {
    let mut notices = Notices::new();
    let (trace, read_as) = read_trace(file, naming, &mut notices)?;
    Ok(Checked {
        read_as,
        trace: Some(TraceFacts::of(&trace)),
        notices,
        ..Checked::default()
    })
}

fn data(arguments: &Arguments, naming: &Naming) -> Result<Checked> {
    let file = TextFile::read(&arguments.file, limits::DATA_FILE_BYTES)?;
    let mut notices = Notices::new();
    let unstated = arguments.network.format.is_none();
    if !naming.is_empty() || (unstated && is_trace(&file)) {
        return trace(&file, naming);
    }
    if unstated && is_list(&file) {
        let values = read_list(&file, &mut notices)?;
        let count = values.len() as f64;
        let each = || values.iter().copied();
        let summary = [
            count,
            each().fold(f64::INFINITY, f64::min),
            each().sum::<f64>() / count,
            each().fold(0.0, f64::max),
        ];
        return Ok(Checked {
            read_as: "list of degrees or samples",
            values: Some(summary),
            notices,
            ..Checked::default()
        });
    }
    let (network, read_as) = match read_network(&file, &arguments.network.options(), &mut notices) {
        // Why a log is no matrix would not help its owner.
        Err(_) if unstated && is_log(&file) => return trace(&file, naming),
        outcome => outcome?,
    };
    Ok(Checked {
        read_as,
        network: Some(NetworkFacts::of(&network)),
        notices,
        ..Checked::default()
    })
}
