//! The frames of a video, decoded in order and sought when time jumps.

use super::probe::PictureFacts;
use super::{Location, add_input};
use crate::display_list::{DisplayList, Drawing, Image};
use crate::error::{Error, Result};
use crate::host::ffmpeg::{self, Output};
use crate::sync::lock;
use crate::units::{Resolution, Seconds};
use std::collections::VecDeque;
use std::io::Read;
use std::sync::{Arc, Mutex};

/// Frames kept for the second tube and for afterglow.
const KEPT_FRAMES: usize = 12;
/// The most frames that are decoded rather than sought past.
const LONGEST_SKIP: u64 = 120;
/// A seek goes this many frames further back, which afterglow is about to ask for.
const LEAD_FRAMES: u64 = 2;
/// ffmpeg is sent this many seconds before the frame that is wanted.
const LEAD_SECONDS: f64 = 1.0;
/// A time that is a frame's start, but for rounding, falls in that frame.
const ROUNDING_FRAMES: f64 = 1e-6;

pub struct Video {
    file: Location,
    facts: PictureFacts,
    reel: Mutex<Reel>,
}

#[derive(Default)]
struct Reel {
    decoder: Option<Output>,
    /// The number of the frame that the decoder gives next.
    next: u64,
    /// The frames just before that.
    recent: VecDeque<Arc<DisplayList>>,
    /// The first frame found not to exist.
    end: Option<u64>,
    warnings: Vec<String>,
}

impl Reel {
    fn needs_seek_for(&self, frame: u64) -> bool {
        let is_forgotten = frame + (self.recent.len() as u64) < self.next;
        let is_far_ahead = frame > self.next + LONGEST_SKIP;
        let is_stopped_before = self.decoder.is_none() && frame >= self.next;
        is_forgotten || is_far_ahead || is_stopped_before
    }

    fn decode_until(&mut self, frame: u64, size: Resolution) -> Result<()> {
        while self.next <= frame
            && let Some(decoder) = &mut self.decoder
        {
            let mut bytes = vec![0; 4 * size.pixels()];
            if decoder.read_exact(&mut bytes).is_err() {
                let outcome = decoder.wait();
                self.decoder = None;
                self.end = Some(self.next);
                return outcome.map(drop);
            }
            let list = DisplayList::picture(size, Image::from_rgba(size, bytes));
            self.recent.push_back(Arc::new(list));
            if self.recent.len() > KEPT_FRAMES {
                self.recent.pop_front();
            }
            self.next += 1;
        }
        Ok(())
    }

    fn kept(&self, frame: u64) -> Option<Arc<DisplayList>> {
        let age = self.next.checked_sub(frame + 1)?;
        self.recent.iter().rev().nth(age as usize).cloned()
    }
}

impl Video {
    pub fn open(file: &Location, facts: PictureFacts) -> Result<Self> {
        let video = Self {
            file: Arc::clone(file),
            facts,
            reel: Mutex::default(),
        };
        if video.at(Seconds::ZERO).items.is_empty() {
            let cause = video.take_warnings().pop();
            return Err(Error::new(cause.unwrap_or("it has no frames".into())));
        }
        Ok(video)
    }

    fn decoder_from(&self, frame: u64) -> Result<Output> {
        let PictureFacts { rate, size, .. } = self.facts;
        let start = frame as f64 / rate;
        let mut command = ffmpeg::command();
        if start > LEAD_SECONDS {
            // Frames are numbered from the start of the file wherever the seek lands, so that parts join up.
            command.args(["-copyts", "-start_at_zero"]);
            command.args(["-ss", &(start - LEAD_SECONDS).to_string()]);
        }
        add_input(&mut command, &self.file);
        let Resolution { width, height } = size;
        let filter = format!("fps={rate}:start_time={start},scale={width}:{height}:flags=area");
        command.args(["-map", "0:V:0", "-vf", &filter, "-vsync", "passthrough"]);
        command.args(["-f", "rawvideo", "-pix_fmt", "rgba", "pipe:1"]);
        Output::of(&mut command)
    }

    fn wind_to(&self, reel: &mut Reel, frame: u64) -> Result<()> {
        if reel.needs_seek_for(frame) {
            let first = frame.saturating_sub(LEAD_FRAMES);
            reel.decoder = Some(self.decoder_from(first)?);
            reel.next = first;
            reel.recent.clear();
        }
        reel.decode_until(frame, self.facts.size)
    }
}

impl Drawing for Video {
    fn size(&self) -> Resolution {
        self.facts.size
    }

    /// After the end the screen is dark.
    fn at(&self, time: Seconds) -> Arc<DisplayList> {
        let frame = (time.0 * self.facts.rate + ROUNDING_FRAMES) as u64;
        let reel = &mut *lock(&self.reel);
        if reel.end.is_none_or(|end| frame < end)
            && let Err(error) = self.wind_to(reel, frame)
        {
            reel.end.get_or_insert(frame);
            reel.warnings.push(error.summary());
        }
        reel.kept(frame).unwrap_or_default()
    }

    fn is_still(&self) -> bool {
        false
    }

    fn duration(&self) -> Option<Seconds> {
        self.facts.duration
    }

    fn take_warnings(&self) -> Vec<String> {
        std::mem::take(&mut lock(&self.reel).warnings)
    }
}
