//! Numbers and tables for people to read.

use unicode_width::UnicodeWidthStr;

use crate::experiment::Estimate;
use crate::scenario::Span;
use crate::units::time_from_seconds;

/// Four significant digits or all the whole ones, without trailing zeros.
pub(super) fn number(value: f64) -> String {
    if value.is_nan() {
        return "n/a".to_owned();
    }
    let text = format!("{value:.0$}", decimals(value, 4));
    if text.contains('.') {
        text.trim_end_matches('0').trim_end_matches('.').to_owned()
    } else {
        text
    }
}

fn decimals(value: f64, digits: i32) -> usize {
    if value == 0.0 {
        0
    } else {
        (digits - 1 - value.abs().log10().floor() as i32).clamp(0, 9) as usize
    }
}

/// `mean ± half-width`, to the second digit of the half-width.
pub(super) fn estimate(estimate: Option<Estimate>) -> String {
    match estimate {
        Some(Estimate {
            mean,
            ci95: Some(half),
        }) if half > 0.0 => format!("{mean:.0$} ± {half:.0$}", decimals(half, 2)),
        Some(Estimate {
            mean,
            ci95: Some(_),
        }) => format!("{} ± 0", number(mean)),
        Some(Estimate { mean, .. }) => number(mean),
        None => "n/a".to_owned(),
    }
}

/// As a scenario would write it.
pub(super) fn duration(seconds: f64) -> String {
    Span(time_from_seconds(seconds)).to_string()
}

pub(super) fn percent(share: f64) -> String {
    format!("{:.1}%", 100.0 * share)
}

/// The user's text without control characters, which terminals obey and XML forbids.
pub(crate) fn printable(text: &str) -> String {
    text.chars()
        .map(|c| {
            if c.is_control() || matches!(c, '\u{fffe}' | '\u{ffff}') {
                ' '
            } else {
                c
            }
        })
        .collect()
}

/// A cell that no spreadsheet will run as a formula.
pub(super) fn csv_text(text: &str) -> String {
    let formula =
        text.trim_start().starts_with(['=', '+', '-', '@']) || text.starts_with(['\t', '\r']);
    if formula && !text.parse().is_ok_and(f64::is_finite) {
        format!("'{text}")
    } else {
        text.to_owned()
    }
}

/// Undoes [`csv_text`].
pub(super) fn from_csv_text(cell: &str) -> String {
    let guarded = cell
        .strip_prefix('\'')
        .filter(|text| csv_text(text) == cell);
    guarded.unwrap_or(cell).to_owned()
}

pub(super) struct Table {
    pub header: Vec<String>,
    pub rows: Vec<Vec<String>>,
    /// The columns after these hold numbers, and are set to the right.
    pub text_columns: usize,
}

impl Table {
    pub(super) fn new<T: Into<String>>(
        header: impl IntoIterator<Item = T>,
        text_columns: usize,
    ) -> Self {
        Self {
            header: header.into_iter().map(Into::into).collect(),
            rows: Vec::new(),
            text_columns,
        }
    }

    /// The first `most` rows, and a line that counts the others and ends in `elsewhere`.
    pub(super) fn abridged(mut self, most: usize, elsewhere: &str) -> String {
        let rest = self.abridge(most, elsewhere);
        format!("{self}{rest}")
    }

    /// Drops those others, and gives just that line.
    pub(super) fn abridge(&mut self, most: usize, elsewhere: &str) -> String {
        let rest = self.rows.len().saturating_sub(most);
        self.rows.truncate(most);
        if rest == 0 {
            String::new()
        } else {
            format!("… and {rest} more {elsewhere}\n")
        }
    }
}

impl std::fmt::Display for Table {
    fn fmt(&self, out: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        let lines = || std::iter::once(&self.header).chain(&self.rows);
        let width = |column: usize| {
            lines()
                .map(|row| printable(&row[column]).width())
                .max()
                .unwrap_or(0)
                .min(80)
        };
        let widths: Vec<usize> = (0..self.header.len()).map(width).collect();
        for row in lines() {
            let cells = row
                .iter()
                .map(|cell| printable(cell))
                .zip(&widths)
                .enumerate();
            let padded = cells.map(|(column, (cell, width))| {
                // By columns of the terminal, of which a CJK character takes two.
                let padding = " ".repeat(width.saturating_sub(cell.width()));
                if column < self.text_columns {
                    cell + &padding
                } else {
                    padding + &cell
                }
            });
            writeln!(out, "{}", padded.collect::<Vec<_>>().join("  ").trim_end())?;
        }
        Ok(())
    }
}

/// Lines of a name and what is said of it.
pub(super) fn facts(lines: &[(&str, String)]) -> String {
    lines
        .iter()
        .map(|(name, text)| format!("{name:<17}{}\n", printable(text)))
        .collect()
}
