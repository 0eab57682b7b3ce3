//! FLAC, MP3, Ogg Vorbis and AIFF, through rodio's decoders.

mod survey;

use super::files::{Snapshot, cut_off};
use super::spool::{Producer, Spool, Supply, take_frames};
use super::video::Location;
use crate::error::{Error, Result};
use crate::selection::Trouble;
use crate::units::Seconds;
use crate::xy::{Frame, Samples};
use rodio::{Decoder, Source};
use std::fs::File;
use std::io::{BufReader, Seek};
use std::sync::Arc;
use survey::{Survey, survey};

/// These formats state their length only to within a block or two.
const LENGTH_SLACK_FRAMES: f64 = 8192.0;

struct Compressed {
    decoder: Decoder<BufReader<File>>,
    channels: usize,
    survey: Survey,
    name: String,
    location: Location,
    opened_as: Option<Snapshot>,
}

/// An error is the end of a sentence about the file.
pub fn open(location: &Location, name: &str, trouble: &Trouble) -> Result<Arc<dyn Samples>> {
    let path = (**location).as_ref();
    let failed = |cause: std::io::Error| Error::new(cause.to_string());
    let mut file = BufReader::new(File::open(path).map_err(failed)?);
    let survey = survey(&mut file);
    if let Survey::Unreadable(why) = survey {
        return Err(Error::new(why));
    }
    file.rewind().map_err(failed)?;
    // Told that it can seek, it would guess an MP3's length from its size, and stop there.
    let builder = Decoder::builder().with_data(file).with_seekable(false);
    // Gapless playing drops whatever comes after the stated length.
    let builder = builder.with_gapless(survey != Survey::LongerThanStated);
    let decoder = builder
        .build()
        .map_err(|cause| Error::new(cause.to_string()))?;
    let rate = f64::from(decoder.sample_rate().get());
    let channels = usize::from(decoder.channels().get());
    let compressed = Compressed {
        decoder,
        channels,
        survey,
        name: name.into(),
        location: Arc::clone(location),
        opened_as: Snapshot::of(path),
    };
    let spool = Spool::start(compressed, rate, channels, Supply::Whole, trouble)?;
    spool.require_samples(trouble)?;
    Ok(spool)
}

impl Producer for Compressed {
    fn produce(&mut self, count: usize, frames: &mut Vec<Frame>) -> Result<()> {
        take_frames(&mut self.decoder, self.channels, count, frames);
        Ok(())
    }

    fn finish(self, found: Seconds, trouble: &Trouble) -> Result<()> {
        if let Some(snapshot) = &self.opened_as {
            snapshot.check((*self.location).as_ref(), &self.name)?;
        }
        let name = &self.name;
        let rate = f64::from(self.decoder.sample_rate().get());
        let slack = Seconds(LENGTH_SLACK_FRAMES / rate);
        let stated = self
            .decoder
            .total_duration()
            .map_or(found, |stated| Seconds(stated.as_secs_f64()));
        let is_damaged = match self.survey {
            Survey::Broken => true,
            Survey::Counted(frames) => found + slack < Seconds(frames as f64 / rate),
            Survey::LongerThanStated => false,
            _ => found > stated + slack,
        };
        // With nothing in it, it is refused or left to ffmpeg.
        if found == Seconds::ZERO {
            return Ok(());
        }
        if found + slack < stated {
            trouble.warn(cut_off(name, found, stated));
        } else if is_damaged {
            trouble.warn(format!(
                "{name} is damaged or cut off, and ends at {:.2} s",
                found.0
            ));
        }
        Ok(())
    }
}
