//! Keeps libasound, which prints its every doubt, off the terminal.

/// While the result lives, this thread's messages go to a buffer instead.
pub fn hush() -> impl Sized {
    #[cfg(target_os = "linux")]
    alsa::Output::local_error_handler().ok()
}
