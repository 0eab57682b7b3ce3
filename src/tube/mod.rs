//! Timed beam in, light out. Nothing here knows of primitives.
//!
//! A frame is made in three steps. An [`Exposure`] says how much of the energy laid down at each moment
//! is seen, from the phosphor's decay. A [`RasterScreen`] or a [`VectorScreen`] sums the beam's energy
//! with those weights. The [`Optics`] then spreads it by the spot, and applies mask, glass and tone.

mod coarse_light;
mod emission;
mod exposure;
mod face;
mod optics;
mod raster;
mod spot;
#[cfg(test)]
mod tests;
mod tiling;
mod vector;

pub use emission::Emission;
pub use exposure::{Exposure, Gate};
pub use face::{Face, picture_bounds};
pub use optics::{Canvas, Optics, Pixel};
pub use raster::{RasterScreen, Sweep};
pub use vector::{Burst, Charge, Stroke, VectorScreen};
