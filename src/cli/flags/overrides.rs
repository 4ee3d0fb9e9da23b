//! Changes to a scenario's fields.

use std::path::Path;

use clap::Args;

use crate::input::{InputError, Result, quoted};
use crate::scenario::{Registry, Scenario};

#[derive(Args)]
pub(in crate::cli) struct Overrides {
    /// Use this seed and not the scenario's
    #[arg(long, value_name = "N")]
    seed: Option<u64>,
    /// Change a field, as in churn.joins_per_second=0.5 or reconstruction=Off
    #[arg(long, value_name = "PATH=VALUE")]
    set: Vec<String>,
}

impl Overrides {
    pub(in crate::cli) fn is_empty(&self) -> bool {
        self.seed.is_none() && self.set.is_empty()
    }

    pub(in crate::cli) fn load(&self, path: &Path, registry: &Registry) -> Result<Scenario> {
        let mut scenario = registry.load_scenario(path)?;
        self.apply(&mut scenario).map(|()| scenario)
    }

    pub(in crate::cli) fn apply(&self, scenario: &mut Scenario) -> Result<()> {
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
        Ok(())
    }
}
