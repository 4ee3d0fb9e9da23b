//! TSPLIB: lines of `KEYWORD : value`, then sections of numbers. Its weights become delays.

use super::coordinates::point;
use super::format::{Format, Reading};
use super::options::{NetworkFormat, NetworkOptions, Setting};
use super::topology::line_at;
use super::tsplib_weights::{LAYOUTS, METRICS, Metric, Position};
use crate::input::head::Head;
use crate::input::{InputError, Notices, Result, limits, listed, quoted};
use crate::network::Network;

pub(super) const FORMAT: Format = Format {
    description: "TSPLIB",
    recognises: |head, _| {
        keyword(head.text(), "DIMENSION").is_some()
            && ["EDGE_WEIGHT_TYPE", "TYPE"]
                .iter()
                .any(|name| keyword(head.text(), name).is_some())
    },
    read,
};

const COORDINATES: &str = "NODE_COORD_SECTION";
const WEIGHTS: &str = "EDGE_WEIGHT_SECTION";

fn starts_with_letter(line: &str) -> bool {
    line.trim_start()
        .starts_with(|c: char| c.is_ascii_alphabetic())
}

/// The first word of a keyword's value, in upper case. Keywords come before the first number.
fn keyword(text: &str, name: &str) -> Option<String> {
    let lines = text
        .lines()
        .take_while(|line| starts_with_letter(line) || line.trim().is_empty());
    let (_, value) = lines
        .filter_map(|line| line.split_once(':'))
        .find(|(key, _)| key.trim().eq_ignore_ascii_case(name))?;
    value.split_whitespace().next().map(str::to_uppercase)
}

fn read(head: &Head<'_>, options: &NetworkOptions, notices: &mut Notices) -> Result<Reading> {
    let nodes = keyword(head.text(), "DIMENSION").and_then(|count| count.parse::<usize>().ok());
    let nodes = nodes.ok_or_else(|| {
        InputError::new(
            "DIMENSION is not a whole number",
            "give the number of nodes",
        )
    })?;
    let kind = keyword(head.text(), "EDGE_WEIGHT_TYPE").unwrap_or_default();
    let metric = METRICS.iter().find(|metric| metric.name == kind);
    if metric.is_none() && kind != "EXPLICIT" {
        let known = listed(METRICS.iter().map(|metric| metric.name));
        return Err(InputError::new(
            format!("the EDGE_WEIGHT_TYPE {} is not read", quoted(&kind)),
            format!("give `EXPLICIT` weights, or one of {known}"),
        ));
    }
    let is_planar = metric.is_some_and(|metric| metric.is_planar);
    let unrounded = is_planar && options.format == Some(NetworkFormat::Coordinates);
    if unrounded {
        limits::at_most(nodes, limits::COORDINATE_HOSTS, "hosts")?;
    } else {
        limits::at_most(
            nodes,
            limits::TABLE_HOSTS,
            if is_planar {
                "hosts, which only Coordinates (--format coordinates) allows"
            } else {
                "hosts"
            },
        )?;
    }
    let section = Section::find(
        head.file.text()?,
        if metric.is_some() {
            COORDINATES
        } else {
            WEIGHTS
        },
        notices,
    )?;
    let (network, name, heeds) = match metric {
        Some(metric) if unrounded => {
            let points = positions(&section, metric, nodes)?
                .into_iter()
                .map(|[x, y, _]| point(x, y, 0.0, options));
            (
                Network::from_points(points.collect::<Result<_>>()?),
                "TSPLIB, with unrounded distances",
                Setting::OF_SCALE,
            )
        }
        Some(metric) => {
            let hint = if is_planar {
                "; Coordinates (--format coordinates) leaves them unrounded"
            } else {
                ""
            };
            notices.push(format!(
                "the delays are TSPLIB's whole {kind} distances{hint}"
            ));
            (
                computed(&positions(&section, metric, nodes)?, metric, options)?,
                "TSPLIB",
                Setting::OF_MATRIX,
            )
        }
        None => (
            explicit(&section, nodes, options, notices)?,
            "TSPLIB",
            Setting::OF_MATRIX,
        ),
    };
    Ok(Reading::new(
        network.with_labels((1..=nodes).map(|node| node.to_string()).collect()),
        name,
        heeds,
    ))
}

struct Section<'a> {
    file: &'a str,
    name: &'static str,
    /// Where in the file its numbers are.
    span: std::ops::Range<usize>,
}

