//! `--members`.

use crate::workspace::Workspace;

const DELAYS: &str = ",s,a,b\ns,0,10,30\na,10,0,5\nb,30,5,0\n";
const TRACE: &str = "time_s,event,member,host,degree\n\
    0,join,=ann,a,2\n10,join,bob,b,2\n20,crash,=ann,,\n40,join,=ann,,\n60,leave,bob,,\n";
const SCENARIO: &str = r#"(duration: "70s", network: Matrix(file: "delays.csv"), source: (host: "s", degree: 1),
    churn: Trace(file: "trace.csv"), recovery: (detection: "4s", reconnect: "1s"), reconstruction: Off)"#;

fn workspace() -> Workspace {
    Workspace::with(&[
        ("delays.csv", DELAYS),
        ("trace.csv", TRACE),
        ("x.ron", SCENARIO),
    ])
}

#[test]
fn each_visit_has_its_row_as_worked_out_by_hand() {
    let work = workspace();
    work.exits(0, "x.ron --no-charts --members --log-parents");
    // Bob has 15 ms for 10 s, nothing for 5 s and 30 ms for 35 s. Ann, when back, has 35 ms below
    // him for 20 s, nothing for 1 s and 10 ms for 9 s.
    let (bob_ms, ann_ms) = (1200.0 / 45.0, 790.0 / 29.0);
    let rows = work.rows("output/x/members.csv");
    let columns = "member host degree joined_s left_s departure stoppages stalls stopped_s";
    let cells = |row: usize| {
        let cells: Vec<&str> = columns.split(' ').map(|name| &*rows[row][name]).collect();
        cells.join(",")
    };
    assert_eq!(
        (0..rows.len()).map(cells).collect::<Vec<_>>(),
        [
            "'=ann,a,2,0.000000000,20.000000000,crash,0,0,0.0",
            "bob,b,2,10.000000000,60.000000000,leave,1,1,5.0",
            "'=ann,a,2,40.000000000,,,1,0,1.0",
        ]
    );
    for (row, expected) in rows.iter().zip([10.0, bob_ms, ann_ms]) {
        assert!((row["mean_delay_ms"].parse::<f64>().unwrap() - expected).abs() < 1e-9);
    }
}

#[test]
fn the_rows_add_up_to_the_summary_and_change_no_figure() {
    let scenario = r#"(duration: "6m", warm_up: "1m", stream: (message_kb: 16, rate_mbps: 4), relays: [(host: "west")],
        churn: Steady(members: 30, upload_mbps: Fixed(9), hosts: Weights([(host: "west", weight: 1), (host: 7, weight: 1)])),
        recovery: (probing: ()), reconstruction: Periodic(handover: "50ms", algorithm: Tabu, search: (effort: 0.01)))"#;
    let work = Workspace::with(&[("x.ron", scenario)]);
    let summary = work.json("x.ron --no-charts --members");
    let rows = work.rows("output/x/members.csv");
    let sum = |name: &str| -> f64 {
        rows.iter()
            .map(|row| row[name].parse::<f64>().unwrap())
            .sum()
    };
    let figure = |path: &str| summary.pointer(path).unwrap().as_f64().unwrap();
    for (got, expected) in [
        (
            rows.len() as f64,
            figure("/initial_members") + figure("/joins"),
        ),
        (sum("stoppages"), figure("/stoppages/total")),
        (sum("stalls"), figure("/stoppages/stalls")),
        (sum("stopped_s"), figure("/stoppages/seconds")),
        (sum("served_s") / sum("present_s"), figure("/served_share")),
    ] {
        assert!(
            expected > 0.0 && (got - expected).abs() < 1e-9,
            "{got}, {expected}"
        );
    }
    // Two whole streams fit in each upload.
    for row in &rows {
        assert!(
            ["west", "7"].contains(&&*row["host"]) && row["degree"] == "3",
            "{row:?}"
        );
    }

    assert_eq!(work.json("x.ron --no-charts"), summary);
    assert!(!work.path("output/x/members.csv").exists());
}

#[test]
fn a_members_file_of_the_users_own_is_in_the_way_only_under_the_flag() {
    let work = workspace();
    work.write("mine/members.csv", TRACE);
    work.refuses("x.ron --out mine --members", "sim did not write it");
    work.exits(0, "x.ron --out mine --no-charts");
    assert_eq!(work.read("mine/members.csv"), TRACE);
}

#[test]
fn a_member_that_is_named_like_the_source_or_a_relay_is_noted() {
    let work = Workspace::with(&[(
        "x.ron",
        r#"(network: World(), relays: [(host: 1)], churn: Trace(file: "t.csv"))"#,
    )]);
    for (name, is_noted) in [("source", true), ("relay 1", true), ("relay 2", false)] {
        work.write("t.csv", &format!("time,event,member\n0,join,{name}\n"));
        let (_, said) = work.exits(0, "x.ron --no-charts");
        assert_eq!(said.contains("rename it"), is_noted, "{said}");
    }
}
