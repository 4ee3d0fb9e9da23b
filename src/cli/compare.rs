//! `sim compare`: a sweep whose first axis is whole scenarios.

use std::collections::HashSet;
use std::path::{Path, PathBuf};

use super::flags::Study;
use super::{Outcome, sweep};
use crate::experiment::sweep::Sweep;
use crate::input::{InputError, Result};
use crate::report::SWEEP_FILES;
use crate::scenario::{Registry, Scenario};

const EXAMPLES: &str = "\
Scenarios with the same seed, duration, warm-up, network, churn and failures are compared run by run.
It writes the files of a sweep, and resumes like one. --set and --vary apply to all, and their own `sweep` is not used.

Examples:
  sim compare scenarios/churn.ron scenarios/calm.ron
  sim compare scenarios/churn.ron scenarios/calm.ron --precision 5% --vary churn.joins_per_second=0.1,1";

#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
pub(super) struct Arguments {
    /// Two or more scenario files; the first is the baseline
    #[arg(required = true, num_args = 2.., value_name = "SCENARIO")]
    scenarios: Vec<PathBuf>,
    #[command(flatten)]
    study: Study,
}

pub(super) fn run(arguments: &Arguments, registry: &Registry) -> Outcome {
    let paths = &arguments.scenarios;
    let study = &arguments.study;
    let load = |path| registry.load_scenario(path).map(Scenario::without_sweep);
    let scenarios = paths.iter().map(load).collect::<Result<Vec<_>>>()?;
    let names = names(paths)?;
    let mut holder = scenarios[0].holding(names.iter().zip(&scenarios));
    study.overrides.apply(&mut holder)?;
    // Only the file itself can give the line of a fault.
    let in_its_file = |error: InputError| {
        let alone = |mut scenario: Scenario| {
            study.overrides.apply(&mut scenario)?;
            scenario.notices()
        };
        let mut faults = scenarios
            .iter()
            .cloned()
            .filter_map(|scenario| alone(scenario).err());
        faults.next().unwrap_or(error)
    };
    let sweep = Sweep::new(&holder, study.spec(&holder)).map_err(in_its_file)?;
    let folder = study.output.folder(&named_after(paths))?;
    let data_files = scenarios.iter().flat_map(Scenario::data_files);
    folder.claim(
        &SWEEP_FILES,
        &Vec::from_iter(data_files.chain(paths.clone())),
    )?;
    sweep::conduct(study, &sweep, folder)
}

fn stem(path: &Path) -> String {
    path.file_stem()
        .unwrap_or_default()
        .to_string_lossy()
        .into_owned()
}

/// The names of the files, without their folders where that tells them apart.
fn names(paths: &[PathBuf]) -> Result<Vec<String>> {
    let mut seen = HashSet::new();
    if let Some(path) = paths.iter().find(|&path| !seen.insert(path)) {
        let remedy = "name each file once; `sim sweep --vary` compares values of one scenario";
        return Err(InputError::new("it is named twice", remedy).in_file(path));
    }
    let stems: Vec<String> = paths.iter().map(|path| stem(path)).collect();
    Ok(
        if HashSet::<&String>::from_iter(&stems).len() == paths.len() {
            stems
        } else {
            paths
                .iter()
                .map(|path| path.to_string_lossy().into_owned())
                .collect()
        },
    )
}

/// The name that a single file of the comparison would have.
fn named_after(paths: &[PathBuf]) -> PathBuf {
    let others = match &paths[1..] {
        [second] => stem(second),
        others => format!("{}_others", others.len()),
    };
    format!("{}_vs_{others}.ron", stem(&paths[0])).into()
}
