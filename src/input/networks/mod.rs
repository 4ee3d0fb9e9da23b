//! Networks from files: telling the format, and what all formats share.

mod coordinates;
mod graphml;
mod json;
mod links;
mod matrix;
mod matrix_layout;
mod pairs;
mod xml;

use serde::{Deserialize, Serialize};

use super::table::Table;
use super::{InputError, NetworkFacts, Notices, Result, TextFile, limits};
use crate::network::Network;
use crate::units::{Delay, NO_LINK, delay_from_ms};

#[derive(Clone, Copy, Debug, PartialEq, clap::ValueEnum)]
pub(crate) enum NetworkFormat {
    /// A row for each parent and a column for each child
    Matrix,
    /// A row for each ordered pair of hosts, or nested JSON
    Pairs,
    /// Points in a plane or on the earth
    Coordinates,
    /// Routers and links, with delays by shortest path
    Graph,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Serialize, Deserialize, clap::ValueEnum)]
pub(crate) enum Unit {
    S,
    #[default]
    Ms,
    Us,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Serialize, Deserialize)]
pub(crate) enum Direction {
    #[default]
    OneWay,
    RoundTrip,
}

/// What a zero between two distinct hosts means.
#[derive(Clone, Copy, Debug, Default, PartialEq, Serialize, Deserialize, clap::ValueEnum)]
pub(crate) enum Zeros {
    /// A link without delay, with a warning
    #[default]
    Warn,
    /// A link without delay
    Keep,
    /// No link
    Missing,
}

#[derive(Clone, Debug, Default)]
pub(crate) struct NetworkOptions {
    /// Told from the contents if left out.
    pub format: Option<NetworkFormat>,
    pub unit: Unit,
    pub direction: Direction,
    pub zeros: Zeros,
    /// The column, or GraphML attribute, that holds the delay.
    pub column: Option<String>,
    /// A pair that is given one way only has that delay both ways.
    pub symmetric: bool,
}

impl NetworkOptions {
    /// One-way milliseconds for each unit in the file.
    fn scale(&self) -> f64 {
        let unit = match self.unit {
            Unit::S => 1000.0,
            Unit::Ms => 1.0,
            Unit::Us => 0.001,
        };
        if self.direction == Direction::RoundTrip {
            unit / 2.0
        } else {
            unit
        }
    }

    /// For a network whose delays follow from places on the earth.
    fn note_if_scaled(&self, notices: &mut Notices) {
        if self.scale() != 1.0 {
            notices.push(
                "the delays follow from positions, so the unit and round-trip settings are ignored"
                    .to_owned(),
            );
        }
    }

    /// Holds the name of a column or attribute, such as `rtt_us`, against the settings.
    fn check_name(&self, name: &str, notices: &mut Notices) -> Result<()> {
        let words = super::table::words(name);
        let stated = match words.last().map(String::as_str) {
            Some("s" | "sec" | "seconds") => Unit::S,
            Some("ms") => Unit::Ms,
            Some("us" | "µs" | "μs") => Unit::Us,
            _ => self.unit,
        };
        if stated != self.unit {
            let problem = format!(
                "{} names another unit than {:?}",
                super::quoted(name),
                self.unit
            );
            return Err(InputError::new(
                problem,
                format!("set `unit` (--unit) to {stated:?}, or rename it"),
            ));
        }
        if self.direction == Direction::OneWay
            && words.iter().any(|word| word == "rtt" || word == "ping")
        {
            notices.push(format!(
                "{} is read as one-way; for round trips set `delays: RoundTrip` (--round-trip)",
                super::quoted(name)
            ));
        }
        Ok(())
    }

    /// NaN and -1 mean no link.
    #[inline]
    fn delay(&self, value: f64) -> Result<Delay> {
        let ms = value * self.scale();
        if (0.0..=limits::LINK_MS).contains(&ms) {
            Ok(delay_from_ms(ms))
        } else if value.is_nan() || value == -1.0 {
            Ok(NO_LINK)
        } else if value < 0.0 {
            Err(InputError::new(
                format!("the delay {value} is negative"),
                "write -1 or NaN, or leave the cell empty, for no link",
            ))
        } else {
            let problem = format!(
                "the delay {value:e} is over the limit of {} ms",
                limits::LINK_MS
            );
            Err(InputError::new(
                problem,
                "check `unit` (--unit); write -1 or NaN for no link",
            ))
        }
    }

    /// The network of a table of measured delays, in which a missing diagonal is zero.
    fn measured(&self, hosts: usize, delay: impl Fn(usize, usize) -> Delay) -> Network {
        let link = |from: usize, to: usize| match delay(from, to) {
            0 if self.zeros == Zeros::Missing => NO_LINK,
            delay => delay,
        };
        Network::from_fn(hosts, |from, to| match link(from, to) {
            NO_LINK if from == to => 0,
            NO_LINK if self.symmetric => link(to, from),
            delay => delay,
        })
    }
}

const PAIRS: &str = "list of pairs";
const EDGE_LIST: &str = "edge list";
const GRAPHML: &str = "GraphML";

/// The network, and the name of the format that it was read in.
pub(crate) fn read_network(
    file: &TextFile,
    options: &NetworkOptions,
    notices: &mut Notices,
) -> Result<(Network, &'static str)> {
    file.parse(notices, |text, notices| {
        let (network, format) = match text.trim_start().as_bytes().first() {
            Some(b'{' | b'[') => (json::read(text, options)?, "nested JSON"),
            Some(b'<') => xml::read(text, options, notices)?,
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

/// Fails on a label that is used twice.
fn distinct(labels: Vec<String>) -> Result<Vec<String>> {
    let mut seen = std::collections::HashSet::new();
    match labels.iter().find(|label| !seen.insert(*label)) {
        Some(label) => Err(InputError::new(
            format!("two hosts are labelled {}", super::quoted(label)),
            "give each host its own label",
        )),
        None => Ok(labels),
    }
}
