//! Whole processes beside those of an earlier release: `cargo bench --bench main_job -- [MATRIX]`.
//!
//! MATRIX is a table of round trips in ms, such as PlanetLab's. The release is built from this
//! repository's history, unless `$SIM_RELEASED` names its program. `$PARTS` picks among the parts
//! below, as in `PARTS=rebuilds,sweep`, and `$SEEDS` replaces the four seeds of the first.

#[allow(dead_code)]
mod common;

use std::path::{Path, PathBuf};
use std::process::Command;

use common::{Measured, arguments, measure, scratch, sim_at};
use statrs::statistics::{Data, Median, Statistics};

const RELEASE: &str = "c877691";
const MEAN_LIFETIME_S: f64 = 500.0;
const REBUILT: &str = r#"Periodic(every: "60s", handover: "50ms")"#;

struct Programs {
    released: PathBuf,
    current: PathBuf,
    /// Each with its name.
    networks: Vec<(&'static str, String)>,
}

fn build_release() -> PathBuf {
    let folder = Path::new(env!("CARGO_TARGET_TMPDIR")).join(RELEASE);
    let run = |command: &mut Command| {
        assert!(
            command.status().is_ok_and(|status| status.success()),
            "{command:?}"
        )
    };
    if !folder.exists() {
        run(Command::new("git")
            .args([
                "clone",
                "--quiet",
                "--no-checkout",
                env!("CARGO_MANIFEST_DIR"),
            ])
            .arg(&folder));
    }
    run(Command::new("git")
        .args(["checkout", "--quiet", RELEASE])
        .current_dir(&folder));
    run(Command::new(env!("CARGO"))
        .args(["build", "--release", "--locked", "--target-dir", "target"])
        .current_dir(&folder));
    folder.join("target/release/sim")
}

/// The audience of `churn.ron` at any size, without a warm-up.
fn scenario(members: u32, network: &str, strategy: &str, reconstruction: &str) -> String {
    let rate = f64::from(members) / MEAN_LIFETIME_S;
    format!(
        r#"(network: {network}, reconstruction: {reconstruction},
        churn: Steady(members: {members}, joins_per_second: {rate}, lifetime: Weibull(shape: 0.6), crash_share: 0.2),
        recovery: (strategy: {strategy}, detection: "3s", reconnect: "200ms"))"#
    )
}

fn run(program: &Path, scenario: &str, words: &[&str]) -> Measured {
    let scratch = scratch();
    let path = scratch.path().join("bench.ron");
    std::fs::write(&path, scenario).expect("the scenario is written");
    measure(sim_at(program, scratch.path(), words).arg(path))
}

/// Of the first time over the second, taken in turn so that both meet the same neighbours on the machine.
fn median_ratio(turns: usize, first: impl Fn() -> Measured, second: impl Fn() -> Measured) -> f64 {
    Data::new(Vec::from_iter(
        (0..turns).map(|_| first().seconds / second().seconds),
    ))
    .median()
}

fn rebuilds(programs: &Programs) {
    let seeds: u32 =
        std::env::var("SEEDS").map_or(4, |seeds| seeds.parse().expect("a number of seeds"));
    let mut speed_ups = Vec::new();
    let brief_annealing = REBUILT.replace(')', ", algorithm: Annealing, search: (effort: 0.03))");
    for (name, network) in &programs.networks {
        let sides = [
            ("released", &programs.released, REBUILT),
            ("now", &programs.current, REBUILT),
            (
                "now, by brief annealing",
                &programs.current,
                &brief_annealing,
            ),
        ];
        let seconds = sides.map(|(side, program, reconstruction)| {
            let text = scenario(1000, network, "LeastDelay", reconstruction);
            let runs = Vec::from_iter((1..=seeds).map(|seed| run(program, &text, &["--seed", &seed.to_string()])));
            let mean = |figure: &str| runs.iter().map(|run| run.get(figure)).mean();
            let seconds = runs.iter().map(|run| run.seconds).mean();
            println!(
                "{name}, 1,000 members, {side}: {seconds:.2} s, max delay {:.1} ms, {:.0} stoppages, {:.0} moves, {:.2}% above the bound",
                mean("max_delay_ms.mean"),
                mean("stoppages.total"),
                mean("moves"),
                100.0 * mean("bound_gap_mean")
            );
            seconds
        });
        speed_ups.push(seconds[0] / seconds[1]);
    }
    println!(
        "speed-ups {speed_ups:.1?}, geometric mean {:.1}",
        speed_ups.iter().geometric_mean()
    );
}

