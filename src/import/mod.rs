//! Other people's formats, from bytes to drawings and samples. Each is checked once, here.

pub mod enlargement;
pub mod frames;
pub mod hdr;
pub mod ilda;
mod lightness;
pub mod obj;
pub mod picture;
#[cfg(feature = "svg")]
pub mod svg;
pub mod tek;
pub mod wav;
