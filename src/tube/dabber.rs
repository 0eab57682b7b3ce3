//! From strokes in picture heights and seconds to dabs of energy in output pixels.

use super::band::BAND;
use super::exposure::Target;
use super::face::Face;
use super::plane::Dab;
use super::spot;
use super::stroke::Stroke;
use crate::geometry::clip::{Segment, clip_line};
use crate::geometry::{Point, Rect};
use crate::hardware::Tube;
use crate::units::Hertz;

/// A spot that has grown by less than this share of its variance is taken not to have grown.
const LEAST_GROWTH: f64 = 0.1;
/// Below each share of white, a line's points are this many deviations of the spot apart, and each pair is
/// pushed apart by this share of that. For 1/√3 − ½ a pair is a Gauss-Legendre rule, which makes the ends
/// exact; a faint line can do without. The error is at most 0.3% of white. The shares are not round, so that
/// no ordinary intensity lies on a border, where rounding would decide.
const SPACINGS: [(f64, f64, f32); 3] = [(f64::INFINITY, 0.72, 0.077_35), (0.0473, 1.4, 0.0), (0.00791, 2.4, 0.0)];

pub struct Dabber {
    pub face: Face,
    /// The beam positions that can land on the output.
    visible: Rect,
    /// Light times pixels, for each second of unit current.
    power: f64,
    /// The spot in output pixels, and its variance with the pixel's own.
    pub sigma: f64,
    pub variance: f64,
    /// For each of [`SPACINGS`]: the energy on each pixel of length, the pairs of points on each, and the push.
    densities: [(f64, f64, f32); 3],
    /// How far each gun lands to the right of where it should.
    misses: [f64; 3],
    /// The square of the longest chord, in picture heights, that follows the bulge to a thirtieth of a pixel.
    longest_squared: f64,
}

impl Dabber {
    /// A full-intensity line drawn at `speed` picture heights a second, `refresh` times a second, peaks at 1.
    pub fn new(tube: &Tube, face: Face, speed: f64, refresh: Hertz) -> Self {
        let sigma = tube.spot / tube.focus * face.scale;
        let (variance, half) =
            (spot::pixel_variance(sigma), face.bounds.size() / face.scale * (0.5 + 2.0 * face.curvature));
        let miss = if tube.phosphor.is_triad() { tube.convergence * face.scale } else { 0.0 };
        let white = (std::f64::consts::TAU * variance).sqrt() / tube.exposure;
        Self {
            face,
            visible: Rect::new(-half.width, -half.height, half.width, half.height)
                .inflate(3.0 / face.scale, 3.0 / face.scale),
            power: tube.intensity * speed / refresh.0 / spot::line_peak(tube) * face.scale * face.scale,
            sigma,
            variance,
            densities: SPACINGS.map(|(share, spacing, push)| (share * white, 0.5 / (spacing * variance.sqrt()), push)),
            misses: [-miss, 0.0, miss],
            longest_squared: face.bounds.size().min_side() / (45.0 * face.curvature * face.scale * face.scale),
        }
    }

    /// Sorts the energy that `strokes` give `target` into bands. `shift` takes their times to the target's.
    pub fn weigh(&self, strokes: &[Stroke], shift: f64, target: &Target, bands: &mut [Vec<Dab>]) {
        let (mut ramps, miss) = (target.ramps(f64::NEG_INFINITY, f64::INFINITY), (self.misses[target.gun], 0.0));
        for stroke in strokes.iter().filter(|stroke| stroke.current[target.gun] > 0.0) {
            let (start, end) = (stroke.start + shift, stroke.end() + shift);
            while let [first, later @ ..] = ramps
                && first.end <= start
            {
                ramps = later;
            }
            let blur = if stroke.defocus > 1.0 {
                spot::pixel_variance(self.sigma * f64::from(stroke.defocus)) - self.variance
            } else {
                0.0
            };
            let blur = if blur > LEAST_GROWTH * self.variance { blur } else { 0.0 };
            for ramp in ramps.iter().take_while(|ramp| ramp.start < end) {
                let (from, to) = (start.max(ramp.start), end.min(ramp.end));
                let charge = self.power * f64::from(stroke.current[target.gun]) * (to - from);
                let (first, last) = (charge * ramp.at(from), charge * ramp.at(to));
                let path = if (from, to) == (start, end) {
                    stroke.ends()
                } else {
                    (stroke.at(from - shift), stroke.at(to - shift))
                };
                self.project(path, |(a, b), [p, q]| {
                    self.dab(
                        (a + miss, b + miss),
                        [p, q].map(|share| (first + (last - first) * share) * (q - p)),
                        (blur, target.buildup),
                        bands,
                    );
                });
            }
        }
    }

