//! A waveform monitor under the tube, with a [`vectorscope`] beside it. Its constants are lengths in ems.

use super::panel::PANEL;
use super::trace::Trace;
use super::vectorscope;
use crate::broadcast::Standard;
use crate::display_list::font::Align;
use crate::geometry::{Point, Rect};
use crate::monitor::Pipeline;
use crate::raster::Instruments;
use crate::stage::painter::{AMBER, CYAN, FAINT, GREEN, MUTED, Painter, RED, SOFT, TextStyle};
use crate::television::between_samples;
use crate::units::Seconds;
use std::ops::Range;

pub const HEIGHT: f64 = 13.0;
/// The room on the left for the levels, and below for the legend.
const LEVEL_ROOM: f64 = 3.2;
const LEGEND_ROOM: f64 = 1.6;
const GAP: f64 = 0.5;
const LEVEL_HEIGHT: f64 = 0.7;
const LEGEND_HEIGHT: f64 = 0.85;
/// The vectorscope takes no more than this share of the width.
const VECTORSCOPE_SHARE: f64 = 0.33;

/// From under the tip of sync to over the peak of a full yellow.
const VOLTS: Range<f32> = -0.38..1.0;
/// Points drawn for each sample, so that the subcarrier reaches its true height.
const UPSAMPLING: usize = 4;

struct Scale {
    unit: &'static str,
    per_volt: f32,
    marks: &'static [f32],
}

const IRE: Scale = Scale {
    unit: "IRE",
    per_volt: 140.0,
    marks: &[-40.0, -20.0, 0.0, 20.0, 40.0, 60.0, 80.0, 100.0],
};
const MILLIVOLTS: Scale = Scale {
    unit: "mV",
    per_volt: 1000.0,
    marks: &[-300.0, 0.0, 350.0, 700.0],
};

/// What there is to show of a pipeline.
pub enum Reading {
    Signal(Instruments),
    Rgb(Wires),
    Nothing,
}

/// A line on its way over RGB.
pub struct Wires {
    /// `None` between two pictures.
    scan_line: Option<usize>,
    pixels: Vec<u32>,
    /// The share of them that the beam has passed, if it is slow enough to follow.
    cursor: Option<f64>,
}

impl Reading {
    /// Of the line under the beam at `time`. If one `frame` sees most of the lines, it is of the middle one.
    pub fn new(pipeline: Pipeline<'_>, frame: Seconds, time: Seconds) -> Self {
        let Pipeline::Raster(pipeline) = pipeline else {
            return Self::Nothing;
        };
        let mode = pipeline.controller.layout().mode.clone();
        let line = mode.line_rate().period();
        let has_cursor = frame < line;
        let time = if frame > mode.field_rate().period() * 0.5 {
            let middle_line = mode.line_start(mode.scan_lines() / 2);
            let cycle = pipeline.buffer_cycle(pipeline.cycle(time).middle());
            cycle.start + middle_line + line * 0.5
        } else {
            time
        };
        if let Some(mut instruments) = pipeline.instruments(time) {
            instruments.cursor.take_if(|_| !has_cursor);
            return Self::Signal(instruments);
        }
        let beam = mode.scan_at(time - pipeline.cycle(time).start);
        let picture = pipeline.controller.picture_at(time);
        let row = |line: usize| picture.buffer.row(line / mode.scans_per_row).to_vec();
        Self::Rgb(Wires {
            scan_line: beam.line,
            pixels: beam.line.map(row).unwrap_or_default(),
            cursor: beam.pixel.filter(|_| has_cursor).map(|_| beam.across),
        })
    }
}

pub fn draw(painter: &mut Painter<'_>, area: Rect, reading: &Reading) {
    let em = painter.em;
    let mut plot = Rect::new(
        area.x0 + LEVEL_ROOM * em,
        area.y0 + GAP * em,
        area.x1,
        area.y1 - LEGEND_ROOM * em,
    );
    if plot.width() < em || plot.height() < em {
        return;
    }
    let legend = match reading {
        Reading::Signal(instruments) => {
            let side = plot.height().min(VECTORSCOPE_SHARE * plot.width());
            let scope = Rect {
                x0: plot.x1 - side,
                ..plot
            };
            plot.x1 = scope.x0 - GAP * em;
            vectorscope::draw(painter, scope, instruments);
            draw_signal(painter, plot, instruments)
        }
        Reading::Rgb(wires) => draw_rgb(painter, plot, wires),
        Reading::Nothing => {
            painter.fill(plot, PANEL, 1.0);
            "a vector display has no video signal".into()
        }
    };
    let style = TextStyle {
        align: Align::Left,
        height: LEGEND_HEIGHT * em,
        room: area.x1 - plot.x0,
        color: SOFT,
    };
    painter.text(
        &legend,
        Point::new(plot.x0, area.y1 - GAP / 2.0 * em),
        style,
    );
}

