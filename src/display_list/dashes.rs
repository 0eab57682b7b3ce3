//! Which parts of a dotted or dashed line are lit.

use super::LineStyle;
use crate::geometry::clip::{Segment, clip_line};
use crate::geometry::{Point, Rect};
use std::ops::Range;

/// A repeating pattern of dashes and gaps.
#[derive(Clone, Copy, Debug)]
pub struct Dashes {
    /// A dash, the gap after it, and so on, in units.
    lengths: &'static [f64],
    unit: f64,
    /// How far into the pattern the line starts.
    offset: f64,
}

impl Dashes {
    /// `None` for a solid line.
    pub(super) fn new(style: LineStyle, unit: f64, offset: f64) -> Option<Self> {
        let lengths: &[f64] = match style {
            LineStyle::Solid => return None,
            LineStyle::Dotted => &[1.0, 2.0],
            LineStyle::Dashed => &[4.0, 3.0],
            LineStyle::LongDashed => &[9.0, 3.0],
            LineStyle::DashDot => &[7.0, 3.0, 1.0, 3.0],
        };
        Some(Self {
            lengths,
            unit,
            offset,
        })
    }

    /// The same pattern where one scene unit has become `factor` units.
    pub fn scaled(self, factor: f64) -> Self {
        Self {
            unit: self.unit * factor,
            offset: self.offset * factor,
            ..self
        }
    }

    /// Whether there is a dash at `distance` along the line.
    pub fn is_lit(self, distance: f64) -> bool {
        self.within(distance, 0.0).next().is_some()
    }

    /// The lit parts of a stretch of `length` that starts `distance` along the line, measured from its start.
    fn within(self, distance: f64, length: f64) -> impl Iterator<Item = Range<f64>> {
        let period = self.lengths.iter().sum::<f64>() * self.unit;
        let mut next = -(distance + self.offset).rem_euclid(period);
        let (pattern, _) = self.lengths.as_chunks();
        let dashes = pattern.iter().cycle().map(move |[lit, dark]| {
            let dash = next..next + lit * self.unit;
            next = dash.end + dark * self.unit;
            dash
        });
        dashes
            .take_while(move |dash| dash.start <= length)
            .filter(|dash| dash.end > 0.0)
            .map(move |dash| dash.start.max(0.0)..dash.end.min(length))
    }

    /// Calls `piece` for each dash of a segment that starts `distance` along the line.
    fn cut(self, (from, to): Segment, distance: f64, piece: &mut impl FnMut(Segment)) {
        let length = from.distance(to);
        let at = |along: f64| {
            if along >= length {
                to
            } else {
                from.lerp(to, along / length)
            }
        };
        for dash in self.within(distance, length) {
            if dash.start < dash.end {
                piece((at(dash.start), at(dash.end)));
            }
        }
    }
}

/// Calls `piece` for each part of `chain` that is inside `window` and lit by `dashes`.
pub fn visible_pieces(
    chain: &[Point],
    window: Rect,
    dashes: Option<Dashes>,
    mut piece: impl FnMut(Segment),
) {
    let mut distance = 0.0;
    for &[start, end] in chain.array_windows() {
        if let Some((from, to)) = clip_line((start, end), window) {
            match dashes {
                Some(dashes) if from != to => {
                    dashes.cut((from, to), distance + start.distance(from), &mut piece);
                }
                _ => piece((from, to)),
            }
        }
        if dashes.is_some() {
            distance += start.distance(end);
        }
    }
}
