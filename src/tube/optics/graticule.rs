//! The engraved scale in front of an oscilloscope or a radar screen, lit from its edge.
//!
//! A scale is laid out with its centre at the origin and its top at 1.

use crate::geometry::clip::Segment;
use crate::geometry::{Point, Vec2, cover_line};
use crate::hardware::Graticule;
use crate::tube::face::Face;
use std::collections::BTreeMap;
use std::f64::consts::TAU;

/// The warm, dim light of the scale lamps, as sRGB.
const LAMP: [f32; 3] = [88.0, 78.0, 60.0];
/// The share of the picture's height that the scale takes up.
const EXTENT: f64 = 0.97;
/// So many lines side by side would cover half the picture's height.
const LINES_IN_RADIUS: f64 = 450.0;

/// A grid's square divisions from its centre to its top, and the ticks in each along the axes.
const DIVISIONS: i32 = 4;
const TICKS: i32 = 5;
const HALF_TICK: f64 = 0.02;

const RANGE_RINGS: [f64; 4] = [0.25, 0.5, 0.75, 1.0];
const CHORDS_IN_RING: i32 = 180;
/// A mark at every fifth degree of bearing, and a longer one at every thirtieth.
const BEARING_MARKS: i32 = 72;
const LONG_MARK_EVERY: i32 = 6;
const LONG_MARK_START: f64 = 0.93;
const SHORT_MARK_START: f64 = 0.97;

pub struct EngravedPixel {
    pub x: usize,
    pub y: usize,
    /// `0x00RRGGBB`.
    pub color: u32,
}

/// The lit pixels of a scale, row by row.
pub fn engrave(kind: Graticule, face: &Face) -> Vec<EngravedPixel> {
    let lines = match kind {
        Graticule::None => Vec::new(),
        Graticule::Grid => grid(face.bounds.width() / face.bounds.height()),
        Graticule::Polar => polar(),
    };
    let radius = face.scale.min(face.bounds.height()) / 2.0;
    let place = |end: Point| face.bounds.center() + end.to_vec2() * (radius * EXTENT);
    let mut coverage = BTreeMap::<(usize, usize), f32>::new();
    for (from, to) in lines {
        cover_line(
            (place(from), place(to)),
            radius / LINES_IN_RADIUS,
            0..face.size.width,
            0..face.size.height,
            |x, y, amount| {
                let pixel = coverage.entry((y, x)).or_default();
                *pixel = pixel.max(amount);
            },
        );
    }
    let engraved = |((y, x), amount)| EngravedPixel {
        x,
        y,
        color: lamp_color(amount),
    };
    coverage.into_iter().map(engraved).collect()
}

fn lamp_color(coverage: f32) -> u32 {
    let [red, green, blue] = LAMP.map(|level| (level * coverage.sqrt()) as u32);
    red << 16 | green << 8 | blue
}

/// Square divisions, as many across as fit a face of `aspect`.
fn grid(aspect: f64) -> Vec<Segment> {
    // A division that falls short of fitting by no more than this share of itself is kept.
    const SHORTFALL: f64 = 0.05;
    let columns = (f64::from(DIVISIONS) * aspect + SHORTFALL) as i32;
    let transposed = |point: Point| Point::new(point.y, point.x);
    let mut lines = uprights(columns, DIVISIONS);
    for (from, to) in uprights(DIVISIONS, columns) {
        lines.push((transposed(from), transposed(to)));
    }
    lines
}

/// The upright lines and ticks of a grid with so many divisions each way from its centre.
fn uprights(columns: i32, rows: i32) -> Vec<Segment> {
    let upright = |tick: i32| {
        let x = f64::from(tick) / f64::from(DIVISIONS * TICKS);
        let half_length = if tick % TICKS == 0 {
            f64::from(rows) / f64::from(DIVISIONS)
        } else {
            HALF_TICK
        };
        (Point::new(x, -half_length), Point::new(x, half_length))
    };
    (-TICKS * columns..=TICKS * columns).map(upright).collect()
}

/// Range rings, and marks of bearing inside the outermost.
fn polar() -> Vec<Segment> {
    let at = |turns: f64, radius: f64| (Vec2::from_angle(turns * TAU) * radius).to_point();
    let chords = f64::from(CHORDS_IN_RING);
    let mut lines = Vec::new();
    for radius in RANGE_RINGS {
        for chord in 0..CHORDS_IN_RING {
            let turns = f64::from(chord) / chords;
            lines.push((at(turns, radius), at(turns + 1.0 / chords, radius)));
        }
    }
    for mark in 0..BEARING_MARKS {
        let turns = f64::from(mark) / f64::from(BEARING_MARKS);
        let start = if mark % LONG_MARK_EVERY == 0 {
            LONG_MARK_START
        } else {
            SHORT_MARK_START
        };
        lines.push((at(turns, start), at(turns, 1.0)));
    }
    lines
}
