//! What forwarding, estimates, drift, probing and loss change, and what they cost to simulate.
//!
//! `cargo bench --bench realism -- [LIBP2P_FOLDER SEATTLE_FOLDER]`

#[allow(dead_code)]
mod common;

use std::path::Path;

use common::{arguments, measure, scratch};
use sim::Scenario;
use sim::network::Network;
use sim::optimize::{Algorithm, Optimizer, Problem};
use sim::session::Summary;
use sim::units::{Delay, MILLISECOND, delay_to_ms};
use statrs::distribution::{ContinuousCDF, StudentsT};
use statrs::statistics::Statistics;

const FORWARDING: &str = "stream: (hop_ms: 1, message_kb: 16, rate_mbps: 4),";
const UPLOADS: &str = "upload_mbps: Classes([(mbps: 20, weight: 0.8), (mbps: 100, weight: 0.2)]),";
const SNAPSHOTS: usize = 12;

fn main() {
    cost_of_an_event();
    if let [libp2p, seattle] = arguments().as_slice() {
        planning_as_if_free(libp2p);
        idealisations(seattle);
        rebuild_period(seattle);
    }
}

fn cost_of_an_event() {
    let folder = scratch();
    for (members, duration) in [(1000, "60h"), (100_000, "1h")] {
        let run = |fields: &str, churn: &str| {
            let joins = f64::from(members) / 500.0;
            let text = format!(
                r#"(duration: "{duration}", churn: Steady(members: {members}, joins_per_second: {joins}, {churn}), reconstruction: Off, {fields})"#
            );
            let path = folder.path().join("x.ron");
            std::fs::write(&path, text).expect("the folder is writable");
            measure(common::sim(folder.path(), &["--no-charts"]).arg(path))
        };
        let free = run("", "");
        for (what, fields, churn) in [
            (
                "uploads and the same degrees",
                format!("{FORWARDING} source: (degree: 4, upload_mbps: 100)"),
                format!("{UPLOADS} degree: Range(2, 4)"),
            ),
            (
                "uploads alone",
                format!("{FORWARDING} source: (upload_mbps: 100)"),
                UPLOADS.to_owned(),
            ),
            (
                "probing",
                "recovery: (probing: ())".to_owned(),
                String::new(),
            ),
            (
                "playout and loss",
                r#"playout: (latency: "2s"), stream: (message_kb: 16), packet_loss: (share: 0.01)"#
                    .to_owned(),
                String::new(),
            ),
        ] {
            let other = run(&fields, &churn);
            println!(
                "{members} members, {what}: {:.2}x the time, {:.0} MB, {:.4} served",
                other.seconds / free.seconds,
                other.peak_mb,
                other.get("served_share")
            );
        }
    }
}

/// Plans on the true cost, and prints what a plan that ignores forwarding would have given.
struct BesideFree {
    hop: Delay,
}

impl Optimizer for BesideFree {
    fn optimize(
        &mut self,
        problem: &Problem,
        max_moves: Option<usize>,
        seed: u64,
    ) -> Option<Vec<usize>> {
        let count = problem.node_count();
        let network = Network::from_fn(count, |from, to| {
            problem.delay(from, to) - self.hop - problem.spacing(from)
        });
        let nodes = (0..count).map(|node| {
            (
                network.host(node as u64),
                (problem.slots(node) + usize::from(node > 0)) as u32,
            )
        });
        let free = Problem::new(network.clone(), nodes);
        let tree = Algorithm::Tabu.optimize(&free, max_moves, seed)?;
        let [believed, actual] =
            [free.max_delay(&tree)?, problem.max_delay(&tree)?].map(delay_to_ms);
        println!(
            "  planned as if free: {believed:.0} ms believed, {actual:.0} ms in its best order of sending"
        );
        Algorithm::Tabu.optimize(problem, max_moves, seed)
    }
}

fn planning_as_if_free(folder: &Path) {
    let [latency, regions] = ["latency.csv", "regions.csv"].map(|name| folder.join(name));
    let text = format!(
        r#"(duration: "330s", network: Pairs(file: {latency:?}), stream: (hop_ms: 1, message_kb: 128, rate_mbps: 4), source: (host: "europe", upload_mbps: 1000),
        churn: Steady(members: 1000, joins_per_second: 2, hosts: File(file: {regions:?}), upload_mbps: Classes([(mbps: 50, weight: 0.8), (mbps: 1000, weight: 0.2)])))"#
    );
    let mut model = Scenario::from_ron(&text)
        .and_then(|scenario| scenario.model())
        .expect("the files are libp2p's");
    model
        .reconstruction
        .as_mut()
        .expect("it is on by default")
        .optimizer = Box::new(BesideFree { hop: MILLISECOND });
    println!("libp2p, 1,000 members, 128 kB:");
    for rebuild in model.run().rebuilds {
        println!(
            "  at {} s: from {:.0} to {:.0} ms, bound {:.0} ms",
            rebuild.time_s, rebuild.before_ms, rebuild.after_ms, rebuild.lower_bound_ms
        );
    }
}

