//! The engine's speed and memory, whole process: `cargo bench --bench engine [-- MATRIX]`.
//!
//! MATRIX is a table of round trips in ms, such as PlanetLab's. The peer runs under `$PYTHON`
//! (default `python3`) if that has the packages of `benches/requirements.txt`.

#[allow(dead_code)]
mod common;

use std::path::Path;
use std::process::Command;

use common::{Measured, arguments, measure, scratch, sim};

const MEAN_LIFETIME_S: f64 = 500.0;
const PEER_FIGURES: [&str; 9] = [
    "members_mean",
    "max_delay_ms.mean",
    "max_delay_ms.p95",
    "mean_delay_ms",
    "depth.mean",
    "stretch_mean",
    "stoppages.total",
    "stoppages.seconds",
    "stoppages.stalls",
];

/// Joins per second, and the seconds that `events` take.
fn pace(members: u32, events: f64) -> (f64, f64) {
    let rate = f64::from(members) / MEAN_LIFETIME_S;
    (rate, events / 2.0 / rate)
}

fn session(folder: &Path, members: u32, events: f64, network: &str, more: &[&str]) -> Measured {
    let ((rate, seconds), path) = (pace(members, events), folder.join("bench.ron"));
    let text = format!(
        "(duration: \"{seconds}s\", network: {network}, churn: Steady(members: {members}, joins_per_second: {rate}), reconstruction: Off)"
    );
    std::fs::write(&path, text).expect("the scenario is written");
    measure(sim(folder, more).arg(path))
}

fn microseconds_per_event(run: &Measured) -> f64 {
    1e6 * run.seconds / (run.get("joins") + run.get("leaves") + run.get("crashes"))
}

/// The quickest of three turns each, taken in turn so that both meet the same neighbours on the machine.
fn quickest(mut first: impl FnMut() -> f64, mut second: impl FnMut() -> f64) -> (f64, f64) {
    (0..3).fold((f64::INFINITY, f64::INFINITY), |best, _| {
        (best.0.min(first()), best.1.min(second()))
    })
}

fn beside_the_peer(folder: &Path) {
    let python = std::env::var("PYTHON").unwrap_or_else(|_| "python3".to_owned());
    if !Command::new(&python)
        .args(["-c", "import simpy, numpy"])
        .output()
        .is_ok_and(|output| output.status.success())
    {
        return println!("peer: left out, since {python} lacks simpy or numpy");
    }
    let peer = |events: f64, seed: u32| {
        let (rate, seconds) = pace(1000, events);
        measure(
            Command::new(&python)
                .arg(concat!(
                    env!("CARGO_MANIFEST_DIR"),
                    "/benches/simpy_peer.py"
                ))
                .args([1000.0, rate, seconds, f64::from(seed)].map(|value| value.to_string())),
        )
    };
    let theirs = || {
        let run = peer(2e5, 1);
        1e6 * run.seconds / run.get("events")
    };
    let (ours, theirs) = quickest(
        || microseconds_per_event(&session(folder, 1000, 4e6, "Plane()", &["--no-charts"])),
        theirs,
    );
    println!(
        "1,000 members: {ours:.2} µs an event, the peer {theirs:.1} µs: {:.0}x",
        theirs / ours
    );

    const SEEDS: u32 = 30;
    let theirs: Vec<Measured> = (1..=SEEDS).map(|seed| peer(4e4, seed)).collect();
    let ours: Vec<Measured> = (1..=SEEDS)
        .map(|seed| {
            session(
                folder,
                1000,
                4e4,
                "Plane()",
                &["--no-charts", "--seed", &seed.to_string()],
            )
        })
        .collect();
    for figure in PEER_FIGURES {
        let [(ours, our_variance), (theirs, their_variance)] = [&ours, &theirs].map(|runs| {
            let values = || runs.iter().map(|run| run.get(figure));
            (
                statrs::statistics::Statistics::mean(values()),
                statrs::statistics::Statistics::variance(values()),
            )
        });
        let errors =
            (ours - theirs).abs() / ((our_variance + their_variance) / f64::from(SEEDS)).sqrt();
        println!(
            "  {figure:<18} {ours:>10.2} and the peer {theirs:>10.2}: {errors:.1} standard errors apart"
        );
        assert!(errors < 4.0, "{figure} disagrees with the peer");
    }
}

fn main() {
    let scratch = scratch();
    let folder = scratch.path();
    beside_the_peer(folder);

    let matrix = arguments().pop().map(|path| {
        format!(
            "Matrix(file: {:?}, delays: RoundTrip)",
            path.canonicalize().expect("the matrix exists")
        )
    });
    for network in std::iter::once("Plane()").chain(matrix.as_deref()) {
        let cost = |members: u32| {
            microseconds_per_event(&session(folder, members, 2e6, network, &["--no-charts"]))
        };
        let (small, large) = quickest(|| cost(1000), || cost(100_000));
        println!(
            "{}: {small:.2} µs an event at 1,000 members, {large:.2} µs at 100,000: {:.1}x",
            network.split('(').next().unwrap_or(""),
            large / small
        );
    }

    let million = session(folder, 1_000_000, 1e6, "Plane()", &[]);
    println!(
        "1,000,000 members and events, with charts: {:.1} s, {:.0} MB",
        million.seconds, million.peak_mb
    );

    let [short, long] =
        [5e6, 5e7].map(|events| session(folder, 1000, events, "Plane()", &["--no-charts"]));
    println!(
        "ten times as long: {:.1}x the time, {:.1} MB against {:.1} MB",
        long.seconds / short.seconds,
        long.peak_mb,
        short.peak_mb
    );

    // Two mean lifetimes of churn, and then one reconstruction.
    for seed in ["1", "2", "3"] {
        let run = session(
            folder,
            10_000,
            4e4,
            "Plane()",
            &[
                "--no-charts",
                "--seed",
                seed,
                "--set",
                "reconstruction=Periodic(every: \"999s\")",
            ],
        );
        println!(
            "one reconstruction of 10,000 members, seed {seed}: {:.2}% above the lower bound, {:.1} s",
            100.0 * run.get("bound_gap_mean"),
            run.seconds
        );
    }
}
