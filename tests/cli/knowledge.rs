//! Changing delays, estimates and probing in scenarios.

use crate::workspace::Workspace;

/// One member on b, fed from a.
fn series(snapshots: &[(&str, &str)]) -> Workspace {
    let work = Workspace::with(snapshots);
    work.write("t.csv", "time_s,event,member,host\n0,join,m,b\n");
    work.write(
        "x.ron",
        r#"(duration: "60s", network: Series(files: "[d]/s*", every: "10s"), source: (host: "a"), churn: Trace(file: "t.csv"), reconstruction: Off)"#,
    );
    work
}

#[test]
fn snapshots_of_any_format_take_turns_in_natural_order_and_fill_each_others_gaps() {
    let work = series(&[
        ("[d]/s1.csv", ",a,b,c\na,0,10,5\nb,10,0,5\nc,5,5,0\n"),
        ("[d]/s2.csv", "from,to,delay\nb,a,7\na,b,20\n"),
        ("[d]/s9.json", r#"{"a": {"c": 3}, "c": {"a": 3}}"#),
        ("[d]/s10.csv", ",c,b,a\nc,0,5,5\nb,5,0,9\na,5,40,0\n"),
    ]);
    work.exits(0, "x.ron --svg");
    let trace = work.rows("output/x/trace.csv");
    let at = |second: &str| {
        trace.iter().find(|row| row["time_s"] == second).unwrap()["max_delay_ms"].clone()
    };
    assert_eq!(
        ["0.0", "10.0", "20.0", "30.0", "40.0", "50.0"].map(at),
        ["10.0", "20.0", "20.0", "40.0", "10.0", "20.0"]
    );
    assert!(
        work.read("output/x/max_delay.svg")
            .contains("Delays change")
    );
    assert_eq!(
        work.json("output/x/scenario.ron --no-charts --out again")["stoppages"]["total"],
        0
    );

    assert_eq!(work.json("check x.ron")["scenario"]["snapshots"], 4);
    for (period, is_noted) in [("5s", true), ("7s", false)] {
        let (_, notes) = work.exits(
            0,
            &format!(r#"x.ron --no-charts --set 'reconstruction=Periodic(every: "{period}")'"#),
        );
        assert_eq!(notes.contains("hides what a switch costs"), is_noted);
    }
    work.write("[d]/s3", "0,1\n1,0\n");
    work.refuses("x.ron", "s3: it has 2 hosts, and the session 3");
    // A run reads only the snapshots that it reaches.
    work.exits(0, "x.ron --no-charts --set duration=20s");
    work.refuses("x.ron --set network.files=none*", "no file matches");
    work.refuses("x.ron --set network.every=0s", "the period is zero");
}

const CHANGING: [(&str, &str); 2] = [
    ("d1", ",s,a,b\ns,0,10,50\na,10,0,10\nb,50,10,0\n"),
    ("d2", ",s,a,b\ns,0,50,10\na,50,0,10\nb,10,10,0\n"),
];

#[test]
fn a_stale_planner_does_harm_and_the_results_say_so() {
    let work = Workspace::with(&CHANGING);
    work.write(
        "t.csv",
        "time_s,event,member,host,degree\n0,join,b,b,2\n0,join,a,a,2\n",
    );
    work.write(
        "x.ron",
        r#"(duration: "20s", network: Series(files: "d?", every: "10s"), source: (degree: 1), churn: Trace(file: "t.csv"),
        reconstruction: Periodic(every: "15s"), knowledge: Stale(age: "10s"))"#,
    );
    // At 15 s the chain s, b, a is the best, but it was the worst 10 s before.
    for knowledge in [
        r#"Stale(age: "10s")"#,
        r#"From(Matrix(file: "d1"))"#,
        r#"From(Series(files: "d1", every: "1s"))"#,
    ] {
        let summary = work.json(&format!("x.ron --no-charts --set 'knowledge={knowledge}'"));
        assert_eq!(
            summary["planner"],
            serde_json::json!({"believed_ms": 20.0, "actual_ms": 60.0, "harmful": 1})
        );
        assert_eq!(summary["control"]["messages"], 2 + 2);
        let row = &work.rows("output/x/reconstructions.csv")[0];
        let columns = [
            "before_ms",
            "believed_before_ms",
            "after_ms",
            "believed_after_ms",
            "lower_bound_ms",
        ];
        assert_eq!(
            columns.map(|name| row[name].as_str()),
            ["20.0", "60.0", "60.0", "20.0", "20.0"]
        );
    }
    assert_eq!(
        work.json("x.ron --no-charts --set knowledge=Exact")["reconstructions"],
        0
    );
    work.refuses("x.ron --set 'knowledge=From(World())'", "it lacks host `s`");
    work.refuses(
        "x.ron --set 'knowledge=From(Plane())'",
        "make up their hosts",
    );
    work.refuses(
        "x.ron --set 'knowledge=Noisy(error: -1)'",
        "knowledge.error",
    );
}

#[test]
fn exact_estimates_give_the_figures_of_exact_knowledge() {
    let scenario = r#"(duration: "5m", network: World(), churn: Steady(members: 15), recovery: (probing: ()), reconstruction: Periodic(search: (effort: 0.1)))"#;
    let work = Workspace::with(&[("x.ron", scenario)]);
    let with =
        |knowledge: &str| work.json(&format!("x.ron --no-charts --set 'knowledge={knowledge}'"));
    let exact = with("Exact");
    assert!(exact["startup_s"]["mean"].as_f64() > Some(0.1) && exact != with("Noisy(error: 0.2)"));
    for knowledge in ["Noisy(error: 0)", "From(World())", r#"Stale(age: "1m")"#] {
        assert_eq!(with(knowledge), exact, "{knowledge}");
    }
    work.refuses(
        "x.ron --set recovery.probing.candidates=0",
        "recovery.probing.candidates",
    );
}

#[test]
fn a_diagonal_that_a_snapshot_lacks_keeps_its_last_delay() {
    let work = series(&[
        ("[d]/s1.csv", "from,to,delay\na,b,5\nb,a,5\n"),
        ("[d]/s2.csv", ",a,b\na,12,5\nb,5,0\n"),
        ("[d]/s3.csv", ",a,b\na,,5\nb,5,\n"),
    ]);
    work.write("t.csv", "time_s,event,member,host\n0,join,m,a\n");
    // Zero for the first of six turns, and 12 ms from then on.
    assert_eq!(work.json("x.ron --no-charts")["max_delay_ms"]["mean"], 10.0);
}
