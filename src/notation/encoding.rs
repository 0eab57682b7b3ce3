//! Bytes to text, however an editor saved them.

use crate::error::{Error, ErrorKind, Result};
use encoding_rs::{Encoding, UTF_8, UTF_16BE, UTF_16LE, WINDOWS_1252};
use std::io::Read;

/// The largest file that is read whole.
pub const LARGEST_FILE: u64 = 64 << 20;

/// Reads all of `reader`, which is called `name`, refusing more than 64 MiB.
pub fn read_limited(reader: impl Read, name: &str) -> Result<Vec<u8>> {
    let mut bytes = Vec::new();
    reader
        .take(LARGEST_FILE + 1)
        .read_to_end(&mut bytes)
        .map_err(|cause| Error::cannot("read", name, cause))?;
    if bytes.len() as u64 > LARGEST_FILE {
        return Err(Error::cannot(
            "read",
            name,
            format!("it is larger than the limit of {} MiB", LARGEST_FILE >> 20),
        )
        .of_kind(ErrorKind::Invalid));
    }
    Ok(bytes)
}

/// Decodes UTF-8, UTF-16 or Windows-1252, and makes every line end a line feed.
pub fn decode_text(bytes: &[u8]) -> String {
    let (encoding, mark_length) = Encoding::for_bom(bytes).unwrap_or_else(|| (guess(bytes), 0));
    let (text, _) = encoding.decode_without_bom_handling(&bytes[mark_length..]);
    // Editors can stack byte-order marks, and DOS ends a file with Ctrl-Z.
    let text = text.trim_start_matches('\u{feff}').trim_end_matches('\x1a');
    text.replace("\r\n", "\n").replace('\r', "\n")
}

/// Text starts with ASCII, which in UTF-16 leaves every other byte zero.
fn guess(bytes: &[u8]) -> &'static Encoding {
    match bytes {
        [1..=127, 0, _, 0, ..] => UTF_16LE,
        [0, 1..=127, 0, _, ..] => UTF_16BE,
        _ => match str::from_utf8(bytes) {
            // A sequence cut short by the end of the data is still UTF-8.
            Err(fault) if fault.error_len().is_some() => WINDOWS_1252,
            _ => UTF_8,
        },
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_encoding_gives_the_same_text() {
        let text = "Scene(title: \"café\")\n";
        let utf16 = |to_bytes: fn(u16) -> [u8; 2], text: &str| {
            text.encode_utf16().flat_map(to_bytes).collect()
        };
        let files: [Vec<u8>; 6] = [
            format!("\u{feff}{text}").into(),
            text.replace('\n', "\r\n").into(),
            b"Scene(title: \"caf\xe9\")\r".into(),
            utf16(u16::to_le_bytes, text),
            utf16(u16::to_be_bytes, text),
            utf16(u16::to_le_bytes, &format!("\u{feff}{text}")),
        ];
        for file in files {
            assert_eq!(decode_text(&file), text);
        }
    }
}
