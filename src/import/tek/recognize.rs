//! Tells a Tektronix stream, which has no signature, from other files.
//!
//! The terminal takes any bytes at all, so these are held to the stricter rules that senders keep.

use super::ascii::{BEL, CAN, CR, DATA_BITS, DC1, DC3, DEL, ENQ, ESC, ETX, FS, NUL, SUB, SYN, US};
use super::terminal::{Mark, Terminal};

/// Switches xterm to its Tektronix window.
const ENTER_TEK: &[u8] = b"\x1b[?38h";
/// A noisy line is forgiven one meaningless byte in so many. In compressed data it is one in two.
const BYTES_PER_STRAY: usize = 20;
/// And one fault for so many addresses. Text that is taken for addresses has more faults than those.
const ADDRESSES_PER_FAULT: usize = 10;
/// So many do not come about by chance.
const MANY_ADDRESSES: usize = 16;
/// A stream for the 4100 series selects the terminal's mode within so many bytes.
const SELECTS_WITHIN: usize = 66;

/// Whether `head` is 7-bit text and controls, and either opens with an erase or has well-formed addresses.
pub fn is_tek(head: &[u8]) -> bool {
    let Some(codes) = seven_bit_codes(head) else {
        return false;
    };
    if codes.starts_with(ENTER_TEK) {
        return true;
    }
    let evidence = Evidence::of(&codes);
    // A sender cannot know what the terminal's registers hold, so its first address should be in full.
    let has_enough = evidence.opens_with_full_address
        || (evidence.has_full_address && evidence.addresses >= MANY_ADDRESSES);
    let is_well_formed = evidence.faults * ADDRESSES_PER_FAULT <= evidence.addresses;
    evidence.opens_with_erase || (has_enough && is_well_formed)
}

/// Whether `head` has commands that only the later 4100 series knows.
pub fn is_tek_4100(head: &[u8]) -> bool {
    let has = |bytes: &[u8], part: &[u8]| bytes.windows(part.len()).any(|window| window == part);
    let start = &head[..head.len().min(SELECTS_WITHIN)];
    // gnuplot doubles the percent sign.
    let selects_mode = has(start, b"\x1b%!") || has(start, b"\x1b%%!");
    let moves_and_draws = has(head, b"\x1bLF") && has(head, b"\x1bLG");
    selects_mode || moves_and_draws
}

/// The bytes without their parity or any padding, unless too many of them mean nothing.
fn seven_bit_codes(bytes: &[u8]) -> Option<Vec<u8>> {
    let mut codes = Vec::new();
    let mut strays = 0;
    if keeps_parity(bytes) {
        codes.extend(bytes.iter().map(|byte| byte & DATA_BITS));
    } else {
        // A label can be in UTF-8, whose bytes would look like controls without their top bit.
        for chunk in bytes.utf8_chunks() {
            codes.extend(chunk.valid().bytes().filter(u8::is_ascii));
            // Or in Latin-1, whose letters start here.
            strays += chunk.invalid().iter().filter(|byte| **byte < 0xa0).count();
        }
    }
    codes.retain(|code| !matches!(*code, NUL | SYN | SUB | DC1 | DC3));
    let has_meaning = |code: u8| matches!(code, ETX | ENQ | BEL..=CR | CAN | ESC..);
    strays += codes.iter().filter(|&&code| !has_meaning(code)).count();
    (strays * BYTES_PER_STRAY <= codes.len()).then_some(codes)
}

/// Whether the top bit is even parity throughout, or odd parity, or always set. Padding may go without.
fn keeps_parity(bytes: &[u8]) -> bool {
    let all = |holds: fn(u8) -> bool| bytes.iter().all(|&byte| byte == NUL || holds(byte));
    all(|byte| byte.count_ones() % 2 == 0)
        || all(|byte| byte.count_ones() % 2 == 1)
        || all(|byte| byte > DATA_BITS)
}

/// The last byte so far of an address.
#[derive(Clone, Copy, Default, PartialEq)]
enum Part {
    #[default]
    None,
    HighY,
    LowY,
    /// The byte before was the extra one of a 12-bit address.
    SecondLowY,
    HighX,
}

#[derive(Default)]
struct Evidence {
    opens_with_erase: bool,
    addresses: usize,
    opens_with_full_address: bool,
    has_full_address: bool,
    /// Bytes out of their order, and addresses that were left unfinished.
    faults: usize,
    part: Part,
    has_high_y: bool,
}

impl Evidence {
    fn of(codes: &[u8]) -> Self {
        let mut evidence = Self::default();
        let mut terminal = Terminal::default();
        let mut has_marked = false;
        for &code in codes {
            if let Some(byte) = terminal.as_address_byte(code) {
                evidence.add_address_byte(byte);
            } else if matches!(code, CR | FS..=US) && evidence.part != Part::None {
                evidence.faults += 1;
                evidence.start_address();
            }
            if let Some(mark) = terminal.receive(code) {
                evidence.opens_with_erase |= mark == Mark::Erase && !has_marked;
                has_marked = true;
            }
        }
        evidence
    }

    fn add_address_byte(&mut self, byte: u8) {
        match (byte, self.part) {
            (0x40..0x60, part) => {
                let is_full = self.has_high_y && part == Part::HighX;
                self.opens_with_full_address |= is_full && self.addresses == 0;
                self.has_full_address |= is_full;
                self.addresses += 1;
                self.start_address();
            }
            (..0x40, Part::None) => {
                self.part = Part::HighY;
                self.has_high_y = true;
            }
            (..0x40, Part::LowY | Part::SecondLowY) => self.part = Part::HighX,
            (0x60.., Part::None | Part::HighY) => self.part = Part::LowY,
            (0x60.., Part::LowY) => self.part = Part::SecondLowY,
            // Some hosts pad with it.
            (DEL, _) => {}
            _ => self.faults += 1,
        }
    }

    fn start_address(&mut self) {
        self.part = Part::None;
        self.has_high_y = false;
    }
}
