//! Talking to the terminal, which may have gone away.

use crate::error::{Result, printable};
use std::io::{Write, stderr, stdout};
use std::path::Path;

/// Writes a result.
pub fn print(text: &str) -> Result<()> {
    let mut out = stdout().lock();
    out.write_all(text.as_bytes())
        .and_then(|()| out.flush())
        .map_err(|cause| crate::host::files::write_failed(Path::new("standard output"), &cause))
}

/// Writes a message. If that fails there is nowhere left to say so.
pub fn say(text: &str) {
    _ = writeln!(stderr(), "{text}");
}

pub fn warn(text: &str) {
    say(&format!("warning: {}", printable(text)));
}

pub fn wrote(path: &Path, details: &str) {
    if path != Path::new("-") {
        say(&format!(
            "wrote {}{details}",
            printable(&path.display().to_string())
        ));
    }
}
