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

    /// The current of `gun` at each pixel of `line`, as many as `room` holds; 1 gives reference white.
    ///
    /// They are whole runs of lanes. What lies beyond the line's end is not used.
    /// They may be worked out in `room`. `scratch` is kept between calls.
    fn currents<'a, S: Simd>(
        &'a self,
        simd: S,
        line: usize,
        gun: usize,
        room: &'a mut [f32],
        scratch: &mut Aligned,
    ) -> &'a [f32];
}
