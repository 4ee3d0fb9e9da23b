//! `scenarios/calm.ron` against the paper's two strategies, on the same networks and churn.
//!
//! `cargo bench --bench calm -- PLANETLAB_MATRIX [FOLDER]`. The runs take about an hour of one core,
//! and resume if a folder is named.

#[allow(dead_code)]
mod common;

use std::path::Path;

use common::{Measured, arguments, measure, scratch, sim};

const CALM: &str = concat!(env!("CARGO_MANIFEST_DIR"), "/scenarios/calm.ron");
const SEEDS: &str = "16";
/// Members, joins a second, warm-up and duration.
const SIZES: [[&str; 4]; 2] = [["100", "0.2", "20m", "80m"], ["1000", "2", "10m", "20m"]];
const LIFETIMES: [&str; 3] = ["Exponential", "Weibull(shape: 0.6)", "LogNormal(sigma: 1)"];

fn run(folder: &Path, words: &[&str], settings: &[String]) -> Measured {
    let mut command = sim(folder, words);
    for setting in settings {
        command.args(["--set", setting]);
    }
    measure(command.arg("--no-charts"))
}

/// The mean max delay and the stoppages per member-hour.
fn means(folder: &Path, settings: &[String], strategy: &str, reconstruction: &str) -> [f64; 2] {
    let [strategy, reconstruction] = [
        format!("recovery.strategy={strategy}"),
        format!("reconstruction={reconstruction}"),
    ];
    let words = [
        "sweep",
        CALM,
        "--replications",
        SEEDS,
        "--vary",
        &strategy,
        "--vary",
        &reconstruction,
    ];
    let sweep = run(folder, &words, settings);
    ["max_delay_ms.mean", "stoppages.per_member_hour"].map(|figure| sweep.estimate(0, figure).0)
}

fn main() {
    let (arguments, scratch) = (arguments(), scratch());
    let matrix = arguments
        .first()
        .expect("name a PlanetLab matrix")
        .canonicalize()
        .expect("the matrix exists");
    let folder = arguments.get(1).map_or(scratch.path(), |folder| folder);
    let networks = [
        ("Plane", "Plane()".to_owned()),
        (
            "PlanetLab",
            format!("Matrix(file: {matrix:?}, delays: RoundTrip)"),
        ),
        ("World", "World()".to_owned()),
    ];
    println!(
        "members | network | lifetime | alone, rebuilt, calm: ms and stoppages | share of the fall | stoppages | time"
    );
    for [members, joins, warm_up, duration] in SIZES {
        for (name, network) in &networks {
            for lifetime in LIFETIMES {
                let settings = [
                    format!("churn.members={members}"),
                    format!("churn.joins_per_second={joins}"),
                    format!("churn.lifetime={lifetime}"),
                    format!("network={network}"),
                    format!("warm_up={warm_up}"),
                    format!("duration={duration}"),
                ];
                let alone = means(folder, &settings, "LeastDelay", "Off");
                let rebuilt = means(folder, &settings, "LeastDelay", "Periodic");
                let calm = means(folder, &settings, "Replan", "Periodic");
                let seconds = |strategy: &str| {
                    run(scratch.path(), &[CALM, "--set", strategy], &settings).seconds
                };
                println!(
                    "{members} | {name} | {lifetime} | {alone:.1?} {rebuilt:.1?} {calm:.1?} | {:.0}% | {:.2}x | {:.2}x",
                    100.0 * (alone[0] - calm[0]) / (alone[0] - rebuilt[0]),
                    calm[1] / alone[1],
                    seconds("recovery.strategy=Replan") / seconds("recovery.strategy=LeastDelay"),
                );
            }
        }
    }
}
