//! Inputs that are easy to get wrong.

mod beat;
#[cfg(target_os = "linux")]
mod cost;
#[cfg(feature = "svg")]
mod drawings;
mod pasted;
mod stills;
