//! A graph as a file gives it, whatever the syntax: vertices and edges with named attributes.

use std::borrow::Cow;

use crate::input::names::plain_name;
use crate::input::number::is_blank;
use crate::input::{InputError, Result, quoted};

#[derive(Default)]
pub(super) struct Topology<'a> {
    /// What the offsets point into.
    pub text: &'a str,
    pub vertices: Vec<Vertex<'a>>,
    pub edges: Vec<Edge<'a>>,
}

pub(super) struct Vertex<'a> {
    pub id: String,
    pub attributes: Attributes<'a>,
    pub offset: Option<usize>,
}

pub(super) struct Edge<'a> {
    /// The ids of its source and its target.
    pub ends: [String; 2],
    pub is_directed: bool,
    pub attributes: Attributes<'a>,
    pub offset: Option<usize>,
}

/// Names and values, none of them empty.
#[derive(Default)]
pub(super) struct Attributes<'a>(Vec<(Cow<'a, str>, String)>);

impl<'a, Name: Into<Cow<'a, str>>> FromIterator<(Name, String)> for Attributes<'a> {
    fn from_iter<I: IntoIterator<Item = (Name, String)>>(pairs: I) -> Self {
        Self(
            pairs
                .into_iter()
                .filter(|(_, value)| !value.is_empty())
                .map(|(name, value)| (name.into(), value))
                .collect(),
        )
    }
}

impl Attributes<'_> {
    /// The first value under the earliest of `names`, which are lower-case letters and digits only.
    pub(super) fn text(&self, names: &[&str]) -> Option<&str> {
        let under = |name: &&str| self.0.iter().find(|(own, _)| plain_name(own) == *name);
        names.iter().find_map(under).map(|(_, value)| value.trim())
    }

    /// The same, unless it says that there is none, as igraph's `NaN` does.
    pub(super) fn quantity(&self, names: &[&str]) -> Option<&str> {
        self.text(names).filter(|value| !is_blank(value))
    }

    pub(super) fn number(&self, names: &[&str]) -> Result<Option<f64>> {
        let parse = |text: &str| {
            let value = text.parse().ok().filter(|value: &f64| value.is_finite());
            value.ok_or_else(|| {
                InputError::new(
                    format!("{} is not a finite number", quoted(text)),
                    "write a plain number with a decimal point",
                )
            })
        };
        self.quantity(names).map(parse).transpose()
    }

    pub(super) fn iter(&self) -> impl Iterator<Item = (&str, &str)> {
        self.0
            .iter()
            .map(|(name, value)| (name.as_ref(), value.as_str()))
    }
}

impl Topology<'_> {
    pub(super) fn at_vertex(&self, vertex: &Vertex<'_>, error: InputError) -> InputError {
        match vertex.offset {
            Some(offset) => error.at_line(line_at(self.text, offset)),
            None => error.at(format!("node {}", quoted(&vertex.id))),
        }
    }

    pub(super) fn at_edge(&self, edge: &Edge<'_>, error: InputError) -> InputError {
        match edge.offset {
            Some(offset) => error.at_line(line_at(self.text, offset)),
            None => error.at(format!(
                "the edge from {} to {}",
                quoted(&edge.ends[0]),
                quoted(&edge.ends[1])
            )),
        }
    }
}

pub(super) fn line_at(text: &str, offset: usize) -> usize {
    1 + text[..offset].matches('\n').count()
}

/// A flag such as `directed`.
pub(super) fn truth(value: &str) -> Result<bool> {
    match value.trim().to_lowercase().as_str() {
        "true" | "1" => Ok(true),
        "false" | "0" => Ok(false),
        _ => Err(InputError::new(
            format!("{} is neither true nor false", quoted(value)),
            "write 1 or 0",
        )),
    }
}
