//! The vector pipeline: a display processor walks the list and makes voltages, which amplifiers follow.

mod amplifier;
mod generator;
mod guns;
mod kept;
mod order;
mod pass;
mod path_driver;
mod processor;
mod program;
mod refresh;
mod vectorizer;
mod xy_driver;

pub use generator::reference_speed;
pub use pass::{Extent, Pass, PassMaker};
pub use processor::DisplayProcessor;
pub use program::{Instruction, Operation, Program};
pub use refresh::{Previous, RedrawAll, Refresher, Routine};
pub use vectorizer::TOO_MANY_VECTORS;
pub use xy_driver::XyDriver;
