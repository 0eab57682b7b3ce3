//! The phosphor under a beam that goes wherever its voltages send it.

mod average;
mod deposit;
mod landing;
mod plane;
mod sample;
mod screen;
mod spread;
mod storage;
mod stroke;
mod weigh;

pub use screen::VectorScreen;
pub use stroke::{Burst, Stroke};
