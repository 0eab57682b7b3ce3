//! An instrument's trace, which is brighter where its beam lingers.

use crate::display_list::{lighter, mix_packed};
use crate::geometry::{Point, Rect};
use crate::stage::painter::{BLACK, Painter};

/// How bright a line is that takes one unit of time for each pixel, in nepers towards full.
const GAIN: f32 = 2.2;
/// Faint parts are lifted by this power, so that fast edges can be seen.
const LIFT: f32 = 0.33;

pub struct Trace {
    area: Rect,
    width: usize,
    /// The width of the beam, in pixels.
    thickness: usize,
    /// The time spent on each pixel.
    dwell: Vec<f32>,
}

impl Trace {
    pub fn new(area: Rect, thickness: f64) -> Self {
        let area = area.round();
        let width = area.width() as usize;
        Self {
            area,
            width,
            thickness: thickness.round().max(1.0) as usize,
            dwell: vec![0.0; width * area.height() as usize],
        }
    }

    /// Goes through `points`, taking this `time` from each to the next.
    pub fn add(&mut self, points: impl Iterator<Item = Point>, time: f64) {
        let margin = self.thickness as f64;
        let room = self.area.inflate(margin, margin);
        let mut last: Option<Point> = None;
        for point in points {
            let to = Point::new(
                point.x.clamp(room.x0, room.x1),
                point.y.clamp(room.y0, room.y1),
            );
            let from = last.replace(to).unwrap_or(to);
            let steps = from.distance(to).ceil().max(1.0);
            for step in 0..steps as usize {
                self.add_dot(
                    from.lerp(to, (step as f64 + 0.5) / steps),
                    (time / steps) as f32,
                );
            }
        }
    }

    fn add_dot(&mut self, at: Point, time: f32) {
        let half = self.thickness as f64 / 2.0;
        let corner = at - self.area.origin() - (half, half).into();
        let cover = |offset: usize, start: f64| match offset {
            0 => 1.0 - start.fract() as f32,
            _ if offset == self.thickness => start.fract() as f32,
            _ => 1.0,
        };
        if corner.x < 0.0 || corner.y < 0.0 || corner.x as usize + self.thickness >= self.width {
            return;
        }
        for down in 0..=self.thickness {
            for across in 0..=self.thickness {
                let index = (corner.y as usize + down) * self.width + corner.x as usize + across;
                if let Some(dwell) = self.dwell.get_mut(index) {
                    *dwell += time * cover(across, corner.x) * cover(down, corner.y)
                        / self.thickness as f32;
                }
            }
        }
    }

    pub fn show(&self, painter: &mut Painter<'_>, color: u32) {
        painter.shade(self.area, |center, under| {
            let place = center - self.area.origin();
            match self
                .dwell
                .get(place.y as usize * self.width + place.x as usize)
            {
                Some(&dwell) if dwell > 0.0 => {
                    let brightness = (1.0 - (-GAIN * dwell).exp()).powf(LIFT);
                    lighter(under, mix_packed(BLACK, color, brightness))
                }
                _ => under,
            }
        });
    }
}
