//! The whole picture, shown faintly behind the beam.

use super::beam::MOST_STROKES;
use crate::display_list::{lighter, mix_packed};
use crate::geometry::{Point, Vec2};
use crate::raster::line::nearest_pixel;
use crate::stage::painter::{BLACK, BRIGHT, Painter};
use crate::stage::pane::Placement;
use crate::stage::probe::{Probe, RasterProbe};
use crate::tube::Stroke;

/// The share of its level at which the picture is shown.
const FAINTNESS: f32 = 0.24;
/// Samples of the frame buffer along each side of an output pixel.
const MOST_SAMPLES: f64 = 4.0;

pub fn draw(painter: &mut Painter<'_>, place: Placement, probe: &Probe) {
    match probe {
        Probe::Raster(raster) => frame_buffer(painter, place, raster),
        _ => vectors(painter, place, probe.ramps()),
    }
}

fn vectors(painter: &mut Painter<'_>, place: Placement, ramps: &[Stroke]) {
    let color = mix_packed(BLACK, BRIGHT, FAINTNESS);
    for ramp in ramps.iter().filter(|ramp| ramp.is_lit()).take(MOST_STROKES) {
        let (from, to) = ramp.ends();
        for piece in place.bent(from, to) {
            painter.line(piece, painter.hairline(), color);
        }
    }
}

fn frame_buffer(painter: &mut Painter<'_>, place: Placement, probe: &RasterProbe) {
    let beam_to_buffer = probe.layout.buffer_to_beam().inverse();
    let in_buffer = |pixel: Point| beam_to_buffer * place.to_beam(pixel);
    // Where the buffer is finer than the output, one sample for each pixel would miss thin lines.
    let center = place.face().center();
    let offsets = sample_offsets(in_buffer(center + (1.0, 1.0)) - in_buffer(center));
    painter.shade(place.face(), |pixel, old| {
        let at = in_buffer(pixel);
        let samples = offsets.iter().map(|&offset| color_at(probe, at + offset));
        let lightest = samples.fold(BLACK, lighter);
        lighter(old, mix_packed(BLACK, lightest, FAINTNESS))
    });
}

/// An even grid over an output pixel that covers `span` of the buffer, from its centre.
fn sample_offsets(span: Vec2) -> Vec<Vec2> {
    let along = |length: f64| {
        let count = length.abs().ceil().min(MOST_SAMPLES);
        (0..count as u32).map(move |index| length * ((f64::from(index) + 0.5) / count - 0.5))
    };
    along(span.x)
        .flat_map(|x| along(span.y).map(move |y| Vec2::new(x, y)))
        .collect()
}

/// `at` counts from the bottom left of the buffer.
fn color_at(probe: &RasterProbe, at: Point) -> u32 {
    let size = probe.layout.mode.resolution;
    let (x, y) = nearest_pixel(at);
    if (0..size.width as i64).contains(&x) && (0..size.height as i64).contains(&y) {
        probe.picture.buffer.row(size.height - 1 - y as usize)[x as usize]
    } else {
        BLACK
    }
}
