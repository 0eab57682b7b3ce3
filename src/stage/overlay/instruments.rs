//! Overlays that show the beam at work, on the tube and in a panel under it.

use crate::display_list::font::Align;
use crate::display_list::{lighter, mix_packed};
use crate::geometry::{Point, Rect, Vec2};
use crate::raster::line::nearest_pixel;
use crate::stage::painter::{AMBER, BRIGHT, CYAN, FAINT, GREEN, MUTED, Painter};
use crate::stage::pane::Placement;
use crate::stage::probe::{Probe, RasterProbe};
use crate::stage::quantities::duration;
use crate::tube::Stroke;
use crate::units::{Interval, Seconds};

/// The share of its level at which the whole picture is shown behind the beam.
const GHOST: f32 = 0.24;
/// Samples of the frame buffer along each side of an output pixel.
const MOST_SAMPLES: f64 = 4.0;
const MOVE: u32 = 0x5a6e96;
/// More strokes than this would only be a blur, and a slow one.
const MOST_STROKES: usize = 20_000;

pub fn beam(painter: &mut Painter<'_>, place: Placement, probe: &Probe, time: Seconds) {
    let reading = probe.read(time);
    painter.ring(
        place.beam(reading.at),
        0.6 * painter.em,
        if reading.is_blanked { CYAN } else { AMBER },
    );
}

pub fn ghost(painter: &mut Painter<'_>, place: Placement, probe: &Probe) {
    match probe {
        Probe::Raster(RasterProbe {
            layout, picture, ..
        }) => {
            let (to_buffer, size) = (layout.buffer_to_beam().inverse(), layout.mode.resolution);
            let color = |at: Point| match nearest_pixel(at) {
                (x @ 0.., y @ 0..) if (x as usize) < size.width && (y as usize) < size.height => {
                    picture.buffer.row(size.height - 1 - y as usize)[x as usize]
                }
                _ => 0,
            };
            // Where the buffer is finer than the output, one sample for each pixel would miss thin lines.
            let center = place.face().center();
            let [here, next] =
                [center, center + (1.0, 1.0)].map(|pixel| to_buffer * place.to_beam(pixel));
            let span = next - here;
            let [across, down] =
                [span.x, span.y].map(|pixels| pixels.abs().ceil().min(MOST_SAMPLES));
            let part = |index: u32, count: f64| (f64::from(index) + 0.5) / count - 0.5;
            let offsets: Vec<Vec2> = (0..across as u32)
                .flat_map(|x| {
                    (0..down as u32)
                        .map(move |y| Vec2::new(span.x * part(x, across), span.y * part(y, down)))
                })
                .collect();
            painter.shade(place.face(), |pixel, old| {
                let at = to_buffer * place.to_beam(pixel);
                lighter(
                    old,
                    mix_packed(
                        0,
                        offsets
                            .iter()
                            .map(|&offset| color(at + offset))
                            .fold(0, lighter),
                        GHOST,
                    ),
                )
            });
        }
        _ => {
            for ramp in probe
                .ramps()
                .iter()
                .filter(|ramp| ramp.current != [0.0; 3])
                .take(MOST_STROKES)
            {
                let (from, to) = ramp.ends();
                let pieces = place.bent(from, to);
                pieces.for_each(|piece| {
                    painter.line(piece, painter.hairline(), mix_packed(0, BRIGHT, GHOST))
                });
            }
        }
    }
}

/// Retrace and blanked moves, dashed.
pub fn moves(painter: &mut Painter<'_>, place: Placement, probe: &Probe, time: Seconds) {
    let mut dashed = |from: Point, to: Point| {
        place
            .bent(from, to)
            .for_each(|piece| painter.dashed(piece, MOVE))
    };
    match probe {
        Probe::Raster(RasterProbe { layout, cycle, .. }) => {
            let (raster, line) = (layout.raster, layout.mode.line_rate().period());
            let height = |lines: f64| {
                probe
                    .read(
                        cycle.start + line * (((time - cycle.start) / line).floor() + lines + 1e-6),
                    )
                    .at
                    .y
            };
            if !layout.mode.scan_at(time - cycle.start).is_vertical_retrace {
                dashed(
                    Point::new(raster.x1, height(0.0)),
                    Point::new(raster.x0, height(1.0)),
                );
            }
            dashed(
                Point::new(raster.x1, raster.y0),
                Point::new(raster.x0, raster.y1),
            );
        }
        _ => {
            let blanked = probe
                .ramps()
                .iter()
                .filter(|ramp| ramp.current == [0.0; 3] && ramp.from != ramp.to);
            blanked
                .take(MOST_STROKES)
                .map(Stroke::ends)
                .for_each(|(from, to)| dashed(from, to));
        }
    }
}

