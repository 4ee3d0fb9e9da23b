//! `export/`: a scenario and its data files, which need nothing outside their folder.

mod tables;

use std::io;
use std::path::Path;

use crate::input::{InputError, Result};
use crate::report::folder::{Folder, is_export};
use crate::scenario::{Export, Plan, Scenario};

const SCENARIO: &str = "scenario.ron";

pub(crate) struct ExportFolder {
    folder: Folder,
    /// What an earlier export has left there. The scenario is last, and so is removed first.
    earlier: Vec<String>,
}

impl ExportFolder {
    pub(crate) const NAME: &str = "export";

    /// Fails if it holds a file of the user's under one of our names, or one that the run reads.
    pub(crate) fn claim(results: &Folder, scenario: &Scenario) -> Result<Self> {
        let folder = Folder::prepare(&results.path.join(Self::NAME))?;
        // By folder, since a series names its files by a pattern.
        let here = folder.path.canonicalize().ok();
        let is_here = |path: &Path| path.parent().and_then(|at| at.canonicalize().ok()) == here;
        let mut inputs = scenario.data_files();
        inputs.push(scenario.path().to_owned());
        let mut inputs = inputs
            .iter()
            .filter_map(|path| std::path::absolute(path).ok());
        if let Some(input) = inputs.find(|input| is_here(input)) {
            let problem = "the export would replace the folder of this input";
            return Err(
                InputError::new(problem, "choose another folder with --out").in_file(&input)
            );
        }
        let entries = std::fs::read_dir(&folder.path).into_iter().flatten();
        let names = entries.filter_map(|entry| entry.ok()?.file_name().into_string().ok());
        let mut earlier: Vec<String> = names.filter(|name| Export::uses(name)).collect();
        earlier.push(SCENARIO.to_owned());
        folder.claim(&earlier, &[])?;
        Ok(Self { folder, earlier })
    }

    /// Lest an earlier export pass for this run's. One that is in use or has been edited stays whole.
    pub(crate) fn remove_stale(results: &Folder, scenario: &Scenario) -> io::Result<()> {
        if is_export(&results.path.join(Self::NAME))
            && let Ok(Self { folder, earlier }) = Self::claim(results, scenario)
        {
            folder.remove_stale(&earlier)?;
            folder.remove_if_empty();
        }
        Ok(())
    }

    /// The scenario comes last, and only if the files read back as they were meant.
    pub(crate) fn write(
        mut self,
        scenario: &Scenario,
        plan: &Plan,
        results: &mut Folder,
    ) -> io::Result<()> {
        let export = plan.export();
        let folder = &mut self.folder;
        folder.remove_stale(&self.earlier)?;
        if let Some(name) = export.trace {
            folder.write(name, |out| tables::write_trace(out, plan))?;
        }
        for (name, network) in export.networks() {
            folder.write(&name, |out| {
                tables::write_network(out, &network, &export.labels)
            })?;
        }
        plan.check_export(scenario, &export, &folder.path).map_err(|error| {
            io::Error::other(format!("the results are written, but not an export that would run to other results: {error}"))
        })?;
        folder.write_text(SCENARIO, &export.scenario)?;
        results.written.push(folder.path.join(SCENARIO));
        Ok(())
    }
}
