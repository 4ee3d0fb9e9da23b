//! Message delay under packet loss, against the same trees simulated packet by packet in ns-3.
//!
//! `cargo bench --bench ns3`
//!
//! It builds `relay.cc`, and first installs Debian's packages of ns-3 if they are missing.

#[allow(dead_code)]
mod common;

use std::collections::HashMap;
use std::fs::File;
use std::path::Path;
use std::process::{Command, Stdio};

use sim::Scenario;
use sim::network::Network;
use sim::session::{Model, Observer};
use sim::tree::{NodeId, SOURCE, Tree};
use sim::units::{Time, delay_to_ms};

const PACKAGES: [&str; 5] = ["g++", "libns3-dev", "ns3", "libgsl-dev", "libsqlite3-dev"];
const LOSSES: [f64; 3] = [0.003, 0.01, 0.03];
/// The runs of ns-3 whose messages are pooled for one row.
const RUNS: u32 = 2;
/// The messages of `relay.cc` that are clear of its start and its end.
const MEASURED: std::ops::Range<usize> = 250..875;
const TARGET: f64 = 0.1;
/// A member's four children take 80% of the first upload, and 16% of the second. Only ns-3 has
/// queues. The source feeds as many as its upload holds, so the second gives shallower trees.
const UPLOADS_MBPS: [f64; 2] = [20.0, 100.0];

/// Each is a name, a network, the members' degrees, and the rebuilds before the measured time.
const TREES: [[&str; 4]; 3] = [
    [
        "World, rebuilt",
        "World()",
        "Fixed(5)",
        r#"Periodic(every: "60s")"#,
    ],
    ["World, joins alone", "World()", "Range(2, 4)", "Off"],
    [
        "Plane, joins alone",
        "Plane(side_ms: 40)",
        "Range(2, 3)",
        "Off",
    ],
];

fn main() {
    let folder = common::scratch();
    let program = folder.path().join("relay");
    build(&program);
    println!("Each cell has the delay in ms in sim, that in ns-3, and their difference.");
    for upload_mbps in UPLOADS_MBPS {
        compare(&program, upload_mbps);
    }
}

fn compare(program: &Path, upload_mbps: f64) {
    println!("\nEvery node has an upload of {upload_mbps} Mbit/s.");
    println!("| Tree | Depth | Loss | p50 | p95 | p99 |");
    let mut worst: f64 = 0.0;
    for [name, network, degree, rebuilds] in TREES {
        for loss in LOSSES {
            let model = model(network, degree, rebuilds, upload_mbps, loss);
            let mut listing = Listing {
                network: model.network.clone(),
                upload_mbps,
                text: String::new(),
            };
            let summary = model.run_observed(&mut listing).summary;
            let tree = program.with_file_name("tree.txt");
            std::fs::write(&tree, listing.text).expect("the folder is writable");

            let mut delays =
                Vec::from_iter((1..=RUNS).flat_map(|run| ns3_delays(program, &tree, loss, run)));
            delays.sort_by(f64::total_cmp);
            let ours = &summary.delivery.delay_ms;
            let cells = [(ours.p50, 50), (ours.p95, 95), (ours.p99, 99)].map(|(ours, percent)| {
                let ours = ours.expect("messages arrive");
                let theirs = delays[(delays.len() * percent).div_ceil(100) - 1];
                let difference = ours / theirs - 1.0;
                worst = worst.max(difference.abs());
                format!("{ours:.0}, {theirs:.0}, {:+.1}%", 100.0 * difference)
            });
            let depth = summary.depth.peak;
            println!(
                "| {name} | {depth} | {:.1}% | {} |",
                100.0 * loss,
                cells.join(" | ")
            );
        }
    }
    let verdict = if worst <= TARGET { "meets" } else { "misses" };
    println!(
        "The greatest difference is {:.1}%, which {verdict} the target of {:.0}%.",
        100.0 * worst,
        100.0 * TARGET
    );
}

