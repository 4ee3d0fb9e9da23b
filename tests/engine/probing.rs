//! Repair by messages, worked out on paper and at random. On the line a round trip is twice the distance.

use sim::churn::{Action, Event};
use sim::session::{Cause, Model, Observer, ParentChange, Probing, Summary};
use sim::tree::{Node, SOURCE, Tree};
use sim::units::{NO_LINK, SECOND, Time};

use crate::by_hand::Step::{Crash, Join, Leave};
use crate::by_hand::on_a_line;
use crate::cases::Case;
use crate::invariants::{STRATEGIES, rule};

/// Millisecond, member and parent.
struct Attachments(Vec<(Time, String, String)>);

impl Observer for Attachments {
    fn wants_parent_changes(&self) -> bool {
        true
    }

    fn parent_changed(&mut self, change: &ParentChange) {
        if let Some(parent) = change
            .new_parent
            .clone()
            .filter(|_| change.cause != Cause::Join)
        {
            self.0
                .push((change.time / 1_000_000, change.member.clone(), parent));
        }
    }
}

fn run(mut model: Model) -> (String, Summary) {
    model.probing = Some(Probing::new(8, SECOND));
    let mut log = Attachments(Vec::new());
    let summary = model.run_observed(&mut log).summary;
    let lines: Vec<String> = log
        .0
        .iter()
        .map(|(ms, member, parent)| format!("{ms}: {member} to {parent}"))
        .collect();
    (lines.join(", "), summary)
}

#[test]
fn a_joiner_takes_three_round_trips() {
    // From 30: 60 ms to the source, 120 ms for the slower probe, and 40 ms to the better parent.
    let (log, summary) = run(on_a_line(
        2,
        &[
            (0, 0, Join(10, 2)),
            (0, 1, Join(90, 2)),
            (1, 2, Join(30, 1)),
        ],
    ));
    assert_eq!(log, "1220: 3 to 1");
    assert_eq!(
        (summary.startup_s.mean, summary.startup_s.p95),
        (Some(0.22), Some(0.22))
    );
    assert_eq!(
        (summary.control.messages, summary.control.retries),
        (2 + 4 + 2, 0)
    );
}

#[test]
fn a_crashed_node_is_named_until_it_is_detected_and_costs_the_timeout() {
    // 2 crashes at 1 s. It keeps its slot at the source, and never answers the probe of 2.06 s.
    let steps = |departure| {
        [
            (0, 0, Join(10, 2)),
            (0, 1, Join(90, 2)),
            (1, 1, departure),
            (2, 2, Join(30, 1)),
        ]
    };
    let (log, summary) = run(on_a_line(2, &steps(Crash)));
    assert_eq!(
        (log.as_str(), summary.control.messages),
        ("3100: 3 to 1", 2 + 3 + 2)
    );
    // Of a leave the source knows at once, and offers its own slot: three times 60 ms.
    assert_eq!(run(on_a_line(2, &steps(Leave))).0, "2180: 3 to source");
}

#[test]
fn an_orphan_starts_when_it_notices_and_reconnect_is_unused() {
    for (departure, attached, stopped) in [
        (Leave, "10120: 2 to source", 0.12),
        (Crash, "13120: 2 to source", 3.12),
    ] {
        let (log, summary) = run(on_a_line(
            1,
            &[(0, 0, Join(10, 2)), (0, 1, Join(20, 2)), (10, 0, departure)],
        ));
        assert_eq!(
            (log.as_str(), summary.stoppages.seconds),
            (attached, stopped)
        );
    }
}

#[test]
fn the_loser_of_a_race_asks_the_next_best() {
    // Both prefer 1, at 10. The one at 30 has its slot at 1,220 ms. The one at 40 hears from it at
    // 1,140, from 2 at 1,180, is refused at 1,240, and asks 2, which is 100 ms there and back.
    let steps = [
        (0, 0, Join(10, 2)),
        (0, 1, Join(90, 2)),
        (1, 2, Join(30, 1)),
        (1, 3, Join(40, 1)),
    ];
    let (log, summary) = run(on_a_line(2, &steps));
    assert_eq!(
        (log.as_str(), summary.control.retries),
        ("1220: 3 to 1, 1340: 4 to 2", 1)
    );
}

#[test]
fn a_parent_that_is_cut_off_after_it_answered_refuses() {
    // Only 2 has room. Each round trip from 99 takes 198 ms to the source and 158 ms to 2, so the
    // request ends 514 ms after the join. By then 1 has crashed, which is detected 3 s later.
    let mut model = on_a_line(1, &[]);
    let (network, at) = (model.network.clone(), |ms: u64| ms * SECOND / 1000);
    let join = |ms, member, position, degree| {
        Event::new(
            at(ms),
            member,
            Action::Join {
                host: network.host(position),
                degree,
            },
        )
    };
    let crash = Event::new(at(1400), 0, Action::Crash);
    model.churn = Box::new(
        vec![
            join(0, 0, 10, 2),
            join(0, 1, 20, 2),
            join(1000, 2, 99, 1),
            crash,
        ]
        .into_iter(),
    );
    let (log, summary) = run(model);
    assert!(
        log.starts_with("4520: 2 to source, ")
            && log.ends_with("3 to 2")
            && summary.control.retries > 1,
        "{log}"
    );
}

/// The last state in which some node could have a parent and has none.
struct Neglect<'a> {
    case: &'a Case,
    found: Option<(Time, u64)>,
}

impl Observer for Neglect<'_> {
    fn settled(&mut self, now: Time, tree: &Tree) {
        let has_offer = |child: &Node| {
            let needs_operator = self.case.has_backbone && child.is_relay();
            tree.nodes().any(|(id, parent)| {
                parent.is_open()
                    && self.case.travel(now, parent.host(), child.host()) < NO_LINK
                    && (id == SOURCE || parent.is_relay() || !needs_operator)
            })
        };
        let mut parentless = tree
            .nodes()
            .skip(1)
            .filter(|(_, node)| node.parent().is_none());
        self.found = (now >= self.case.duration)
            .then(|| parentless.find(|(_, node)| has_offer(node)))
            .flatten()
            .map(|(_, node)| (now, node.order()));
    }
}

#[test]
fn when_churn_stops_everyone_who_can_be_served_is() {
    let mut retries = 0;
    for seed in 0..200 {
        let mut case = Case::random(seed);
        let end = case.duration;
        case.events.retain(|event| event.time < end);
        let mut model = case.model();
        model.recovery = rule(STRATEGIES[seed as usize / 4 % 8]);
        model.probing = Some(Probing::new(1 + seed as usize % 3, SECOND));
        // A last join and leave make an instant at which to look.
        model.duration = end + 301 * SECOND;
        let join = Action::Join {
            host: case.snapshots[0].host(0),
            degree: 1,
        };
        let last = [join, Action::Leave].map(|action| Event::new(end + 300 * SECOND, 99, action));
        model.churn = Box::new([case.events.clone(), last.to_vec()].concat().into_iter());
        let mut neglect = Neglect {
            case: &case,
            found: None,
        };
        retries += model.run_observed(&mut neglect).summary.control.retries;
        assert_eq!(neglect.found, None, "seed {seed}");
    }
    assert!(retries > 1000, "{retries}");
}
