//! A graph as `networkx.to_dict_of_dicts` writes it: `{from: {to: {attribute: value}}}`.

use super::format::Reading;
use super::json::Json;
use super::links::check_graph_size;
use super::options::{NetworkFormat, NetworkOptions};
use super::routers;
use super::topology::{Attributes, Edge, Topology, Vertex};
use crate::input::{InputError, Notices, Result};

const FOR_DIRECT_DELAYS: &str =
    r#"if each pair has its own measured delay, write a number for it, as in {"a": {"b": 12.5}}"#;

/// Nested pairs in a wrapper are as deep, but there the inner keys are not outer ones.
pub(super) fn recognises(root: Json<'_>) -> bool {
    let first_edge = root.values().flat_map(Json::members).next();
    first_edge.is_some_and(|(to, edge)| edge.is_object() && root.get(&to).is_object())
        && root
            .values()
            .all(|row| row.is_object() && row.values().all(Json::is_object))
}

pub(super) fn read(
    root: Json<'_>,
    options: &NetworkOptions,
    notices: &mut Notices,
) -> Result<Reading> {
    match options.format {
        Some(NetworkFormat::Graph) => {}
        None => notices.push(format!(
            "the file is read as a graph, so its delays are shortest paths; {FOR_DIRECT_DELAYS}"
        )),
        Some(named) => {
            return Err(InputError::new(
                format!(
                    "the file is not of the kind {named:?}; it is a graph whose edges have attributes"
                ),
                format!("read it as Graph (--format graph); {FOR_DIRECT_DELAYS}"),
            ));
        }
    }
    let edge_count = root
        .values()
        .flat_map(Json::values)
        .flat_map(parallel_edges)
        .count();
    check_graph_size(root.members().count(), edge_count)?;
    let mut topology = Topology::default();
    for (from, row) in root.members() {
        for (to, between) in row.members() {
            // An undirected graph lists each edge at both of its ends.
            topology
                .edges
                .extend(parallel_edges(between).map(|edge| Edge {
                    ends: [from.to_string(), to.to_string()],
                    is_directed: true,
                    attributes: edge.attributes(),
                    offset: None,
                }));
        }
        topology.vertices.push(Vertex {
            id: from.into_owned(),
            attributes: Attributes::default(),
            offset: None,
        });
    }
    routers::read(&topology, "NetworkX dict of dicts", options, notices)
}

/// A multigraph has one more level, which numbers the edges between two nodes.
fn parallel_edges(between: Json<'_>) -> impl Iterator<Item = Json<'_>> {
    let is_numbered = between.has_parts() && between.values().all(Json::is_object);
    let numbered = between.values().filter(move |_| is_numbered);
    numbered.chain((!is_numbered).then_some(between))
}
