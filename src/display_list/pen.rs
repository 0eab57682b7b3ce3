//! The attributes of a primitive.

use super::Color;
use crate::geometry::clip::{Segment, clip_line};
use crate::geometry::{Point, Rect};
use crate::notation::keyword;

/// How a primitive is drawn.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Pen {
    pub(crate) color: Color,
    /// Linear; 1 is the tube's normal beam.
    pub(crate) intensity: f32,
    /// `None` leaves the choice to the display.
    pub(crate) algorithm: Option<LineAlgorithm>,
    pub(crate) style: LineStyle,
    /// Scene units. Up to 1 is the thinnest line that the display can draw, at any resolution.
    pub(crate) width: f32,
    pub(crate) beam: Beam,
    /// Whether a vector tube draws a wide line as one along its middle.
    pub(crate) is_single_pass: bool,
    /// Scene units in one unit of the style's pattern, and how far into the pattern the line starts.
    pub(crate) dash_unit: f32,
    pub(crate) dash_offset: f32,
}

impl Pen {
    pub(crate) fn is_wide(&self) -> bool {
        self.width > 1.0
    }

    /// Lengths of the dashes and the gaps after them in scene units, or `None` for a solid line.
    pub(crate) fn dashes(&self) -> Option<Dashes> {
        let lengths: &[f64] = match self.style {
            LineStyle::Solid => return None,
            LineStyle::Dotted => &[1.0, 2.0],
            LineStyle::Dashed => &[4.0, 3.0],
            LineStyle::LongDashed => &[9.0, 3.0],
            LineStyle::DashDot => &[7.0, 3.0, 1.0, 3.0],
        };
        let unit = f64::from(if self.is_wide() {
            self.width
        } else {
            self.dash_unit
        });
        Some(Dashes {
            lengths,
            unit,
            offset: self.dash_offset.into(),
        })
    }
}

impl Default for Pen {
    fn default() -> Self {
        Self {
            color: Color::WHITE,
            intensity: 1.0,
            algorithm: None,
            style: LineStyle::Solid,
            width: 1.0,
            beam: Beam::Normal,
            is_single_pass: false,
            dash_unit: 1.0,
            dash_offset: 0.0,
        }
    }
}

/// A repeating pattern of dashes and gaps.
#[derive(Clone, Copy, Debug)]
pub struct Dashes {
    lengths: &'static [f64],
    unit: f64,
    offset: f64,
}

impl Dashes {
    /// The same pattern where one scene unit has become `factor` units.
    pub fn scaled(self, factor: f64) -> Self {
        Self {
            unit: self.unit * factor,
            offset: self.offset * factor,
            ..self
        }
    }

    /// The lit parts of a stretch of `length` that starts `distance` along the line, measured from its start.
    fn within(self, distance: f64, length: f64) -> impl Iterator<Item = (f64, f64)> {
        let period = self.lengths.iter().sum::<f64>() * self.unit;
        let mut next = -(distance + self.offset).rem_euclid(period);
        let pairs = self.lengths.chunks_exact(2).cycle().map(move |pair| {
            let dash = (next, next + pair[0] * self.unit);
            next = dash.1 + pair[1] * self.unit;
            dash
        });
        let touching = pairs
            .take_while(move |dash| dash.0 <= length)
            .filter(|dash| dash.1 > 0.0);
        touching.map(move |(from, to)| (from.max(0.0), to.min(length)))
    }

    pub fn is_lit(self, distance: f64) -> bool {
        self.within(distance, 0.0).next().is_some()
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
    for ends in chain.windows(2) {
        match (clip_line((ends[0], ends[1]), window), dashes) {
            (Some((from, to)), Some(dashes)) if from != to => {
                let length = from.distance(to);
                let at = |along: f64| {
                    if along >= length {
                        to
                    } else {
                        from.lerp(to, along / length)
                    }
                };
                let lit = dashes
                    .within(distance + ends[0].distance(from), length)
                    .filter(|dash| dash.0 < dash.1);
                lit.for_each(|(start, end)| piece((at(start), at(end))));
            }
            (Some(visible), _) => piece(visible),
            (None, _) => {}
        }
        if dashes.is_some() {
            distance += ends[0].distance(ends[1]);
        }
    }
}

keyword! {
    /// The pattern along a line.
    LineStyle: "line style" {
        /// Unbroken.
        Solid = "solid",
        /// One unit lit, two dark.
        Dotted = "dotted",
        /// Four units lit, three dark.
        Dashed = "dashed",
        /// Nine units lit, three dark.
        LongDashed = "long-dashed",
        /// A dash and a dot in turn.
        DashDot = "dash-dot",
    }
}

keyword! {
    /// How a raster display chooses the pixels of a line.
    #[derive(Default)]
    LineAlgorithm: "algorithm" {
        /// y = mx + b, evaluated afresh at each step along the major axis.
        Direct = "direct",
        /// The digital differential analyser, accumulating in `f32`.
        Dda = "dda",
        /// The same with the fraction kept exactly, as a remainder.
        IntegerDda = "integer-dda",
        /// From the left end, so that both directions light the same pixels.
        #[default]
        Bresenham = "bresenham",
        /// From the first end given.
        BresenhamDirected = "bresenham-directed",
        /// The sign of the line's implicit equation, midway between the two candidates.
        Midpoint = "midpoint",
        /// Xiaolin Wu's antialiasing: both candidates, sharing one pixel's light.
        Wu = "wu",
    }
}

keyword! {
    /// The state of a vector display's beam.
    Beam: "beam" {
        Normal = "normal",
        /// A wider spot.
        Defocused = "defocused",
        /// Too weak for a storage tube to keep, so visible only while it is redrawn.
        WriteThrough = "write-through",
    }
}
