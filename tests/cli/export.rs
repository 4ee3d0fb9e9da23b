//! `--export`.

use rand::seq::IndexedRandom;
use rand::{RngExt, SeedableRng};
use rand_xoshiro::Xoshiro256PlusPlus as Random;

use crate::workspace::Workspace;

const LABELS: [&str; 5] = ["London", "Tokyo", "=Paris", "#4; a|b", "Zürich, CH"];

fn lines(header: &str, rows: impl Iterator<Item = String>) -> String {
    rows.fold(format!("{header}\n"), |text, row| text + &row + "\n")
}

/// Round trips in microseconds, with gaps and zeros.
fn pairs(random: &mut Random) -> String {
    let rows = (0..25).filter_map(|pair| {
        let delay = random.random_range(0..12) * 7001;
        let (from, to) = (LABELS[pair / 5], LABELS[pair % 5]);
        (pair < 5 || random.random_bool(0.85)).then(|| format!("\"{from}\",\"{to}\",{delay}"))
    });
    lines("from,to,delay", rows)
}

fn write_data(work: &Workspace, random: &mut Random) {
    for name in ["day_1", "day_2", "day_10", "other"] {
        work.write(&format!("in/{name}.csv"), &pairs(random));
    }
    let mut place = |label: &str| {
        let [x, y, height] = [80.0, 170.0, 3.0].map(|most| random.random_range(0.0..most));
        format!("\"{label}\",{x},{y},{height}")
    };
    work.write(
        "in/points.csv",
        &lines("label,x,y,height", LABELS.map(&mut place).into_iter()),
    );
    // Beyond 2,000 places no table is kept.
    let labels = LABELS
        .map(String::from)
        .into_iter()
        .chain((0..2000).map(|row| format!("p{row}")));
    work.write(
        "in/places.csv",
        &lines("label,lat,lon,other", labels.map(|label| place(&label))),
    );
    let mut is_present = [false; 12];
    let events = (0..150).map(|second| {
        let member = random.random_range(0..12);
        is_present[member] ^= true;
        let [event, host, degree, upload] = [
            &["leave", "crash"][..],
            &["", "London", "Tokyo"],
            &["", "", "1", "3"],
            &["", "4.5", "30"],
        ]
        .map(|choices| *choices.choose(random).unwrap());
        let event = if is_present[member] { "join" } else { event };
        format!(
            "{},{event},@m{member},{host},{degree},{upload}",
            second / 2 * 3
        )
    });
    work.write(
        "in/trace.csv",
        &lines("time_s,event,member,host,degree,upload_mbps", events),
    );
    work.write("in/lives.txt", "20\n35.5\n90\n");
    work.write("in/weights.csv", "London,3\nTokyo,1\n");
}

