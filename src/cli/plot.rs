//! `sim plot`.

use std::path::PathBuf;

use super::flags::ChartFlags;
use super::{Outcome, terminal};
use crate::input::InputError;
use crate::report::{Folder, RUN_FILES, RunReport, SWEEP_FILES, SweepReport};

#[derive(clap::Args)]
pub(super) struct Arguments {
    /// The folder of a run or a sweep, such as output/churn
    dir: PathBuf,
    #[command(flatten)]
    charts: ChartFlags,
}

pub(super) fn run(arguments: &Arguments) -> Outcome {
    let dir = &arguments.dir;
    let run = dir
        .join("summary.json")
        .exists()
        .then(|| RunReport::read(dir))
        .transpose()?;
    let sweep = dir
        .join("sweep.json")
        .exists()
        .then(|| SweepReport::read(dir))
        .transpose()?;
    if run.is_none() && sweep.is_none() {
        return Err(InputError::new(
            "there is no summary.json or sweep.json here",
            "name the folder of a finished run or sweep",
        )
        .in_file(dir)
        .into());
    }
    let mut folder = Folder::prepare(dir)?;
    folder.charts = arguments.charts.forms();
    let files = run
        .iter()
        .flat_map(|_| RUN_FILES)
        .chain(sweep.iter().flat_map(|_| SWEEP_FILES));
    let drawn: Vec<&str> = files
        .filter(|name| name.ends_with(".png") || name.ends_with(".html"))
        .collect();
    folder.claim(&drawn, &[])?;
    run.iter()
        .try_for_each(|run| run.write_charts(&mut folder).map(drop))?;
    sweep
        .iter()
        .try_for_each(|sweep| sweep.write_charts(&mut folder))?;
    terminal::conclude("", None, &folder)
}
