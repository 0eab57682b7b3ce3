//! The sound of a container, which ffmpeg is started for only when it is first asked for.

use super::container::{Container, Delivery};
use super::decoder::Ending;
use super::probe::{SoundFacts, Timeline};
use crate::error::Result;
use crate::host::ffmpeg::{self, Output};
use crate::host::spool::{Producer, Spool, Supply, take_frames};
use crate::selection::Trouble;
use crate::units::Seconds;
use crate::xy::Frame;
use std::io::{BufReader, Read};
use std::process::Command;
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
    let mut filters = Vec::new();
    if let Some(timeline) = timeline {
        filters.push(format!(
            "asetpts={}",
            timeline.expression(0.0, "NB_SAMPLES/SR")
        ));
        // Gaps, and a late start, are filled with silence.
        filters.push("aresample=async=1:min_hard_comp=0.02:first_pts=0".into());
    }
    // A film's surround sound is mixed down. In anything else the third channel is the intensity.
    let has_intensity = facts.channels == XYZ || facts.channels > XYZ && timeline.is_none();
    let channels = if has_intensity {
        XYZ
    } else {
        facts.channels.min(2)
    };
    if has_intensity {
        filters.push("pan=3c|c0=c0|c1=c1|c2=c2".into());
    }

    let mut command = ffmpeg::command();
    if timeline.is_some() {
        command.arg("-copyts");
    }
    container.add_to(&mut command);
    command.args(["-map", "0:a:0"]);
    if !filters.is_empty() {
        command.args(["-af", &filters.join(",")]);
    }
    if !has_intensity {
        command.args(["-ac", &channels.to_string()]);
    }
    command.args(["-ar", &facts.rate.to_string(), "-f", "f32le", "pipe:1"]);

    let decoder = SoundDecoder {
        name: container.name.clone(),
        delivery: container.delivery(),
        channels,
        stated: facts.stated_length,
        is_alone: timeline.is_none(),
        waiting: Some(Waiting { container, command }),
        output: None,
    };
    Spool::start(decoder, facts.rate, channels, supply, trouble)
}

struct SoundDecoder {
    name: String,
    delivery: Delivery,
    channels: usize,
    stated: Option<Seconds>,
    is_alone: bool,
    waiting: Option<Waiting>,
    output: Option<BufReader<Output>>,
}

/// What is to be started.
struct Waiting {
    container: Container,
    command: Command,
}

impl Producer for SoundDecoder {
    fn produce(&mut self, count: usize, frames: &mut Vec<Frame>) -> Result<()> {
        if let Some(Waiting {
            container,
            mut command,
        }) = self.waiting.take()
        {
            self.output = Some(BufReader::new(container.start(&mut command)?));
        }
        if let Some(output) = &mut self.output {
            let mut values = std::iter::from_fn(|| {
                let mut bytes = [0; size_of::<f32>()];
                output.read_exact(&mut bytes).ok()?;
                Some(f32::from_le_bytes(bytes))
            });
            take_frames(&mut values, self.channels, count, frames);
        }
        Ok(())
    }

    fn finish(self, found: Seconds, trouble: &Trouble) -> Result<()> {
        (self.delivery)()?;
        let Some(mut output) = self.output else {
            return Ok(());
        };
        let name = self.name;
        let complaints = output.get_mut().wait();
        let complaints = complaints
            .map_err(|error| error.context(format!("cannot decode the sound of {name}")))?;
        // Of a video, it is the picture that says where it stops.
        if self.is_alone {
            let stated = self.stated;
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
