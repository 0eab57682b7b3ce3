//! What drives a raster screen: the guns' currents along each scan line, and their timing.

use crate::simd::Aligned;
use crate::units::Seconds;
use fearless_simd::Simd;

pub const GUNS: usize = 3;

/// One pass of the beam over every scan line.
pub trait Sweep: Sync {
    /// When the beam starts along `line`.
    fn start(&self, line: usize) -> Seconds;

    /// Equal for two sweeps that carry the same signal on `line`; `None` if it is black.
    fn signal_id(&self, line: usize) -> Option<usize>;

    /// Sets the thirds of `currents` to each gun's at each pixel of `line`; 1 gives reference white. They are whole
    /// runs of lanes. What lies beyond the line's end, or the tube's last gun, is not used. `scratch` is kept between calls.
    fn currents<S: Simd>(&self, simd: S, line: usize, currents: &mut [f32], scratch: &mut Aligned);
}
