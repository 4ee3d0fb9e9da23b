//! `sim init`.

use std::path::PathBuf;

use super::{Outcome, terminal};
use crate::report::Folder;

macro_rules! shipped {
    ($($name:literal),*) => { &[$(($name, include_str!(concat!("../../scenarios/", $name)))),*] };
}

const SCENARIOS: &[(&str, &str)] = shipped![
    "churn.ron",
    "flash_crowd.ron",
    "free_riders.ron",
    "measured.ron",
    "measured_delays.csv",
    "measured_members.csv",
    "paper.ron",
    "rebuild_period.ron",
    "regional_failure.ron",
    "strategies.ron"
];

#[derive(clap::Args)]
pub(super) struct Arguments {
    /// The folder in which to make `scenarios`; files that exist are left alone
    #[arg(default_value = ".")]
    dir: PathBuf,
}

pub(super) fn run(arguments: &Arguments) -> Outcome {
    let mut folder = Folder::prepare(&arguments.dir.join("scenarios"), false)?;
    for (name, text) in SCENARIOS {
        if folder.path.join(name).exists() {
            terminal::notify(&[format!(
                "{} exists and is left alone",
                folder.path.join(name).display()
            )]);
        } else {
            folder.write_text(name, text)?;
        }
    }
    terminal::conclude("", None, &folder)?;
    terminal::print(&format!(
        "\nNext: sim {}\n",
        folder.path.join("churn.ron").display()
    ))
}
