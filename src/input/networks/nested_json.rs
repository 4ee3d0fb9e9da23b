//! Delays as nested JSON: `{from: {to: delay}}`, perhaps inside a wrapper such as `{"data": …}`.

use serde_json::{Map, Value};

use super::format::{Format, Reading};
use super::json;
use super::link_names::{is_delay, is_other_quantity};
use super::links::Links;
use super::options::{NetworkOptions, Setting};
use crate::input::head::Head;
use crate::input::number::is_blank;
use crate::input::{InputError, Notices, Result, limits, listed, quoted};

pub(super) const FORMAT: Format = Format {
    description: "JSON of the form {from: {to: delay}}",
    recognises: |head, _| head.text().starts_with('{'),
    read,
};

const SHAPE: &str = r#"write the delays as {"a": {"b": 12.5}, "b": {"a": 13}}"#;

type Object = Map<String, Value>;

/// A table, and the keys that lead to it.
type Found<'a> = (&'a Object, Vec<&'a str>);

fn read(head: &Head<'_>, options: &NetworkOptions, notices: &mut Notices) -> Result<Reading> {
    let document = json::parse(head.file.text()?)?;
    let mut tables = Vec::new();
    find_tables(&document, &[], &mut tables)?;
    let (rows, keys) = match tables.as_slice() {
        [only] => only,
        [] => return Err(InputError::new("the JSON holds no table of delays", SHAPE)),
        _ => {
            return Err(InputError::new(
                "the JSON holds more than one table of delays",
                "keep one of them",
            ));
        }
    };
    account_for_wrapper(&document, keys, options, notices)?;
    let mut columns = rows
        .values()
        .filter_map(Value::as_object)
        .flat_map(Object::keys);
    if rows.len() > 1 && !options.symmetric && !columns.any(|to| rows.contains_key(to)) {
        let problem =
            "no inner key of the JSON is an outer one, so they seem to be properties and not hosts";
        return Err(InputError::new(
            problem,
            format!("{SHAPE}, or set `symmetric: true` (--symmetric) if they are hosts"),
        ));
    }
    let mut links = Links::default();
    rows.keys()
        .try_for_each(|from| links.host(from).map(drop))?;
    for (from, row) in *rows {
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
            links.add(from, to, delay)?;
        }
    }
    Ok(Reading::new(
        links.into_network(options, notices),
        "nested JSON",
        Setting::OF_MATRIX,
    ))
}

fn account_for_wrapper(
    document: &Value,
    keys: &[&str],
    options: &NetworkOptions,
    notices: &mut Notices,
) -> Result<()> {
    let (mut wrapper, mut unused) = (document, Vec::new());
    for &key in keys {
        if is_other_quantity(key) {
            return Err(InputError::new(
                format!(
                    "the JSON's only table is {}, and those are no delays",
                    quoted(key)
                ),
                SHAPE,
            ));
        }
        if is_delay(key) {
            options.check_name(key, notices)?;
        }
        let beside = wrapper.as_object().into_iter().flat_map(Object::keys);
        unused.extend(beside.map(String::as_str).filter(|&other| other != key));
        wrapper = &wrapper[key];
    }
    if !unused.is_empty() {
        notices.push(format!(
            "delays are from {}; not used: {}",
            quoted(&keys.join(".")),
            listed(unused)
        ));
    }
    Ok(())
}

/// A table is an object of objects that hold no further objects.
fn find_tables<'a>(value: &'a Value, keys: &[&'a str], tables: &mut Vec<Found<'a>>) -> Result<()> {
    let Some(object) = value.as_object().filter(|object| !object.is_empty()) else {
        return Ok(());
    };
    // The table's rows are one level further in.
    if keys.len() + 2 > limits::NESTING {
        return Err(InputError::new(
            format!("the JSON is nested more than {} deep", limits::NESTING),
            SHAPE,
        ));
    }
    if object.values().all(|row| {
        row.as_object()
            .is_some_and(|row| !row.values().any(Value::is_object))
    }) {
        tables.push((object, keys.to_vec()));
        return Ok(());
    }
    object
        .iter()
        .try_for_each(|(key, inner)| find_tables(inner, &[keys, &[key]].concat(), tables))
}
