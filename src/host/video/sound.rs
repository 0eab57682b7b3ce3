//! The sound of a container, which ffmpeg is started for only when it is first asked for.

use super::container::{Container, Delivery};
use super::decoder::Ending;
use super::probe::{self, SoundFacts, Timeline};
use crate::error::{Error, Result};
use crate::host::ffmpeg::{self, Output};
use crate::host::spool::{Producer, Spool, Supply, take_frames};
use crate::selection::Trouble;
use crate::units::Seconds;
use crate::xy::Frame;
use std::io::{BufReader, Read};
use std::sync::Arc;

/// X, Y and intensity.
const XYZ: usize = 3;

/// With a `timeline` it goes with a picture. With none it is XY audio, which starts at its first sample.
pub fn open(
    container: Container,
    facts: SoundFacts,
    timeline: Option<Timeline>,
    supply: Supply,
    trouble: &Trouble,
) -> Result<Arc<Spool>> {
    // A film's surround sound is mixed down. In anything else the third channel is the intensity.
    let has_intensity = facts.channels == XYZ || facts.channels > XYZ && timeline.is_none();
    let channels = if has_intensity {
        XYZ
    } else {
        facts.channels.min(2)
    };
    let decoder = SoundDecoder {
        name: container.name.clone(),
        delivery: container.delivery(),
        facts,
        channels,
        timeline,
        unstarted: Some(container),
        output: None,
        lateness: 0,
    };
    Spool::start(decoder, facts.rate, channels, supply, trouble)
}

struct SoundDecoder {
    name: String,
    delivery: Delivery,
    facts: SoundFacts,
    /// Those that are kept.
    channels: usize,
    timeline: Option<Timeline>,
    unstarted: Option<Container>,
    output: Option<BufReader<Output>>,
    /// Frames of silence that are still to come before the sound, or if negative frames of it to drop.
    lateness: i64,
}

impl SoundDecoder {
    fn start(&mut self, container: Container) -> Result<()> {
        let mut command = ffmpeg::command();
        let mut filters = Vec::new();
        if let Some(timeline) = self.timeline {
            // ffmpeg could pad the start itself, but would do so again at each change of channels.
            let first = probe::first_sound_timestamp(&container, self.facts)?;
            let start = first.map_or(0.0, |first| first - timeline.zero);
            self.lateness = (start * self.facts.rate).round() as i64;
            command.arg("-copyts");
            filters.push(format!(
                "asetpts={}",
                timeline.expression(start, "NB_SAMPLES/SR")
            ));
            // Gaps are filled with silence.
            filters.push("aresample=async=1:min_hard_comp=0.02".into());
        }
        container.add_to(&mut command);
        command.args(["-map", &format!("0:{}", self.facts.index)]);
        if self.channels == XYZ {
            filters.push("pan=3c|c0=c0|c1=c1|c2=c2".into());
        } else {
            command.args(["-ac", &self.channels.to_string()]);
        }
        if !filters.is_empty() {
            command.args(["-af", &filters.join(",")]);
        }
        command.args(["-ar", &self.facts.rate.to_string(), "-f", "f32le", "pipe:1"]);
        self.output = Some(BufReader::new(container.start(&mut command)?));
        Ok(())
    }
}

impl Producer for SoundDecoder {
    fn produce(&mut self, count: usize, frames: &mut Vec<Frame>) -> Result<()> {
        if let Some(container) = self.unstarted.take() {
            self.start(container)?;
        }
        let Some(output) = &mut self.output else {
            return Ok(());
        };
        let mut values = std::iter::from_fn(|| {
            let mut bytes = [0; size_of::<f32>()];
            output.read_exact(&mut bytes).ok()?;
            Some(f32::from_le_bytes(bytes))
        });
        if self.lateness < 0 {
            let dropped = self.lateness.unsigned_abs() as usize;
            values.nth(dropped.saturating_mul(self.channels) - 1);
            self.lateness = 0;
        }
        let silence = self.lateness.min(count as i64) as usize;
        self.lateness -= silence as i64;
        frames.resize(frames.len() + silence, Frame::default());
        take_frames(&mut values, self.channels, count - silence, frames);
        Ok(())
    }

    fn finish(self, found: Seconds, trouble: &Trouble) -> Result<()> {
        (self.delivery)()?;
        let Some(mut output) = self.output else {
            return Ok(());
        };
        let name = self.name;
        let failed = |error: Error| error.context(format!("cannot decode the sound of {name}"));
        let complaints = output.get_mut().wait().map_err(failed)?;
        // Of a video, it is the picture that says where it stops.
        if self.timeline.is_none() {
            let stated = self.facts.stated_length;
            Ending {
                name,
                stated,
                complaints,
            }
            .report(found, trouble);
        }
        Ok(())
    }
}
