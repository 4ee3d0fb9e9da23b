//! Reading, setting and checking fields.

use rand::RngExt;

use super::*;

const FULL: &str = r#"// A comment (with: brackets
(
    duration: "10m", network: World(access_ms: 2), source: (host: "Tokyo", degree: 3),
    churn: Steady(members: 20, lifetime: Weibull(shape: 0.6), rate: Steps([(at: "1m", factor: 2)]),
        degree: Classes([(degree: 1, weight: 1), (degree: 4, weight: 2.5)])),
    failures: [(at: "5m", share: 0.5, region: Around(host: 3, within_ms: 40))],
    reconstruction: Threshold(above_ms: 150, max_moves: 3), /* , ) */
    sweep: (vary: ["seed=1,2"], goal: "a \" b"),
)"#;

fn fault(text: &str) -> String {
    Scenario::from_ron(text)
        .and_then(|scenario| scenario.model().map(drop))
        .expect_err(text)
        .to_string()
}

#[test]
fn a_resolved_scenario_reads_back_the_same() {
    for text in ["()", FULL] {
        let resolved = Scenario::from_ron(text).unwrap().resolved();
        assert_eq!(Scenario::from_ron(&resolved).unwrap().resolved(), resolved);
    }
    assert_eq!(
        Scenario::from_ron("(SEED: 2, Reconstruction: off)")
            .unwrap()
            .resolved(),
        Scenario::from_ron("(seed: 2, reconstruction: Off)")
            .unwrap()
            .resolved()
    );
}

