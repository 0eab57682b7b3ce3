//! The vector generator: turns each vector into ramps of X, Y and intensity voltage, which take time.

use super::guns::Guns;
use super::vectorizer::Vector;
use crate::geometry::Point;
use crate::hardware::{Generator, Tube};
use crate::tube::Stroke;
use crate::units::Seconds;

/// Bytes for an instruction with two coordinates, and for one that sets the intensity or colour:
/// two 16-bit words and one, as on DEC's VT11.
const VECTOR_BYTES: usize = 4;
const ATTRIBUTE_BYTES: usize = 2;
/// The beam lingers where it turns by more than about 30°.
const CORNER_COSINE: f64 = 0.87;
/// Plotting points stops at this many ramps.
const MOST_RAMPS: usize = 4_000_000;

/// What one pass through a display list costs. Lengths are in picture heights.
#[derive(Clone, Copy, Debug, Default)]
pub struct Budget {
    pub lit_time: Seconds,
    /// Moving and settling.
    pub blank_time: Seconds,
    pub lit_length: f64,
    pub blank_length: f64,
    pub vectors: usize,
    pub bytes: usize,
}

impl Budget {
    pub fn draw_time(&self) -> Seconds {
        self.lit_time + self.blank_time
    }
}

/// The speed, in picture heights a second, at which a full-intensity line is reference white.
pub fn reference_speed(tube: &Tube) -> f64 {
    match tube.generator {
        Generator::Points => tube.point_spacing / (tube.dwell_us * 1e-6),
        _ => tube.writing_speed * 1e3,
    }
}

/// The voltages of one pass, as if the amplifiers were perfect.
#[derive(Debug, Default)]
pub struct Voltages {
    pub ramps: Vec<Stroke>,
    /// For each ramp, the display-list item that it draws or moves to.
    pub items: Vec<u32>,
    pub budget: Budget,
}

struct VectorGenerator<'a> {
    tube: &'a Tube,
    beam: Point,
    item: u32,
    out: Voltages,
}

/// A pass starts where the last one ended, so it begins with the move back from the final vector.
pub fn generate(vectors: &[Vector], tube: &Tube) -> Voltages {
    let mut pass = VectorGenerator {
        tube,
        beam: vectors.last().map_or(Point::ZERO, |last| last.to),
        item: 0,
        out: Voltages::default(),
    };
    pass.out.ramps.reserve(2 * vectors.len());
    let mut to_next_point = 0.0;
    for (index, vector) in vectors.iter().enumerate() {
        let previous = index.checked_sub(1).map(|index| &vectors[index]);
        let joined = previous.filter(|previous| is_near(previous.to, vector.from));
        let is_last = vectors
            .get(index + 1)
            .is_none_or(|next| !is_near(vector.to, next.from));
        let length = (vector.to - vector.from).hypot2().sqrt();
        pass.item = vector.item;
        pass.out.budget.lit_length += length;
        pass.out.budget.vectors += 1;
        pass.out.budget.bytes += VECTOR_BYTES * (1 + usize::from(joined.is_none() && length > 0.0))
            + ATTRIBUTE_BYTES
                * usize::from(previous.is_none_or(|previous| previous.guns != vector.guns));
        if joined.is_none() {
            pass.out.budget.blank_length += pass.beam.distance(vector.from);
            to_next_point = 0.0;
        }
        if length == 0.0 {
            pass.point(vector.from, vector.guns);
        } else if tube.generator == Generator::Points {
            while to_next_point < length && pass.out.ramps.len() < MOST_RAMPS {
                pass.point(
                    vector.from.lerp(vector.to, to_next_point / length),
                    vector.guns,
                );
                to_next_point += tube.point_spacing;
            }
            to_next_point -= length;
            if is_last && to_next_point < tube.point_spacing / 2.0 {
                pass.point(vector.to, vector.guns);
            }
        } else {
            pass.line(vector, length, joined, is_last);
        }
    }
    pass.out
}

fn is_near(a: Point, b: Point) -> bool {
    (a - b).hypot2() < 1e-18
}

impl VectorGenerator<'_> {
    fn line(&mut self, vector: &Vector, length: f64, joined: Option<&Vector>, is_last: bool) {
        let (tube, along) = (self.tube, vector.to - vector.from);
        let linger = tube.vertex_us * 1e-6;
        let turns =
            |last: &Vector| (last.to - last.from).normalize().dot(along) < CORNER_COSINE * length;
        self.move_to(vector.from);
        if linger > 0.0 && joined.is_none_or(turns) {
            self.ramp(vector.from, linger, vector.guns);
        }
        let duration = match tube.generator {
            Generator::MajorAxis => along.x.abs().max(along.y.abs()) / reference_speed(tube),
            Generator::ConstantTime => tube.vector_us * 1e-6,
            Generator::ConstantSpeed | Generator::Points => length / reference_speed(tube),
        };
        self.ramp(vector.to, duration, vector.guns);
        if is_last {
            self.ramp(vector.to, linger, vector.guns);
        }
    }

    fn point(&mut self, at: Point, guns: Guns) {
        self.move_to(at);
        self.ramp(at, self.tube.dwell_us * 1e-6, guns);
    }

    fn move_to(&mut self, to: Point) {
        if !is_near(self.beam, to) {
            self.ramp(
                to,
                (to - self.beam).hypot2().sqrt() / (self.tube.move_speed * 1e3),
                Guns::BLANK,
            );
            self.ramp(to, self.tube.settle_us * 1e-6, Guns::BLANK);
        }
    }

    fn ramp(&mut self, to: Point, seconds: f64, guns: Guns) {
        let (duration, budget) = (seconds as f32, &mut self.out.budget);
        if duration > 0.0 {
            let start = self.out.ramps.last().map_or(0.0, Stroke::end);
            let [from, to] = [self.beam, to].map(|point| [point.x as f32, point.y as f32]);
            let Guns {
                current,
                defocus,
                stores,
            } = guns;
            self.out.ramps.push(Stroke {
                start,
                duration,
                from,
                to,
                current,
                defocus,
                stores,
            });
            self.out.items.push(self.item);
            *if guns == Guns::BLANK {
                &mut budget.blank_time
            } else {
                &mut budget.lit_time
            } += Seconds(seconds);
        }
        self.beam = to;
    }
}
