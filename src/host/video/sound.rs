//! The sound of a file that ffmpeg decodes.

use super::probe::SoundFacts;
use super::{Location, add_input};
use crate::error::Result;
use crate::host::ffmpeg::{self, Output};
use crate::host::spool::{Spool, Supply, frames_of};
use crate::xy::Samples;
use std::io::{BufReader, Read};
use std::sync::Arc;

pub fn open(file: &Location, facts: SoundFacts) -> Result<Arc<dyn Samples>> {
    let mut command = ffmpeg::command();
    add_input(&mut command, file);
    command.args(["-map", "0:a:0"]);
    // Gaps, and a late start, are filled with silence.
    command.args(["-af", "aresample=async=1:first_pts=0"]);
    command.args(["-ar", &facts.rate.to_string()]);
    command.args(["-ac", &facts.channels.to_string()]);
    command.args(["-f", "f32le", "pipe:1"]);
    let values = Values {
        output: BufReader::new(Output::of(&mut command)?),
        _file: Arc::clone(file),
    };
    let spool = Spool::new(facts.rate, facts.channels, Supply::Whole)?;
    spool.fill_from(frames_of(values, facts.channels), None);
    Ok(spool)
}

struct Values {
    output: BufReader<Output>,
    /// A copy of a pipe must last until it has been decoded.
    _file: Location,
}

impl Iterator for Values {
    type Item = f32;

    fn next(&mut self) -> Option<f32> {
        let mut bytes = [0; size_of::<f32>()];
        self.output.read_exact(&mut bytes).ok()?;
        Some(f32::from_le_bytes(bytes))
    }
}
