//! How the beam lands on the output: where it can be seen, how wide its spot is, and how much light it brings.

use crate::geometry::clip::{Segment, clip_line};
use crate::geometry::{Point, Rect};
use crate::hardware::Tube;
use crate::simd::Lanes;
use crate::tube::exposure::Drive;
use crate::tube::face::Face;
use crate::tube::spot::{self, Aberrations};
use crate::units::Hertz;
use fearless_simd::prelude::*;

/// A spot that has grown by less than this share of its variance is taken not to have grown.
const LEAST_GROWTH: f64 = 0.1;
/// Pixels beyond the face in which the beam is still followed.
const OVERSCAN: f64 = 3.0;
/// Sets the longest chord that follows the bulge of the face to a thirtieth of a pixel.
const CHORD_FINENESS: f64 = 45.0;
/// Over a chord of this many picture heights, the faults of the corners change evenly enough.
const LONGEST_EVEN: f64 = 0.1;

/// Where beams land, in output pixels, and the share of their light that they give there.
pub struct Landed<S: Simd> {
    pub x: Lanes<S>,
    pub y: Lanes<S>,
    pub brightness: Lanes<S>,
}

pub struct Landing {
    pub face: Face,
    /// The beam positions that can land on the output.
    pub visible: Rect,
    /// Light times pixels, for each second of unit current.
    pub power: f64,
    /// The spot's standard deviation in output pixels.
    pub sigma: f64,
    /// The spot's variance, with the pixel's own.
    pub variance: f64,
    pub aberrations: Aberrations,
    /// The square of the longest chord that counts as straight, in picture heights.
    pub longest_squared: f64,
}

impl Landing {
    /// A full-intensity line drawn at `speed` picture heights a second, `refresh` times a second, peaks at 1.
    pub fn new(tube: &Tube, face: Face, speed: f64, refresh: Hertz) -> Self {
        let scale = face.scale;
        let sigma = tube.spot / Self::focus(tube) * scale;
        let half = face.bounds.size() / scale * (0.5 + 2.0 * face.curvature);
        let on_face = Rect::new(-half.width, -half.height, half.width, half.height);
        let aberrations = Aberrations::of(tube);
        let bulge = CHORD_FINENESS * face.curvature * scale * scale;
        let mut longest_squared = face.bounds.size().min_side() / bulge;
        if aberrations.dimming > 0.0 || aberrations.corner_miss > 0.0 {
            longest_squared = longest_squared.min(LONGEST_EVEN.powi(2));
        }
        let intensity = Drive::steady_intensity(tube);
        Self {
            face,
            visible: on_face.inflate(OVERSCAN / scale, OVERSCAN / scale),
            power: intensity * speed / refresh.0 / spot::line_peak(tube) * scale * scale,
            sigma,
            variance: spot::pixel_variance(sigma),
            aberrations,
            longest_squared,
        }
    }

    /// The focus that the path is laid down for. One that moves may sharpen while the afterglow lasts.
    pub fn focus(tube: &Tube) -> f64 {
        match tube.motion("focus") {
            Some(_) => 1.0,
            None => tube.focus,
        }
    }

    /// The pixel on which `gun` lands for a beam position.
    pub fn land(&self, gun: usize, beam: Point) -> Point {
        let pixel = self.face.project(beam);
        let miss = self.aberrations.miss(self.face.remoteness(pixel));
        pixel + (miss * self.face.scale * (gun as f64 - 1.0), 0.0)
    }

    /// The same for many at once.
    #[inline(always)]
    pub fn land_lanes<S: Simd>(&self, gun: usize, x: Lanes<S>, y: Lanes<S>) -> Landed<S> {
        let Aberrations {
            miss, corner_miss, ..
        } = self.aberrations;
        let [x, y] = self.face.project_lanes(x, y);
        let center = self.face.bounds.center();
        let remoteness = self
            .face
            .remoteness_lanes(x - center.x as f32, y - center.y as f32);
        let rightwards = self.face.scale * (gun as f64 - 1.0);
        Landed {
            x: x + remoteness.mul_add(
                (corner_miss * rightwards) as f32,
                (miss * rightwards) as f32,
            ),
            y,
            brightness: self.aberrations.brightness(remoteness),
        }
    }

    /// Calls `piece` with each part of `path` that can be seen and stays straight, and the shares of
    /// `path` at which it starts and ends.
    pub fn cut(&self, path: Segment, mut piece: impl FnMut(Segment, [f64; 2])) {
        let Some(((from, to), [enter, leave])) = clip_with_shares(path, self.visible) else {
            return;
        };
        let pieces = ((to - from).hypot2() / self.longest_squared).sqrt() as u32 + 1;
        for index in 0..pieces {
            let first = f64::from(index) / f64::from(pieces);
            let last = f64::from(index + 1) / f64::from(pieces);
            let shares = [first, last].map(|share| enter + (leave - enter) * share);
            piece((from.lerp(to, first), from.lerp(to, last)), shares);
        }
    }

    /// The variance that a spot `defocus` times as wide as usual has beyond the usual.
    #[inline(always)]
    pub fn blur(&self, defocus: f32) -> f32 {
        if defocus > 1.0 {
            let blur = spot::pixel_variance(self.sigma * f64::from(defocus)) - self.variance;
            if blur > LEAST_GROWTH * self.variance {
                return blur as f32;
            }
        }
        0.0
    }
}

/// The part of `segment` in `window`, and the shares of its length at which that part starts and ends.
#[inline]
fn clip_with_shares(segment: Segment, window: Rect) -> Option<(Segment, [f64; 2])> {
    let (from, to) = segment;
    if window.contains(from) && window.contains(to) {
        return Some((segment, [0.0, 1.0]));
    }
    let (enter, leave) = clip_line(segment, window)?;
    let length = from.distance(to);
    let share = |end: Point| from.distance(end) / length;
    (length > 0.0).then(|| ((enter, leave), [share(enter), share(leave)]))
}
