//! Whole processes beside those of an earlier release: `cargo bench --bench main_job -- [MATRIX]`.
//!
//! MATRIX is a table of round trips in ms, such as PlanetLab's. The release is built from this
//! repository's history, unless `$SIM_RELEASED` names its program. `$PARTS` picks among the parts
//! below, as in `PARTS=rebuilds,sweep`. In the first part, `$SEEDS` replaces the four seeds, and `$CASES`
//! picks among the cases, as in `CASES=Plane,Replan`.

#[allow(dead_code)]
mod common;

use std::path::{Path, PathBuf};
use std::process::Command;

use common::{Measured, arguments, measure, scratch, sim_at};
use statrs::statistics::{Data, Median, Statistics};

const RELEASE: &str = "71b5ac6";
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

/// The README's example of one's own system, with a thousand members.
fn with_uploads() -> String {
    let delays = concat!(env!("CARGO_MANIFEST_DIR"), "/scenarios/measured_delays.csv");
    format!(
        r#"(network: Matrix(file: {delays:?}, delays: RoundTrip), reconstruction: {REBUILT},
        stream: (hop_ms: 1, message_kb: 16, rate_mbps: 4), source: (host: "Lisbon", upload_mbps: 40),
        churn: Steady(members: 1000, joins_per_second: 2, upload_mbps: Range(5, 50)))"#
    )
}

/// An hour of a thousand members under each kind of rebuild.
fn rebuilds(programs: &Programs) {
    let seeds: u32 =
        std::env::var("SEEDS").map_or(4, |seeds| seeds.parse().expect("a number of seeds"));
    let usual = |network: &str| scenario(1000, network, "LeastDelay", REBUILT);
    let capped = REBUILT.replace(')', ", max_moves: 10)");
    let mut cases = Vec::from_iter(
        programs
            .networks
            .iter()
            .map(|(name, network)| (*name, usual(network))),
    );
    cases.extend([
        (
            "max_moves: 10",
            scenario(1000, "Plane()", "LeastDelay", &capped),
        ),
        ("uploads", with_uploads()),
        ("Uniform", usual("Uniform()")),
        ("Replan", scenario(1000, "Plane()", "Replan", REBUILT)),
    ]);
    let wanted = std::env::var("CASES").ok();
    cases.retain(|(name, _)| {
        wanted
            .as_ref()
            .is_none_or(|wanted| wanted.split(',').any(|one| one == *name))
    });
    for (name, text) in cases {
        // The two programs take turns, so that both meet the same neighbours on the machine.
        let pair = |seed: u32| {
            [&programs.released, &programs.current]
                .map(|program| run(program, &text, &["--seed", &seed.to_string()]))
        };
        let pairs = Vec::from_iter((1..=seeds).map(pair));
        let means = |value: &dyn Fn(&Measured) -> f64| {
            [0, 1].map(|side| pairs.iter().map(|pair| value(&pair[side])).mean())
        };
        let change = |metric: &str| {
            let [released, current] = means(&|run| run.get(metric));
            format!("{current:.2} ({:+.1}%)", 100.0 * (current / released - 1.0))
        };
        let [released_s, current_s] = means(&|run| run.seconds);
        println!(
            "{name}: {current_s:.2} s, {:.2} times as fast; max delay {}, stoppages {}; {:.2}% above the bound",
            released_s / current_s,
            change("max_delay_ms.mean"),
            change("stoppages.total"),
            100.0 * means(&|run| run.get("bound_gap_mean"))[1],
        );
    }
}

fn sweep(programs: &Programs) {
    let sweep = |program: &Path| run(program, include_str!("../scenarios/churn.ron"), &["sweep"]);
    let ratio = median_ratio(5, || sweep(&programs.released), || sweep(&programs.current));
    println!("the default sweep: {ratio:.2} times as fast");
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