#[test]
fn setting_a_field_equals_writing_it() {
    for (path, value, written) in [
        ("duration", "90s", r#"(duration: "1m 30s")"#),
        (
            "churn.joins_per_second",
            "2",
            "(churn: Steady(joins_per_second: 2.0))",
        ),
        (
            "churn.lifetime",
            "Pareto(shape: 2)",
            "(churn: Steady(lifetime: Pareto(shape: 2)))",
        ),
        (
            "churn.degree.1",
            "7",
            "(churn: Steady(degree: Range(2, 7)))",
        ),
        ("duration", "0.333h", r#"(duration: "1198800ms")"#),
        ("duration", "1.0001d 0.5m", r#"(duration: "86438640ms")"#),
        ("network", "Uniform", "(network: Uniform())"),
        (
            "source.host",
            "New York, NY",
            r#"(source: (host: "New York, NY"))"#,
        ),
        (
            "reconstruction.max_moves",
            "10",
            "(reconstruction: Periodic(max_moves: 10))",
        ),
        ("reconstruction.every", "Off", "(reconstruction: Off)"),
    ] {
        let mut scenario = Scenario::from_ron("()").unwrap();
        scenario.set(path, value).unwrap();
        assert_eq!(
            scenario.resolved(),
            Scenario::from_ron(written).unwrap().resolved(),
            "{path}"
        );
    }
    let mut scenario = Scenario::from_ron(FULL).unwrap();
    scenario.set("failures.0.share", "0.25").unwrap();
    scenario.set("reconstruction", "Threshold").unwrap();
    assert_eq!(
        scenario.resolved(),
        Scenario::from_ron(&FULL.replace("0.5,", "0.25,"))
            .unwrap()
            .resolved()
    );
    assert!(
        scenario
            .set("churn.member", "3")
            .unwrap_err()
            .to_string()
            .contains("did you mean `members`")
    );
    assert!(
        scenario
            .set("duration", "10")
            .unwrap_err()
            .to_string()
            .contains("with a unit")
    );
    assert!(scenario.set("seed", "1, buffer: \"2s\"").is_err());
}

#[test]
fn faults_name_their_place_and_a_remedy() {
    for (text, words) in [
        (
            "(\nsede: 1)",
            "line 2, column 5: there is no field `sede`\n  help: did you mean `seed`?",
        ),
        ("(network: Plain())", "did you mean `Plane`?"),
        ("(duration: 60)", "with a unit"),
        ("(duration: \"10M\")", "minutes or months"),
        ("(duration: \"0s\")", "duration: the duration is zero"),
        ("(\n\nwarm_up: \"2h\")", "line 3, warm_up"),
        (
            "(churn: Steady(\njoins_per_second: NaN))",
            "line 2, churn.joins_per_second: NaN is out of range",
        ),
        (
            "(churn: Steady(joins_per_second: inf))",
            "churn.joins_per_second",
        ),
        (
            "(churn: Steady(joins_per_second: 1e7))",
            "joins and departures are expected",
        ),
        ("(churn: Steady(members: 99999999999))", "churn.members"),
        ("(churn: Steady(lifetime: Pareto(shape: 1)))", "has no mean"),
        ("(churn: Steady(degree: Range(4, 2)))", "from 4 to"),
        ("(churn: Steady(degree: Classes([])))", "no class"),
        (
            "(churn: Arrivals(mean_gap: \"1us\"))",
            "members would be present",
        ),
        ("(churn: Trace())", "no file is named"),
        ("(network: Plane(side_ms: -1))", "network.side_ms"),
        (
            "(network: World(), source: (host: \"Tokio\"))",
            "did you mean `Tokyo`?",
        ),
        (
            "(reconstruction: Periodic(every: \"0s\"))",
            "reconstruction.every: the period is zero",
        ),
        ("(reconstruction: Periodic(every: \"1ns\"))", "lengthen it"),
        (
            "(reconstruction: Periodic(algorithm: Greedy, max_moves: 3))",
            "takes no account of moves",
        ),
        ("(churn: Steady(degree: 3))", "Fixed(3)"),
        ("0,1\n1,0", "sim solve"),
        (
            "(failures: [(at: \"1m\", region: Hosts([5]))])",
            "every member has a new host",
        ),
        ("(failures: [(at: \"2h\")])", "failures.0"),
    ] {
        assert!(fault(text).contains(words), "{text}\n{}", fault(text));
    }
    assert!(fault(&format!("(source: (host: {}", "[".repeat(100_000))).contains("line 1"));
}

#[test]
fn damaged_scenarios_and_settings_never_panic() {
    let splinters = [
        "\"",
        "(",
        ")",
        "[",
        ",",
        ":",
        "\\",
        "é",
        "-",
        "NaN",
        "inf",
        "0",
        "1e308",
        "//",
        "/*",
        "#!",
        "r#\"",
        "99999999999999999999",
        "Off",
    ];
    let random = &mut crate::random::RandomStream::Search.random(2);
    let mut accepted = 0;
    for round in 0..3000 {
        let mut text = FULL.to_owned();
        let start = random.random_range(0..FULL.len() - 9);
        let splinter = splinters[random.random_range(0..splinters.len())];
        text.replace_range(start..start + [0, 1, 3, 9][round % 4], splinter);
        let paths = [
            "duration",
            "churn.rate.0.0.factor",
            "source.host",
            "failures.0",
            "churn.degree",
            "",
        ];
        let outcome = std::panic::catch_unwind(|| {
            let mut scenario = Scenario::from_ron(&text).ok()?;
            let _ = scenario.set(paths[round % 6], splinter);
            scenario.plan(1).ok().map(drop)
        });
        accepted += outcome
            .unwrap_or_else(|_| panic!("round {round}: {text}"))
            .iter()
            .count();
    }
    assert!((100..2900).contains(&accepted), "{accepted}");
}

#[test]
fn an_item_of_a_wrapped_list_goes_by_its_number() {
    for (path, value, old, new) in [
        ("churn.degree.0.weight", "0.9", "weight: 1)", "weight: 0.9)"),
        (
            "churn.degree.0.0.weight",
            "0.9",
            "weight: 1)",
            "weight: 0.9)",
        ),
        ("churn.degree.1.degree", "6", "degree: 4", "degree: 6"),
        (
            "churn.degree.0",
            "(degree: 1, weight: 7)",
            "weight: 1)",
            "weight: 7)",
        ),
        ("churn.rate.0.factor", "3", "factor: 2", "factor: 3"),
        ("churn.rate.0", "[]", r#"[(at: "1m", factor: 2)]"#, "[]"),
    ] {
        let mut scenario = Scenario::from_ron(FULL).unwrap();
        scenario.set(path, value).unwrap();
        let written = Scenario::from_ron(&FULL.replace(old, new)).unwrap();
        assert_eq!(scenario.resolved(), written.resolved(), "{path}");
    }
}
