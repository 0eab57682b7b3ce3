//! `glowtube record`: renders every frame of a clip, however long that takes.

use super::arguments::{ClipOptions, RecordOptions, ShowOptions};
use super::messages::{interruption, say, warn, wrote};
use crate::capture::{self, Clip, Encoder, FlashMeter, Format, FrameFiles, FrameRate, Pattern, write_pfm};
use crate::error::{Error, Result};
use crate::monitor::{Pipeline, Shot, Shutter};
use crate::notation::Keyword;
use crate::overlay::{Overlay, Overlays, Stage};
use crate::scene::Displays;
use crate::show::{Input, Shown};
use crate::units::{Resolution, Seconds};
use indicatif::{ProgressBar, ProgressStyle};
use std::path::Path;
use std::sync::atomic::{AtomicBool, Ordering};

const DEFAULT_DURATION: Seconds = Seconds(5.0);
/// Two days at 60 frames a second.
const MOST_FRAMES: u64 = 10_000_000;
/// Emulated seconds in one frame.
const LONGEST_EXPOSURE: f64 = 100.0;

/// Which frames to render.
struct Schedule {
    start: Seconds,
    frames: u64,
    rate: FrameRate,
    speed: f64,
    shutter: Shutter,
}

impl Schedule {
    fn new(show: &ShowOptions, clip: &ClipOptions, format: Format, is_one_file: bool, input: &Input) -> Result<Self> {
        let rate = clip.fps.unwrap_or(FrameRate::whole(if format == Format::Gif { 50 } else { 60 }));
        let start = show.start.unwrap_or_default();
        // Slow motion shows a part of the input, rather than making a clip that lasts for days.
        let own = input.duration().map(|own| if own > start { own - start } else { own } * (1.0 / show.speed.max(1.0)));
        let count = |length: Seconds| ((length.0 * rate.per_second() - 1e-3).ceil() as u64).max(1);
        let asked = clip.frames.or(clip.duration.map(count));
        let frames = match asked {
            Some(frames @ 2..) if is_one_file => {
                let error =
                    Error::new(format!("a {} file holds one frame, not {frames}", format.name().to_uppercase()));
                return Err(error.help(format!("number the files, as in frame%04d.{}, or record a GIF", format.name())));
            }
            _ if is_one_file => 1,
            _ => asked.unwrap_or_else(|| count(own.unwrap_or(DEFAULT_DURATION))),
        };
        if frames > MOST_FRAMES {
            return Err(Error::new(format!("the clip would have {frames} frames; the limit is {MOST_FRAMES}")));
        } else if show.speed / rate.per_second() > LONGEST_EXPOSURE {
            return Err(Error::new(format!(
                "--speed over --fps is the time in one frame; the limit is {LONGEST_EXPOSURE} seconds"
            )));
        }
        Ok(Self { start, frames, rate, speed: show.speed, shutter: show.shutter })
    }

    fn shot(&self, index: u64) -> Shot {
        Shot::of_clip(self.start, index, self.speed, self.rate.per_second(), self.shutter)
    }

    /// Waits for the phosphor, and shows the whole of a picture that would flicker.
    fn settle(&mut self, stage: &mut Stage, size: Resolution) {
        stage.arrange(size);
        self.start = stage.panes.iter_mut().map(|pane| pane.monitor.settled_at()).fold(Seconds::ZERO, Seconds::max);
        if self.shutter == Shutter::Eye && self.speed >= 1.0 {
            self.shutter = Shutter::Steady;
        }
    }
}

pub fn run(options: &RecordOptions) -> Result<()> {
    // The format is known before a pipe is waited for.
    options.format.map_or_else(|| Format::of(&options.output), Ok)?;
    record(&Input::open(&options.input)?, options)
}

