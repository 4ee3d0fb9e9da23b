//! Files that appear whole or not at all.

use std::io::{self, BufWriter, Write};
use std::path::{Path, PathBuf};

/// A file that is being written, under a temporary name beside its target.
pub(crate) struct Partial {
    file: BufWriter<tempfile::NamedTempFile>,
    target: PathBuf,
}

impl Partial {
    pub(crate) fn begin(target: &Path) -> io::Result<Self> {
        let folder = target
            .parent()
            .filter(|folder| !folder.as_os_str().is_empty());
        let file = temporary_in(folder.unwrap_or(Path::new(".")));
        Ok(Self {
            file: BufWriter::new(file.map_err(|error| naming(target, error))?),
            target: target.to_owned(),
        })
    }

    pub(crate) fn fill<T>(
        target: &Path,
        write: impl FnOnce(&mut dyn Write) -> io::Result<T>,
    ) -> io::Result<(Self, T)> {
        let mut partial = Self::begin(target)?;
        let value = write(&mut partial).map_err(|error| naming(target, error))?;
        Ok((partial, value))
    }

    pub(crate) fn complete(self) -> io::Result<Whole> {
        let Self { file, target } = self;
        let attempt = || {
            let file = file.into_inner()?;
            sync(file.as_file()).map(|()| file)
        };
        let file = attempt().map_err(|error| naming(&target, error))?;
        Ok(Whole { file, target })
    }
}

impl Write for Partial {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        self.file.write(bytes)
    }

    fn flush(&mut self) -> io::Result<()> {
        self.file.flush()
    }
}

/// A file that is whole on disk, but still under its temporary name.
pub(crate) struct Whole {
    file: tempfile::NamedTempFile,
    target: PathBuf,
}

impl Whole {
    pub(crate) fn path(&self) -> &Path {
        self.file.path()
    }

    /// Renames it to its target.
    pub(crate) fn publish(self) -> io::Result<()> {
        self.file
            .persist(&self.target)
            .map(drop)
            .map_err(|error| naming(&self.target, error.error))
    }
}

pub(crate) fn write_atomically<T>(
    path: &Path,
    write: impl FnOnce(&mut dyn Write) -> io::Result<T>,
) -> io::Result<T> {
    let (partial, value) = Partial::fill(path, write)?;
    partial.complete()?.publish().map(|()| value)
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
