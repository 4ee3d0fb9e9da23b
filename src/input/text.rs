//! Bytes into text, however an editor or a spreadsheet saved them.

use encoding_rs::{Encoding, UTF_8, UTF_16BE, UTF_16LE, WINDOWS_1252};

use super::{InputError, Notices, Result};

/// The text of a whole file, with a line feed for every kind of line end.
pub(super) fn whole(bytes: Vec<u8>, notices: &mut Notices) -> Result<String> {
    refuse_known_binaries(&bytes)?;
    let text = tidy(decode(bytes, notices)?)?;
    if text.trim().is_empty() {
        return Err(InputError::new(
            "the file is empty",
            "check that it was saved or downloaded whole",
        ));
    }
    Ok(text)
}

/// The first lines of a longer file, from bytes that may stop within a line or a character.
pub(super) fn first_lines(bytes: &[u8]) -> Result<String> {
    refuse_known_binaries(bytes)?;
    let (encoding, mark) = marked_encoding(bytes).unwrap_or((UTF_8, 0));
    let mut text = tidy(
        encoding
            .decode_without_bom_handling(&bytes[mark..])
            .0
            .into_owned(),
    )?;
    text.truncate(text.trim_end().rfind('\n').unwrap_or(text.len()));
    Ok(text)
}

fn not_text(what: &str) -> InputError {
    InputError::new(
        format!("the file is {what}"),
        "unpack it, or save it as UTF-8 text (from a spreadsheet: CSV)",
    )
}

fn refuse_known_binaries(bytes: &[u8]) -> Result<()> {
    Err(not_text(match bytes {
        [b'P', b'K', 3, 4, ..] | [0xd0, 0xcf, 0x11, 0xe0, ..] => "a spreadsheet or a zip archive",
        [0x1f, 0x8b, ..] => "compressed twice",
        [0xfd, b'7', b'z', b'X', b'Z', ..]
        | [0x28, 0xb5, 0x2f, 0xfd, ..]
        | [b'B', b'Z', b'h', _, b'1', b'A', b'Y', ..] => "compressed, and not with gzip",
        [0xff, 0xfe, 0, 0, ..] | [0, 0, 0xfe, 0xff, ..] => "in UTF-32",
        _ if bytes.get(257..262) == Some(b"ustar") && bytes[..257].contains(&0) => "a tar archive",
        _ => return Ok(()),
    }))
}

fn decode(bytes: Vec<u8>, notices: &mut Notices) -> Result<String> {
    if let Some((encoding, mark)) = marked_encoding(&bytes) {
        let text = encoding.decode_without_bom_handling_and_without_replacement(&bytes[mark..]);
        return Ok(text
            .ok_or_else(|| not_text(&format!("not valid {}", encoding.name())))?
            .into_owned());
    }
    Ok(String::from_utf8(bytes).unwrap_or_else(|error| {
        notices.push(
            "not UTF-8, so read as Windows-1252; save it as UTF-8 if names look wrong".to_owned(),
        );
        WINDOWS_1252
            .decode_without_bom_handling(error.as_bytes())
            .0
            .into_owned()
    }))
}

fn tidy(mut text: String) -> Result<String> {
    if text.contains('\0') {
        return Err(not_text("binary, not text"));
    }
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
    Ok(text)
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
