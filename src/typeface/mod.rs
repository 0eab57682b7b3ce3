//! The typefaces of captions and controls, as TrueType data. `NOTICE` has their licences.

pub const SANS: &[u8] = include_bytes!("Inter-Medium.ttf");
#[cfg(feature = "controls")]
pub const FIXED_PITCH: &[u8] = include_bytes!("JetBrainsMono-Regular.ttf");
#[cfg(feature = "controls")]
pub const OUTLINE_ICONS: &[u8] = include_bytes!("Phosphor.ttf");
#[cfg(feature = "controls")]
pub const SOLID_ICONS: &[u8] = include_bytes!("Phosphor-Fill.ttf");
