//! A sweep as a Slurm job array, followed by a job that merges.

use std::collections::BTreeSet;
use std::io;
use std::path::{Path, PathBuf};
use std::process::Command;

use super::Sweep;
use crate::atomic::{naming, write_atomically};

pub(crate) struct Submission {
    pub folder: PathBuf,
    pub tasks: usize,
    pub array_job: String,
    pub merge_job: String,
}

/// Submits the shards that hold one of `missing`. `merge_flags` are for the merging `sim sweep`.
pub(crate) fn submit(
    sweep: &Sweep,
    missing: &[usize],
    out: &Path,
    most_tasks: usize,
    options: &[String],
    merge_flags: &[&str],
) -> io::Result<Submission> {
    let shards = sweep.run_count().min(most_tasks);
    let tasks: BTreeSet<usize> = missing.iter().map(|run| run % shards).collect();
    let out = std::path::absolute(out)?;
    std::fs::create_dir_all(out.join("slurm"))?;
    // Each submission has its own copy of the scenario, which the user may edit while the job waits.
    let folder = tempfile::Builder::new()
        .prefix("job-")
        .tempdir_in(out.join("slurm"))
        .map_err(|error| naming(&out, error))?
        .keep();
    let scenario = folder.join("sweep.ron");
    let command = format!(
        "exec {} sweep {} --out {}",
        shell_word(&std::env::current_exe()?)?,
        shell_word(&scenario)?,
        shell_word(&out)?
    );
    let files = [
        ("sweep.ron", sweep.base.resolved()),
        (
            "array.sh",
            format!(
                "#!/bin/sh\n{command} --shard \"$SLURM_ARRAY_TASK_ID/{shards}\" --jobs \"${{SLURM_CPUS_PER_TASK:-1}}\"\n"
            ),
        ),
        (
            "merge.sh",
            format!("#!/bin/sh\n{command} --merge {}\n", merge_flags.join(" ")),
        ),
    ];
    for (name, text) in files {
        write_atomically(&folder.join(name), |file| file.write_all(text.as_bytes()))?;
    }
    let array_job = sbatch(
        &folder,
        "array",
        "%a",
        options,
        format!("--array={}", id_ranges(&tasks)),
    )?;
    let merge_job = sbatch(&folder, "merge", "all", options, format!("--dependency=afterany:{array_job}"))
        .map_err(|error| io::Error::other(format!("job {array_job} is submitted but its merge is not; when it ends, run this sweep with --merge\n{error}")))?;
    Ok(Submission {
        folder,
        tasks: tasks.len(),
        array_job,
        merge_job,
    })
}

fn shell_word(path: &Path) -> io::Result<String> {
    let word = path.to_str().and_then(|text| shlex::try_quote(text).ok());
    word.map(Into::into).ok_or_else(|| {
        io::Error::other(format!(
            "{} cannot be written in a job script\n  help: use a folder with a Unicode name",
            path.display()
        ))
    })
}

/// The user's options come after our defaults and before what the job depends on, since the last wins.
fn sbatch(
    folder: &Path,
    name: &str,
    task: &str,
    options: &[String],
    essential: String,
) -> io::Result<String> {
    // Slurm expands `%` in a log's path, and stops expanding altogether at a backslash.
    let logs = folder.to_string_lossy().replace('%', "%%");
    let log = if logs.contains('\\') {
        "/dev/null".to_owned()
    } else {
        format!("{logs}/{name}-{task}.log")
    };
    let output = Command::new("sbatch")
        .args([format!("--job-name=sim-{name}"), format!("--output={log}")])
        .args(options)
        .args(["--parsable", &essential])
        .arg(folder.join(format!("{name}.sh")))
        .output()
        .map_err(|error| io::Error::other(format!("cannot run sbatch: {error}\n  help: submit from a login node of the cluster; for another scheduler use --shard")))?;
    let reply = String::from_utf8_lossy(&output.stdout);
    // With --wait, sbatch fails if a task did, but the job is real and still has to be merged.
    let id = reply
        .lines()
        .last()
        .and_then(|line| line.split(';').next())
        .filter(|id| id.parse::<u64>().is_ok());
    id.map(str::to_owned).ok_or_else(|| {
        let complaint = String::from_utf8_lossy(&output.stderr);
        io::Error::other(format!("sbatch submitted nothing: {}\n  help: check the options after `--`; if the array is too large, lower --max-tasks", complaint.trim()))
    })
}

fn id_ranges(ids: &BTreeSet<usize>) -> String {
    let ids: Vec<usize> = ids.iter().copied().collect();
    let range = |run: &[usize]| {
        if run.len() == 1 {
            run[0].to_string()
        } else {
            format!("{}-{}", run[0], run[run.len() - 1])
        }
    };
    ids.chunk_by(|a, b| a + 1 == *b)
        .map(range)
        .collect::<Vec<_>>()
        .join(",")
}
