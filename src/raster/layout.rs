//! Where a scene lies in the frame buffer, and the frame buffer on the tube.

use super::picture::{Picture, Placing, Subject, place_console};
use super::timing::{self, Request};
use crate::broadcast::Timing;
use crate::display_list::Origin;
use crate::geometry::{Affine, Point, Rect, fit, map_rect, pixel_bounds};
use crate::hardware::{Depth, LARGEST_FRAME_BUFFER, Link, Mode, Tube};
use crate::television::Format;
use crate::tube::picture_bounds;
use crate::units::Resolution;

/// The shape of a fixed mode's picture, on a tube that has no shape of its own.
const FIXED_MODE_ASPECT: f64 = 4.0 / 3.0;
/// Shapes, and areas, that differ by less than these shares are taken to be the same.
const SAME_ASPECT: f64 = 0.01;
const SAME_AREA: f64 = 1e-3;
/// Pixel art gives up so much of its size, and of its shape, to cover whole pixels of another buffer.
const SIZE_SLACK: f64 = 0.1;
const SHAPE_SLACK: f64 = 0.035;
/// A video is no faster than the frames unless it is faster by this factor.
const FASTER: f64 = 1.01;

#[derive(Clone, Debug)]
pub struct Layout {
    pub mode: Mode,
    pub depth: Depth,
    pub dithers: bool,
    /// The area that the visible pixels cover, in picture heights.
    pub raster: Rect,
    pub scene_to_buffer: Affine,
    /// How the buffer is sent to the set. `None` for RGB.
    pub format: Option<Format>,
    /// Whether a picture is scaled as a standards converter would, instead of keeping its pixels' edges.
    pub is_converted: bool,
    pub cadence: Cadence,
}

/// When an interlaced scan gets a new picture.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Cadence {
    /// For each field. So does any scan that is not interlaced.
    Drawn,
    /// For each frame, since the video has no more. Otherwise its two fields could be of different pictures.
    Frames,
    /// For each field, since the video has that many. Any two in a row are then as good as a frame.
    Fields,
}

impl Layout {
    pub fn new(tube: &Tube, subject: Subject, placing: Placing) -> Self {
        let picture = Picture::new(subject, placing);
        if let Origin::Signal(signal) = subject.origin
            && placing == Placing::default()
        {
            return Self::of_signal(tube, picture, signal.timing);
        }
        let keeps_size = placing
            .resolution
            .is_none_or(|resolution| resolution == tube.mode.resolution);
        let is_converted = keeps_size && timing::needs_conversion(tube, &picture);
        let mut layout =
            if tube.fixed_mode && keeps_size || is_converted && placing.resolution.is_none() {
                Self {
                    is_converted,
                    ..Self::in_own_mode(tube, picture)
                }
            } else {
                Self::in_lent_timing(tube, picture, placing)
            };
        if tube.signal != Link::Rgb {
            layout.format = Format::of(&layout.mode);
        }
        layout
    }

    /// The buffer is only for those who ask what the picture is. The set is given the signal itself.
    fn of_signal(tube: &Tube, picture: Picture, timing: Timing) -> Self {
        let format = Format::whole(timing);
        let mode = timing::mode_of(&format, format.picture, &tube.mode);
        let raster = fit(picture.shape, picture_bounds(tube, picture.shape));
        Self {
            format: Some(format),
            ..Self::of(tube, mode, raster, picture)
        }
    }

    /// The picture is scaled to the tube's mode.
    fn in_own_mode(tube: &Tube, picture: Picture) -> Self {
        let mode = tube.mode.clone();
        let raster = match timing::machine_shape(&mode) {
            Some(shape) => place_console(shape, mode.scan_lines(), picture_bounds(tube, shape)),
            None => picture_bounds(tube, FIXED_MODE_ASPECT),
        };
        Self::of(tube, mode, raster, picture.fitted_to(raster))
    }

