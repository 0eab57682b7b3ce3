//! The `glowtube` program, run as a user would run it.

mod checking;
mod recording;
mod sandbox;
mod tracing;
#[cfg(all(feature = "window", target_os = "linux"))]
mod window;
