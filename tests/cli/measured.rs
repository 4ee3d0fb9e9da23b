//! Public measurements, which are not part of the repository. `SIM_DATA` names their folder.

use std::path::Path;

use serde_json::Value;
use sim::Scenario;
use sim::units::delay_to_ms;

use crate::files::{delay_ms, network};
use crate::workspace::Workspace;

fn data(name: &str) -> String {
    format!(
        "{}/{name}",
        std::env::var("SIM_DATA").expect("SIM_DATA is the absolute path of the data")
    )
}

#[test]
#[ignore = "needs SIM_DATA"]
fn every_network_drives_a_session() {
    for (kind, file, options, hosts) in [
        (
            "Matrix",
            "planetlab/PlanetLabData_1",
            "delays: RoundTrip",
            490,
        ),
        (
            "Matrix",
            "planetlab/PlanetLabData_9",
            "delays: RoundTrip",
            490,
        ),
        (
            "Matrix",
            "seattle/SeattleData_1",
            "delays: RoundTrip, unit: S, zeros: Missing",
            99,
        ),
        (
            "Matrix",
            "seattle/SeattleData_2",
            "delays: RoundTrip, unit: S, zeros: Missing",
            99,
        ),
        ("Matrix", "aws/aws-latencies.csv", "delays: RoundTrip", 21),
        ("Pairs", "aws/cloudping-p50.json", "delays: RoundTrip", 33),
        (
            "Pairs",
            "wonder/pings.csv",
            "delays: RoundTrip, column: \"avg\"",
            250,
        ),
        (
            "Coordinates",
            "coordinates/median_p2psim.syscoord",
            "",
            1740,
        ),
        ("Coordinates", "coordinates/nodes_2d_15000.xml", "", 15_000),
        ("Graph", "topology-zoo/Abilene.graphml", "", 11),
        ("Graph", "topology-zoo/Geant2012.graphml", "", 37),
        ("Graph", "topology-zoo/Abilene.gml", "", 11),
        ("Graph", "topology-zoo/Geant2012.gml", "", 37),
        ("Graph", "topohub/Aarnet.json", "", 19),
        ("Graph", "topohub/abilene.json", "", 12),
        ("Graph", "rocketfuel/1221-latencies.intra", "", 108),
        ("Pairs", "libp2p/latency.csv", "", 8),
        ("Matrix", "tsplib/bayg29.tsp", "", 29),
        ("Matrix", "tsplib/eil51.tsp", "", 51),
        ("Coordinates", "tsplib/rat783.tsp", "", 783),
    ] {
        let work = Workspace::with(&[(
            "x.ron",
            &format!(
                "(duration: \"10m\", network: {kind}(file: {:?}, {options}), churn: Steady(members: 200))",
                data(file)
            ),
        )]);
        assert_eq!(
            work.json(&format!("check '{}'", data(file)))["network"]["hosts"],
            hosts,
            "{file}"
        );
        let summary = work.json("x.ron");
        let mean = summary["max_delay_ms"]["mean"].as_f64().unwrap();
        assert!(
            (10.0..2000.0).contains(&mean)
                && summary["served_share"].as_f64() > Some(0.95)
                && summary["reconstructions"].as_u64() > Some(0),
            "{file}: {summary}"
        );
    }
}

#[test]
#[ignore = "needs SIM_DATA"]
fn every_file_is_recognised() {
    let work = Workspace::with(&[]);
    let entries = |folder: &Path| {
        folder
            .read_dir()
            .into_iter()
            .flatten()
            .map(|entry| entry.unwrap().path())
    };
    let files: Vec<_> = entries(Path::new(&data("")))
        .flat_map(|folder| entries(&folder))
        .collect();
    assert!(files.len() > 30);
    for file in files
        .iter()
        .filter(|file| !file.to_string_lossy().ends_with("LICENSE"))
    {
        work.exits(0, &format!("check '{}'", file.display()));
    }
}

fn all_delays(kind: &str, file: &str) -> Vec<Vec<f64>> {
    let network = network(kind, &data(file), "");
    let hosts = || 0..network.host_count().unwrap();
    hosts()
        .map(|from| hosts().map(|to| delay_ms(&network, from, to)).collect())
        .collect()
}

