//! The recording engine: renders every frame of a clip, however long that takes.

mod beat;
mod job;
mod order;
mod part;
mod schedule;
mod signal;
mod soundtrack;
mod source;

pub use order::{Observer, Order, Outcome, Tap, Timing};
pub use part::Part;

use super::Format;
use super::encoder::{Clip, FrameFiles, write_pfm};
use super::flash::FlashMeter;
use crate::error::{Error, Result};
use crate::hardware::{Display, Link, Tube};
use crate::monitor::Shutter;
use crate::notation::Keyword;
use crate::scene::Displays;
use crate::selection::{Choices, Input, Pace, Shown, Sides};
use crate::stage::{Overlay, Overlays};
use crate::units::Resolution;
use job::Job;
use schedule::Schedule;
use signal::record_signal;
use soundtrack::{Soundtrack, record_wav};
use source::FrameSource;

pub fn record(input: &Input, order: &Order, observer: &mut dyn Observer) -> Result<Outcome> {
    let sides = sides(input, order)?;
    let order = &paced(order, &sides, input);
    let mut schedule = Schedule::new(order, input)?;
    check_start(input, order, &schedule, observer)?;
    if let Some(part) = order.timing.part {
        schedule.narrow_to(part, order, input)?;
    }
    check_background(order, observer)?;
    if order.choices.prefers_raster && !sides.shows(Display::Raster) {
        observer.warn("--resolution and --algorithm change nothing on a vector tube");
    }
    if sides.setup.placing().reshapes() && !sides.shows(Display::Raster) {
        observer.warn("--fit and --pixel-aspect change nothing on a vector tube");
    }
    if order.tap == Some(Tap::Signal) {
        return record_signal(order, input, &sides, &schedule, observer);
    }
    if order.format == Format::Wav {
        return record_wav(order, input, &sides, &schedule, observer);
    }
    if order.listening.sound.is_some() && !order.format.carries_sound() {
        observer.warn("only MP4, WebM, MKV and WAV carry sound");
    }
    // With no width, it may well be an accident.
    if order.pattern().is_some_and(|pattern| pattern.digits == 0) {
        observer.note("`%d` in the name numbers the frames; write `%%` for a plain `%`");
    }
    if let Some(seam) = schedule.seam(&order.timing) {
        observer.note(&seam);
    }

    let soundtrack = Soundtrack::of_video(order, input, &sides, &schedule);
    if order.timing.is_split() {
        warn_of_rough_joins(order.format, soundtrack.is_some(), observer);
    }
    let source = set_up_source(input, order, &sides, &mut schedule)?;
    for note in source.notes() {
        observer.note(&note);
    }
    let clip = Clip {
        format: order.format,
        size: source.size,
        rate: schedule.rate,
        first_frame: schedule.skipped,
        frames: schedule.frames,
        quality: order.quality,
        has_alpha: order.has_alpha(),
        sample_rate: soundtrack.as_ref().map(|sound| sound.sample_rate),
    };
    observer.begin(schedule.expected_frames(input));
    let mut job = Job {
        input,
        order,
        schedule: &schedule,
        source,
        soundtrack,
        observer,
    };
    if order.format == Format::Pfm {
        let files = FrameFiles::new(&order.output, clip, write_pfm)?;
        job.run(Box::new(files), |_, _| ())
    } else {
        record_for_viewing(&mut job, clip)
    }
}

fn warn_of_rough_joins(format: Format, has_sound: bool, observer: &mut dyn Observer) {
    let fault = match format {
        Format::Gif => "each part of a GIF has its own palette",
        Format::Apng => "each part of an APNG loops by itself",
        Format::Mp4 | Format::Webm if has_sound => {
            "compressed sound is padded, and clicks at each join"
        }
        _ => return,
    };
    observer.warn(&format!(
        "{fault}; record `.mkv` parts, and encode them as they are joined"
    ));
}

/// With `--speed auto`, a clip is one whole refresh unless it is given a length.
fn paced(order: &Order, sides: &Sides, input: &Input) -> Order {
    let mut order = order.clone();
    if let Some(time) = order.choices.paced_at {
        let pace = Pace::of(sides, input, time);
        order.timing.speed = pace.speed;
        if !order.timing.has_length() && !order.is_one_picture() {
            order.timing.duration = Some(pace.length);
        }
    }
    order
}

fn sides(input: &Input, order: &Order) -> Result<Sides> {
    let mut choices = order.choices.clone();
    if order.tap.is_some() && choices.tubes.is_empty() {
        choices.displays.get_or_insert(Displays::Raster);
        let is_television = |tube: &&Tube| tube.signal != Link::Rgb;
        if order.tap == Some(Tap::Signal) && choices.displays == Some(Displays::Raster) {
            let television = match input.tubes.iter().find(is_television) {
                Some(own) => own.clone(),
                None => Tube::preset("tv-ntsc")?,
            };
            choices.tubes.push(television);
        }
    }
    choices.sides(input)
}

