//! Finished runs on disk, a file each, named by what was run.
//!
//! A file appears whole or not at all, and two writers of one name write the same bytes, so
//! neither a kill nor a second process can spoil the store.

use std::io;
use std::path::{Path, PathBuf};

use crate::atomic::write_atomically;
use crate::session::Summary;

pub(crate) struct Store {
    folder: PathBuf,
}

impl Store {
    pub(crate) fn new(out: &Path) -> Self {
        Self {
            folder: out.join("store"),
        }
    }

    fn point_folder(&self, identity: &[u8; 32]) -> PathBuf {
        self.folder.join(
            identity[..16]
                .iter()
                .map(|byte| format!("{byte:02x}"))
                .collect::<String>(),
        )
    }

    /// A file that a power cut has left unreadable counts as a run still to do.
    pub(super) fn get(&self, identity: &[u8; 32], seed: u64) -> Option<Summary> {
        let bytes = std::fs::read(self.point_folder(identity).join(format!("{seed}.json"))).ok()?;
        serde_json::from_slice(&bytes)
            .ok()
            .filter(|summary: &Summary| summary.seed == seed)
    }

    /// Keeps the scenario beside its runs, so that they still mean something once it has changed.
    pub(super) fn put(
        &self,
        identity: &[u8; 32],
        summary: &Summary,
        scenario: impl FnOnce() -> String,
    ) -> io::Result<()> {
        let folder = self.point_folder(identity);
        if !folder.join("scenario.ron").exists() {
            std::fs::create_dir_all(&folder)
                .map_err(|error| crate::atomic::naming(&folder, error))?;
            write_atomically(&folder.join("scenario.ron"), |out| {
                out.write_all(scenario().as_bytes())
            })?;
        }
        write_atomically(&folder.join(format!("{}.json", summary.seed)), |out| {
            Ok(serde_json::to_writer(out, summary)?)
        })
    }
}
