//! The files of a series. Each is checked once, and read again at its turn unless there was room to keep it.

use std::collections::{HashMap, HashSet};
use std::path::{Path, PathBuf};

use sha2::{Digest, Sha256};

use super::files::Loaded;
use crate::input::{InputError, NetworkOptions, Notices, Result, limits, quoted, read_network};
use crate::network::Network;
use crate::units::NO_LINK;

/// Snapshots stay in memory until they take this much.
const MOST_KEPT_BYTES: usize = 64 << 20;

pub(super) struct Snapshots {
    /// The first snapshot, with zeros where its diagonal is missing.
    first: Network,
    options: NetworkOptions,
    files: Vec<Snapshot>,
}

struct Snapshot {
    path: PathBuf,
    digest: [u8; 32],
    kept: Option<Network>,
}

impl Snapshots {
    /// The first `most` of the files that match `pattern`.
    pub(super) fn load(
        pattern: &Path,
        most: usize,
        options: &NetworkOptions,
    ) -> Result<Loaded<Self>> {
        Self::load_keeping(MOST_KEPT_BYTES, pattern, most, options)
    }

    fn load_keeping(
        most_bytes: usize,
        pattern: &Path,
        most: usize,
        options: &NetworkOptions,
    ) -> Result<Loaded<Self>> {
        let mut paths = matching(pattern).map_err(|error| error.in_file(pattern))?;
        let mut notices = Notices::new();
        if paths.len() == 1 {
            notices.push(format!(
                "{}: only one file matches, so the delays never change",
                pattern.display()
            ));
        }
        paths.truncate(most);
        let mut files = Vec::new();
        let mut first = None;
        let mut kept_bytes = 0;
        let mut hash = Sha256::new();
        let mut kinds_noted = HashSet::new();
        for path in paths {
            let Loaded {
                value: network,
                notices: found,
                digest,
            } = read(&path, options, first.as_ref())?;
            // What holds for one snapshot mostly holds for all, so each kind of note is given once.
            let kind = |notice: &str| {
                notice
                    .replace(&*path.to_string_lossy(), "")
                    .replace(|letter: char| !letter.is_alphabetic(), "")
            };
            notices.extend(
                found
                    .into_iter()
                    .filter(|notice| kinds_noted.insert(kind(notice))),
            );
            hash.update(digest);
            kept_bytes += network.bytes();
            first.get_or_insert_with(|| network.clone());
            files.push(Snapshot {
                path,
                digest,
                kept: (files.is_empty() || kept_bytes <= most_bytes).then_some(network),
            });
        }
        let first = with_diagonal(first.expect("some file matches"));
        if first.has_gaps() {
            notices.push("a pair that the first snapshot lacks has no link until a later one gives it; after that it keeps its last delay".to_owned());
        }
        Ok(Loaded {
            value: Self {
                first,
                options: options.clone(),
                files,
            },
            notices,
            digest: hash.finalize().into(),
        })
    }

    pub(super) fn first(&self) -> &Network {
        &self.first
    }

    pub(super) fn len(&self) -> usize {
        self.files.len()
    }

    /// A session cannot fail, so if the file has since changed this unwinds with the [`InputError`].
    pub(super) fn get(&self, number: usize) -> Network {
        let Snapshot { path, digest, kept } = &self.files[number];
        let read_again = || match read(path, &self.options, Some(&self.first))? {
            again if again.digest == *digest => Ok(again.value),
            _ => Err(
                InputError::new("the file changed during the run", "run the command again")
                    .in_file(path),
            ),
        };
        kept.clone()
            .map_or_else(read_again, Ok)
            .unwrap_or_else(|error: InputError| std::panic::resume_unwind(Box::new(error)))
    }
}

fn with_diagonal(network: Network) -> Network {
    let Some(hosts) = network.host_count().filter(|_| network.has_gaps()) else {
        return network;
    };
    let delay = |from: usize, to: usize| match network
        .delay(network.host(from as u64), network.host(to as u64))
    {
        NO_LINK if from == to => 0,
        delay => delay,
    };
    Network::from_fn(hosts, delay).with_labels(network.labels().to_vec())
}

fn read(path: &Path, options: &NetworkOptions, first: Option<&Network>) -> Result<Loaded<Network>> {
    Loaded::from_file(path, |file, notices| {
        let (network, _) = read_network(file, options, notices)?;
        let Some(first) = first else {
            return Ok(network);
        };
        let known: HashSet<&String> = first.labels().iter().collect();
        if let Some(label) = network
            .labels()
            .iter()
            .find(|label| !known.is_empty() && !known.contains(label))
        {
            notices.push(format!(
                "{}: hosts that the first snapshot lacks, such as {}, are left out",
                path.display(),
                quoted(label)
            ));
        }
        over_hosts_of(first, &network).map_err(|error| error.in_file(path))
    })
}

