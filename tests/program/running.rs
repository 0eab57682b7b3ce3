//! A process of a test's or a benchmark's own.

use std::process::Child;

/// Ends its process when it is done with, even if a test fails half-way.
pub struct Running(pub Child);

impl Drop for Running {
    fn drop(&mut self) {
        _ = self.0.kill();
        _ = self.0.wait();
    }
}
