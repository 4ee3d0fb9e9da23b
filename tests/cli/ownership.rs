//! No command loses a file: neither the user's own nor a good result.

use crate::workspace::Workspace;

const SMALL: &str = r#"(duration: "1m", churn: Steady(members: 8), reconstruction: Off)"#;

#[test]
#[ignore = "needs strace"]
fn a_write_that_fails_late_leaves_the_old_result() {
    let work = Workspace::with(&[("small.ron", SMALL)]);
    work.exits(0, "small.ron --no-charts");
    let good = work.read("output/small/summary.json");
    let output = std::process::Command::new("strace")
        .args(["-o", "/dev/null", "-e", "inject=fsync:error=EDQUOT"])
        .args([env!("CARGO_BIN_EXE_sim"), "small.ron", "--seed", "2"])
        .current_dir(work.path("."))
        .output()
        .unwrap();
    let complaint = String::from_utf8_lossy(&output.stderr);
    assert!(
        output.status.code() == Some(1) && complaint.contains("quota"),
        "{complaint}"
    );
    assert_eq!(work.read("output/small/summary.json"), good);
}

const RUN: &str = "small.ron --out mine --no-charts";
const SWEEP: &str = "sweep small.ron --out mine --no-charts --vary seed=1,2 --replications 1";
const SOLVE: &str = "solve delays.csv --degrees 2 --out mine --no-charts";

fn workspace() -> Workspace {
    Workspace::with(&[("small.ron", SMALL), ("delays.csv", "0,5\n5,0\n")])
}

#[test]
fn the_users_own_files_are_refused_before_the_run() {
    for (command, name, text) in [
        (RUN, "scenario.ron", "(seed: 7)"),
        (RUN, "trace.csv", "time_s,event,member\n0,join,a\n"),
        (RUN, "tree.svg", "<svg/>"),
        (
            RUN,
            "summary.json",
            r#"{"format_version": 1, "mine": true}"#,
        ),
        (RUN, "parent_changes.csv", ""),
        (
            SWEEP,
            "report.html",
            "<!DOCTYPE html><title>Sweep report</title>",
        ),
        (SWEEP, "runs.csv", "replication,seed\n"),
        (SOLVE, "solution.csv", "host,parent,delay_ms\n"),
        (SOLVE, "solution.png", "a photograph"),
    ] {
        // In a fresh folder, and in one that already holds results.
        for is_fresh in [true, false] {
            let (work, path) = (workspace(), format!("mine/{name}"));
            if !is_fresh {
                work.exits(0, command);
            }

            work.write(&path, text);
            work.refuses(command, &format!("{name}: a result would overwrite"));
            assert_eq!(work.read(&path), text);
            assert!(
                !is_fresh || std::fs::read_dir(work.path("mine")).unwrap().count() == 1,
                "{name}"
            );
        }
    }
}

#[test]
fn plot_paper_and_the_lp_export_spare_the_users_files_too() {
    let work = workspace();
    work.exits(0, RUN);
    work.write("mine/tree.png", "a photograph");
    work.refuses("plot mine", "sim did not write it");
    work.write("mine/banded_table3.csv", "mine");
    work.refuses("paper --out mine", "sim did not write it");
    work.write("model.lp", "Minimize\n x\nEnd\n");
    work.refuses(
        &format!("{SOLVE} --export-lp model.lp"),
        "sim did not write it",
    );
    assert!(
        work.read("mine/tree.png") == "a photograph"
            && work.read("model.lp").starts_with("Minimize")
    );
    for _ in 0..2 {
        work.exits(0, &format!("{SOLVE} --export-lp new.lp"));
    }
}

#[test]
fn results_without_a_ledger_are_known_by_their_contents() {
    let work = workspace();
    let commands = [RUN, SWEEP, SOLVE].map(|command| command.replace("--no-charts", "--svg"));
    commands
        .iter()
        .for_each(|command| drop(work.exits(0, command)));
    work.exits(
        0,
        &format!(
            "{} --log-parents --set reconstruction=Periodic",
            commands[0]
        ),
    );
    std::fs::remove_file(work.path("mine/.sim-sha256")).unwrap();
    for command in [RUN, SWEEP, SOLVE] {
        work.exits(0, command);
    }
    assert!(
        ["tree.svg", "report.html", "solution.png"]
            .iter()
            .all(|name| !work.path("mine").join(name).exists())
    );
}

#[test]
fn an_edited_scenario_is_rewritten_only_by_its_own_run() {
    let work = workspace();
    work.exits(0, RUN);
    let edited = work
        .read("mine/scenario.ron")
        .replace("seed: 1,", "seed: 9,");
    work.write("mine/scenario.ron", &edited);
    work.refuses(RUN, "has changed since sim wrote it");
    work.exits(0, "mine/scenario.ron --out mine --no-charts");
    assert_eq!(work.read("mine/scenario.ron"), edited);
    work.write("mine/scenario.ron", &format!("{edited}// Why nine.\n"));
    work.refuses("mine/scenario.ron --out mine", "has changed since");
}
