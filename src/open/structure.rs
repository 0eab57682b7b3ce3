//! What only a walk through a file's structure can tell: that a picture is the first of many, or that
//! an MP4 can be played as it arrives.

use std::io::{self, BufRead, BufReader, Read};

const PNG: &[u8] = b"\x89PNG\r\n\x1a\n";
const JPEG: &[u8] = b"\xff\xd8\xff";
const BMP: &[u8] = b"BM";

/// If `reader`, which starts with `head`, holds picture after picture: the demuxer that reads those.
pub fn picture_stream(head: &[u8], reader: impl Read) -> Option<&'static str> {
    let reader = &mut BufReader::new(reader);
    let (demuxer, signature, skipped) = match head {
        _ if head.starts_with(PNG) => ("png_pipe", PNG, skip_png(reader)),
        _ if head.starts_with(JPEG) => ("jpeg_pipe", JPEG, skip_jpeg(reader)),
        _ if head.starts_with(BMP) => ("bmp_pipe", BMP, skip_bmp(reader)),
        [b'P', b'5', ..] => ("pgm_pipe", &head[..2], skip_pnm(reader, 1)),
        [b'P', b'6', ..] => ("ppm_pipe", &head[..2], skip_pnm(reader, 3)),
        _ => return None,
    };
    skipped?;
    let mut next = vec![0; signature.len()];
    reader.read_exact(&mut next).ok()?;
    (next == signature).then_some(demuxer)
}

fn take<const COUNT: usize>(reader: &mut impl Read) -> Option<[u8; COUNT]> {
    let mut bytes = [0; COUNT];
    reader.read_exact(&mut bytes).ok()?;
    Some(bytes)
}

fn skip(reader: &mut impl Read, count: u64) -> Option<()> {
    let skipped = io::copy(&mut reader.take(count), &mut io::sink()).ok()?;
    (skipped == count).then_some(())
}

fn skip_png(reader: &mut impl Read) -> Option<()> {
    const CHECKSUM_BYTES: u64 = 4;
    skip(reader, PNG.len() as u64)?;
    loop {
        let length = u32::from_be_bytes(take(reader)?);
        let name: [u8; 4] = take(reader)?;
        skip(reader, u64::from(length) + CHECKSUM_BYTES)?;
        if name == *b"IEND" {
            return Some(());
        }
    }
}

/// `None` for a camera's picture too, after which come its thumbnails and depth maps.
fn skip_jpeg(reader: &mut impl BufRead) -> Option<()> {
    const START_OF_IMAGE: u8 = 0xd8;
    const END_OF_IMAGE: u8 = 0xd9;
    const EXIF_OR_XMP: u8 = 0xe1;
    const APPLICATION_2: u8 = 0xe2;
    loop {
        reader.skip_until(0xff).ok()?;
        let mut marker = 0xff;
        while marker == 0xff {
            [marker] = take(reader)?;
        }
        match marker {
            END_OF_IMAGE => return Some(()),
            EXIF_OR_XMP => return None,
            // A stuffed byte, and the restart markers, have no length.
            0x00 | 0xd0..=START_OF_IMAGE => {}
            _ => {
                let length = u16::from_be_bytes(take(reader)?);
                let mut segment = vec![0; usize::from(length).checked_sub(size_of::<u16>())?];
                reader.read_exact(&mut segment).ok()?;
                if marker == APPLICATION_2 && segment.starts_with(b"MPF") {
                    return None;
                }
            }
        }
    }
}

fn skip_bmp(reader: &mut impl Read) -> Option<()> {
    let start @ [_, _, size @ ..] = take::<6>(reader)?;
    skip(
        reader,
        u64::from(u32::from_le_bytes(size)).checked_sub(start.len() as u64)?,
    )
}

fn skip_pnm(reader: &mut impl BufRead, channels: u64) -> Option<()> {
    take::<2>(reader)?;
    let pixels = pnm_number(reader)?.checked_mul(pnm_number(reader)?)?;
    let sample_bytes = if pnm_number(reader)? > 255 { 2 } else { 1 };
    skip(reader, pixels.checked_mul(channels * sample_bytes)?)
}

/// Takes the one space after it as well.
fn pnm_number(reader: &mut impl BufRead) -> Option<u64> {
    let mut number: Option<u64> = None;
    loop {
        match take(reader)? {
            [digit @ b'0'..=b'9'] => {
                let tens = number.unwrap_or(0).checked_mul(10)?;
                number = Some(tens.checked_add((digit - b'0').into())?);
            }
            [b'#'] => _ = reader.skip_until(b'\n').ok()?,
            _ if number.is_some() => return number,
            _ => {}
        }
    }
}

/// Whether an MP4 or a QuickTime file comes in fragments, each with its own index.
pub fn is_fragmented(mut reader: impl Read) -> Option<bool> {
    const HEADING_BYTES: u64 = 8;
    loop {
        let size = u32::from_be_bytes(take(&mut reader)?);
        match &take(&mut reader)? {
            b"mvex" | b"moof" => return Some(true),
            b"mdat" => return Some(false),
            // Its parts come next, as boxes like any other.
            b"moov" => {}
            _ => skip(&mut reader, u64::from(size).checked_sub(HEADING_BYTES)?)?,
        }
    }
}
