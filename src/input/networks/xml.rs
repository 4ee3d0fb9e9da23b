//! XML: OverSim's list of coordinates, and the way in to GraphML.

use roxmltree::{Document, Node};

use super::{GRAPHML, NetworkOptions, coordinates, graphml};
use crate::input::{InputError, Notices, Result, limits, quoted};
use crate::network::Network;

pub(super) fn read(
    text: &str,
    options: &NetworkOptions,
    notices: &mut Notices,
) -> Result<(Network, &'static str)> {
    check_nesting(text)?;
    // Blank lines before the declaration are not XML, but editors leave them.
    let document = Document::parse(text.trim_start()).map_err(|error| {
        InputError::new(
            format!("not valid XML: {error}"),
            "check that the file is whole, and remove any DOCTYPE",
        )
    })?;
    let root = document.root_element();
    match root.tag_name().name().to_lowercase().as_str() {
        "graphml" => Ok((graphml::read(root, options, notices)?, GRAPHML)),
        "nodelist" => Ok((node_list(root, options)?, "OverSim coordinates")),
        other => Err(InputError::new(
            format!("{} is not a known kind of XML", quoted(other)),
            "give GraphML, or OverSim's <nodelist>",
        )),
    }
}

fn node_list(root: Node<'_, '_>, options: &NetworkOptions) -> Result<Network> {
    let mut points = Vec::new();
    for node in elements(root, "node") {
        let coordinates = elements(node, "coord")
            .map(number)
            .collect::<Result<Vec<f64>>>()?;
        let point = match coordinates.as_slice() {
            &[x, y] => coordinates::point(x, y, 0.0, options),
            _ => Err(InputError::new(
                format!("the node has {} coordinates", coordinates.len()),
                "use a file with two dimensions",
            )),
        };
        points.push(point.map_err(|error| at(node, error))?);
    }
    limits::at_most(points.len(), limits::COORDINATE_HOSTS, "hosts")?;
    Ok(Network::from_points(points))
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
