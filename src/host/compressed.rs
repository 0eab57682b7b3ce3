//! FLAC, MP3 and Ogg Vorbis, through rodio's decoders.

use crate::error::{Error, Result};
use crate::xy::Samples;
use std::fs::File;
use std::sync::Arc;

#[cfg(feature = "codecs")]
pub fn open(file: File, name: &str, codec: &str) -> Result<Arc<dyn Samples>> {
    use super::spool::{Spool, Supply, frames_of};
    use rodio::Source;

    let damaged = |why: &dyn std::fmt::Display| {
        Error::new(format!(
            "{name} seems to be {codec}, but cannot be decoded: {why}"
        ))
    };
    let decoder = rodio::Decoder::try_from(file).map_err(|cause| damaged(&cause))?;
    let rate = f64::from(decoder.sample_rate().get());
    let channels = usize::from(decoder.channels().get());
    // An MP3's length may be only a guess from its size.
    let duration = decoder.total_duration().filter(|_| codec != "MP3");
    let stated = duration.map(|duration| (duration.as_secs_f64() * rate) as u64);

    let spool = Spool::new(rate, channels, Supply::Whole)?;
    spool.fill_from(frames_of(decoder, channels), stated);
    if spool.read(0, &mut [[0.0; 3]]) == 0 {
        return Err(damaged(&"it has no samples"));
    }
    Ok(spool)
}

#[cfg(not(feature = "codecs"))]
pub fn open(_: File, name: &str, codec: &str) -> Result<Arc<dyn Samples>> {
    Err(Error::new(format!(
        "{name} seems to be {codec}, but this glowtube was built without the `codecs` feature"
    )))
}
