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
