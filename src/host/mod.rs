//! Everything that the core may not touch: files, pipes, other programs, threads and devices.

#[cfg(feature = "sound")]
mod alsa_log;
#[cfg(feature = "codecs")]
pub mod compressed;
#[cfg(feature = "window")]
pub mod events;
pub mod exit;
pub mod ffmpeg;
pub mod files;
#[cfg(feature = "sound")]
pub mod microphone;
pub mod numbering;
pub mod registry;
pub mod signal;
#[cfg(feature = "window")]
pub mod speaker;
pub mod spool;
pub mod stream;
pub mod tee;
pub mod tek_pipe;
pub mod video;
mod waiting;
#[cfg(feature = "controls")]
pub mod watcher;
pub mod wav;

/// For a thread that reads or plays scenes. The limits on their nesting allow for a main thread's stack.
pub const STACK_BYTES: usize = 8 << 20;
