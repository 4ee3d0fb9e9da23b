//! Finished runs on disk, a file each, named by what was run.
//!
//! A file appears whole or not at all, and two writers of one name write the same bytes, so
//! neither a kill nor a second process can spoil the store.

use std::io;
use std::path::{Path, PathBuf};
use std::sync::OnceLock;

use sha2::{Digest, Sha256};

use crate::disk::{naming, write_atomically};
use crate::input::{InputError, Result};
use crate::scenario::Plan;
use crate::session::{MODEL_VERSION, Summary};

/// What the runs of one point are stored under.
#[derive(Clone, PartialEq, Eq, Hash)]
pub(super) struct Key {
    /// A hash for each version of the model, the present one last.
    identities: Vec<[u8; 32]>,
    /// The program's digest, if the runs use code of its own.
    build: Option<[u8; 32]>,
}

impl Key {
    pub(super) fn of(plan: &Plan) -> Result<Self> {
        Ok(Self {
            identities: (1..=MODEL_VERSION)
                .map(|version| plan.identity(version))
                .collect(),
            build: plan.uses_own_code().then(this_build).transpose()?,
        })
    }
}

/// Nothing less than the whole program tells whether a rule, or anything that it calls, has changed.
fn this_build() -> Result<[u8; 32]> {
    static DIGEST: OnceLock<Result<[u8; 32]>> = OnceLock::new();
    let digest =
        || {
            let program = std::env::current_exe().and_then(std::fs::read).map_err(|error| {
            InputError::new(
                format!("cannot read this program, to tell its runs from another build's: {error}"),
                "make its file readable",
            )
        })?;
            Ok(Sha256::digest(program).into())
        };
    DIGEST.get_or_init(digest).clone()
}

fn hex(digest: &[u8; 32]) -> String {
    digest[..16]
        .iter()
        .map(|byte| format!("{byte:02x}"))
        .collect()
}

/// A file that a power cut has left unreadable counts as a run still to do.
fn read(folder: &Path, seed: u64) -> Option<Summary> {
    let bytes = std::fs::read(folder.join(format!("{seed}.json"))).ok()?;
    serde_json::from_slice(&bytes)
        .ok()
        .filter(|summary: &Summary| summary.seed == seed)
}

pub(crate) struct Store {
    folder: PathBuf,
}

impl Store {
    pub(crate) fn new(out: &Path) -> Self {
        Self {
            folder: out.join("store"),
        }
    }

    fn point_folder(&self, key: &Key) -> PathBuf {
        let mut folder = self.folder.clone();
        folder.extend(key.identities.last().into_iter().chain(&key.build).map(hex));
        folder
    }

    pub(super) fn get(&self, key: &Key, seed: u64) -> Option<Summary> {
        read(&self.point_folder(key), seed)
    }

    /// Whether it holds the run from any version of the model or any build.
    pub(super) fn holds_any(&self, key: &Key, seed: u64) -> bool {
        key.identities
            .iter()
            .map(|identity| self.folder.join(hex(identity)))
            .any(|point| match key.build {
                None => read(&point, seed).is_some(),
                Some(_) => std::fs::read_dir(point)
                    .into_iter()
                    .flatten()
                    .flatten()
                    .any(|build| read(&build.path(), seed).is_some()),
            })
    }

    /// Keeps the scenario beside its runs, so that they still mean something once it has changed.
    pub(super) fn put(
        &self,
        key: &Key,
        summary: &Summary,
        scenario: impl FnOnce() -> String,
    ) -> io::Result<()> {
        let folder = self.point_folder(key);
        if !folder.join("scenario.ron").exists() {
            std::fs::create_dir_all(&folder).map_err(|error| naming(&folder, error))?;
            write_atomically(&folder.join("scenario.ron"), |out| {
                out.write_all(scenario().as_bytes())
            })?;
        }
        write_atomically(&folder.join(format!("{}.json", summary.seed)), |out| {
            Ok(serde_json::to_writer(out, summary)?)
        })
    }
}
