//! The rules that keep an index choose the parents that a look at every candidate would.

use sim::Scenario;
use sim::recovery::{Candidates, Recovery, Request, StandbyTiming};
use sim::session::{Model, Observer, ParentChange};
use sim::tree::{NodeId, SOURCE};

struct Scanning {
    name: &'static str,
    /// For its timing.
    indexed: Box<dyn Recovery>,
    standbys: std::collections::HashMap<NodeId, Option<(NodeId, u64)>>,
}

impl Recovery for Scanning {
    fn choose(&mut self, _: &Request, candidates: &mut Candidates<'_>) -> Option<NodeId> {
        candidates.least_by(|parent| match self.name {
            "Nearest" => parent.link,
            "MinDepth" => parent.node.depth().into(),
            "LongestLived" => parent.node.order() as i64,
            _ => parent.delay,
        })
    }

    fn standby_timing(&self) -> Option<StandbyTiming> {
        self.indexed.standby_timing()
    }

    fn prepare_standby(&mut self, node: NodeId, candidates: &mut Candidates<'_>) {
        let tree = candidates.tree();
        let parent = tree.node(node).parent().filter(|&parent| parent != SOURCE);
        let safe = candidates
            .iter()
            .filter(|one| parent.is_some_and(|parent| !tree.is_within(one.id, parent)));
        let best = safe.min_by_key(|one| (one.delay, one.node.order()));
        self.standbys
            .insert(node, best.map(|one| (one.id, one.node.order())));
    }

    fn standby(&mut self, node: NodeId, candidates: &mut Candidates<'_>) -> Option<NodeId> {
        let (id, order) = (*self.standbys.get(&node)?)?;
        (candidates.get(id)?.node.order() == order).then_some(id)
    }
}

#[derive(Default, PartialEq)]
struct Choices(Vec<(String, Option<String>)>);

impl Observer for Choices {
    fn wants_parent_changes(&self) -> bool {
        true
    }

    fn parent_changed(&mut self, change: &ParentChange) {
        self.0
            .push((change.member.clone(), change.new_parent.clone()));
    }
}

fn choices(model: Model) -> Choices {
    let mut choices = Choices::default();
    model.run_observed(&mut choices);
    choices
}

#[test]
fn indexed_rules_choose_as_a_scan_does() {
    let networks = ["Plane()", "World()", "Uniform()", "Plane(side_ms: 3000)"];
    let extras = [
        "churn: Steady(members: 300, joins_per_second: 3, degree: Range(1, 5)), reconstruction: Off",
        "churn: Steady(members: 200, joins_per_second: 2, upload_mbps: Classes([(mbps: 12, weight: 3), (mbps: 40, weight: 1)])),
         stream: (hop_ms: 1, message_kb: 16, rate_mbps: 4), reconstruction: Periodic(every: \"90s\", search: (effort: 0.1))",
    ];
    for (seed, network) in networks.iter().enumerate() {
        for name in ["Nearest", "MinDepth", "LongestLived", "Backup"] {
            for extra in extras {
                let text = format!(
                    "(seed: {seed}, duration: \"200s\", network: {network}, recovery: (strategy: {name}), {extra})"
                );
                let model = || Scenario::from_ron(&text).unwrap().model().unwrap();
                let mut scanning = model();
                scanning.recovery = Box::new(Scanning {
                    name,
                    indexed: model().recovery,
                    standbys: Default::default(),
                });
                let indexed = choices(model());
                assert!(
                    indexed.0.len() > 1000 && indexed == choices(scanning),
                    "{text}"
                );
            }
        }
    }
}
