//! `report.html`: one file that needs nothing else.

use base64::Engine;
use base64::engine::general_purpose::STANDARD;
use html_escape::encode_quoted_attribute as escaped;

use super::tables::{Section, Tables};

const HEAD: &str = r#"<!DOCTYPE html>
<html lang="en">
<meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<title>Sweep report</title>
<style>
body { font: 15px/1.45 system-ui, sans-serif; color: #1e1e1e; background: #fff; max-width: 1000px; margin: 2em auto; padding: 0 1em }
h2 { font-size: 1.1em; margin-top: 2em }
img { width: 100%; margin-top: 1.5em }
div, pre { overflow-x: auto }
table { font-size: 13px; border-collapse: collapse; font-variant-numeric: tabular-nums }
th, td { padding: .2em .8em; border-bottom: 1px solid #ddd; text-align: left; white-space: nowrap }
.number { text-align: right }
pre { background: #f5f5f5; padding: 1em }
</style>
<h1>Sweep report</h1>
"#;

/// Each picture is a PNG with its title.
pub(super) fn page(
    notes: &[String],
    pictures: &[(Vec<u8>, String)],
    tables: &Tables<'_>,
    scenario: &str,
) -> String {
    let mut page = HEAD.to_owned();
    page += &sections(&tables.answer());
    for note in notes {
        page += &format!("<p>Note: {}</p>\n", escaped(note));
    }
    for (png, title) in pictures {
        page += &format!(
            "<img alt=\"{}\" src=\"data:image/png;base64,{}\">\n",
            escaped(title),
            STANDARD.encode(png)
        );
    }
    page += &sections(&tables.details());
    page + &format!(
        "<h2>Scenario</h2>\n<pre>{}</pre>\n</html>\n",
        escaped(scenario)
    )
}

fn sections(sections: &[Section]) -> String {
    let mut page = String::new();
    for Section { caption, table } in sections {
        page += &format!("<h2>{}</h2>\n", escaped(caption));
        let Some(table) = table else {
            continue;
        };
        let row = |tag: &str, cells: &[String]| {
            let class = |column: usize| {
                if column < table.text_columns {
                    ""
                } else {
                    " class=\"number\""
                }
            };
            let cells: String = cells
                .iter()
                .enumerate()
                .map(|(column, cell)| format!("<{tag}{}>{}</{tag}>", class(column), escaped(cell)))
                .collect();
            format!("<tr>{cells}</tr>\n")
        };
        page += &format!("<div><table>\n{}", row("th", &table.header));
        page.extend(table.rows.iter().map(|cells| row("td", cells)));
        page += "</table></div>\n";
    }
    page
}
