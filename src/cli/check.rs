//! `glowtube check`: what each pipeline makes of an input.

use super::arguments::CheckOptions;
use super::messages::{print, warn};
use crate::display_list::{DisplayList, Drawing, Primitive};
use crate::error::{Result, printable};
use crate::hardware::{Display, Tube};
use crate::raster::{Layout, TOO_MANY_PIXELS, VideoController};
use crate::scene::Displays;
use crate::selection::Choices;
use crate::stage::{bytes, duration};
use crate::units::{Hertz, Resolution, Seconds};
use crate::vector::{DisplayProcessor, TOO_MANY_VECTORS};
use serde_json::{Value, json};

pub fn run(options: &CheckOptions) -> Result<()> {
    let input = crate::open::input(&options.input, &options.reading.read_options())?.input;
    let choices = Choices {
        displays: Some(Displays::Both),
        ..options.tube.choices()?
    };
    let sides = choices.sides(&input)?;
    let tube = |display: Display| match sides.tubes.iter().find(|tube| tube.display == display) {
        Some(tube) => Ok(tube.clone()),
        None => choices.default_tube(display, &input),
    };
    let (drawing, length) = (input.source.drawing(), input.duration());
    let (size, list) = (
        drawing.size(),
        options
            .start
            .map_or_else(|| drawing.poster(), |time| drawing.at(time)),
    );
    let mut warnings = Vec::new();
    let raster_tube = tube(Display::Raster)?;
    let layout = Layout::new(&raster_tube, size, sides.setup.resolution);
    let (raster, raster_line) = raster(&raster_tube, &layout);
    let picture =
        VideoController::new(drawing.clone(), &raster_tube, layout, sides.setup.algorithm)
            .draw(list.clone(), None);
    warnings.extend(picture.is_cut_short.then(|| TOO_MANY_PIXELS.into()));
    let (vector, vector_line) = vector(&tube(Display::Vector)?, size, &list, &mut warnings);
    sample(&*drawing);
    let sound = input.soundtrack.as_ref().map(|track| {
        (
            track.samples.channels(),
            track.rate(),
            track.duration().unwrap_or_default().0,
        )
    });
    warnings.extend(input.take_warnings());
    warnings.iter().for_each(|warning| warn(warning));

    if options.json {
        let report = json!({
            "size": [size.width, size.height],
            "animated": !drawing.is_still(),
            "duration_s": length.map(|length| length.0),
            "sound": sound.map(|(channels, rate, seconds)| json!({ "channels": channels, "sample_rate_hz": rate, "duration_s": seconds })),
            "primitives": list.items.len(),
            "raster": raster,
            "vector": vector,
            "warnings": warnings,
        });
        return print(&format!("{report:#}\n"));
    }
    let (name, motion) = (
        options.input.display(),
        if drawing.is_still() {
            "still"
        } else {
            "animated"
        },
    );
    let mut lines = vec![
        format!(
            "{name}: ok; {size}, {motion}, {}",
            counted(list.items.len(), "primitive")
        ),
        raster_line,
        vector_line,
    ];
    if input.signal().is_some() {
        lines = vec![format!("{name}: ok; XY audio")];
    }
    lines.extend(sound.map(|(channels, rate, seconds)| {
        format!(
            "sound: {} at {rate} Hz for {seconds:.3} s",
            counted(channels, "channel")
        )
    }));
    print(
        &lines
            .iter()
            .map(|line| printable(line) + "\n")
            .collect::<String>(),
    )
}

fn counted(count: usize, noun: &str) -> String {
    format!("{count} {noun}{}", if count == 1 { "" } else { "s" })
}

/// Looks at a few later moments too, for numbers that go wrong only then.
fn sample(drawing: &dyn Drawing) {
    let (length, began) = (
        drawing.duration().unwrap_or(Seconds(10.0)),
        std::time::Instant::now(),
    );
    for step in (1..=20).take_while(|_| began.elapsed().as_millis() < 300) {
        drawing.at(length * (f64::from(step) / 20.0));
    }
}

fn raster(tube: &Tube, layout: &Layout) -> (Value, String) {
    let (mode, memory) = (&layout.mode, layout.memory());
    let (refresh, lines) = (mode.field_rate().0, mode.line_rate().0);
    let report = json!({
        "tube": tube.name,
        "width": mode.resolution.width,
        "height": mode.resolution.height,
        "refresh_hz": refresh,
        "line_rate_hz": lines,
        "pixel_clock_hz": mode.pixel_clock().0,
        "interlaced": mode.fields == 2,
        "frame_buffer_bytes": memory,
    });
    (
        report,
        format!(
            "raster ({}): {} at {refresh:.2} Hz, lines at {:.3} kHz; frame buffer {}",
            tube.name,
            mode.resolution,
            lines / 1e3,
            bytes(memory)
        ),
    )
}

/// Lengths are in scene units.
fn vector(
    tube: &Tube,
    size: Resolution,
    list: &DisplayList,
    warnings: &mut Vec<String>,
) -> (Value, String) {
    let processor = DisplayProcessor::new(tube, size);
    let (trace, scale) = (
        processor.trace(list.items.iter().enumerate()),
        processor.scene_to_beam().as_coeffs()[0],
    );
    let budget = trace.budget();
    let (lit, blank) = (budget.lit_length / scale, budget.blank_length / scale);
    let refresh = if budget.draw_time() > Hertz(tube.refresh_hz).period() {
        1.0 / budget.draw_time().0
    } else {
        tube.refresh_hz
    };
    let mut report = json!({
        "tube": tube.name,
        "draw_time_s": budget.draw_time().0,
        "refresh_hz": refresh,
        "lit_length": lit,
        "blank_length": blank,
        "vectors": budget.vectors,
        "display_list_bytes": budget.bytes,
    });
    let pace = match refresh {
        _ if tube.storage > 0.0 => "and stored".into(),
        ..45.0 => format!("at {refresh:.2} Hz, which flickers"),
        _ => format!("at {refresh:.2} Hz"),
    };
    let mut line = format!(
        "vector ({}): {} drawn in {} {pace}; ",
        tube.name,
        counted(budget.vectors, "vector"),
        duration(budget.draw_time())
    );
    line += &format!(
        "{lit:.0} units lit, {blank:.0} blank; display list {}",
        bytes(budget.bytes)
    );
    if let Some(unordered) = trace.unordered_blank_length.map(|length| length / scale) {
        report["unordered_blank_length"] = unordered.into();
        line += &format!(
            "; reordering saves {:.0}% of the blank travel",
            100.0 * (1.0 - blank / unordered.max(1e-9)).min(f64::from(unordered > 0.0))
        );
    }
    warnings.extend(trace.is_cut_short.then(|| TOO_MANY_VECTORS.into()));
    let is_unseen = budget.vectors == 0
        && list.items.iter().any(|item| {
            item.pen.intensity > 0.0 && !matches!(item.primitive, Primitive::Pixels { .. })
        });
    warnings
        .extend(is_unseen.then(|| format!("nothing is lit within the picture, which is {size}")));
    (report, line)
}
