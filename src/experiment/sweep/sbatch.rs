//! The options that a user passes on to `sbatch`, divided between a sweep's array and its merge.
//!
//! They are read as sbatch reads them (`getopt_long`): a value is attached or is the next word,
//! short options can be bundled, and a long one can be cut to any prefix that is its alone.

use crate::input::{InputError, Result, quoted};

/// The long options in sbatch's manual that take no value, or only an attached one.
const SWITCHES: &str = "contiguous exclusive get-user-env help hold ignore-pbs nice no-kill \
    no-requeue overcommit oversubscribe parsable propagate quiet reboot requeue spread-job \
    test-only usage use-min-nodes verbose version wait";
/// The options of sbatch that need a value.
const VALUED: &str = "account acctg-freq array batch bb bbf begin chdir cluster-constraint \
    clusters comment constraint container core-spec cores-per-socket cpu-freq cpus-per-gpu \
    cpus-per-task deadline delay-boot dependency distribution error exclude export export-file \
    extra-node-info gid gpu-bind gpu-freq gpus gpus-per-node gpus-per-socket gpus-per-task gres \
    gres-flags hint input job-name kill-on-invalid-dep licenses mail-type mail-user mcs-label mem \
    mem-bind mem-per-cpu mem-per-gpu mincpus network nodefile nodelist nodes ntasks \
    ntasks-per-core ntasks-per-gpu ntasks-per-node ntasks-per-socket open-mode output partition \
    power prefer priority profile qos reservation signal sockets-per-node switches thread-spec \
    threads-per-core time time-min tmp uid wait-all-nodes wckey wrap";
const SHORT_SWITCHES: &str = "hHOQsvVW";
const SHORT_VALUED: &str = "aAbBcCdDeFGiJLmMnNopqStwx";
/// The short forms of the options that are not simply passed on.
const SHORT_FORMS: [(char, &str); 4] = [
    ('a', "array"),
    ('d', "dependency"),
    ('H', "hold"),
    ('Q', "quiet"),
];

/// Stands for `--array`, and would make an array of the merge too.
pub(super) const ARRAY_VARIABLE: &str = "SBATCH_ARRAY_INX";

#[derive(Default)]
pub(crate) struct SbatchOptions {
    pub(super) for_array: Vec<String>,
    pub(super) for_merge: Vec<String>,
    /// The most tasks that may run at once.
    pub(super) throttle: Option<u32>,
    pub notices: Vec<String>,
}

/// One option with its value.
struct GivenOption {
    /// The full long name, where it matters.
    name: Option<&'static str>,
    value: Option<String>,
    /// What to hand to sbatch.
    words: Vec<String>,
}

impl SbatchOptions {
    /// Reads the options from the words after `--`, and from the environment.
    pub(crate) fn read(words: &[String]) -> Result<Self> {
        let mut options = Self::default();
        let mut array = std::env::var(ARRAY_VARIABLE)
            .ok()
            .filter(|value| !value.is_empty())
            .map(|value| (ARRAY_VARIABLE, value));
        for given in split(words)? {
            match given.name {
                Some("array") => array = given.value.map(|value| ("--array", value)),
                // This option would hide the job's id, and sbatch's output is not shown anyway.
                Some("quiet") => {}
                // The merge waits for the array, and so for all that the array waits for.
                Some("dependency" | "hold") => options.for_array.extend(given.words),
                Some("wrap") => return Err(not_an_option("--wrap")),
                _ => {
                    options.for_array.extend_from_slice(&given.words);
                    options.for_merge.extend(given.words);
                }
            }
        }
        if let Some((place, value)) = array {
            options.take_throttle(place, &value)?;
        }
        Ok(options)
    }

    fn take_throttle(&mut self, place: &str, array: &str) -> Result<()> {
        let (indexes, limit) = array.split_once('%').unzip();
        self.throttle = limit.map(str::parse).transpose().map_err(|_| {
            InputError::new(
                format!("{} has no whole number after its `%`", quoted(array)),
                "to run five tasks at a time, write --array=%5",
            )
            .at(place)
        })?;
        let indexes = indexes.unwrap_or(array);
        if !indexes.is_empty() {
            self.notices.push(format!(
                "{place}: the indexes {} are not used, since the sweep numbers its own tasks; --max-tasks limits how many there are",
                quoted(indexes)
            ));
        }
        Ok(())
    }
}

type Words<'a> = std::iter::Peekable<std::slice::Iter<'a, String>>;

fn split(words: &[String]) -> Result<Vec<GivenOption>> {
    let mut rest = words.iter().peekable();
    let mut options = Vec::new();
    while let Some(word) = rest.next() {
        match word.strip_prefix('-') {
            None | Some("" | "-") => return Err(not_an_option(word)),
            Some(long) if long.starts_with('-') => options.push(long_option(word, &mut rest)?),
            Some(letters) => options.extend(short_options(letters, &mut rest)?),
        }
    }
    Ok(options)
}

fn long_option(word: &str, rest: &mut Words<'_>) -> Result<GivenOption> {
    let (written, attached) = word.split_once('=').unzip();
    let name = full_name(&written.unwrap_or(word)["--".len()..]);
    let separate = match name {
        _ if attached.is_some() => None,
        Some(name) if SWITCHES.split(' ').any(|switch| switch == name) => None,
        Some(_) => Some(value_of(word, rest)?),
        // An option of a plugin or of another version.
        None => rest.next_if(|next| !next.starts_with('-')).cloned(),
    };
    Ok(GivenOption {
        name,
        value: attached.map(str::to_owned).or(separate.clone()),
        words: std::iter::once(word.to_owned()).chain(separate).collect(),
    })
}

fn full_name(written: &str) -> Option<&'static str> {
    let names = SWITCHES.split(' ').chain(VALUED.split(' '));
    let fitting: Vec<&str> = names.filter(|name| name.starts_with(written)).collect();
    match fitting[..] {
        [only] => Some(only),
        _ => fitting.into_iter().find(|&name| name == written),
    }
}

/// The first letter that is no switch has the rest of the word for its value.
fn short_options(letters: &str, rest: &mut Words<'_>) -> Result<Vec<GivenOption>> {
    let mut letters = letters.chars();
    let mut options = Vec::new();
    while let Some(letter) = letters.next() {
        let attached: String = if SHORT_SWITCHES.contains(letter) {
            String::new()
        } else {
            letters.by_ref().collect()
        };
        let word = format!("-{letter}{attached}");
        let separate = (attached.is_empty() && SHORT_VALUED.contains(letter))
            .then(|| value_of(&word, rest))
            .transpose()?;
        let form = SHORT_FORMS.iter().find(|form| form.0 == letter);
        options.push(GivenOption {
            name: form.map(|form| form.1),
            value: separate.clone().or(Some(attached)),
            words: std::iter::once(word).chain(separate).collect(),
        });
    }
    Ok(options)
}

/// Left to sbatch, an option without its value would take the next of ours for it.
fn value_of(option: &str, rest: &mut Words<'_>) -> Result<String> {
    rest.next().cloned().ok_or_else(|| {
        InputError::new(
            format!("sbatch's option {} has no value", quoted(option)),
            "give it one, or leave it out",
        )
    })
}

fn not_an_option(word: &str) -> InputError {
    InputError::new(
        format!(
            "{} would have sbatch submit something other than the sweep",
            quoted(word)
        ),
        "after `--` give only options for one job, such as --time=30 or --nice=5; sim writes the scripts",
    )
}
