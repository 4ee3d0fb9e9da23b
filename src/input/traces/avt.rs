//! Availability traces: `id count start end start end …`, a line for each host.

use super::clock::seconds;
use super::log::Log;
use crate::churn::TraceAction;
use crate::input::table::{Row, Table};
use crate::input::{InputError, Result};

fn is_well_formed(table: &Table, row: &Row) -> bool {
    table
        .parse(row.cell(1))
        .is_some_and(|count| 2.0 + 2.0 * count == row.filled_len() as f64)
}

pub(super) fn is_likely(table: &Table) -> bool {
    let head = table.head();
    head.iter().all(|row| is_well_formed(table, row)) && head.iter().any(|row| row.len() > 2)
}

pub(super) fn read(table: &Table, log: &mut Log) -> Result<()> {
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
            log.add(
                start,
                row.cell(0).to_owned(),
                TraceAction::Join {
                    host: None,
                    degree: None,
                },
                row.line,
            )?;
            log.add(end, row.cell(0).to_owned(), TraceAction::Depart, row.line)?;
        }
        Ok(())
    })
}
