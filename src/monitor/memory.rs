//! Finds out whether there is memory for a job while that can still be an error: a failed allocation aborts.

use crate::error::{Error, ErrorKind, Result};
use crate::units::Resolution;
use std::hint::black_box;

/// Memory is asked for in pieces, as the planes are. A system that would grant those may refuse their sum.
const PIECE: usize = 64 << 20;
/// For strokes, tables and each thread's working space.
const WORKING_SPACE: usize = 32 << 20;

/// Checks that the system grants `bytes` more, which frames of `size` need.
pub fn check_memory(bytes: usize, size: Resolution) -> Result<()> {
    // A thread's stack and its share of the heap count too, so they are made first.
    rayon::broadcast(|_| drop(black_box(Box::new(0_u8))));

    let mut pieces = Vec::new();
    for _ in 0..(bytes + WORKING_SPACE).div_ceil(PIECE) {
        let mut piece: Vec<u8> = Vec::new();
        if piece.try_reserve_exact(PIECE).is_err() {
            drop(pieces);
            return Err(shortage(bytes + WORKING_SPACE, size));
        }
        // An allocation that is never used could be optimised away.
        pieces.push(black_box(piece));
    }
    Ok(())
}

fn shortage(bytes: usize, size: Resolution) -> Error {
    let megabytes = bytes.div_ceil(1_000_000);
    Error::new(format!(
        "there is not enough memory for frames of {size}, which need about {megabytes} MB"
    ))
    .help("choose a smaller size, or less `persistence`")
    .of_kind(ErrorKind::OutOfMemory)
}