fn seattle(kind: &str, files: &Path) -> String {
    format!("{kind}{files:?}, unit: S, delays: RoundTrip, zeros: Missing)")
}

fn series(folder: &Path) -> String {
    seattle(
        r#"Series(every: "5m", files: "#,
        &folder.join("SeattleData_*"),
    )
}

fn frozen(folder: &Path, snapshot: usize) -> String {
    seattle(
        "Matrix(file: ",
        &folder.join(format!("SeattleData_{snapshot}")),
    )
}

/// Twelve runs, each frozen on another snapshot unless the delays `drift`.
fn replications(folder: &Path, drift: bool, fields: &str, churn: &str) -> Vec<Summary> {
    let run = |seed: usize| {
        let network = if drift {
            series(folder)
        } else {
            frozen(folder, seed)
        };
        let text = format!(
            r#"(seed: {seed}, duration: "80m", warm_up: "20m", network: {network}, churn: Steady(members: 60, joins_per_second: 0.12, {churn}), {fields})"#
        );
        Scenario::from_ron(&text)
            .and_then(|scenario| scenario.model())
            .expect("the files are Seattle's")
            .run()
            .summary
    };
    (1..=SNAPSHOTS).map(run).collect()
}

fn print_row(name: &str, runs: &[Summary]) {
    let t = StudentsT::new(0.0, 1.0, runs.len() as f64 - 1.0)
        .expect("several runs")
        .inverse_cdf(0.975);
    let figures: [fn(&Summary) -> f64; 6] = [
        |run| run.max_delay_ms.mean,
        |run| run.mean_delay_ms,
        // Without loss, every message has its member's delay.
        |run| {
            let p95 = run.delivery.delay_ms.p95.or(run.member_delay_ms.p95);
            p95.expect("members receive")
        },
        |run| run.stoppages.per_member_hour,
        |run| run.stoppages.mean_s,
        |run| run.control.per_member_hour,
    ];
    let cells = figures.map(|figure| {
        let values: Vec<f64> = runs.iter().map(figure).collect();
        format!(
            "{:.2} ± {:.2}",
            (&values).mean(),
            t * (&values).std_dev() / (values.len() as f64).sqrt()
        )
    });
    println!("| {name} | {} |", cells.join(" | "));
}

fn idealisations(folder: &Path) {
    println!(
        "| | max delay | member delay | p95 message delay | stoppages | their length | messages |"
    );
    let (mut fields, mut churn, mut drift) = (
        r#"reconstruction: Periodic(every: "67s", handover: "50ms"),"#.to_owned(),
        String::new(),
        false,
    );
    for step in [
        "the paper's model",
        "forwarding",
        "estimates",
        "drift",
        "probing",
        "1% loss",
    ] {
        match step {
            "forwarding" => {
                fields += &format!("{FORWARDING} source: (degree: 4, upload_mbps: 100),");
                churn = format!("{UPLOADS} degree: Range(2, 4)");
            }
            "estimates" => fields += "knowledge: Noisy(error: 0.1),",
            "drift" => drift = true,
            "probing" => fields += "recovery: (probing: ()),",
            "1% loss" => fields += "packet_loss: (share: 0.01),",
            _ => {}
        }
        print_row(step, &replications(folder, drift, &fields, &churn));
    }
}

fn rebuild_period(folder: &Path) {
    for (name, drift) in [("frozen", false), ("changing", true)] {
        // None divides the five minutes of a snapshot, which would have it rebuild just after each switch.
        for every in ["17s", "67s", "277s", "877s"] {
            let fields = format!(
                r#"reconstruction: Periodic(every: "{every}", handover: "50ms", search: (effort: 0.25))"#
            );
            print_row(
                &format!("{name}, every {every}"),
                &replications(folder, drift, &fields, ""),
            );
        }
        print_row(
            &format!("{name}, never"),
            &replications(folder, drift, "reconstruction: Off", ""),
        );
    }
}
