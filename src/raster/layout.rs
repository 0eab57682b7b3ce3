//! Where a scene lies in the frame buffer, and the frame buffer on the tube.

use super::frame_buffer;
use crate::geometry::{Affine, Rect, fit, map_rect, pixel_bounds};
use crate::hardware::{Depth, LARGEST_FRAME_BUFFER, Mode, Tube};
use crate::tube::picture_bounds;
use crate::units::Resolution;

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
        let mode = match resolution {
            Some(resolution) if tube.fixed_mode && resolution == tube.mode.resolution => {
                tube.mode.clone()
            }
            Some(resolution) => tube.mode.resized(resolution),
            None if tube.fixed_mode => tube.mode.clone(),
            None => tube.mode.resized(within_limit(scene)),
        };
        let buffer = mode.resolution;
        let is_own_mode = mode == tube.mode && tube.fixed_mode;
        // A buffer of the scene's shape has square pixels. Any other fills the tube, as a real mode does.
        let raster = if !is_own_mode && (buffer.aspect() / scene.aspect() - 1.0).abs() < 0.01 {
            fit(scene.aspect(), picture_bounds(tube, scene.aspect()))
        } else {
            picture_bounds(
                tube,
                if is_own_mode {
                    4.0 / 3.0
                } else {
                    buffer.aspect()
                },
            )
        };
        // A picture made for this very buffer stays pixel for pixel, whatever shape the pixels are.
        let area = if buffer == scene {
            raster
        } else {
            fit(scene.aspect(), raster)
        };
        let is_whole = (area.area() / raster.area() - 1.0).abs() < 1e-3;
        let target = if is_whole {
            pixel_bounds(buffer)
        } else {
            map_rect(raster, pixel_bounds(buffer)).transform_rect_bbox(area)
        };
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
        frame_buffer::memory(self.mode.resolution, self.depth)
    }
}

fn within_limit(size: Resolution) -> Resolution {
    let divisor = size.width.max(size.height).div_ceil(LARGEST_FRAME_BUFFER);
    Resolution::new(size.width.div_ceil(divisor), size.height.div_ceil(divisor))
}
