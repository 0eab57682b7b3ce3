//! Records the composite signal that a set is sent, as raw samples.

use super::schedule::{Schedule, end_before};
use super::{Observer, Order, Outcome};
use crate::broadcast::STEPS_PER_VOLT;
use crate::capture::Format;
use crate::capture::output::Destination;
use crate::error::{Error, Result};
use crate::hardware::{Display, Link, Tube};
use crate::monitor::Setup;
use crate::notation::Keyword;
use crate::raster::{Layout, RasterPipeline, Subject, Television, VideoController};
use crate::selection::{Input, Sides};
use crate::units::{Hertz, Seconds};
use std::sync::Arc;

/// The recording starts so many lines before the first broad pulse, with the equalising pulses.
const LEAD_LINES: i64 = 3;
/// Lines made to each side of those that are written, which the cable's filters need.
const SPARE_LINES: i64 = 1;

pub fn record_signal(
    order: &Order,
    input: &Input,
    sides: &Sides,
    schedule: &Schedule,
    observer: &mut dyn Observer,
) -> Result<Outcome> {
    if order.format != Format::Raw {
        let error = Error::new(format!(
            "{} cannot hold a video signal",
            order.format.name()
        ));
        return Err(
            error.help("--tap signal writes raw samples, so name the file something like out.s16")
        );
    }
    let tube = sending_tube(sides, observer)?;
    let (mut controller, television) = connect(tube, input, sides.setup)?;

    let format = television.format();
    let timing = format.timing;
    let zero = timing.first_sample(-LEAD_LINES);
    let sample_at = |time: Seconds| zero + (time.0 * format.sample_rate.0).round() as i64;
    let time_at = |sample: i64| format.sample_rate.period() * (sample - zero) as f64;
    let first = sample_at(schedule.start + schedule.skipped_time() * schedule.speed);
    let mut end = schedule
        .length
        .map(|length| sample_at(schedule.start + length * schedule.speed));
    let fields_in = |samples: i64| (samples as f64 / timing.samples_per_field()).ceil() as u64;

    observer.begin(end.map(|end| fields_in(end - first)));
    let mut destination = Destination::new(&order.output)?;
    let mut next = first;
    let mut field = timing.field_at(((first - zero) as f64 / timing.samples_per_line).floor());
    while end.is_none_or(|end| next < end) && !observer.wants_to_stop() {
        // A field at a time, with the settings that it has, wherever the recording starts.
        let [from, to] =
            [field, field + 1].map(|field| timing.vertical_sync(field) as i64 - LEAD_LINES);
        let until = timing.first_sample(to);
        if end.is_none() {
            end = end_before(time_at(until), order, input).map(sample_at);
        }
        let time = time_at(timing.first_sample(from));
        let wire = television.tap(from - SPARE_LINES..to + SPARE_LINES, time, &mut controller);
        let until = until.min(end.unwrap_or(until)).max(next);
        let volts = &wire.volts[(next - wire.first) as usize..(until - wire.first) as usize];
        input.trouble.check()?;
        destination.write_with(|file| file.write_all(&to_bytes(volts)))?;
        observer.advance(fields_in(until - first))?;
        next = until;
        field += 1;
    }
    destination.commit()?;
    for warning in input.take_warnings() {
        observer.warn(&warning);
    }
    let standard = timing.standard;
    Ok(Outcome {
        name: order.name_of(0..1),
        summary: format!(
            "{}, {} samples of 16 bits at {:.0} Hz, {:.2} s",
            standard.name,
            next - first,
            standard.sample_rate().0,
            (time_at(next) - time_at(first)).0
        ),
        stopped_early: end.is_none_or(|end| next < end),
        warning: None,
    })
}

/// What sends `input` to `tube`, and the set that receives it.
fn connect(mut tube: Tube, input: &Input, setup: Setup) -> Result<(VideoController, Television)> {
    let drawing = input.source.drawing();
    // Samples have one clock, so a shot's speed slows only what it draws.
    if let Some(script) = drawing.script() {
        tube = tube.directed(&Arc::new(script.at_full_speed()));
    }
    let lay_out = |tube: &Tube| Layout::new(tube, Subject::of(&*drawing), setup.placing());
    // A set locks to a video's rate, but a file of samples has the standard's clock.
    if let Some(format) = lay_out(&tube).format.filter(|_| input.footage.is_some()) {
        let haste = format.sample_rate.0 / format.timing.standard.sample_rate().0;
        tube.mode = tube
            .mode
            .at_field_rate(Hertz(tube.mode.field_rate().0 / haste));
    }
    let layout = lay_out(&tube);
    let RasterPipeline {
        controller,
        television: Some(television),
    } = RasterPipeline::new(drawing, &tube, layout.clone(), setup.algorithm)
    else {
        let size = layout.mode.resolution;
        let error = Error::new(format!(
            "no television takes {size} in this timing, so there is no signal to tap"
        ));
        return Err(error.help("add --mode 480i, 240p, 576i or 288p"));
    };
    Ok((controller, television))
}

/// The first raster that has one wire, or else the first raster, made to have one.
fn sending_tube(sides: &Sides, observer: &mut dyn Observer) -> Result<Tube> {
    let mut rasters = sides
        .visible()
        .iter()
        .filter(|tube| tube.display == Display::Raster);
    if let Some(tube) = rasters
        .clone()
        .find(|tube| matches!(tube.signal, Link::Composite | Link::Rf))
    {
        return Ok(tube.clone());
    }
    let Some(tube) = rasters.next() else {
        return Err(
            Error::new("a vector display has no video signal to tap").help("use a raster tube")
        );
    };
    observer.note(&format!(
        "`{}` is not fed composite, so this is what it would be sent if it were",
        tube.name
    ));
    Ok(Tube {
        signal: Link::Composite,
        ..tube.clone()
    })
}

/// What passes the range of a sample is clipped.
fn to_bytes(volts: &[f32]) -> Vec<u8> {
    let sample = |volt: &f32| ((volt * STEPS_PER_VOLT).round() as i16).to_le_bytes();
    volts.iter().flat_map(sample).collect()
}
