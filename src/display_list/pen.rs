//! The attributes of a primitive.

use super::dashes::Dashes;
use super::{Color, Shade};
use crate::notation::keyword;

/// How a primitive is drawn.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Pen {
    pub(crate) color: Color,
    /// That of the palette which `color` was asked for as.
    pub(crate) entry: Option<u8>,
    /// Linear; 1 is the tube's normal beam.
    pub(crate) intensity: f32,
    /// `None` leaves the choice to the display.
    pub(crate) algorithm: Option<LineAlgorithm>,
    pub(crate) style: LineStyle,
    /// Scene units. Up to 1 is the thinnest line that the display can draw, at any resolution.
    pub(crate) width: f32,
    pub(crate) cap: Cap,
    /// Whether a raster blends the pixels at the edges of fills and lines.
    pub(crate) is_antialiased: bool,
    pub(crate) beam: Beam,
    /// Whether a vector tube draws a wide line as one along its middle.
    pub(crate) is_single_pass: bool,
    /// Scene units in one unit of the style's pattern.
    pub(crate) dash_unit: f32,
    /// How far into the pattern the line starts, in scene units.
    pub(crate) dash_offset: f32,
}

/// How a line ends. Any but the first goes on for half its width, so a line of no length is a dot.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[cfg_attr(not(feature = "svg"), expect(dead_code, reason = "only SVG has caps"))]
pub enum Cap {
    Butt,
    Round,
    Square,
}

impl Pen {
    pub(crate) fn shade(&self) -> Shade {
        Shade {
            color: self.color,
            entry: self.entry,
        }
    }

    pub(crate) fn is_wide(&self) -> bool {
        self.width > 1.0
    }

    /// The pattern in scene units, or `None` for a solid line.
    pub(crate) fn dashes(&self) -> Option<Dashes> {
        let unit = if self.is_wide() {
            self.width
        } else {
            self.dash_unit
        };
        Dashes::new(self.style, unit.into(), self.dash_offset.into())
    }
}

impl Default for Pen {
    fn default() -> Self {
        Self {
            color: Color::WHITE,
            entry: None,
            intensity: 1.0,
            algorithm: None,
            style: LineStyle::Solid,
            width: 1.0,
            cap: Cap::Butt,
            is_antialiased: false,
            beam: Beam::Normal,
            is_single_pass: false,
            dash_unit: 1.0,
            dash_offset: 0.0,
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
        /// The analyser between the ends as they are, which rounds both coordinates at each step.
        FractionalDda = "fractional-dda",
    }
}

impl LineAlgorithm {
    /// Whether it goes between the ends as they are, instead of rounding them first.
    pub fn keeps_fractions(self) -> bool {
        matches!(self, Self::Wu | Self::FractionalDda)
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
