//! The Tektronix 4014 as a state machine: bytes in, marks out. Units are its 12-bit addresses.
//!
//! Like the real terminal it has no errors: whatever makes no sense is passed over.

use super::ascii::{
    BEL, BS, CAN, CR, DATA_BITS, DEL, ENQ, ESC, ETX, FF, FS, GS, HT, LF, NUL, RS, SUB, US, VT,
};
use crate::display_list::{Beam, LineStyle};

/// x and y, from the lower left corner.
pub type Address = (i32, i32);

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct CharacterCell {
    pub width: i32,
    pub height: i32,
}

/// For each of the four sizes of text.
const CELLS: [CharacterCell; 4] = [cell(56, 88), cell(51, 82), cell(34, 53), cell(31, 48)];
/// Addresses along each axis. All of them are on the screen in x.
const ADDRESSES: i32 = 4096;
/// The top of the first line of text.
const TOP: i32 = 3080;
/// The left margin of the second column of text.
const MIDDLE: i32 = ADDRESSES / 2;
/// The intensity of a point, in percent, unless special point plot gives another.
const FULL: u8 = 100;
/// The bit of special point plot's intensity byte that keeps the beam focused.
const FOCUSED: u8 = 0x40;
/// The intensities of special point plot, in percent, by the low six bits of its byte.
const INTENSITIES: [u8; 64] = [
    0, 1, 1, 1, 1, 1, 1, 2, 2, 2, 2, 2, 3, 3, 3, 3, 4, 4, 4, 5, 5, 5, 6, 6, 7, 8, 9, 10, 11, 12,
    12, 13, 14, 16, 17, 19, 20, 22, 23, 25, 28, 31, 34, 38, 41, 44, 47, 50, 56, 62, 69, 75, 81, 88,
    94, 100, 56, 63, 69, 75, 81, 88, 96, 100,
];

/// After `ESC [`. A final `h` goes from a text terminal to its Tektronix window, and `l` goes back.
const TEK_WINDOW: &[u8] = b"?38";