fn check_background(order: &Order, observer: &mut dyn Observer) -> Result<()> {
    if order.has_alpha() && !order.format.carries_alpha() {
        let format = order.format.name();
        let error = Error::new(format!(
            "{format} has no transparency for --background none"
        ));
        return Err(error.help("record PNG, APNG, WebM or MKV, or give a colour to key out"));
    }
    let Choices {
        background, setup, ..
    } = &order.choices;
    if order.format == Format::Pfm && (background.is_some() || setup.has_cabinet) {
        observer.warn(
            "PFM holds the tube's own light, so the cabinet and the background are black in it",
        );
    }
    Ok(())
}

/// A start past the end is refused, unless the user has said how much of nothing they want.
fn check_start(
    input: &Input,
    order: &Order,
    schedule: &Schedule,
    observer: &mut dyn Observer,
) -> Result<()> {
    let Some(start) = order.timing.start else {
        return Ok(());
    };
    let Some(end) = schedule::end_before(start, order, input) else {
        return Ok(());
    };
    input.trouble.check()?;
    let message = format!("the input ends at {:.2} s, before --start", end.0);
    if schedule.frames > 1 && !order.timing.has_length() {
        return Err(Error::new(message));
    }
    observer.warn(&message);
    Ok(())
}

/// For a still, this moves `schedule` on to when the picture has settled.
fn set_up_source(
    input: &Input,
    order: &Order,
    sides: &Sides,
    schedule: &mut Schedule,
) -> Result<FrameSource> {
    let overlays = if order.format == Format::Pfm {
        Overlays::default()
    } else {
        let usual = Overlays::default().with(Overlay::Captions, sides.shown == Shown::Both);
        order.overlays.added_to(usual.union(input.overlays))
    };
    let size = order
        .size
        .unwrap_or_else(|| usual_size(sides.natural_size(input, overlays), order.format));
    let is_still = schedule.frames == 1 && order.timing.start.is_none() && !order.timing.is_split();
    let mut stage = if is_still {
        sides.held().stage(&input.held(), overlays)
    } else {
        sides.stage(input, overlays)
    };
    if is_still || order.tap.is_none() {
        stage.check_memory(size, size.pixels() * bytes_per_pixel(order.format))?;
    }
    if is_still {
        schedule.settle(&mut stage, size, input);
    }
    if let Some(pose) = schedule.pose {
        stage = sides.held().stage(&input.held_at(pose), overlays);
    }
    if order.tap.is_some() {
        FrameSource::tap(stage)
    } else {
        Ok(FrameSource::of(stage, size))
    }
}

/// The memory for each pixel of the frame itself, and of the copies that its encoder makes.
fn bytes_per_pixel(format: Format) -> usize {
    match format {
        Format::Raw => size_of::<u32>(),
        Format::Pfm => 2 * size_of::<[f32; 3]>(),
        _ => 4 * size_of::<u32>(),
    }
}

/// A GIF compresses badly, so it is three quarters of the size.
fn usual_size(natural: Resolution, format: Format) -> Resolution {
    match format {
        Format::Gif => Resolution::new(natural.width * 3 / 4, natural.height * 3 / 4),
        _ => natural,
    }
}

/// Records what people will watch, and so looks out for flashing.
fn record_for_viewing(job: &mut Job<'_>, clip: Clip) -> Result<Outcome> {
    let encoder = clip.encoder(&job.order.output)?;
    if let Some(notice) = clip.notice() {
        job.observer.note(&notice);
    }
    let mut meter = FlashMeter::new();
    let mut outcome = job.run(encoder, |frame, index| {
        meter.watch(
            frame,
            clip.size,
            clip.rate.time_of(clip.first_frame + index),
        );
    })?;
    outcome.warning = meter.first_breach.map(|time| flash_warning(time, job));
    Ok(outcome)
}

fn flash_warning(time: f64, job: &Job<'_>) -> String {
    let advice = if let Some(track) = job.input.signal() {
        match beat::advice(track, job.schedule, time) {
            Some(beat) => format!("; {beat}"),
            None => "; the flashing is in the signal, so no shutter removes it".into(),
        }
    } else if job.schedule.shutter == Shutter::Steady {
        String::new()
    } else {
        "; `--shutter steady` removes the tube's own flicker".into()
    };
    format!(
        "by {time:.1} s this clip flashes more than three times a second, \
         which can harm people (WCAG 2.3.1){advice}"
    )
}
