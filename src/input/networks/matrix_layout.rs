//! Which rows and columns of a matrix are labels.

use std::collections::HashMap;

use crate::input::hosts::distinct;
use crate::input::names::{TOTALS, plain_name};
use crate::input::number::is_blank;
use crate::input::table::{Row, Table, counts_from};
use crate::input::{InputError, Result, quoted};

/// A pandas index and a column of names.
pub(super) const MOST_LABEL_COLUMNS: usize = 2;
/// These labels count as a summary only where the matrix is not square.
const OTHER_SUMMARIES: &[&str] = &[
    "min", "max", "minimum", "maximum", "std", "stdev", "count", "all",
];

/// What a first pass learns without reading a number.
#[derive(Default)]
pub(super) struct Survey {
    /// Each row's first cells, with the first row's.
    pub margins: Vec<[String; MOST_LABEL_COLUMNS]>,
    pub width: usize,
    filled_width: usize,
    has_diagonal: bool,
}

pub(super) struct Layout {
    pub has_header: bool,
    pub label_columns: usize,
    pub hosts: usize,
}

pub(super) fn survey(table: &Table, first: &Row) -> Result<Survey> {
    let mut survey = Survey::default();
    let mut widths: HashMap<usize, usize> = HashMap::new();
    table.each_row(first.line - 1, |row| {
        survey.has_diagonal |=
            !survey.margins.is_empty() && !is_blank(row.cell(survey.margins.len()));
        survey
            .margins
            .push([0, 1].map(|column| table.name(row.cell(column))));
        *widths.entry(row.len()).or_default() += 1;
        survey.filled_width = survey.filled_width.max(row.filled_len());
        Ok(())
    })?;
    survey.width = widths
        .into_iter()
        .max_by_key(|&(width, rows)| (rows, width))
        .map_or(0, |commonest| commonest.0);
    Ok(survey)
}

impl Survey {
    /// One of the first columns, from a row on.
    pub(super) fn margin(&self, column: usize, from_row: usize) -> Vec<String> {
        self.margins[from_row..]
            .iter()
            .map(|margin| margin[column].clone())
            .collect()
    }
}

pub(super) fn layout(table: &Table, first: &Row, survey: &Survey) -> Result<Layout> {
    let rows = survey.margins.len();
    let top: Vec<String> = first
        .cells()
        .take(first.filled_len())
        .map(|cell| table.name(cell))
        .collect();
    let mostly_text = |names: &[String]| {
        2 * names.iter().filter(|name| table.is_text(name)).count() > names.len()
    };
    let after_corner = top.get(1..).unwrap_or_default();

    // Numbers above and beside the table look like the delays of a symmetric matrix with a blank diagonal.
    let mirrored =
        rows > 1 && after_corner == survey.margin(0, 1) && distinct(after_corner.to_vec()).is_ok();
    let blank_corner = is_blank(first.cell(0));
    if mirrored && blank_corner && !survey.has_diagonal && counts_from(1, after_corner) && rows > 2
    {
        let remedy = "if they are labels, put a word in the first cell; if they are delays, write 0 on the diagonal";
        return Err(
            InputError::new("the first row and column may be labels or delays", remedy)
                .at_line(first.line),
        );
    }
    let whole = |names: &[String]| names.iter().all(|name| name.parse::<u64>().is_ok());
    let marked_corner =
        table.is_text(first.cell(0)) || (first.cell(0).is_empty() && survey.has_diagonal);
    let counted =
        is_index(after_corner) && is_index(&survey.margin(0, 1)) && after_corner.len() + 1 == rows;
    let numbered = rows > 1
        && whole(after_corner)
        && whole(&survey.margin(0, 1))
        && (marked_corner || (blank_corner && counted));
    let numbered_columns =
        (rows > 1 && blank_corner && is_index(after_corner) && mostly_text(&survey.margin(0, 1)))
            || (is_index(&top)
                && (rows == survey.filled_width + 1
                    || top.len() + 1 == survey.width && top == survey.margin(0, 1)));
    let has_header = rows > 1
        && (mostly_text(after_corner) || mostly_text(&top) || numbered || numbered_columns);

    let hosts = rows - usize::from(has_header);
    let is_labels = |column: usize| {
        let names = survey.margin(column, usize::from(has_header));
        mostly_text(&names) || is_index(&names) || (column == 0 && numbered)
    };
    // A separator at the end of each row adds an empty column.
    let fits = |label_columns: &usize| {
        (0..*label_columns).all(is_labels)
            && (*label_columns > 0 || !mostly_text(&survey.margin(0, usize::from(has_header))))
            && (survey.filled_width.min(survey.width)..=survey.width)
                .contains(&(label_columns + hosts))
    };
    let Some(label_columns) = (0..=MOST_LABEL_COLUMNS).find(fits) else {
        refuse_summaries(table, first, &[TOTALS, OTHER_SUMMARIES].concat())?;
        return Err(not_square(hosts, survey.width));
    };
    if top
        .last()
        .is_some_and(|label| TOTALS.contains(&plain_name(label).as_str()))
    {
        refuse_summaries(table, first, TOTALS)?;
    }
    Ok(Layout {
        has_header,
        label_columns,
        hosts,
    })
}

fn refuse_summaries(table: &Table, first: &Row, names: &[&str]) -> Result<()> {
    let remedy = "remove it: a matrix has only a row and a column for each host";
    table.each_row(first.line, |row| {
        if names.contains(&plain_name(row.cell(0)).as_str()) {
            return Err(row.error(0, "heads a row that is a summary, not a host", remedy));
        }
        Ok(())
    })?;
    match first.column(names).filter(|&column| column > 0) {
        Some(column) => Err(first.error(
            column,
            "heads a column that is a summary, not a host",
            remedy,
        )),
        None => Ok(()),
    }
}

pub(super) fn not_square(rows: usize, width: usize) -> InputError {
    let remedy = "give a row and a column for each host, and remove notes below the table; for another format use Pairs, Coordinates or Graph (--format); if it is a log of who came and went, name its columns (--columns member=…,start=…,end=…)";
    InputError::new(
        format!("the matrix is not square: it has {rows} rows of {width} cells"),
        remedy,
    )
}

/// The hosts' labels, and the column of each host.
pub(super) fn match_labels(
    beside: Option<Vec<String>>,
    above: Option<Vec<String>>,
    hosts: usize,
) -> Result<(Vec<String>, Vec<usize>)> {
    let in_order = (0..hosts).collect();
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
            "label the rows and the columns alike; if the first row holds delays, fill its first cell",
        )),
    }
}

fn is_index(names: &[String]) -> bool {
    counts_from(0, names) || counts_from(1, names)
}
