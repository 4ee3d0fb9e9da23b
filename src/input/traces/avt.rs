//! Availability traces: `id count start end start end …`, a line for each host.

use super::clock::seconds;
use super::format::{Fit, Format};
use super::log::Log;
use super::naming::Naming;
use crate::churn::TraceAction;
use crate::input::head::Head;
use crate::input::table::{Row, Table};
use crate::input::{InputError, Notices, Result};

pub(super) const FORMAT: Format = Format {
    name: "availability trace",
    description: "availability traces (.avt)",
    recognises,
    read,
};

fn is_well_formed(table: &Table, row: &Row) -> bool {
    table
        .parse(row.cell(1))
        .is_some_and(|count| 2.0 + 2.0 * count == row.filled_len() as f64)
}

fn recognises(head: &Head<'_>, table: &Table) -> Fit {
    let name = head.file.path.to_string_lossy().to_lowercase();
    if name.trim_end_matches(".gz").ends_with(".avt") {
        return Fit::Certain;
    }
    let rows = table.head();
    if !rows.iter().all(|row| is_well_formed(table, row)) || rows.iter().all(|row| row.len() <= 2) {
        return Fit::No;
    }
    // A matrix of small whole numbers can have the same shape, and so can one line amid others.
    let first_sessions = || {
        rows.iter()
            .map(|row| [2, 3].map(|column| table.parse(row.cell(column))))
    };
    let is_all_there_is = rows.len() > 1 || table.line_count() == 1;
    if is_all_there_is
        && first_sessions().all(|[start, end]| start <= end)
        && first_sessions().any(|[start, end]| start < end)
    {
        Fit::Certain
    } else {
        Fit::Possible
    }
}

fn read(table: &Table, _: &Naming, log: &mut Log, _: &mut Notices) -> Result<()> {
    log.ends_with_measurement = true;
    let first = table
        .head()
        .iter()
        .find(|row| !table.is_text(row.cell(1)))
        .map_or(0, |row| row.line - 1);
    table.each_row(first, |row| {
        if !is_well_formed(table, row) {
            let problem = format!(
                "the line has {} times, which is not twice its count of sessions",
                row.filled_len().saturating_sub(2)
            );
            return Err(
                InputError::new(problem, "write `id count start end start end …`")
                    .at_line(row.line),
            );
        }
        for column in (2..row.filled_len()).step_by(2) {
            let (start, end) = (
                seconds(table, row, column)?,
                seconds(table, row, column + 1)?,
            );
            if end < start {
                return Err(row.error(
                    column + 1,
                    "ends a session before it starts",
                    "write each start before its end",
                ));
            }
            let member = table.name(row.cell(0));
            log.add(start, member.clone(), TraceAction::PLAIN_JOIN, row.line)?;
            log.add(end, member, TraceAction::Depart, row.line)?;
        }
        Ok(())
    })
}
