//! A square table of delays, with or without labels above it and beside it.

use std::collections::HashMap;

use super::{NetworkOptions, distinct};
use crate::input::number::is_blank;
use crate::input::table::{Row, Table};
use crate::input::{InputError, Result, limits, quoted};
use crate::network::Network;
use crate::units::NO_LINK;

/// A pandas index and a column of names.
const MOST_LABEL_COLUMNS: usize = 2;

/// What a first pass learns without reading a number.
#[derive(Default)]
struct Outline {
    /// Each row's first cells, with the first row's.
    margins: Vec<[String; MOST_LABEL_COLUMNS]>,
    width: usize,
    filled_width: usize,
    has_diagonal: bool,
}

struct Layout {
    has_header: bool,
    label_columns: usize,
    hosts: usize,
}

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
    let outline = outline(table, first)?;
    let Layout {
        has_header,
        label_columns,
        hosts,
    } = layout(table, first, &outline)?;
    limits::at_most(hosts, most, "hosts")?;

    let mut delays = Vec::with_capacity(hosts * hosts);
    table.each_row(first.line - usize::from(!has_header), |row| {
        if row.len() < label_columns + hosts || row.filled_len() > label_columns + hosts {
            let problem = format!(
                "the row has {} cells where {} are expected",
                row.len(),
                label_columns + hosts
            );
            return Err(InputError::new(
                problem,
                "give every row a cell for each host, empty for no link",
            )
            .at_line(row.line));
        }
        for column in label_columns..label_columns + hosts {
            let delay = options.delay(table.number_or_blank(row, column)?);
            delays.push(
                delay.map_err(|error| {
                    error.at(format!("line {}, column {}", row.line, column + 1))
                })?,
            );
        }
        Ok(())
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

    let beside = label_columns.checked_sub(1).map(|column| {
        outline.margins[usize::from(has_header)..]
            .iter()
            .map(|margin| margin[column].clone())
            .collect()
    });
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

fn outline(table: &Table, first: &Row) -> Result<Outline> {
    let mut outline = Outline::default();
    let mut widths: HashMap<usize, usize> = HashMap::new();
    table.each_row(first.line - 1, |row| {
        outline.has_diagonal |=
            !outline.margins.is_empty() && !is_blank(row.cell(outline.margins.len()));
        outline
            .margins
            .push([0, 1].map(|column| table.name(row.cell(column))));
        *widths.entry(row.len()).or_default() += 1;
        outline.filled_width = outline.filled_width.max(row.filled_len());
        Ok(())
    })?;
    outline.width = widths
        .into_iter()
        .max_by_key(|&(width, rows)| (rows, width))
        .map_or(0, |commonest| commonest.0);
    Ok(outline)
}

fn counts_up<'a>(names: impl Iterator<Item = &'a String> + Clone, first: usize) -> bool {
    names
        .zip(first..)
        .all(|(name, number)| *name == number.to_string())
}

fn layout(table: &Table, first: &Row, outline: &Outline) -> Result<Layout> {
    let rows = outline.margins.len();
    let top: Vec<String> = first
        .cells()
        .take(first.filled_len())
        .map(|cell| table.name(cell))
        .collect();
    let is_index = |names: &[String]| counts_up(names.iter(), 0) || counts_up(names.iter(), 1);
    let mostly_text = |names: &[String]| {
        2 * names.iter().filter(|name| table.is_text(name)).count() > names.len()
    };
    let margin = |column: usize, from_row: usize| -> Vec<String> {
        outline.margins[from_row..]
            .iter()
            .map(|margin| margin[column].clone())
            .collect()
    };
    let after_corner = top.get(1..).unwrap_or_default();

    // Numbers above and beside the table look like the delays of a symmetric matrix with a blank diagonal.
    let mirrored =
        rows > 1 && after_corner == margin(0, 1) && distinct(after_corner.to_vec()).is_ok();
    let blank_corner = is_blank(first.cell(0));
    if mirrored
        && blank_corner
        && !outline.has_diagonal
        && counts_up(after_corner.iter(), 1)
        && rows > 2
    {
        let remedy = "if they are labels, put a word in the first cell; if they are delays, write 0 on the diagonal";
        return Err(
            InputError::new("the first row and column may be labels or delays", remedy)
                .at_line(first.line),
        );
    }
    let numbered = mirrored
        && (table.is_text(first.cell(0))
            || (blank_corner && (outline.has_diagonal || counts_up(after_corner.iter(), 0))));
    let numbered_columns =
        (rows > 1 && blank_corner && is_index(after_corner) && mostly_text(&margin(0, 1)))
            || (is_index(&top)
                && (rows == outline.filled_width + 1
                    || top.len() + 1 == outline.width && top == margin(0, 1)));
    let has_header = rows > 1
        && (mostly_text(after_corner) || mostly_text(&top) || numbered || numbered_columns);

    let hosts = rows - usize::from(has_header);
    let is_labels = |column: usize| {
        let names = margin(column, usize::from(has_header));
        mostly_text(&names) || is_index(&names) || (column == 0 && numbered)
    };
    // A separator at the end of each row adds an empty column.
    let fits = |label_columns: &usize| {
        (0..*label_columns).all(is_labels)
            && (outline.filled_width.min(outline.width)..=outline.width)
                .contains(&(label_columns + hosts))
    };
    let label_columns = (0..=MOST_LABEL_COLUMNS)
        .find(fits)
        .ok_or_else(|| not_square(hosts, outline.width))?;
    Ok(Layout {
        has_header,
        label_columns,
        hosts,
    })
}

fn not_square(rows: usize, width: usize) -> InputError {
    let remedy = "give a row and a column for each host, and remove notes below the table; for another format use Pairs, Coordinates or Graph (--format)";
    InputError::new(
        format!("the matrix is not square: it has {rows} rows of {width} cells"),
        remedy,
    )
}

/// The hosts' labels, and the column of each host.
fn match_labels(
    beside: Option<Vec<String>>,
    above: Option<Vec<String>>,
    hosts: usize,
) -> Result<(Vec<String>, Vec<usize>)> {
    let in_order = (0..hosts).collect();
    let is_index = |names: &[String]| counts_up(names.iter(), 0) || counts_up(names.iter(), 1);
    let (beside, above) = match (beside, above) {
        (Some(beside), Some(above)) => (distinct(beside)?, distinct(above)?),
        (one, other) => return Ok((distinct(one.or(other).unwrap_or_default())?, in_order)),
    };
    let mut columns: HashMap<String, usize> = above
        .iter()
        .map(|name| name.to_lowercase())
        .zip(0..)
        .collect();
    columns.extend(above.iter().cloned().zip(0..));
    let column_of = |name: &String| {
        columns
            .get(name)
            .or_else(|| columns.get(&name.to_lowercase()))
            .copied()
    };
    match beside.iter().find(|name| column_of(name).is_none()) {
        None => Ok((
            beside.clone(),
            beside.iter().filter_map(column_of).collect(),
        )),
        Some(_) if is_index(&beside) => Ok((above, in_order)),
        Some(_) if is_index(&above) => Ok((beside, in_order)),
        Some(name) => Err(InputError::new(
            format!("the row {} has no column of that name", quoted(name)),
            "label the rows and the columns alike",
        )),
    }
}
