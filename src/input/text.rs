//! Bytes into text, however an editor or a spreadsheet saved them.

use std::fs::File;
use std::io::Read;
use std::path::{Path, PathBuf};

use encoding_rs::{Encoding, UTF_8, UTF_16BE, UTF_16LE, WINDOWS_1252};
use sha2::{Digest, Sha256};

use super::{InputError, Notices, Result};

/// A decoded file whose lines all end in a line feed.
pub(crate) struct TextFile {
    pub path: PathBuf,
    pub text: String,
    pub notices: Notices,
}

impl TextFile {
    pub(crate) fn read(path: &Path, most_bytes: u64) -> Result<Self> {
        Self::decode(
            path,
            read_bytes(path, most_bytes).map_err(|error| error.in_file(path))?,
        )
    }

    pub(crate) fn decode(path: &Path, bytes: Vec<u8>) -> Result<Self> {
        let mut notices = Notices::new();
        let mut text = decode(bytes, &mut notices).map_err(|error| error.in_file(path))?;
        if text.contains('\r') {
            text = text
                .replace("\r\r\n", "\n")
                .replace("\r\n", "\n")
                .replace('\r', "\n");
        }
        // DOS ended files with Ctrl-Z, and files that were joined keep a byte-order mark each.
        text.truncate(text.trim_end_matches('\u{1a}').len());
        if text.contains('\u{feff}') {
            text = text.replace('\u{feff}', "");
        }
        if text.trim().is_empty() {
            return Err(InputError::new(
                "the file is empty",
                "check that it was saved or downloaded whole",
            )
            .in_file(path));
        }
        Ok(Self {
            path: path.to_owned(),
            text,
            notices,
        })
    }

    /// Identifies the contents, whatever the encoding and line ends.
    pub(crate) fn digest(&self) -> [u8; 32] {
        Sha256::digest(&self.text).into()
    }

    /// Runs a reader, and names this file in its error and in its notices.
    pub(super) fn parse<T>(
        &self,
        notices: &mut Notices,
        read: impl FnOnce(&str, &mut Notices) -> Result<T>,
    ) -> Result<T> {
        let mut own = self.notices.clone();
        let value = read(&self.text, &mut own).map_err(|error| error.in_file(&self.path))?;
        notices.extend(
            own.iter()
                .map(|notice| format!("{}: {notice}", self.path.display())),
        );
        Ok(value)
    }
}

fn read_bytes(path: &Path, most_bytes: u64) -> Result<Vec<u8>> {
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
    let mut bytes = Vec::with_capacity(metadata.len() as usize);
    File::open(path)
        .and_then(|file| file.take(most_bytes + 1).read_to_end(&mut bytes))
        .map_err(unreadable)?;
    if bytes.len() as u64 > most_bytes {
        Err(too_large())
    } else {
        Ok(bytes)
    }
}

fn decode(bytes: Vec<u8>, notices: &mut Notices) -> Result<String> {
    let not_text = |what: &str| {
        InputError::new(
            format!("the file is {what}"),
            "unpack it, or save it as UTF-8 text (from a spreadsheet: CSV)",
        )
    };
    let text = match bytes.as_slice() {
        [b'P', b'K', 3, 4, ..] | [0xd0, 0xcf, 0x11, 0xe0, ..] => {
            return Err(not_text("a spreadsheet or a zip archive"));
        }
        [0x1f, 0x8b, ..] => return Err(not_text("compressed")),
        [0xff, 0xfe, 0, 0, ..] | [0, 0, 0xfe, 0xff, ..] => return Err(not_text("in UTF-32")),
        _ => match marked_encoding(&bytes) {
            Some((encoding, mark)) => {
                let text =
                    encoding.decode_without_bom_handling_and_without_replacement(&bytes[mark..]);
                text.ok_or_else(|| not_text(&format!("not valid {}", encoding.name())))?
                    .into_owned()
            }
            None => String::from_utf8(bytes).unwrap_or_else(|error| {
                notices.push(
                    "not UTF-8, so read as Windows-1252; save it as UTF-8 if names look wrong"
                        .to_owned(),
                );
                WINDOWS_1252
                    .decode_without_bom_handling(error.as_bytes())
                    .0
                    .into_owned()
            }),
        },
    };
    if text.contains('\0') {
        Err(not_text("binary, not text"))
    } else {
        Ok(text)
    }
}

/// The encoding that a byte-order mark or the zero bytes of UTF-16 show, and the mark's length.
fn marked_encoding(bytes: &[u8]) -> Option<(&'static Encoding, usize)> {
    match (Encoding::for_bom(bytes), bytes) {
        (Some((encoding, mark)), _) if encoding != UTF_8 || str::from_utf8(bytes).is_ok() => {
            Some((encoding, mark))
        }
        (Some(_), _) => Some((WINDOWS_1252, 3)),
        (None, [1..=255, 0, ..]) => Some((UTF_16LE, 0)),
        (None, [0, 1..=255, ..]) => Some((UTF_16BE, 0)),
        _ => None,
    }
}
