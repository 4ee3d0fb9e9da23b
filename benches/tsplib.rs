//! `sim solve` for a second on published problems: `cargo bench --bench tsplib -- TSPLIB_FOLDER`.

#[allow(dead_code)]
mod common;

use std::path::Path;

use common::{arguments, scratch, solve};
use sim::units::delay_to_ms;

/// The optimal tours of Reinelt's TSPLIB.
const TOURS: [(&str, f64); 6] = [
    ("ulysses16", 6859.0),
    ("bayg29", 1610.0),
    ("eil51", 426.0),
    ("berlin52", 7542.0),
    ("kroA100", 21282.0),
    ("lin318", 42029.0),
];
/// Bucantanschi, Hoffmann, Hutson and Kretchmar 2007, Table 1. It names no roots, so these are ours, from 1.
const FREEZE_TAGS: [(&str, usize, f64); 4] = [
    ("eil51", 51, 49.20),
    ("kroA100", 93, 2393.0),
    ("lin318", 157, 2700.0),
    ("rat783", 411, 335.4),
];
const SEEDS: u32 = 3;

/// `kind` is `Matrix` for TSPLIB's rounding, and `Coordinates` for none.
fn distances(folder: &Path, name: &str, kind: &str) -> Vec<Vec<f64>> {
    let file = folder
        .join(name)
        .with_extension("tsp")
        .canonicalize()
        .expect("the instance exists");
    let scenario = sim::Scenario::from_ron(&format!("(network: {kind}(file: {file:?}))"));
    let network = scenario
        .and_then(|scenario| scenario.model())
        .expect("the instance is read")
        .network;
    let hosts = || (0..network.host_count().unwrap_or(0) as u64).map(|number| network.host(number));
    hosts()
        .map(|from| {
            hosts()
                .map(|to| delay_to_ms(network.delay(from, to)))
                .collect()
        })
        .collect()
}

/// Prints a row, and returns the mean excess over `published` in per cent.
fn row(
    name: &str,
    published: f64,
    degrees: &[u32],
    source: usize,
    link: impl Fn(usize, usize) -> f64,
) -> f64 {
    let scratch = scratch();
    let file = scratch.path().join("degrees");
    let lines = Vec::from_iter(degrees.iter().map(u32::to_string));
    std::fs::write(&file, lines.join("\n")).expect("the degrees are written");
    let (mut found, mut bound) = (Vec::new(), 0.0);
    for seed in 1..=SEEDS {
        let flags = format!("--source {source} --seed {seed} --degrees {file:?}");
        let run = solve(degrees.len(), |from, to| Some(link(from, to)), &flags);
        found.push(run.get("max_delay_ms"));
        bound = run.get("lower_bound_ms");
    }
    let excess = 100.0 * (found.iter().sum::<f64>() / f64::from(SEEDS) / published - 1.0);
    println!(
        "{name:<10} published {published}, found {found:.2?}: {excess:+.2}%; the bound is {:.1}% of the published",
        100.0 * bound / published
    );
    excess
}

fn main() {
    let Some(folder) = arguments().pop() else {
        return println!("tsplib: give a folder of TSPLIB's instances after `--`");
    };
    println!("Travelling salesman: one chain from the first city to a copy of it");
    let excesses = TOURS.map(|(name, optimum)| {
        let ms = distances(&folder, name, "Matrix");
        let mut degrees = vec![2; ms.len() + 1];
        (degrees[0], degrees[ms.len()]) = (1, 1);
        let source = 0;
        row(name, optimum, &degrees, source, |from, to| {
            ms[from % ms.len()][to % ms.len()]
        })
    });
    println!(
        "mean {:+.2}%",
        excesses.iter().sum::<f64>() / TOURS.len() as f64
    );
    println!("Freeze-Tag: a source of degree 1, and members of 3");
    for (name, root, published) in FREEZE_TAGS {
        let ms = distances(&folder, name, "Coordinates");
        let mut degrees = vec![3; ms.len()];
        degrees[root - 1] = 1;
        row(name, published, &degrees, root - 1, |from, to| ms[from][to]);
    }
}
