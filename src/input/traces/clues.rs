//! What settles how a table's times are meant, gathered before any of them is read.

use super::clock::{Clock, ROUNDING_S, TimeColumn};
use crate::input::table::{Row, Table};
use crate::input::{InputError, Result};
use crate::units::time_to_seconds;

#[derive(Default)]
pub(super) struct DateClues {
    /// Shown by a number over 12.
    day_first: Option<bool>,
    /// Whether some session's duration fits only the day first, and only the month first.
    fits_only: [bool; 2],
    /// Whether some session's duration shows that `19:28` is hours and minutes.
    is_of_day: bool,
    first_date: Option<(u8, u8)>,
    doubt: Option<InputError>,
}

/// The first two numbers of `03/04/2024` or `03-04-2024`.
fn day_and_month(row: &Row, column: usize) -> Option<(u8, u8)> {
    let parts = row.cell(column).splitn(3, ['/', '-']);
    let mut numbers = parts.map(|part| part.parse().ok());
    numbers.next().flatten().zip(numbers.next().flatten())
}

impl DateClues {
    pub(super) fn see_time(&mut self, row: &Row, place: TimeColumn) {
        for column in place.columns() {
            match day_and_month(row, column) {
                Some((first, second)) if first.max(second) > 12 => {
                    self.day_first = Some(first > 12)
                }
                // On a single day the order of day and month changes no interval.
                Some(date) if *self.first_date.get_or_insert(date) != date => {
                    self.doubt.get_or_insert_with(|| {
                        row.error(
                            column,
                            "may have the day or the month first",
                            "write dates as 2024-03-04 12:00:00",
                        )
                    });
                }
                _ => {}
            }
        }
    }

    /// Learns from a session that has a start, an end and also a duration.
    pub(super) fn see_duration(
        &mut self,
        table: &Table,
        row: &Row,
        ends: [TimeColumn; 2],
        duration_s: f64,
    ) {
        let fits = |day_first, is_of_day| {
            let mut clock = Clock::new(day_first, is_of_day);
            let [start, end] = ends.map(|place| clock.time(table, row, place).ok());
            let span = start
                .zip(end)
                .and_then(|(start, end)| end.checked_sub(start));
            span.is_some_and(|span| (time_to_seconds(span) - duration_s).abs() <= ROUNDING_S)
        };
        let [from, to] =
            ends.map(|place| day_and_month(row, place.date_column.unwrap_or(place.column)));
        if from != to {
            let [day, month] = [true, false].map(|day_first| fits(day_first, false));
            self.fits_only[0] |= day && !month;
            self.fits_only[1] |= month && !day;
        }
        let start = row.cell(ends[0].column);
        if start.len() <= "19:28".len() && start.contains(':') && duration_s > ROUNDING_S {
            self.is_of_day = self.is_of_day || fits(true, true);
        }
    }

    pub(super) fn into_clock(self) -> Result<Clock> {
        let [day, month] = self.fits_only;
        match (self.day_first.or((day != month).then_some(day)), self.doubt) {
            (None, Some(error)) => Err(error),
            (day_first, _) => Ok(Clock::new(day_first.unwrap_or(true), self.is_of_day)),
        }
    }
}
