//! The Tektronix 4014 as a state machine: bytes in, marks out. Units are its 12-bit addresses.
//!
//! Like the real terminal it has no errors: whatever makes no sense is passed over.

use crate::display_list::{Beam, LineStyle};

pub type Address = (i32, i32);

/// The width and height of a character cell for each of the four sizes.
const CELLS: [Address; 4] = [(56, 88), (51, 82), (34, 53), (31, 48)];
const RIGHT_EDGE: i32 = 4096;
const TOP: i32 = 3080;
/// The intensities of special point plot, in percent, by the low six bits of its byte.
const INTENSITIES: [u8; 64] = [
    0, 1, 1, 1, 1, 1, 1, 2, 2, 2, 2, 2, 3, 3, 3, 3, 4, 4, 4, 5, 5, 5, 6, 6, 7, 8, 9, 10, 11, 12,
    12, 13, 14, 16, 17, 19, 20, 22, 23, 25, 28, 31, 34, 38, 41, 44, 47, 50, 56, 62, 69, 75, 81, 88,
    94, 100, 56, 63, 69, 75, 81, 88, 96, 100,
];

const BEL: u8 = 0x07;
const ESC: u8 = 0x1b;
const FS: u8 = 0x1c;
const GS: u8 = 0x1d;
const RS: u8 = 0x1e;
const US: u8 = 0x1f;
const DEL: u8 = 0x7f;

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
        cell: Address,
        code: u8,
        beam: Beam,
    },
    Erase,
}

#[derive(Clone, Copy, Debug, Default, PartialEq)]
enum Mode {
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
    Sequence,
    /// `ESC ]`, up to a bell or the next escape.
    Command,
}

#[derive(Debug, Default)]
pub struct Terminal {
    mode: Mode,
    escape: Escape,
    /// `None` until something moves it from the top left.
    beam_at: Option<Address>,
    /// High Y, extra, low Y, high X: kept from one address to the next, so that senders can leave them out.
    registers: [i32; 4],
    /// How many bytes from 0x60 to 0x7f this address has had.
    low_ys: u8,
    style: u8,
    /// 0 normal, 1 defocused, 2 write-through.
    beam: u8,
    size: usize,
    margin: i32,
    /// Text is not printed while the terminal waits for its own reply to be echoed.
    is_bypassed: bool,
}

impl Terminal {
    pub fn receive(&mut self, byte: u8) -> Option<Mark> {
        // The eighth bit is parity.
        let byte = byte & 0x7f;
        match (std::mem::take(&mut self.escape), byte) {
            (_, ESC) => self.escape = Escape::Begun,
            (Escape::Begun, _) => return self.escaped(byte),
            (Escape::Sequence, 0x20..0x40) => self.escape = Escape::Sequence,
            (Escape::Command, 0x20..) => self.escape = Escape::Command,
            (Escape::Sequence, 0x40..) | (Escape::Command, BEL) => {}
            (_, ..0x20) => self.control(byte),
            (Escape::None, _) => return self.data(byte),
        }
        None
    }

    fn escaped(&mut self, byte: u8) -> Option<Mark> {
        match byte {
            0x0c => {
                *self = Self {
                    registers: self.registers,
                    size: self.size,
                    ..Self::default()
                };
                return Some(Mark::Erase);
            }
            0x00 | b'\n' | b'\r' | DEL => self.escape = Escape::Begun,
            0x05 | 0x18 | 0x1a => self.is_bypassed = true,
            FS => self.enter(Mode::SpecialPoint(None)),
            GS..=US => self.control(byte),
            b'8'..=b';' => self.size = usize::from(byte - b'8'),
            b'?' => return self.data(DEL),
            b'[' => self.escape = Escape::Sequence,
            b']' => self.escape = Escape::Command,
            b'`'..=b'w' => (self.style, self.beam) = (byte & 7, (byte - b'`') / 8),
            _ => {}
        }
        None
    }

    fn enter(&mut self, mode: Mode) {
        (self.mode, self.low_ys) = (mode, 0);
    }

    fn position(&self) -> Address {
        self.beam_at.unwrap_or((0, self.top_line()))
    }

    fn top_line(&self) -> i32 {
        TOP - CELLS[self.size].1
    }

