//! A folder of results.

use std::io::{self, Write};
use std::path::{Path, PathBuf};

use serde::Serialize;
use serde::de::DeserializeOwned;

use super::chart::Figure;
use crate::atomic::{naming, temporary_in, write_atomically};
use crate::input::{InputError, Result};

pub(crate) struct Folder {
    pub path: PathBuf,
    pub written: Vec<PathBuf>,
    /// Whether each chart is also written as SVG.
    svg: bool,
}

pub(crate) fn json(value: &impl Serialize) -> String {
    serde_json::to_string_pretty(value).expect("reports have only text keys") + "\n"
}

impl Folder {
    /// Makes the folder and proves that it can be written, so that no run is lost to it.
    pub(crate) fn prepare(path: &Path, svg: bool) -> Result<Self> {
        let probe = std::fs::create_dir_all(path)
            .and_then(|()| temporary_in(path))
            .and_then(|mut file| file.write_all(b"probe"));
        probe.map_err(|error| {
            InputError::new(
                format!("cannot write to this folder: {error}"),
                "choose another with --out",
            )
            .in_file(path)
        })?;
        Ok(Self {
            path: path.to_owned(),
            written: Vec::new(),
            svg,
        })
    }

    /// Fails if one of the files to be written is one of the user's inputs, or a folder.
    pub(crate) fn protect(&self, names: &[&str], inputs: &[PathBuf]) -> Result<()> {
        let inputs: Vec<PathBuf> = inputs
            .iter()
            .filter_map(|input| input.canonicalize().ok())
            .collect();
        match names.iter().map(|name| self.path.join(name)).find(|path| {
            path.is_dir() || path.canonicalize().is_ok_and(|path| inputs.contains(&path))
        }) {
            Some(path) => Err(InputError::new(
                "a result would overwrite this input or folder",
                "choose another folder with --out",
            )
            .in_file(&path)),
            None => Ok(()),
        }
    }

    /// Keeps other processes from mixing their files with ours, where the file system can lock.
    pub(crate) fn lock(&self) -> Option<std::fs::File> {
        std::fs::File::create(self.path.join(".lock"))
            .ok()
            .filter(|file| file.lock().is_ok())
    }

    pub(crate) fn write<T>(
        &mut self,
        name: &str,
        write: impl FnOnce(&mut dyn Write) -> io::Result<T>,
    ) -> io::Result<T> {
        let value = write_atomically(&self.path.join(name), write)?;
        self.written.push(self.path.join(name));
        Ok(value)
    }

    pub(crate) fn write_text(&mut self, name: &str, text: &str) -> io::Result<()> {
        self.write(name, |out| out.write_all(text.as_bytes()))
    }

    /// `example` gives the header, which a table without rows has too.
    pub(super) fn write_rows<T: Serialize>(
        &mut self,
        name: &str,
        rows: &[T],
        example: T,
    ) -> io::Result<()> {
        self.write(name, |out| {
            let mut header = csv::Writer::from_writer(Vec::new());
            header.serialize(example)?;
            header.flush()?;
            out.write_all(
                header
                    .get_ref()
                    .split_inclusive(|&byte| byte == b'\n')
                    .next()
                    .unwrap_or_default(),
            )?;
            let mut writer = csv::WriterBuilder::new()
                .has_headers(false)
                .from_writer(out);
            rows.iter().try_for_each(|row| writer.serialize(row))?;
            writer.flush()
        })
    }

    pub(super) fn write_records(
        &mut self,
        name: &str,
        records: impl IntoIterator<Item = Vec<String>>,
    ) -> io::Result<()> {
        self.write(name, |out| {
            let mut writer = csv::Writer::from_writer(out);
            records
                .into_iter()
                .try_for_each(|record| writer.write_record(record))?;
            writer.flush()
        })
    }

    /// Returns the PNG.
    pub(super) fn write_chart(&mut self, name: &str, figure: &Figure) -> io::Result<Vec<u8>> {
        let png = figure.png()?;
        self.write(&format!("{name}.png"), |out| out.write_all(&png))?;
        if self.svg {
            self.write_text(&format!("{name}.svg"), &figure.svg()?)?;
        }
        Ok(png)
    }

    /// Removes what an earlier command left under these names, lest it pass for this one's.
    pub(crate) fn remove_stale(&self, names: &[&str]) -> io::Result<()> {
        let paths = names.iter().map(|name| self.path.join(name));
        let with_svg = paths.flat_map(|path| {
            [
                path.extension()
                    .is_some_and(|extension| extension == "png")
                    .then(|| path.with_extension("svg")),
                Some(path),
            ]
        });
        let mut stale = with_svg
            .flatten()
            .filter(|path| path.is_file() && !self.written.contains(path));
        stale.try_for_each(|path| std::fs::remove_file(&path).map_err(|error| naming(&path, error)))
    }
}

fn unreadable(path: &Path, error: impl std::fmt::Display) -> InputError {
    InputError::new(
        format!("cannot read this result: {error}"),
        "run the scenario or the sweep again",
    )
    .in_file(path)
}

/// Refuses a format later than `known`.
pub(super) fn read_json<T: DeserializeOwned>(path: &Path, known: u32) -> Result<T> {
    #[derive(serde::Deserialize)]
    struct Version {
        format_version: u32,
    }
    let bytes = std::fs::read(path).map_err(|error| unreadable(path, error))?;
    let Version { format_version } =
        serde_json::from_slice(&bytes).map_err(|error| unreadable(path, error))?;
    if format_version > known {
        return Err(InputError::new(
            format!(
                "the result has format version {format_version}, and this sim knows up to {known}"
            ),
            "update sim",
        )
        .in_file(path));
    }
    serde_json::from_slice(&bytes).map_err(|error| unreadable(path, error))
}

pub(super) fn read_rows<T: DeserializeOwned>(path: &Path) -> Result<Vec<T>> {
    csv::Reader::from_path(path)
        .and_then(|mut reader| reader.deserialize().collect())
        .map_err(|error| unreadable(path, error))
}
