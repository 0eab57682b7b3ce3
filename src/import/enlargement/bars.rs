//! Black bars, and how they differ from a picture's own darkness: they end in a straight edge, on both sides alike.

use super::area::{Area, Span};
use crate::display_list::Image;
use std::ops::RangeInclusive;

/// The most that a line of a bar has in its brightest channel: on average, and where a codec rings.
const BLACK_MEAN: f64 = 10.0;
const BLACK_PEAK: u8 = 56;
/// Right beside the picture it rings more: up to this part of the picture's mean, and this level.
const RINGING_MEAN: f64 = 0.25;
const RINGING_PEAK: u8 = 112;
/// A pixel above this is plainly not part of a bar.
const LIT: u8 = 16;
/// Opposite edges are solid if this part of them is lit: of both together, and of the darker.
const SOLID: f64 = 0.45;
const SOLID_IN_SHADOW: f64 = 0.15;
/// Lines by which a codec or a scaler smears an edge.
const SMEAR: usize = 2;
/// As parts of the frame: how much opposite bars may differ, and the least that they take together.
const LOPSIDEDNESS: f64 = 0.01;
const THINNEST_BARS: f64 = 0.04;

const TUBE_SHAPE: f64 = 4.0 / 3.0;
/// Pictures that were made for a tube: from square pixels at 256 by 240 to 3:2.
const TUBE_SHAPES: RangeInclusive<f64> = 1.05..=1.52;
/// What reaches across less of the frame than this, both ways, is an object on black.
const LEAST_REACH: f64 = 0.7;
/// Levels within which a field is plain.
const PLAIN: u8 = 16;

/// The least rectangle that holds all that is not black.
#[derive(Clone, Copy)]
pub struct LitBox {
    pub area: Area,
    /// Whether it is centred between bars at its left and right, and has solid edges there.
    pub is_pillarboxed: bool,
    /// The same, above and below.
    pub is_letterboxed: bool,
}

/// The brightest channel at each place, in any of the frames.
struct Brightness {
    width: usize,
    height: usize,
    levels: Vec<u8>,
}

#[derive(Clone, Copy)]
struct Line {
    mean: f64,
    peak: u8,
}

/// The part of a pillarboxed or windowboxed frame that a tube should show.
pub fn within(frames: &[Image], pixel_aspect: f64) -> Option<Area> {
    let frame = frames[0].size();
    let has_dark_side = |frame: &Image| {
        (0..frame.size().height).all(|y| brightness(&frame.row(y)[0]) <= BLACK_PEAK)
    };
    if !frames.iter().all(has_dark_side) {
        return None;
    }
    let brightness = Brightness::of(frames);
    let lit = brightness.lit_box().filter(|lit| lit.is_pillarboxed)?;
    let size = lit.area.size();
    let reach_across = size.width as f64 / frame.width as f64;
    let reach_down = size.height as f64 / frame.height as f64;
    let is_boxed = lit.is_letterboxed || size.height == frame.height;
    let is_wide = frame.aspect() * pixel_aspect > *TUBE_SHAPES.end();
    if reach_across.max(reach_down) < LEAST_REACH || brightness.is_plain(lit.area) {
        return None;
    }

    let mut area = lit.area;
    if !lit.is_letterboxed {
        area.rows = Span::between(0, frame.height);
    }
    let shape = area.size().aspect() * pixel_aspect;
    if shape < *TUBE_SHAPES.start() {
        let width = area.columns.length as f64 * TUBE_SHAPE / shape;
        area.columns = Span::centred(width.round() as usize, frame.width);
    }
    let gains = has_room_for_bars(area.columns, frame.width);
    ((is_boxed || is_wide) && gains && area.contains(lit.area)).then_some(area)
}

impl LitBox {
    /// `None` if the frames are black.
    pub fn of(frames: &[Image]) -> Option<Self> {
        Brightness::of(frames).lit_box()
    }
}

impl Brightness {
    fn of(frames: &[Image]) -> Self {
        let size = frames[0].size();
        let mut levels = vec![0; size.pixels()];
        for frame in frames {
            for (y, levels) in levels.chunks_mut(size.width).enumerate() {
                for (level, pixel) in levels.iter_mut().zip(frame.row(y)) {
                    *level = brightness(pixel).max(*level);
                }
            }
        }
        Self {
            width: size.width,
            height: size.height,
            levels,
        }
    }

