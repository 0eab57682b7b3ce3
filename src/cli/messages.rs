//! Talking to the terminal, which may have gone away.

use super::progress;
use crate::error::{Error, Result, printable};
use crate::host::files::{is_standard_stream, write_failed};
use std::fmt::Display;
use std::io::{self, Write, stderr, stdout};
use std::path::Path;

/// Writes a result.
pub fn print(text: &str) -> Result<()> {
    let mut out = stdout().lock();
    out.write_all(text.as_bytes()).map_err(print_failed)?;
    out.flush().map_err(print_failed)
}

pub fn print_failed(cause: io::Error) -> Error {
    write_failed(Path::new("standard output"), &cause)
}

/// Writes a message. If that fails there is nowhere left to say so.
pub fn say(text: &str) {
    _ = progress::aside(|| writeln!(stderr(), "{text}"));
}

pub fn note(text: &str) {
    say(&format!("note: {}", printable(text)));
}

pub fn warn(text: &str) {
    say(&format!("warning: {}", printable(text)));
}

/// Nothing is said of standard output.
pub fn wrote(name: impl Display, details: &str) {
    let name = name.to_string();
    if !is_standard_stream(Path::new(&name)) {
        say(&format!("wrote {}{details}", printable(&name)));
    }
}
