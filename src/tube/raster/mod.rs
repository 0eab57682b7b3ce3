//! The phosphor under a beam that sweeps scan lines.
//!
//! Every pixel is struck at a known moment, so decay and exposure are weights at the resolution of the
//! video signal. The spot grows with current; to keep that linear in energy, each strike is split into
//! two *parts*, for a narrow and a wide spot, and both are carried through to the spreading.
//!
//! | File | Job |
//! |---|---|
//! | [`sweep`] | What drives the screen: one pass of the beam |
//! | [`screen`] | The screen itself, and the order of a frame |
//! | [`energy`] | What each line holds: this frame's light, and its afterglow |
//! | [`strike`] | Adds the beam's energy to a line, with the exposure's weights |
//! | [`scan_lines`] | Puts the lines on the curved face, through the spot |

mod energy;
mod scan_lines;
mod screen;
mod strike;
mod sweep;

pub use screen::RasterScreen;
pub use sweep::{GUNS, Sweep};
