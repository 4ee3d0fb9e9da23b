//! The answer of `sim solve`, as a table, JSON, CSV, DOT and a chart.

use std::io;

use serde::Serialize;

use super::chart::Figure;
use super::folder::{Folder, json};
use super::text::{Table, csv_text, facts, number, printable};
use super::tree_chart::{DrawnNode, tree_panel};
use crate::optimize::{Problem, Solution};
use crate::units::delay_to_ms;

const FORMAT_VERSION: u32 = 1;
const MOST_PRINTED: usize = 100;
const MOST_NAMED: usize = 50;

/// The lists go by host, in the order of the user's file.
#[derive(Serialize)]
pub(crate) struct SolutionReport {
    format_version: u32,
    algorithm: String,
    max_delay_ms: f64,
    lower_bound_ms: f64,
    /// `None` over a bound of zero.
    gap: Option<f64>,
    optimal: bool,
    mean_delay_ms: f64,
    found_after_s: Option<f64>,
    parents: Vec<Option<usize>>,
    delays_ms: Vec<f64>,
    hosts: Vec<String>,
}

/// What `--json` prints when there is no tree; `exists` is null if that is not known.
pub(crate) fn no_tree_json(proved: bool, reason: &str) -> String {
    let exists = proved.then_some(false);
    json(&serde_json::json!({
        "format_version": FORMAT_VERSION, "max_delay_ms": null, "lower_bound_ms": null, "optimal": false,
        "parents": null, "exists": exists, "reason": reason,
    }))
}

impl SolutionReport {
    pub(crate) const FILES: [&str; 4] = [
        "solution.json",
        "solution.csv",
        "solution.dot",
        "solution.png",
    ];

    /// `rows` holds the host of each of the problem's nodes, and `hosts` the name of each host.
    pub(crate) fn new(
        problem: &Problem,
        solution: &Solution,
        rows: &[usize],
        hosts: Vec<String>,
        algorithm: &str,
    ) -> Self {
        let (mut parents, mut delays_ms) = (vec![None; rows.len()], vec![0.0; rows.len()]);
        let delays = problem.delays(&solution.parents).unwrap_or_default();
        for (node, &delay) in delays.iter().enumerate().skip(1) {
            (parents[rows[node]], delays_ms[rows[node]]) =
                (Some(rows[solution.parents[node]]), delay_to_ms(delay));
        }
        let excess = (solution.max_delay - solution.lower_bound) as f64;
        Self {
            format_version: FORMAT_VERSION,
            algorithm: algorithm.to_owned(),
            max_delay_ms: delay_to_ms(solution.max_delay),
            lower_bound_ms: delay_to_ms(solution.lower_bound),
            gap: if solution.is_optimal() {
                Some(0.0)
            } else {
                (solution.lower_bound > 0).then(|| excess / solution.lower_bound as f64)
            },
            optimal: solution.is_optimal(),
            mean_delay_ms: delays_ms.iter().sum::<f64>() / (rows.len() - 1).max(1) as f64,
            found_after_s: solution.found_after.map(|after| after.as_secs_f64()),
            parents,
            delays_ms,
            hosts,
        }
    }

    fn verdict(&self) -> String {
        match self.gap {
            _ if self.optimal => "none: the tree is proved optimal".to_owned(),
            Some(gap) => format!("{}% at most; not proved optimal", number(100.0 * gap)),
            None => "unknown".to_owned(),
        }
    }

    fn rows(&self, name: fn(&str) -> String) -> impl Iterator<Item = Vec<String>> {
        (0..self.hosts.len()).map(move |host| {
            let parent =
                self.parents[host].map_or(String::new(), |parent| name(&self.hosts[parent]));
            vec![
                name(&self.hosts[host]),
                parent,
                self.delays_ms[host].to_string(),
            ]
        })
    }

    pub(crate) fn text(&self) -> String {
        let table = Table {
            rows: self.rows(printable).collect(),
            ..Table::new(["host", "parent", "delay (ms)"], 2)
        };
        let lines = [
            ("Algorithm", self.algorithm.clone()),
            (
                "Source",
                self.parents
                    .iter()
                    .position(Option::is_none)
                    .map_or(String::new(), |host| self.hosts[host].clone()),
            ),
            (
                "Max delay",
                format!(
                    "{} ms (mean {} ms)",
                    self.max_delay_ms,
                    number(self.mean_delay_ms)
                ),
            ),
            ("Lower bound", format!("{} ms", self.lower_bound_ms)),
            ("Gap", self.verdict()),
        ];
        format!(
            "{}\n{}",
            table.abridged(MOST_PRINTED, "in solution.csv"),
            facts(&lines)
        )
    }

    pub(crate) fn write(&self, folder: &mut Folder, charts: bool) -> io::Result<()> {
        folder.write_text("solution.json", &json(self))?;
        folder.write_records(
            "solution.csv",
            std::iter::once(["host", "parent", "delay_ms"].map(String::from).to_vec())
                .chain(self.rows(csv_text)),
        )?;
        folder.write_text("solution.dot", &self.dot())?;
        if charts {
            folder.write_chart("solution", &self.figure())?;
        }
        Ok(())
    }

    fn dot(&self) -> String {
        let mut dot = "digraph tree {\n  rankdir=LR;\n  node [shape=box];\n".to_owned();
        for (host, name) in self.hosts.iter().enumerate() {
            // Graphviz reads backslash escapes and entities inside a label.
            let name = printable(name)
                .replace('\\', "\\\\")
                .replace('"', "\\\"")
                .replace('&', "&amp;");
            dot += &format!(
                "  {host} [label=\"{name}\\n{} ms\"];\n",
                self.delays_ms[host]
            );
            dot.extend(self.parents[host].map(|parent| format!("  {parent} -> {host};\n")));
        }
        dot + "}\n"
    }

    fn figure(&self) -> Figure {
        let name = |host: usize| {
            if self.hosts.len() <= MOST_NAMED {
                self.hosts[host].clone()
            } else {
                String::new()
            }
        };
        let drawn = |host: usize| DrawnNode {
            parent: self.parents[host],
            delay_ms: self.delays_ms[host],
            moved: false,
            name: name(host),
        };
        let panel = tree_panel(
            &(0..self.hosts.len()).map(drawn).collect::<Vec<_>>(),
            self.max_delay_ms,
        );
        let subtitle = format!(
            "{} nodes, by {}. Lower bound {} ms. Gap {}.",
            self.hosts.len(),
            self.algorithm,
            number(self.lower_bound_ms),
            self.verdict()
        );
        Figure::new(
            format!(
                "A tree with a max delay of {} ms",
                number(self.max_delay_ms)
            ),
            subtitle,
            vec![panel],
        )
    }
}
