//! `warm_up: Auto`, and the note on figures that are still drifting.

use crate::workspace::Workspace;

const DRIFTING: &str = "still drifting";

fn seconds(summary: &serde_json::Value, name: &str) -> f64 {
    summary[name].as_f64().unwrap()
}

#[test]
fn without_rebuilds_it_is_a_fixed_warm_up_put_before_the_scenarios_own_times() {
    let scenario = |warm_up: &str, shift: f64| {
        let at = |seconds: f64| format!("\"{}s\"", seconds + shift);
        format!(
            "(warm_up: {warm_up}, duration: {}, reconstruction: Off, failures: [(at: {}, share: 0.5)],
            churn: Steady(members: 30, rate: FlashCrowd(at: {}, lasting: \"1m\", factor: 4)))",
            at(600.0), at(100.0), at(200.0)
        )
    };
    let work = Workspace::with(&[("auto.ron", &scenario("auto", 0.0))]);
    let auto = work.json("auto.ron --no-charts");
    let warm_up = seconds(&auto, "warm_up_s");
    assert_eq!((warm_up, seconds(&auto, "measured_s")), (600.0, 600.0));
    work.write("fixed.ron", &scenario(&format!("\"{warm_up}s\""), warm_up));
    assert_eq!(work.json("fixed.ron --no-charts"), auto);
    assert_eq!(
        work.json("output/auto/scenario.ron --no-charts --out again"),
        auto
    );
    assert_eq!(
        work.json("check auto.ron")["scenario"]["warm_up_s"],
        warm_up
    );
    work.refuses("auto.ron --set warm_up=Atuo", "or write Auto");
    work.refuses(
        "auto.ron --set failures.0.at=11m",
        "does not fall within the run",
    );
}

#[test]
fn settings_share_it_and_rebuilds_and_snapshots_count_from_its_end() {
    let work = Workspace::with(&[
        (
            "x.ron",
            r#"(warm_up: Auto, duration: "200s", network: Series(files: "d*.csv", every: "70s"), source: (degree: 99),
            churn: Steady(members: 12), reconstruction: Periodic(every: "47s", search: (effort: 0.01)))"#,
        ),
        ("d1.csv", "10,10\n10,10\n"),
        ("d2.csv", "20,20\n20,20\n"),
        ("d3.csv", "30,30\n30,30\n"),
    ]);
    let start = seconds(&work.json("x.ron --no-charts"), "warm_up_s");
    let since_start = |file: &str| -> Vec<(f64, _)> {
        let rows = work.rows(&format!("output/x/{file}")).into_iter();
        rows.map(|row| (row["time_s"].parse::<f64>().unwrap() - start, row))
            .collect()
    };
    let rebuilds: Vec<f64> = since_start("reconstructions.csv")
        .iter()
        .map(|row| row.0)
        .collect();
    assert_eq!(rebuilds, [0.0, 47.0, 94.0, 141.0, 188.0]);
    for (time, row) in since_start("trace.csv") {
        let expected = 10.0 * (1.0 + ((time + 0.01) / 70.0).floor());
        assert_eq!(row["max_delay_peak_ms"].parse(), Ok(expected), "{time}");
    }
    work.exits(0, "sweep x.ron --vary reconstruction.every=31s,Off --vary recovery.strategy=Nearest,Backup --replications 2 --no-charts");
    for row in work.rows("output/x/runs.csv") {
        assert_eq!(row["warm_up_s"].parse(), Ok(start));
    }
}

#[test]
fn a_trace_warms_up_on_what_precedes_its_window() {
    let work = Workspace::with(&[
        (
            "t.csv",
            "time,event,member\n0,join,a\n5,join,b\n30,leave,a\n50,join,c\n70,leave,b\n90,leave,c\n",
        ),
        (
            "x.ron",
            r#"(warm_up: Auto, churn: Trace(file: "t.csv", from: "40s", until: "80s", time_scale: 2))"#,
        ),
    ]);
    let summary = work.json("x.ron --no-charts");
    assert_eq!(
        ["warm_up_s", "measured_s", "initial_members", "joins"].map(|name| seconds(&summary, name)),
        [80.0, 80.0, 1.0, 1.0]
    );
    assert!(
        work.exits(0, "x.ron --no-charts --set churn.from=0s")
            .1
            .contains("set `churn.from`")
    );
}

#[test]
fn drift_is_noted_with_its_remedy_until_that_is_taken() {
    let work = Workspace::with(&[("x.ron", "(reconstruction: Off)")]);
    let said = |line: &str| work.exits(0, &format!("{line} --no-charts")).1;
    assert!(!said("x.ron").contains(DRIFTING));
    let joins: String = (1..100)
        .map(|member| format!("{member},join,m{member}\n"))
        .collect();
    work.write("t.csv", &format!("time,event,member\n{joins}"));
    let note = said("x.ron --set 'churn=Trace(file:\"t.csv\")' --set duration=100s");
    assert!(
        note.contains("drifting: the population goes from") && note.contains("churn.until"),
        "{note}"
    );
    for change in [
        "churn.joins_per_second=0.025",
        "churn.lifetime=LogNormal(sigma:2)",
        "churn=Arrivals(initial_members:0,mean_lifetime:\"2h\")",
    ] {
        let note = said(&format!("x.ron --set '{change}'"));
        assert!(
            note.contains(DRIFTING) && note.contains("warm_up: Auto"),
            "{change}"
        );
        assert!(!said(&format!("x.ron --set '{change}' --set warm_up=Auto")).contains(DRIFTING));
    }
    assert!(
        said("x.ron --set 'churn.lifetime=Pareto(shape:1.1)' --set warm_up=Auto")
            .contains("even Auto")
    );
    assert!(
        said("sweep x.ron --vary churn.joins_per_second=0.01,0.02,1 --replications 1")
            .contains("drifting at 2 of 3 points")
    );
}

#[test]
fn a_period_that_the_end_cuts_short_is_noted_with_the_excess_of_rebuilds() {
    let work = Workspace::with(&[(
        "x.ron",
        r#"(warm_up: Auto, duration: "60s", churn: Steady(members: 5), reconstruction: Periodic(every: "40s"))"#,
    )]);
    let said = |flags: &str| work.exits(0, &format!("x.ron --no-charts {flags}")).1;
    // Two, where a minute of the long run has one and a half.
    assert!(said("").contains("33% more rebuilds"));
    assert_eq!(work.rows("output/x/reconstructions.csv").len(), 2);
    for flags in ["--set duration=80s", "--set warm_up=0s"] {
        assert!(!said(flags).contains("more rebuilds"), "{flags}");
    }
}

#[test]
fn measuring_long_after_a_trace_is_over_is_noted() {
    let work = Workspace::with(&[
        (
            "t.csv",
            "time,event,member\n0,join,a\n5,join,b\n20,leave,a\n",
        ),
        ("x.ron", r#"(churn: Trace(file: "t.csv"))"#),
    ]);
    let said = |flags: &str| work.exits(0, &format!("x.ron --no-charts {flags}")).1;
    for (flags, idle) in [
        ("", "40s"),
        ("--set churn.until=10s", "50s"),
        ("--set churn.from=10s --set warm_up=Auto", "50s"),
    ] {
        let note = said(&format!("--set duration=60s {flags}"));
        assert!(
            note.contains(&format!("over for the last {idle} ")),
            "{note}"
        );
    }
    for flags in ["", "--set duration=21s"] {
        assert!(!said(flags).contains("is over"), "{flags}");
    }
}
