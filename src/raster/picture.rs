//! What is to go on a raster, and the shape that it is to have there.

use crate::display_list::{Bitmap, Drawing, Origin};
use crate::geometry::{Rect, Rotation, fit, pixel_bounds};
use crate::hardware::console_pixel_aspect;
use crate::notation::keyword;
use crate::units::{Hertz, Resolution};

/// A set hid a console's lines beyond so many of 240, and games put rubbish there.
const SEEN_LINES: f64 = 224.0;
const CONSOLE_LINES: f64 = 240.0;
/// So a picture of 240 lines is overscanned if 224 of them have a set's shape, within this share.
const OVERSCAN_SLACK: f64 = 0.03;

keyword! {
    /// How a picture meets a face of another shape.
    Fit: "fit" {
        /// All of it, in its own shape.
        Contain = "contain",
        /// All of it, stretched over the face.
        Fill = "fill",
        /// The middle of it, in its own shape, over the whole face.
        Crop = "crop",
    }
}

/// What a layout needs to know of a drawing.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Subject {
    pub size: Resolution,
    pub origin: Origin,
}

impl Subject {
    pub fn of(drawing: &dyn Drawing) -> Self {
        Self {
            size: drawing.size(),
            origin: drawing.origin(),
        }
    }

    /// The frame buffer that would hold it as it is.
    pub fn pixels(self) -> Resolution {
        Picture::new(self, Placing::default()).pixels
    }
}

/// What the user has said of how a subject meets the raster.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Placing {
    /// The frame buffer's size, if not the subject's or the mode's.
    pub resolution: Option<Resolution>,
    pub fit: Option<Fit>,
    /// The width over the height of a bitmap's pixel.
    pub pixel_aspect: Option<f64>,
    /// `None` leaves it to the tube and the number of lines.
    pub is_interlaced: Option<bool>,
}

impl Placing {
    /// For a subject that has been given this `rotation`.
    pub fn turned(self, rotation: Rotation) -> Self {
        Self {
            pixel_aspect: self.pixel_aspect.map(|aspect| rotation.turn_aspect(aspect)),
            ..self
        }
    }

    /// Whether it says anything of a bitmap's shape.
    pub fn reshapes(self) -> bool {
        self.fit.is_some() || self.pixel_aspect.is_some()
    }
}

/// The part of a scene that is shown.
#[derive(Clone, Copy, Debug)]
pub(super) struct Picture {
    /// In scene units.
    pub area: Rect,
    pub pixels: Resolution,
    /// Its width over its height on the face.
    pub shape: f64,
    pub is_bitmap: bool,
    /// Whether each of its pixels was meant: it has a console's size, or had been enlarged.
    pub is_pixel_art: bool,
    /// Whether `shape` is the user's, and so binds even a buffer of the picture's own size.
    pub is_reshaped: bool,
    /// A video's pictures a second.
    pub rate: Option<Hertz>,
    fit: Option<Fit>,
}

impl Picture {
    pub fn new(subject: Subject, placing: Placing) -> Self {
        let whole = Self {
            area: pixel_bounds(subject.size),
            pixels: subject.size,
            shape: subject.size.aspect(),
            is_bitmap: false,
            is_pixel_art: false,
            is_reshaped: false,
            rate: None,
            fit: None,
        };
        match subject.origin.bitmap(subject.size) {
            Some(bitmap) if placing.resolution.is_some() && bitmap.pixels != subject.size => {
                let as_it_came = Bitmap {
                    rate: bitmap.rate,
                    ..Bitmap::whole(subject.size)
                };
                Self::of_bitmap(as_it_came, placing)
            }
            Some(bitmap) => Self::of_bitmap(bitmap, placing),
            None => whole,
        }
    }

    fn of_bitmap(bitmap: Bitmap, placing: Placing) -> Self {
        let of_console =
            console_pixel_aspect(bitmap.pixels).filter(|_| bitmap.pixel_aspect.is_none());
        let pixel_aspect = placing.pixel_aspect.or(bitmap.pixel_aspect).or(of_console);
        let was_enlarged = bitmap.area.height() > bitmap.pixels.height as f64 + 1.0;
        Self {
            area: bitmap.area,
            pixels: bitmap.pixels,
            shape: bitmap.pixels.aspect() * pixel_aspect.unwrap_or(1.0),
            is_bitmap: true,
            is_pixel_art: of_console.is_some() || was_enlarged,
            is_reshaped: placing.reshapes(),
            rate: bitmap.rate,
            fit: placing.fit,
        }
    }

    /// What is left of it once it has been stretched or cropped to `bounds`, if that was asked for.
    pub fn fitted_to(self, bounds: Rect) -> Self {
        let shape = bounds.width() / bounds.height();
        match self.fit {
            None | Some(Fit::Contain) => self,
            Some(Fit::Fill) => Self { shape, ..self },
            Some(Fit::Crop) => self.cropped_to(shape),
        }
    }

    /// The same number of whole pixels goes from each side.
    fn cropped_to(self, shape: f64) -> Self {
        let kept = |count: usize, share: f64| {
            let lost = (count as f64 * (1.0 - share.min(1.0)) / 2.0).round() as usize;
            count - 2 * lost.min((count - 1) / 2)
        };
        let Resolution { width, height } = self.pixels;
        let pixels = Resolution::new(
            kept(width, shape / self.shape),
            kept(height, self.shape / shape),
        );
        let size = (
            self.area.width() * pixels.width as f64 / width as f64,
            self.area.height() * pixels.height as f64 / height as f64,
        );
        Self {
            area: Rect::from_center_size(self.area.center(), size),
            pixels,
            shape,
            ..self
        }
    }

    /// Where it goes in `bounds`.
    pub fn place(&self, bounds: Rect) -> Rect {
        if self.is_pixel_art && self.fit.is_none() {
            place_console(self.shape, self.pixels.height, bounds)
        } else {
            fit(self.shape, bounds)
        }
    }
}

/// Where a console's picture of this `shape` and so many `rows` goes in `bounds`, which it may overscan.
pub(super) fn place_console(shape: f64, rows: usize, bounds: Rect) -> Rect {
    let overscan = rows as f64 / SEEN_LINES;
    let misfit = |shape: f64| (shape * bounds.height() / bounds.width() - 1.0).abs();
    let has_hidden_lines = overscan > 1.0 && rows as f64 <= CONSOLE_LINES;
    let seen_shape = shape * overscan;
    if has_hidden_lines && misfit(seen_shape) < OVERSCAN_SLACK.min(misfit(shape)) {
        let seen = fit(seen_shape, bounds);
        Rect::from_center_size(seen.center(), (seen.width(), seen.height() * overscan))
    } else {
        fit(shape, bounds)
    }
}
