//! Node-link JSON, as NetworkX and D3 write it: a list of `nodes`, and one of `links` or `edges`.

use std::borrow::Cow;
use std::collections::HashSet;

use super::format::{Format, Reading};
use super::json::{self, Json};
use super::links::check_graph_size;
use super::options::NetworkOptions;
use super::routers;
use super::topology::{Edge, Topology, Vertex, truth};
use crate::input::head::Head;
use crate::input::{InputError, Notices, Result, listed};

pub(super) const FORMAT: Format = Format {
    description: "NetworkX's node-link JSON",
    recognises: |head, _| head.is_json_object() && head.file.text().is_ok_and(has_a_graph_key),
    read,
};

const SHAPE: &str = r#"write {"nodes": [{"id": "a"}, {"id": "b"}], "links": [{"source": "a", "target": "b", "delay": 12}]}, as networkx.node_link_data does"#;

/// This needs the whole text, since the links may lie far beyond the first lines.
fn has_a_graph_key(text: &str) -> bool {
    let has = |key: &str, value_starts: &[char]| {
        let mut values = text
            .split(key)
            .skip(1)
            .filter_map(|rest| rest.trim_start().strip_prefix(':'));
        values.any(|value| value.trim_start().starts_with(value_starts))
    };
    has("\"multigraph\"", &['t', 'f'])
        || (has("\"nodes\"", &['['])
            && has(
                "\"source\"",
                &['"', '[', '0', '1', '2', '3', '4', '5', '6', '7', '8', '9'],
            )
            && text.contains("\"target\""))
}

fn read(head: &Head<'_>, options: &NetworkOptions, notices: &mut Notices) -> Result<Reading> {
    let document = json::parse(head.file.text()?)?;
    let root = document.root();
    let list = |key| Some(root.get(key)).filter(|value| value.is_list());
    // NetworkX 1 and D3 only ever wrote `links`.
    let (nodes, links, may_be_positions) = match ["nodes", "links", "edges"].map(list) {
        [Some(nodes), Some(links), None] => (nodes, links, true),
        [Some(nodes), None, Some(edges)] => (nodes, edges, false),
        _ => {
            return Err(InputError::new(
                "the graph needs a list of `nodes`, and one of either `links` or `edges`",
                SHAPE,
            ));
        }
    };
    check_graph_size(nodes.parts().count(), links.parts().count())?;
    let is_directed = root
        .get("directed")
        .scalar()
        .map(|flag| truth(&flag))
        .transpose()
        .map_err(|error| error.at("`directed`"))?;
    let edge = |(position, link)| {
        edge(link, is_directed == Some(true)).map_err(|error| error.at(format!("link {position}")))
    };
    let mut topology = Topology {
        edges: (1..).zip(links.parts()).map(edge).collect::<Result<_>>()?,
        vertices: nodes.parts().enumerate().map(vertex).collect(),
        ..Topology::default()
    };
    resolve_positions_in_list(&mut topology, may_be_positions, notices);
    note_unused_tables(root, notices);
    routers::read(&topology, "node-link JSON", options, notices)
}

fn vertex((position, node): (usize, Json<'_>)) -> Vertex<'_> {
    let id = node
        .get("id")
        .text()
        .or_else(|| node.get("name").text())
        .or_else(|| node.scalar());
    Vertex {
        id: id.map_or_else(|| position.to_string(), Cow::into_owned),
        attributes: node.attributes(),
        offset: None,
    }
}

fn edge(link: Json<'_>, is_directed: bool) -> Result<Edge<'_>> {
    let [Some(source), Some(target)] = ["source", "target"].map(|end| link.get(end).text()) else {
        return Err(InputError::new(
            "the link lacks a `source` or a `target`",
            SHAPE,
        ));
    };
    Ok(Edge {
        ends: [source, target].map(Cow::into_owned),
        is_directed,
        attributes: link.attributes(),
        offset: None,
    })
}

/// D3 and NetworkX 1 name an end by its position among the nodes, and later versions by its id.
/// Where the ends can be read either way, they are ids.
fn resolve_positions_in_list(
    topology: &mut Topology<'_>,
    may_be_positions: bool,
    notices: &mut Notices,
) {
    let Topology {
        vertices, edges, ..
    } = topology;
    let ids: HashSet<&str> = vertices.iter().map(|vertex| vertex.id.as_str()).collect();
    let at_position = |end: &str| vertices.get(end.parse::<usize>().ok()?);
    let ends = || edges.iter().flat_map(|edge| &edge.ends);
    if !ends().all(|end| at_position(end).is_some()) {
        return;
    }
    if ends().all(|end| ids.contains(end.as_str())) {
        let is_another = |end: &String| at_position(end).is_some_and(|vertex| vertex.id != *end);
        if may_be_positions && ends().any(is_another) {
            notices.push(
                "the file is ambiguous: the links' ends are taken as ids, as NetworkX 2 and later write them, but NetworkX 1 and D3 mean positions among the nodes; if they are positions, rename each node's `id` to `label`, and if they are ids, rename `links` to `edges`"
                    .to_owned(),
            );
        }
        return;
    }
    notices.push(
        "the links' ends are not ids, and are taken as 0-based positions among the nodes"
            .to_owned(),
    );
    for end in edges.iter_mut().flat_map(|edge| &mut edge.ends) {
        if let Some(vertex) = at_position(end) {
            end.clone_from(&vertex.id);
        }
    }
}

/// Such as a matrix of traffic demands.
fn note_unused_tables(root: Json<'_>, notices: &mut Notices) {
    let members = root.members().chain(root.get("graph").members());
    let unused = members.filter(|(name, value)| {
        !["graph", "nodes", "links", "edges"].contains(&name.as_ref()) && value.has_parts()
    });
    let names = listed(unused.map(|(name, _)| name));
    if !names.is_empty() {
        notices.push(format!(
            "only the nodes and links are read; not used: {names}"
        ));
    }
}
