//! Which frames a recording has.

use super::arguments::{ClipOptions, ShowOptions};
use crate::capture::{Format, FrameRate};
use crate::error::{Error, Result};
use crate::monitor::{Shot, Shutter};
use crate::notation::Keyword;
use crate::selection::Input;
use crate::stage::Stage;
use crate::units::{Resolution, Seconds};
use crate::xy::Track;

const DEFAULT_DURATION: Seconds = Seconds(5.0);
/// Two days at 60 frames a second.
const MOST_FRAMES: u64 = 10_000_000;
/// Emulated seconds in one frame.
const LONGEST_EXPOSURE: f64 = 100.0;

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
    pub fn new(
        show: &ShowOptions,
        clip: &ClipOptions,
        format: Format,
        is_one_file: bool,
        input: &Input,
    ) -> Result<Self> {
        let rate = clip
            .fps
            .unwrap_or(FrameRate::whole(if format == Format::Gif {
                50
            } else {
                60
            }));
        let start = show.start.unwrap_or_default();
        // Slow motion shows a part of the input, rather than making a clip that lasts for days.
        let own = || {
            input.duration().map(
                |own| if own > start { own - start } else { own } * (1.0 / show.speed.max(1.0)),
            )
        };
        let count = |length: Seconds| ((length.0 * rate.per_second() - 1e-3).ceil() as u64).max(1);
        let asked = clip.frames.or(clip.duration.map(count));
        let length = || {
            clip.duration
                .or(clip
                    .frames
                    .map(|frames| Seconds(frames as f64 / rate.per_second())))
                .or_else(own)
                .unwrap_or(DEFAULT_DURATION)
        };
        let frames = match asked {
            Some(frames @ 2..) if is_one_file => {
                let error = Error::new(format!(
                    "a {} file holds one frame, not {frames}",
                    format.name().to_uppercase()
                ));
                return Err(error.help(format!(
                    "number the files, as in frame%04d.{}, or record a GIF",
                    format.name()
                )));
            }
            _ if is_one_file => 1,
            _ => asked.unwrap_or_else(|| count(length())),
        };
        if frames > MOST_FRAMES {
            return Err(Error::new(format!(
                "the clip would have {frames} frames; the limit is {MOST_FRAMES}"
            )));
        } else if show.speed / rate.per_second() > LONGEST_EXPOSURE {
            return Err(Error::new(format!(
                "--speed over --fps is the time in one frame; the limit is {LONGEST_EXPOSURE} seconds"
            )));
        }
        Ok(Self {
            start,
            frames,
            length: if is_one_file { Seconds::ZERO } else { length() },
            rate,
            speed: show.speed,
            shutter: show.shutter,
        })
    }

    /// Where a next part must start, if this looks like one of several and would overlap it.
    pub fn seam(&self, show: &ShowOptions, clip: &ClipOptions) -> Option<String> {
        let (asked, whole) = (
            show.start.and(clip.duration)?.0,
            self.frames as f64 / self.rate.per_second(),
        );
        let next = ((self.start.0 + whole * self.speed) * 1e9).round() / 1e9;
        (self.frames > 1 && (whole - asked) * self.rate.per_second() > 1e-3).then(|| {
            format!(
                "--duration is rounded up to {} frames, so a next part needs --start {next}",
                self.frames
            )
        })
    }

    pub fn shot(&self, index: u64) -> Shot {
        Shot::of_clip(
            self.start,
            index,
            self.speed,
            self.rate.per_second(),
            self.shutter,
        )
    }

    /// Waits for the phosphor, and shows the whole of a picture that would flicker.
    pub fn settle(&mut self, stage: &mut Stage, size: Resolution, input: &Input) {
        stage.arrange(size);
        self.start = stage
            .panes
            .iter_mut()
            .map(|pane| pane.monitor.settled_at())
            .fold(Seconds::ZERO, Seconds::max);
        if let Some(length) = input.signal().and_then(Track::known_duration) {
            self.start = self
                .start
                .min(length - self.shot(0).nominal)
                .max(Seconds::ZERO);
        }
        if self.shutter == Shutter::Eye && self.speed >= 1.0 {
            self.shutter = Shutter::Steady;
        }
    }
}
