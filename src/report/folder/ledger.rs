//! Which files of a folder `sim` wrote, so that it replaces and removes no others.
//!
//! A hidden file lists their SHA-256 digests, as `sha256sum` would. A file that it does not list,
//! as in a folder of the first release or in a copy, is judged by its [signature](super::signature).

use std::collections::BTreeSet;
use std::fs::File;
use std::io::{self, Write};
use std::path::{Path, PathBuf};

use sha2::{Digest, Sha256};

use super::signature::is_result;
use crate::disk::write_atomically;

pub(super) const FILE_NAME: &str = ".sim-sha256";

pub(super) struct Ledger {
    folder: PathBuf,
    /// Names and digests. While a file is being replaced it has two, so that a kill leaves it ours.
    entries: BTreeSet<(String, String)>,
}

/// What stands under a name.
#[derive(PartialEq)]
pub(super) enum Occupant {
    Nothing,
    Ours,
    /// Ours once, but changed since.
    Edited,
    Foreign,
}

impl Ledger {
    pub(super) fn of(folder: &Path) -> Self {
        let text = std::fs::read_to_string(folder.join(FILE_NAME)).unwrap_or_default();
        let entries = text.lines().filter_map(|line| line.split_once("  "));
        Self {
            folder: folder.to_owned(),
            entries: entries
                .map(|(digest, name)| (name.to_owned(), digest.to_owned()))
                .collect(),
        }
    }

    pub(super) fn occupant(&self, name: &str) -> Occupant {
        let path = self.folder.join(name);
        let Ok(metadata) = path.symlink_metadata() else {
            return Occupant::Nothing;
        };
        if !metadata.is_file() {
            Occupant::Foreign
        } else if !self.lists(name) {
            if is_result(&path) {
                Occupant::Ours
            } else {
                Occupant::Foreign
            }
        } else if digest_of(&path)
            .is_ok_and(|digest| self.entries.contains(&(name.to_owned(), digest)))
        {
            Occupant::Ours
        } else {
            Occupant::Edited
        }
    }

    pub(super) fn lists(&self, name: &str) -> bool {
        self.entries.iter().any(|(listed, _)| listed == name)
    }

    /// Takes the contents of each of `versions` as ours under `name`, and nothing else.
    pub(super) fn record(
        &mut self,
        name: &str,
        versions: impl IntoIterator<Item = String>,
    ) -> io::Result<()> {
        let before = self.entries.clone();
        self.entries.retain(|(listed, _)| listed != name);
        self.entries
            .extend(versions.into_iter().map(|digest| (name.to_owned(), digest)));
        if self.entries == before {
            return Ok(());
        }
        write_atomically(&self.folder.join(FILE_NAME), |out| {
            self.entries
                .iter()
                .try_for_each(|(name, digest)| writeln!(out, "{digest}  {name}"))
        })
    }
}

pub(super) fn digest_of(path: &Path) -> io::Result<String> {
    let mut hasher = Hasher(Sha256::new());
    io::copy(&mut File::open(path)?, &mut hasher)?;
    Ok(hasher
        .0
        .finalize()
        .iter()
        .map(|byte| format!("{byte:02x}"))
        .collect())
}

struct Hasher(Sha256);

impl Write for Hasher {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        self.0.update(bytes);
        Ok(bytes.len())
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}
