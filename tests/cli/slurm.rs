//! What `sim sweep --slurm` asks of `sbatch`.
#![cfg(unix)]

use std::os::unix::fs::PermissionsExt;

use crate::workspace::Workspace;

/// Records each call, and answers with the next of jobs 101, 102, … amid a site's own lines.
const MOCK: &str = r#"#!/bin/sh
job=101
while [ -e "call-$job" ]; do job=$((job + 1)); done
printf '%s\n' "$@" ${SBATCH_ARRAY_INX+"--array=$SBATCH_ARRAY_INX"} >"call-$job"
[ "$job" != "$MOCK_REJECTS" ] || { echo "sbatch: error: invalid partition" >&2; exit 1; }
case " $* " in *" --test-only "*) echo "sbatch: Job $job to start at noon" >&2; exit ;; esac
echo "Welcome to the cluster"
echo "$job${MOCK_CLUSTER:+;$MOCK_CLUSTER}"
echo "Your quota is nearly used"
"#;
const SWEEP: &str = "sweep x.ron --vary seed=1,2 --replications 2 --slurm --json";

struct Submitted {
    code: Option<i32>,
    out: String,
    err: String,
    /// The options of each call, without the script.
    calls: Vec<Vec<String>>,
}

fn submit(options: &str, variables: &[(&str, &str)]) -> Submitted {
    let work = Workspace::with(&[("x.ron", r#"(duration: "1m")"#)]);
    work.write("bin/sbatch", MOCK);
    let executable = std::fs::Permissions::from_mode(0o755);
    std::fs::set_permissions(work.path("bin/sbatch"), executable).unwrap();
    let output = work
        .command(&format!("{SWEEP} -- {options}"))
        .env_clear()
        .env("PATH", work.path("bin"))
        .envs(variables.iter().copied())
        .output()
        .unwrap();
    let calls = (101..)
        .map_while(|job| std::fs::read_to_string(work.path(&format!("call-{job}"))).ok())
        .map(|call| {
            let options = call.lines().filter(|word| !word.ends_with(".sh"));
            options.map(str::to_owned).collect()
        });
    Submitted {
        code: output.status.code(),
        out: String::from_utf8(output.stdout).unwrap(),
        err: String::from_utf8(output.stderr).unwrap(),
        calls: calls.collect(),
    }
}

/// What the array and the merge were given after our name and log.
#[track_caller]
fn asked(options: &str, variables: &[(&str, &str)]) -> [String; 2] {
    let submitted = submit(options, variables);
    assert_eq!(submitted.code, Some(0), "{options}: {}", submitted.err);
    let jobs: serde_json::Value = serde_json::from_str(&submitted.out).unwrap();
    assert!(jobs["array_job"] == "101" && jobs["merge_job"] == "102");
    [0, 1].map(|call| submitted.calls[call][2..].join(" "))
}

const ARRAY: &str = "--parsable --array=0-3";
const MERGE: &str = "--parsable --dependency=afterany:101";

#[test]
fn a_throttle_limits_the_array_and_the_merge_stays_one_job() {
    let throttled = [format!("{ARRAY}%5"), MERGE.to_owned()];
    for options in [
        "--array=0-99%5",
        "--array 0-99%5",
        "--array=%5",
        "--ar=1,2%5",
        "--arr %5",
        "-a 0-15:4%5",
        "-a%5",
        "-Qa %5",
        "-a %9 --array=%5",
    ] {
        assert_eq!(asked(options, &[]), throttled, "{options}");
    }
    assert_eq!(asked("", &[("SBATCH_ARRAY_INX", "0-9%5")]), throttled);
    assert_eq!(asked("-a%5", &[("SBATCH_ARRAY_INX", "0-9%2")]), throttled);
    assert_eq!(asked("--array=0-99", &[]), [ARRAY, MERGE]);
    assert!(submit("-a 0-99", &[]).err.contains("`0-99` are not used"));
    assert!(!submit("-a %5", &[]).err.contains("not used"));
}

#[test]
fn the_merge_follows_the_array_to_its_cluster() {
    let chosen = ("MOCK_CLUSTER", "west");
    for options in ["--clusters=east,west", "-M all", "-Meast,west"] {
        assert_eq!(
            asked(options, &[chosen]),
            [
                format!("{options} {ARRAY}"),
                format!("{options} {MERGE} --clusters=west")
            ]
        );
    }
    let by_variable = [chosen, ("SBATCH_CLUSTERS", "east,west")];
    assert!(asked("", &by_variable)[1].ends_with("--clusters=west"));
    assert!(submit("", &by_variable).err.contains("cluster west"));
}

#[test]
fn quiet_is_dropped_and_all_else_arrives_as_written() {
    for (options, passed) in [
        ("--quiet -t 5", "-t 5"),
        ("-p short --qu", "-p short"),
        ("-Q --qos=low", "--qos=low"),
        ("-WQt5", "-W -t5"),
        ("--comment -Q -J --array=1", "--comment -Q -J --array=1"),
        ("-JQa -k --exclusive -Q", "-JQa -k --exclusive"),
        ("--plugin on --other -Q", "--plugin on --other"),
    ] {
        let expected = [ARRAY, MERGE].map(|ours| format!("{passed} {ours}"));
        assert_eq!(asked(options, &[]), expected);
    }
}

#[test]
fn the_array_alone_waits_for_what_the_user_names() {
    for options in ["-d afterok:7", "--depend=singleton", "--hold", "-H"] {
        let expected = [format!("{options} {ARRAY}"), MERGE.to_owned()];
        assert_eq!(asked(options, &[]), expected);
    }
}

#[test]
fn our_name_and_log_give_way_to_the_users_variables() {
    let named = submit("", &[("SBATCH_JOB_NAME", "x"), ("SBATCH_OUTPUT", "%j")]);
    assert_eq!(named.calls[0].join(" "), ARRAY);
}

#[test]
fn options_that_would_submit_something_else_are_refused_first() {
    for (options, words) in [
        ("job.sh", "`job.sh` would"),
        ("--nice 5", "`5` would"),
        ("-n1 : -n2", "`:` would"),
        ("--wrap hostname", "`--wrap` would"),
        ("-t 5 --comment", "`--comment` has no value"),
        ("-Wp", "`-p` has no value"),
        ("--array=0-9%five", "no whole number"),
    ] {
        let refused = submit(options, &[]);
        assert!(
            refused.code == Some(2) && refused.calls.is_empty() && refused.err.contains(words),
            "{options}: {}",
            refused.err
        );
    }
}

#[test]
fn a_failure_says_what_was_submitted() {
    for (options, rejected, calls, words) in [
        ("", "101", 1, "submitted nothing: sbatch: error: invalid"),
        ("", "102", 2, "job 101 is submitted, but its merge is not"),
        (
            "--test-only",
            "",
            1,
            "named no job: sbatch: Job 101 to start",
        ),
    ] {
        let failed = submit(options, &[("MOCK_REJECTS", rejected)]);
        assert_eq!((failed.code, failed.calls.len()), (Some(1), calls));
        assert!(failed.err.contains(words), "{}", failed.err);
    }
}

#[test]
#[ignore = "needs Slurm"]
fn a_real_slurm_keeps_the_throttle_and_one_merge() {
    let work = Workspace::with(&[("x.ron", r#"(duration: "1m")"#)]);
    let (out, _) = work.exits(0, &format!("{SWEEP} -- -HQa 0-99%2"));
    let jobs: serde_json::Value = serde_json::from_str(&out).unwrap();
    let [array, merge] = ["array_job", "merge_job"].map(|job| jobs[job].as_str().unwrap());
    let slurm = |program: &str, words: &[&str]| {
        let output = std::process::Command::new(program).args(words).output();
        String::from_utf8(output.unwrap().stdout).unwrap()
    };
    let queued = [array, merge].map(|job| slurm("squeue", &["-h", "-j", job, "-o", "%K %E"]));
    slurm("scancel", &[merge, array]);
    assert!(queued[0].starts_with("0-3%2 "), "{queued:?}");
    assert!(
        queued[1].starts_with(&format!("N/A afterany:{array}")),
        "{queued:?}"
    );
}