    /// Calls `piece` with each straight stretch of output that `path` is bent into, and its shares of `path`.
    #[inline]
    pub fn project(&self, path: Segment, mut piece: impl FnMut(Segment, [f64; 2])) {
        let Some((part, [enter, leave])) = clip_with_shares(path, self.visible) else { return };
        let (mut from, length_squared) = (self.face.project(part.0), (part.1 - part.0).hypot2());
        if length_squared <= self.longest_squared {
            return piece((from, self.face.project(part.1)), [enter, leave]);
        }
        let pieces = (length_squared / self.longest_squared).sqrt() as u32 + 1;
        for index in 0..pieces {
            let shares = [index, index + 1].map(|index| f64::from(index) / f64::from(pieces));
            let to = self.face.project(part.0.lerp(part.1, shares[1]));
            piece((from, to), shares.map(|share| enter + (leave - enter) * share));
            from = to;
        }
    }

    /// `energies` are what the whole of `segment` would get at the weights of its two ends.
    #[inline]
    fn dab(&self, segment: Segment, [first, last]: [f64; 2], (blur, buildup): (f64, f64), bands: &mut [Vec<Dab>]) {
        let output =
            Rect::new(-2.0, -2.0, self.face.size.width as i32 as f64 + 2.0, self.face.size.height as i32 as f64 + 2.0);
        let Some(((from, to), [enter, leave])) = clip_with_shares(segment, output) else { return };
        let length = (to - from).hypot2().sqrt();
        let tier = self
            .densities
            .iter()
            .rfind(|tier| first.max(last) * buildup < tier.0 * length)
            .unwrap_or(&self.densities[0]);
        let pairs = length * tier.1;
        let pairs = if blur > 0.0 { pairs * (self.variance / (self.variance + blur)).sqrt() } else { pairs };
        let points = if pairs < 0.1 { 1 } else { 2 * (pairs as i32 + 1) };
        let each = 1.0 / f64::from(points);
        let (step, share) = ((to - from) * each, (leave - enter) * each);
        let dab = Dab {
            first: [(from.x + step.x / 2.0) as f32, (from.y + step.y / 2.0) as f32],
            step: [step.x as f32, step.y as f32],
            points: points as u32,
            push: if points > 1 { tier.2 } else { 0.0 },
            energy: ((first + (last - first) * (enter + share / 2.0)) * share) as f32,
            gain: ((last - first) * share * share) as f32,
            blur: blur as f32,
        };
        let reach = f64::from(dab.reach());
        let band = |y: f64| ((y as i32).max(0) as usize / BAND).min(bands.len() - 1);
        let touched = band(from.y.min(to.y) - reach)..band(from.y.max(to.y) + reach) + 1;
        bands[touched].iter_mut().for_each(|dabs| dabs.push(dab));
    }
}

/// The part of `segment` in `window`, and the shares of its length at which that part starts and ends.
#[inline]
fn clip_with_shares(segment: Segment, window: Rect) -> Option<(Segment, [f64; 2])> {
    if window.contains(segment.0) && window.contains(segment.1) {
        return Some((segment, [0.0, 1.0]));
    }
    let (part, length) = (clip_line(segment, window)?, segment.0.distance(segment.1));
    (length > 0.0).then(|| (part, [part.0, part.1].map(|end: Point| segment.0.distance(end) / length)))
}
