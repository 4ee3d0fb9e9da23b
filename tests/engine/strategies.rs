//! Each recovery rule makes the choice that its name promises.

use std::collections::BTreeMap;

use sim::Scenario;
use sim::session::{Model, Observer, ParentChange, Summary};

use crate::by_hand::Step::{Join, Leave};
use crate::by_hand::on_a_line;
use crate::invariants::{STRATEGIES, rule};

#[derive(Default)]
struct Parents(BTreeMap<String, String>);

impl Observer for Parents {
    fn wants_parent_changes(&self) -> bool {
        true
    }

    fn parent_changed(&mut self, change: &ParentChange) {
        self.0.extend(
            change
                .new_parent
                .clone()
                .map(|parent| (change.member.clone(), parent)),
        );
    }
}

/// The last parent of each member, in order of joining.
fn run(strategy: &str, mut model: Model) -> (String, Summary) {
    model.recovery = rule(strategy);
    let mut parents = Parents::default();
    let summary = model.run_observed(&mut parents).summary;
    (
        parents.0.into_values().collect::<Vec<_>>().join(" "),
        summary,
    )
}

#[test]
fn joiners_choose_by_delay_link_depth_or_age() {
    let steps = [
        (0, 0, Join(90, 3)),
        (1, 1, Join(10, 2)),
        (2, 2, Join(60, 3)),
        (3, 3, Join(62, 2)),
    ];
    let parents = |strategy| run(strategy, on_a_line(2, &steps)).0;
    assert_eq!(parents("LeastDelay"), "source source 2 3");
    assert_eq!(parents("Nearest"), "source source 1 3");
    assert_eq!(parents("MinDepth"), "source source 2 1");
    assert_eq!(parents("LongestLived"), "source source 1 1");
}

#[test]
fn orphans_go_to_the_grandparent_or_under_a_promoted_sibling() {
    // By order of joining: 4 and 5 hang from 3, and 3 from 1. The source gains a slot when 2 leaves; then 3 leaves.
    let steps = [
        (0, 0, Join(10, 2)),
        (0, 9, Join(1, 1)),
        (1, 1, Join(20, 3)),
        (2, 2, Join(30, 2)),
        (3, 3, Join(25, 2)),
        (4, 9, Leave),
        (5, 1, Leave),
    ];
    let parents = |strategy| run(strategy, on_a_line(2, &steps)).0;
    assert_eq!(parents("LeastDelay"), "source source 1 source 1");
    assert_eq!(parents("GrandparentFirst"), "source source 1 1 source");
    assert_eq!(parents("PromoteChild"), "source source 1 1 4");
}

#[test]
fn a_backup_saves_the_reconnect_time_if_it_is_still_free() {
    let steps = || {
        vec![
            (0, 0, Join(10, 2)),
            (0, 1, Join(50, 2)),
            (1, 2, Join(20, 2)),
            (2, 3, Join(30, 1)),
            (5, 0, Leave),
        ]
    };
    let (parents, summary) = run("Backup", on_a_line(2, &steps()));
    assert_eq!(
        (
            parents.as_str(),
            summary.backups.saved_s,
            summary.stoppages.seconds
        ),
        ("source source 2 3", 2.0, 0.0)
    );
    let mut taken = steps();
    taken.insert(4, (3, 4, Join(55, 1)));
    let summary = run("Backup", on_a_line(2, &taken)).1;
    assert_eq!(
        (
            summary.backups.switches,
            summary.backups.misses,
            summary.stoppages.seconds
        ),
        (0, 1, 2.0)
    );
}

#[test]
fn every_strategy_meets_the_same_members() {
    let churn = |setting: &str, value: &str| {
        let mut scenario = Scenario::from_ron(
            "(duration: \"10m\", churn: Steady(members: 30), reconstruction: Off)",
        )
        .unwrap();
        scenario.set(setting, value).unwrap();
        let summary = scenario.model().unwrap().run().summary;
        (
            summary.joins,
            summary.leaves,
            summary.crashes,
            summary.members_mean,
        )
    };
    let rebuilt = churn("reconstruction", "Periodic");
    assert!(
        STRATEGIES
            .iter()
            .all(|strategy| churn("recovery.strategy", strategy) == rebuilt)
    );
}
