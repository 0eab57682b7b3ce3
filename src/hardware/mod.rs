//! Plain descriptions of tubes, phosphors and video modes, and the presets.

mod mode;
mod modeline;
mod named_modes;
mod phosphor;
mod presets;
mod setting;
mod tube;

pub use mode::{DescribedMode, LARGEST_FRAME_BUFFER, Mode, StruckPixel};
pub use phosphor::{Layer, MOST_LAYERS, Phosphor, Term};
pub use setting::{Group, Setting};
pub use tube::SETTINGS;
pub use tube::{Depth, Display, Generator, Graticule, Mask, Tube, TubePatch};
