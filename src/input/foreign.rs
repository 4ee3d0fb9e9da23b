//! Files that people bring and that no reader takes, so that each is refused for its true reason.

use super::head::Head;
use super::table::{counts_from, is_markdown};
use super::{InputError, Result};

pub(super) fn refuse_foreign(head: &Head<'_>) -> Result<()> {
    match identify(head) {
        Some((what, remedy)) => Err(InputError::new(format!("the file is {what}"), remedy)),
        None => Ok(()),
    }
}

/// What the file is, and what to do about it.
fn identify(head: &Head<'_>) -> Option<(&'static str, &'static str)> {
    let text = head.text();
    let root = head.xml_root();
    Some(if text.starts_with("version https://git-lfs") {
        (
            "a Git LFS pointer, which only stands for the data",
            "fetch the data with `git lfs pull`",
        )
    } else if root.as_deref() == Some("html") {
        (
            "a web page",
            "download the raw file, or save the page's table as CSV",
        )
    } else if root.as_deref() == Some("platform") {
        (
            "a SimGrid platform, which is not read",
            "write its Vivaldi hosts as a table of name,x,y,height, or its links as rows of from,to,delay for Graph (--format graph)",
        )
    } else if text.starts_with("Topology:") && text.contains("Nodes") {
        (
            "a BRITE topology, which is not read",
            "keep columns 2, 3 and 5 (from, to, delay) of its Edges section, and read them as Graph (--format graph)",
        )
    } else if text.starts_with("GRAPH (#nodes") {
        (
            "a GT-ITM topology, which is not read",
            "keep the first three columns of its EDGES section, and read them as Graph (--format graph)",
        )
    } else if is_inet(text) {
        (
            "an Inet topology, with nodes before its links, which is not read",
            "keep the links, which are as many last lines as the second number says, and read them as Graph (--format graph)",
        )
    } else if text
        .get(..9)
        .is_some_and(|start| start.eq_ignore_ascii_case("*vertices"))
    {
        (
            "a Pajek network, which is not read",
            "save it as GraphML or GML",
        )
    } else if is_json_lines(text) {
        (
            "JSON Lines, a record a line as RIPE Atlas writes, which is not read",
            "turn the records into CSV with the columns from, to and delay, for instance with jq",
        )
    } else if is_json_after_comment(text) {
        (
            "JSON that starts with a comment, which JSON does not allow",
            "remove the comment",
        )
    } else {
        return None;
    })
}

/// `nodes links`, then `id x y` for each node, then `from to weight` for each link.
fn is_inet(text: &str) -> bool {
    let mut lines = text
        .lines()
        .map(|line| line.split_whitespace().take(4).collect::<Vec<_>>());
    let counts = lines.next().unwrap_or_default();
    let [Ok(nodes @ 2..), Ok(1..)] = *counts
        .iter()
        .map(|count| count.parse::<usize>())
        .collect::<Vec<_>>()
    else {
        return false;
    };
    let rows: Vec<_> = lines.take(nodes).collect();
    !rows.is_empty()
        && rows.iter().all(|row| row.len() == 3)
        && counts_from(0, rows.iter().map(|row| row[0]))
}

fn is_json_lines(text: &str) -> bool {
    let records = text
        .lines()
        .take(2)
        .filter(|line| line.starts_with('{') && line.trim_end().ends_with('}'));
    records.count() == 2 && !is_markdown(text)
}

fn is_json_after_comment(text: &str) -> bool {
    let after = match text.strip_prefix("/*") {
        Some(comment) => comment.split_once("*/").map(|(_, rest)| rest),
        None if text.starts_with(['/', '#']) => text
            .lines()
            .find(|line| !line.trim().is_empty() && !line.starts_with(['/', '#'])),
        None => None,
    };
    after.is_some_and(|rest| rest.trim_start().starts_with('{')) && !is_markdown(text)
}
