//! A file on disk, gzipped or not. Opening it reads only its start, so that it can be recognised,
//! and refused, before the rest is loaded.

use std::borrow::Cow;
use std::fs::File;
use std::io::{BufRead, BufReader, Read};
use std::path::{Path, PathBuf};
use std::sync::OnceLock;

use flate2::bufread::GzDecoder;
use sha2::{Digest, Sha256};

use super::{InputError, Notices, Result, limits, text};

/// Holds thirty rows of any square matrix that is within the limits.
const START_BYTES: u64 = 4 << 20;
const GZIP_MAGIC: &[u8] = &[0x1f, 0x8b];

pub(crate) struct TextFile {
    pub path: PathBuf,
    most_bytes: u64,
    start: Vec<u8>,
    decoded: OnceLock<Result<(String, Notices)>>,
    /// Loaded in place of the text by the reader of a binary format.
    raw: OnceLock<Result<Vec<u8>>>,
}

impl TextFile {
    pub(crate) fn read(path: &Path, most_bytes: u64) -> Result<Self> {
        let start = load(path, most_bytes, START_BYTES).map_err(|error| error.in_file(path))?;
        Ok(Self::starting_with(path, most_bytes, start))
    }

    pub(super) fn starting_with(path: &Path, most_bytes: u64, start: Vec<u8>) -> Self {
        Self {
            path: path.to_owned(),
            most_bytes,
            start,
            decoded: OnceLock::new(),
            raw: OnceLock::new(),
        }
    }

    fn is_short(&self) -> bool {
        (self.start.len() as u64) < START_BYTES
    }

    fn load_all(&self) -> Result<Vec<u8>> {
        if self.is_short() {
            return Ok(self.start.clone());
        }
        load(&self.path, self.most_bytes, u64::MAX)
    }

    pub(super) fn first_bytes(&self) -> &[u8] {
        &self.start
    }

    /// Some megabytes of whole lines: all the text of most files.
    pub(super) fn first_lines(&self) -> Result<Cow<'_, str>> {
        if self.is_short() {
            return self.text().map(Cow::from);
        }
        text::first_lines(&self.start).map(Cow::from)
    }

    pub(super) fn bytes(&self) -> Result<&[u8]> {
        self.raw
            .get_or_init(|| self.load_all())
            .as_deref()
            .map_err(Clone::clone)
    }

    /// All of it, with a line feed for every kind of line end.
    pub(crate) fn text(&self) -> Result<&str> {
        let decoded = self.decoded.get_or_init(|| {
            let mut notices = Notices::new();
            Ok((text::whole(self.load_all()?, &mut notices)?, notices))
        });
        match decoded {
            Ok((text, _)) => Ok(text),
            Err(error) => Err(error.clone().in_file(&self.path)),
        }
    }

    /// Identifies the contents, whatever the compression, encoding and line ends.
    pub(crate) fn digest(&self) -> [u8; 32] {
        let contents = match self.raw.get() {
            Some(Ok(bytes)) => bytes,
            _ => self.text().map_or(&*self.start, str::as_bytes),
        };
        Sha256::digest(contents).into()
    }

    /// Runs a reader, and names this file in its error and in its notices.
    pub(super) fn parse<T>(
        &self,
        notices: &mut Notices,
        read: impl FnOnce(&mut Notices) -> Result<T>,
    ) -> Result<T> {
        let mut own = Notices::new();
        let value = read(&mut own).map_err(|error| error.in_file(&self.path))?;
        let of_decoding = self
            .decoded
            .get()
            .into_iter()
            .flatten()
            .flat_map(|(_, notices)| notices);
        notices.extend(
            of_decoding
                .chain(&own)
                .map(|notice| format!("{}: {notice}", self.path.display())),
        );
        Ok(value)
    }
}

/// Up to `wanted` bytes, unpacked.
fn load(path: &Path, most_bytes: u64, wanted: u64) -> Result<Vec<u8>> {
    let unreadable = |error: std::io::Error| {
        InputError::new(
            format!("cannot read the file: {error}"),
            "check the path; in a scenario it is relative to the scenario's folder",
        )
    };
    let too_large = || {
        InputError::new(
            format!("the file is over the limit of {} MiB", most_bytes >> 20),
            "check that it is the right file, or keep a part of it",
        )
    };
    let metadata = std::fs::metadata(path).map_err(unreadable)?;
    if !metadata.is_file() {
        return Err(InputError::new(
            "this is a folder, a pipe or a device",
            "name an ordinary file",
        ));
    }
    if metadata.len() > most_bytes {
        return Err(too_large());
    }
    let mut file = BufReader::with_capacity(1 << 16, File::open(path).map_err(unreadable)?);
    let mut bytes = Vec::with_capacity(metadata.len().min(wanted) as usize);
    let wanted = wanted.min(most_bytes + 1);
    if file.fill_buf().map_err(unreadable)?.starts_with(GZIP_MAGIC) {
        unpack(file, wanted, &mut bytes)?;
    } else {
        file.take(wanted)
            .read_to_end(&mut bytes)
            .map_err(unreadable)?;
    }
    if bytes.len() as u64 > most_bytes {
        return Err(too_large());
    }
    Ok(bytes)
}

/// A gzip file is a row of members. Tapes and block devices pad them with zeros.
fn unpack(file: impl BufRead, wanted: u64, bytes: &mut Vec<u8>) -> Result<()> {
    let damaged = |error: std::io::Error| {
        InputError::new(
            format!("the gzip data is damaged or cut short: {error}"),
            "check that it was downloaded whole",
        )
    };
    // The limit only counts the packed bytes.
    let mut member = GzDecoder::new(file.take(u64::MAX));
    while (bytes.len() as u64) < wanted {
        let step = START_BYTES.min(wanted - bytes.len() as u64);
        let added = member.by_ref().take(step).read_to_end(bytes);
        let has_ended = added.map_err(damaged)? == 0;
        let packed = u64::MAX - member.get_ref().limit();
        if bytes.len() as u64 > (packed * limits::GZIP_RATIO).max(limits::GZIP_BYTES_AT_ANY_RATIO) {
            return Err(InputError::new(
                format!(
                    "the file unpacks to more than {} times its size",
                    limits::GZIP_RATIO
                ),
                "if it is the right file, unpack it yourself",
            ));
        }
        if has_ended {
            let mut rest = member.into_inner();
            if !has_more_after_zeros(&mut rest).map_err(damaged)? {
                break;
            }
            member = GzDecoder::new(rest);
        }
    }
    Ok(())
}

/// Consumes the zeros.
fn has_more_after_zeros(file: &mut impl BufRead) -> std::io::Result<bool> {
    while file.fill_buf()?.first() == Some(&0) {
        file.consume(1);
    }
    Ok(!file.fill_buf()?.is_empty())
}
