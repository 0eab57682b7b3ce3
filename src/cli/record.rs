//! `glowtube record`: renders every frame of a clip, however long that takes.

use super::arguments::RecordOptions;
use super::camera::{Camera, Recorded};
use super::messages::{say, warn, wrote};
use super::schedule::Schedule;
use super::signals::interruption;
use super::soundtrack::Soundtrack;
use crate::capture::{self, Clip, Encoder, FlashMeter, Format, FrameFiles, Pattern, write_pfm};
use crate::error::{Error, Result};
use crate::hardware::Display;
use crate::monitor::Shutter;
use crate::scene::Displays;
use crate::selection::{Input, Shown};
use crate::stage::{Overlay, Overlays};
use crate::units::Resolution;
use indicatif::{ProgressBar, ProgressStyle};
use std::path::Path;
use std::sync::atomic::{AtomicBool, Ordering};

impl RecordOptions {
    fn format(&self) -> Result<Format> {
        self.format.map_or_else(|| Format::of(&self.output), Ok)
    }
}

pub fn run(options: &RecordOptions) -> Result<()> {
    // The format is known before a pipe is waited for.
    options.format()?;
    if options.sound.listens && options.clip.duration.is_none() && options.clip.frames.is_none() {
        return Err(
            Error::new("a live input has no end").help("say how long to record with --duration")
        );
    }
    record(
        &super::open(options.input.as_ref(), options.reading.read_options())?,
        options,
    )
}