    fn row(&self, y: usize, columns: Span) -> impl Iterator<Item = u8> {
        self.levels[y * self.width..][columns.range()]
            .iter()
            .copied()
    }

    fn column(&self, x: usize, rows: Span) -> impl Iterator<Item = u8> {
        rows.range().map(move |y| self.levels[y * self.width + x])
    }

    fn lit_box(&self) -> Option<LitBox> {
        let all_rows = Span::between(0, self.height);
        let columns = lit_span(self.width, |x| Line::of(self.column(x, all_rows)))?;
        let rows = lit_span(self.height, |y| Line::of(self.row(y, columns)))?;
        Some(LitBox {
            area: Area { columns, rows },
            is_pillarboxed: is_barred(columns, self.width, |x| lit_part(self.column(x, rows))),
            is_letterboxed: is_barred(rows, self.height, |y| lit_part(self.row(y, columns))),
        })
    }

    fn is_plain(&self, area: Area) -> bool {
        let inside = |span: Span| {
            let margin = (2 * SMEAR).min(span.length / 2);
            Span::between(span.start + margin, span.end() - margin)
        };
        let rows = inside(area.rows).range();
        let mut levels = rows.flat_map(|y| self.row(y, inside(area.columns)));
        let first = levels.next().unwrap_or(0);
        levels.all(|level| level.abs_diff(first) <= PLAIN)
    }
}

fn brightness(pixel: &[u8; 4]) -> u8 {
    let [red, green, blue, opacity] = *pixel;
    red.max(green).max(blue).min(opacity)
}

impl Line {
    fn of(levels: impl Iterator<Item = u8>) -> Self {
        let levels = Vec::from_iter(levels);
        let sum: usize = levels.iter().map(|level| usize::from(*level)).sum();
        Self {
            mean: sum as f64 / levels.len() as f64,
            peak: levels.into_iter().max().unwrap_or(0),
        }
    }

    fn is_black(self) -> bool {
        self.mean <= BLACK_MEAN && self.peak <= BLACK_PEAK
    }

    fn is_ringing_of(self, edge: Self) -> bool {
        self.mean < RINGING_MEAN * edge.mean && self.peak <= RINGING_PEAK
    }
}

fn lit_span(lines: usize, line: impl Fn(usize) -> Line) -> Option<Span> {
    let first = first_lit(0..lines, &line)?;
    let last = first_lit((first..lines).rev(), &line)?;
    Some(Span::between(first, last + 1))
}

fn first_lit(inwards: impl Iterator<Item = usize>, line: impl Fn(usize) -> Line) -> Option<usize> {
    let lit = inwards.skip_while(|index| line(*index).is_black());
    let outermost = Vec::from_iter(lit.take(SMEAR + 1));
    let edge = line(*outermost.last()?);
    outermost
        .into_iter()
        .find(|index| !line(*index).is_ringing_of(edge))
}

fn lit_part(line: impl Iterator<Item = u8>) -> f64 {
    let levels = Vec::from_iter(line);
    let lit = levels.iter().filter(|level| **level > LIT).count();
    lit as f64 / levels.len() as f64
}

fn has_room_for_bars(span: Span, room: usize) -> bool {
    (room - span.length) as f64 >= THINNEST_BARS * room as f64
}

fn is_barred(lit: Span, room: usize, lit_part: impl Fn(usize) -> f64) -> bool {
    let first = lit
        .range()
        .take(SMEAR + 1)
        .map(&lit_part)
        .fold(0.0, f64::max);
    let last = lit
        .range()
        .rev()
        .take(SMEAR + 1)
        .map(&lit_part)
        .fold(0.0, f64::max);
    let lopsidedness = lit.start.abs_diff(room - lit.end());
    has_room_for_bars(lit, room)
        && lopsidedness as f64 <= LOPSIDEDNESS * room as f64
        && first.midpoint(last) >= SOLID
        && first.min(last) >= SOLID_IN_SHADOW
}
