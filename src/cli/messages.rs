//! Talking to the terminal, which may have gone away.

use crate::error::{Error, Result, printable};
use crate::host::files::{is_standard_stream, write_failed};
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
    _ = writeln!(stderr(), "{text}");
}

pub fn warn(text: &str) {
    say(&format!("warning: {}", printable(text)));
}

pub fn wrote(path: &Path, details: &str) {
    if !is_standard_stream(path) {
        let name = printable(&path.display().to_string());
        say(&format!("wrote {name}{details}"));
    }
}
