//! The scale that is etched in front of an oscilloscope or a radar screen. It shades what is behind it, and
//! catches the light of lamps at the edge of the glass.
//!
//! A scale is laid out with its centre at the origin and its top at 1.

use super::canvas::Canvas;
use crate::display_list::{lighter, mix_in_steps};
use crate::geometry::clip::Segment;
use crate::geometry::{Point, Vec2, cover_line};
use crate::hardware::{Graticule, Tube};
use crate::tube::face::Face;
use crate::tube::tiling::BAND;
use std::f64::consts::TAU;
use std::sync::OnceLock;

/// The warm light of the scale lamps at full brightness, as sRGB.
const LAMP: [f32; 3] = [190.0, 150.0, 100.0];
/// The share by which a line lowers the levels behind it.
const SHADE: f32 = 0.5;
/// The share of the picture's height that the scale takes up.
const EXTENT: f64 = 0.97;
/// So many lines side by side would cover half the picture's height.
const LINES_IN_RADIUS: f64 = 380.0;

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

/// A pixel of a band that a line covers some of.
struct Etched {
    x: u32,
    row: u8,
    coverage: u8,
    /// The 256ths by which it lowers the levels behind it.
    shade: u8,
}

/// A scale, as one camera sees it.
pub struct Scale {
    face: Face,
    /// In pixels.
    lines: Vec<Segment>,
    width: f64,
    /// Each is etched when it is first needed.
    bands: Vec<OnceLock<Vec<Etched>>>,
    /// The lamps' light on a pixel, by its coverage.
    lamps: [u32; 256],
}

impl Scale {
    pub fn new(tube: &Tube, face: &Face) -> Option<Self> {
        let lines = match tube.graticule {
            Graticule::None => return None,
            Graticule::Grid => grid(face.aspect()),
            Graticule::Polar => polar(),
        };
        let radius = face.scale.min(face.bounds.height()) / 2.0;
        let place = |end: Point| face.bounds.center() + end.to_vec2() * (radius * EXTENT);
        let bands = 0..face.size.height.div_ceil(BAND);
        let mut scale = Self {
            face: *face,
            lines: lines
                .iter()
                .map(|&(from, to)| (place(from), place(to)))
                .collect(),
            width: radius / LINES_IN_RADIUS,
            bands: bands.map(|_| OnceLock::new()).collect(),
            lamps: [0; _],
        };
        scale.retune(tube);
        Some(scale)
    }

    /// Takes on those of the settings of `tube` that can change in time.
    pub fn retune(&mut self, tube: &Tube) {
        self.lamps = std::array::from_fn(|coverage| {
            let light = tube.graticule_light as f32 * coverage as f32 / 255.0;
            let [red, green, blue] = LAMP.map(|level| (level * light.sqrt()) as u32);
            red << 16 | green << 8 | blue
        });
    }

    /// Draws it over the finished pixels of `band`.
    pub fn draw(&self, band: usize, canvas: &mut Canvas<'_, u32>) {
        let is_lit = self.lamps[255] != 0;
        for etched in self.bands[band].get_or_init(|| self.etch(band)) {
            let pixel =
                &mut canvas.pixels[usize::from(etched.row) * canvas.stride + etched.x as usize];
            *pixel = mix_in_steps(*pixel, 0, u32::from(etched.shade));
            if is_lit {
                *pixel = lighter(*pixel, self.lamps[usize::from(etched.coverage)]);
            }
        }
    }

    fn etch(&self, band: usize) -> Vec<Etched> {
        let size = self.face.size;
        let rows = band * BAND..size.height.min((band + 1) * BAND);
        let mut coverages = vec![0_u8; rows.len() * size.width];
        let mut etched = Vec::new();
        for &line in &self.lines {
            cover_line(
                line,
                self.width,
                0..size.width,
                rows.clone(),
                |x, y, amount| {
                    let row = y - rows.start;
                    let coverage = &mut coverages[row * size.width + x];
                    if *coverage == 0 {
                        etched.push(Etched {
                            x: x as u32,
                            row: row as u8,
                            coverage: 0,
                            shade: 0,
                        });
                    }
                    *coverage = (*coverage).max((amount * 255.0) as u8).max(1);
                },
            );
        }
        // The corners of a grid may be hidden by those of the face.
        etched.retain(|pixel| {
            let y = rows.start + usize::from(pixel.row);
            self.face
                .distance(Point::new(f64::from(pixel.x) + 0.5, y as f64 + 0.5))
                < 0.0
        });
        for pixel in &mut etched {
            pixel.coverage = coverages[usize::from(pixel.row) * size.width + pixel.x as usize];
            pixel.shade = (f32::from(pixel.coverage) * (SHADE / 255.0) * 256.0) as u8;
        }
        etched
    }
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
