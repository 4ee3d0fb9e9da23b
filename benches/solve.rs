//! The quality of `sim solve`, one thread and a second each: `cargo bench --bench solve -- FOLDER [MATRIX]`.
//!
//! FOLDER holds `KIND-NODES-K.csv` and `.degrees`, and perhaps `reference.csv` with the columns
//! `instance` and `best_known`. An instance without a best known value gets one from a search
//! twenty times as long under another seed. MATRIX, of round trips in ms, adds a session that
//! compares capped with unlimited rebuilds.

#[allow(dead_code)]
mod common;

use std::collections::BTreeMap;
use std::path::Path;

use common::{Measured, arguments, measure, scratch, sim};

fn best_known(folder: &Path) -> BTreeMap<String, f64> {
    let Ok(mut reader) = csv::Reader::from_path(folder.join("reference.csv")) else {
        return BTreeMap::new();
    };
    let rows = reader
        .deserialize::<BTreeMap<String, String>>()
        .map(|row| row.expect("a row of reference.csv"));
    rows.map(|row| {
        (
            row["instance"].clone(),
            row["best_known"].parse().expect("a number"),
        )
    })
    .collect()
}

fn solve(matrix: &Path, words: &[&str]) -> Measured {
    measure(
        sim(scratch().path(), &["solve", "--no-charts"])
            .args(words)
            .arg(matrix)
            .arg("--degrees")
            .arg(matrix.with_extension("degrees")),
    )
}

fn instances(folder: &Path) {
    let known = best_known(folder);
    let mut groups: BTreeMap<(String, usize), Vec<(f64, bool)>> = BTreeMap::new();
    let mut slowest_proof: f64 = 0.0;
    let paths = std::fs::read_dir(folder)
        .expect("a folder of instances")
        .map(|entry| entry.expect("an entry").path());
    for matrix in paths.filter(|path| {
        path.extension().is_some_and(|extension| extension == "csv")
            && path.with_extension("degrees").exists()
    }) {
        let name = matrix.file_stem().unwrap_or_default().to_string_lossy();
        let run = solve(&matrix, &[]);
        let (found, proved) = (run.get("max_delay_ms"), run.json["optimal"] == true);
        let longer = || {
            if proved {
                found
            } else {
                solve(&matrix, &["--time-limit", "20s", "--seed", "2"]).get("max_delay_ms")
            }
        };
        let best = known.get(&*name).copied().unwrap_or_else(longer);
        let nodes = run.json["parents"].as_array().map_or(0, Vec::len);
        groups
            .entry((name.split('-').next().unwrap_or_default().to_owned(), nodes))
            .or_default()
            .push((100.0 * (found / best - 1.0), proved));
        if nodes <= 10 {
            let exact = solve(&matrix, &["--algorithm", "exact"]);
            assert!(
                exact.json["optimal"] == true && exact.get("max_delay_ms") == best,
                "{name} is not proved"
            );
            slowest_proof = slowest_proof.max(exact.seconds);
        }
    }
    println!("kind       nodes  instances  at or below best known  proved  mean gap  worst gap");
    for ((kind, nodes), results) in &groups {
        let gaps = || results.iter().map(|result| result.0);
        let (reached, proved) = (
            gaps().filter(|&gap| gap < 1e-9).count(),
            results.iter().filter(|result| result.1).count(),
        );
        let (mean, worst) = (
            gaps().sum::<f64>() / results.len() as f64,
            gaps().fold(f64::NEG_INFINITY, f64::max),
        );
        println!(
            "{kind:<10} {nodes:>5} {:>10} {reached:>23} {proved:>7} {mean:>8.2}% {worst:>9.2}%",
            results.len()
        );
    }
    println!("slowest exact proof up to 10 nodes, whole process: {slowest_proof:.3} s");
}

fn gentle_rebuilds(matrix: &Path) {
    let scratch = scratch();
    let path = scratch.path().join("gentle.ron");
    let network = format!(
        "Matrix(file: {:?}, delays: RoundTrip)",
        matrix.canonicalize().expect("the matrix exists")
    );
    std::fs::write(
        &path,
        format!("(network: {network}, reconstruction: Periodic(every: \"30s\"))"),
    )
    .expect("the scenario is written");
    let mean = |setting: &str| {
        let runs = (1..=10).map(|seed| {
            measure(
                sim(
                    scratch.path(),
                    &["--no-charts", "--set", setting, "--seed", &seed.to_string()],
                )
                .arg(&path),
            )
        });
        runs.fold((0.0, 0.0), |sum, run| {
            (
                sum.0 + run.get("max_delay_ms.mean") / 10.0,
                sum.1 + run.get("moves") / 10.0,
            )
        })
    };
    let [off, capped, unlimited] =
        ["Off", "10", "None"].map(|cap| mean(&format!("reconstruction.max_moves={cap}")));
    println!(
        "100 members, ten seeds: {:.1} ms without rebuilds, {:.1} ms capped at 10 ({:.0} moves), {:.1} ms unlimited ({:.0} moves)",
        off.0, capped.0, capped.1, unlimited.0, unlimited.1
    );
    println!(
        "the cap keeps {:.0}% of the fall",
        100.0 * (off.0 - capped.0) / (off.0 - unlimited.0)
    );
}

fn main() {
    let arguments = arguments();
    let Some(folder) = arguments.first() else {
        return println!("solve: give a folder of instances after `--`");
    };
    instances(folder);
    if let Some(matrix) = arguments.get(1) {
        gentle_rebuilds(matrix);
    }
}
