//! What the JSON formats share. Values stay pieces of the text, because a tree of them would take
//! over ten times the file's size in memory before any limit could be checked.

use std::borrow::Cow;

use serde::de::IgnoredAny;
use serde_json::{Deserializer, Value};

use super::topology::Attributes;
use crate::input::{InputError, Result};

/// A longer list or object is no id, and is not worth a tree.
const MOST_RESPELT_BYTES: usize = 1 << 12;

/// A text that is valid JSON.
pub(super) struct Document<'a>(Cow<'a, str>);

impl Document<'_> {
    pub(super) fn root(&self) -> Json<'_> {
        Json(self.0.trim())
    }
}

/// The text of one value in a [`Document`].
#[derive(Clone, Copy)]
pub(super) struct Json<'a>(&'a str);

impl<'a> Json<'a> {
    pub(super) fn is_object(self) -> bool {
        self.0.starts_with('{')
    }

    pub(super) fn is_list(self) -> bool {
        self.0.starts_with('[')
    }

    /// Whether it is a list or an object with something in it.
    pub(super) fn has_parts(self) -> bool {
        self.parts().next().is_some()
    }

    /// The items of a list, or the keys and values of an object in turn.
    pub(super) fn parts(self) -> impl Iterator<Item = Self> {
        let mut rest = self.0.strip_prefix(['[', '{']).unwrap_or_default();
        std::iter::from_fn(move || {
            rest = rest.trim_start_matches([',', ':', ' ', '\t', '\n', '\r']);
            // The closing bracket is no value, and so ends the parts.
            let mut values = Deserializer::from_str(rest).into_iter::<IgnoredAny>();
            values.next()?.ok()?;
            let part;
            (part, rest) = rest.split_at(values.byte_offset());
            Some(Self(part))
        })
    }

    /// The keys and values of an object. Any other value has none.
    pub(super) fn members(self) -> impl Iterator<Item = (Cow<'a, str>, Self)> {
        let mut parts = self.parts().take_while(move |_| self.is_object());
        std::iter::from_fn(move || Some((parts.next()?.text()?, parts.next()?)))
    }

    pub(super) fn values(self) -> impl Iterator<Item = Self> {
        self.members().map(|(_, value)| value)
    }

    /// The value under a key, or null. Of a repeated key the last counts, as in Python.
    pub(super) fn get(self, key: &str) -> Self {
        let found = self.members().filter(|(name, _)| name == key).last();
        found.map_or(Self("null"), |(_, value)| value)
    }

    /// A string's contents, `None` for null, and any other value in one spelling, so that it can
    /// serve as an id: NetworkX writes a tuple as a list.
    pub(super) fn text(self) -> Option<Cow<'a, str>> {
        let contents = self
            .0
            .strip_prefix('"')
            .and_then(|rest| rest.strip_suffix('"'));
        Some(match contents {
            Some(plain) if !plain.contains('\\') => plain.into(),
            Some(escaped) => {
                serde_json::from_str::<String>(self.0).map_or(escaped.into(), Cow::from)
            }
            None if self.0 == "null" => return None,
            None if self.0.len() > MOST_RESPELT_BYTES => self.0.into(),
            None => serde_json::from_str::<Value>(self.0)
                .map_or(self.0.into(), |value| value.to_string().into()),
        })
    }

    /// The same, but `None` for an object too.
    pub(super) fn scalar(self) -> Option<Cow<'a, str>> {
        if self.is_object() { None } else { self.text() }
    }

    /// An object's members as those of a node or an edge.
    pub(super) fn attributes(self) -> Attributes<'a> {
        self.members()
            .filter_map(|(name, value)| Some((name, value.scalar()?.into_owned())))
            .collect()
    }
}

pub(super) fn parse(text: &str) -> Result<Document<'_>> {
    let standard = without_bare_words(text);
    serde_json::from_str::<IgnoredAny>(&standard).map_err(|error| {
        let line = text.lines().nth(error.line().saturating_sub(1)).unwrap_or_default();
        let at_fault = line.get(error.column().saturating_sub(1)..).unwrap_or_default();
        let remedy = if at_fault.starts_with(['/', '#']) {
            "remove the comment, which JSON does not allow"
        } else {
            "check that it was saved whole, with double quotes and no comma before a closing bracket"
        };
        InputError::new(format!("not valid JSON: {error}"), remedy)
    })?;
    Ok(Document(standard))
}

/// Python writes a bare `NaN` or `Infinity`, which JSON does not allow.
fn without_bare_words(text: &str) -> Cow<'_, str> {
    if !text.contains("NaN") && !text.contains("Infinity") {
        return text.into();
    }
    let mut in_string = false;
    let mut mend = |piece: &str| {
        let mended = if in_string {
            piece.to_owned()
        } else {
            piece.replace("NaN", "null").replace("Infinity", "\"inf\"")
        };
        let escapes = piece
            .trim_end_matches('"')
            .bytes()
            .rev()
            .take_while(|&byte| byte == b'\\')
            .count();
        in_string ^= escapes % 2 == 0;
        mended
    };
    text.split_inclusive('"')
        .map(&mut mend)
        .collect::<String>()
        .into()
}
