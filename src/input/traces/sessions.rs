//! A table with a row for each session, as meeting and streaming services export them. A report
//! may hold several tables, each under a title and a header; the most detailed kind is read.

use std::cmp::Reverse;
use std::collections::{BinaryHeap, HashMap};

use super::clock::{Clock, stopwatch};
use super::format::{Fit, Format};
use super::log::Log;
use super::session_columns::{End, SessionColumns, Wording};
use crate::churn::TraceAction;
use crate::input::head::Head;
use crate::input::names::has_word;
use crate::input::number::is_blank;
use crate::input::table::{Row, Table};
use crate::input::{Notices, Result, limits, quoted};
use crate::units::{Time, time_from_seconds};

pub(super) const FORMAT: Format = Format {
    name: "table of sessions",
    description: "sessions with a start and an end column",
    recognises,
    read,
};

const OF_TIME: &[&str] = &["time", "at", "timestamp", "ts", "date", "duration"];
const ENDS_OF_A_LINK: [&[&str]; 2] = [
    &["from", "source", "src"],
    &["to", "target", "destination", "dest", "dst"],
];
const OF_A_LINK: &[&str] = &[
    "delay", "latency", "rtt", "ms", "weight", "cost", "distance", "dist", "length", "avg",
];

struct Session {
    member: String,
    start: Time,
    /// `None` if it outlasts the table.
    end: Option<Time>,
    join: TraceAction,
    line: usize,
}

/// `start` and `end` may also be the ends of a link, the time of its measurement, or hosts in a matrix.
fn recognises(_: &Head<'_>, table: &Table) -> Fit {
    let Some(columns) = table
        .possible_headers()
        .filter_map(SessionColumns::named_in)
        .min_by_key(|columns| columns.wording)
    else {
        return Fit::No;
    };
    let (header, start) = (&columns.header, columns.start.column);
    let rows = || table.head().iter().filter(|row| row.line > header.line);
    let has_clock_times = rows().any(|row| is_clock_time(row.cell(start)));
    let has_numbers = rows().take(1).all(|row| !table.is_text(row.cell(start)));
    let says_time = columns
        .of_times()
        .any(|column| has_word(header.cell(column), OF_TIME));
    let has_link_values = header.cells().any(|name| has_word(name, OF_A_LINK));
    let names_two_hosts = ENDS_OF_A_LINK
        .iter()
        .all(|names| header.column(names).is_some());
    let is_anonymous = columns.member.is_empty();
    let could_be_links = match columns.wording {
        Wording::FromAndTo if has_link_values || !(has_numbers || has_clock_times) => {
            return Fit::No;
        }
        Wording::FromAndTo => is_anonymous || columns.unused().is_some(),
        _ if names_two_hosts => true,
        Wording::StartAndEnd if !says_time && !has_clock_times => {
            let starts_the_row = start == usize::from(header.cell(0).is_empty());
            has_link_values || (starts_the_row && is_anonymous && columns.unused().is_some())
        }
        _ => false,
    };
    let heads_a_row = rows().any(|row| row.cell(0) == header.cell(start)) && !says_time;
    if (has_numbers || has_clock_times || says_time) && !could_be_links && !heads_a_row {
        Fit::Certain
    } else {
        Fit::Possible
    }
}

/// Not an IPv6 address, which could name a host.
fn is_clock_time(cell: &str) -> bool {
    (has_digit(cell) && cell.contains(':') && cell.contains(['/', ' ', '-']))
        || stopwatch(cell).is_some()
}

fn has_digit(cell: &str) -> bool {
    cell.contains(|c: char| c.is_ascii_digit())
}

fn read(table: &Table, log: &mut Log, notices: &mut Notices) -> Result<()> {
    let mut sections: Vec<SessionColumns> = table
        .commented_header()
        .and_then(SessionColumns::named_in)
        .into_iter()
        .collect();
    table.each_row(0, |row| {
        sections.extend(SessionColumns::named_in(row));
        Ok(())
    })?;
    let Some(best) = sections.iter().min_by_key(|columns| columns.wording) else {
        return Ok(());
    };
    let time_columns: Vec<usize> = best.of_times().collect();
    let mut clock = Clock::new(table, best.header.line, &time_columns)?;
    let (mut sessions, mut skipped, mut absent) = (Vec::new(), 0, 0);
    let (mut ahead, mut current) = (sections.iter().peekable(), None);
    let mut title: Option<Row> = None;
    table.each_row(0, |row| {
        while let Some(next) = ahead.next_if(|next| next.header.line <= row.line) {
            (current, title) = ((next.wording == best.wording).then_some(next), None);
            if next.header.line == row.line {
                return Ok(());
            }
        }
        let Some(columns) = current else {
            skipped += 1;
            return Ok(());
        };
        let (start, end) = (columns.start.column, columns.end_column().column);
        match &title {
            // Only the header of another table may follow a title.
            Some(title) if has_digit(row.cell(start)) => {
                return Err(title.error(start, "is not a time", "give every session a start"));
            }
            Some(_) => (current, skipped) = (None, skipped + 1),
            None if row.filled_len() == 1
                && table.is_text(row.cell(0))
                && (start > 0 || !row.cell(0).contains([':', '/', '-'])) =>
            {
                (title, skipped) = (Some(row.clone()), skipped + 1);
            }
            None if is_absent(row.cell(start)) && is_absent(row.cell(end)) => absent += 1,
            None => sessions.push(session(table, row, columns, &mut clock, log)?),
        }
        Ok(())
    })?;
    describe(best, notices);
    notices.extend(
        (skipped > 0).then(|| format!("{skipped} rows of titles and of other tables are skipped")),
    );
    notices.extend(
        (absent > 0)
            .then(|| format!("{absent} rows have neither a start nor an end, and are skipped")),
    );
    log.dated = clock.is_absolute();
    note_ends(&sessions, notices);
    record(sessions, log, notices)
}

