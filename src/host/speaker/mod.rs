//! The loudspeakers.

#[cfg(not(feature = "sound"))]
mod absent;
#[cfg(feature = "sound")]
mod device;

#[cfg(not(feature = "sound"))]
pub use absent::Speaker;
#[cfg(feature = "sound")]
pub use device::Speaker;
