//! Which frames a recording has.

use super::{Order, Timing};
use crate::capture::{Format, FrameRate};
use crate::error::{Error, Result};
use crate::monitor::{Shot, Shutter};
use crate::notation::Keyword;
use crate::selection::Input;
use crate::stage::Stage;
use crate::units::{Resolution, Seconds};
use crate::xy::Track;

const DEFAULT_DURATION: Seconds = Seconds(5.0);
const DEFAULT_RATE: FrameRate = FrameRate::whole(60);
const DEFAULT_GIF_RATE: FrameRate = FrameRate::whole(50);
/// Two days at 60 frames a second.
const MOST_FRAMES: u64 = 10_000_000;
/// Emulated seconds in one frame.
const LONGEST_EXPOSURE: f64 = 100.0;
/// A length that passes a whole number of frames by less than this share of one does not.
const ROUNDING: f64 = 1e-3;
const NANOSECONDS: f64 = 1e9;

pub struct Schedule {
    pub start: Seconds,
    pub frames: u64,
    /// The length that was meant, before it was rounded up to whole frames.
    pub length: Seconds,
    pub rate: FrameRate,
    pub speed: f64,
    pub shutter: Shutter,
}

impl Schedule {
    pub fn new(order: &Order, input: &Input) -> Result<Self> {
        let timing = &order.timing;
        let rate = timing.rate.unwrap_or(match order.format {
            Format::Gif => DEFAULT_GIF_RATE,
            _ => DEFAULT_RATE,
        });
        let is_one_picture = order.format.is_still() && order.output.pattern().is_none();
        let length = match (timing.duration, timing.frames) {
            (Some(duration), _) => duration,
            (None, Some(frames)) => Seconds(rate.time_of(frames)),
            (None, None) if is_one_picture => Seconds::ZERO,
            (None, None) => rest_of(input, timing).unwrap_or(DEFAULT_DURATION),
        };
        let rounded_up = (length.0 * rate.per_second() - ROUNDING).ceil() as u64;
        let frames = timing.frames.unwrap_or(rounded_up.max(1));

        if is_one_picture && frames > 1 {
            return Err(too_many_for_one_file(order.format, frames));
        }
        if frames > MOST_FRAMES {
            return Err(Error::new(format!(
                "the clip would have {frames} frames; the limit is {MOST_FRAMES}"
            )));
        }
        if timing.speed / rate.per_second() > LONGEST_EXPOSURE {
            return Err(Error::new(format!(
                "--speed over --fps is the time in one frame; the limit is {LONGEST_EXPOSURE} seconds"
            )));
        }
        Ok(Self {
            start: timing.start.unwrap_or_default(),
            frames,
            length,
            rate,
            speed: timing.speed,
            shutter: timing.shutter,
        })
    }

    /// Where a next part must start, if this looks like one of several and would overlap it.
    pub fn seam(&self, timing: &Timing) -> Option<String> {
        let asked = timing.start.and(timing.duration)?;
        let whole = self.rate.time_of(self.frames);
        let overlap = (whole - asked.0) * self.rate.per_second();
        if self.frames == 1 || overlap <= ROUNDING {
            return None;
        }
        let next = ((self.start.0 + whole * self.speed) * NANOSECONDS).round() / NANOSECONDS;
        Some(format!(
            "--duration is rounded up to {} frames, so a next part needs --start {next}",
            self.frames
        ))
    }

    pub fn shot(&self, index: u64) -> Shot {
        let fps = self.rate.per_second();
        Shot::of_clip(self.start, index, self.speed, fps, self.shutter)
    }

    /// For a still: waits for the phosphor, and shows the whole of a picture that would flicker.
    pub fn settle(&mut self, stage: &mut Stage, size: Resolution, input: &Input) {
        stage.arrange(size);
        self.start = Seconds::ZERO;
        for pane in &mut stage.panes {
            self.start = self.start.max(pane.monitor.settled_at());
        }
        if let Some(length) = input.signal().and_then(Track::known_duration) {
            let last_frame = length - self.shot(0).nominal;
            self.start = self.start.min(last_frame).max(Seconds::ZERO);
        }
        if self.shutter == Shutter::Eye && self.speed >= 1.0 {
            self.shutter = Shutter::Steady;
        }
    }
}

/// How long the clip is that shows what is left of `input`.
fn rest_of(input: &Input, timing: &Timing) -> Option<Seconds> {
    let whole = input.duration()?;
    let start = timing.start.unwrap_or_default();
    let rest = if whole > start { whole - start } else { whole };
    // Slow motion shows a part of the input, rather than making a clip that lasts for days.
    Some(rest * (1.0 / timing.speed.max(1.0)))
}

fn too_many_for_one_file(format: Format, frames: u64) -> Error {
    let extension = format.name();
    let name = extension.to_uppercase();
    Error::new(format!("a {name} file holds one frame, not {frames}")).help(format!(
        "number the files, as in frame%04d.{extension}, or record a GIF"
    ))
}
