//! What rodio's decoders would stumble on, or pass over in silence, found before they are started.

use std::io::{self, Read, Seek, SeekFrom};

/// A Xing header lies within so many bytes of the first frame's start.
const XING_BYTES: usize = 64;
/// It does not count the tags at the end.
const TAG_BYTES: u64 = 1024;

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Survey {
    /// Nothing has been found wrong with it.
    Sound,
    /// An Ogg file whose last page counts so many frames of sound.
    Counted(u64),
    /// With a page or a frame missing, or with no last page.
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
    let mut counted = None;
    while let Ok([b'O', b'g', b'g', b'S', _, flags, fields @ .., segments]) =
        take::<HEADING_BYTES>(file)
    {
        if counted.is_some() {
            return Ok(Survey::Unreadable("it is a chain of several streams"));
        }
        let mut lengths = vec![0; segments.into()];
        if file.read_exact(&mut lengths).is_err() {
            break;
        }
        file.seek_relative(lengths.into_iter().map(i64::from).sum())?;
        if flags & IS_LAST_PAGE != 0 && file.stream_position()? <= size {
            let granule_position = take(&mut &fields[..])?;
            counted = Some(u64::from_le_bytes(granule_position));
        }
    }
    Ok(counted.map_or(Survey::Broken, Survey::Counted))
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

fn survey_mp3(file: &mut (impl Read + Seek)) -> io::Result<Survey> {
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
    let start: [u8; XING_BYTES] = take(file)?;
    if Mp3Frame::parse(&start).is_none() {
        return Ok(Survey::Sound);
    }
    file.seek(SeekFrom::Start(first_frame))?;
    let walked = walk_mp3(file);
    let is_overlong =
        stated_bytes(&start).is_some_and(|stated| size > first_frame + stated + TAG_BYTES);
    Ok(match walked {
        Survey::Sound | Survey::Broken if is_overlong => Survey::LongerThanStated,
        _ => walked,
    })
}

/// What the Xing header near the `start` of the first frame says.
fn stated_bytes(start: &[u8]) -> Option<u64> {
    const HAS_FRAMES_AND_BYTES: u8 = 3;
    let mut fields = start.windows(16);
    let field = fields.find(|field| matches!(&field[..4], b"Xing" | b"Info"))?;
    let bytes = u32::from_be_bytes(*field.last_chunk()?);
    (field[7] & HAS_FRAMES_AND_BYTES == HAS_FRAMES_AND_BYTES).then_some(bytes.into())
}

/// Goes from frame to frame, and looks for the next where one is missing.
fn walk_mp3(file: &mut (impl Read + Seek)) -> Survey {
    /// Other bytes can look like a frame, but not like so many in a row.
    const CONVINCING_RUN: u32 = 4;
    let mut found = Survey::Sound;
    let mut first = None;
    let mut run = 0;
    let mut has_slipped = false;
    while let Ok(heading) = take::<4>(file) {
        let frame = Mp3Frame::parse(&heading);
        let step = frame.as_ref().map_or(1, |frame| frame.bytes);
        if file.seek_relative(step - heading.len() as i64).is_err() {
            break;
        }
        let Some(frame) = frame else {
            has_slipped = true;
            run = 0;
            continue;
        };
        run += 1;
        if run < CONVINCING_RUN {
            continue;
        }
        if *first.get_or_insert(frame.format) != frame.format {
            return Survey::Unreadable("its sample rate or its channels change part way");
        }
        if has_slipped {
            found = Survey::Broken;
        }
    }
    found
}

#[derive(Clone, Copy, PartialEq)]
struct Mp3Format {
    rate: i64,
    is_mono: bool,
}

struct Mp3Frame {
    format: Mp3Format,
    bytes: i64,
}

impl Mp3Frame {
    /// A Layer III heading, as ISO 11172-3 and 13818-3 have it.
    fn parse(heading: &[u8]) -> Option<Self> {
        const MPEG_1_KILOBITS: [i64; 14] = [
            32, 40, 48, 56, 64, 80, 96, 112, 128, 160, 192, 224, 256, 320,
        ];
        const MPEG_2_KILOBITS: [i64; 14] =
            [8, 16, 24, 32, 40, 48, 56, 64, 80, 96, 112, 128, 144, 160];
        const MPEG_1_RATES: [i64; 3] = [44_100, 48_000, 32_000];
        let [0xff, version, rates, mode, ..] = *heading else {
            return None;
        };
        // The last bit only says whether there is a checksum.
        let (kilobits, divisor, samples) = match version & !1 {
            0xfa => (MPEG_1_KILOBITS, 1, 1152),
            0xf2 => (MPEG_2_KILOBITS, 2, 576),
            0xe2 => (MPEG_2_KILOBITS, 4, 576),
            _ => return None,
        };
        let bit_rate = 1000 * kilobits.get(usize::from(rates >> 4).checked_sub(1)?)?;
        let rate = MPEG_1_RATES.get(usize::from(rates >> 2 & 3))? / divisor;
        let padding = i64::from(rates >> 1 & 1);
        let is_mono = mode >> 6 == 3;
        Some(Self {
            format: Mp3Format { rate, is_mono },
            bytes: samples / 8 * bit_rate / rate + padding,
        })
    }
}
