//! A table with a row for each link: two hosts and a delay.

use super::links::Links;
use super::options::NetworkOptions;
use crate::input::table::{Row, Table};
use crate::input::{InputError, Notices, Result, quoted};

const FROM: &[&str] = &[
    "from", "source", "src", "parent", "origin", "node1", "host1",
];
const TO: &[&str] = &[
    "to",
    "destination",
    "dst",
    "dest",
    "target",
    "child",
    "node2",
    "host2",
];
const DELAY: &[&str] = &[
    "delay",
    "delayms",
    "latency",
    "latencyms",
    "rtt",
    "rttms",
    "ms",
    "avg",
    "mean",
    "median",
    "weight",
];

/// A matrix may well have hosts called `source` and `target`, but then it is about square.
pub(super) fn header(table: &Table) -> Option<&Row> {
    let header = table.header(&[FROM, TO])?;
    let [from, to] = [FROM, TO].map(|names| header.cell(header.column(names).unwrap_or(0)));
    let labels_a_row = |name: &str| {
        table
            .head()
            .iter()
            .any(|row| row.line > header.line && row.cell(0) == name)
    };
    (!(labels_a_row(from) && labels_a_row(to))).then_some(header)
}

/// Three columns, and more rows than a matrix with labels would have.
pub(super) fn is_likely(table: &Table) -> bool {
    let head = table.head();
    let named = head.iter().skip(1).all(|row| table.is_text(row.cell(1)));
    head.iter().all(|row| row.len() == 3) && (head.len() > 4 || (named && head.len() > 1))
}

pub(super) fn read(
    table: &Table,
    options: &NetworkOptions,
    notices: &mut Notices,
) -> Result<Links> {
    let first = table.first_row()?;
    // A first row with a mistyped delay is no header: its hosts come up again.
    let recurs = |name: &str| {
        table
            .head()
            .iter()
            .skip(1)
            .any(|row| !name.is_empty() && [row.cell(0), row.cell(1)].contains(&name))
    };
    let in_words =
        first.cells().skip(2).any(|cell| table.is_text(cell)) && !first.cells().take(2).any(recurs);
    let header = table.header(&[FROM, TO]).or(in_words.then_some(first));
    let indexed = usize::from(header.is_some_and(|header| header.cell(0).is_empty()));
    let from = header
        .and_then(|header| header.column(FROM))
        .unwrap_or(indexed);
    let to = header
        .and_then(|header| header.column(TO))
        .unwrap_or(indexed + 1);
    let top = header.unwrap_or(first);
    let others: Vec<usize> = (indexed..top.len().min(top.filled_len().max(3)))
        .filter(|column| ![from, to].contains(column))
        .collect();
    let column = match (
        &options.column,
        others.as_slice(),
        header.and_then(|header| header.column(DELAY)),
    ) {
        (Some(choice), ..) => top.chosen_column(choice)?,
        (None, &[only], _) => only,
        (None, _, Some(column)) => {
            notices.push(format!(
                "delays are from the column {}; choose another with `column` (--column)",
                quoted(top.cell(column))
            ));
            column
        }
        _ => {
            let remedy = "give rows of from, to and delay; among more columns choose one with `column` (--column), by name or 0-based number";
            return Err(InputError::new(
                format!("cannot tell which of {} is the delay", top.listed()),
                remedy,
            )
            .at_line(top.line));
        }
    };
    if let Some(header) = header {
        options
            .check_name(header.cell(column), notices)
            .map_err(|error| error.at_line(header.line))?;
        if header.column(FROM).is_none() {
            let [from, to, delay] = [from, to, column].map(|column| quoted(header.cell(column)));
            notices.push(format!(
                "each row is read as a link from {from} to {to} with the delay {delay}"
            ));
        }
    }
    let mut links = Links::default();
    table.each_row(header.map_or(first.line - 1, |header| header.line), |row| {
        if let Some(&column) = [from, to]
            .iter()
            .find(|&&column| row.cell(column).is_empty())
        {
            return Err(row.error(column, "is no host", "name both ends of each link"));
        }
        if row.len() <= column || row.filled_len() > top.len() {
            let problem = format!(
                "the row has {} cells where {} are expected",
                row.len(),
                top.len()
            );
            return Err(InputError::new(
                problem,
                "give every row the same columns; among commas, write decimals with a point",
            )
            .at_line(row.line));
        }
        let delay = options
            .delay(table.number_or_blank(row, column)?)
            .map_err(|error| error.at_line(row.line))?;
        links.add(
            &table.name(row.cell(from)),
            &table.name(row.cell(to)),
            delay,
            row.line,
        )
    })?;
    Ok(links)
}
