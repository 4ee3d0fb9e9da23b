//! Churn traces from files: finding the format that recognises one.

mod avt;
mod clock;
mod events;
mod format;
mod join_columns;
mod log;
mod oversim;
mod session_columns;
mod sessions;

use super::audience::check_trace_uploads;
use super::foreign::refuse_foreign;
use super::head::Head;
use super::table::Table;
use super::{Notices, Result, TextFile};
use crate::churn::Trace;
use format::{Fit, Format};
use log::Log;

const FORMATS: &[Format] = &[
    events::FORMAT,
    sessions::FORMAT,
    oversim::FORMAT,
    avt::FORMAT,
];

fn format_of(head: &Head<'_>, least: Fit) -> Option<&'static Format> {
    // JSON and XML have commas and spaces too.
    let table = head
        .table()
        .filter(|_| !head.text().starts_with(['{', '<']))?;
    FORMATS
        .iter()
        .find(|format| (format.recognises)(head, table) >= least)
}

/// The name of the format of a file that can only be a trace.
pub(super) fn trace_format(head: &Head<'_>) -> Option<&'static str> {
    format_of(head, Fit::Certain).map(|format| format.name)
}

/// Whether a file of unknown kind holds churn, if perhaps under columns that are not known.
pub(crate) fn is_trace(file: &TextFile) -> bool {
    let head = Head::of(file);
    let mut cells = head
        .table()
        .into_iter()
        .flat_map(Table::head)
        .flat_map(|row| row.cells());
    cells.any(|cell| cell.eq_ignore_ascii_case("join")) || trace_format(&head).is_some()
}

/// The trace, and the name of the format that it was read in.
pub(crate) fn read_trace(file: &TextFile, notices: &mut Notices) -> Result<(Trace, &'static str)> {
    file.parse(notices, |notices| {
        let head = Head::of(file);
        refuse_foreign(&head)?;
        let format = format_of(&head, Fit::Certain).or_else(|| format_of(&head, Fit::Possible));
        let format = format.ok_or_else(|| head.unrecognised("a trace", descriptions()))?;
        let mut log = Log::default();
        (format.read)(&Table::new(file.text()?, notices)?, &mut log, notices)?;
        let trace = log.into_trace(notices)?;
        check_trace_uploads(&trace, notices)?;
        Ok((trace, format.name))
    })
}

pub(super) fn descriptions() -> impl Iterator<Item = &'static str> {
    FORMATS.iter().map(|format| format.description)
}
