//! Fits a table to a terminal. A long text runs on into the next column and pushes the rest of its
//! row down a line. If that is not enough, the figures are dealt out to tables that repeat the texts.

use unicode_width::UnicodeWidthStr;

use crate::report::text::{Table, printable};

const WIDTH: usize = 80;
const GAP: usize = 2;
/// In turn: how many tables there may be, and how narrow a column of long texts may become for it.
const CONCESSIONS: [(usize, usize); 4] = [(1, 24), (2, 24), (3, 16), (7, 8)];

/// A table that cannot be made to fit stays as it is.
pub(super) fn fitted(table: &Table) -> String {
    let (texts, columns) = (table.text_columns, table.header.len());
    let figures: Vec<usize> = (texts..columns).collect();
    let widest = |column: usize| {
        table
            .rows
            .iter()
            .map(|row| printable(&row[column]).width())
            .max()
    };
    let cells: Vec<usize> = (0..columns)
        .map(|column| widest(column).unwrap_or(0))
        .collect();
    for (most_parts, least_text) in CONCESSIONS {
        let parts: Vec<Vec<usize>> = figures
            .chunks(figures.len().div_ceil(most_parts).max(1))
            .map(|part| (0..texts).chain(part.iter().copied()).collect())
            .collect();
        let width = |column: usize, cap: usize| {
            let natural = cells[column].max(table.header[column].width());
            if column < texts {
                natural.min(cap.max(cells[column].min(least_text)))
            } else {
                natural
            }
        };
        let fits = |&cap: &usize| {
            let total = |part: &Vec<usize>| {
                part.iter()
                    .map(|&column| width(column, cap) + GAP)
                    .sum::<usize>()
            };
            parts.iter().all(|part| total(part) <= WIDTH + GAP)
        };
        if let Some(cap) = (0..=WIDTH).rev().find(fits) {
            let shown = |part: &Vec<usize>| {
                let rows = std::iter::once(&table.header).chain(&table.rows);
                rows.map(|row| {
                    lines(
                        part.iter()
                            .map(|&column| (&*row[column], width(column, cap))),
                        texts,
                    )
                })
                .collect::<String>()
            };
            return parts.iter().map(shown).collect::<Vec<_>>().join("\n");
        }
    }
    table.to_string()
}

/// One row, from its cells and their widths. The first `texts` are set to the left.
fn lines<'a>(cells: impl Iterator<Item = (&'a str, usize)>, texts: usize) -> String {
    let (mut lines, mut line, mut start) = (Vec::new(), String::new(), 0);
    for (column, (cell, width)) in cells.enumerate() {
        let cell = printable(cell);
        let indent = if column < texts {
            start
        } else {
            start + width - cell.width()
        };
        for piece in wrapped(&cell, WIDTH - indent) {
            if !line.is_empty() && line.width() + GAP > indent {
                lines.push(std::mem::take(&mut line));
            }
            line += &(" ".repeat(indent - line.width()) + &piece);
        }
        start += width + GAP;
    }
    lines.push(line);
    lines.join("\n") + "\n"
}

pub(super) fn paragraph(text: &str) -> String {
    wrapped(&printable(text), WIDTH).join("\n") + "\n"
}

/// Breaks between words, and within one only if it is too long for a line.
fn wrapped(text: &str, width: usize) -> Vec<String> {
    let fits = |text: &str| text.trim_end().width() <= width;
    let units = text.split_inclusive(' ').flat_map(|word| {
        if fits(word) {
            vec![word]
        } else {
            word.split_inclusive(|_| true).collect()
        }
    });
    let (mut lines, mut line) = (Vec::new(), String::new());
    for unit in units {
        if !line.is_empty() && !fits(&format!("{line}{unit}")) {
            lines.push(std::mem::take(&mut line));
        }
        line += unit;
    }
    lines.push(line);
    lines
        .iter()
        .map(|line| line.trim_end().to_owned())
        .collect()
}

#[cfg(test)]
mod tests {
    use rand::RngExt;

    use super::*;
    use crate::random::Stream;

    #[test]
    fn two_fields_always_fit_and_lose_no_figure_and_no_letter() {
        let random = &mut Stream::Search.random(1);
        for _ in 0..200 {
            let paths = ["churn.joins_per_second", "reconstruction.search.tabu_share"];
            let mut table = Table::new(paths.into_iter().chain(["max delay (ms)"; 7]), paths.len());
            let text = ["Off", "Weibull(shape: 0.6) ", "東京"]
                .map(|word| word.repeat(random.random_range(1..9)));
            let figures = (0..7)
                .map(|column| format!("{column}{} ± 0.5", "1".repeat(random.random_range(1..12))));
            let row: Vec<String> = [text[0].clone() + &text[1], text[2].clone()]
                .into_iter()
                .chain(figures)
                .collect();
            table.rows.push(row.clone());
            let shown = fitted(&table);
            assert!(shown.lines().all(|line| line.width() <= WIDTH), "{shown}");
            assert!(
                row[2..].iter().all(|figure| shown.contains(figure)),
                "{shown}"
            );
            let squeezed = |text: &str| text.replace([' ', '\n'], "");
            assert!(
                squeezed(&shown).contains(&squeezed(&row[..3].concat())),
                "{shown}"
            );
        }
    }

    #[test]
    fn a_table_that_fits_is_left_as_it_is() {
        let mut table = Table::new(["seed", "max delay (ms)"], 1);
        table.rows.push(vec!["123456".into(), "7 ± 1".into()]);
        assert_eq!(fitted(&table), table.to_string());
    }
}