/// Forty nodes that stay, with the stream of `relay.cc`. The tree does not change in the measured time.
fn model(network: &str, degree: &str, rebuilds: &str, upload_mbps: f64, loss: f64) -> Model {
    let text = format!(
        r#"(duration: "100s", warm_up: "70s", network: {network}, reconstruction: {rebuilds},
        stream: (hop_ms: 1, message_kb: 16, rate_mbps: 4, headroom: 0.1), packet_loss: (share: {loss}),
        source: (upload_mbps: {upload_mbps}),
        churn: Steady(members: 39, joins_per_second: 0, degree: {degree}, upload_mbps: Fixed({upload_mbps})))"#
    );
    let model = Scenario::from_ron(&text).and_then(|scenario| scenario.model());
    model.expect("the scenario is sound")
}

/// The last tree of a run, as `relay.cc` reads it.
struct Listing {
    network: Network,
    upload_mbps: f64,
    text: String,
}

impl Observer for Listing {
    fn settled(&mut self, _: Time, tree: &Tree) {
        let lines: HashMap<NodeId, usize> = tree.nodes().map(|(id, _)| id).zip(0..).collect();
        let travel = |from, to| {
            self.network
                .delay(tree.node(from).host(), tree.node(to).host())
        };
        let upload_mbps = self.upload_mbps;
        let describe = |id: NodeId| {
            if id == SOURCE {
                return format!("-1 0 0 0 {upload_mbps}\n");
            }
            let parent = tree.node(id).parent().expect("every member has room");
            let sent_at = |child| tree.node(child).delay() - travel(parent, child);
            let position = tree
                .children(parent)
                .filter(|&child| sent_at(child) <= sent_at(id))
                .count();
            let [down, up] = [travel(parent, id), travel(id, parent)].map(delay_to_ms);
            format!("{} {position} {down} {up} {upload_mbps}\n", lines[&parent])
        };
        self.text = tree.nodes().map(|(id, _)| describe(id)).collect();
    }
}

/// The delay in ms of each measured message at each member.
fn ns3_delays(program: &Path, tree: &Path, loss: f64, run: u32) -> Vec<f64> {
    let printed = output_of(
        Command::new(program)
            .args([
                "--mode=nack",
                &format!("--loss={loss}"),
                &format!("--RngRun={run}"),
            ])
            .stdin(File::open(tree).expect("the tree was written")),
    );
    // The first line is the source's, and the first number of a line counts packets.
    let members = printed.lines().skip(1);
    let cells = members.flat_map(|line| {
        line.split(' ')
            .skip(1 + MEASURED.start)
            .take(MEASURED.len())
    });
    cells.map(|cell| cell.parse().expect("a delay")).collect()
}

fn build(program: &Path) {
    let mut query = Command::new("dpkg");
    query.arg("--status").args(PACKAGES);
    if !query.output().is_ok_and(|output| output.status.success()) {
        eprintln!(
            "Installing {}, which needs Debian and root.",
            PACKAGES.join(", ")
        );
        output_of(Command::new("apt-get").args(["update", "-qq"]));
        output_of(
            Command::new("apt-get")
                .args(["install", "-qq", "-y", "--no-install-recommends"])
                .args(PACKAGES)
                .env("DEBIAN_FRONTEND", "noninteractive"),
        );
    }
    output_of(
        Command::new("g++")
            .args(["-std=c++17", "-O1", "-o"])
            .arg(program)
            .arg(concat!(env!("CARGO_MANIFEST_DIR"), "/benches/relay.cc"))
            .args(["-lns3-core", "-lns3-network", "-lns3-internet"]),
    );
}

fn output_of(command: &mut Command) -> String {
    let output = command.stderr(Stdio::inherit()).output();
    let output = output.unwrap_or_else(|error| panic!("{command:?} does not start: {error}"));
    assert!(output.status.success(), "{command:?} failed");
    String::from_utf8_lossy(&output.stdout).into_owned()
}
