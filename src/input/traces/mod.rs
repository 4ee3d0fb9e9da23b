//! Churn traces from files: telling the format, ordering the events and checking them.

mod avt;
mod clock;
mod events;
mod log;
mod oversim;

use super::table::Table;
use super::{InputError, Notices, Result, TextFile};
use crate::churn::Trace;
use log::Log;

#[derive(Clone, Copy, PartialEq)]
enum Format {
    Events,
    Avt,
    OverSim,
}

fn format_of(file: &TextFile, table: &Table) -> Option<Format> {
    if events::header(table).is_some() || events::is_headerless(table) {
        Some(Format::Events)
    } else if oversim::is_likely(table) {
        Some(Format::OverSim)
    } else {
        (file
            .path
            .extension()
            .is_some_and(|extension| extension.eq_ignore_ascii_case("avt"))
            || avt::is_likely(table))
        .then_some(Format::Avt)
    }
}

/// Whether a file of unknown kind holds churn.
pub(crate) fn is_trace(file: &TextFile) -> bool {
    file.first_lines()
        .and_then(|text| Table::sample(&text))
        .is_ok_and(|table| {
            let has_join = table
                .head()
                .iter()
                .any(|row| row.cells().any(|cell| cell.eq_ignore_ascii_case("join")));
            has_join || format_of(file, &table).is_some()
        })
}

/// The trace, and the name of the format that it was read in.
pub(crate) fn read_trace(file: &TextFile, notices: &mut Notices) -> Result<(Trace, &'static str)> {
    file.parse(notices, |notices| {
let text = file.text()?;
        let table = Table::new(text, notices)?;
        let mut log = Log::default();
        let name = match format_of(file, &table) {
            Some(Format::Events) => events::read(&table, &mut log).map(|()| "table of events"),
            Some(Format::Avt) => avt::read(&table, &mut log).map(|()| "availability trace"),
            Some(Format::OverSim) => oversim::read(&table, &mut log).map(|()| "OverSim trace"),
            None => {
                let first = table.first_row()?;
                let remedy = "start with the header time_s,event,member,host,degree (the last two are optional), or give an .avt or OverSim trace";
                Err(InputError::new(format!("cannot find the columns time_s, event and member among {}", first.listed()), remedy).at_line(first.line))
            }
        }?;
        Ok((log.into_trace(notices)?, name))
    })
}
