//! A square table of delays, with or without labels above it and beside it.

use std::ops::Range;

use super::matrix_layout::{Layout, layout, match_labels, not_square, outline};
use super::options::NetworkOptions;
use crate::input::table::{Row, Table};
use crate::input::{InputError, Result, limits};
use crate::network::Network;
use crate::units::{Delay, NO_LINK};

pub(super) fn read(table: &Table, options: &NetworkOptions) -> Result<Network> {
    let first = table.first_row()?;
    let most = limits::TABLE_HOSTS;
    limits::at_most(
        first
            .len()
            .max(table.line_count().saturating_sub(30))
            .saturating_sub(3),
        most,
        "rows or columns",
    )?;
    if table.head().len() > 2
        && table
            .head()
            .iter()
            .zip(1..)
            .all(|(row, cells)| row.len() == cells)
    {
        return lower_triangle(table, first, options);
    }
    let outline = outline(table, first)?;
    let Layout {
        has_header,
        label_columns,
        hosts,
    } = layout(table, first, &outline)?;
    limits::at_most(hosts, most, "hosts")?;

    let mut delays = Vec::with_capacity(hosts * hosts);
    table.each_row(first.line - usize::from(!has_header), |row| {
        read_row(
            table,
            row,
            label_columns..label_columns + hosts,
            options,
            &mut delays,
        )
    })?;

    // A matrix that has lost a row or a column can look numbered, but not with a true diagonal.
    let numbers_alone =
        has_header != (label_columns > 0) && !first.cells().any(|cell| table.is_text(cell));
    let on_diagonal = |host: usize| {
        let (row, own) = (&delays[host * hosts..][..hosts], delays[host * (hosts + 1)]);
        own == 0 || own == NO_LINK || (hosts > 3 && row.iter().all(|&delay| own <= delay))
    };
    if numbers_alone && (hosts < 2 || !(0..hosts).all(on_diagonal)) {
        return Err(not_square(outline.margins.len(), outline.width));
    }

    let beside = label_columns
        .checked_sub(1)
        .map(|column| outline.margin(column, usize::from(has_header)));
    let above = has_header.then(|| {
        // R leaves out the corner cell.
        let skipped = first.filled_len().saturating_sub(hosts);
        (0..hosts)
            .map(|column| table.name(first.cell(skipped + column)))
            .collect()
    });
    let (labels, columns) =
        match_labels(beside, above, hosts).map_err(|error| error.at_line(first.line))?;
    Ok(options
        .measured(hosts, |from, to| delays[from * hosts + columns[to]])
        .with_labels(labels))
}

/// Row k holds the delays from host k to hosts 0 to k.
fn lower_triangle(table: &Table, first: &Row, options: &NetworkOptions) -> Result<Network> {
    if !options.symmetric || table.parse(first.cell(0)) != Some(0.0) {
        let remedy = "start it with the diagonal's 0, without labels, and set `symmetric: true` (--symmetric)";
        return Err(InputError::new("the matrix is a lower triangle", remedy).at_line(first.line));
    }
    let mut rows: Vec<Vec<Delay>> = Vec::new();
    table.each_row(first.line - 1, |row| {
        let mut delays = Vec::new();
        read_row(table, row, 0..rows.len() + 1, options, &mut delays)?;
        rows.push(delays);
        Ok(())
    })?;
    Ok(options.measured(rows.len(), |from, to| {
        rows[from].get(to).copied().unwrap_or(NO_LINK)
    }))
}

fn read_row(
    table: &Table,
    row: &Row,
    columns: Range<usize>,
    options: &NetworkOptions,
    delays: &mut Vec<Delay>,
) -> Result<()> {
    if row.len() < columns.end || row.filled_len() > columns.end {
        let problem = format!(
            "the row has {} cells where {} are expected",
            row.len(),
            columns.end
        );
        return Err(InputError::new(
            problem,
            "give every row a cell for each host, empty for no link",
        )
        .at_line(row.line));
    }
    for column in columns {
        let delay = options.delay(table.number_or_blank(row, column)?);
        delays.push(
            delay.map_err(|error| error.at(format!("line {}, column {}", row.line, column + 1)))?,
        );
    }
    Ok(())
}
