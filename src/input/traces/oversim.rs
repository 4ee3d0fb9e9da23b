//! OverSim's traces: `seconds id JOIN|LEAVE`, among lines of other commands.

use super::clock::seconds;
use super::log::Log;
use crate::churn::TraceAction;
use crate::input::Result;
use crate::input::table::{Row, Table};

fn action(row: &Row) -> Option<TraceAction> {
    match row.cell(2).to_ascii_uppercase().as_str() {
        "JOIN" => Some(TraceAction::Join {
            host: None,
            degree: None,
        }),
        "LEAVE" => Some(TraceAction::Depart),
        _ => None,
    }
}

/// Without the test of the first cell, a table of events with other column names would pass.
pub(super) fn is_likely(table: &Table) -> bool {
    let head = table.head();
    head.iter().any(|row| action(row).is_some())
        && head
            .iter()
            .all(|row| !table.is_text(row.cell(0)) && !row.cell(2).eq_ignore_ascii_case("crash"))
}

pub(super) fn read(table: &Table, log: &mut Log) -> Result<()> {
    table.each_row(table.first_row()?.line - 1, |row| match action(row) {
        Some(action) => log.add(
            seconds(table, row, 0)?,
            table.name(row.cell(1)),
            action,
            row.line,
        ),
        None if row.filled_len() < 3 => Err(row.error(
            2,
            "is no command",
            "write `seconds id JOIN` or `seconds id LEAVE`",
        )),
        None => Ok(()),
    })
}
