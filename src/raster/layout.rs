//! Where a scene lies in the frame buffer, and the frame buffer on the tube.

use super::depth;
use super::picture::{Picture, Placing, Subject};
use crate::geometry::{Affine, Point, Rect, map_rect, pixel_bounds};
use crate::hardware::{Depth, LARGEST_FRAME_BUFFER, Mode, Tube};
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

#[derive(Clone, Debug)]
pub struct Layout {
    pub mode: Mode,
    pub depth: Depth,
    /// The area that the visible pixels cover, in picture heights.
    pub raster: Rect,
    pub scene_to_buffer: Affine,
}

impl Layout {
    pub fn new(tube: &Tube, subject: Subject, placing: Placing) -> Self {
        let picture = Picture::new(subject, placing);
        let keeps_size = placing
            .resolution
            .is_none_or(|resolution| resolution == tube.mode.resolution);
        if tube.fixed_mode && keeps_size {
            Self::in_own_mode(tube, picture)
        } else {
            Self::in_lent_timing(tube, picture, placing.resolution)
        }
    }

    /// The picture is scaled to the tube's mode.
    fn in_own_mode(tube: &Tube, picture: Picture) -> Self {
        let raster = picture_bounds(tube, FIXED_MODE_ASPECT);
        Self::of(tube, tube.mode.clone(), raster, picture.fitted_to(raster))
    }

    /// The buffer has the picture's size, or else `resolution`, and the tube's refresh rate.
    fn in_lent_timing(tube: &Tube, picture: Picture, resolution: Option<Resolution>) -> Self {
        let bounds = picture_bounds(tube, picture.shape);
        let picture = picture.fitted_to(bounds);
        let buffer = resolution.unwrap_or_else(|| within_limit(picture.pixels));
        let raster = if (buffer.aspect() / picture.pixels.aspect() - 1.0).abs() < SAME_ASPECT {
            // A buffer in the picture's proportions has its shape. Any other fills the tube, as a real mode does.
            picture.place(bounds)
        } else {
            picture_bounds(tube, buffer.aspect())
        };
        Self::of(tube, tube.mode.resized(buffer), raster, picture)
    }

    fn of(tube: &Tube, mode: Mode, raster: Rect, picture: Picture) -> Self {
        let target = buffer_area(&picture, mode.resolution, raster);
        Self {
            mode,
            depth: tube.depth,
            raster,
            scene_to_buffer: map_rect(picture.area, target),
        }
    }

    /// From frame-buffer pixels to picture heights.
    pub fn buffer_to_beam(&self) -> Affine {
        map_rect(pixel_bounds(self.mode.resolution), self.raster)
    }

    /// The bytes of one frame buffer.
    pub fn memory(&self) -> usize {
        depth::memory(self.mode.resolution, self.depth)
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
    let corner = |room: usize, length: f64| ((room as f64 - length) / 2.0).floor() - 0.5;
    let origin = Point::new(corner(buffer.width, width), corner(buffer.height, height));
    Rect::from_origin_size(origin, (width, height))
}

fn within_limit(size: Resolution) -> Resolution {
    let divisor = size.width.max(size.height).div_ceil(LARGEST_FRAME_BUFFER);
    Resolution::new(size.width.div_ceil(divisor), size.height.div_ceil(divisor))
}
