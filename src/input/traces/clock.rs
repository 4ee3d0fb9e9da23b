//! Times in a trace: seconds, `h:mm:ss`, times of day, or dates.

use jiff::Timestamp;
use jiff::civil::{Date, DateTime, Time as TimeOfDay};
use jiff::tz::TimeZone;

use crate::input::table::{Row, Table};
use crate::input::{Result, limits};
use crate::units::{SECOND, Time, time_from_seconds};

/// September 2001 to 2100. As seconds these would be far over the limit.
const UNIX_MILLISECONDS: std::ops::Range<f64> = 1e12..4.1e12;

#[derive(Clone, Copy, PartialEq)]
enum Kind {
    Elapsed,
    OfDay,
    Local,
    Zoned,
}

#[derive(Clone, Copy)]
pub(super) struct TimeColumn {
    pub column: usize,
    /// What a plain number counts.
    pub unit_s: f64,
    /// Gives the day of a time without one.
    pub date_column: Option<usize>,
    /// Whether `19:28` is known to be a time of day, and not minutes and seconds.
    pub is_of_day: bool,
}

impl TimeColumn {
    pub(super) fn plain(column: usize) -> Self {
        Self {
            column,
            unit_s: 1.0,
            date_column: None,
            is_of_day: false,
        }
    }
}

/// Reads the times of one table, which must all be of one kind.
pub(super) struct Clock {
    kind: Option<Kind>,
    /// For dates such as `03/04/2024`.
    day_first: bool,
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
        "give seconds, from zero to a hundred years, or a Unix time",
    ))
}

/// Seconds with nine decimals, as `sim` writes them. A float would round those after 26 days.
fn to_the_nanosecond(cell: &str) -> Option<Time> {
    let (whole, fraction) = cell.split_once('.')?;
    let is_exact = whole.len() <= 9 && fraction.len() == 9;
    let [whole, fraction] = [whole, fraction].map(|digits| digits.parse::<Time>().ok());
    let (whole, fraction) = whole.zip(fraction).filter(|_| is_exact)?;
    Some(whole * SECOND + fraction)
}

/// The first two numbers of `03/04/2024` or `03-04-2024`.
fn day_and_month(cell: &str) -> Option<(u8, u8)> {
    let mut parts = cell.splitn(3, ['/', '-']).map(|part| part.parse().ok());
    parts.next().flatten().zip(parts.next().flatten())
}

impl Clock {
    /// Settles the order of day and month from `columns`, in the rows after a line.
    pub(super) fn new(table: &Table, after: usize, columns: &[usize]) -> Result<Self> {
        let (mut day_first, mut first_date, mut doubt) = (None, None, None);
        if table.contains('/') || table.contains('-') {
            table.each_row(after, |row| {
                for &column in columns {
                    match day_and_month(row.cell(column)) {
                        Some((first, second)) if first.max(second) > 12 => {
                            day_first = Some(first > 12)
                        }
                        // On a single day the order of day and month changes no interval.
                        Some(date)
                            if *first_date.get_or_insert(date) != date && doubt.is_none() =>
                        {
                            doubt = Some(row.error(
                                column,
                                "may have the day or the month first",
                                "write dates as 2024-03-04 12:00:00",
                            ));
                        }
                        _ => {}
                    }
                }
                Ok(())
            })?;
        }
        match (day_first, doubt) {
            (None, Some(error)) => Err(error),
            _ => Ok(Self {
                kind: None,
                day_first: day_first.unwrap_or(true),
            }),
        }
    }

    /// Whether the times count from somewhere else than the start of the trace.
    pub(super) fn is_absolute(&self) -> bool {
        self.kind.is_some_and(|kind| kind != Kind::Elapsed)
    }

    pub(super) fn has_dates(&self) -> bool {
        matches!(self.kind, Some(Kind::Local | Kind::Zoned))
    }

