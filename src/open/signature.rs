//! What the first bytes of a file say that it is.

use crate::notation::decode_text;

/// Bytes looked at to tell what a file is.
pub const HEAD_BYTES: usize = 4096;
/// An SVG's root can come after a long comment or a list of entities.
const SVG_HEAD_BYTES: usize = 1 << 16;
const GZIP: &[u8] = &[0x1f, 0x8b];

const TRANSPORT_PACKET_BYTES: usize = 188;
const TRANSPORT_SYNC: u8 = 0x47;

/// How the containers that ffmpeg is given start.
const CONTAINERS: [&[u8]; 7] = [
    b"\x1a\x45\xdf\xa3", // Matroska and WebM
    b"\0\0\x01\xba",     // MPEG program stream
    b"FLV\x01",
    b"\x30\x26\xb2\x75", // ASF
    b"YUV4MPEG2",
    b"nut/",
    b"OggS",
];

pub fn contains(bytes: &[u8], part: &[u8]) -> bool {
    bytes.windows(part.len()).any(|window| window == part)
}

pub fn is_quicktime(head: &[u8]) -> bool {
    matches!(
        head.get(4..8),
        Some(b"ftyp" | b"moov" | b"mdat" | b"wide" | b"styp")
    )
}

/// Apple's Core Audio Format.
pub fn is_caf(head: &[u8]) -> bool {
    head.starts_with(b"caff")
}

pub fn is_video(head: &[u8]) -> bool {
    let is_avi = head.get(8..12) == Some(b"AVI ");
    is_quicktime(head)
        || is_avi
        || is_transport_stream(head)
        || CONTAINERS.iter().any(|start| head.starts_with(start))
}

/// The sync byte is the letter G, so text is ruled out as well.
fn is_transport_stream(head: &[u8]) -> bool {
    let mut packet_starts = head.iter().step_by(TRANSPORT_PACKET_BYTES);
    head.len() > 3 * TRANSPORT_PACKET_BYTES
        && packet_starts.all(|byte| *byte == TRANSPORT_SYNC)
        && !head.is_ascii()
}

/// The name of the compressed sound that `head` starts, if it is one that needs no ffmpeg.
pub fn compressed_sound(head: &[u8]) -> Option<&'static str> {
    match head {
        [b'f', b'L', b'a', b'C', ..] => Some("FLAC"),
        [b'O', b'g', b'g', b'S', ..] => {
            let is_vorbis_alone = contains(head, b"\x01vorbis") && !contains(head, b"\x80theora");
            is_vorbis_alone.then_some("Ogg")
        }
        [b'F', b'O', b'R', b'M', ..] => {
            matches!(head.get(8..12), Some(b"AIFF" | b"AIFC")).then_some("AIFF")
        }
        [b'I', b'D', b'3', ..] => Some("MP3"),
        // The sync word and layer bits of a frame. UTF-16's mark, FF FE, has other layer bits.
        [0xff, 0xe2 | 0xe3 | 0xf2 | 0xf3 | 0xfa | 0xfb, ..] => Some("MP3"),
        _ => None,
    }
}

pub fn is_svg(bytes: &[u8]) -> bool {
    if bytes.starts_with(GZIP) {
        return true;
    }
    let text = decode_text(&bytes[..bytes.len().min(SVG_HEAD_BYTES)]);
    let text = text.trim_start().to_lowercase();
    let has_root = text.contains("<svg") || text.contains(":svg");
    text.starts_with('<') && has_root && !text.contains("<html")
}

pub fn is_scene(head: &[u8]) -> bool {
    let text = decode_text(head);
    text.lines()
        .any(|line| line.trim_start().starts_with("Scene("))
}

/// What a file is, if it is nothing that can be shown and plainly not a scene either.
pub fn unsupported(head: &[u8], text: &str) -> Option<String> {
    // Some signatures are only two letters, with which text can start too.
    if let Ok(format) = image::guess_format(head)
        && is_binary(text)
    {
        let name = format!("{format:?}").to_uppercase();
        return Some(format!("a {name} picture"));
    }
    foreign_text(text).map(String::from)
}

/// What a file is, if its signature is one that nothing here or in ffmpeg can show.
pub fn foreign_format(head: &[u8]) -> Option<&'static str> {
    match head {
        [b'%', b'P', b'D', b'F', ..] => Some("a PDF document"),
        [b'%', b'!', ..] => Some("PostScript"),
        [b'P', b'K', 3, 4, ..] => Some("a ZIP archive"),
        [0x7f, b'E', b'L', b'F', ..] => Some("a program"),
        _ => None,
    }
}

pub fn is_binary(text: &str) -> bool {
    let mut start = text.chars().take(HEAD_BYTES);
    start.any(|c| c.is_control() && !c.is_whitespace())
}

fn foreign_text(text: &str) -> Option<&'static str> {
    if text.contains("Scene") {
        return None;
    }
    if is_binary(text) {
        return Some("binary data of no known kind");
    }
    let text = text.trim_start();
    match text.chars().next()? {
        '<' => Some("XML or HTML, but not SVG"),
        _ if text.contains('(') || text.starts_with("//") => None,
        '{' | '[' => Some("JSON"),
        _ => Some("plain text"),
    }
}
