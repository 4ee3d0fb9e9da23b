//! Timing whole processes.

use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};
use std::time::{Duration, Instant};

use serde_json::Value;

pub struct Measured {
    pub seconds: f64,
    /// Zero where there is no `/proc`.
    pub peak_mb: f64,
    pub json: Value,
}

impl Measured {
    /// The mean and the half-width of a figure at one point of a sweep.
    pub fn estimate(&self, point: usize, figure: &str) -> (f64, f64) {
        let names = self.json["figure_names"].as_array().expect("a sweep");
        let position = names
            .iter()
            .position(|name| name == figure)
            .unwrap_or_else(|| panic!("no figure {figure}"));
        let part = |name: &str| {
            self.json["points"][point]["figures"][position][name]
                .as_f64()
                .unwrap_or(f64::NAN)
        };
        (part("mean"), part("ci95"))
    }

    /// A number by its dotted name.
    pub fn get(&self, name: &str) -> f64 {
        let nested = name
            .split('.')
            .try_fold(&self.json, |value, key| value.get(key));
        self.json
            .get(name)
            .or(nested)
            .and_then(Value::as_f64)
            .unwrap_or_else(|| panic!("no figure {name}"))
    }
}

/// The arguments after `cargo bench --bench NAME --`.
pub fn arguments() -> Vec<PathBuf> {
    std::env::args()
        .skip(1)
        .filter(|argument| argument != "--bench")
        .map(PathBuf::from)
        .collect()
}

pub fn scratch() -> tempfile::TempDir {
    tempfile::tempdir_in(env!("CARGO_TARGET_TMPDIR")).expect("a scratch folder")
}

/// `sim` with these words, printing JSON and writing under `folder`.
pub fn sim(folder: &Path, words: &[&str]) -> Command {
    sim_at(Path::new(env!("CARGO_BIN_EXE_sim")), folder, words)
}

/// The same with another build.
pub fn sim_at(program: &Path, folder: &Path, words: &[&str]) -> Command {
    let mut command = Command::new(program);
    command
        .args(words)
        .arg("--json")
        .arg("--out")
        .arg(folder.join("out"));
    command
}

pub fn measure(command: &mut Command) -> Measured {
    let started = Instant::now();
    let child = command
        .stdout(Stdio::piped())
        .stderr(Stdio::piped())
        .spawn()
        .expect("the command starts");
    let status = format!("/proc/{}/status", child.id());
    let watcher = std::thread::spawn(move || {
        let peak_kb = || {
            std::fs::read_to_string(&status)
                .ok()?
                .split("VmHWM:")
                .nth(1)?
                .split_whitespace()
                .next()?
                .parse::<f64>()
                .ok()
        };
        std::iter::from_fn(peak_kb)
            .inspect(|_| std::thread::sleep(Duration::from_millis(10)))
            .fold(0.0, f64::max)
    });
    let output = child.wait_with_output().expect("the command ends");
    let seconds = started.elapsed().as_secs_f64();
    assert!(
        output.status.success(),
        "{command:?}: {}",
        String::from_utf8_lossy(&output.stderr)
    );
    let json = serde_json::from_slice(&output.stdout).expect("JSON on standard output");
    Measured {
        seconds,
        peak_mb: watcher.join().expect("the watcher ends") / 1024.0,
        json,
    }
}

/// `sim solve` on a matrix. `link` gives ms, or `None` for a missing link.
pub fn solve(count: usize, link: impl Fn(usize, usize) -> Option<f64>, flags: &str) -> Measured {
    let cell = |from, to| match link(from, to) {
        _ if from == to => "0".to_owned(),
        ms => ms.unwrap_or(-1.0).to_string(),
    };
    let row = |from| Vec::from_iter((0..count).map(|to| cell(from, to))).join(",");
    let scratch = scratch();
    let path = scratch.path().join("delays.csv");
    std::fs::write(&path, Vec::from_iter((0..count).map(row)).join("\n"))
        .expect("the matrix is written");
    measure(
        sim(scratch.path(), &["solve", "--no-charts"])
            .arg(path)
            .args(shlex::split(flags).expect("the quotes match")),
    )
}
