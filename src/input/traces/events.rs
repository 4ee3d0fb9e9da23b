//! The table `time_s,event,member,host,degree`.

use super::clock::Clock;
use super::log::Log;
use crate::churn::TraceAction;
use crate::input::number::is_blank;
use crate::input::table::{Row, Table};
use crate::input::{InputError, Result};

const TIME: &[&str] = &[
    "times",
    "time",
    "seconds",
    "timestamp",
    "datetime",
    "date",
    "t",
];
const EVENT: &[&str] = &["event", "action"];
const MEMBER: &[&str] = &["member", "peer", "node", "user", "id"];

pub(super) fn header(table: &Table) -> Option<&Row> {
    table.header(&[TIME, EVENT, MEMBER])
}

pub(super) fn is_headerless(table: &Table) -> bool {
    table
        .head()
        .first()
        .is_some_and(|row| action(row.cell(1)).is_some())
}

fn action(cell: &str) -> Option<TraceAction> {
    let actions = [
        (
            "join",
            TraceAction::Join {
                host: None,
                degree: None,
            },
        ),
        ("leave", TraceAction::Leave),
        ("crash", TraceAction::Crash),
    ];
    actions
        .into_iter()
        .find(|(name, _)| cell.eq_ignore_ascii_case(name))
        .map(|(_, action)| action)
}

pub(super) fn read(table: &Table, log: &mut Log) -> Result<()> {
    let header = header(table);
    let column =
        |names: &[&str], usual: usize| header.map_or(Some(usual), |header| header.column(names));
    let [time, event, member] = [(TIME, 0), (EVENT, 1), (MEMBER, 2)]
        .map(|(names, usual)| column(names, usual).unwrap_or(usual));
    let (host, degree) = (column(&["host"], 3), column(&["degree"], 4));
    if let Some(header) = header {
        refuse_misspelt(header, [("host", host), ("degree", degree)])?;
    }
    let after = header.map_or(table.first_row()?.line - 1, |header| header.line);
    let width = header.map_or(5, Row::len);
    let mut clock = Clock::new(table, after, time)?;
    table.each_row(after, |row| {
        if row.filled_len() > width {
            return Err(InputError::new(
                format!(
                    "the row has {} cells where {width} are expected",
                    row.filled_len()
                ),
                "among commas, write decimals with a point and put quotes around names",
            )
            .at_line(row.line));
        }
        let given = |column: Option<usize>| column.filter(|&column| !is_blank(row.cell(column)));
        let when = clock.time(table, row, time)?;
        let action = match action(row.cell(event))
            .ok_or_else(|| row.error(event, "is not an event", "write join, leave or crash"))?
        {
            TraceAction::Join { .. } => TraceAction::Join {
                // Only an empty host is left to chance: `NA` may be a label.
                host: host
                    .filter(|&column| {
                        !["", "nan"].contains(&row.cell(column).to_lowercase().as_str())
                    })
                    .map(|column| log.hosts.number(table.name(row.cell(column)), row.line)),
                degree: given(degree)
                    .map(|column| table.degree(row, column))
                    .transpose()?,
            },
            departure => departure,
        };
        if row.cell(member).is_empty() {
            return Err(row.error(member, "is no member", "name the member in every row"));
        }
        log.add(when, table.name(row.cell(member)), action, row.line)
    })?;
    log.dated = clock.is_dated();
    Ok(())
}

/// Other columns are ignored, so a misspelt one would silently leave its values to chance.
fn refuse_misspelt(header: &Row, optional: [(&str, Option<usize>); 2]) -> Result<()> {
    for (name, _) in optional.into_iter().filter(|(_, column)| column.is_none()) {
        if let Some(column) = header
            .cells()
            .position(|cell| crate::input::nearest_name(cell, [name]).is_some())
        {
            return Err(header.error(
                column,
                "is not a known column",
                format!("call it `{name}`, or something quite different to have it ignored"),
            ));
        }
    }
    Ok(())
}
