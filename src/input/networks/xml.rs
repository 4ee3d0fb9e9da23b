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

/// The parser recurses, so depth is checked before it runs.
fn check_nesting(text: &str) -> Result<()> {
    let (mut rest, mut depth) = (text, 0_usize);
    while let Some((_, tag)) = rest.split_once('<') {
        let skipped = [("!--", "-->"), ("![CDATA[", "]]>"), ("?", "?>")]
            .into_iter()
            .find(|(start, _)| tag.starts_with(start));
        if let Some((start, end)) = skipped {
            rest = tag[start.len()..]
                .split_once(end)
                .map_or("", |(_, rest)| rest);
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
        let Some(end) = tag.find(closes) else { break };
        depth = if tag.starts_with('/') {
            depth.saturating_sub(1)
        } else {
            depth + usize::from(!tag[..end].ends_with('/'))
        };
        if depth > limits::NESTING {
            return Err(InputError::new(
                format!("the XML is nested more than {} deep", limits::NESTING),
                "give GraphML, or OverSim's <nodelist>",
            ));
        }
        rest = &tag[end..];
    }
    Ok(())
}
