//! A program's own names in scenarios.

use sim::Registry;
use sim::churn::{Action, Event};
use sim::optimize::{Optimizer, Problem};
use sim::units::time_from_seconds;

/// A chain in the order of joining, or backwards.
struct Chain {
    is_reversed: bool,
}

impl Optimizer for Chain {
    fn optimize(&mut self, problem: &Problem, _: Option<usize>, _: u64) -> Option<Vec<usize>> {
        let count = problem.node_count();
        let parent = |node: usize| {
            if self.is_reversed {
                (node + 1) % count
            } else {
                node - 1
            }
        };
        Some(std::iter::once(0).chain((1..count).map(parent)).collect())
    }
}

fn registry() -> Registry {
    Registry::new()
        .optimizer("Chain", [("reversed", 0.0)], |[reversed], _| Chain {
            is_reversed: reversed > 0.0,
        })
        .churn(
            "Drip",
            [("gap_s", 10.0), ("count", 3.0)],
            |[gap_s, count], setup| {
                let join = |member: u32| {
                    let host = setup.network.host(u64::from(member) + 1);
                    Event::new(
                        time_from_seconds(gap_s * f64::from(member + 1)),
                        member,
                        Action::Join { host, degree: 2 },
                    )
                };
                (0..count as u32).map(join).collect::<Vec<_>>().into_iter()
            },
        )
}

#[test]
fn own_churn_and_optimisers_take_their_parameters_from_the_scenario() {
    let text = r#"(duration: "100s", source: (degree: 1), churn: Drip, reconstruction: Periodic(algorithm: chain))"#;
    let mut scenario = registry().scenario_from_ron(text).unwrap();
    let summary = scenario.model().unwrap().run().summary;
    assert_eq!(
        (summary.joins, summary.members_mean, summary.moves),
        (3, 2.4, 0)
    );
    scenario.set("churn.count", "2").unwrap();
    // Exactly one order of a chain of two is the better, so over some seeds both occur.
    scenario
        .set("reconstruction.algorithm.reversed", "1")
        .unwrap();
    let moves = (1..20).map(|seed| {
        scenario.set("seed", &seed.to_string()).unwrap();
        scenario.model().unwrap().run().summary.moves
    });
    assert_eq!(
        moves.collect::<std::collections::BTreeSet<_>>(),
        [0, 2].into()
    );
}

#[test]
fn slips_in_own_names_get_their_remedy() {
    for (text, words) in [
        (
            "(churn: Drp)",
            "did you mean `Drip`? The choices here are Steady, Arrivals, Trace, Drip",
        ),
        ("(churn: Drip(gap: 1))", "did you mean `gap_s`?"),
        ("(churn: Drip(count: NaN))", "give a finite number"),
        ("(churn: Drip(count: 1, count: 2))", "keep one of the two"),
        ("(recovery: (strategy: Drip))", "there is no choice `Drip`"),
    ] {
        let error = registry()
            .scenario_from_ron(text)
            .err()
            .unwrap()
            .to_string();
        assert!(error.contains(words), "{error}");
    }
    assert!(sim::Scenario::from_ron("(churn: Drip)").is_err());
}

#[test]
#[should_panic(expected = "the name `tabu` is taken")]
fn a_built_in_name_cannot_be_taken_over() {
    Registry::new().optimizer("tabu", [], |[], _| Chain { is_reversed: false });
}

#[test]
fn a_program_keeps_a_name_that_is_now_built_in() {
    let text = "(duration: \"10m\", reconstruction: Periodic(algorithm: Annealing))";
    let moves = |registry: Registry| {
        registry
            .scenario_from_ron(text)
            .unwrap()
            .model()
            .unwrap()
            .run()
            .summary
            .moves
    };
    let compact =
        |name| Registry::new().optimizer(name, [], |[], _| sim::optimize::Algorithm::Compact);
    assert_ne!(moves(compact("Annealing")), moves(compact("Other")));
}
