//! The typefaces of captions and controls, as TrueType data. `NOTICE` has their licences.

pub const SANS: &[u8] = include_bytes!("Inter-Medium.ttf");
pub const FIXED_PITCH: &[u8] = include_bytes!("JetBrainsMono-Regular.ttf");
pub const OUTLINE_ICONS: &[u8] = include_bytes!("Phosphor.ttf");
pub const SOLID_ICONS: &[u8] = include_bytes!("Phosphor-Fill.ttf");
