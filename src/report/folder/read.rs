//! Reading results back.

use std::path::Path;

use serde::de::DeserializeOwned;

use crate::input::{InputError, Result};

fn unreadable(path: &Path, error: impl std::fmt::Display) -> InputError {
    InputError::new(
        format!("cannot read this result: {error}"),
        "run the scenario or the sweep again",
    )
    .in_file(path)
}

/// Refuses a format later than `known`.
pub(in crate::report) fn read_json<T: DeserializeOwned>(path: &Path, known: u32) -> Result<T> {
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

pub(in crate::report) fn read_rows<T: DeserializeOwned>(path: &Path) -> Result<Vec<T>> {
    csv::Reader::from_path(path)
        .and_then(|mut reader| reader.deserialize().collect())
        .map_err(|error| unreadable(path, error))
}
