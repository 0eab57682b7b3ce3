//! A pass as the instructions that a display processor would fetch.

use super::generator::{ATTRIBUTE_BYTES, VECTOR_BYTES, Voltages};
use crate::geometry::Point;
use crate::tube::Stroke;

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Operation {
    /// Sets each gun's current.
    Guns([f32; 3]),
    /// Positions are in picture heights.
    Move(Point),
    Draw(Point),
    Point(Point),
}

#[derive(Clone, Copy, Debug)]
pub struct Instruction {
    pub address: usize,
    pub operation: Operation,
    /// Its item's place in the display list.
    pub item: usize,
    /// When it is done, in seconds from the start of the pass.
    pub end: f64,
}

#[derive(Default)]
pub struct Program {
    pub instructions: Vec<Instruction>,
    pub bytes: usize,
}

impl Program {
    pub fn of(voltages: &Voltages) -> Self {
        let mut program = Self::default();
        let mut guns = None;
        let mut start = 0.0;
        // Whether the last instruction leaves the beam where the next lit ramp starts.
        let mut is_placed = false;
        for (index, ramp) in voltages.ramps.iter().enumerate() {
            let item = voltages.items[index] as usize;
            if !ramp.is_lit() {
                is_placed = false;
                continue;
            }
            if is_lingering(voltages, index) {
                continue;
            }
            if guns.replace(ramp.current) != Some(ramp.current) {
                program.push(Operation::Guns(ramp.current), item, start);
            }
            let (from, to) = ramp.ends();
            if from == to {
                program.push(Operation::Point(to), item, ramp.end());
            } else {
                if !is_placed {
                    program.push(Operation::Move(from), item, ramp.start);
                }
                program.push(Operation::Draw(to), item, ramp.end());
            }
            is_placed = true;
            start = ramp.end();
        }
        program
    }

    fn push(&mut self, operation: Operation, item: usize, end: f64) {
        self.instructions.push(Instruction {
            address: self.bytes,
            operation,
            item,
            end,
        });
        self.bytes += match operation {
            Operation::Guns(_) => ATTRIBUTE_BYTES,
            _ => VECTOR_BYTES,
        };
    }

    /// The place of the instruction in progress so many `seconds` into the pass. After the last it is one further.
    pub fn counter(&self, seconds: f64) -> usize {
        self.instructions
            .partition_point(|instruction| instruction.end <= seconds)
    }
}

/// Whether the ramp at `index` only holds the beam at an end of a vector.
fn is_lingering(voltages: &Voltages, index: usize) -> bool {
    let is_vector = |ramp: &Stroke| ramp.is_lit() && ramp.from != ramp.to;
    let is_own_vector = |other: usize| {
        voltages.ramps.get(other).is_some_and(is_vector)
            && voltages.items[other] == voltages.items[index]
    };
    !is_vector(&voltages.ramps[index])
        && (is_own_vector(index + 1) || is_own_vector(index.wrapping_sub(1)))
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::display_list::Drawing;
    use crate::hardware::Tube;
    use crate::scene::Scene;
    use crate::vector::DisplayProcessor;

    #[test]
    fn the_instructions_take_the_bytes_that_the_caption_states() {
        let scene = Scene::built_in("beams").unwrap();
        for name in ["color-vector", "vectrex", "ideal-vector"] {
            let processor =
                DisplayProcessor::new(&Tube::preset(name).unwrap(), Drawing::size(&scene));
            let trace = processor.trace(scene.poster().items.iter().enumerate());
            let program = Program::of(&trace.voltages);
            assert_eq!(program.bytes, trace.budget().bytes, "{name}");
            assert!(matches!(
                program.instructions.last().unwrap().operation,
                Operation::Point(_)
            ));
            assert!(matches!(
                program.instructions[program.counter(0.0)].operation,
                Operation::Move(_)
            ));
        }
    }
}
