//! `warm_up`: a duration in quotes, or `Auto`.

use serde::{Deserialize, Deserializer, Serialize, Serializer};

use crate::scenario::Span;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(in crate::scenario) enum WarmUpSpec {
    /// The first part of `duration`.
    Fixed(Span),
    /// The warm-up is as long as the churn needs, and comes before `duration`.
    Auto,
}

impl Serialize for WarmUpSpec {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        match self {
            Self::Fixed(span) => span.serialize(serializer),
            Self::Auto => serializer.serialize_unit_variant("WarmUpSpec", 0, "Auto"),
        }
    }
}

impl<'de> Deserialize<'de> for WarmUpSpec {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        // Only the raw text tells one bare name from another.
        let raw = Box::<ron::value::RawValue>::deserialize(deserializer)?;
        let raw = raw.trim();
        let text = raw.into_rust::<String>();
        if text
            .as_deref()
            .unwrap_or(raw.get_ron())
            .eq_ignore_ascii_case("Auto")
        {
            return Ok(Self::Auto);
        }
        let span = text
            .map_err(|_| format!("expected a duration\n{}", Span::REMEDY))
            .and_then(|text| text.parse());
        span.map(Self::Fixed)
            .map_err(|fault| serde::de::Error::custom(format!("{fault}; or write Auto")))
    }
}