    pub(super) fn time(&mut self, table: &Table, row: &Row, place: TimeColumn) -> Result<Time> {
        let (column, cell) = (place.column, row.cell(place.column));
        let date = place
            .date_column
            .filter(|_| time_of_day(cell).is_some())
            .map(|column| row.cell(column));
        let (kind, time) = match (table.parse(cell), stopwatch(cell)) {
            (Some(ms), _) if UNIX_MILLISECONDS.contains(&ms) && place.unit_s >= 1e-3 => {
                (Kind::Zoned, ms.round() as Time * (SECOND / 1000))
            }
            (Some(_), _)
                if place.unit_s == 1.0
                    && let Some(time) = to_the_nanosecond(cell) =>
            {
                (Kind::Elapsed, time)
            }
            (Some(count), _) => (Kind::Elapsed, checked(count * place.unit_s, row, column)?),
            (_, Some(seconds)) if date.is_none() && !place.is_of_day => {
                (Kind::Elapsed, checked(seconds, row, column)?)
            }
            _ => {
                let instant = match date {
                    Some(date) => self.instant(&format!("{date} {cell}")),
                    None => self.instant(cell),
                };
                let of_day = || {
                    let is_marked = cell.ends_with(['m', 'M']) || place.is_of_day;
                    let time = time_of_day(cell).filter(|_| is_marked && date.is_none())?;
                    Some((
                        Kind::OfDay,
                        time.duration_since(TimeOfDay::midnight()).as_nanos() as Time,
                    ))
                };
                instant.or_else(of_day).ok_or_else(|| {
                    row.error(column, "is not a time", "write seconds, h:mm:ss, or a date from 1970 on such as 2024-03-04 12:00:00")
                })?
            }
        };
        if *self.kind.get_or_insert(kind) != kind {
            return Err(row.error(
                column,
                "is another kind of time than the rows above",
                "write all as seconds, all as dates with a zone, or all as dates without",
            ));
        }
        Ok(time)
    }

    fn instant(&self, text: &str) -> Option<(Kind, Time)> {
        let zoned = text
            .replace(" UTC", "Z")
            .replace(" +", "+")
            .replace(" -", "-")
            .parse::<Timestamp>();
        let (kind, stamp) = match zoned {
            Ok(stamp) => (Kind::Zoned, stamp),
            Err(_) => (
                Kind::Local,
                TimeZone::UTC
                    .to_timestamp(text.parse().ok().or_else(|| self.written_date(text))?)
                    .ok()?,
            ),
        };
        Some((kind, Time::try_from(stamp.as_nanosecond()).ok()?))
    }

    /// A date as people write it, then perhaps a time of day.
    fn written_date(&self, text: &str) -> Option<DateTime> {
        let hour = text.find(':').map_or(text.len(), |colon| {
            text[..colon]
                .trim_end_matches(|c: char| c.is_ascii_digit())
                .len()
        });
        let (date, time) = text.split_at(hour);
        let date = date.trim_end_matches([' ', ',']);
        let in_words = || {
            ["%b %d, %Y", "%B %d, %Y", "%d %b %Y", "%d %B %Y", "%d-%b-%Y"]
                .iter()
                .find_map(|format| Date::strptime(format, date).ok())
        };
        let time = if time.is_empty() {
            TimeOfDay::midnight()
        } else {
            time_of_day(time)?
        };
        Some(self.numeric_date(date).or_else(in_words)?.to_datetime(time))
    }

    /// `2024/03/04`, `04.03.2024` or `03/04/2024`.
    fn numeric_date(&self, date: &str) -> Option<Date> {
        let parts: Vec<i16> = date
            .split(['/', '.', '-'])
            .map(|part| part.parse().ok())
            .collect::<Option<_>>()?;
        let (year, month, day) = match *parts.as_slice() {
            [year, month, day] if year >= 1000 => (year, month, day),
            // `24-03-04` may start with the year.
            [_, _, ..1000] if date.contains('-') => return None,
            [day, month, year] if self.day_first || date.contains('.') => (year, month, day),
            [month, day, year] => (year, month, day),
            _ => return None,
        };
        Date::new(
            if year < 100 { year + 2000 } else { year },
            month.try_into().ok()?,
            day.try_into().ok()?,
        )
        .ok()
    }
}

fn time_of_day(text: &str) -> Option<TimeOfDay> {
    let text = text
        .trim()
        .replace(',', ".")
        .replace(['\u{a0}', '\u{202f}'], " ");
    ["%H:%M:%S%.f", "%H:%M", "%I:%M:%S%.f %p", "%I:%M %p"]
        .iter()
        .find_map(|format| TimeOfDay::strptime(format, &text).ok())
}

/// `h:mm:ss`. Two parts could be hours or minutes, and are refused.
pub(super) fn stopwatch(cell: &str) -> Option<f64> {
    let [hours, minutes, seconds] = cell.split(':').collect::<Vec<_>>().try_into().ok()?;
    let (hours, minutes): (u32, u8) = (hours.parse().ok()?, minutes.parse().ok()?);
    let seconds: f64 = seconds.replace(',', ".").parse().ok()?;
    (minutes < 60 && (0.0..60.0).contains(&seconds))
        .then(|| f64::from(hours) * 3600.0 + f64::from(minutes) * 60.0 + seconds)
}
