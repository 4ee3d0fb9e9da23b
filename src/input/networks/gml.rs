//! GML, as the Topology Zoo, Shadow and NetworkX write it: keys, each with a value or a `[ list ]`.

use super::format::{Format, Reading};
use super::links::check_graph_size;
use super::options::NetworkOptions;
use super::routers;
use super::topology::{Attributes, Edge, Topology, Vertex, line_at, truth};
use crate::input::head::Head;
use crate::input::{InputError, Notices, Result, quoted};

pub(super) const FORMAT: Format = Format {
    description: "GML",
    recognises: |head, _| Scanner::new(head.text()).enter_graph().is_ok(),
    read,
};

fn read(head: &Head<'_>, options: &NetworkOptions, notices: &mut Notices) -> Result<Reading> {
    let text = head.file.text()?;
    let mut scanner = Scanner::new(text);
    let mut topology = Topology {
        text,
        ..Topology::default()
    };
    let mut is_directed = false;
    scanner.enter_graph()?;
    while let Some((key, value)) = scanner.pair_in_list()? {
        let offset = Some(scanner.offset());
        match (key.to_lowercase().as_str(), value) {
            ("directed", Value::Plain(flag)) => {
                is_directed = truth(flag).map_err(|error| scanner.here(error))?
            }
            ("node", Value::List) => {
                let attributes = scanner.attributes()?;
                let id = scanner.required(&attributes, "id")?;
                topology.vertices.push(Vertex {
                    id,
                    attributes,
                    offset,
                });
            }
            ("edge", Value::List) => {
                let attributes = scanner.attributes()?;
                let ends = [
                    scanner.required(&attributes, "source")?,
                    scanner.required(&attributes, "target")?,
                ];
                topology.edges.push(Edge {
                    ends,
                    is_directed,
                    attributes,
                    offset,
                });
            }
            (_, Value::List) => scanner.skip_list()?,
            (_, Value::Plain(_)) => {}
        }
        check_graph_size(topology.vertices.len(), topology.edges.len())?;
    }
    if let Some(more) = scanner.token()? {
        let problem = format!("{} follows the end of the graph", quoted(more));
        return Err(scanner.here(InputError::new(problem, "keep one graph in the file")));
    }
    // The flag may come after the edges.
    topology
        .edges
        .iter_mut()
        .for_each(|edge| edge.is_directed = is_directed);
    routers::read(&topology, "GML", options, notices)
}

enum Value<'a> {
    /// A number, a word, or what stands between quotes.
    Plain(&'a str),
    /// The scanner is just inside it.
    List,
}

struct Scanner<'a> {
    text: &'a str,
    rest: &'a str,
}

impl<'a> Scanner<'a> {
    fn new(text: &'a str) -> Self {
        Self { text, rest: text }
    }

    fn offset(&self) -> usize {
        self.text.len() - self.rest.len()
    }

    fn here(&self, error: InputError) -> InputError {
        error.at_line(line_at(self.text, self.offset()))
    }

    fn broken(&self, problem: &str) -> InputError {
        self.here(InputError::new(
            format!("not valid GML: {problem}"),
            "check that the file is whole, and that its quotes and brackets are closed",
        ))
    }

    /// A bracket, a word, or a string with its quotes.
    fn token(&mut self) -> Result<Option<&'a str>> {
        self.rest = self.rest.trim_start();
        while self.rest.starts_with('#') {
            self.rest = self
                .rest
                .split_once('\n')
                .map_or("", |(_, rest)| rest.trim_start());
        }
        let length = match self.rest.chars().next() {
            None => return Ok(None),
            Some('[' | ']') => 1,
            Some('"') => {
                2 + self.rest[1..]
                    .find('"')
                    .ok_or_else(|| self.broken("a quote is not closed"))?
            }
            Some(_) => self
                .rest
                .find(|c: char| c.is_whitespace() || matches!(c, '[' | ']' | '"'))
                .unwrap_or(self.rest.len()),
        };
        let token;
        (token, self.rest) = self.rest.split_at(length);
        Ok(Some(token))
    }

    fn token_in_list(&mut self) -> Result<&'a str> {
        self.token()?
            .ok_or_else(|| self.broken("the file ends within a list"))
    }

    /// `None` at the list's closing bracket.
    fn pair_in_list(&mut self) -> Result<Option<(&'a str, Value<'a>)>> {
        let key = self.token_in_list()?;
        if key == "]" {
            return Ok(None);
        }
        if !key.starts_with(|c: char| c.is_alphabetic() || c == '_') {
            return Err(self.broken(&format!("{} stands where a key should", quoted(key))));
        }
        match self.token_in_list()? {
            "[" => Ok(Some((key, Value::List))),
            "]" => Err(self.broken(&format!("{} has no value", quoted(key)))),
            value => Ok(Some((key, Value::Plain(value.trim_matches('"'))))),
        }
    }

    /// Passes over pairs such as `Creator "yFiles"`.
    fn enter_graph(&mut self) -> Result<()> {
        loop {
            match self.pair_in_list()? {
                Some((key, Value::List)) if key.eq_ignore_ascii_case("graph") => return Ok(()),
                Some((_, Value::Plain(_))) => {}
                _ => return Err(self.broken("there is no graph")),
            }
        }
    }

    fn skip_list(&mut self) -> Result<()> {
        let mut depth = 1_usize;
        while depth > 0 {
            match self.token_in_list()? {
                "[" => depth += 1,
                "]" => depth -= 1,
                _ => {}
            }
        }
        Ok(())
    }

    /// The rest of a node or an edge. Its own lists, such as `graphics`, say how to draw it.
    fn attributes(&mut self) -> Result<Attributes<'a>> {
        let mut pairs = Vec::new();
        while let Some((key, value)) = self.pair_in_list()? {
            match value {
                Value::Plain(text) => {
                    pairs.push((key, html_escape::decode_html_entities(text).into_owned()))
                }
                Value::List if key.eq_ignore_ascii_case("graph") => {
                    return Err(
                        self.here(InputError::new("nested graphs are not read", "ungroup it"))
                    );
                }
                Value::List => self.skip_list()?,
            }
        }
        Ok(pairs.into_iter().collect())
    }

    fn required(&self, attributes: &Attributes<'_>, key: &str) -> Result<String> {
        let missing = || {
            self.here(InputError::new(
                format!("the list that ends here has no `{key}`"),
                "give each node an id, and each edge a source and a target",
            ))
        };
        attributes
            .text(&[key])
            .map(str::to_owned)
            .ok_or_else(missing)
    }
}