fn random_scenario(seed: usize, random: &mut Random) -> String {
    let mut pick = |choices: &[&'static str]| *choices.choose(random).unwrap();
    let measured = "unit: Us, delays: RoundTrip, zeros: Missing";
    let series = format!(r#"Series(files: "day_*.csv", every: "23s", {measured})"#);
    let (network, estimates) = match seed % 8 {
        0 | 1 => ("Plane()".to_owned(), "Plane(side_ms: 90)".to_owned()),
        2 => ("Uniform()".to_owned(), "Uniform(max_ms: 20)".to_owned()),
        3 => ("World()".to_owned(), "World(access_ms: 1)".to_owned()),
        4 => (format!(r#"Pairs(file: "other.csv", {measured})"#), series),
        5 => (series, r#"Coordinates(file: "points.csv")"#.to_owned()),
        6 => (r#"Coordinates(file: "points.csv")"#.to_owned(), series),
        _ => {
            let places = r#"Coordinates(file: "places.csv")"#;
            (places.to_owned(), places.to_owned())
        }
    };
    let knowledge = pick(&[
        "Exact",
        "Exact",
        "Noisy(error: 0.2)",
        r#"Stale(age: "30s")"#,
        "From(_)",
    ])
    .replace('_', &estimates);
    let audience = [
        pick(&["", "degree: Range(1, 4),"]),
        pick(&["", "upload_mbps: Range(3, 20),"]),
        pick(&["", "", r#"hosts: File(file: "weights.csv"),"#]),
    ];
    let churn = pick(&[
        "Steady(members: 25, joins_per_second: 0.5, _)",
        r#"Arrivals(mean_gap: "2s", lifetime: Empirical(file: "lives.txt"), _)"#,
        r#"Trace(file: "trace.csv", from: "20s", time_scale: 0.7, _)"#,
    ]);
    let fields = [
        pick(&["", r#"warm_up: "30s","#, "warm_up: Auto,"]),
        pick(&["", "stream: (hop_ms: 1, message_kb: 16, rate_mbps: 4),"]),
        pick(&[
            "",
            r#"source: (host: "Tokyo", upload_mbps: 20),"#,
            "source: (host: 2),",
        ]),
        pick(&[
            "",
            r#"failures: [(at: "50s", share: 0.4)],"#,
            r#"relays: [(host: 3)], failures: [(at: "40s", share: 0.5, region: Around(host: 1, within_ms: 60))],"#,
            r#"relays: [(host: "London"), (host: "London", upload_mbps: 9)], failures: [(at: "60s", share: 0.5, region: Hosts(["London"]))],"#,
        ]),
        pick(&[
            "",
            "recovery: (strategy: Random),",
            "recovery: (strategy: Backup),",
            "recovery: (strategy: Replan),",
            "recovery: (probing: (candidates: 3)),",
        ]),
        pick(&[
            "",
            r#"playout: (latency: "1s", catch_up: 1.3),"#,
            r#"playout: (latency: "90ms", resend: false),"#,
        ]),
    ];
    format!(
        r#"(seed: {seed}, duration: "2m", network: {network}, knowledge: {knowledge}, churn: {}, {}
        reconstruction: Periodic(every: "29s", handover: "100ms", search: (effort: 0.02)))"#,
        churn.replace(" _", &audience.concat()),
        fields.concat()
    )
}

/// Moves the export away from all else, and runs it.
fn assert_repeats(work: &Workspace, scenario: &str) {
    let flags = "--no-charts --members --log-parents";
    work.write("in/x.ron", scenario);
    let output = work
        .command(&format!("in/x.ron --export --out first {flags}"))
        .output()
        .unwrap();
    assert!(
        output.status.success(),
        "{scenario}\n{}",
        String::from_utf8_lossy(&output.stderr)
    );
    std::fs::rename(work.path("first/export"), work.path("moved")).unwrap();
    std::fs::remove_dir_all(work.path("in")).unwrap();
    work.exits(0, &format!("moved/scenario.ron --out second {flags}"));
    for name in [
        "summary.json",
        "trace.csv",
        "reconstructions.csv",
        "frozen_visits.csv",
        "trees.csv",
        "members.csv",
        "parent_changes.csv",
    ] {
        let [first, second] = ["first", "second"].map(|run| work.read(&format!("{run}/{name}")));
        assert!(first == second, "{name} of {scenario}");
    }
}

#[test]
fn an_export_repeats_any_mix_of_features_to_the_last_digit() {
    for seed in 0..48 {
        let (work, random) = (
            Workspace::with(&[]),
            &mut Random::seed_from_u64(seed as u64),
        );
        write_data(&work, random);
        assert_repeats(&work, &random_scenario(seed, random));
    }
}

#[test]
fn so_it_does_a_year_an_empty_session_and_hosts_without_labels() {
    for scenario in [
        r#"(duration: "365d", churn: Steady(members: 5, joins_per_second: 1e-5), reconstruction: Off)"#,
        r#"(duration: "1m", churn: Steady(members: 0))"#,
        r#"(duration: "1m", warm_up: Auto, churn: Steady(members: 9, joins_per_second: 0))"#,
        r#"(duration: "1m", network: Matrix(file: "m.csv"), source: (host: 1), churn: Steady(members: 4))"#,
    ] {
        assert_repeats(&Workspace::with(&[("in/m.csv", "0,1\n2,0\n")]), scenario);
    }
}

#[test]
fn so_it_does_the_automatic_warm_up_of_a_session_without_members() {
    for churn in [
        r#"Trace(file: "late.csv")"#,
        r#"Trace(file: "late.csv", from: "17s")"#,
        r#"Arrivals(mean_gap: "1000d", mean_lifetime: "11s")"#,
        "Steady(members: 0)",
    ] {
        let work = Workspace::with(&[("in/late.csv", "time_s,event,member\n61,join,a\n")]);
        let scenario = format!(
            r#"(duration: "30s", warm_up: Auto, churn: {churn}, reconstruction: Periodic(every: "10s"))"#
        );
        assert_repeats(&work, &scenario);
    }
}

#[test]
fn an_export_is_plain_and_is_replaced_or_removed_only_while_it_is_ours_and_unused() {
    let work = Workspace::with(&[("x.ron", r#"(duration: "1m", churn: Steady(members: 9))"#)]);
    let (run, again) = (
        "x.ron --no-charts",
        "output/x/export/scenario.ron --no-charts --out output/x",
    );
    let summary = work.json(&format!("{run} --export"));
    let joins = work
        .rows("output/x/export/churn.csv")
        .iter()
        .filter(|row| row["event"] == "join")
        .count();
    assert_eq!(joins as u64, 9 + summary["joins"].as_u64().unwrap());
    // The source has a place too, and nothing is left to the seed.
    assert_eq!(work.rows("output/x/export/delays.csv").len(), joins + 1);
    let reseeded = work.json(&format!("{again} --seed 5 --set reconstruction=Off"));
    assert_eq!(reseeded["max_delay_ms"], summary["max_delay_ms"]);
    work.refuses(&format!("{again} --export"), "the folder of this input");

    std::fs::remove_file(work.path("output/x/export/.sim-sha256")).unwrap();
    work.exits(0, &format!("{run} --export --set network=Uniform"));
    assert!(!work.path("output/x/export/delays.csv").exists());
    work.exits(0, run);
    assert!(!work.path("output/x/export").exists());

    work.exits(0, &format!("{run} --export"));
    work.write("output/x/export/churn.csv", "mine");
    work.refuses(&format!("{run} --export"), "has changed since sim wrote it");
    work.exits(0, run);
    assert!(work.path("output/x/export/delays.csv").exists());
    work.refuses(
        &format!("{run} --export --set churn.joins_per_second=1e6"),
        "too many for a trace",
    );
}

#[test]
fn a_name_that_would_be_read_back_as_another_fails_the_export_but_not_the_run() {
    let scenario = r#"(network: Uniform(), churn: Steady(members: 3, hosts: Weights([(host: "nan", weight: 1)])), duration: "9s")"#;
    let work = Workspace::with(&[("x.ron", scenario)]);
    let (_, said) = work.exits(1, "x.ron --no-charts --export");
    assert!(said.contains("not read back as written"), "{said}");
    assert!(
        work.path("output/x/summary.json").exists()
            && !work.path("output/x/export/scenario.ron").exists()
    );
}