    /// The buffer has the picture's size, or else the one asked for, and the tube's refresh rate.
    fn in_lent_timing(tube: &Tube, picture: Picture, placing: Placing) -> Self {
        let resolution = placing.resolution;
        let bounds = picture_bounds(tube, picture.shape);
        let picture = picture.fitted_to(bounds);
        let buffer = resolution.unwrap_or_else(|| within_limit(picture.pixels));
        let raster = if (buffer.aspect() / picture.pixels.aspect() - 1.0).abs() < SAME_ASPECT {
            // A buffer in the picture's proportions has its shape. Any other fills the tube, as a real mode does.
            picture.place(bounds)
        } else {
            picture_bounds(tube, buffer.aspect())
        };
        let request = Request {
            buffer,
            across: (raster.width() / bounds.width()).min(1.0),
            can_interlace: placing.is_interlaced.unwrap_or(resolution.is_none()),
        };
        let mut mode = timing::for_signal(tube, &picture, request)
            .unwrap_or_else(|| tube.mode.resized(buffer));
        if placing.is_interlaced == Some(true) && mode.fields == 1 && buffer.height > 1 {
            mode = mode.interlaced();
        }
        Self::of(tube, mode, raster, picture)
    }

    fn of(tube: &Tube, mode: Mode, raster: Rect, picture: Picture) -> Self {
        let target = if is_a_screen_of(&mode, &picture) {
            centered(
                picture.pixels.width as f64,
                picture.pixels.height as f64,
                mode.resolution,
            )
        } else {
            buffer_area(&picture, mode.resolution, raster)
        };
        let cadence = match picture.rate.filter(|_| mode.fields == 2) {
            Some(rate) if rate.0 * mode.cycle().0 > FASTER => Cadence::Fields,
            Some(_) => Cadence::Frames,
            None => Cadence::Drawn,
        };
        Self {
            mode,
            depth: tube.depth,
            dithers: tube.dither,
            raster,
            scene_to_buffer: map_rect(picture.area, target),
            format: None,
            is_converted: false,
            cadence,
        }
    }

    /// From frame-buffer pixels to picture heights.
    pub fn buffer_to_beam(&self) -> Affine {
        map_rect(pixel_bounds(self.mode.resolution), self.raster)
    }
}

/// The area that `picture` covers, in pixels of a `buffer` that covers `raster`.
fn buffer_area(picture: &Picture, buffer: Resolution, raster: Rect) -> Rect {
    let whole = pixel_bounds(buffer);
    // A picture made for this very buffer stays pixel for pixel, whatever shape the pixels are.
    if buffer == picture.pixels && !picture.is_reshaped {
        return whole;
    }
    let place = picture.place(raster);
    let area = if (place.area() / raster.area() - 1.0).abs() < SAME_AREA {
        whole
    } else {
        map_rect(raster, whole).transform_rect_bbox(place)
    };
    if picture.is_pixel_art && !picture.is_reshaped {
        on_whole_pixels(area, picture.pixels, buffer)
    } else {
        area
    }
}

/// `area`, a little larger or smaller if each of its rows of `pixels` then takes the same number of lines.
fn on_whole_pixels(area: Rect, pixels: Resolution, buffer: Resolution) -> Rect {
    let snapped = |length: f64, count: usize, slack: f64| {
        let whole = (length / count as f64).round() * count as f64;
        ((whole / length - 1.0).abs() < slack).then_some(whole)
    };
    let most_height = area.height().max(buffer.height as f64).round();
    let height = snapped(area.height(), pixels.height, SIZE_SLACK);
    let Some(height) = height.filter(|height| *height <= most_height) else {
        return area;
    };
    let width = area.width() * height / area.height();
    let width = snapped(width, pixels.width, SHAPE_SLACK).unwrap_or(width);
    if width.round() > buffer.width as f64 {
        return area;
    }
    centered(width, height, buffer)
}

/// Whether `mode` is a machine's that could have made `picture`, with some lines left blank.
fn is_a_screen_of(mode: &Mode, picture: &Picture) -> bool {
    timing::machine_shape(mode).is_some()
        && picture.is_pixel_art
        && !picture.is_reshaped
        && picture.pixels.width == mode.resolution.width
        && picture.pixels.height <= mode.resolution.height
}

/// On whole pixels.
fn centered(width: f64, height: f64, buffer: Resolution) -> Rect {
    let corner = |room: usize, length: f64| ((room as f64 - length) / 2.0).floor() - 0.5;
    let origin = Point::new(corner(buffer.width, width), corner(buffer.height, height));
    Rect::from_origin_size(origin, (width, height))
}

fn within_limit(size: Resolution) -> Resolution {
    let divisor = size.width.max(size.height).div_ceil(LARGEST_FRAME_BUFFER);
    Resolution::new(size.width.div_ceil(divisor), size.height.div_ceil(divisor))
}
