//! Files that appear whole or not at all.

use std::io::{self, BufWriter, Write};
use std::path::Path;

/// Writes to a temporary file beside `path`, and renames it once all of it is on disk.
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
        let file = file.into_inner()?;
        sync(file.as_file())?;
        file.persist(path)?;
        Ok(value)
    };
    attempt().map_err(|error| naming(path, error))
}

/// NFS and quotas report a failed write only here or at close, where Rust cannot see it.
fn sync(file: &std::fs::File) -> io::Result<()> {
    use io::ErrorKind::{InvalidInput, Unsupported};
    match file.sync_all() {
        // Some file systems have no sync.
        Err(error) if matches!(error.kind(), InvalidInput | Unsupported) => Ok(()),
        outcome => outcome,
    }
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