pub fn record(opened: &crate::open::Opened, options: &RecordOptions) -> Result<()> {
    let input = &opened.input;
    let RecordOptions {
        output, show, clip, ..
    } = options;
    let format = options.format()?;
    if opened.files.iter().any(|file| {
        file.canonicalize()
            .is_ok_and(|file| output.canonicalize().is_ok_and(|output| output == file))
    }) {
        return Err(Error::new(format!(
            "{} is the input, and would be lost",
            output.display()
        ))
        .help("name another output"));
    }
    let mut choices = options.tube.choices()?;
    if options.tap.is_some() && choices.displays.is_none() && choices.tubes.is_empty() {
        choices.displays = Some(Displays::Raster);
    }
    let sides = choices.sides(input)?;
    let mut schedule = Schedule::new(
        show,
        clip,
        format,
        format.is_still() && Pattern::of(output).is_none(),
        input,
    )?;
    if let Some(end) = show.start.and_then(|start| input.end_before(start)) {
        let message = format!("the input ends at {:.2} s, before --start", end.0);
        if schedule.frames > 1 && clip.duration.is_none() && clip.frames.is_none() {
            return Err(Error::new(message));
        }
        warn(&message);
    }
    if choices.prefers_raster
        && sides
            .visible()
            .iter()
            .all(|tube| tube.display == Display::Vector)
    {
        warn("--resolution and --algorithm change nothing on a vector tube");
    }
    let mut soundtrack = Soundtrack::new(options, format, input, &sides, &schedule);
    if format == Format::Wav {
        return soundtrack
            .ok_or_else(|| Error::new("--mute leaves nothing to write to a WAV file"))?
            .write_wav(output, input);
    }
    schedule
        .seam(show, clip)
        .iter()
        .for_each(|note| say(&format!("note: {note}")));
    let natural = sides.natural_size(input);
    let size = show.size.unwrap_or(if format == Format::Gif {
        Resolution::new(natural.width * 3 / 4, natural.height * 3 / 4)
    } else {
        natural
    });
    let is_still = schedule.frames == 1 && show.start.is_none();
    let overlays = show
        .overlays()
        .added_to(Overlays::default().with(Overlay::Captions, sides.shown == Shown::Both));
    let mut stage = sides.stage(
        &if is_still {
            input.held()
        } else {
            input.clone()
        },
        if format == Format::Pfm {
            Overlays::default()
        } else {
            overlays
        },
    );
    if is_still {
        schedule.settle(&mut stage, size, input);
    }
    let sample_rate = soundtrack.as_ref().map(|soundtrack| soundtrack.sample_rate);
    let mut job = Job {
        input,
        output,
        schedule: &schedule,
        soundtrack: soundtrack.as_mut(),
        interrupted: interruption(),
    };
    let clip = |size| Clip {
        size,
        rate: schedule.rate,
        quality: clip.quality.unwrap_or_default(),
        sample_rate,
    };

    let (mut camera, size) = if options.tap.is_some() {
        Camera::tap(stage)?
    } else {
        (Camera::of(stage, size), size)
    };
    match format {
        Format::Pfm => job.run(
            Box::new(FrameFiles::new(output, size, write_pfm)?),
            size,
            &mut camera,
            |_, _| (),
        ),
        _ => job.display(format, clip(size), &mut camera),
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
    fn display(&mut self, format: Format, clip: Clip, camera: &mut Camera) -> Result<()> {
        let encoder = capture::encoder(self.output, format, clip)?;
        let notice = capture::notice(format, clip);
        notice
            .iter()
            .for_each(|notice| say(&format!("note: {notice}")));
        let mut meter = FlashMeter::new();
        self.run(encoder, clip.size, camera, |frame, index| {
            meter.watch(frame, clip.size, index as f64 / clip.rate.per_second())
        })?;
        if let Some(time) = meter.first_breach {
            let advice = match self.schedule.shutter {
                _ if self.input.signal().is_some() => {
                    "; the flashing is in the signal, so no shutter removes it"
                }
                Shutter::Steady => "",
                _ => "; `--shutter steady` removes the tube's own flicker",
            };
            warn(&format!(
                "by {time:.1} s this clip flashes more than three times a second, which can harm people (WCAG 2.3.1){advice}"
            ));
        }
        Ok(())
    }

    /// `watch` sees each frame with its number.
    fn run<P: Recorded>(
        &mut self,
        mut encoder: Box<dyn Encoder<P>>,
        size: Resolution,
        camera: &mut Camera,
        mut watch: impl FnMut(&[P], u64) + Send,
    ) -> Result<()> {
        let (interrupted, frames) = (self.interrupted, self.schedule.frames);
        // The bar hides itself unless standard error is a terminal.
        let style = ProgressStyle::with_template("{wide_bar} {pos}/{len} frames, {eta} left")
            .unwrap_or_else(|_| ProgressStyle::default_bar());
        let progress = if frames > 1 {
            ProgressBar::new(frames).with_style(style)
        } else {
            ProgressBar::hidden()
        };
        let (mut frame, mut done) = (vec![P::default(); size.pixels()], 0);
        let mut step = || {
            let (schedule, soundtrack) = (self.schedule, &mut self.soundtrack);
            P::shoot(camera, &schedule.shot(done), &mut frame);
            let store = || {
                watch(&frame, done);
                encoder.frame(&frame)?;
                soundtrack.iter_mut().try_for_each(|soundtrack| {
                    soundtrack.until(
                        schedule.rate.ticks(done + 1, soundtrack.sample_rate.into()),
                        |frames| encoder.sound(frames),
                    )
                })
            };
            // Each of these has parts that keep only one core busy.
            let next = (done + 1 < frames).then(|| schedule.shot(done + 1));
            rayon::join(|| next.map(|shot| camera.prepare::<P>(&shot)), store).1?;
            for warning in self
                .input
                .take_warnings()
                .into_iter()
                .chain(camera.take_warnings())
            {
                progress.suspend(|| warn(&warning));
            }
            done += 1;
            progress.inc(1);
            Ok::<_, Error>(done < frames && !interrupted.load(Ordering::Relaxed))
        };
        // On one of the pool's own threads, starting parallel work puts no thread to sleep.
        rayon::scope(|_| {
            while step()? {}
            Ok::<_, Error>(())
        })?;
        encoder.finish()?;
        progress.finish_and_clear();
        let length = if frames > 1 {
            format!(
                ", {done} frames, {:.2} s",
                done as f64 / self.schedule.rate.per_second()
            )
        } else {
            String::new()
        };
        wrote(
            self.output,
            &format!(
                " ({size}{length}){}",
                if done < frames { "; stopped early" } else { "" }
            ),
        );
        Ok(())
    }
}