/// The delays of `network` with the hosts in the order of `model`. Those that it lacks have no links.
pub(super) fn over_hosts_of(model: &Network, network: &Network) -> Result<Network> {
    let wanted = model.labels();
    let found = network.labels();
    if wanted.is_empty() || found.is_empty() || wanted == found {
        let [count, its_count] = [model, network].map(|network| {
            network
                .host_count()
                .map_or("endless".to_owned(), |count| count.to_string())
        });
        if count != its_count {
            return Err(InputError::new(
                format!("it has {its_count} hosts, and the session {count}"),
                "give the same hosts in the same order, or label them",
            ));
        }
        return Ok(network.clone().with_labels(wanted.to_vec()));
    }
    let rows: HashMap<&String, u64> = found.iter().zip(0..).collect();
    let hosts: Vec<_> = wanted
        .iter()
        .map(|label| rows.get(label).map(|&row| network.host(row)))
        .collect();
    if hosts.iter().all(Option::is_none) || hosts.len() > limits::TABLE_HOSTS {
        return Err(InputError::new(
            format!(
                "its hosts are not those of the session, which begin with {}",
                quoted(&wanted[0])
            ),
            "give the same hosts, under the same labels and in the same order",
        ));
    }
    let delay = |from: usize, to: usize| {
        hosts[from]
            .zip(hosts[to])
            .map_or(NO_LINK, |(from, to)| network.delay(from, to))
    };
    Ok(Network::from_fn(hosts.len(), delay).with_labels(wanted.to_vec()))
}

/// The files that match a pattern, in natural order, so that 10 follows 9.
fn matching(pattern: &Path) -> Result<Vec<PathBuf>> {
    // The folders that exist are no pattern, whatever brackets their names hold.
    let folder = pattern
        .ancestors()
        .skip(1)
        .find(|folder| folder.is_dir())
        .unwrap_or(Path::new(""));
    let rest = pattern.strip_prefix(folder).unwrap_or(pattern);
    let whole = Path::new(&glob::Pattern::escape(&folder.to_string_lossy())).join(rest);
    let options = glob::MatchOptions {
        require_literal_leading_dot: true,
        ..glob::MatchOptions::new()
    };
    let remedy = "name the snapshots with `*` for what differs, as in \"delays/day_*.csv\"";
    let found = glob::glob_with(&whole.to_string_lossy(), options)
        .map_err(|error| InputError::new(format!("this is no pattern: {}", error.msg), remedy))?;
    let found = found
        .take(limits::SNAPSHOTS + 1)
        .collect::<std::result::Result<Vec<PathBuf>, _>>();
    let mut paths =
        found.map_err(|error| InputError::new(error.to_string(), "make the folder readable"))?;
    if paths.len() > limits::SNAPSHOTS {
        return Err(InputError::new(
            format!("over {} files match", limits::SNAPSHOTS),
            "narrow the pattern",
        ));
    }
    paths.retain(|path| !path.is_dir());
    if paths.is_empty() {
        return Err(InputError::new("no file matches", remedy));
    }
    alphanumeric_sort::sort_path_slice(&mut paths);
    Ok(paths)
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::units::MILLISECOND;

    #[test]
    fn a_snapshot_that_is_not_kept_is_read_again_and_must_not_have_changed() {
        let folder = tempfile::tempdir().unwrap();
        let write = |number: i64, ms: i64| {
            std::fs::write(
                folder.path().join(format!("s{number}")),
                format!("0,{ms}\n{ms},0\n"),
            )
            .unwrap()
        };
        (1..=4).for_each(|number| write(number, 10 * number));
        // Two of them fit.
        let snapshots =
            Snapshots::load_keeping(64, &folder.path().join("s*"), 9, &NetworkOptions::default())
                .unwrap()
                .value;
        let delay_ms = |number: usize| {
            let network = snapshots.get(number);
            network.delay(network.host(0), network.host(1)) / MILLISECOND
        };
        assert_eq!([0, 1, 2, 3].map(delay_ms), [10, 20, 30, 40]);
        (1..=4).for_each(|number| write(number, 7));
        assert_eq!(delay_ms(1), 20);
        let error = std::panic::catch_unwind(|| delay_ms(2))
            .unwrap_err()
            .downcast::<InputError>()
            .unwrap();
        assert!(
            error.to_string().contains("s3: the file changed"),
            "{error}"
        );
    }
}
