//! What rodio's decoders would stumble on, or pass over in silence, found before they are started.

use std::io::{self, Read, Seek, SeekFrom};

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Survey {
    Sound,
    /// An Ogg file with a page missing, or no last one.
    Broken,
    /// An MP3 with more in it than its header counts, as when several were joined.
    LongerThanStated,
    /// With the end of a sentence that says why.
    Unreadable(&'static str),
}

pub fn survey(file: &mut (impl Read + Seek)) -> Survey {
    let found = match take(file) {
        Ok([b'O', b'g', b'g', b'S']) => survey_ogg(file),
        Ok([b'F', b'O', b'R', b'M']) => survey_aiff(file),
        _ => survey_mp3(file),
    };
    // What ends too soon is for the decoder to refuse.
    found.unwrap_or(Survey::Sound)
}

fn take<const COUNT: usize>(file: &mut impl Read) -> io::Result<[u8; COUNT]> {
    let mut bytes = [0; COUNT];
    file.read_exact(&mut bytes)?;
    Ok(bytes)
}

/// Walks the pages, as RFC 3533 lays them out.
fn survey_ogg(file: &mut (impl Read + Seek)) -> io::Result<Survey> {
    const HEADING_BYTES: usize = 27;
    const IS_LAST_PAGE: u8 = 4;
    let size = file.seek(SeekFrom::End(0))?;
    file.rewind()?;
    let mut has_ended = false;
    while let Ok([b'O', b'g', b'g', b'S', _, flags, .., segments]) = take::<HEADING_BYTES>(file) {
        if has_ended {
            return Ok(Survey::Unreadable("it is a chain of several streams"));
        }
        let mut lengths = vec![0; segments.into()];
        if file.read_exact(&mut lengths).is_err() {
            break;
        }
        file.seek_relative(lengths.into_iter().map(i64::from).sum())?;
        has_ended = flags & IS_LAST_PAGE != 0 && file.stream_position()? <= size;
    }
    Ok(if has_ended {
        Survey::Sound
    } else {
        Survey::Broken
    })
}

fn survey_aiff(file: &mut (impl Read + Seek)) -> io::Result<Survey> {
    const FIRST_CHUNK: u64 = 12;
    /// The rate is an 80-bit float. With a first bit that is set, these exponents are 1 Hz to 4 MHz.
    const EXPONENTS: std::ops::Range<u16> = 0x3fff..0x3fff + 22;
    file.seek(SeekFrom::Start(FIRST_CHUNK))?;
    loop {
        let name: [u8; 4] = take(file)?;
        let size = u32::from_be_bytes(take(file)?);
        if name == *b"COMM" {
            let [.., high, low, mantissa] = take::<11>(file)?;
            let is_possible =
                EXPONENTS.contains(&u16::from_be_bytes([high, low])) && mantissa >= 0x80;
            return Ok(if is_possible {
                Survey::Sound
            } else {
                Survey::Unreadable("it states an impossible sample rate")
            });
        }
        file.seek_relative(i64::from(size) + i64::from(size % 2))?;
    }
}

/// Compares the size that a Xing header states with what is there.
fn survey_mp3(file: &mut (impl Read + Seek)) -> io::Result<Survey> {
    /// The header lies within so many bytes of the first frame's start.
    const NEAR: usize = 64;
    const HAS_FRAMES_AND_BYTES: u8 = 3;
    /// Tags at the end are not counted.
    const TAG_BYTES: u64 = 1024;
    let size = file.seek(SeekFrom::End(0))?;
    file.rewind()?;
    let first_frame = match take::<10>(file)? {
        // The size of an ID3v2 tag has seven bits to a byte.
        heading @ [b'I', b'D', b'3', _, _, _, digits @ ..] => {
            let body = digits
                .iter()
                .fold(0, |sum, digit| sum << 7 | u64::from(*digit));
            heading.len() as u64 + body
        }
        _ => 0,
    };
    file.seek(SeekFrom::Start(first_frame))?;
    for field in take::<NEAR>(file)?.windows(16) {
        if matches!(&field[..4], b"Xing" | b"Info")
            && field[7] & HAS_FRAMES_AND_BYTES == HAS_FRAMES_AND_BYTES
        {
            let stated = u32::from_be_bytes([field[12], field[13], field[14], field[15]]);
            if size > first_frame + u64::from(stated) + TAG_BYTES {
                return Ok(Survey::LongerThanStated);
            }
        }
    }
    Ok(Survey::Sound)
}
