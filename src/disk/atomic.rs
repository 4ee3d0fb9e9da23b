//! Files that appear whole or not at all.

use std::io::{self, BufWriter, Write};
use std::path::Path;

/// A file that is whole on disk, under a temporary name beside its target.
pub(crate) struct Partial<'a> {
    file: tempfile::NamedTempFile,
    target: &'a Path,
}

impl<'a> Partial<'a> {
    pub(crate) fn write<T>(
        target: &'a Path,
        write: impl FnOnce(&mut dyn Write) -> io::Result<T>,
    ) -> io::Result<(Self, T)> {
        let folder = target
            .parent()
            .filter(|folder| !folder.as_os_str().is_empty());
        let attempt = || {
            let mut file = BufWriter::new(temporary_in(folder.unwrap_or(Path::new(".")))?);
            let value = write(&mut file)?;
            let file = file.into_inner()?;
            sync(file.as_file())?;
            Ok((Self { file, target }, value))
        };
        attempt().map_err(|error| naming(target, error))
    }

    pub(crate) fn path(&self) -> &Path {
        self.file.path()
    }

    /// Renames it to its target.
    pub(crate) fn publish(self) -> io::Result<()> {
        self.file
            .persist(self.target)
            .map(drop)
            .map_err(|error| naming(self.target, error.error))
    }
}

pub(crate) fn write_atomically<T>(
    path: &Path,
    write: impl FnOnce(&mut dyn Write) -> io::Result<T>,
) -> io::Result<T> {
    let (partial, value) = Partial::write(path, write)?;
    partial.publish().map(|()| value)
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
