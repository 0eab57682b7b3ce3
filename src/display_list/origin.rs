//! What a drawing was before it became display lists, which decides how it meets a raster.

use crate::broadcast::Timing;
use crate::geometry::{Affine, Rect, Rotation, fit, map_rect, pixel_bounds};
use crate::units::{Hertz, Resolution};

#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub enum Origin {
    /// Shapes, in square units.
    #[default]
    Drawn,
    Bitmap(Bitmap),
    /// A composite signal, whose lists are its frames as a plain receiver decodes them.
    Signal(Signal),
}

/// A picture or a video.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Bitmap {
    /// The part of the scene that it covers. The rest is black bars.
    pub area: Rect,
    /// Its own pixels, which are fewer than the units of `area` if it had been enlarged.
    pub pixels: Resolution,
    /// A pixel's width over its height. `None` leaves it to what is known of pictures of this size.
    pub pixel_aspect: Option<f64>,
    /// A video's pictures a second.
    pub rate: Option<Hertz>,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Signal {
    pub timing: Timing,
    /// Whether its first frame is to repeat for ever.
    pub is_held: bool,
}

impl Origin {
    /// What it is as pixels, in a scene of this `size`.
    pub fn bitmap(self, size: Resolution) -> Option<Bitmap> {
        match self {
            Self::Drawn => None,
            Self::Bitmap(bitmap) => Some(bitmap),
            Self::Signal(signal) => Some(Bitmap {
                pixel_aspect: Some(1.0),
                rate: Some(signal.timing.field_rate()),
                ..Bitmap::whole(size)
            }),
        }
    }

    /// From a scene of `size` to one of another. Shapes keep theirs; pixels fill it, as a machine's do in any mode.
    pub fn refit(self, size: Resolution, other: Resolution) -> Affine {
        let place = match self {
            Self::Drawn => fit(size.aspect(), pixel_bounds(other)),
            Self::Bitmap(_) | Self::Signal(_) => pixel_bounds(other),
        };
        map_rect(pixel_bounds(size), place)
    }

    pub(super) fn held(self) -> Self {
        match self {
            Self::Signal(signal) => Self::Signal(Signal {
                is_held: true,
                ..signal
            }),
            _ => self,
        }
    }
}

impl Bitmap {
    /// A picture that covers a scene of its own `size`.
    pub fn whole(size: Resolution) -> Self {
        Self {
            area: pixel_bounds(size),
            pixels: size,
            pixel_aspect: None,
            rate: None,
        }
    }

    /// The same in a scene that `transform` has given this `rotation`.
    pub(super) fn turned(self, rotation: Rotation, transform: Affine) -> Self {
        Self {
            area: transform.transform_rect_bbox(self.area),
            pixels: rotation.turn_size(self.pixels),
            pixel_aspect: self.pixel_aspect.map(|aspect| rotation.turn_aspect(aspect)),
            rate: self.rate,
        }
    }
}
