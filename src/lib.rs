//! A cathode-ray tube emulator: raster and vector displays from one physical model.
//!
//! A game or an emulator keeps its own loop and window. It hands a [`Crt`] a [`DisplayList`], a [`Frame`],
//! a [`BeamPath`] or XY samples, advances time, and gets pixels. With `default-features = false` that needs no
//! system library. Nothing here prints.
//!
//! ```
//! use glowtube::{Crt, DisplayList, Pen, Tube};
//! use std::time::Duration;
//!
//! let mut tube = Tube::preset("arcade-vector")?;
//! tube.set("phosphor", "P7")?;
//! let mut crt = Crt::new(&tube, 640, 480)?;
//! let mut list = DisplayList::new(320, 240);
//!
//! for frame in 0..30 {
//!     let x = 100.0 + 2.0 * frame as f32;
//!     list.clear();
//!     list.polygon(&[[x, 100.0], [x + 30.0, 110.0], [x, 120.0]], Pen::new(0xffffff));
//!     list.text([20.0, 210.0], 12.0, "READY", Pen::new(0xffffff).intensity(0.5));
//!     crt.show(&list);
//!
//!     let pixels: &[u32] = crt.advance(Duration::from_secs(1) / 60); // 0x00RRGGBB, for your window
//!     assert!(pixels.iter().any(|pixel| pixel & 0xff > 200));
//! }
//! # Ok::<(), glowtube::Error>(())
//! ```
//!
//! # Features
//!
//! All are on by default, and only the `glowtube` program needs them.
//!
//! | Feature | Gives | Needs on Linux |
//! |---|---|---|
//! | `window` | The live window | A C compiler; X11 or XWayland to run |
//! | `sound` | Playback and live input | ALSA's headers and pkg-config |
//! | `codecs` | FLAC, MP3, Ogg Vorbis and AIFF | |
//! | `svg` | SVG and SVGZ, in scenes too | |

// The page has no use for what only a desktop has, such as signals and folders to choose.
#![cfg_attr(
    all(feature = "controls", not(feature = "window")),
    allow(dead_code, unused_imports)
)]

// Each module uses only those in the groups above it. `docs/architecture.md` says what each is for.

// The core, which knows no file, process, thread or clock.
mod error;
mod noise;
mod simd;
mod sync;
mod typeface;
mod units;

mod broadcast;
mod geometry;
mod notation;

mod display_list;
mod expression;

mod hardware;
mod xy;

mod import;
mod scene;
mod script;
mod television;
mod tube;

mod raster;
mod vector;

mod lesson;
mod monitor;

mod sound;
mod stage;

mod selection;

// With no controls nothing drives the player, but it is still built and tested.
#[cfg_attr(not(feature = "controls"), expect(dead_code, unused_imports))]
mod player;

#[cfg(feature = "controls")]
mod ui;

// The host.
mod host;

mod capture;
mod open;

#[cfg(feature = "window")]
mod window;

mod api;
mod cli;

#[cfg(feature = "web")]
#[doc(hidden)]
pub mod web;

#[cfg(feature = "bench")]
#[doc(hidden)]
pub mod bench;
#[cfg(feature = "bench")]
#[doc(hidden)]
pub mod fuzz;

#[cfg(test)]
mod testing;

pub use api::{BeamPath, ChannelOrder, Crt, DisplayList, Frame, Pen, Setting};
pub use error::{Error, ErrorKind};
pub use hardware::Tube;
pub use monitor::Shutter;
pub use scene::Scene;

#[cfg(doctest)]
#[doc = include_str!("../README.md")]
struct Readme;

#[cfg(doctest)]
#[doc = include_str!("../docs/programs.md")]
struct Programs;

#[doc(hidden)]
pub use cli::run as run_command_line;
