//! The ASCII control codes that the terminal knows, by their usual names.

/// The eighth bit is parity.
pub const DATA_BITS: u8 = 0x7f;

pub const NUL: u8 = 0x00;
pub const ETX: u8 = 0x03;
pub const ENQ: u8 = 0x05;
pub const BEL: u8 = 0x07;
pub const BS: u8 = 0x08;
pub const HT: u8 = 0x09;
pub const LF: u8 = 0x0a;
pub const VT: u8 = 0x0b;
pub const FF: u8 = 0x0c;
pub const CR: u8 = 0x0d;
pub const DC1: u8 = 0x11;
pub const DC3: u8 = 0x13;
pub const SYN: u8 = 0x16;
pub const CAN: u8 = 0x18;
pub const SUB: u8 = 0x1a;
pub const ESC: u8 = 0x1b;
pub const FS: u8 = 0x1c;
pub const GS: u8 = 0x1d;
pub const RS: u8 = 0x1e;
pub const US: u8 = 0x1f;
pub const DEL: u8 = 0x7f;
