//! Delays as nested JSON: `{from: {to: delay}}`, perhaps inside a wrapper such as `{"data": …}`.

use serde_json::{Map, Value};

use super::links::Links;
use super::options::NetworkOptions;
use crate::input::number::is_blank;
use crate::input::{InputError, Result, limits, quoted};
use crate::network::Network;

const SHAPE: &str = r#"write the delays as {"a": {"b": 12.5}, "b": {"a": 13}}"#;

pub(super) fn read(text: &str, options: &NetworkOptions) -> Result<Network> {
    let document: Value = serde_json::from_str(&without_bare_nan(text))
        .map_err(|error| InputError::new(format!("not valid JSON: {error}"), SHAPE))?;
    let mut tables = Vec::new();
    find_tables(&document, 2, &mut tables)?;
    let rows = match tables.as_slice() {
        [rows] => *rows,
        [] => return Err(InputError::new("the JSON holds no table of delays", SHAPE)),
        _ => {
            return Err(InputError::new(
                "the JSON holds more than one table of delays",
                "keep one of them",
            ));
        }
    };
    let mut links = Links::default();
    rows.keys()
        .try_for_each(|from| links.host(from).map(drop))?;
    for (from, row) in rows {
        for (to, value) in row.as_object().into_iter().flatten() {
            let number = match value {
                Value::Null => Some(f64::NAN),
                Value::String(text) if is_blank(text.trim()) => Some(f64::NAN),
                Value::String(text) => text.trim().parse().ok(),
                _ => value.as_f64(),
            };
            let number = number.ok_or_else(|| {
                InputError::new(
                    format!("{} is not a number", quoted(&value.to_string())),
                    "write a plain number, or null for no link",
                )
            });
            let delay = number
                .and_then(|number| options.delay(number))
                .map_err(|error| error.at(format!("{} to {}", quoted(from), quoted(to))))?;
            links.add(from, to, delay, 0)?;
        }
    }
    links.into_network(options)
}

/// A table is an object of objects that hold no further objects.
fn find_tables<'a>(
    value: &'a Value,
    depth: usize,
    tables: &mut Vec<&'a Map<String, Value>>,
) -> Result<()> {
    let Some(object) = value.as_object().filter(|object| !object.is_empty()) else {
        return Ok(());
    };
    if depth > limits::NESTING {
        return Err(InputError::new(
            format!("the JSON is nested more than {} deep", limits::NESTING),
            SHAPE,
        ));
    }
    if object.values().all(|row| {
        row.as_object()
            .is_some_and(|row| !row.values().any(Value::is_object))
    }) {
        tables.push(object);
        return Ok(());
    }
    object
        .values()
        .try_for_each(|inner| find_tables(inner, depth + 1, tables))
}

/// Python writes a bare `NaN`, which JSON does not allow.
fn without_bare_nan(text: &str) -> std::borrow::Cow<'_, str> {
    if !text.contains("NaN") {
        return text.into();
    }
    let mut in_string = false;
    let mut mend = |piece: &str| {
        let mended = if in_string {
            piece.to_owned()
        } else {
            piece.replace("NaN", "null")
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
