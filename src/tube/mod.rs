//! Timed beam in, light out. Nothing here knows of primitives.
//!
//! A frame is made in three steps. An [`Exposure`] says how much of the energy laid down at each moment
//! is seen, from the phosphor's decay. A [`SweptScreen`] or a [`StrokedScreen`] sums the beam's energy
//! with those weights. The [`Faceplate`] then spreads it by the spot, and applies mask, glass and tone.

mod band;
mod blur;
mod dabber;
mod exposure;
mod face;
mod faceplate;
mod film;
mod finish;
mod glass;
mod graticule;
mod grid;
mod halo;
mod mask;
mod plane;
mod scan;
mod splat;
mod spot;
mod storage;
mod stroke;
mod stroked;
mod swept;
#[cfg(test)]
mod tests;
mod tone;

pub use band::Emission;
pub use exposure::{Exposure, Gate};
pub use face::{Face, picture_bounds};
pub use faceplate::Faceplate;
pub use film::{Film, Pixel};
pub use stroke::{Burst, Stroke};
pub use stroked::StrokedScreen;
pub use swept::{Sweep, SweptScreen};
