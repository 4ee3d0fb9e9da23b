//! Networks from files: telling the format, and what all formats share.

mod coordinates;
mod graphml;
mod json;
mod links;
mod matrix;
mod matrix_layout;
mod node_list;
mod options;
mod pairs;
mod xml;

use super::table::Table;
use super::{InputError, NetworkFacts, Notices, Result, TextFile};
use crate::network::Network;
pub(crate) use options::{Direction, NetworkFormat, NetworkOptions, Unit, Zeros};

const PAIRS: &str = "list of pairs";
const EDGE_LIST: &str = "edge list";
const GRAPHML: &str = "GraphML";

/// The network, and the name of the format that it was read in.
pub(crate) fn read_network(
    file: &TextFile,
    options: &NetworkOptions,
    notices: &mut Notices,
) -> Result<(Network, &'static str)> {
    file.parse(notices, |notices| {
        let text = file.text()?;
        let (network, format) = match text.trim_start().as_bytes().first() {
            Some(b'{' | b'[') => (json::read(text, options)?, "nested JSON"),
            Some(b'<') => read_xml(text, options, notices)?,
            _ => read_table(&Table::new(text, notices)?, options, notices)?,
        };
        if network.host_count() == Some(0) {
            return Err(InputError::new(
                "the file has no hosts",
                "check that it was saved whole",
            ));
        }
        comment_on(&NetworkFacts::of(&network), format, options, notices);
        Ok((network, format))
    })
}

fn read_xml(
    text: &str,
    options: &NetworkOptions,
    notices: &mut Notices,
) -> Result<(Network, &'static str)> {
    let document = xml::parse(text)?;
    let root = document.root_element();
    match root.tag_name().name().to_lowercase().as_str() {
        "graphml" => Ok((graphml::read(root, options, notices)?, GRAPHML)),
        "nodelist" => Ok((node_list::read(root, options)?, "OverSim coordinates")),
        other => Err(InputError::new(
            format!("{} is not a known kind of XML", super::quoted(other)),
            "give GraphML, or OverSim's <nodelist>",
        )),
    }
}

fn read_table(
    table: &Table,
    options: &NetworkOptions,
    notices: &mut Notices,
) -> Result<(Network, &'static str)> {
    let format = match options.format {
        None | Some(NetworkFormat::Matrix) if pairs::header(table).is_some() => {
            NetworkFormat::Pairs
        }
        Some(format) => format,
        None if coordinates::is_likely(table) => NetworkFormat::Coordinates,
        None if pairs::is_likely(table) => NetworkFormat::Pairs,
        None => NetworkFormat::Matrix,
    };
    Ok(match format {
        NetworkFormat::Matrix => (matrix::read(table, options)?, "matrix"),
        NetworkFormat::Pairs => (
            pairs::read(table, options, notices)?.into_network(options)?,
            PAIRS,
        ),
        NetworkFormat::Graph => (
            pairs::read(table, options, notices)?.into_graph()?,
            EDGE_LIST,
        ),
        NetworkFormat::Coordinates => coordinates::read(table, options, notices)?,
    })
}

fn comment_on(facts: &NetworkFacts, format: &str, options: &NetworkOptions, notices: &mut Notices) {
    let is_graph = matches!(format, EDGE_LIST | GRAPHML);
    if options.column.is_some() && !is_graph && format != PAIRS {
        notices.push(format!(
            "`column` (--column) is ignored, since the file is read as {format}"
        ));
    }
    let hosts = facts.hosts.unwrap_or(0);
    let pairs = hosts * hosts.saturating_sub(1);
    if facts.missing_links > 0 {
        let hint = if is_graph {
            "; the graph is not connected"
        } else if 2 * facts.missing_links >= pairs && !options.symmetric {
            "; if each pair is given once, set `symmetric: true` (--symmetric)"
        } else {
            ""
        };
        notices.push(format!(
            "{} of {pairs} ordered pairs have no link{hint}",
            facts.missing_links
        ));
    }
    if facts.zero_links > 0 && options.zeros == Zeros::Warn {
        notices.push(format!(
            "{} delays between distinct hosts are zero and count as instant links; set `zeros` (--zeros) to Missing if they are failed measurements, or to Keep",
            facts.zero_links
        ));
    }
    notices.extend(facts.unit_warning());
}
