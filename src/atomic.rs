//! Files that appear whole or not at all.

use std::io::{self, BufWriter, Write};
use std::path::Path;

/// Writes to a temporary file beside `path`, and renames it once `write` has succeeded.
pub(crate) fn write_atomically<T>(
    path: &Path,
    write: impl FnOnce(&mut dyn Write) -> io::Result<T>,
) -> io::Result<T> {
    let attempt = || {
        let mut file = BufWriter::new(temporary_in(
            path.parent()
                .filter(|folder| !folder.as_os_str().is_empty())
                .unwrap_or(Path::new(".")),
        )?);
        let value = write(&mut file)?;
        file.into_inner()?.persist(path)?;
        Ok(value)
    };
    attempt().map_err(|error| naming(path, error))
}

pub(crate) fn temporary_in(folder: &Path) -> io::Result<tempfile::NamedTempFile> {
    let mut builder = tempfile::Builder::new();
    // A temporary file is private, but a result follows the umask like any other file.
    #[cfg(unix)]
    builder.permissions(std::os::unix::fs::PermissionsExt::from_mode(0o666));
    builder.prefix(".partial-").tempfile_in(folder)
}

pub(crate) fn naming(path: &Path, error: io::Error) -> io::Error {
    let remedy = "free some space or mend the permissions, then run the same command again";
    io::Error::new(
        error.kind(),
        format!("cannot write {}: {error}\n  help: {remedy}", path.display()),
    )
}
