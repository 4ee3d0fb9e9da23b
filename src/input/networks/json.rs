//! What the JSON formats share.

use serde_json::Value;

use crate::input::{InputError, Result};

pub(super) fn parse(text: &str) -> Result<Value> {
    serde_json::from_str(&without_bare_words(text)).map_err(|error| {
        let line = text.lines().nth(error.line().saturating_sub(1)).unwrap_or_default();
        let at_fault = line.get(error.column().saturating_sub(1)..).unwrap_or_default();
        let remedy = if at_fault.starts_with(['/', '#']) {
            "remove the comment, which JSON does not allow"
        } else {
            "check that it was saved whole, with double quotes and no comma before a closing bracket"
        };
        InputError::new(format!("not valid JSON: {error}"), remedy)
    })
}

/// Python writes a bare `NaN` or `Infinity`, which JSON does not allow.
fn without_bare_words(text: &str) -> std::borrow::Cow<'_, str> {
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
