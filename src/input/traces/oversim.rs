//! OverSim's traces: `seconds id JOIN|LEAVE`, among lines of other commands.

use super::clock::seconds;
use super::format::{Fit, Format};
use super::log::Log;
use super::naming::Naming;
use crate::churn::TraceAction;
use crate::input::table::{Row, Table};
use crate::input::{Notices, Result};

pub(super) const FORMAT: Format = Format {
    name: "OverSim trace",
    description: "OverSim's traces",
    recognises: |_, table| Fit::certain_if(is_likely(table)),
    read,
};

fn action(row: &Row) -> Option<TraceAction> {
    match row.cell(2).to_ascii_uppercase().as_str() {
        "JOIN" => Some(TraceAction::PLAIN_JOIN),
        "LEAVE" => Some(TraceAction::Depart),
        _ => None,
    }
}

/// Without the test of the first cell, a table of events with other column names would pass.
fn is_likely(table: &Table) -> bool {
    let head = table.head();
    head.iter().any(|row| action(row).is_some())
        && head
            .iter()
            .all(|row| !table.is_text(row.cell(0)) && !row.cell(2).eq_ignore_ascii_case("crash"))
}

fn read(table: &Table, _: &Naming, log: &mut Log, notices: &mut Notices) -> Result<()> {
    let mut skipped = 0;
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
        None => {
            skipped += 1;
            Ok(())
        }
    })?;
    if skipped > 0 {
        notices.push(format!(
            "{skipped} lines of other commands than JOIN and LEAVE are skipped"
        ));
    }
    Ok(())
}
