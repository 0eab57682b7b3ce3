//! Ctrl-C, on a system with no signals.

pub fn catch() {
    // Without its handler Ctrl-C still ends the program, only less tidily.
    _ = ctrlc::set_handler(super::interrupt);
}
