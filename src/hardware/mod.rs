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
#[cfg(feature = "window")]
pub use setting::Group;
pub use setting::Setting;
pub use tube::SETTINGS;
pub use tube::{Depth, Display, Generator, Graticule, Mask, Tube, TubePatch};
