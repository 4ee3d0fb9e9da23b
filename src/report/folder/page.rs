//! A run, a sweep and a design share a folder, and all write `report.html`. The latest has that name, and
//! the others are kept beside it.

use std::io;
use std::path::Path;

use super::ledger::{Ledger, Occupant, digest_of};
use super::signature::page_alias;
use crate::disk::naming;

pub(super) const PAGE: &str = "report.html";

/// Makes way for the page in the file `new`.
pub(super) fn set_aside(folder: &Path, new: &Path, ledger: &mut Ledger) -> io::Result<()> {
    let page = folder.join(PAGE);
    let is_free =
        |alias: &&str| matches!(ledger.occupant(alias), Occupant::Nothing | Occupant::Ours);
    let own = page_alias(new);
    let other = page_alias(&page)
        .filter(|&alias| Some(alias) != own)
        .filter(is_free);
    let outdated = own.filter(|alias| ledger.occupant(alias) == Occupant::Ours);
    if let Some(alias) = other {
        let aside = folder.join(alias);
        ledger.record(alias, digest_of(&aside).into_iter().chain(digest_of(&page)))?;
        std::fs::rename(&page, &aside).map_err(|error| naming(&aside, error))?;
        ledger.record(alias, digest_of(&aside))?;
    }
    if let Some(alias) = outdated {
        let aside = folder.join(alias);
        std::fs::remove_file(&aside).map_err(|error| naming(&aside, error))?;
        ledger.record(alias, [])?;
    }
    Ok(())
}

/// Whether the page is that of another command than the one that writes `names`.
pub(super) fn is_anothers(folder: &Path, names: &[impl AsRef<str>]) -> bool {
    page_alias(&folder.join(PAGE))
        .is_some_and(|alias| names.iter().all(|name| name.as_ref() != alias))
}