/// X, Y and intensity against time, with a cursor at the end of `frame`.
pub fn voltages(
    painter: &mut Painter<'_>,
    area: Rect,
    probe: &Probe,
    frame: Interval,
    half_width: f64,
) {
    const SAMPLES_PER_PIXEL: f64 = 3.0;
    let (em, window) = (painter.em, probe.plot_window(frame.end, frame.length()));
    let plot = Rect::new(area.x0 + 1.4 * em, area.y0, area.x1, area.y1 - 1.2 * em);
    let (lane, count) = (
        plot.height() / 3.0,
        (plot.width() * SAMPLES_PER_PIXEL).max(1.0),
    );
    let readings: Vec<_> = (0..count as u32)
        .map(|index| {
            probe.read(window.start + window.length() * ((f64::from(index) + 0.5) / count))
        })
        .collect();
    for (index, (name, color)) in [("X", AMBER), ("Y", CYAN), ("Z", GREEN)]
        .into_iter()
        .enumerate()
    {
        let bottom = plot.y0 + lane * (index + 1) as f64 - 0.15 * em;
        painter.fill(
            Rect::new(plot.x0, bottom - lane + 0.3 * em, plot.x1, bottom),
            0x101318,
            1.0,
        );
        painter.text(
            name,
            Point::new(area.x0, bottom - lane / 2.0 + 0.55 * em),
            Align::Left,
            (0.8 * em, 2.0 * em),
            color,
        );
        let point = |(sample, reading): (usize, &crate::stage::probe::BeamState)| {
            let level = [
                0.5 + reading.at.x / (2.0 * half_width),
                0.5 + reading.at.y,
                reading.intensity,
            ][index]
                .clamp(0.0, 1.0);
            Point::new(
                plot.x0 + sample as f64 / SAMPLES_PER_PIXEL,
                bottom - 1.0 - level * (lane - 0.3 * em - 2.0),
            )
        };
        let points: Vec<Point> = readings.iter().enumerate().map(point).collect();
        points
            .windows(2)
            .for_each(|ends| painter.line((ends[0], ends[1]), painter.hairline(), color));
    }
    let x = plot.x0 + plot.width() * ((frame.end - window.start) / window.length()).clamp(0.0, 1.0);
    painter.stroke(
        (Point::new(x, plot.y0), Point::new(x, plot.y1)),
        painter.hairline(),
        BRIGHT,
    );
    let label = format!("{} across", duration(window.length()));
    painter.text(
        &label,
        Point::new(area.x1, area.y1 - 0.25 * em),
        Align::Right,
        (0.7 * em, area.width()),
        MUTED,
    );
}

/// A bar of one refresh: drawing, blank travel and idle time.
pub fn budget(painter: &mut Painter<'_>, area: Rect, probe: &Probe) {
    let (em, mut x) = (painter.em, area.x0);
    let spent = probe.time_spent();
    let parts = [spent.drawing, spent.blank, spent.idle].into_iter().zip([
        ("drawing", GREEN, Align::Left),
        ("blank", CYAN, Align::Center),
        ("idle", FAINT, Align::Right),
    ]);
    for (index, (time, (name, color, align))) in parts.enumerate() {
        let width = area.width() * (time / probe.cycle().length());
        painter.fill(
            Rect::new(
                x,
                area.y0 + 0.2 * em,
                (x + width).min(area.x1),
                area.y0 + 0.7 * em,
            ),
            color,
            0.85,
        );
        x += width;
        let at = Point::new(
            area.x0 + area.width() * index as f64 / 2.0,
            area.y0 + 1.9 * em,
        );
        let color = if color == FAINT { MUTED } else { color };
        painter.text(
            &format!("{name} {}", duration(time)),
            at,
            align,
            (0.8 * em, area.width() / 3.2),
            color,
        );
    }
}
