//! Which columns of a table of sessions say who, from when and until when.

use super::clock::TimeColumn;
use super::join_columns::JoinColumns;
use crate::input::names::{TimeUnit, plain_name};
use crate::input::table::Row;

/// What a header calls the two ends of a session. Of several, the earliest here counts.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Wording {
    JoinAndLeave,
    /// May be the meeting's own times, beside those of a participant.
    StartAndEnd,
    /// Hides the gaps between a participant's sessions.
    FirstAndLast,
    /// More often the ends of a link.
    FromAndTo,
}

const STARTS: [(Wording, &[&str]); 4] = [
    (
        Wording::JoinAndLeave,
        &[
            "join",
            "joined",
            "login",
            "logon",
            "arrival",
            "arrive",
            "arrived",
            "connect",
            "connected",
            "enter",
            "entered",
            "entry",
        ],
    ),
    (Wording::StartAndEnd, &["start", "started", "begin"]),
    (
        Wording::FirstAndLast,
        &["firstjoin", "firstjoined", "firstseen"],
    ),
    (Wording::FromAndTo, &["from"]),
];
const ENDS: [&[&str]; 4] = [
    &[
        "leave",
        "left",
        "exit",
        "exited",
        "logout",
        "logoff",
        "departure",
        "depart",
        "departed",
        "disconnect",
        "disconnected",
    ],
    &["end", "ended", "stop", "stopped", "finish", "finished"],
    &["lastleave", "lastleft", "lastseen"],
    &["to", "until"],
];
const LENGTH: &[&str] = &["duration", "lifetime", "watchtime", "watched"];
/// Words that may stand around those above, as in `session_start_time_utc`.
const FILLERS: &[&str] = &[
    "time",
    "stamp",
    "date",
    "at",
    "on",
    "t",
    "ts",
    "utc",
    "gmt",
    "local",
    "unix",
    "epoch",
    "session",
    "view",
    "watch",
    "play",
    "playback",
    "stream",
    "connection",
    "s",
    "sec",
    "secs",
    "seconds",
    "ms",
    "milliseconds",
    "min",
    "mins",
    "minute",
    "minutes",
    "h",
    "hours",
];
const MEMBER: &[&str] = &[
    "member",
    "memberid",
    "peer",
    "peerid",
    "viewer",
    "viewerid",
    "user",
    "userid",
    "participant",
    "participantid",
    "attendee",
    "client",
    "clientid",
    "node",
    "nodeid",
    "who",
    "email",
    "useremail",
    "attendeeemail",
    "nameoriginalname",
    "usernameoriginalname",
    "name",
    "username",
    "fullname",
    "displayname",
    "id",
    "ip",
];
/// Google Meet's, under which `19:28` is a time of day.
const TIME_OF_DAY: &[&str] = &["timejoined", "timeexited"];
const LONGEST_NAME: usize = 40;

#[derive(Clone, Copy)]
pub(super) enum End {
    At(TimeColumn),
    /// A column of lengths.
    After(TimeColumn),
}

#[derive(Clone)]
pub(super) struct SessionColumns {
    pub wording: Wording,
    pub start: TimeColumn,
    pub end: End,
    /// In order of preference: a guest has a name but no address.
    pub member: Vec<usize>,
    pub optional: JoinColumns,
    pub header: Row,
}

impl SessionColumns {
    /// `None` unless the row is such a header.
    pub(super) fn named_in(header: &Row) -> Option<Self> {
        if header
            .cells()
            .any(|cell| cell.starts_with(|c: char| c.is_ascii_digit()))
        {
            return None;
        }
        let (wording, start) = STARTS
            .iter()
            .find_map(|&(wording, stems)| Some((wording, time_column(header, stems)?)))?;
        let end = match ENDS.iter().find_map(|stems| time_column(header, stems)) {
            Some(end) => End::At(end),
            None => End::After(time_column(header, LENGTH)?),
        };
        let member = MEMBER
            .iter()
            .filter_map(|name| header.column(&[name]))
            .collect();
        Some(Self {
            wording,
            start,
            end,
            member,
            optional: JoinColumns::named_in(header),
            header: header.clone(),
        })
    }

    pub(super) fn end_column(&self) -> TimeColumn {
        let (End::At(column) | End::After(column)) = self.end;
        column
    }

    /// Those of the times and of their dates.
    pub(super) fn of_times(&self) -> impl Iterator<Item = usize> {
        [self.start, self.end_column()]
            .into_iter()
            .flat_map(|time| time.date_column.into_iter().chain([time.column]))
    }

    pub(super) fn unused(&self) -> Option<String> {
        self.header.unused(
            self.of_times()
                .chain(self.member.iter().copied())
                .chain(self.optional.used()),
        )
    }
}

/// With both `start_date` and `start_time`, or with a column `date`, the two go together.
fn time_column(header: &Row, stems: &[&str]) -> Option<TimeColumn> {
    // A remark in brackets, such as a zone, is no part of the name.
    let name = |column: usize| {
        plain_name(
            header
                .cell(column)
                .split(['(', '['])
                .next()
                .unwrap_or_default(),
        )
    };
    let (dates, times): (Vec<usize>, Vec<usize>) = (0..header.len())
        .filter(|&column| has_stem(&name(column), stems))
        .partition(|&column| name(column).ends_with("date"));
    let column = *times.first().or(dates.first())?;
    Some(TimeColumn {
        column,
        unit_s: TimeUnit::named_in(header.cell(column)).map_or(1.0, |unit| unit.seconds),
        date_column: dates
            .first()
            .copied()
            .filter(|&date| date != column)
            .or_else(|| header.column(&["date"])),
        is_of_day: TIME_OF_DAY.contains(&name(column).as_str()),
    })
}

fn has_stem(name: &str, stems: &[&str]) -> bool {
    let is_around = |(before, after)| is_filler(before) && is_filler(after);
    name.len() <= LONGEST_NAME
        && stems
            .iter()
            .any(|stem| name.split_once(stem).is_some_and(is_around))
}

fn is_filler(text: &str) -> bool {
    text.is_empty()
        || FILLERS
            .iter()
            .any(|word| text.strip_prefix(word).is_some_and(is_filler))
}
