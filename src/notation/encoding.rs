//! Bytes to text, however an editor saved them.

use crate::error::{Error, ErrorKind, Result};
use std::borrow::Cow;
use std::io::Read;

/// The largest file that is read whole.
pub const LARGEST_FILE: u64 = 64 << 20;

/// Where Windows-1252 differs from Latin-1, from 0x80 on. A library of all encodings would be a twelfth of the web build.
const WINDOWS_SIGNS: &str = "€\u{81}‚ƒ„…†‡ˆ‰Š‹Œ\u{8d}Ž\u{8f}\u{90}‘’“”•–—˜™š›œ\u{9d}žŸ";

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
    let text = match bytes {
        // Text starts with a byte-order mark or with ASCII, which in UTF-16 leaves every other byte zero.
        [0xff, 0xfe, ..] | [1..=127, 0, _, 0, ..] => utf16(bytes, u16::from_le_bytes),
        [0xfe, 0xff, ..] | [0, 1..=127, 0, _, ..] => utf16(bytes, u16::from_be_bytes),
        _ if is_utf8(bytes) => String::from_utf8_lossy(bytes),
        _ => bytes.iter().map(|&byte| windows_1252(byte)).collect(),
    };
    // Editors can stack byte-order marks, and DOS ends a file with Ctrl-Z.
    let text = text.trim_start_matches('\u{feff}').trim_end_matches('\x1a');
    text.replace("\r\n", "\n").replace('\r', "\n")
}

/// A sequence that is cut short by the end of the data is still UTF-8.
fn is_utf8(bytes: &[u8]) -> bool {
    let is_invalid = str::from_utf8(bytes).is_err_and(|fault| fault.error_len().is_some());
    !is_invalid || bytes.starts_with("\u{feff}".as_bytes())
}

fn utf16(bytes: &[u8], unit: fn([u8; 2]) -> u16) -> Cow<'_, str> {
    let (pairs, odd_byte) = bytes.as_chunks();
    let units: Vec<u16> = pairs.iter().copied().map(unit).collect();
    let mut text = String::from_utf16_lossy(&units);
    text.extend(odd_byte.iter().map(|_| char::REPLACEMENT_CHARACTER));
    text.into()
}

fn windows_1252(byte: u8) -> char {
    match byte {
        0x80..0xa0 => WINDOWS_SIGNS
            .chars()
            .nth((byte - 0x80).into())
            .unwrap_or_default(),
        _ => byte.into(),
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
        assert_eq!(decode_text(b"\x80 \x93a\x94 \x9f\xff"), "€ “a” Ÿÿ");
    }
}
