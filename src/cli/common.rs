//! Arguments that several commands share.

use std::path::{Path, PathBuf};

use clap::Args;

use super::Outcome;
use crate::input::{
    Direction, InputError, NetworkFormat, NetworkOptions, Result, Unit, Zeros, quoted,
};
use crate::report::Folder;
use crate::scenario::{Registry, Scenario};

#[derive(Args)]
pub(super) struct Overrides {
    /// Use this seed and not the scenario's
    #[arg(long, value_name = "N")]
    seed: Option<u64>,
    /// Change a field, as in churn.joins_per_second=0.5 or reconstruction=Off
    #[arg(long, value_name = "PATH=VALUE")]
    set: Vec<String>,
}

impl Overrides {
    pub(super) fn load(&self, path: &Path, registry: &Registry) -> Result<Scenario> {
        let mut scenario = registry.load_scenario(path)?;
        for setting in &self.set {
            let fault = || {
                InputError::new(
                    format!("{} has no `=`", quoted(setting)),
                    "write PATH=VALUE, as in churn.members=500",
                )
                .at("--set")
            };
            let (path, value) = setting.split_once('=').ok_or_else(fault)?;
            scenario.set(path, value)?;
        }
        if let Some(seed) = self.seed {
            scenario.set("seed", &seed.to_string())?;
        }
        Ok(scenario)
    }
}

#[derive(Args)]
pub(super) struct Output {
    /// The folder for the results [default: output/NAME, after the input]
    #[arg(long, value_name = "DIR")]
    out: Option<PathBuf>,
    /// Print one JSON document and nothing else
    #[arg(long)]
    pub json: bool,
    /// Draw no charts
    #[arg(long)]
    pub no_charts: bool,
    /// Write each chart as SVG too
    #[arg(long, conflicts_with = "no_charts")]
    pub svg: bool,
}

impl Output {
    /// The folder, shown to be writable.
    pub(super) fn folder(&self, named_after: &Path) -> Result<Folder> {
        let default = || Path::new("output").join(named_after.file_stem().unwrap_or_default());
        let mut folder = Folder::prepare(&self.out.clone().unwrap_or_else(default))?;
        folder.svg = self.svg;
        Ok(folder)
    }

    /// The scenario's folder, shown to hold nothing of the user's under one of `names`.
    pub(super) fn scenario_folder(&self, scenario: &Scenario, names: &[&str]) -> Outcome<Folder> {
        let (folder, mut inputs) = (self.folder(scenario.path())?, scenario.data_files());
        if scenario.is_resolved() {
            folder.adopt(scenario.path())?;
        } else {
            inputs.push(scenario.path().to_owned());
        }
        folder.claim(names, &inputs)?;
        Ok(folder)
    }
}

#[derive(Args)]
#[command(next_help_heading = "Reading a network")]
pub(super) struct NetworkFlags {
    /// The kind of file [default: told from its contents]
    #[arg(long, value_enum, ignore_case = true)]
    pub format: Option<NetworkFormat>,
    /// The unit of its delays
    #[arg(long, value_enum, ignore_case = true, default_value = "ms")]
    unit: Unit,
    /// Its delays are round trips, and are halved
    #[arg(long)]
    round_trip: bool,
    /// What a zero between distinct hosts means
    #[arg(long, value_enum, ignore_case = true, default_value = "warn")]
    zeros: Zeros,
    /// The column with the delay, by name or 0-based number
    #[arg(long, value_name = "NAME")]
    column: Option<String>,
    /// A pair that is given one way only has that delay both ways
    #[arg(long)]
    symmetric: bool,
}

impl NetworkFlags {
    pub(super) fn options(&self) -> NetworkOptions {
        let direction = if self.round_trip {
            Direction::RoundTrip
        } else {
            Direction::OneWay
        };
        NetworkOptions {
            format: self.format,
            unit: self.unit,
            direction,
            zeros: self.zeros,
            column: self.column.clone(),
            symmetric: self.symmetric,
        }
    }
}
