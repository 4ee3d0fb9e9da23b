//! The unit of uploads in files, and uploads that are all unlimited.

use std::collections::BTreeSet;

use crate::files::path;
use crate::workspace::Workspace;

fn samples(text: &str, fields: &str) -> Workspace {
    let scenario = format!(
        r#"(duration: "1m", reconstruction: Off, churn: Steady(members: 30, upload_mbps: Empirical(file: "u.csv", {fields})))"#
    );
    Workspace::with(&[("x.ron", &scenario), ("u.csv", text)])
}

/// The distinct uploads of a run's members, in Mbit/s.
fn drawn(work: &Workspace, command: &str) -> Vec<String> {
    work.exits(0, &format!("{command} --no-charts --export --out out"));
    let rows = work.rows("out/export/churn.csv");
    let joins = rows.iter().filter(|row| row["event"] == "join");
    Vec::from_iter(BTreeSet::from_iter(
        joins.map(|row| row["upload_mbps"].clone()),
    ))
}

#[test]
fn bits_a_second_are_refused_until_the_unit_is_set() {
    let work = Workspace::with(&[]);
    let run = format!("'{}'", path("uploads-bits.ron"));
    work.refuses(&run, "`unit: Bps`");
    work.refuses(&run, "Ookla's CLI writes bytes a second");
    assert_eq!(
        drawn(&work, &format!("{run} --set churn.upload_mbps.unit=Bps")),
        ["2.5", "5.500001"]
    );
    samples("40000000\n", "").refuses("x.ron", "`unit: Bps`");
}

#[test]
fn a_header_must_agree_with_the_unit() {
    let units = [("Bps", "2500000"), ("Kbps", "2500"), ("Mbps", "2.5")];
    for (header, named) in [
        ("upload_bps", "Bps"),
        ("Upload (bit/s)", "Bps"),
        ("avg_u_kbps", "Kbps"),
        ("Upload (kb/s)", "Kbps"),
        ("UPLOAD_MBPS", "Mbps"),
        ("Upload [MBit/s]", "Mbps"),
        ("Upload (B/s)", "bytes"),
        ("upload_kBps", "bytes"),
        ("uploadMB", "bytes"),
        ("upload_bytes", "bytes"),
        ("Upload (Gb/s)", "gigabits"),
    ] {
        for (unit, value) in units {
            let work = samples(&format!("{header}\n{value}\n"), &format!("unit: {unit}"));
            if unit == named {
                assert_eq!(drawn(&work, "x.ron"), ["2.5"], "{header}");
            } else if named.ends_with("ps") {
                work.refuses("check x.ron", &format!("set `unit: {named}`"));
            } else {
                work.refuses("check x.ron", "at 8 bits a byte");
            }
        }
    }
}

#[test]
fn a_doubtful_scale_is_noted_wherever_uploads_are_read() {
    let notes =
        |work: &Workspace, file: &str| work.json(&format!("check {file}"))["notices"].to_string();
    for (text, fields, is_doubtful) in [
        ("0\n0\n0\n0.5\n900\n40000\n", "", false),
        ("2500\n5500\n", "", true),
        ("2.5\n5.5\n", "unit: Kbps", true),
        ("400000\n", "unit: Mbps", true),
        ("upload_mbps\n400000\n", "", true),
    ] {
        let notes = notes(&samples(text, fields), "x.ron");
        assert_eq!(
            notes.contains("the unit looks wrong"),
            is_doubtful,
            "{text}"
        );
    }
    let work = samples("upload,upload bytes\n312500,3000000\n", "unit: Bps");
    assert!(notes(&work, "x.ron").contains("multiply them by 8"));

    work.write(
        "t.csv",
        "member,start,end,upload_mbps\na,0,9,2500000\nb,1,9,5500000\n",
    );
    assert!(notes(&work, "t.csv").contains("the median upload is read as 4000000 Mbit/s"));
    work.write("d.csv", "0,5\n5,0\n");
    work.write("bits.txt", "2500000\ninf\n");
    work.refuses(
        "solve d.csv --degrees 2 --uploads bits.txt",
        "speedtest-cli writes bit/s",
    );
}

#[test]
fn a_unit_that_is_left_out_is_not_stored() {
    for (fields, is_stored) in [("", false), ("unit: Kbps", true)] {
        let work = samples("500\n", fields);
        work.exits(0, "x.ron --no-charts");
        assert_eq!(
            work.read("output/x/scenario.ron").contains("unit:"),
            is_stored
        );
    }
}

#[test]
fn the_size_of_a_message_changes_nothing_while_all_uploads_are_unlimited() {
    let work = Workspace::with(&[]);
    let run = format!("'{}' --no-charts", path("unlimited.ron"));
    work.exits(0, &format!("{run} --out without"));
    let (out, err) = work.exits(0, &format!("{run} --out with --set stream.message_kb=2"));
    assert!((out + &err).contains("all are unlimited"));
    for name in [
        "summary.json",
        "trace.csv",
        "reconstructions.csv",
        "trees.csv",
    ] {
        let [with, without] = ["with", "without"].map(|run| work.read(&format!("{run}/{name}")));
        assert!(with == without, "{name}");
    }
}
