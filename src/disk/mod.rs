//! Writing to disk, for the layers from `experiment` on.

mod atomic;

use std::path::Path;

pub(crate) use atomic::{Partial, naming, temporary_in, write_atomically};

/// The last part of a folder's path, also where that is written as `.` or `..`.
pub(crate) fn folder_name(folder: &Path) -> String {
    let path = Path::new(".").join(folder);
    let path = path.canonicalize().unwrap_or(path);
    path.file_name()
        .unwrap_or_default()
        .to_string_lossy()
        .into_owned()
}