const fn cell(width: i32, height: i32) -> CharacterCell {
    CharacterCell { width, height }
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Mark {
    Vector {
        from: Address,
        to: Address,
        style: LineStyle,
        beam: Beam,
    },
    Point {
        at: Address,
        percent: u8,
        beam: Beam,
    },
    Character {
        at: Address,
        cell: CharacterCell,
        code: u8,
        beam: Beam,
    },
    Erase,
}

impl Mark {
    /// The beam that it is drawn with.
    pub fn beam(self) -> Option<Beam> {
        match self {
            Self::Vector { beam, .. } | Self::Point { beam, .. } | Self::Character { beam, .. } => {
                Some(beam)
            }
            Self::Erase => None,
        }
    }
}

#[derive(Clone, Copy, Debug, Default, PartialEq)]
enum TekMode {
    #[default]
    Alpha,
    /// The first address is a dark move.
    Graph {
        is_dark: bool,
    },
    Point,
    /// With the intensity byte, once it has come.
    SpecialPoint(Option<u8>),
    Incremental {
        is_down: bool,
    },
}

#[derive(Clone, Copy, Debug, Default, PartialEq)]
enum Escape {
    #[default]
    None,
    Begun,
    /// `ESC [`, which xterm and Kermit wrap a stream in, up to its final byte.
    ///
    /// It holds what is still to come of [`TEK_WINDOW`], or `None` if the sequence is some other.
    Sequence(Option<&'static [u8]>),
    /// `ESC ]`, up to a bell or the next escape.
    Command,
}

/// Five bits each, kept from one address to the next, so that senders can leave them out.
#[derive(Clone, Copy, Debug, Default)]
struct Registers {
    high_y: i32,
    /// The two lowest bits of y, then of x.
    extra: i32,
    low_y: i32,
    high_x: i32,
}

impl Registers {
    /// The address that `low_x` completes.
    fn address(self, low_x: i32) -> Address {
        let x = (self.high_x << 7) | (low_x << 2) | (self.extra & 3);
        let y = (self.high_y << 7) | (self.low_y << 2) | ((self.extra >> 2) & 3);
        (x, y)
    }
}

#[derive(Debug, Default)]
pub struct Terminal {
    mode: TekMode,
    escape: Escape,
    /// `None` until something moves it from the top left.
    beam_at: Option<Address>,
    registers: Registers,
    /// Whether this address has had a byte from 0x60 to 0x7f.
    has_low_y: bool,
    /// From the last escape that chose them: the line style in the low three bits, and the beam above.
    pen: u8,
    /// Which of [`CELLS`].
    size: usize,
    margin: i32,
    /// Text is not printed while the terminal waits for its own reply to be echoed.
    is_bypassed: bool,
    /// Whether the bytes are going to the text terminal that shares the line.
    is_away: bool,
}

impl Terminal {
    pub fn receive(&mut self, byte: u8) -> Option<Mark> {
        // Only a stream sends these. With the top bit set, they could be part of a shell's UTF-8.
        if matches!(byte, FS | GS) {
            self.is_away = false;
        }
        let byte = byte & DATA_BITS;
        match (std::mem::take(&mut self.escape), byte) {
            (_, ESC) => self.escape = Escape::Begun,
            (Escape::Begun, _) => return self.escaped(byte),
            (Escape::Sequence(awaited), 0x20..0x40) => {
                let rest = awaited.and_then(|awaited| awaited.strip_prefix(&[byte]));
                self.escape = Escape::Sequence(rest);
            }
            (Escape::Sequence(Some([])), b'h' | b'l') => self.is_away = byte == b'l',
            (Escape::Command, 0x20..) => self.escape = Escape::Command,
            (Escape::Sequence(_), 0x40..) | (Escape::Command, BEL) => {}
            _ if self.is_away => {}
            (_, ..0x20) => self.control(byte),
            (Escape::None, _) => return self.data(byte),
        }
        None
    }

    /// What `code` would add to an address, if it came next.
    pub fn as_address_byte(&self, code: u8) -> Option<u8> {
        let takes_addresses = matches!(
            self.mode,
            TekMode::Graph { .. } | TekMode::Point | TekMode::SpecialPoint(Some(_))
        );
        match (self.escape, code) {
            _ if self.is_away || !takes_addresses => None,
            (Escape::None, b' '..) => Some(code),
            (Escape::Begun, b'?') => Some(DEL),
            _ => None,
        }
    }

    fn escaped(&mut self, byte: u8) -> Option<Mark> {
        match byte {
            FF => {
                *self = Self {
                    registers: self.registers,
                    size: self.size,
                    ..Self::default()
                };
                return Some(Mark::Erase);
            }
            b'[' => self.escape = Escape::Sequence(Some(TEK_WINDOW)),
            b']' => self.escape = Escape::Command,
            _ if self.is_away => {}
            ETX => self.is_away = true,
            NUL | LF | CR | DEL => self.escape = Escape::Begun,
            ENQ | CAN | SUB => self.is_bypassed = true,
            FS => self.enter(TekMode::SpecialPoint(None)),
            GS..=US => self.control(byte),
            b'8'..=b';' => self.size = usize::from(byte - b'8'),
            b'?' => return self.data(DEL),
            b'`'..=b'w' => self.pen = byte - b'`',
            _ => {}
        }
        None
    }

    fn enter(&mut self, mode: TekMode) {
        self.mode = mode;
        self.has_low_y = false;
    }

    fn style(&self) -> LineStyle {
        match self.pen % 8 {
            1 => LineStyle::Dotted,
            2 => LineStyle::DashDot,
            3 => LineStyle::Dashed,
            4 => LineStyle::LongDashed,
            _ => LineStyle::Solid,
        }
    }

    fn beam(&self) -> Beam {
        match self.pen / 8 {
            0 => Beam::Normal,
            1 => Beam::Defocused,
            _ => Beam::WriteThrough,
        }
    }

    fn cell(&self) -> CharacterCell {
        CELLS[self.size]
    }

    fn position(&self) -> Address {
        self.beam_at.unwrap_or((0, self.top_line()))
    }

    fn top_line(&self) -> i32 {
        TOP - self.cell().height
    }

    fn control(&mut self, byte: u8) {
        if matches!(byte, BEL..=CR | FS..=US) {
            self.is_bypassed = false;
        }
        let (x, y) = self.position();
        let CharacterCell { width, height } = self.cell();
        match (byte, self.mode) {
            (GS, _) => self.enter(TekMode::Graph { is_dark: true }),
            (FS, _) => self.enter(TekMode::Point),
            (RS, _) => self.enter(TekMode::Incremental { is_down: false }),
            (US, _) => self.enter(TekMode::Alpha),
            (BEL, TekMode::Graph { .. }) => self.mode = TekMode::Graph { is_dark: false },
            (CR, _) => {
                self.enter(TekMode::Alpha);
                self.beam_at = Some((self.margin, y));
            }
            (LF, TekMode::Alpha) => self.line_feed(x),
            (VT, TekMode::Alpha) => self.beam_at = Some((x, (y + height).min(self.top_line()))),
            (BS, TekMode::Alpha) => self.beam_at = Some(((x - width).max(0), y)),
            (HT, TekMode::Alpha) => self.advance(),
            _ => {}
        }
    }

    /// There is no scrolling: past the bottom, text resumes at the top of the other half of the screen.
    fn line_feed(&mut self, x: i32) {
        let (_, y) = self.position();
        let next_y = y - self.cell().height;
        if next_y >= 0 {
            self.beam_at = Some((x, next_y));
        } else {
            self.margin = MIDDLE - self.margin;
            self.beam_at = Some((x % MIDDLE + self.margin, self.top_line()));
        }
    }

    fn advance(&mut self) {
        let (x, y) = self.position();
        let next_x = x + self.cell().width;
        self.beam_at = Some((next_x, y));
        if next_x >= ADDRESSES {
            self.line_feed(self.margin);
        }
    }

    fn data(&mut self, byte: u8) -> Option<Mark> {
        match self.mode {
            TekMode::Alpha => self.print(byte),
            TekMode::Graph { is_dark } => self.vector(byte, is_dark),
            TekMode::Point => self.address(byte).map(|at| self.point(at)),
            TekMode::SpecialPoint(None) => {
                self.mode = TekMode::SpecialPoint(Some(byte));
                None
            }
            TekMode::SpecialPoint(Some(intensity)) => self.special_point(byte, intensity),
            TekMode::Incremental { is_down } => self.increment(byte, is_down),
        }
    }

    fn print(&mut self, code: u8) -> Option<Mark> {
        if code == DEL || self.is_bypassed {
            return None;
        }
        let at = self.position();
        self.advance();
        (code != b' ').then_some(Mark::Character {
            at,
            cell: self.cell(),
            code,
            beam: self.beam(),
        })
    }

    fn vector(&mut self, byte: u8, is_dark: bool) -> Option<Mark> {
        let from = self.position();
        let to = self.address(byte)?;
        self.mode = TekMode::Graph { is_dark: false };
        (!is_dark).then_some(Mark::Vector {
            from,
            to,
            style: self.style(),
            beam: self.beam(),
        })
    }

    fn point(&self, at: Address) -> Mark {
        Mark::Point {
            at,
            percent: FULL,
            beam: self.beam(),
        }
    }

    fn special_point(&mut self, byte: u8, intensity: u8) -> Option<Mark> {
        let at = self.address(byte)?;
        self.mode = TekMode::SpecialPoint(None);
        let is_focused = intensity & FOCUSED != 0;
        Some(Mark::Point {
            at,
            percent: INTENSITIES[usize::from(intensity & 0x3f)],
            beam: if is_focused {
                self.beam()
            } else {
                Beam::Defocused
            },
        })
    }

    /// Lifts or lowers the pen, or takes one step.
    fn increment(&mut self, byte: u8, is_down: bool) -> Option<Mark> {
        match byte {
            b' ' => self.mode = TekMode::Incremental { is_down: false },
            b'P' => self.mode = TekMode::Incremental { is_down: true },
            b'A'..=b'J' => {
                let [east, west, north, south] =
                    [0, 1, 2, 3].map(|bit| i32::from((byte >> bit) & 1));
                let (x, y) = self.position();
                let to = (
                    (x + east - west).rem_euclid(ADDRESSES),
                    (y + north - south).rem_euclid(ADDRESSES),
                );
                self.beam_at = Some(to);
                return is_down.then_some(self.point(to));
            }
            _ => {}
        }
        None
    }

    /// Takes one byte of an address, and moves the beam if it was the last.
    ///
    /// They come as high Y, extra, low Y, high X, low X. The top two bits tell them apart, with the order.
    fn address(&mut self, byte: u8) -> Option<Address> {
        let bits = i32::from(byte & 0x1f);
        match byte {
            ..0x40 if self.has_low_y => self.registers.high_x = bits,
            ..0x40 => self.registers.high_y = bits,
            0x60.. => {
                // The first of two such bytes turns out to have been the extra one.
                if self.has_low_y {
                    self.registers.extra = self.registers.low_y;
                }
                self.registers.low_y = bits;
                self.has_low_y = true;
            }
            0x40..0x60 => {
                self.has_low_y = false;
                self.beam_at = Some(self.registers.address(bits));
                return self.beam_at;
            }
        }
        None
    }
}
