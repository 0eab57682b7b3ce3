//! The vector generator: turns each vector into ramps of X, Y and intensity voltage, which take time.

use super::guns::Guns;
use super::vectorizer::Vector;
use crate::geometry::Point;
use crate::hardware::{Generator, Tube};
use crate::tube::Stroke;
use crate::units::Seconds;

/// Bytes for an instruction with two coordinates, and for one that sets the intensity or colour:
/// two 16-bit words and one, as on DEC's VT11.
pub const VECTOR_BYTES: usize = 4;
pub const ATTRIBUTE_BYTES: usize = 2;
/// The beam lingers where it turns by more than about 30°.
const CORNER_COSINE: f64 = 0.87;
/// Plotting points stops at this many ramps.
const MOST_RAMPS: usize = 4_000_000;
/// Points whose squared distance is less than this differ only by rounding.
const SAME_PLACE_SQUARED: f64 = 1e-18;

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

/// A pass starts where the last one ended, so it begins with the move back from the final vector.
pub fn generate(vectors: &[Vector], tube: &Tube) -> Voltages {
    let mut generator = VectorGenerator {
        tube,
        beam: vectors.last().map_or(Point::ZERO, |last| last.to),
        item: 0,
        to_next_point: 0.0,
        voltages: Voltages::default(),
    };
    generator.voltages.ramps.reserve(2 * vectors.len());
    let mut previous = None;
    for (index, vector) in vectors.iter().enumerate() {
        generator.draw(&Instruction::new(previous, vector, vectors.get(index + 1)));
        previous = Some(vector);
    }
    generator.voltages
}

fn is_near(a: Point, b: Point) -> bool {
    (a - b).hypot2() < SAME_PLACE_SQUARED
}

/// A vector, and how it stands to its neighbours.
struct Instruction<'a> {
    vector: &'a Vector,
    length: f64,
    /// The vector before, if this one starts where that ends.
    joined_to: Option<&'a Vector>,
    /// Whether the beam is blanked after it.
    ends_figure: bool,
    sets_guns: bool,
}

impl<'a> Instruction<'a> {
    fn new(previous: Option<&'a Vector>, vector: &'a Vector, next: Option<&Vector>) -> Self {
        Self {
            vector,
            length: (vector.to - vector.from).hypot2().sqrt(),
            joined_to: previous.filter(|previous| is_near(previous.to, vector.from)),
            ends_figure: next.is_none_or(|next| !is_near(vector.to, next.from)),
            sets_guns: previous.is_none_or(|previous| previous.guns != vector.guns),
        }
    }

    fn bytes(&self) -> usize {
        let needs_move = self.joined_to.is_none() && self.length > 0.0;
        VECTOR_BYTES * (1 + usize::from(needs_move)) + ATTRIBUTE_BYTES * usize::from(self.sets_guns)
    }

    /// Whether it starts a figure, or turns sharply from the vector before.
    fn starts_at_corner(&self) -> bool {
        let Some(before) = self.joined_to else {
            return true;
        };
        let direction = (before.to - before.from).normalize();
        direction.dot(self.vector.to - self.vector.from) < CORNER_COSINE * self.length
    }
}

struct VectorGenerator<'a> {
    tube: &'a Tube,
    beam: Point,
    /// The display-list item in hand.
    item: u32,
    /// When plotting points, how much further along the figure the next is due.
    to_next_point: f64,
    voltages: Voltages,
}

impl VectorGenerator<'_> {
    fn draw(&mut self, instruction: &Instruction<'_>) {
        let vector = instruction.vector;
        self.item = vector.item;
        let budget = &mut self.voltages.budget;
        budget.lit_length += instruction.length;
        budget.vectors += 1;
        budget.bytes += instruction.bytes();
        if instruction.joined_to.is_none() {
            budget.blank_length += self.beam.distance(vector.from);
            self.to_next_point = 0.0;
        }
        if instruction.length == 0.0 {
            self.point(vector.from, vector.guns);
        } else if self.tube.generator == Generator::Points {
            self.dotted_line(instruction);
        } else {
            self.line(instruction);
        }
    }

    fn dotted_line(&mut self, instruction: &Instruction<'_>) {
        let Vector { from, to, guns, .. } = *instruction.vector;
        let length = instruction.length;
        while self.to_next_point < length && self.voltages.ramps.len() < MOST_RAMPS {
            self.point(from.lerp(to, self.to_next_point / length), guns);
            self.to_next_point += self.tube.point_spacing;
        }
        self.to_next_point -= length;
        if instruction.ends_figure && self.to_next_point < self.tube.point_spacing / 2.0 {
            self.point(to, guns);
        }
    }

    fn line(&mut self, instruction: &Instruction<'_>) {
        let Vector { from, to, guns, .. } = *instruction.vector;
        let tube = self.tube;
        let linger = tube.vertex_us * 1e-6;
        self.move_to(from);
        if linger > 0.0 && instruction.starts_at_corner() {
            self.ramp(from, linger, guns);
        }
        let along = to - from;
        let duration = match tube.generator {
            Generator::MajorAxis => along.x.abs().max(along.y.abs()) / reference_speed(tube),
            Generator::ConstantTime => tube.vector_us * 1e-6,
            Generator::ConstantSpeed | Generator::Points => {
                instruction.length / reference_speed(tube)
            }
        };
        self.ramp(to, duration, guns);
        if instruction.ends_figure {
            self.ramp(to, linger, guns);
        }
    }

    fn point(&mut self, at: Point, guns: Guns) {
        self.move_to(at);
        self.ramp(at, self.tube.dwell_us * 1e-6, guns);
    }

    fn move_to(&mut self, to: Point) {
        if is_near(self.beam, to) {
            return;
        }
        let distance = (to - self.beam).hypot2().sqrt();
        self.ramp(to, distance / (self.tube.move_speed * 1e3), Guns::BLANK);
        self.ramp(to, self.tube.settle_us * 1e-6, Guns::BLANK);
    }

    fn ramp(&mut self, to: Point, seconds: f64, guns: Guns) {
        let voltages = &mut self.voltages;
        let duration = seconds as f32;
        if duration > 0.0 {
            voltages.ramps.push(Stroke {
                start: voltages.ramps.last().map_or(0.0, Stroke::end),
                duration,
                from: Stroke::position(self.beam),
                to: Stroke::position(to),
                current: guns.current,
                defocus: guns.defocus,
                stores: guns.stores,
            });
            voltages.items.push(self.item);
            if guns == Guns::BLANK {
                voltages.budget.blank_time += Seconds(seconds);
            } else {
                voltages.budget.lit_time += Seconds(seconds);
            }
        }
        self.beam = to;
    }
}
