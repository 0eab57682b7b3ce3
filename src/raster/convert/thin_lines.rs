//! Lines one pixel wide: solid, dashed or smoothed.

use super::line::Walk;
use super::{Converter, SLOW_PIXEL};
use crate::display_list::{LineAlgorithm, Pen};
use crate::geometry::Point;
use crate::raster::Pixel;
use crate::raster::frame_buffer::Ink;

/// The work of one step of a dashed or smoothed line.
const SLOW_STEP: u64 = 4 * SLOW_PIXEL;

impl Converter<'_> {
    /// Joins the points of `chain`, which are in frame-buffer coordinates.
    pub(super) fn thin_line(&mut self, chain: &[Point], pen: &Pen, ink: Ink) {
        let algorithm = self.algorithm(pen);
        // A pattern is a mask over the steps, as in hardware, so its dashes grow longer on a diagonal.
        let dashes = pen
            .dashes()
            .map(|dashes| dashes.scaled(self.scale().round().max(1.0)));
        let mut steps_before = 0;
        let mut was_steep = None;
        for ends in chain.windows(2) {
            let Some(walk) = Walk::new(algorithm, (ends[0], ends[1])) else {
                continue;
            };
            if self.is_exhausted() {
                return;
            }
            if dashes.is_none() && algorithm != LineAlgorithm::Wu {
                self.solid_steps(&walk, ink);
                continue;
            }
            let first_end = if walk.swapped { walk.steps() } else { 0 };
            // Blending a joint twice would make a bead of it.
            let is_joint_drawn = was_steep == Some(walk.steep);
            self.blended_steps(&walk, ink, |index| {
                let distance = (steps_before + (index - first_end).abs()) as f64 + 0.5;
                let is_drawn = is_joint_drawn && index == first_end;
                !is_drawn && dashes.is_none_or(|dashes| dashes.is_lit(distance))
            });
            steps_before += walk.steps();
            was_steep = Some(walk.steep);
        }
    }

    fn solid_steps(&mut self, walk: &Walk, ink: Ink) {
        let size = self.buffer.size();
        // A line that drifts can leave the box of its ends.
        let needs_no_tests = self.clip.is_none()
            && self.admits(walk.start)
            && self.admits(walk.end)
            && !matches!(
                walk.algorithm,
                LineAlgorithm::Dda | LineAlgorithm::FractionalDda
            );
        if needs_no_tests {
            self.work += walk.steps() as u64;
            walk.paint(self.buffer.pixels_mut(), size, ink.stored);
        } else {
            walk.run(walk.visible(size), |step| self.plot(step.pixel, ink));
        }
    }

    /// Draws the steps whose index `is_lit`, each shared between two pixels if it falls between them.
    fn blended_steps(&mut self, walk: &Walk, ink: Ink, is_lit: impl Fn(i64) -> bool) {
        let visible = walk.visible(self.buffer.size());
        self.work += SLOW_STEP * (visible.end() - visible.start()).max(0) as u64;
        walk.run(visible, |step| {
            if is_lit(step.index) {
                self.cover(step.pixel, ink, step.coverage);
                self.cover(walk.beside(step.pixel), ink, 1.0 - step.coverage);
            }
        });
    }

    #[inline]
    fn cover(&mut self, pixel: Pixel, ink: Ink, coverage: f32) {
        if !self.admits(pixel) {
            return;
        }
        if coverage < 1.0 {
            self.buffer.blend_ink(pixel, ink, coverage);
        } else {
            self.buffer.plot(pixel, ink);
        }
    }
}
