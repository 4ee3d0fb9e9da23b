//! A table in Markdown, perhaps amid prose: a header, a rule of dashes, and rows between bars.

use crate::input::{InputError, Notices, Result};

/// The rule is looked for in this many lines.
const PREAMBLE_LINES: usize = 1000;

/// `|---|:-:|`, or with the crosses that Org and psql write.
fn is_rule(line: &str) -> bool {
    line.chars()
        .all(|c| matches!(c, '|' | '+' | '-' | ':' | ' ' | '\t'))
        && line.contains(['|', '+'])
        && (line.contains("--") || line.contains(":-") || line.contains("-:"))
}

/// The line of the table's header, from zero.
fn header_line(text: &str) -> Option<usize> {
    let mut pairs = text.lines().zip(text.lines().skip(1)).take(PREAMBLE_LINES);
    pairs.position(|(above, line)| is_rule(line) && above.contains('|'))
}

/// Whether the text has such a table. The prose around it may look like anything, even like JSON.
pub(in crate::input) fn is_markdown(text: &str) -> bool {
    header_line(text).is_some()
}

/// The table alone as quoted cells between bars, on the same lines; `None` if there is none.
pub(super) fn table_in(text: &str, notices: &mut Notices) -> Result<Option<String>> {
    let Some(header) = header_line(text) else {
        return Ok(None);
    };
    let lines: Vec<&str> = text.lines().collect();
    let body = header + 2;
    let end = body
        + lines[body..]
            .iter()
            .take_while(|line| line.contains('|'))
            .count();
    if let Some(next) = lines[end..].iter().position(|line| line.contains('|')) {
        return Err(InputError::new(
            "a second table starts here",
            "keep one table in the file, without empty lines",
        )
        .at_line(end + next + 1));
    }
    let mut prose = lines[..header].iter().chain(&lines[end..]);
    if prose.any(|line| !line.trim().is_empty() && !is_rule(line)) {
        notices.push(format!(
            "the table is lines {} to {end}, and the text around it is skipped",
            header + 1
        ));
    }
    let mut table = "\n".repeat(header) + &quoted_cells(lines[header]) + "\n";
    table.extend(lines[body..end].iter().map(|line| quoted_cells(line)));
    Ok(Some(table))
}

fn quoted_cells(line: &str) -> String {
    // Decoded text holds no zero, so that can stand for an escaped bar.
    let line = line.trim().replace("\\|", "\0");
    let line = line.strip_prefix('|').unwrap_or(&line);
    let cells = line
        .strip_suffix('|')
        .unwrap_or(line)
        .split('|')
        .map(|cell| {
            let plain = cell.trim().trim_matches(['*', '`']).replace("\\_", "_");
            format!("\"{}\"", plain.replace('"', "\"\"").replace('\0', "|"))
        });
    cells.collect::<Vec<_>>().join("|") + "\n"
}
