//! A plot under the tube of X, Y and intensity against time. Its constants are lengths in ems.

use super::panel::PANEL;
use crate::display_list::font::Align;
use crate::geometry::{Point, Rect};
use crate::stage::painter::{AMBER, BRIGHT, CYAN, GREEN, Painter, SOFT, TextStyle};
use crate::stage::probe::{BeamState, Probe};
use crate::stage::quantities::duration;
use crate::units::Interval;

pub const HEIGHT: f64 = 9.0;
/// The room on the left for the channels' names, and below for the scale.
const NAME_ROOM: f64 = 1.4;
const SCALE_ROOM: f64 = 1.4;
/// Between the panels of two channels.
const GAP: f64 = 0.3;
const NAME_HEIGHT: f64 = 0.9;
/// From the middle of a channel down to its name's baseline.
const NAME_DROP: f64 = 0.55;
const SCALE_HEIGHT: f64 = 0.9;
/// From the bottom up to the scale's baseline.
const SCALE_RISE: f64 = 0.25;

const SAMPLES_PER_PIXEL: f64 = 3.0;

struct Channel {
    name: &'static str,
    color: u32,
    /// The height of its curve from 0 to 1, on a face of some aspect.
    level: fn(&BeamState, f64) -> f64,
}

const CHANNELS: [Channel; 3] = [
    Channel {
        name: "X",
        color: AMBER,
        level: |beam, aspect| 0.5 + beam.at.x / aspect,
    },
    Channel {
        name: "Y",
        color: CYAN,
        level: |beam, _| 0.5 + beam.at.y,
    },
    Channel {
        name: "Z",
        color: GREEN,
        level: |beam, _| beam.intensity,
    },
];

/// A cursor marks the end of `frame`. `aspect` is that of the tube's face.
pub fn draw(painter: &mut Painter<'_>, area: Rect, probe: &Probe, frame: Interval, aspect: f64) {
    let em = painter.em;
    let window = probe.plot_window(frame.end, frame.length());
    let curves = Rect {
        x0: area.x0 + NAME_ROOM * em,
        y1: area.y1 - SCALE_ROOM * em,
        ..area
    };
    let plot = Plot {
        left: area.x0,
        curves,
        aspect,
        samples: samples(probe, window, curves.width()),
    };
    for (index, channel) in CHANNELS.iter().enumerate() {
        plot.draw_channel(painter, index, channel);
    }

    let progress = ((frame.end - window.start) / window.length()).clamp(0.0, 1.0);
    let x = curves.x0 + curves.width() * progress;
    let cursor = (Point::new(x, curves.y0), Point::new(x, curves.y1));
    painter.stroke(cursor, painter.hairline(), BRIGHT);

    let scale = format!("{} across", duration(window.length()));
    let style = TextStyle {
        align: Align::Right,
        height: SCALE_HEIGHT * em,
        room: area.width(),
        color: SOFT,
    };
    painter.text(
        &scale,
        Point::new(area.x1, area.y1 - SCALE_RISE * em),
        style,
    );
}

/// The beam at even steps through `window`, for a plot `width` pixels wide.
fn samples(probe: &Probe, window: Interval, width: f64) -> Vec<BeamState> {
    let count = (width * SAMPLES_PER_PIXEL).max(1.0);
    (0..count as u32)
        .map(|index| (f64::from(index) + 0.5) / count)
        .map(|share| probe.read(window.start + window.length() * share))
        .collect()
}

struct Plot {
    /// Where the channels' names start.
    left: f64,
    curves: Rect,
    aspect: f64,
    samples: Vec<BeamState>,
}

impl Plot {
    fn draw_channel(&self, painter: &mut Painter<'_>, index: usize, channel: &Channel) {
        let em = painter.em;
        let curves = self.curves;
        let lane = curves.height() / CHANNELS.len() as f64;
        let bottom = curves.y0 + lane * (index + 1) as f64 - GAP / 2.0 * em;
        let panel = Rect::new(curves.x0, bottom - lane + GAP * em, curves.x1, bottom);
        painter.fill(panel, PANEL, 1.0);

        let at = Point::new(self.left, bottom - lane / 2.0 + NAME_DROP * em);
        let style = TextStyle {
            align: Align::Left,
            height: NAME_HEIGHT * em,
            room: 2.0 * em,
            color: channel.color,
        };
        painter.text(channel.name, at, style);

        // The curve keeps a pixel clear of the panel's top and bottom.
        let swing = lane - GAP * em - 2.0;
        let point = |(sample, beam): (usize, &BeamState)| {
            let level = (channel.level)(beam, self.aspect).clamp(0.0, 1.0);
            let x = curves.x0 + sample as f64 / SAMPLES_PER_PIXEL;
            Point::new(x, bottom - 1.0 - level * swing)
        };
        let points: Vec<Point> = self.samples.iter().enumerate().map(point).collect();
        painter.polyline(&points, painter.hairline(), channel.color);
    }
}