pub fn record(input: &Input, options: &RecordOptions) -> Result<()> {
    let RecordOptions { output, show, clip, .. } = options;
    let format = options.format.map_or_else(|| Format::of(output), Ok)?;
    if input
        .files
        .iter()
        .any(|file| file.canonicalize().is_ok_and(|file| output.canonicalize().is_ok_and(|output| output == file)))
    {
        return Err(
            Error::new(format!("{} is the input, and would be lost", output.display())).help("name another output")
        );
    }
    let mut choices = options.tube.choices()?;
    if options.tap.is_some() && choices.displays.is_none() && choices.tubes.is_empty() {
        choices.displays = Some(Displays::Raster);
    }
    let sides = choices.sides(input)?;
    let mut schedule = Schedule::new(show, clip, format, format.is_still() && Pattern::of(output).is_none(), input)?;
    let size = show.size.unwrap_or(sides.natural_size(input, if format == Format::Gif { 0.75 } else { 1.0 }));
    let is_still = schedule.frames == 1 && show.start.is_none();
    let overlays = show.overlays(Overlays::default().with(Overlay::Captions, sides.shown == Shown::Both));
    let mut stage = sides.stage(
        &if is_still { input.held() } else { input.clone() },
        if format == Format::Pfm { Overlays::default() } else { overlays },
    );
    if is_still {
        schedule.settle(&mut stage, size);
    }
    let job = Job { input, output, schedule: &schedule, interrupted: interruption() };
    let clip = |size| Clip { size, rate: schedule.rate, quality: clip.quality.unwrap_or_default() };

    if options.tap.is_some() {
        let rasters = stage.panes.iter_mut().map(|pane| pane.monitor.pipeline());
        let Some(controller) = rasters
            .filter_map(|pipeline| if let Pipeline::Raster(controller) = pipeline { Some(controller) } else { None })
            .next()
        else {
            return Err(Error::new("a vector display has no frame buffer to tap").help("use a raster tube"));
        };
        let size = controller.layout().mode.resolution;
        let mut tap = |shot: &Shot| controller.picture_at(shot.interval.start + shot.interval.length() * 0.5);
        return match format {
            Format::Pfm => job.run(Box::new(FrameFiles::new(output, size, write_pfm)?), size, |shot, frame| {
                tap(shot).buffer.to_light(frame)
            }),
            _ => job.display(format, clip(size), |shot, frame| frame.copy_from_slice(tap(shot).buffer.pixels())),
        };
    }
    match format {
        Format::Pfm => job.run(Box::new(FrameFiles::new(output, size, write_pfm)?), size, |shot, frame| {
            _ = stage.develop(shot, size, frame)
        }),
        _ => job.display(format, clip(size), |shot, frame| _ = stage.render(shot, size, frame)),
    }
}

struct Job<'a> {
    input: &'a Input,
    output: &'a Path,
    schedule: &'a Schedule,
    interrupted: &'a AtomicBool,
}

impl Job<'_> {
    /// Records what people will watch, and so looks out for flashing.
    fn display(&self, format: Format, clip: Clip, mut render: impl FnMut(&Shot, &mut [u32])) -> Result<()> {
        let (encoder, notice) = capture::encoder(self.output, format, clip)?;
        notice.iter().for_each(|notice| say(&format!("note: {notice}")));
        let (mut meter, mut index) = (FlashMeter::new(), 0.0);
        self.run(encoder, clip.size, |shot, frame| {
            render(shot, frame);
            meter.watch(frame, clip.size, index / clip.rate.per_second());
            index += 1.0;
        })?;
        if let Some(time) = meter.first_breach {
            let advice = if self.schedule.shutter == Shutter::Steady {
                ""
            } else {
                "; `--shutter steady` removes the tube's own flicker"
            };
            warn(&format!(
                "by {time:.1} s this clip flashes more than three times a second, which can harm people (WCAG 2.3.1){advice}"
            ));
        }
        Ok(())
    }

    fn run<P: Clone + Default>(
        &self,
        mut encoder: Box<dyn Encoder<P>>,
        size: Resolution,
        mut render: impl FnMut(&Shot, &mut [P]),
    ) -> Result<()> {
        let (interrupted, frames) = (self.interrupted, self.schedule.frames);
        // The bar hides itself unless standard error is a terminal.
        let style = ProgressStyle::with_template("{wide_bar} {pos}/{len} frames, {eta} left")
            .unwrap_or_else(|_| ProgressStyle::default_bar());
        let progress = if frames > 1 { ProgressBar::new(frames).with_style(style) } else { ProgressBar::hidden() };
        let (mut frame, mut done) = (vec![P::default(); size.pixels()], 0);
        while done < frames && (done == 0 || !interrupted.load(Ordering::Relaxed)) {
            render(&self.schedule.shot(done), &mut frame);
            encoder.frame(&frame)?;
            self.input.take_warnings().iter().for_each(|warning| progress.suspend(|| warn(warning)));
            done += 1;
            progress.inc(1);
        }
        encoder.finish()?;
        progress.finish_and_clear();
        let length = if frames > 1 {
            format!(", {done} frames, {:.2} s", done as f64 / self.schedule.rate.per_second())
        } else {
            String::new()
        };
        wrote(self.output, &format!(" ({size}{length}){}", if done < frames { "; stopped early" } else { "" }));
        Ok(())
    }
}
