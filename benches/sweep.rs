//! How sweeps use cores and memory: `cargo bench --bench sweep`.

#[allow(dead_code)]
mod common;

use common::{Measured, measure, scratch, sim};

fn sweep(words: &[&str]) -> Measured {
    measure(
        sim(
            scratch().path(),
            &[
                "sweep",
                concat!(env!("CARGO_MANIFEST_DIR"), "/scenarios/churn.ron"),
            ],
        )
        .args(words),
    )
}

fn main() {
    let [one, two] = ["1", "2"].map(|jobs| sweep(&["--jobs", jobs]).seconds);
    println!(
        "the default sweep: {one:.1} s on one core, {two:.1} s on two: {:.2}x",
        one / two
    );
    let tiny = [
        "--set",
        "duration=10s",
        "--set",
        "churn.members=10",
        "--set",
        "reconstruction=Off",
    ];
    for (points, replications) in [(10, "1000"), (10_000, "1"), (10, "10000")] {
        let run = sweep(
            &[
                &tiny[..],
                &[
                    "--vary",
                    &format!("churn.joins_per_second=0.1..10:{points}"),
                    "--replications",
                    replications,
                ],
            ]
            .concat(),
        );
        println!(
            "{points} points of {replications} tiny runs: {:.1} s, {:.0} MB",
            run.seconds, run.peak_mb
        );
    }
}
