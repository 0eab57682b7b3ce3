//! Tells a Tektronix stream, which has no signature, from other files.

use super::ascii::{BEL, CR, DATA_BITS, ESC, FF, FS, GS, NUL, US};

const ERASE: &[u8] = &[ESC, FF];
/// Switches xterm to its Tektronix window.
const ENTER_TEK: &[u8] = b"\x1b[?38h";

/// Whether `head` is mostly 7-bit text and Tek controls, with something in it that draws or erases.
pub fn is_tek(head: &[u8]) -> bool {
    // Bytes of UTF-8 look like controls too, once their top bit is gone; but they keep to no parity.
    let has_true_controls = head.iter().any(|byte| (ESC..=US).contains(byte));
    if !has_true_controls && !keeps_parity(head) {
        return false;
    }
    let head: Vec<u8> = head.iter().map(|byte| byte & DATA_BITS).collect();
    if head.starts_with(ERASE) || head.starts_with(ENTER_TEK) {
        return true;
    }
    let draws = (0..head.len()).any(|at| begins_to_draw(&head[at..]));
    draws && has_usual_bytes(&head)
}

/// Whether the top bit is even parity throughout, or odd parity, or always set.
fn keeps_parity(bytes: &[u8]) -> bool {
    bytes.iter().all(|byte| byte.count_ones() % 2 == 0)
        || bytes.iter().all(|byte| byte.count_ones() % 2 == 1)
        || bytes.iter().all(|byte| *byte > DATA_BITS)
}

fn begins_to_draw(bytes: &[u8]) -> bool {
    matches!(
        bytes,
        [ESC, FF | FS, ..] | [ESC, b'[', b'?', b'3', b'8', ..] | [FS | GS, BEL | ESC | b' '.., ..]
    )
}

/// Whether half are text or controls that mean something, and 19 in 20 are those or padding.
fn has_usual_bytes(bytes: &[u8]) -> bool {
    let is_usual = |byte: u8| matches!(byte, BEL..=CR | ESC..);
    let usual = bytes.iter().filter(|&&byte| is_usual(byte)).count();
    let padding = bytes.iter().filter(|&&byte| byte == NUL).count();
    2 * usual >= bytes.len() && 20 * (usual + padding) >= 19 * bytes.len()
}
