//! Tells a picture's format from its first bytes. Where the signature is short or absent, the header must make sense.

use image::ImageFormat;

/// The sizes of the versions of BMP's second header.
const BMP_HEADER_SIZES: [u8; 8] = [12, 16, 40, 52, 56, 64, 108, 124];
const BIG_TIFF: [&[u8]; 2] = [b"II+\0\x08\0\0\0", b"MM\0+\0\x08\0\0"];
/// No more of a PNM than this is looked at.
const PNM_HEAD_BYTES: usize = 4096;

pub fn format(head: &[u8]) -> Option<ImageFormat> {
    use ImageFormat::{Bmp, Gif, Jpeg, Png, Pnm, Tga, Tiff, WebP};

    match image::guess_format(head) {
        Ok(format @ (Png | Jpeg | Gif | WebP | Tiff)) => Some(format),
        Ok(Bmp) => is_bmp(head).then_some(Bmp),
        Ok(Pnm) => is_pnm(&head[..head.len().min(PNM_HEAD_BYTES)]).then_some(Pnm),
        _ if BIG_TIFF.iter().any(|start| head.starts_with(start)) => Some(Tiff),
        _ => is_tga(head).then_some(Tga),
    }
}

fn is_bmp(head: &[u8]) -> bool {
    matches!(head.get(14..18), Some([size, 0, 0, 0]) if BMP_HEADER_SIZES.contains(size))
}

/// `head` starts with `P` and a digit.
fn is_pnm(head: &[u8]) -> bool {
    let variant = head[1];
    let mut rest = &head[2..];
    if !matches!(rest.first(), Some(b'#' | b' ' | b'\t'..=b'\r')) {
        return false;
    }
    if variant == b'7' {
        let fields = ["WIDTH", "HEIGHT", "DEPTH", "MAXVAL", "ENDHDR"];
        let text = String::from_utf8_lossy(rest);
        return fields.iter().all(|field| text.contains(field));
    }

    let Some(width) = take_number(&mut rest) else {
        return false;
    };
    let Some(height) = take_number(&mut rest) else {
        return false;
    };
    let is_bitmap = matches!(variant, b'1' | b'4');
    if !is_bitmap && !matches!(take_number(&mut rest), Some(1..=65535)) {
        return false;
    }
    if matches!(variant, b'1'..=b'3') {
        return has_only_numbers(rest);
    }
    // Samples can look like text, but then there must be enough of them.
    let row_bytes = if is_bitmap { width.div_ceil(8) } else { width };
    let has_enough = rest.len() as u64 > u64::from(row_bytes) * u64::from(height);
    let is_text = rest
        .iter()
        .all(|byte| byte.is_ascii_graphic() || byte.is_ascii_whitespace());
    has_enough || !is_text || head.len() == PNM_HEAD_BYTES
}

/// Takes the next whole number from the start of `text`.
fn take_number(text: &mut &[u8]) -> Option<u32> {
    let start = past_comments(text);
    let (digits, rest) = start.split_at(count_digits(start));
    *text = rest;
    str::from_utf8(digits).ok()?.parse().ok()
}

fn has_only_numbers(text: &[u8]) -> bool {
    let mut rest = past_comments(text);
    let has_any = !rest.is_empty();
    while count_digits(rest) > 0 {
        rest = past_comments(&rest[count_digits(rest)..]);
    }
    has_any && rest.is_empty()
}

fn count_digits(text: &[u8]) -> usize {
    text.iter().take_while(|byte| byte.is_ascii_digit()).count()
}

/// `text` without the spaces and comments at its start.
fn past_comments(text: &[u8]) -> &[u8] {
    let mut rest = text.trim_ascii_start();
    while rest.starts_with(b"#") {
        let line_end = rest.iter().position(|byte| matches!(byte, b'\n' | b'\r'));
        rest = rest[line_end.unwrap_or(rest.len())..].trim_ascii_start();
    }
    rest
}

/// TGA has no signature, so every field of its header must have a value that fits the others.
fn is_tga(head: &[u8]) -> bool {
    const RUN_LENGTH: u8 = 8;
    const MAPPED: u8 = 1;
    const TRUE_COLOR: u8 = 2;
    const GREY: u8 = 3;
    /// The bits of the last byte that say which corner comes first. The rest count alpha's bits, or are zero.
    const CORNER: u8 = 0x30;

    let Some((header, [_, ..])) = head.split_first_chunk::<18>() else {
        return false;
    };
    let number = |at: usize| u16::from_le_bytes([header[at], header[at + 1]]);
    let has_map = header[1];
    let kind = header[2] & !RUN_LENGTH;
    let first_entry = number(3);
    let entries = number(5);
    let entry_bits = header[7];
    let has_pixels = number(12) > 0 && number(14) > 0;
    let pixel_bits = header[16];
    let alpha_bits = header[17] & !CORNER;

    let is_color_depth = |bits: u8| matches!(bits, 15 | 16 | 24 | 32);
    let map_fits = match has_map {
        0 => first_entry == 0 && entries == 0 && (entry_bits == 0 || is_color_depth(entry_bits)),
        1 => first_entry < entries && is_color_depth(entry_bits),
        _ => false,
    };
    let depth_fits = match kind {
        MAPPED => has_map == 1 && matches!(pixel_bits, 8 | 16),
        TRUE_COLOR => is_color_depth(pixel_bits),
        GREY => matches!(pixel_bits, 8 | 16),
        _ => false,
    };
    map_fits && depth_fits && has_pixels && matches!(alpha_bits, 0 | 1 | 8)
}
