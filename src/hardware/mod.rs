//! Plain descriptions of tubes, phosphors and video modes, and the presets.

mod consoles;
mod mode;
mod modeline;
mod motion;
mod named_modes;
mod phosphor;
mod presets;
mod setting;
mod tube;

pub use consoles::{console_pixel_aspect, console_sizes};
pub use mode::{DescribedMode, LARGEST_FRAME_BUFFER, Mode, Scanning, StruckPixel};
pub use motion::Motion;
pub use phosphor::{Layer, MOST_LAYERS, Phosphor, Term};
#[cfg(any(test, feature = "controls"))]
pub use setting::Group;
pub use setting::Setting;
pub use tube::SETTINGS;
pub use tube::{Depth, Display, Generator, Graticule, Link, Mask, Separation, Tube, TubePatch};
