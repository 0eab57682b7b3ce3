//! The `glowtube` program, run as a user would run it.

mod checking;
mod classroom;
mod faults;
mod figures;
#[cfg(feature = "svg")]
mod importing;
mod layers;
mod look;
mod manual;
mod music;
mod pictures;
mod recording;
mod release_0_1;
#[cfg(all(feature = "window", target_os = "linux"))]
mod running;
mod sandbox;
#[cfg(feature = "codecs")]
mod sound;
mod streams;
mod television;
mod video;
#[cfg(all(feature = "window", target_os = "linux"))]
mod window;
