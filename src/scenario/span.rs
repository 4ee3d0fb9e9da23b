//! A duration written with its unit, such as `"200ms"` or `"1h 30m"`.

use std::fmt;
use std::time::Duration;

use serde::{Deserialize, Deserializer, Serialize, Serializer, de};

use crate::input::{limits, quoted};
use crate::units::{SECOND, Time, time_to_seconds};

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct Span(pub Time);

impl Span {
    pub(super) const REMEDY: &str =
        "write it in quotes with a unit (ms, s, m, h, d), as in \"200ms\", \"1.5s\" or \"1h 30m\"";

    pub(super) const fn from_ms(ms: Time) -> Self {
        Self(ms * (SECOND / 1000))
    }

    pub(crate) fn seconds(self) -> f64 {
        time_to_seconds(self.0)
    }
}

impl std::str::FromStr for Span {
    /// The problem and the remedy, a line each.
    type Err = String;

    fn from_str(text: &str) -> Result<Self, String> {
        // The parser would take `10M` for ten months.
        if text
            .split(|c: char| !c.is_alphabetic())
            .any(|unit| unit == "M")
        {
            return Err(format!(
                "{} may mean minutes or months\nwrite `min` or `months`",
                quoted(text)
            ));
        }
        if text.trim_start().starts_with('-') {
            return Err(format!(
                "the duration {} is negative\nwrite \"0s\" or more",
                quoted(text)
            ));
        }
        let lower = text.to_lowercase();
        let duration = humantime::parse_duration(lower.trim())
            .ok()
            .or_else(|| with_any_fractions(lower.trim()))
            .ok_or_else(|| format!("{} is not a duration\n{}", quoted(text), Self::REMEDY))?;
        if duration.as_secs_f64() > limits::SECONDS {
            Err(format!(
                "{} is over the limit of a hundred years\nshorten it",
                quoted(text)
            ))
        } else {
            Ok(Self(duration.as_nanos() as Time))
        }
    }
}

/// humantime refuses a fraction of an hour or a day that is not whole seconds, such as `0.333h`. This
/// asks it only for the length of each unit, and rounds to the nanosecond.
fn with_any_fractions(mut text: &str) -> Option<Duration> {
    let is_numeric = |c: char| c.is_ascii_digit() || c == '.';
    let mut total = Duration::ZERO;
    loop {
        let (number, rest) = text.split_at(text.find(|c| !is_numeric(c))?);
        let (unit, rest) = rest.split_at(rest.find(is_numeric).unwrap_or(rest.len()));
        let unit = humantime::parse_duration(&format!("1{}", unit.trim()))
            .ok()?
            .as_nanos();
        let (whole, fraction) = number.split_once('.').unwrap_or((number, ""));
        let digits: u128 = [whole, fraction].concat().parse().ok()?;
        let scale = 10_u128.checked_pow(fraction.len().try_into().ok()?)?;
        let nanoseconds = digits.checked_mul(unit)?.checked_add(scale / 2)? / scale;
        total = total.checked_add(Duration::from_nanos(nanoseconds.try_into().ok()?))?;
        if rest.is_empty() {
            return Some(total);
        }
        text = rest;
    }
}

impl fmt::Display for Span {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        // Months and years have no round length, so days are the greatest unit.
        let (days, rest) = (self.0 / (86_400 * SECOND), self.0 % (86_400 * SECOND));
        let rest_text = humantime::format_duration(Duration::from_nanos(rest));
        match (days, rest) {
            (0, _) => write!(out, "{rest_text}"),
            (_, 0) => write!(out, "{days}d"),
            _ => write!(out, "{days}d {rest_text}"),
        }
    }
}

impl Serialize for Span {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.collect_str(self)
    }
}

impl<'de> Deserialize<'de> for Span {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        let text = String::deserialize(deserializer)
            .map_err(|_| de::Error::custom(format!("expected a duration\n{}", Self::REMEDY)))?;
        text.parse().map_err(de::Error::custom)
    }
}
