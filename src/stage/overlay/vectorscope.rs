//! A vectorscope: U across and V up, with a box where each of the 75% colour bars belongs.

use super::panel::PANEL;
use super::trace::Trace;
use crate::display_list::font::Align;
use crate::geometry::{Point, Rect, Vec2};
use crate::raster::Instruments;
use crate::stage::painter::{FAINT, GREEN, MUTED, Painter, TextStyle};
use crate::television::{MonitoredLine, to_yuv};

/// The chroma at the edge of the circle, as a share of the swing from black to white: a full red or cyan.
const RIM: f64 = 0.64;
/// Shares of the circle's radius: half of a box's side, and from a box out to its name.
const BOX: f64 = 0.06;
const NAME_OFFSET: f64 = 0.2;
/// In ems.
const NAME_HEIGHT: f64 = 0.6;
const BAR_LEVEL: f32 = 0.75;
/// The time on each point of the line under the beam, and of the others.
const DWELL: f64 = 0.5;
const LINGERING_DWELL: f64 = 0.03;

const BARS: [(&str, [f32; 3]); 6] = [
    ("R", [1.0, 0.0, 0.0]),
    ("Mg", [1.0, 0.0, 1.0]),
    ("B", [0.0, 0.0, 1.0]),
    ("Cy", [0.0, 1.0, 1.0]),
    ("G", [0.0, 1.0, 0.0]),
    ("Yl", [1.0, 1.0, 0.0]),
];

pub fn draw(painter: &mut Painter<'_>, area: Rect, instruments: &Instruments) {
    painter.fill(area, PANEL, 1.0);
    let center = area.center();
    let radius = area.width().min(area.height()) / 2.0 - painter.hairline();
    draw_graticule(painter, center, radius);

    let scale = radius / RIM / f64::from(instruments.standard.swing());
    let mut trace = Trace::new(area, painter.hairline());
    let mut add = |line: &MonitoredLine, dwell: f64| {
        let place =
            |color: &glam::Vec2| center + Vec2::new(color.x.into(), (-color.y).into()) * scale;
        trace.add(line.colors.iter().map(place), dwell);
    };
    add(&instruments.line, DWELL);
    for line in &instruments.lingering {
        add(line, LINGERING_DWELL);
    }
    trace.show(painter, GREEN);
}

fn draw_graticule(painter: &mut Painter<'_>, center: Point, radius: f64) {
    const RIM_POINTS: u32 = 72;
    let thin = painter.hairline();
    let on_rim = |step: u32| {
        center
            + Vec2::from_angle(std::f64::consts::TAU * f64::from(step) / f64::from(RIM_POINTS))
                * radius
    };
    painter.outline(
        &(0..RIM_POINTS).map(on_rim).collect::<Vec<_>>(),
        thin,
        FAINT,
    );
    for axis in [Vec2::new(radius, 0.0), Vec2::new(0.0, radius)] {
        painter.line((center - axis, center + axis), thin, FAINT);
    }
    let style = TextStyle {
        align: Align::Center,
        height: NAME_HEIGHT * painter.em,
        room: radius,
        color: MUTED,
    };
    for (name, rgb) in BARS {
        let [_, u, v] = to_yuv(rgb.map(|gun| gun * BAR_LEVEL));
        let offset = Vec2::new(u.into(), (-v).into()) * (radius / RIM);
        let corners = [(-BOX, -BOX), (BOX, -BOX), (BOX, BOX), (-BOX, BOX)];
        painter.outline(
            &corners.map(|corner| center + offset + Vec2::from(corner) * radius),
            thin,
            MUTED,
        );
        let beside = Vec2::new(
            (NAME_OFFSET * radius).copysign(offset.x),
            style.height / 2.0,
        );
        painter.text(name, center + offset + beside, style);
    }
}
