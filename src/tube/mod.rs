//! Timed beam in, light out. Nothing here knows of primitives.
//!
//! A frame is made in three steps, and there is a wing for each kind of screen and one for the optics.
//!
//! 1. An [`Exposure`] and the phosphor's decay say how much is seen of the energy laid down at each moment.
//! 2. A screen sums the beam's energy with those weights, and spreads it by the spot: [`raster`] for scan
//!    lines, [`vector`] for strokes.
//! 3. The [`optics`] take that light through mask, glass and tone curve to pixels.
//!
//! | File | What the wings share |
//! |---|---|
//! | [`exposure`] | The weights of step 1 |
//! | [`afterglow`] | Stored energy, on its way to a screen of another kind or size |
//! | [`face`] | The face's place in a camera's frame, its outline and its bulge |
//! | [`spot`] | The spot's width and profile |
//! | [`emission`] | How the optics ask a screen for its light |
//! | [`tiling`] | That light at full resolution, in bands and tiles |
//! | [`coarse_light`] | The same at low resolution, for the glass |
//! | [`resample`] | Spreading at the pixels of a camera that is closer |

mod afterglow;
mod coarse_light;
mod emission;
mod exposure;
mod face;
mod optics;
mod raster;
mod resample;
mod spot;
#[cfg(test)]
mod tests;
mod tiling;
mod vector;

pub use afterglow::Afterglow;
pub use emission::Emission;
pub use exposure::{Drive, Exposure, Gate, Repetition};
pub use face::{Face, frame, picture_bounds};
pub use optics::{CabinetShape, Canvas, Optics, PixelFormat};
pub use raster::{GUNS, RasterScreen, Sweep};
pub use vector::{Burst, Charge, Stroke, VectorScreen};
