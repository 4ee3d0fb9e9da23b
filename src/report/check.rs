//! What `sim check` understood.

use serde::Serialize;

use super::text::{duration, facts, number, percent};
use crate::input::{NetworkFacts, TraceFacts};
use crate::scenario::Supply;

#[derive(Default, Serialize)]
pub(crate) struct Checked {
    pub read_as: &'static str,
    pub scenario: Option<ScenarioFacts>,
    pub network: Option<NetworkFacts>,
    pub trace: Option<TraceFacts>,
    /// A list of degrees or samples: its length, least, mean and greatest.
    pub values: Option<[f64; 4]>,
    pub notices: Vec<String>,
}

#[derive(Serialize)]
pub(crate) struct ScenarioFacts {
    pub duration_s: f64,
    pub expected_members: f64,
    pub expected_events: f64,
    pub sweep_runs: Option<usize>,
    pub relays: usize,
    pub uploads: Option<Supply>,
    pub snapshots: Option<usize>,
    pub warm_up_s: f64,
}

impl Checked {
    pub(crate) fn text(&self) -> String {
        let mut lines = vec![("Read as", self.read_as.to_owned())];
        if let Some(scenario) = &self.scenario {
            lines.push((
                "Run",
                format!(
                    "{} s, about {:.0} members and {:.0} joins and departures",
                    number(scenario.duration_s),
                    scenario.expected_members,
                    scenario.expected_events
                ),
            ));
            lines.extend((scenario.warm_up_s > 0.0).then(|| {
                (
                    "Warm-up",
                    format!("the first {} of that", duration(scenario.warm_up_s)),
                )
            }));
            lines.extend(
                scenario
                    .sweep_runs
                    .map(|runs| ("Sweep", format!("{runs} runs"))),
            );
            lines.extend((scenario.relays > 0).then(|| ("Relays", scenario.relays.to_string())));
            lines.extend(scenario.uploads.map(|uploads| {
                let [supply, demand] = [uploads.supply_mbps, uploads.demand_mbps].map(number);
                (
                    "Uploads",
                    format!("a supply of about {supply} Mbit/s for a demand of {demand} Mbit/s"),
                )
            }));
            lines.extend(scenario.snapshots.map(|count| {
                (
                    "Snapshots",
                    format!("{count} take turns; what follows is the first"),
                )
            }));
        }
        lines.extend(self.network.iter().flat_map(network_lines));
        if let Some(trace) = &self.trace {
            lines.push((
                "Sessions",
                format!(
                    "{} of {} members; {} end within the trace",
                    trace.sessions, trace.members, trace.departures
                ),
            ));
            lines.push(("Peak population", trace.peak_population.to_string()));
            lines.push((
                "Events",
                format!(
                    "from {} s to {} s",
                    number(trace.first_event_s),
                    number(trace.last_event_s)
                ),
            ));
        }
        if let Some([count, least, mean, most]) = self.values.map(|values| values.map(number)) {
            lines.push((
                "Values",
                format!("{count}, from {least} to {most}, mean {mean}"),
            ));
        }
        lines.extend(self.notices.iter().map(|notice| ("Note", notice.clone())));
        facts(&lines)
    }
}

fn network_lines(network: &NetworkFacts) -> Vec<(&'static str, String)> {
    let labels = if network.first_labels.is_empty() {
        String::new()
    } else {
        format!(
            ", labelled {}{}",
            network.first_labels.join(", "),
            if network.hosts > Some(network.first_labels.len()) {
                ", …"
            } else {
                ""
            }
        )
    };
    let sample = if network.hosts == Some(network.sampled_hosts) {
        String::new()
    } else {
        format!(" (among {} hosts)", network.sampled_hosts)
    };
    let [median, least, most] = [
        network.median_delay_ms,
        network.min_delay_ms,
        network.max_delay_ms,
    ]
    .map(|delay| delay.map_or("n/a".to_owned(), number));
    vec![
        (
            "Hosts",
            network
                .hosts
                .map_or("generated, one for each member".to_owned(), |hosts| {
                    format!("{hosts}{labels}")
                }),
        ),
        (
            "One-way delay",
            format!("median {median} ms, from {least} to {most} ms{sample}"),
        ),
        (
            "Asymmetry",
            format!(
                "{} of pairs differ by over 1% between their directions",
                percent(network.asymmetric_share)
            ),
        ),
        (
            "Gaps",
            format!(
                "{} missing links, {} zeros between distinct hosts",
                network.missing_links, network.zero_links
            ),
        ),
        (
            "Scale",
            if network.unit_warning().is_some() {
                "unusual for the Internet"
            } else {
                "plausible"
            }
            .to_owned(),
        ),
    ]
}