#[test]
#[ignore = "needs SIM_DATA"]
fn graphs_agree_with_their_other_format_and_their_stated_diameter() {
    for name in ["Abilene", "Geant2012"] {
        let [gml, graphml] = ["gml", "graphml"]
            .map(|format| all_delays("Graph", &format!("topology-zoo/{name}.{format}")));
        assert_eq!(gml, graphml);
    }
    for file in ["topohub/Aarnet.json", "topohub/abilene.json"] {
        let document: Value =
            serde_json::from_str(&std::fs::read_to_string(data(file)).unwrap()).unwrap();
        let km = 200.0
            * all_delays("Graph", file)
                .concat()
                .into_iter()
                .fold(0.0, f64::max);
        assert!(
            (km - document["graph"]["stats"]["diameter_len"].as_f64().unwrap()).abs() < 0.1,
            "{file}: {km}"
        );
    }
}

/// Held and Karp's dynamic program.
fn shortest_tour(delays: &[Vec<f64>]) -> f64 {
    let nodes = delays.len();
    let mut paths = vec![vec![f64::INFINITY; nodes]; 1 << nodes];
    paths[1][0] = 0.0;
    for visited in 1..paths.len() {
        for next in (0..nodes).filter(|next| visited >> next & 1 == 0) {
            let through = paths[visited]
                .iter()
                .zip(delays)
                .map(|(path, from)| path + from[next]);
            paths[visited | 1 << next][next] = through.fold(f64::INFINITY, f64::min);
        }
    }
    let tours = paths[paths.len() - 1]
        .iter()
        .zip(delays)
        .map(|(path, from)| path + from[0]);
    tours.fold(f64::INFINITY, f64::min)
}

#[test]
#[ignore = "needs SIM_DATA"]
fn tsplib_weights_give_the_published_optima() {
    for (file, optimum) in [("tsplib/ulysses16.tsp", 6859.0), ("tsplib/br17.atsp", 39.0)] {
        assert_eq!(
            shortest_tour(&all_delays("Matrix", file)),
            optimum,
            "{file}"
        );
    }
}

#[test]
#[ignore = "needs SIM_DATA"]
fn the_whole_skype_trace_replays_on_the_king_coordinates() {
    let [network, trace] = ["coordinates/median_p2psim.syscoord", "skype/SKYPE.avt"].map(data);
    let work = Workspace::with(&[(
        "x.ron",
        &format!(
            "(network: Coordinates(file: {network:?}), churn: Trace(file: {trace:?}), reconstruction: Periodic(every: \"7d\"))"
        ),
    )]);
    let summary = work.json("x.ron");
    // So many of the file's lines end in its greatest number.
    let open = 682;
    let sum = |names: [&str; 2]| {
        names
            .iter()
            .map(|name| summary[name].as_u64().unwrap())
            .sum::<u64>()
    };
    assert_eq!(
        [
            sum(["initial_members", "joins"]),
            sum(["leaves", "crashes"])
        ],
        [29_217, 29_217 - open]
    );
}

#[test]
#[ignore = "needs SIM_DATA"]
fn the_world_has_the_error_that_the_docs_state() {
    // In the order of the metros.
    let regions = [
        "us-east-1",
        "ap-southeast-7",
        "ca-west-1",
        "af-south-1",
        "us-east-2",
        "me-central-1",
        "eu-west-1",
        "eu-central-1",
        "ap-east-1",
        "ap-south-2",
        "ap-southeast-3",
        "ap-southeast-5",
        "eu-west-2",
        "me-south-1",
        "ap-southeast-4",
        "eu-south-1",
        "ca-central-1",
        "ap-south-1",
        "ap-northeast-3",
        "eu-west-3",
        "us-west-2",
        "mx-central-1",
        "us-west-1",
        "sa-east-1",
        "ap-northeast-2",
        "ap-southeast-1",
        "eu-north-1",
        "ap-southeast-2",
        "ap-east-2",
        "il-central-1",
        "ap-northeast-1",
        "eu-south-2",
        "eu-central-2",
    ];
    let measured: Value =
        serde_json::from_str(&std::fs::read_to_string(data("aws/cloudping-p50.json")).unwrap())
            .unwrap();
    let world = Scenario::from_ron("(network: World(access_ms: 0))")
        .unwrap()
        .model()
        .unwrap()
        .network;
    let mut errors = Vec::new();
    for (from, a) in (0..).zip(regions) {
        for (to, b) in (0..).zip(regions).filter(|(to, _)| *to != from) {
            errors.push(
                (2.0 * delay_to_ms(world.delay(world.host(from), world.host(to)))
                    / measured["data"][a][b].as_f64().unwrap()
                    - 1.0)
                    .abs(),
            );
        }
    }
    errors.sort_by(f64::total_cmp);
    assert_eq!(
        [50, 90].map(|percent| (100.0 * errors[errors.len() * percent / 100]).round()),
        [14.0, 35.0]
    );
}
