//! Files that describe an audience: samples of its uploads, and the weights of its hosts.

use super::lists::{PerHost, last_line_of_words, whole_table};
use super::names::{TOTALS, plain_name};
use super::table::{Row, Table};
use super::upload_unit::{UploadUnit, check_scale};
use super::{InputError, Notices, Result, TextFile, limits};
use crate::churn::{Trace, TraceAction};
use crate::network::Network;
use crate::units::Bandwidth;

const UPLOAD_COLUMNS: &[&str] = &["uploadmbps", "mbps", "upload", "uploads"];

/// An upload in Mbit/s.
pub(super) fn upload_in(table: &Table, row: &Row, column: usize) -> Result<Bandwidth> {
    UploadUnit::Mbps.read(table, row, column)
}

/// The column with the values and the line above the first of them. Without a `choice` it is the one
/// with one of the `usual` names, or else the last of at most `most_columns`.
fn value_column(
    table: &Table,
    choice: Option<&str>,
    usual: &[&str],
    most_columns: usize,
) -> Result<(usize, usize)> {
    let first = table.first_row()?;
    let named = match choice {
        Some(choice) if choice.parse::<usize>().is_ok() => None,
        Some(choice) => table.header(&[&[&plain_name(choice)]]),
        None => table.header(&[usual]),
    };
    let above = named.map_or_else(|| last_line_of_words(table), |header| header.line);
    let row = table
        .head()
        .iter()
        .find(|row| row.line > above)
        .unwrap_or(first);
    let column = match (choice, named.and_then(|header| header.column(usual))) {
        (Some(choice), _) => named.unwrap_or(first).chosen_column(choice)?,
        (None, Some(column)) => column,
        (None, None) if row.filled_len() <= most_columns => row.filled_len().saturating_sub(1),
        (None, None) => {
            return Err(row.error(
                most_columns,
                "is one value too many in its row",
                "choose a column with `column`",
            ));
        }
    };
    Ok((column, above))
}

fn refuse_summary(row: &Row) -> Result<()> {
    match row.column(TOTALS) {
        Some(column) => Err(row.error(column, "heads a row that is a summary", "remove that row")),
        None => Ok(()),
    }
}

/// Each host's upload in Mbit/s, or `inf` for an unlimited one.
pub(crate) fn read_uploads(
    file: &TextFile,
    network: &Network,
    notices: &mut Notices,
) -> Result<Vec<Option<Bandwidth>>> {
    let uploads = PerHost {
        noun: "upload",
        columns: UPLOAD_COLUMNS,
        value: |table, row, column| match table.parse(row.cell(column)) {
            Some(f64::INFINITY) => Ok(None),
            _ => upload_in(table, row, column).map(Some),
        },
    };
    file.parse(notices, |notices| {
        let table = whole_table(file, notices)?;
        let (values, (column, above)) = uploads.read(&table, network)?;
        let is_named = UploadUnit::Mbps.check_header(&table, column, above)?;
        check_scale(values.iter().flatten().copied(), is_named, notices)?;
        Ok(values)
    })
}

/// Uploads in the unit that the user has stated, or else in Mbit/s.
pub(crate) fn read_upload_samples(
    file: &TextFile,
    choice: Option<&str>,
    stated: Option<UploadUnit>,
    notices: &mut Notices,
) -> Result<Vec<Bandwidth>> {
    file.parse(notices, |notices| {
        let table = whole_table(file, notices)?;
        let (column, above) = value_column(&table, choice, UPLOAD_COLUMNS, 1)?;
        let unit = stated.unwrap_or_default();
        let is_named = unit.check_header(&table, column, above)?;
        let header = table.head().iter().find(|row| row.line == above);
        if let Some(header) = header.filter(|_| !is_named) {
            unit.note_bytes_beside(header, notices);
        }
        let width = table.head().last().map_or(0, Row::filled_len);
        if let Some(unused) = header
            .filter(|_| width > 1)
            .and_then(|header| header.unused([column]))
        {
            notices.push(format!(
                "each row counts as one upload, and the columns {unused} are not used"
            ));
        }
        let mut samples = Vec::new();
        table.each_row(above, |row| {
            refuse_summary(row)?;
            unit.read(&table, row, column)
                .map(|upload| samples.push(upload))
        })?;
        if samples.is_empty() {
            return Err(InputError::new(
                "there are no uploads",
                "give one in Mbit/s a line",
            ));
        }
        check_scale(
            samples.iter().copied(),
            is_named || stated.is_some(),
            notices,
        )?;
        Ok(samples)
    })
}

/// A trace's column is called `upload_mbps`, which states its unit.
pub(super) fn check_trace_uploads(trace: &Trace, notices: &mut Notices) -> Result<()> {
    let uploads = trace.events.iter().filter_map(|event| match event.action {
        TraceAction::Join { upload, .. } => upload,
        _ => None,
    });
    check_scale(uploads, true, notices)
}

pub(crate) struct HostWeight {
    /// `None` in a file of weights alone, which go in the network's order.
    pub host: Option<String>,
    pub weight: f64,
    pub line: usize,
}

/// Rows of a weight, and of a host in the first other column or in one that is called so.
pub(crate) fn read_weights(
    file: &TextFile,
    choice: Option<&str>,
    notices: &mut Notices,
) -> Result<Vec<HostWeight>> {
    file.parse(notices, |notices| {
        let table = whole_table(file, notices)?;
        let (column, above) = value_column(&table, choice, &["weight", "weights"], 2)?;
        let header = table.head().iter().find(|row| row.line == above);
        let named =
            header.and_then(|header| header.column(&["host", "region", "label", "name", "city"]));
        // pandas puts an index in front, under an empty name.
        let is_index = |other: usize| {
            header.is_some_and(|header| header.cell(other).is_empty() && header.len() > 2)
        };
        let host_column = named
            .or((0..).find(|&other| other != column && !is_index(other)))
            .unwrap_or_default();
        let mut weights = Vec::new();
        table.each_row(above, |row| {
            refuse_summary(row)?;
            let weight = table.number(row, column)?;
            if !(0.0..=limits::WEIGHT).contains(&weight) {
                return Err(row.error(
                    column,
                    "is not a weight",
                    format!("give a number from 0 to {:e}", limits::WEIGHT),
                ));
            }
            let host = Some(row.cell(host_column))
                .filter(|cell| !cell.is_empty())
                .map(|cell| table.name(cell));
            weights.push(HostWeight {
                host,
                weight,
                line: row.line,
            });
            Ok(())
        })?;
        Ok(weights)
    })
}
