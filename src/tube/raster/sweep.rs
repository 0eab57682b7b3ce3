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

    /// Sets `roots` to the square root of the current of `gun` at each pixel of `line`; 1 gives reference white.
    ///
    /// The spot widens with that root, and it is quicker to square than to take. `roots` is whole pairs of
    /// runs, and what lies beyond the line's end is not used. `energy` is where the currents of this gun and the
    /// next will go, and is only to be prefetched. `scratch` is kept between calls.
    fn current_roots<S: Simd>(
        &self,
        simd: S,
        line: usize,
        gun: usize,
        roots: &mut [f32],
        energy: &[f32],
        scratch: &mut Aligned,
    );
}
