//! `sim solve` where forwarding takes time: `cargo bench --bench broadcast -- [MATRIX]`.
//!
//! It solves broadcast problems with published optima. MATRIX, of round trips in ms, adds a sample
//! of its hosts, planned with and without the cost of forwarding.

#[allow(dead_code)]
mod common;

use std::path::Path;

use common::{arguments, solve};
use sim::link::Stream;
use sim::network::Network;
use sim::optimize::Problem;
use sim::units::{MILLISECOND, delay_from_ms, delay_to_ms};

const SAMPLE: usize = 400;

/// Nobody has a bound on its children.
fn broadcast(
    name: &str,
    count: usize,
    link: impl Fn(usize, usize) -> Option<f64>,
    (source, send_ms): (usize, u32),
    published_ms: f64,
) {
    let flags = format!("--degrees {count} --source {source} --uploads 8 --message-kb {send_ms}");
    let run = solve(count, link, &flags);
    println!(
        "{name:<24} {published_ms:>9} {:>6} {:>6} {:>10.3} s {:>7.3} s",
        run.get("max_delay_ms"),
        run.get("lower_bound_ms"),
        run.get("found_after_s"),
        run.seconds
    );
}

fn published() {
    println!("problem                  published  found  bound  found after   process");
    broadcast("LogP", 8, |_, _| Some(6.0), (0, 4), 24.0);
    let mut by_half_ms = vec![1; 5];
    for count in [14, 100, 1000] {
        while by_half_ms[by_half_ms.len() - 1] < count {
            by_half_ms.push(by_half_ms[by_half_ms.len() - 2] + by_half_ms[by_half_ms.len() - 5]);
        }
        let optimum = (by_half_ms.len() - 1) as f64 / 2.0;
        broadcast(
            &format!("postal, {count} nodes"),
            count,
            |_, _| Some(1.5),
            (0, 1),
            optimum,
        );
    }
    for (rows, columns, sources) in [
        (
            7,
            10,
            [(1, 1, 15.0), (2, 3, 12.0), (4, 1, 13.0), (4, 5, 9.0)],
        ),
        (
            11,
            20,
            [(1, 1, 29.0), (3, 5, 23.0), (6, 1, 25.0), (6, 10, 16.0)],
        ),
    ] {
        let link = |a: usize, b: usize| {
            let steps = (a / columns).abs_diff(b / columns) + (a % columns).abs_diff(b % columns);
            (steps == 1).then_some(0.0)
        };
        for (row, column, optimum) in sources {
            let name = format!("{rows}x{columns} from ({row}, {column})");
            let source = (row - 1) * columns + column - 1;
            broadcast(&name, rows * columns, link, (source, 1), optimum);
        }
    }
}

/// The first hosts of the matrix, with 1 ms a hop and 16 kB at 20 Mbit/s.
fn free_and_true_plans(matrix: &Path) {
    let text = std::fs::read_to_string(matrix).expect("the matrix is read");
    let one_way = |cell: &str| cell.parse::<f64>().expect("a number") / 2.0;
    let ms: Vec<Vec<f64>> = text
        .lines()
        .map(|line| line.split_whitespace().map(one_way).collect())
        .collect();
    let network = Network::from_fn(SAMPLE, |from, to| delay_from_ms(ms[from][to]));
    let stream = Stream::new(MILLISECOND, 16 * 8000, None);
    for degree in [4, 6] {
        let plan = |forwarding: &str| {
            let flags = format!("--degrees {degree}{forwarding}");
            solve(SAMPLE, |from, to| Some(ms[from][to]), &flags)
        };
        let (free, aware) = (plan(""), plan(" --hop-ms 1 --message-kb 16 --uploads 20"));
        let parents = free.json["parents"].as_array().expect("a tree").iter();
        let parents = Vec::from_iter(parents.map(|parent| parent.as_u64().unwrap_or(0) as usize));
        let nodes = (0..SAMPLE as u64).map(|host| (network.host(host), degree));
        let true_delay = Problem::new(network.clone(), nodes)
            .with_stream(&stream, &[Some(20_000_000); SAMPLE])
            .max_delay(&parents);
        println!(
            "degree {degree}: planned as if free, {:.1} ms reported and {:.1} ms true in the best order; planned at the true cost, {:.1} ms over a bound of {:.1} ms",
            free.get("max_delay_ms"),
            delay_to_ms(true_delay.expect("a valid tree")),
            aware.get("max_delay_ms"),
            aware.get("lower_bound_ms")
        );
    }
}

fn main() {
    published();
    if let Some(matrix) = arguments().first() {
        free_and_true_plans(matrix);
    }
}
