//! The unit of the uploads in a file: what the user sets, what a header names, and what the
//! numbers suggest.

use serde::{Deserialize, Serialize};

use super::names::{has_word, words};
use super::table::{Row, Table};
use super::{InputError, Notices, Result, limits};
use crate::units::{Bandwidth, bandwidth_from_mbps, bandwidth_to_mbps};

/// Few audiences have a median upload outside these Mbit/s, but a file in the wrong unit mostly has.
const USUAL_MEDIAN_MBPS: std::ops::RangeInclusive<f64> = 0.1..=1000.0;
/// A median of 100 Gbit/s is far more likely to be one of 100 kbit/s, written in bit/s.
const REFUSED_MEDIAN_MBPS: f64 = 1e5;

const CHECK_THE_UNIT: &str = "speedtest-cli writes bit/s, so divide its values by 1,000,000 or set `unit: Bps` in `Empirical` (`Kbps` for kbit/s); Ookla's CLI writes bytes a second, so divide its values by 125,000 to get Mbit/s";

/// All are bits a second, never bytes.
#[derive(Clone, Copy, Debug, Default, PartialEq, Serialize, Deserialize)]
pub(crate) enum UploadUnit {
    Bps,
    Kbps,
    #[default]
    Mbps,
}

/// What a header says about the unit.
enum Named {
    Unit(UploadUnit),
    /// Bytes or gigabits, for which there is no setting.
    Other,
}

impl UploadUnit {
    fn symbol(self) -> &'static str {
        match self {
            Self::Bps => "bit/s",
            Self::Kbps => "kbit/s",
            Self::Mbps => "Mbit/s",
        }
    }

    /// The upload in a cell.
    pub(super) fn read(self, table: &Table, row: &Row, column: usize) -> Result<Bandwidth> {
        let per_mbps = match self {
            Self::Bps => 1e6,
            Self::Kbps => 1e3,
            Self::Mbps => 1.0,
        };
        let mbps = table.number(row, column)? / per_mbps;
        if mbps < 0.0 {
            return Err(row.error(column, "is not an upload", "give zero or more"));
        }
        if mbps > limits::MBPS {
            let problem = format!(
                "is not an upload in {}, being over the limit of {} Mbit/s",
                self.symbol(),
                limits::MBPS
            );
            return Err(row.error(column, &problem, CHECK_THE_UNIT));
        }
        Ok(bandwidth_from_mbps(mbps))
    }

    /// Refuses a column whose header, on the line `above` or before it, names another unit. Says
    /// whether the header names this one.
    pub(super) fn check_header(self, table: &Table, column: usize, above: usize) -> Result<bool> {
        let headers = table.head().iter().filter(|row| row.line <= above);
        let cells = headers
            .chain(table.commented_header())
            .map(|header| (header, column))
            .chain(table.unit_in_title());
        let mut is_confirmed = false;
        for (header, column) in cells {
            let remedy = match named_in(header.cell(column)) {
                None => continue,
                Some(Named::Unit(unit)) if unit == self => {
                    is_confirmed = true;
                    continue;
                }
                Some(Named::Unit(unit)) => format!(
                    "set `unit: {unit:?}` in `Empirical`, or convert the values and rename the column"
                ),
                Some(Named::Other) => format!(
                    "convert the values to {}, at 8 bits a byte, and rename the column",
                    self.symbol()
                ),
            };
            let problem = format!("names a unit other than {}", self.symbol());
            return Err(header.error(column, &problem, remedy));
        }
        Ok(is_confirmed)
    }

    /// `Bps` is easily taken for bytes a second. That is what Ookla's CLI writes, under a header that
    /// names no unit but stands beside `upload bytes`.
    pub(super) fn note_bytes_beside(self, header: &Row, notices: &mut Notices) {
        if self == Self::Bps && header.cells().any(|name| has_word(name, &["bytes"])) {
            notices.push("`unit: Bps` means bit/s, but other columns count bytes; if the uploads are bytes a second, as Ookla's CLI writes them, multiply them by 8".to_owned());
        }
    }
}

fn named_in(name: &str) -> Option<Named> {
    // Only the capital tells bytes from bits in `MB/s` and `MBps`.
    let has_capital_b = ["Bps", "B/"].iter().any(|symbol| name.contains(symbol))
        || name
            .split(|c: char| !c.is_alphabetic())
            .any(|word| word.ends_with('B'));
    let mut named = None;
    for word in words(name) {
        let unit = match word.trim_end_matches('s') {
            "bp" | "bit" => Named::Unit(UploadUnit::Bps),
            "b" if name.contains('/') => Named::Unit(UploadUnit::Bps),
            "kb" | "kbp" | "kbit" | "kilobit" => Named::Unit(UploadUnit::Kbps),
            "mb" | "mbp" | "mbit" | "megabit" => Named::Unit(UploadUnit::Mbps),
            "gb" | "gbp" | "gbit" | "gigabit" | "kib" | "mib" | "gib" => return Some(Named::Other),
            word if word.ends_with("byte") => return Some(Named::Other),
            _ => continue,
        };
        named = Some(if has_capital_b { Named::Other } else { unit });
    }
    named
}

/// Notes uploads that are far from those of any audience. If nobody has stated their unit, it refuses
/// those that can hardly be Mbit/s.
pub(super) fn check_scale(
    uploads: impl IntoIterator<Item = Bandwidth>,
    is_unit_stated: bool,
    notices: &mut Notices,
) -> Result<()> {
    // A zero is the same in every unit.
    let mut uploads: Vec<_> = uploads.into_iter().filter(|&upload| upload > 0).collect();
    let Some(last) = uploads.len().checked_sub(1) else {
        return Ok(());
    };
    let [low, high] = [last / 2, last.div_ceil(2)].map(|rank| *uploads.select_nth_unstable(rank).1);
    let median = bandwidth_to_mbps(low.midpoint(high));
    let problem = format!("the median upload is read as {median} Mbit/s, so the unit looks wrong");
    if median >= REFUSED_MEDIAN_MBPS && !is_unit_stated {
        let remedy = format!("{CHECK_THE_UNIT}; if they are Mbit/s, head the column `upload_mbps`");
        return Err(InputError::new(problem, remedy));
    }
    if !USUAL_MEDIAN_MBPS.contains(&median) {
        notices.push(format!("{problem}; {CHECK_THE_UNIT}"));
    }
    Ok(())
}
