//! A setting never does nothing in silence.

use crate::caveats::RELAY_CRASH;
use crate::workspace::Workspace;

const SMALL: &str =
    r#"(duration: "3m", churn: Steady(members: 8), reconstruction: Periodic(handover: "1ms"))"#;

#[test]
fn a_field_is_noted_where_it_changes_no_figure_and_not_where_it_applies() {
    let work = Workspace::with(&[
        ("x.ron", SMALL),
        (
            "full.csv",
            "time,event,member,degree\n0,join,a,3\n1,join,b,2\n170,crash,a,\n",
        ),
        ("bare.csv", "start,end\n0,170\n1,180\n"),
    ]);
    let [full, bare] = ["full", "bare"].map(|name| format!("churn=Trace(file:\"{name}.csv\")"));
    // A setting, a change under which it is idle, and one under which it applies.
    for (setting, idle, applies) in [
        (
            "recovery.switchover=9ms",
            "seed=1",
            "recovery.strategy=Backup",
        ),
        ("recovery.refresh=1s", "seed=1", "recovery.strategy=Backup"),
        ("recovery.reconnect=1s", "recovery.probing=()", "seed=1"),
        ("recovery.detection=9s", "churn.crash_share=0", "seed=1"),
        (
            "churn.lifetime=Constant",
            "churn.joins_per_second=0",
            "seed=1",
        ),
        ("churn.crash_share=1", "churn.joins_per_second=0", "seed=1"),
        ("churn.crash_share=1", &full, &bare),
        ("churn.degree=Fixed(9)", &full, &bare),
        (
            "reconstruction.min_interval=1s",
            "seed=1",
            "reconstruction.above_ms=50",
        ),
        (
            "reconstruction.search.d_max=9",
            "seed=1",
            "reconstruction.algorithm=PaperTabu",
        ),
        (
            "reconstruction.search.initial=Greedy",
            "seed=1",
            "reconstruction.algorithm=PaperTabu",
        ),
        (
            "reconstruction.search.effort=2",
            "reconstruction.algorithm=Compact",
            "seed=1",
        ),
    ] {
        let path = format!("`{}`", setting.split('=').next().unwrap());
        let run = |flags: &str| work.exits(0, &format!("x.ron --no-charts --json {flags}"));
        let (figures, notes) = run(&format!("--set '{idle}' --set '{setting}'"));
        assert!(notes.contains(&path), "{setting}: {notes}");
        assert_eq!(figures, run(&format!("--set '{idle}'")).0, "{setting}");
        let (_, notes) = run(&format!("--set '{applies}' --set '{setting}'"));
        assert!(
            !notes.contains(&format!("{path} has")),
            "{setting}: {notes}"
        );
    }
}

#[test]
fn a_setting_that_does_other_than_its_name_says_is_noted() {
    let work = Workspace::with(&[("x.ron", SMALL)]);
    let notes = |line: &str| work.exits(0, &format!("{line} --no-charts")).1;
    let replan = "x.ron --set recovery.strategy=Replan --set reconstruction";
    for (line, words) in [
        (
            &*format!("{replan}.max_moves=3"),
            "not for the moves that Replan makes",
        ),
        (
            &format!("{replan}.compute_time=5s"),
            "not for the moves that Replan makes",
        ),
        (
            &format!("{replan}.algorithm=Annealing"),
            "Annealing ignores the price",
        ),
        (
            "x.ron --set reconstruction.max_moves=Off",
            "turns off all rebuilding",
        ),
        (
            "sweep x.ron --vary reconstruction.max_moves=1,Off",
            "turns off all rebuilding",
        ),
        ("x.ron --set reconstruction.every=1h", "no periodic rebuild"),
        (
            "x.ron --set reconstruction.compute_time=1h",
            "no rebuilt tree is ever applied",
        ),
        (
            "sweep x.ron --vary buffer=1h,2h",
            "varying `buffer` had no effect",
        ),
        (
            "sweep x.ron --vary seed=1 --max-tasks 2",
            "only together with --slurm",
        ),
        (
            "sweep x.ron --vary seed=1 --precision 5% --max-replications 3",
            "only 3 of the 5",
        ),
    ] {
        assert!(notes(line).contains(words), "{line}");
    }
    for line in [
        "x.ron",
        "x.ron --set recovery.strategy=Replan",
        "x.ron --set reconstruction.every=Off",
    ] {
        assert!(!notes(line).contains("note:"), "{line}");
    }
}

#[test]
fn a_failure_that_hits_nobody_is_noted() {
    let work = Workspace::with(&[("x.ron", RELAY_CRASH)]);
    for command in ["x.ron", "sweep x.ron --vary seed=1 --replications 1"] {
        for (host, is_noted) in [
            ("Frankfurt", true),
            ("Washington", false),
            ("Montreal", false),
        ] {
            let line =
                format!("{command} --no-charts --set 'failures.0.region=Hosts([\"{host}\"])'");
            assert_eq!(
                work.exits(0, &line).1.contains("failures.0 hits nobody"),
                is_noted,
                "{line}"
            );
        }
    }
}
