//! Chooses how many pixels a frame has, so that its resolution drops before its rate does.

use std::time::Duration;

/// A frame that takes longer than this is slow. It leaves the browser a third of each at 30 a second.
const BUDGET: Duration = Duration::from_millis(24);
/// The scale changes by this factor, after so many slow frames, or so many that would have had time for more.
const STEP: f64 = 1.2;
const SLOW_FRAMES: i32 = 6;
const QUICK_FRAMES: i32 = 90;
/// It starts with no more pixels than this, and goes down to this width, below which the controls have no bars.
const FIRST_PIXELS: f64 = 800_000.0;
const LEAST_WIDTH: f64 = 480.0;
const MOST_PIXELS: f64 = 3840.0 * 2160.0;

#[derive(Default)]
pub struct Governor {
    /// How many times the screen's own scale has been divided by [`STEP`].
    steps: Option<i32>,
    /// Quick frames in a row, or if negative slow ones.
    streak: i32,
}

impl Governor {
    /// The frame's pixels to a CSS pixel, for a frame of `width` by `height` of those.
    pub fn scale(&mut self, width: f64, height: f64, pixel_ratio: f64) -> f64 {
        let steps_down_by = |factor: f64| factor.log(STEP).max(0.0);
        let steps_to = |pixels: f64| {
            steps_down_by(pixel_ratio * (width * height / pixels).sqrt()).ceil() as i32
        };
        let fewest = steps_to(MOST_PIXELS);
        let most = (steps_down_by(width * pixel_ratio / LEAST_WIDTH) as i32).max(fewest);
        let steps = self
            .steps
            .unwrap_or_else(|| steps_to(FIRST_PIXELS))
            .clamp(fewest, most);
        self.steps = Some(steps);
        pixel_ratio / STEP.powi(steps)
    }

    pub fn note(&mut self, frame_time: Duration) {
        self.streak = if frame_time > BUDGET {
            self.streak.min(0) - 1
        } else if frame_time.mul_f64(STEP.powi(3)) < BUDGET {
            self.streak.max(0) + 1
        } else {
            0
        };
        if let Some(steps) = &mut self.steps
            && (self.streak == -SLOW_FRAMES || self.streak == QUICK_FRAMES)
        {
            *steps -= std::mem::take(&mut self.streak).signum();
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    /// The width that it settles at for a 1000 by 600 frame at twice the scale, if a million pixels take so long.
    fn settled_width(milliseconds: f64) -> f64 {
        let mut governor = Governor::default();
        let mut scales = Vec::new();
        for _ in 0..2000 {
            let scale = governor.scale(1000.0, 600.0, 2.0);
            governor.note(Duration::from_secs_f64(
                milliseconds * 1e-3 * 0.6 * scale * scale,
            ));
            scales.push(scale);
        }
        assert!(scales[1000..].iter().all(|scale| *scale == scales[1000]));
        1000.0 * scales[1000]
    }

    #[test]
    fn it_settles_at_the_most_that_there_is_time_for() {
        assert_eq!(settled_width(2.0), 2000.0);
        // The budget is for 1000 columns.
        assert!((1000.0 / STEP.powi(2)..=1000.0).contains(&settled_width(40.0)));
        assert!((LEAST_WIDTH..LEAST_WIDTH * STEP).contains(&settled_width(5000.0)));
    }
}
