//! A router graph in GraphML. A link's delay is an attribute, or follows from its ends' positions.

use std::collections::HashMap;

use roxmltree::Node;

use super::coordinates::{LATITUDE, LONGITUDE, location};
use super::links::{check_graph_size, route};
use super::options::NetworkOptions;
use super::xml::{at, content, elements, number};
use crate::input::hosts::distinct;
use crate::input::names::plain_name;
use crate::input::{InputError, Notices, Result, quoted};
use crate::network::{Graph, Location, Network};
use crate::units::{Delay, NO_LINK};

struct Router {
    id: String,
    label: String,
    place: Option<Location>,
}

struct Edge {
    ends: [usize; 2],
    delay: Option<Delay>,
    directed: bool,
}

pub(super) fn read(
    root: Node<'_, '_>,
    options: &NetworkOptions,
    notices: &mut Notices,
) -> Result<Network> {
    let graph = elements(root, "graph").next().ok_or_else(|| {
        InputError::new("the file has no <graph>", "check that it was saved whole")
    })?;
    check_graph_size(
        elements(graph, "node").count(),
        elements(graph, "edge").count(),
    )?;
    let mut routers = routers(root, graph)?;
    let edges = edges(root, graph, &routers, options, notices)?;

    // A router whose delays would rest on a guessed position carries traffic but holds no member.
    let mut is_host = vec![true; routers.len()];
    for &end in edges
        .iter()
        .filter(|edge| edge.delay.is_none())
        .flat_map(|edge| &edge.ends)
    {
        is_host[end] = routers[end].place.is_some();
    }
    if !is_host.contains(&true) {
        return Err(InputError::new(
            "the graph has neither delays nor positions",
            "give each edge a `delay`, name the attribute with `column` (--column), or give each node a Latitude and a Longitude",
        ));
    }
    let (hosts, others): (Vec<usize>, Vec<usize>) =
        (0..routers.len()).partition(|&router| is_host[router]);
    if !others.is_empty() {
        let names: Vec<String> = others
            .iter()
            .take(8)
            .map(|&router| quoted(&routers[router].label))
            .collect();
        notices.push(format!("{} routers have no position and hold no members ({}); paths cross them midway between their neighbours", others.len(), names.join(", ")));
        guess_places(&mut routers, &edges);
    }
    let mut positions = vec![0; routers.len()];
    for (position, &router) in hosts.iter().chain(&others).enumerate() {
        positions[router] = position;
    }
    let mut graph = Graph::new(routers.len());
    for &Edge {
        ends: [from, to],
        delay,
        directed,
    } in &edges
    {
        let delay = delay
            .or_else(|| Some(routers[from].place?.delay_to(routers[to].place?)))
            .unwrap_or(NO_LINK);
        graph.connect(positions[from], positions[to], delay);
        if !directed {
            graph.connect(positions[to], positions[from], delay);
        }
    }
    route(
        graph,
        hosts
            .iter()
            .map(|&router| routers[router].label.clone())
            .collect(),
    )
}

/// The `<key>` that declares one of `names` for nodes or for edges.
fn key<'a, 'input>(root: Node<'a, 'input>, of: &str, names: &[&str]) -> Option<Node<'a, 'input>> {
    let declares = |key: &Node<'_, '_>, name: &str| {
        key.attribute("for")
            .is_none_or(|target| target == of || target == "all")
            && key
                .attribute("attr.name")
                .is_some_and(|own| plain_name(own) == name)
    };
    names
        .iter()
        .find_map(|name| elements(root, "key").find(|key| declares(key, name)))
}

fn datum<'a, 'input>(
    owner: Node<'a, 'input>,
    key: Option<Node<'a, 'input>>,
) -> Option<Node<'a, 'input>> {
    let key = key?;
    elements(owner, "data")
        .find(|data| data.attribute("key") == key.attribute("id"))
        .or_else(|| elements(key, "default").next())
}

fn routers(root: Node<'_, '_>, graph: Node<'_, '_>) -> Result<Vec<Router>> {
    let [label, latitude, longitude] =
        [&["label", "name"], LATITUDE, LONGITUDE].map(|names| key(root, "node", names));
    let mut routers = Vec::new();
    let mut uses: HashMap<String, usize> = HashMap::new();
    for node in elements(graph, "node") {
        let id = node.attribute("id").unwrap_or_default().to_owned();
        let place = match (datum(node, latitude), datum(node, longitude)) {
            (Some(latitude), Some(longitude)) => Some(
                location(number(latitude)?, number(longitude)?).map_err(|error| at(node, error))?,
            ),
            _ => None,
        };
        let label = datum(node, label)
            .map(content)
            .filter(|label| !label.is_empty())
            .unwrap_or_else(|| id.clone());
        *uses.entry(label.clone()).or_default() += 1;
        routers.push(Router { id, label, place });
    }
    distinct(routers.iter().map(|router| router.id.clone()).collect())?;
    for router in routers.iter_mut().filter(|router| uses[&router.label] > 1) {
        router.label = format!("{} ({})", router.label, router.id);
    }
    Ok(routers)
}

fn edges(
    root: Node<'_, '_>,
    graph: Node<'_, '_>,
    routers: &[Router],
    options: &NetworkOptions,
    notices: &mut Notices,
) -> Result<Vec<Edge>> {
    let delay_key = match &options.column {
        Some(name) => Some(key(root, "edge", &[&plain_name(name)]).ok_or_else(|| {
            InputError::new(
                format!("edges have no attribute {}", quoted(name)),
                "give the attr.name of one of the file's <key> elements",
            )
        })?),
        None => key(
            root,
            "edge",
            &["delay", "delayms", "latency", "latencyms", "rtt"],
        ),
    };
    match delay_key.and_then(|key| key.attribute("attr.name")) {
        Some(name) => options.check_name(name, notices)?,
        None => options.note_if_scaled(notices),
    }
    let numbers: HashMap<&str, usize> = routers
        .iter()
        .map(|router| router.id.as_str())
        .zip(0..)
        .collect();
    let edge = |edge: Node<'_, '_>| {
        let end = |name: &str| {
            let id = edge.attribute(name).unwrap_or_default();
            numbers.get(id).copied().ok_or_else(|| {
                at(
                    edge,
                    InputError::new(
                        format!("the edge's {name} {} is no node", quoted(id)),
                        "use the id of a <node>",
                    ),
                )
            })
        };
        let delay = datum(edge, delay_key)
            .map(|datum| {
                options
                    .delay(number(datum)?)
                    .map_err(|error| at(edge, error))
            })
            .transpose()?;
        let directed = edge.attribute("directed").map_or(
            graph.attribute("edgedefault") == Some("directed"),
            |directed| directed == "true",
        );
        Ok(Edge {
            ends: [end("source")?, end("target")?],
            delay,
            directed,
        })
    };
    elements(graph, "edge").map(edge).collect()
}

fn guess_places(routers: &mut [Router], edges: &[Edge]) {
    loop {
        let mut around: Vec<Vec<Location>> = vec![Vec::new(); routers.len()];
        for [a, b] in edges
            .iter()
            .flat_map(|&Edge { ends: [a, b], .. }| [[a, b], [b, a]])
        {
            around[a].extend(routers[b].place.filter(|_| routers[a].place.is_none()));
        }
        let mut placed = false;
        for (router, centre) in routers
            .iter_mut()
            .zip(around.iter().map(|places| Location::centre(places)))
        {
            placed |= centre.is_some();
            router.place = router.place.or(centre);
        }
        if !placed {
            return;
        }
    }
}
