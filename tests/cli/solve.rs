//! `sim solve` and `sim check`.

use serde_json::json;

use crate::workspace::{Workspace, unwrapped};

const LABELLED: &str = ",=A1,\"b\"\"<x>\\\",Köln\n=A1,0,4,20\n\"b\"\"<x>\\\",2,0,6\nKöln,40,8,0\n";

#[test]
fn the_tree_comes_in_the_files_own_order_and_labels_stay_text() {
    let work = Workspace::with(&[("d.csv", LABELLED), ("w.txt", "1\n2\n1\n")]);
    let answer = work.json("solve d.csv --degrees w.txt --source köln --round-trip --svg");
    assert_eq!(
        (
            &answer["parents"],
            &answer["max_delay_ms"],
            &answer["optimal"]
        ),
        (&json!([1, 2, null]), &json!(5.0), &json!(true))
    );
    assert!(
        work.read("output/d/solution.csv").contains("\n'=A1,")
            && work.is_png("output/d/solution.png")
    );
    assert!(
        work.read("output/d/solution.dot")
            .contains(r#"1 [label="b\"<x>\\\n4 ms"];"#)
    );
    assert!(roxmltree::Document::parse(&work.read("output/d/solution.svg")).is_ok());
    for algorithm in [
        "greedy",
        "path-attachment",
        "compact",
        "paper-tabu",
        "tabu",
        "exact",
    ] {
        assert_eq!(
            work.json(&format!(
                "solve d.csv --degrees 2 --algorithm {algorithm} --no-charts"
            ))["max_delay_ms"],
            10.0
        );
    }
}

#[test]
fn none_exists_is_told_apart_from_none_found() {
    // The only tree is 0, 2, 1; the fastest link leads into a dead end.
    let work = Workspace::with(&[
        ("trap.csv", "0,1,9\n,0,\n,1,0\n"),
        ("w.txt", "1\n2\n2"),
        ("fork.csv", "0,1,1\n,0,\n,,0\n"),
        ("cut.csv", "0,\n1,0\n"),
    ]);
    assert!(
        work.exits(1, "solve trap.csv --degrees w.txt --algorithm greedy")
            .1
            .contains("no tree was found")
    );
    assert_eq!(
        work.json("solve trap.csv --degrees w.txt --no-charts")["parents"],
        json!([null, 2, 0])
    );
    work.refuses(
        "solve fork.csv --degrees w.txt",
        "no tree exists: every choice",
    );
    work.refuses("solve cut.csv --degrees 2", "host `1` cannot be reached");
    work.refuses("solve trap.csv --degrees 1", "1 slots for 2 members");
    work.refuses("solve trap.csv --degrees 0", "not a degree");
    work.refuses("solve trap.csv --degrees 2 --source 3", "no host 3");
    work.refuses(
        "solve trap.csv --degrees 2 --export-lp trap.csv",
        "one of the inputs",
    );
}

#[test]
fn check_says_what_it_understood() {
    let work = Workspace::with(&[
        ("d.csv", "0,0.1,0.2\n0.1,0,\n0.4,0,0\n"),
        ("t.avt", "a 2 0 5 9 12\nb 1 3 4\n"),
        ("x.ron", "(churn: Trace(file: \"t.avt\"))"),
    ]);
    let checked = work.json("check d.csv");
    let facts = [
        "hosts",
        "median_delay_ms",
        "asymmetric_share",
        "missing_links",
        "zero_links",
    ]
    .map(|name| checked["network"][name].as_f64().unwrap());
    assert_eq!(facts, [3.0, 0.1, 0.5, 1.0, 1.0]);
    assert!(
        unwrapped(&work.exits(0, "check d.csv").0).contains("unit looks wrong")
            && !unwrapped(&work.exits(0, "check d.csv --unit s").0).contains("unit looks wrong")
    );
    for file in ["t.avt", "x.ron"] {
        let trace = &work.json(&format!("check {file}"))["trace"];
        assert_eq!(
            (&trace["sessions"], &trace["peak_population"]),
            (&json!(3), &json!(2))
        );
    }
}

#[test]
fn labels_that_a_png_cannot_show_are_noted_and_columns_stay_aligned() {
    for (label, padded, is_noted) in [
        ("東京", "東京    abcdef", true),
        ("دبي", "دبي     abcdef", true),
        ("Zürich", "Zürich  abcdef", false),
    ] {
        let work = Workspace::with(&[(
            "d.csv",
            &format!(",abcdef,{label}\nabcdef,0,20\n{label},20,0\n"),
        )]);
        let (text, notes) = work.exits(0, "solve d.csv --degrees 2");
        assert!(
            text.contains(padded) && notes.contains("add --svg") == is_noted,
            "{text}{notes}"
        );
    }
}