fn sweep(programs: &Programs) {
    let unwarmed = scenario(100, "Plane()", "LeastDelay", REBUILT);
    let shipped = include_str!("../scenarios/churn.ron");
    for (name, text) in [("without a warm-up", &*unwarmed), ("as shipped", shipped)] {
        let released = || run(&programs.released, &unwarmed, &["sweep"]);
        let ratio = median_ratio(3, released, || run(&programs.current, text, &["sweep"]));
        println!("the default sweep, {name}: {ratio:.1} times as fast");
    }
}

fn large(programs: &Programs) {
    let hour = run(
        &programs.current,
        &scenario(100_000, "Plane()", "LeastDelay", REBUILT),
        &[],
    );
    println!(
        "an hour of 100,000 members: {:.1} s, {:.0} MB, {:.2}% above the bound",
        hour.seconds,
        hour.peak_mb,
        100.0 * hour.get("bound_gap_mean")
    );
    let text = scenario(10_000, "World()", "LeastDelay", REBUILT);
    for (side, program) in [("released", &programs.released), ("now", &programs.current)] {
        let run = run(program, &text, &["--set", "duration=10m"]);
        println!(
            "World, 10,000 members, ten minutes, {side}: {:.1} s, max delay {:.1} ms, {:.1}% above the bound",
            run.seconds,
            run.get("max_delay_ms.mean"),
            100.0 * run.get("bound_gap_mean")
        );
    }
}

fn strategies(programs: &Programs) {
    for strategy in [
        "LeastDelay",
        "Nearest",
        "MinDepth",
        "LongestLived",
        "Random",
        "Backup",
    ] {
        let session = |program: &Path, members: u32, more: &[&str]| {
            run(
                program,
                &scenario(members, "Plane()", strategy, "Off"),
                more,
            )
        };
        let [released, current] =
            [&programs.released, &programs.current].map(|program| session(program, 3000, &[]));
        for figure in ["max_delay_ms.mean", "mean_delay_ms", "stoppages.total"] {
            assert_eq!(
                released.get(figure),
                current.get(figure),
                "{strategy}: {figure}"
            );
        }
        let [whole, bare] = [&[][..], &["--no-charts"]].map(|more| {
            median_ratio(
                5,
                || session(&programs.current, 30_000, more),
                || session(&programs.current, 3000, more),
            )
        });
        let stoppages = session(&programs.current, 30_000, &[]).get("stoppages.total")
            / current.get("stoppages.total");
        println!(
            "{strategy}, from 3,000 to 30,000 members: {whole:.1} times the time, {bare:.1} without charts, for {stoppages:.1} times the stoppages"
        );
    }
}

fn engine(programs: &Programs) {
    for (members, duration) in [(1000, "duration=100h"), (100_000, "duration=30m")] {
        let text = scenario(members, "Plane()", "LeastDelay", "Off");
        let session = |program: &Path| run(program, &text, &["--no-charts", "--set", duration]);
        let ratio = median_ratio(
            9,
            || session(&programs.released),
            || session(&programs.current),
        );
        println!("without rebuilds, {members} members: {ratio:.2} times as fast");
    }
}

fn main() {
    let mut networks = vec![
        ("Plane", "Plane()".to_owned()),
        ("World", "World()".to_owned()),
    ];
    networks.extend(arguments().pop().map(|path| {
        let path = path.canonicalize().expect("the matrix exists");
        (
            "the matrix",
            format!("Matrix(file: {path:?}, delays: RoundTrip)"),
        )
    }));
    let programs = Programs {
        released: std::env::var_os("SIM_RELEASED").map_or_else(build_release, PathBuf::from),
        current: env!("CARGO_BIN_EXE_sim").into(),
        networks,
    };
    let wanted = std::env::var("PARTS").ok();
    let parts = [
        ("rebuilds", rebuilds as fn(&Programs)),
        ("sweep", sweep),
        ("large", large),
        ("strategies", strategies),
        ("engine", engine),
    ];
    for (name, part) in parts {
        if wanted
            .as_ref()
            .is_none_or(|wanted| wanted.split(',').any(|one| one == name))
        {
            part(&programs);
        }
    }
}
