//! Where a scene lies in the frame buffer, and the frame buffer on the tube.

use super::depth;
use crate::geometry::{Affine, Rect, fit, map_rect, pixel_bounds};
use crate::hardware::{Depth, LARGEST_FRAME_BUFFER, Mode, Tube};
use crate::tube::picture_bounds;
use crate::units::Resolution;

/// The shape of a fixed mode's picture, on a tube that has no shape of its own.
const FIXED_MODE_ASPECT: f64 = 4.0 / 3.0;
/// Shapes, and areas, that differ by less than these shares are taken to be the same.
const SAME_ASPECT: f64 = 0.01;
const SAME_AREA: f64 = 1e-3;

#[derive(Clone, Debug)]
pub struct Layout {
    pub mode: Mode,
    pub depth: Depth,
    /// The area that the visible pixels cover, in picture heights.
    pub raster: Rect,
    pub scene_to_buffer: Affine,
}

impl Layout {
    /// `resolution` replaces the frame buffer's size, keeping the tube's refresh rate.
    pub fn new(tube: &Tube, scene: Resolution, resolution: Option<Resolution>) -> Self {
        let mode = choose_mode(tube, scene, resolution);
        let raster = raster_area(tube, scene, &mode);
        let target = scene_area(scene, mode.resolution, raster);
        Self {
            mode,
            depth: tube.depth,
            raster,
            scene_to_buffer: map_rect(pixel_bounds(scene), target),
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

fn choose_mode(tube: &Tube, scene: Resolution, resolution: Option<Resolution>) -> Mode {
    let keeps_size = resolution.is_none_or(|resolution| resolution == tube.mode.resolution);
    if tube.fixed_mode && keeps_size {
        return tube.mode.clone();
    }
    tube.mode
        .resized(resolution.unwrap_or_else(|| within_limit(scene)))
}

/// The area that the pixels of `mode` cover, in picture heights.
fn raster_area(tube: &Tube, scene: Resolution, mode: &Mode) -> Rect {
    let buffer_aspect = mode.resolution.aspect();
    if tube.fixed_mode && *mode == tube.mode {
        picture_bounds(tube, FIXED_MODE_ASPECT)
    } else if (buffer_aspect / scene.aspect() - 1.0).abs() < SAME_ASPECT {
        // A buffer of the scene's shape has square pixels. Any other fills the tube, as a real mode does.
        fit(scene.aspect(), picture_bounds(tube, scene.aspect()))
    } else {
        picture_bounds(tube, buffer_aspect)
    }
}

/// The area that the scene covers, in pixels of a `buffer` that covers `raster`.
fn scene_area(scene: Resolution, buffer: Resolution, raster: Rect) -> Rect {
    // A picture made for this very buffer stays pixel for pixel, whatever shape the pixels are.
    let area = if buffer == scene {
        raster
    } else {
        fit(scene.aspect(), raster)
    };
    if (area.area() / raster.area() - 1.0).abs() < SAME_AREA {
        pixel_bounds(buffer)
    } else {
        map_rect(raster, pixel_bounds(buffer)).transform_rect_bbox(area)
    }
}

fn within_limit(size: Resolution) -> Resolution {
    let divisor = size.width.max(size.height).div_ceil(LARGEST_FRAME_BUFFER);
    Resolution::new(size.width.div_ceil(divisor), size.height.div_ceil(divisor))
}