fn height_of(volts: f32, plot: Rect) -> f64 {
    plot.y1 - plot.height() * f64::from((volts - VOLTS.start) / (VOLTS.end - VOLTS.start))
}

fn draw_graticule(painter: &mut Painter<'_>, plot: Rect, scale: &Scale) {
    let em = painter.em;
    painter.fill(plot, PANEL, 1.0);
    let style = TextStyle {
        align: Align::Right,
        height: LEVEL_HEIGHT * em,
        room: (LEVEL_ROOM - GAP) * em,
        color: MUTED,
    };
    let right = plot.x0 - GAP * em;
    painter.text(scale.unit, Point::new(right, plot.y0 + style.height), style);
    for mark in scale.marks {
        let y = height_of(mark / scale.per_volt, plot);
        painter.line(
            (Point::new(plot.x0, y), Point::new(plot.x1, y)),
            painter.hairline(),
            FAINT,
        );
        let label = mark.to_string().replace('-', "−");
        painter.text(&label, Point::new(right, y + style.height / 2.0), style);
    }
}

fn draw_cursor(painter: &mut Painter<'_>, plot: Rect, share: f64) {
    if (0.0..=1.0).contains(&share) {
        let x = plot.x0 + plot.width() * share;
        painter.line(
            (Point::new(x, plot.y0), Point::new(x, plot.y1)),
            painter.hairline(),
            AMBER,
        );
    }
}

fn scale_of(standard: &Standard) -> &'static Scale {
    if standard.alternates {
        &MILLIVOLTS
    } else {
        &IRE
    }
}

/// Gives the legend.
fn draw_signal(painter: &mut Painter<'_>, plot: Rect, instruments: &Instruments) -> String {
    draw_graticule(painter, plot, scale_of(instruments.standard));
    let volts = &instruments.line.volts;
    let count = volts.len() * UPSAMPLING;
    let point = |index: usize| {
        let level = between_samples(volts, index as f64 / UPSAMPLING as f64);
        Point::new(
            plot.x0 + plot.width() * index as f64 / count as f64,
            height_of(level, plot),
        )
    };
    let mut trace = Trace::new(plot, painter.hairline());
    trace.add((0..count).map(point), plot.width() / count as f64);
    trace.show(painter, GREEN);
    if let Some(cursor) = instruments.cursor {
        draw_cursor(painter, plot, cursor / volts.len() as f64);
    }
    let name = instruments.standard.name;
    match instruments.scan_line {
        Some(line) => format!("{name}, scan line {line}: sync, burst and picture"),
        None => format!("{name}, between two pictures"),
    }
}

/// The three wires, at 700 mV for white. Gives the legend.
fn draw_rgb(painter: &mut Painter<'_>, plot: Rect, wires: &Wires) -> String {
    const WHITE_VOLTS: f32 = 0.7;
    draw_graticule(painter, plot, &MILLIVOLTS);
    let Some(line) = wires.scan_line else {
        return "RGB, between two pictures".into();
    };
    let pixels = &wires.pixels;
    let pitch = plot.width() / pixels.len() as f64;
    for (gun, color) in [RED, GREEN, CYAN].into_iter().enumerate() {
        let mut trace = Trace::new(plot, painter.hairline());
        let corners = pixels.iter().enumerate().flat_map(|(column, pixel)| {
            let y = height_of(
                WHITE_VOLTS * f32::from(pixel.to_be_bytes()[1 + gun]) / 255.0,
                plot,
            );
            [column, column + 1].map(|edge| Point::new(plot.x0 + pitch * edge as f64, y))
        });
        trace.add(corners, pitch);
        trace.show(painter, color);
    }
    if let Some(cursor) = wires.cursor {
        draw_cursor(painter, plot, cursor);
    }
    format!("RGB, scan line {line}: a wire for each gun")
}
