//! The engraved scale in front of an oscilloscope or a radar screen, lit from its edge.

use crate::geometry::clip::Segment;
use crate::geometry::{Point, Vec2, cover_line};
use crate::hardware::Graticule;
use crate::tube::face::Face;
use std::collections::BTreeMap;
use std::f64::consts::TAU;

/// The warm, dim light of the scale lamps, as sRGB.
const LAMP: [f32; 3] = [88.0, 78.0, 60.0];

/// The lit pixels of a scale: row, column and `0x00RRGGBB`.
pub fn engrave(kind: Graticule, face: &Face) -> Vec<(usize, usize, u32)> {
    let radius = face.scale.min(face.bounds.height()) / 2.0;
    let lines = match kind {
        Graticule::None => Vec::new(),
        Graticule::Grid => grid(face.bounds.width() / face.bounds.height()),
        Graticule::Polar => polar(),
    };
    let mut coverage = BTreeMap::<(usize, usize), f32>::new();
    for (from, to) in lines {
        let [from, to] =
            [from, to].map(|end| face.bounds.center() + end.to_vec2() * (radius * 0.97));
        cover_line(
            (from, to),
            radius / 450.0,
            0..face.size.width,
            0..face.size.height,
            |x, y, amount| {
                let pixel = coverage.entry((y, x)).or_default();
                *pixel = pixel.max(amount);
            },
        );
    }
    let color = |amount: f32| {
        LAMP.iter().fold(0, |packed, channel| {
            packed << 8 | (channel * amount.sqrt()) as u32
        })
    };
    coverage
        .into_iter()
        .map(|((y, x), amount)| (y, x, color(amount)))
        .collect()
}

/// Eight square divisions high, with five ticks to a division along the axes.
fn grid(aspect: f64) -> Vec<Segment> {
    let (columns, rows) = ((4.0 * aspect + 0.05) as i32, 4);
    let mut lines = Vec::new();
    for (count, length, flip) in [(columns, rows, false), (rows, columns, true)] {
        for tick in -5 * count..=5 * count {
            let (at, half) = (
                f64::from(tick) / 20.0,
                if tick % 5 == 0 {
                    f64::from(length) / 4.0
                } else {
                    0.02
                },
            );
            let end = |across: f64| {
                if flip {
                    Point::new(across, at)
                } else {
                    Point::new(at, across)
                }
            };
            lines.push((end(-half), end(half)));
        }
    }
    lines
}

/// Four range rings, and a mark at every fifth degree of bearing.
fn polar() -> Vec<Segment> {
    let at = |turns: f64, radius: f64| (Vec2::from_angle(turns * TAU) * radius).to_point();
    let steps = |count: i32| (0..count).map(move |step| (step, f64::from(step) / f64::from(count)));
    let ring = |radius: f64| {
        steps(180).map(move |(_, turns)| (at(turns, radius), at(turns + 1.0 / 180.0, radius)))
    };
    let marks = steps(72).map(|(step, turns)| {
        (
            at(turns, if step % 6 == 0 { 0.93 } else { 0.97 }),
            at(turns, 1.0),
        )
    });
    [0.25, 0.5, 0.75, 1.0]
        .into_iter()
        .flat_map(ring)
        .chain(marks)
        .collect()
}
