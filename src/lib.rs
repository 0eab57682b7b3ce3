//! A cathode-ray tube emulator: raster and vector displays from one physical model.

// Each module uses only those in the rows above it.
mod error;
mod units;

mod notation;

mod geometry;

mod display_list;

mod hardware;

mod import;

mod scene;

mod tube;

mod raster;
mod vector;

mod lesson;
mod monitor;

mod overlay;

mod capture;
mod show;

#[cfg(feature = "window")]
mod window;

mod cli;

#[cfg(test)]
mod testing;

#[doc(hidden)]
pub use cli::run as run_command_line;
