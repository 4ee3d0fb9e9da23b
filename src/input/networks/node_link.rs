//! Node-link JSON, as NetworkX and D3 write it: a list of `nodes`, and one of `links` or `edges`.

use std::collections::HashSet;

use serde_json::Value;

use super::format::{Format, Reading};
use super::options::NetworkOptions;
use super::topology::{Attributes, Edge, Topology, Vertex, truth};
use super::{json, routers};
use crate::input::head::Head;
use crate::input::{InputError, Notices, Result, listed};

pub(super) const FORMAT: Format = Format {
    description: "NetworkX's node-link JSON",
    recognises: |head, _| head.text().starts_with('{') && has_a_graph_key(head.text()),
    read,
};

const SHAPE: &str = r#"write {"nodes": [{"id": "a"}, {"id": "b"}], "links": [{"source": "a", "target": "b", "delay": 12}]}, as networkx.node_link_data does"#;

/// The lists may lie beyond the first lines, but NetworkX starts with `multigraph`.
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
    let (Some(nodes), (Some(links), None) | (None, Some(links))) = (
        document["nodes"].as_array(),
        (document["links"].as_array(), document["edges"].as_array()),
    ) else {
        return Err(InputError::new(
            "the graph needs a list of `nodes`, and one of either `links` or `edges`",
            SHAPE,
        ));
    };
    let is_directed = scalar(&document["directed"])
        .map(|flag| truth(&flag))
        .transpose()
        .map_err(|error| error.at("`directed`"))?;
    let vertices: Vec<_> = nodes.iter().enumerate().map(vertex).collect();
    let edge = |(position, link)| {
        edge(link, is_directed == Some(true)).map_err(|error| error.at(format!("link {position}")))
    };
    let mut topology = Topology {
        edges: (1..).zip(links).map(edge).collect::<Result<_>>()?,
        vertices,
        ..Topology::default()
    };
    resolve_positions_in_list(&mut topology, notices);
    note_unused_tables(&document, notices);
    routers::read(&topology, "node-link JSON", options, notices)
}

/// An id may be any value: NetworkX writes a tuple as a list.
fn text(value: &Value) -> Option<String> {
    match value {
        Value::Null => None,
        Value::String(text) => Some(text.clone()),
        other => Some(other.to_string()),
    }
}

fn scalar(value: &Value) -> Option<String> {
    if value.is_object() { None } else { text(value) }
}

fn attributes(owner: &Value) -> Attributes<'_> {
    let members = owner.as_object().into_iter().flatten();
    members
        .filter_map(|(name, value)| Some((name.as_str(), scalar(value)?)))
        .collect()
}

fn vertex((position, node): (usize, &Value)) -> Vertex<'_> {
    let bare = || scalar(node);
    let id = text(&node["id"])
        .or_else(|| text(&node["name"]))
        .or_else(bare);
    Vertex {
        id: id.unwrap_or_else(|| position.to_string()),
        attributes: attributes(node),
        offset: None,
    }
}

fn edge(link: &Value, is_directed: bool) -> Result<Edge<'_>> {
    let [Some(source), Some(target)] = ["source", "target"].map(|end| text(&link[end])) else {
        return Err(InputError::new(
            "the link lacks a `source` or a `target`",
            SHAPE,
        ));
    };
    Ok(Edge {
        ends: [source, target],
        is_directed,
        attributes: attributes(link),
        offset: None,
    })
}

/// D3 and NetworkX 1 name an end by its position among the nodes.
fn resolve_positions_in_list(topology: &mut Topology<'_>, notices: &mut Notices) {
    let Topology {
        vertices, edges, ..
    } = topology;
    let ids: HashSet<&str> = vertices.iter().map(|vertex| vertex.id.as_str()).collect();
    let at_position = |end: &str| vertices.get(end.parse::<usize>().ok()?);
    let ends = || edges.iter().flat_map(|edge| &edge.ends);
    if ends().all(|end| ids.contains(end.as_str())) || !ends().all(|end| at_position(end).is_some())
    {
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
fn note_unused_tables(document: &Value, notices: &mut Notices) {
    let members = [document, &document["graph"]]
        .into_iter()
        .filter_map(Value::as_object)
        .flatten();
    let is_table = |value: &Value| {
        value.as_object().is_some_and(|table| !table.is_empty())
            || value.as_array().is_some_and(|list| !list.is_empty())
    };
    let unused = members.filter(|(name, value)| {
        is_table(value) && !["graph", "nodes", "links", "edges"].contains(&name.as_str())
    });
    let names = listed(unused.map(|(name, _)| name.as_str()));
    if !names.is_empty() {
        notices.push(format!(
            "only the nodes and links are read; not used: {names}"
        ));
    }
}