fn is_absent(cell: &str) -> bool {
    is_blank(cell) || ["--", "NaT"].contains(&cell)
}

fn session(
    table: &Table,
    row: &Row,
    columns: &SessionColumns,
    clock: &mut Clock,
    log: &mut Log,
) -> Result<Session> {
    row.refuse_more_cells_than(columns.header.len())?;
    let (start, column) = (
        clock.time(table, row, columns.start)?,
        columns.end_column().column,
    );
    let cell = row.cell(column);
    let end = match columns.end {
        _ if is_absent(cell) => None,
        End::At(place) => Some(clock.time(table, row, place)?),
        End::After(place) => {
            let seconds = table
                .parse(cell)
                .map(|count| count * place.unit_s)
                .or_else(|| stopwatch(cell));
            let seconds = seconds.filter(|seconds| (0.0..=limits::SECONDS).contains(seconds));
            let seconds = seconds.ok_or_else(|| {
                row.error(
                    column,
                    "is not a duration",
                    "write a plain number or h:mm:ss",
                )
            })?;
            Some(start.saturating_add(time_from_seconds(seconds)))
        }
    };
    if end.is_some_and(|end| end < start) {
        return Err(row.error(
            column,
            "ends a session before it starts",
            "write dates too if it passes midnight, or leave the end empty if it is still open",
        ));
    }
    let name = columns
        .member
        .iter()
        .map(|&column| row.cell(column))
        .find(|name| !is_absent(name));
    let member = name.map_or_else(|| format!("line {}", row.line), |name| table.name(name));
    Ok(Session {
        member,
        start,
        end,
        join: columns.optional.join(table, row, log)?,
        line: row.line,
    })
}

fn describe(columns: &SessionColumns, notices: &mut Notices) {
    let name = |column: usize| quoted(columns.header.cell(column));
    let until = match columns.end {
        End::At(end) => format!("to {}", name(end.column)),
        End::After(length) => format!(
            "for {} in units of {} s",
            name(length.column),
            length.unit_s
        ),
    };
    let member = columns.member.first().map_or(
        "a new member, since no column is called `member`".to_owned(),
        |&column| name(column),
    );
    let unused = columns
        .unused()
        .map_or(String::new(), |names| format!("; not used: {names}"));
    notices.push(format!(
        "each row is a session from {} {until}, of {member}{unused}",
        name(columns.start.column)
    ));
}

fn note_ends(sessions: &[Session], notices: &mut Notices) {
    let ending = |end: Option<Time>| sessions.iter().filter(|session| session.end == end).count();
    let last = sessions
        .iter()
        .map(|session| session.end.unwrap_or(session.start))
        .max();
    if let open @ 1.. = ending(None) {
        notices.push(format!(
            "{open} sessions have no end, and are taken as still open"
        ));
    }
    if let together @ 2.. = ending(last) {
        notices.push(format!("{together} sessions end together at the last instant; if only the measurement ended, leave their ends empty"));
    }
}

/// Sessions that overlap under one name are several devices or namesakes, and each is a member.
fn record(mut sessions: Vec<Session>, log: &mut Log, notices: &mut Notices) -> Result<()> {
    sessions.sort_by_key(|session| (session.start, session.end != Some(session.start)));
    // For each name, when each of its members is free again.
    let mut members: HashMap<&str, BinaryHeap<Reverse<(Time, usize)>>> = HashMap::new();
    let mut extra = 0;
    for session in &sessions {
        let namesakes = members.entry(&session.member).or_default();
        let mut number = namesakes.len() + 1;
        match namesakes.peek() {
            Some(&Reverse((free_from, free))) if free_from <= session.start => {
                number = free;
                namesakes.pop();
            }
            Some(_) => extra += 1,
            None => {}
        }
        namesakes.push(Reverse((session.end.unwrap_or(Time::MAX), number)));
        let name = if number == 1 {
            session.member.clone()
        } else {
            format!("{} #{number}", session.member)
        };
        log.add(session.start, name.clone(), session.join, session.line)?;
        if let Some(end) = session.end {
            log.add(end, name, TraceAction::Depart, session.line)?;
        }
    }
    notices.extend(
        (extra > 0)
            .then(|| format!("sessions under one name overlap, which makes {extra} more members")),
    );
    Ok(())
}