impl<'a> Section<'a> {
    /// Notes the other sections.
    fn find(file: &'a str, name: &'static str, notices: &mut Notices) -> Result<Self> {
        let mut span = None::<std::ops::Range<usize>>;
        let mut is_inside = false;
        let mut others = Vec::new();
        let mut offset = 0;
        for line in file.split_inclusive('\n') {
            let title = line
                .trim_start()
                .split(|c: char| c.is_whitespace() || c == ':')
                .next()
                .unwrap_or_default();
            let is_title = starts_with_letter(title) && title.to_uppercase().ends_with("_SECTION");
            if title.eq_ignore_ascii_case(name) && span.is_none() {
                let start = offset + line.len()
                    - line.trim_start()[title.len()..]
                        .trim_start_matches([' ', ':'])
                        .len();
                span = Some(start..start);
                is_inside = true;
            } else if is_title || title.eq_ignore_ascii_case("EOF") {
                others.extend(is_title.then_some(title));
                is_inside = false;
            }
            offset += line.len();
            if let Some(span) = span.as_mut().filter(|_| is_inside) {
                span.end = offset;
            }
        }
        if !others.is_empty() {
            notices.push(format!("sections that are not used: {}", listed(others)));
        }
        let span = span.ok_or_else(|| {
            InputError::new(
                format!("there is no {name}"),
                "check that the file was saved whole",
            )
        })?;
        Ok(Self { file, name, span })
    }

    /// Exactly `count` of them, however they are spread over the lines.
    fn numbers(&self, count: usize) -> Result<Vec<f64>> {
        let mut numbers = Vec::new();
        for (index, line) in self.file[self.span.clone()].lines().enumerate() {
            for word in line.split_whitespace() {
                let number = word.parse().ok().filter(|number: &f64| number.is_finite());
                numbers.push(number.ok_or_else(|| {
                    InputError::new(
                        format!("{} is not a finite number", quoted(word)),
                        "write plain numbers with decimal points",
                    )
                    .at_line(line_at(self.file, self.span.start) + index)
                })?);
            }
        }
        if numbers.len() != count {
            let problem = format!(
                "there are {} numbers where {count} are expected",
                numbers.len()
            );
            return Err(InputError::new(
                problem,
                "check DIMENSION, the type and format of the weights, and that the file is whole",
            )
            .at(self.name));
        }
        Ok(numbers)
    }
}

fn positions(section: &Section<'_>, metric: &Metric, nodes: usize) -> Result<Vec<Position>> {
    let numbers = section.numbers(nodes * (1 + metric.dimensions))?;
    let mut positions = vec![None; nodes];
    for row in numbers.chunks(1 + metric.dimensions) {
        let index = (row[0] >= 1.0 && row[0].fract() == 0.0).then(|| row[0] as usize - 1);
        let Some(vacant @ None) = index.and_then(|index| positions.get_mut(index)) else {
            return Err(InputError::new(
                format!("node {} is repeated or out of range", row[0]),
                format!("number the nodes from 1 to {nodes}"),
            )
            .at(section.name));
        };
        *vacant = Some([row[1], row[2], row.get(3).copied().unwrap_or(0.0)]);
    }
    Ok(positions.into_iter().flatten().collect())
}

fn computed(positions: &[Position], metric: &Metric, options: &NetworkOptions) -> Result<Network> {
    options.measured_values(positions.len(), |from, to| {
        if from == to {
            0.0
        } else {
            (metric.weight)(positions[from], positions[to])
        }
    })
}

fn explicit(
    section: &Section<'_>,
    nodes: usize,
    options: &NetworkOptions,
    notices: &mut Notices,
) -> Result<Network> {
    let layout = keyword(section.file, "EDGE_WEIGHT_FORMAT").unwrap_or_default();
    let (_, columns) = LAYOUTS
        .iter()
        .find(|(names, _)| names.contains(&layout.as_str()))
        .ok_or_else(|| {
            let known = listed(LAYOUTS.iter().flat_map(|(names, _)| names.iter().copied()));
            InputError::new(
                format!("the EDGE_WEIGHT_FORMAT {} is not known", quoted(&layout)),
                format!("give one of {known}"),
            )
        })?;
    let mut starts = Vec::new();
    let mut count = 0;
    for row in 0..nodes {
        starts.push(count);
        count += columns(row, nodes).len();
    }
    let weights = section.numbers(count)?;
    let listed_weight = |row: usize, column: usize| {
        let columns = columns(row, nodes);
        columns
            .contains(&column)
            .then(|| weights[starts[row] + column - columns.start])
    };
    if (0..nodes).any(|node| listed_weight(node, node).is_some_and(|weight| weight != 0.0)) {
        notices
            .push("the diagonal only keeps a tour from staying put, and is taken as 0".to_owned());
    }
    options.measured_values(nodes, |from, to| {
        let weight = listed_weight(from, to).or_else(|| listed_weight(to, from));
        weight.filter(|_| from != to).unwrap_or(0.0)
    })
}
