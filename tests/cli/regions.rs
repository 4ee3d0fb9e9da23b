//! The regions of `World`, and the places that it lacks.

use crate::workspace::Workspace;

fn world(hosts: &str, failed: &str) -> String {
    format!(
        r#"(duration: "5m", network: World(), reconstruction: Off,
            churn: Steady(members: 40, hosts: {hosts}),
            failures: [(at: "1m", region: Hosts([{failed}]))])"#
    )
}

#[test]
fn a_region_stands_for_its_hosts_in_weights_failures_and_exports() {
    let by_region = r#"Weights([(host: "japan", weight: 2), (host: "Paris", weight: 3)])"#;
    let by_host = r#"Weights([(host: "Osaka", weight: 1), (host: "Tokyo", weight: 1), (host: "Paris", weight: 3)])"#;
    let work = Workspace::with(&[
        ("hosts.ron", &world(by_host, r#""Osaka", "Tokyo""#)),
        ("region.ron", &world(by_region, r#""Asia""#)),
        ("file.ron", &world(r#"File(file: "w.csv")"#, r#""Japan""#)),
        ("w.csv", "host,weight\nJapan,2\nParis,3\n"),
    ]);
    let expected = work.json("hosts.ron --no-charts");
    assert!(expected["crashes"].as_u64().unwrap() > 10);
    for line in [
        "region.ron --export",
        "file.ron",
        "output/region/export/scenario.ron",
    ] {
        assert_eq!(
            work.json(&format!("{line} --no-charts")),
            expected,
            "{line}"
        );
    }
}

#[test]
fn a_name_that_is_no_host_gets_hosts_to_choose_from() {
    let work = Workspace::with(&[("w.ron", "(network: World())")]);
    for (name, words) in [
        ("New York", "are `Washington` and then `Montreal`"),
        ("seattle, WA", "are `Portland` and then `Calgary`"),
        (
            "USA",
            "its hosts: `Columbus`, `Portland`, `San Francisco`, `Washington`",
        ),
        ("Europa", "did you mean `Europe`?"),
        ("Xanadu", "may also name a region: `Africa`"),
    ] {
        work.refuses(&format!("w.ron --set 'source.host={name}'"), words);
    }
}