    fn control(&mut self, byte: u8) {
        let ((x, y), (width, height)) = (self.position(), CELLS[self.size]);
        self.is_bypassed &= !matches!(byte, BEL..=b'\r' | FS..=US);
        match (byte, self.mode) {
            (GS, _) => self.enter(Mode::Graph { is_dark: true }),
            (FS, _) => self.enter(Mode::Point),
            (RS, _) => self.enter(Mode::Incremental { is_down: false }),
            (US, _) => self.enter(Mode::Alpha),
            (BEL, Mode::Graph { .. }) => self.mode = Mode::Graph { is_dark: false },
            (b'\r', _) => {
                self.enter(Mode::Alpha);
                self.beam_at = Some((self.margin, y));
            }
            (b'\n', Mode::Alpha) => self.line_feed(x),
            (0x0b, Mode::Alpha) => self.beam_at = Some((x, (y + height).min(self.top_line()))),
            (0x08, Mode::Alpha) => self.beam_at = Some(((x - width).max(0), y)),
            (b'\t', Mode::Alpha) => self.advance(),
            _ => {}
        }
    }

    /// There is no scrolling: past the bottom, text resumes at the top of the other half of the screen.
    fn line_feed(&mut self, x: i32) {
        let y = self.position().1 - CELLS[self.size].1;
        if y >= 0 {
            self.beam_at = Some((x, y));
        } else {
            self.margin = RIGHT_EDGE / 2 - self.margin;
            self.beam_at = Some((x % (RIGHT_EDGE / 2) + self.margin, self.top_line()));
        }
    }

    fn advance(&mut self) {
        let (x, y) = self.position();
        self.beam_at = Some((x + CELLS[self.size].0, y));
        if x + CELLS[self.size].0 >= RIGHT_EDGE {
            self.line_feed(self.margin);
        }
    }

    fn data(&mut self, byte: u8) -> Option<Mark> {
        let (at, beam) = (
            self.position(),
            [Beam::Normal, Beam::Defocused, Beam::WriteThrough][usize::from(self.beam)],
        );
        match self.mode {
            Mode::Alpha if byte == DEL || self.is_bypassed => None,
            Mode::Alpha => {
                self.advance();
                (byte != b' ').then_some(Mark::Character {
                    at,
                    cell: CELLS[self.size],
                    code: byte,
                    beam,
                })
            }
            Mode::Incremental { .. } if matches!(byte, b' ' | b'P') => {
                self.mode = Mode::Incremental {
                    is_down: byte == b'P',
                };
                None
            }
            Mode::Incremental { is_down } if matches!(byte, b'A'..=b'J') => {
                let bit = |index: u8| i32::from(byte >> index & 1);
                let to = (
                    (at.0 + bit(0) - bit(1)).rem_euclid(4096),
                    (at.1 + bit(2) - bit(3)).rem_euclid(4096),
                );
                self.beam_at = Some(to);
                is_down.then_some(Mark::Point {
                    at: to,
                    percent: 100,
                    beam,
                })
            }
            Mode::Incremental { .. } => None,
            Mode::SpecialPoint(None) => {
                self.mode = Mode::SpecialPoint(Some(byte));
                None
            }
            Mode::SpecialPoint(Some(code)) => {
                let (at, beam) = (
                    self.address(byte)?,
                    if code < 0x40 { Beam::Defocused } else { beam },
                );
                self.mode = Mode::SpecialPoint(None);
                Some(Mark::Point {
                    at,
                    percent: INTENSITIES[usize::from(code & 0x3f)],
                    beam,
                })
            }
            Mode::Point => self.address(byte).map(|at| Mark::Point {
                at,
                percent: 100,
                beam,
            }),
            Mode::Graph { is_dark } => {
                let to = self.address(byte)?;
                let styles = [
                    LineStyle::Dotted,
                    LineStyle::DashDot,
                    LineStyle::Dashed,
                    LineStyle::LongDashed,
                ];
                let style = usize::from(self.style)
                    .checked_sub(1)
                    .and_then(|index| styles.get(index).copied())
                    .unwrap_or(LineStyle::Solid);
                self.mode = Mode::Graph { is_dark: false };
                (!is_dark).then_some(Mark::Vector {
                    from: at,
                    to,
                    style,
                    beam,
                })
            }
        }
    }

    /// Takes one byte of an address, and moves the beam if it was the last.
    fn address(&mut self, byte: u8) -> Option<Address> {
        let ([high_y, extra, low_y, high_x], bits) = (&mut self.registers, i32::from(byte & 0x1f));
        match byte {
            ..0x40 => *if self.low_ys == 0 { high_y } else { high_x } = bits,
            0x60.. => {
                // The first of two such bytes turns out to have been the extra one.
                *extra = if self.low_ys > 0 { *low_y } else { *extra };
                (*low_y, self.low_ys) = (bits, 1);
            }
            _ => {
                self.low_ys = 0;
                self.beam_at = Some((
                    *high_x << 7 | bits << 2 | *extra & 3,
                    *high_y << 7 | *low_y << 2 | *extra >> 2 & 3,
                ));
                return self.beam_at;
            }
        }
        None
    }
}
