//! A sweep as a Slurm job array, followed by a job that merges.

use std::collections::BTreeSet;
use std::io;
use std::path::{Path, PathBuf};
use std::process::Command;

use super::sbatch::{ARRAY_VARIABLE, SbatchOptions};
use super::{Run, Sweep};
use crate::disk::{naming, write_atomically};

pub(crate) struct Submission {
    pub folder: PathBuf,
    pub tasks: usize,
    pub array_job: String,
    pub merge_job: String,
    /// Where both jobs went, if Slurm was given a choice.
    pub cluster: Option<String>,
}

struct Job {
    id: u64,
    cluster: Option<String>,
}

/// Submits the shards that hold one of `missing`. `merge_flags` are for the merging `sim sweep`.
pub(crate) fn submit(
    sweep: &Sweep,
    missing: &[Run],
    out: &Path,
    most_tasks: usize,
    options: &SbatchOptions,
    merge_flags: &[String],
) -> io::Result<Submission> {
    let shards = sweep.part_count().min(most_tasks);
    let tasks: BTreeSet<usize> = missing
        .iter()
        .map(|&run| sweep.part_of(run) % shards)
        .collect();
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
    let throttle = options.throttle.map(|most| format!("%{most}"));
    let indexes = format!(
        "--array={}{}",
        id_ranges(&tasks),
        throttle.unwrap_or_default()
    );
    let array = sbatch(&folder, "array", "%a", &options.for_array, &[indexes])?;
    // A job's id means something only on its own cluster.
    let mut after_array = vec![format!("--dependency=afterany:{}", array.id)];
    after_array.extend(
        array
            .cluster
            .iter()
            .map(|name| format!("--clusters={name}")),
    );
    let merge = sbatch(&folder, "merge", "all", &options.for_merge, &after_array).map_err(|error| {
        io::Error::other(format!(
            "job {} is submitted, but its merge is not; when it ends, run this sweep with --merge\n{error}",
            array.id
        ))
    })?;
    Ok(Submission {
        folder,
        tasks: tasks.len(),
        array_job: array.id.to_string(),
        merge_job: merge.id.to_string(),
        cluster: array.cluster,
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
    essential: &[String],
) -> io::Result<Job> {
    // Slurm expands `%` in a log's path, and stops expanding altogether at a backslash.
    let logs = folder.to_string_lossy().replace('%', "%%");
    let log = if logs.contains('\\') {
        "/dev/null".to_owned()
    } else {
        format!("{logs}/{name}-{task}.log")
    };
    // An option would override the user's variable.
    let defaults = [
        ("SBATCH_JOB_NAME", format!("--job-name=sim-{name}")),
        ("SBATCH_OUTPUT", format!("--output={log}")),
    ]
    .into_iter()
    .filter(|(variable, _)| std::env::var_os(variable).is_none_or(|value| value.is_empty()));
    let output = Command::new("sbatch")
        .env_remove(ARRAY_VARIABLE)
        .args(defaults.map(|(_, option)| option))
        .args(options)
        .arg("--parsable")
        .args(essential)
        .arg(folder.join(format!("{name}.sh")))
        .output()
        .map_err(|error| io::Error::other(format!("cannot run sbatch: {error}\n  help: submit from a login node of the cluster; for another scheduler use --shard")))?;
    let [reply, complaint] =
        [&output.stdout, &output.stderr].map(|text| String::from_utf8_lossy(text));
    // With --wait, sbatch fails if a task did, but the job is real and still has to be merged.
    reply.lines().rev().find_map(job_in).ok_or_else(|| {
        let said = format!("{reply}{complaint}");
        io::Error::other(if output.status.success() {
            format!("sbatch succeeded but named no job: {}\n  help: --test-only submits none; otherwise look at `squeue` before you submit again", said.trim())
        } else {
            format!("sbatch submitted nothing: {}\n  help: check the options after `--`; if the array is too large, lower --max-tasks", said.trim())
        })
    })
}

/// Reads `ID` or `ID;CLUSTER`. A site's wrapper may print other lines around it.
fn job_in(line: &str) -> Option<Job> {
    let mut fields = line.trim().split(';');
    Some(Job {
        id: fields.next()?.parse().ok()?,
        cluster: fields
            .next()
            .filter(|name| !name.is_empty())
            .map(str::to_owned),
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
