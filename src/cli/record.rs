//! `glowtube record`: renders every frame of a clip, however long that takes.

use super::arguments::RecordOptions;
use super::messages::{interruption, say, warn, wrote};
use super::schedule::Schedule;
use super::soundtrack::Soundtrack;
use crate::capture::{self, Clip, Encoder, FlashMeter, Format, FrameFiles, Pattern, write_pfm};
use crate::error::{Error, Result};
use crate::hardware::Display;
use crate::monitor::{Pipeline, Shot, Shutter};
use crate::overlay::{Overlay, Overlays};
use crate::scene::Displays;
use crate::show::{Input, Shown};
use crate::units::Resolution;
use indicatif::{ProgressBar, ProgressStyle};
use std::path::Path;
use std::sync::atomic::{AtomicBool, Ordering};

pub fn run(options: &RecordOptions) -> Result<()> {
    // The format is known before a pipe is waited for.
    options.format.map_or_else(|| Format::of(&options.output), Ok)?;
    if options.sound.listens && options.clip.duration.is_none() && options.clip.frames.is_none() {
        return Err(Error::new("a live input has no end").help("say how long to record with --duration"));
    }
    record(&super::open(options.input.as_ref(), options.reading.reading(false))?, options)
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
    if let Some(end) = show.start.and_then(|start| input.end_before(start)) {
        warn(&format!("the input ends at {:.2} s, before --start", end.0));
    }
    if choices.prefers_raster && sides.visible().iter().all(|tube| tube.display == Display::Vector) {
        warn("--resolution and --algorithm change nothing on a vector tube");
    }
    let mut soundtrack = Soundtrack::new(options, format, input, &sides, &schedule);
    if format == Format::Wav {
        return soundtrack
            .ok_or_else(|| Error::new("--mute leaves nothing to write to a WAV file"))?
            .write_wav(output, input);
    }
    let size = show.size.unwrap_or(sides.natural_size(input, if format == Format::Gif { 0.75 } else { 1.0 }));
    let is_still = schedule.frames == 1 && show.start.is_none();
    let overlays = show.overlays(Overlays::default().with(Overlay::Captions, sides.shown == Shown::Both));
    let mut stage = sides.stage(
        &if is_still { input.held() } else { input.clone() },
        if format == Format::Pfm { Overlays::default() } else { overlays },
    );
    if is_still {
        schedule.settle(&mut stage, size, input);
    }
    let sample_rate = soundtrack.as_ref().map(|soundtrack| soundtrack.sample_rate);
    let mut job =
        Job { input, output, schedule: &schedule, soundtrack: soundtrack.as_mut(), interrupted: interruption() };
    let clip = |size| Clip { size, rate: schedule.rate, quality: clip.quality.unwrap_or_default(), sample_rate };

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
    soundtrack: Option<&'a mut Soundtrack>,
    interrupted: &'a AtomicBool,
}

impl Job<'_> {
    /// Records what people will watch, and so looks out for flashing.
    fn display(&mut self, format: Format, clip: Clip, mut render: impl FnMut(&Shot, &mut [u32])) -> Result<()> {
        let (encoder, notice) = capture::encoder(self.output, format, clip)?;
        notice.iter().for_each(|notice| say(&format!("note: {notice}")));
        let (mut meter, mut index) = (FlashMeter::new(), 0.0);
        self.run(encoder, clip.size, |shot, frame| {
            render(shot, frame);
            meter.watch(frame, clip.size, index / clip.rate.per_second());
            index += 1.0;
        })?;
        if let Some(time) = meter.first_breach {
            let advice = if self.schedule.shutter == Shutter::Steady || self.input.signal().is_some() {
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
        &mut self,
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
            if let Some(soundtrack) = &mut self.soundtrack {
                soundtrack.until(self.schedule.rate.ticks(done + 1, soundtrack.sample_rate.into()), |frames| {
                    encoder.sound(frames)
                })?;
            }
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
