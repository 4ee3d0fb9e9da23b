//! Frozen time against a player that waits for each message, and against a closed form.

use std::collections::BTreeMap;

use sim::Scenario;
use sim::session::{Observer, PlayoutBuffer, Visit};
use sim::tree::Tree;
use sim::units::{SECOND, Time};

/// The time between two messages.
const PERIOD: Time = SECOND / 200;

/// When each member's delay changed, and to what. A member that is cut off has none.
#[derive(Default)]
struct Paths {
    changes: BTreeMap<String, Vec<(Time, Option<Time>)>>,
    visits: Vec<Visit>,
}

impl Observer for Paths {
    fn settled(&mut self, now: Time, tree: &Tree) {
        for (_, node) in tree.nodes().skip(1) {
            let delay = node.is_receiving().then(|| node.delay() as Time);
            let changes = self.changes.entry(node.order().to_string()).or_default();
            if changes.last().is_none_or(|last| last.1 != delay) {
                changes.push((now, delay));
            }
        }
    }

    fn wants_visits(&self) -> bool {
        true
    }

    fn visit_ended(&mut self, visit: &Visit) {
        self.visits.push(visit.clone());
    }
}

/// The time's worth of messages that are due during a visit, and are not there when they are due.
fn missed(changes: &[(Time, Option<Time>)], visit: &Visit, playout: PlayoutBuffer) -> Time {
    let end = visit.joined + visit.present;
    let mut link_is_free = 0;
    let mut missed = 0;
    for sent in (visit.joined..end.saturating_sub(playout.latency)).step_by(PERIOD as usize) {
        let ends = changes.iter().skip(1).map(|it| it.0).chain([Time::MAX]);
        let arrival = changes
            .iter()
            .zip(ends)
            .find_map(|(&(from, delay), until)| {
                let time = (sent + delay?).max(from).max(link_is_free);
                (time < until).then_some(time)
            });
        match arrival.filter(|&time| time <= sent + playout.latency) {
            Some(time) => link_is_free = time + (PERIOD as f64 / playout.catch_up) as Time,
            None => missed += PERIOD,
        }
    }
    missed
}

#[test]
fn a_player_that_waits_for_each_message_freezes_as_long() {
    let mut frozen = 0;
    let mut tolerated = 0;
    for (seed, (latency, catch_up)) in [(1, 2.0), (2, 1.1), (4, 1.05), (4, 1.0)].iter().enumerate()
    {
        let text = format!(
            r#"(seed: {seed}, duration: "5m", network: Plane(side_ms: 20), source: (degree: 2), reconstruction: Off,
            churn: Steady(members: 15, joins_per_second: 0.4, crash_share: 0.6),
            playout: (latency: "{latency}s", catch_up: {catch_up}))"#
        );
        let model = Scenario::from_ron(&text).unwrap().model().unwrap();
        let playout = model.playout.unwrap();
        let mut paths = Paths::default();
        model.run_observed(&mut paths);
        for visit in &paths.visits {
            let changes = &paths.changes[&visit.member];
            let delays = Vec::from_iter(changes.iter().filter_map(|it| it.1));
            let shifts: Time = delays
                .windows(2)
                .map(|pair| pair[0].abs_diff(pair[1]))
                .sum();
            let tolerance = shifts + 2 * PERIOD * visit.stoppages;
            let expected = missed(changes, visit, playout);
            assert!(
                visit.frozen.abs_diff(expected) <= tolerance,
                "{expected}: {visit:?}"
            );
            frozen += visit.frozen;
            tolerated += tolerance;
        }
    }
    assert!(frozen > 10 * tolerated, "{frozen}, {tolerated}");
}

#[test]
fn without_resending_a_member_is_frozen_while_any_ancestor_is_being_replaced() {
    let text = r#"(duration: "100h", warm_up: "1h", reconstruction: Off,
        churn: Steady(members: 120, joins_per_second: 0.2, degree: Fixed(3), crash_share: 0),
        recovery: (strategy: MinDepth, reconnect: "2s"), playout: (latency: "9s", resend: false))"#;
    let summary = Scenario::from_ron(text)
        .unwrap()
        .model()
        .unwrap()
        .run()
        .summary;
    let expected = 1.0 - (-(summary.depth.mean - 1.0) * 2.0 / 600.0).exp();
    let got = summary.viewing.frozen_share;
    assert!((got / expected - 1.0).abs() < 0.05, "{got}, {expected}");
}
