//! The example program, which is `sim` with one more recovery rule.

use std::io::Write;
use std::path::Path;
use std::process::Command;

use crate::workspace::Workspace;

#[test]
#[ignore = "needs `cargo build --example own_strategy`"]
fn an_own_rule_is_swept_and_recomputed_when_the_program_changes() {
    let work = Workspace::with(&[("x.ron", r#"(duration: "10m", reconstruction: Off)"#)]);
    let name = format!("own_strategy{}", std::env::consts::EXE_SUFFIX);
    let example = Path::new(env!("CARGO_BIN_EXE_sim"))
        .with_file_name("examples")
        .join(&name);
    std::fs::copy(example, work.path(&name)).unwrap();
    let sweep = || {
        let line = "sweep x.ron --no-charts --replications 2 --vary recovery.strategy=LeastDelay,HopPenalty --vary recovery.strategy.penalty_ms=0,50";
        let output = Command::new(work.path(&name))
            .args(line.split(' '))
            .current_dir(work.path("."))
            .output()
            .unwrap();
        assert!(output.status.success(), "{output:?}");
        String::from_utf8(output.stderr).unwrap()
    };
    assert!(sweep().starts_with("Computing 6 of") && sweep().starts_with("Computing 0 of"));
    let points = work.rows("output/x/sweep.csv");
    let depth = |point: usize| points[point]["depth.mean"].parse::<f64>().unwrap();
    assert!(depth(2) == depth(0) && depth(3) < depth(0));

    // Bytes after its end make it another build that still runs.
    let program = std::fs::File::options().append(true).open(work.path(&name));
    program
        .and_then(|mut file| file.write_all(b"changed"))
        .unwrap();
    let said = sweep();
    assert!(
        said.contains("4 stored runs are from") && said.contains("Computing 4 of"),
        "{said}"
    );
}
