//! What an earlier release stored still opens. `tests/stored/N` was written in format version N and
//! is never regenerated.

use std::path::Path;

use crate::workspace::Workspace;

fn copy(from: &Path, to: &Path) {
    std::fs::create_dir_all(to).unwrap();
    for entry in std::fs::read_dir(from).unwrap().map(Result::unwrap) {
        if entry.path().is_dir() {
            copy(&entry.path(), &to.join(entry.file_name()));
        } else {
            std::fs::copy(entry.path(), to.join(entry.file_name())).unwrap();
        }
    }
}

#[test]
fn version_1_is_redrawn_rerun_and_resumed() {
    let work = Workspace::with(&[]);
    copy(
        Path::new(concat!(env!("CARGO_MANIFEST_DIR"), "/tests/stored/1")),
        &work.path("old"),
    );
    work.exits(0, "plot old");
    assert!(work.is_png("old/tree.png") && work.is_png("old/sweep_trade_off.png"));
    assert!(
        work.read("old/report.html")
            .contains("<h1>Sweep of old</h1>")
    );

    // None of the corrections since touches this scenario. If this fails, the model has changed:
    // see "Compatibility" in docs/development.md.
    let summary: serde_json::Value = serde_json::from_str(&work.read("old/summary.json")).unwrap();
    let again = work.json("old/scenario.ron --no-charts --out old");
    let mut figures = summary.as_object().unwrap().iter();
    assert!(
        figures.all(|(name, value)| name == "model_version" || again[name] == *value),
        "{again}"
    );

    let runs = work.rows("old/runs.csv");
    let resume = "sweep old/sweep.ron --out old --replications 3 --no-charts";
    work.refuses(&format!("{resume} --merge"), "earlier model version");
    let (_, said) = work.exits(0, resume);
    assert!(
        said.contains("4 stored runs are from an earlier model version"),
        "{said}"
    );
    assert!(
        runs[0]
            .iter()
            .all(|(name, value)| work.rows("old/runs.csv")[0][name] == *value)
    );
    assert!(work.exits(0, resume).1.starts_with("Computing 0 of"));
}

#[test]
fn a_later_format_is_refused_by_name() {
    Workspace::with(&[("new/summary.json", r#"{"format_version": 99}"#)])
        .refuses("plot new", "format version 99");
}
