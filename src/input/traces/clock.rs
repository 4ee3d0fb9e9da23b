//! Times in a trace: seconds, `h:mm:ss`, or dates.

use jiff::civil::{Date, DateTime, Time as TimeOfDay};
use jiff::{Timestamp, tz::TimeZone};

use crate::input::table::{Row, Table};
use crate::input::{Result, limits};
use crate::units::{SECOND, Time, time_from_seconds};

#[derive(Clone, Copy, PartialEq)]
enum Kind {
    Elapsed,
    Local,
    Zoned,
}

/// Reads one column, all of whose cells must be of one kind.
pub(super) struct Clock {
    kind: Option<Kind>,
    /// For dates such as `03/04/2024`.
    day_first: bool,
    previous: Time,
}

/// Seconds from the start.
pub(super) fn seconds(table: &Table, row: &Row, column: usize) -> Result<Time> {
    checked(table.number(row, column)?, row, column)
}

fn checked(seconds: f64, row: &Row, column: usize) -> Result<Time> {
    if (0.0..=limits::SECONDS).contains(&seconds) {
        return Ok(time_from_seconds(seconds));
    }
    Err(row.error(
        column,
        "is not a time",
        "give seconds, from zero to a hundred years; divide Unix milliseconds by 1000",
    ))
}

impl Clock {
    pub(super) fn new(table: &Table, after: usize, column: usize) -> Result<Self> {
        let slashed = |row: &Row| {
            let mut parts = row
                .cell(column)
                .splitn(3, '/')
                .map(|part| part.parse::<u8>().ok());
            parts.next().flatten().zip(parts.next().flatten())
        };
        let (mut day_first, mut first_date, mut doubt) = (None, None, None);
        if table.head().iter().any(|row| slashed(row).is_some()) {
            table.each_row(after, |row| {
                match slashed(row) {
                    Some((first, second)) if first.max(second) > 12 => day_first = Some(first > 12),
                    // On a single day the order of day and month changes no interval.
                    Some(date) if *first_date.get_or_insert(date) != date && doubt.is_none() => {
                        doubt = Some(row.error(
                            column,
                            "may have the day or the month first",
                            "write dates as 2024-03-04 12:00:00",
                        ));
                    }
                    _ => {}
                }
                Ok(())
            })?;
        }
        match (day_first, doubt) {
            (None, Some(error)) => Err(error),
            _ => Ok(Self {
                kind: None,
                day_first: day_first.unwrap_or(true),
                previous: 0,
            }),
        }
    }

    pub(super) fn is_dated(&self) -> bool {
        self.kind.is_some_and(|kind| kind != Kind::Elapsed)
    }

    pub(super) fn time(&mut self, table: &Table, row: &Row, column: usize) -> Result<Time> {
        let cell = row.cell(column);
        let (kind, time) = if let Some(seconds) = table.parse(cell).or_else(|| stopwatch(cell)) {
            (Kind::Elapsed, checked(seconds, row, column)?)
        } else {
            let zoned = cell
                .replace(" UTC", "Z")
                .parse::<Timestamp>()
                .ok()
                .map(|stamp| (Kind::Zoned, stamp));
            let local = || {
                Some((
                    Kind::Local,
                    TimeZone::UTC
                        .to_timestamp(cell.parse().ok().or_else(|| self.spreadsheet_date(cell))?)
                        .ok()?,
                ))
            };
            let stamp = zoned.or_else(local).and_then(|(kind, stamp)| {
                Some((kind, Time::try_from(stamp.as_nanosecond()).ok()?))
            });
            stamp.ok_or_else(|| {
                row.error(
                    column,
                    "is not a time",
                    "write seconds, or a date from 1970 on such as 2024-03-04 12:00:00",
                )
            })?
        };
        if *self.kind.get_or_insert(kind) != kind {
            return Err(row.error(
                column,
                "is another kind of time than the rows above",
                "write all as seconds, all as dates with a zone, or all as dates without",
            ));
        }
        let step_back = std::mem::replace(&mut self.previous, time).saturating_sub(time);
        if kind == Kind::Elapsed && cell.contains(':') && step_back > 20 * 3600 * SECOND {
            return Err(row.error(
                column,
                "seems to follow midnight",
                "write the date too, or else sort the rows",
            ));
        }
        Ok(time)
    }

    /// `2024/03/04`, `04.03.2024` or `03/04/2024`, then perhaps a time of day.
    fn spreadsheet_date(&self, cell: &str) -> Option<DateTime> {
        let (date, time) = cell.split_once(' ').unwrap_or((cell, "0:00"));
        let parts: Vec<i16> = date
            .split(['/', '.'])
            .map(|part| part.parse().ok())
            .collect::<Option<_>>()?;
        let (year, month, day) = match *parts.as_slice() {
            [year, month, day] if year >= 1000 => (year, month, day),
            [day, month, year] if self.day_first || date.contains('.') => (year, month, day),
            [month, day, year] => (year, month, day),
            _ => return None,
        };
        let date = Date::new(
            if year < 100 { year + 2000 } else { year },
            month.try_into().ok()?,
            day.try_into().ok()?,
        )
        .ok()?;
        let formats = ["%H:%M:%S%.f", "%H:%M", "%I:%M:%S%.f %p", "%I:%M %p"];
        Some(date.to_datetime(
            formats.iter().find_map(|format| {
                TimeOfDay::strptime(format, time.trim().replace(',', ".")).ok()
            })?,
        ))
    }
}

/// `h:mm:ss`. Two parts could be hours or minutes, and are refused.
fn stopwatch(cell: &str) -> Option<f64> {
    let [hours, minutes, seconds] = cell.split(':').collect::<Vec<_>>().try_into().ok()?;
    let (hours, minutes): (u32, u8) = (hours.parse().ok()?, minutes.parse().ok()?);
    let seconds: f64 = seconds.replace(',', ".").parse().ok()?;
    (minutes < 60 && (0.0..60.0).contains(&seconds))
        .then(|| f64::from(hours) * 3600.0 + f64::from(minutes) * 60.0 + seconds)
}
