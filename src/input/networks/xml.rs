//! What the XML formats share.

use roxmltree::{Document, Node};

use crate::input::{InputError, Result, limits, quoted};

pub(super) fn parse(text: &str) -> Result<Document<'_>> {
    check_nesting(text)?;
    // Blank lines before the declaration are not XML, but editors leave them.
    Document::parse(text.trim_start()).map_err(|error| {
        InputError::new(
            format!("not valid XML: {error}"),
            "check that the file is whole, and remove any DOCTYPE",
        )
    })
}

pub(super) fn elements<'a, 'input>(
    parent: Node<'a, 'input>,
    name: &'static str,
) -> impl Iterator<Item = Node<'a, 'input>> {
    parent
        .children()
        .filter(move |child| child.tag_name().name().eq_ignore_ascii_case(name))
}

pub(super) fn content(element: Node<'_, '_>) -> String {
    element
        .children()
        .filter(Node::is_text)
        .filter_map(|text| text.text())
        .collect::<String>()
        .trim()
        .to_owned()
}

pub(super) fn number(element: Node<'_, '_>) -> Result<f64> {
    let text = content(element);
    let value = text.parse().ok().filter(|value: &f64| value.is_finite());
    value.ok_or_else(|| {
        at(
            element,
            InputError::new(
                format!("{} is not a finite number", quoted(&text)),
                "write a plain number with a decimal point",
            ),
        )
    })
}

pub(super) fn at(element: Node<'_, '_>, error: InputError) -> InputError {
    error.at_line(element.document().text_pos_at(element.range().start).row as usize)
}

/// How many elements have this name. The parsed document takes many times the text's size in memory,
/// so limits are checked on this count first.
pub(super) fn count(text: &str, name: &str) -> usize {
    let has_name = |tag: &&str| {
        let written = tag.split(|c: char| c.is_whitespace() || c == '/').next();
        let without_prefix = written.and_then(|written| written.rsplit(':').next());
        without_prefix.is_some_and(|own| own.eq_ignore_ascii_case(name))
    };
    tags(text).filter(has_name).count()
}

/// The parser recurses, so depth is checked before it runs.
fn check_nesting(text: &str) -> Result<()> {
    let mut depth = 0_usize;
    for tag in tags(text) {
        depth = if tag.starts_with('/') {
            depth.saturating_sub(1)
        } else {
            depth + usize::from(!tag.ends_with('/'))
        };
        if depth > limits::NESTING {
            return Err(InputError::new(
                format!("the XML is nested more than {} deep", limits::NESTING),
                "give GraphML, or OverSim's <nodelist>",
            ));
        }
    }
    Ok(())
}

/// What stands between the angle brackets of each opening and closing tag.
fn tags(text: &str) -> impl Iterator<Item = &str> {
    let mut rest = text;
    std::iter::from_fn(move || {
        loop {
            let (_, tag) = rest.split_once('<')?;
            let skipped = [("!--", "-->"), ("![CDATA[", "]]>"), ("?", "?>")]
                .into_iter()
                .find(|(start, _)| tag.starts_with(start));
            if let Some((start, end)) = skipped {
                (_, rest) = tag[start.len()..].split_once(end)?;
                continue;
            }
            let mut quote = None;
            let closes = |c: char| {
                quote = if quote == Some(c) {
                    None
                } else {
                    quote.or(Some(c).filter(|c| matches!(c, '"' | '\'')))
                };
                quote.is_none() && c == '>'
            };
            let inside;
            (inside, rest) = tag.split_at(tag.find(closes)?);
            return Some(inside);
        }
    })
}
