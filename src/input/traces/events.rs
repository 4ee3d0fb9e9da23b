//! The table `time_s,event,member,host,degree`.

use super::clock::{Clock, TimeColumn};
use super::format::{Fit, Format};
use super::join_columns::JoinColumns;
use super::log::Log;
use crate::churn::TraceAction;
use crate::input::table::{Row, Table};
use crate::input::{Notices, Result};
use crate::units::{SECOND, Time};

pub(super) const FORMAT: Format = Format {
    name: "table of events",
    description: "events with the columns time_s, event and member",
    recognises: |_, table| Fit::certain_if(header(table).is_some() || is_headerless(table)),
    read,
};

const TIME: &[&str] = &[
    "times",
    "time",
    "seconds",
    "timestamp",
    "datetime",
    "date",
    "t",
];
const EVENT: &[&str] = &["event", "action", "useraction"];
const MEMBER: &[&str] = &[
    "member", "peer", "node", "user", "id", "viewer", "fullname", "name",
];

/// A longer step back in a column without dates is a clock that passed midnight.
const LONGEST_STEP_BACK: Time = 20 * 3600 * SECOND;

fn header(table: &Table) -> Option<&Row> {
    table.header(&[TIME, EVENT, MEMBER])
}

fn is_headerless(table: &Table) -> bool {
    let is_event =
        |cell: &str| ["join", "leave", "crash"].contains(&cell.to_ascii_lowercase().as_str());
    // `who,join,leave` heads a table of sessions.
    table
        .head()
        .first()
        .is_some_and(|row| is_event(row.cell(1)) && !row.cell(2).eq_ignore_ascii_case("leave"))
}

fn action(cell: &str) -> Option<TraceAction> {
    let actions = [
        ("join", TraceAction::PLAIN_JOIN),
        ("leave", TraceAction::Leave),
        ("crash", TraceAction::Crash),
        ("joined", TraceAction::PLAIN_JOIN),
        ("joined before", TraceAction::PLAIN_JOIN),
        ("left", TraceAction::Leave),
    ];
    actions
        .into_iter()
        .find(|(name, _)| cell.eq_ignore_ascii_case(name))
        .map(|(_, action)| action)
}

fn read(table: &Table, log: &mut Log, notices: &mut Notices) -> Result<()> {
    let header = header(table);
    let required = [(TIME, 0), (EVENT, 1), (MEMBER, 2)].map(|(names, usual)| {
        header
            .and_then(|header| header.column(names))
            .unwrap_or(usual)
    });
    let [time, event, member] = required;
    let optional = header.map_or(
        JoinColumns::from_column(required.len()),
        JoinColumns::named_in,
    );
    let used = || required.into_iter().chain(optional.used());
    if let Some(header) = header {
        optional.refuse_misspelt(header)?;
        notices.extend(
            header
                .unused(used())
                .map(|names| format!("columns that are not used: {names}")),
        );
    }
    let after = header.map_or(table.first_row()?.line - 1, |header| header.line);
    let width = header.map_or(used().count(), Row::len);
    let (mut clock, mut previous) = (Clock::new(table, after, &[time])?, 0);
    table.each_row(after, |row| {
        row.refuse_more_cells_than(width)?;
        let when = clock.time(table, row, TimeColumn::plain(time))?;
        let step_back = std::mem::replace(&mut previous, when).saturating_sub(when);
        if step_back > LONGEST_STEP_BACK && !clock.has_dates() && row.cell(time).contains(':') {
            return Err(row.error(
                time,
                "seems to follow midnight",
                "write the date too, or else sort the rows",
            ));
        }
        let action = match action(row.cell(event)) {
            Some(TraceAction::Join { .. }) => optional.join(table, row, log)?,
            Some(departure) => departure,
            None => return Err(row.error(event, "is not an event", "write join, leave or crash")),
        };
        if row.cell(member).is_empty() {
            return Err(row.error(member, "is no member", "name the member in every row"));
        }
        log.add(when, table.name(row.cell(member)), action, row.line)
    })?;
    log.dated = clock.is_absolute();
    Ok(())
}
