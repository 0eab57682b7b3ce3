//! FLAC, MP3 and Ogg Vorbis, through rodio's decoders.

use crate::error::{Error, Result};
use crate::xy::Samples;
use std::fs::File;
use std::sync::Arc;

/// What kind of compressed sound `head` starts, if any.
pub fn kind(head: &[u8]) -> Option<&'static str> {
    match head {
        [b'f', b'L', b'a', b'C', ..] => Some("FLAC"),
        [b'O', b'g', b'g', b'S', ..] => Some("Ogg"),
        // A tag, or the sync word and layer bits of a frame. UTF-16's mark, FF FE, has other layer bits.
        [b'I', b'D', b'3', ..] | [0xff, 0xe2 | 0xe3 | 0xf2 | 0xf3 | 0xfa | 0xfb, ..] => Some("MP3"),
        _ => None,
    }
}

#[cfg(feature = "codecs")]
pub fn open(file: File, name: &str, kind: &str) -> Result<Arc<dyn Samples>> {
    use super::spool::{Spool, Supply, next_frame};
    use rodio::Source;

    let damaged = |why: &dyn std::fmt::Display| {
        Error::new(format!(
            "{name} seems to be {kind}, but cannot be decoded: {why}"
        ))
    };
    let mut decoder = rodio::Decoder::try_from(file).map_err(|cause| damaged(&cause))?;
    let (rate, channels) = (
        f64::from(decoder.sample_rate().get()),
        usize::from(decoder.channels().get()),
    );
    // An MP3's length may be only a guess from its size.
    let expected = decoder
        .total_duration()
        .filter(|_| kind != "MP3")
        .map(|duration| (duration.as_secs_f64() * rate) as u64);
    let (spool, feeder) = Spool::new(rate, channels, Supply::Whole)?;
    feeder.drain(
        std::iter::from_fn(move || next_frame(&mut decoder, channels)),
        expected,
    );
    if spool.read(0, &mut [[0.0; 3]]) == 0 {
        Err(damaged(&"it has no samples"))
    } else {
        Ok(spool)
    }
}

#[cfg(not(feature = "codecs"))]
pub fn open(_: File, name: &str, kind: &str) -> Result<Arc<dyn Samples>> {
    Err(Error::new(format!(
        "{name} seems to be {kind}, but this glowtube was built without the `codecs` feature"
    )))
}
