//! A frame buffer as its hardware would hold it: so many bits for each pixel, at an address.

use super::depth::{CGA, unpack};
use super::frame_buffer::FrameBuffer;
use crate::display_list::{Color, Palette};
use crate::hardware::Depth;
use std::sync::Arc;

/// What a buffer held before a scene's palette was looked up.
pub struct Entries {
    pub palette: Arc<Palette>,
    pub numbers: Vec<u8>,
}

#[derive(Clone, Copy)]
pub struct Memory<'a> {
    pub(super) buffer: &'a FrameBuffer,
    pub(super) entries: Option<&'a Entries>,
}

/// Where a pixel's value starts.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Address {
    pub byte: usize,
    /// Its highest bit. The leftmost pixel of a byte has bit 7.
    pub bit: usize,
}

impl Memory<'_> {
    /// For each pixel.
    pub fn bits(self) -> usize {
        if let Some(entries) = self.entries {
            return entries.palette.bits().next_power_of_two();
        }
        match self.buffer.depth() {
            Depth::OneBit => 1,
            Depth::Cga => 4,
            Depth::Palette => 8,
            Depth::TrueColor => 24,
        }
    }

    /// Each row starts on a byte.
    pub fn bytes_per_row(self) -> usize {
        (self.buffer.size().width * self.bits()).div_ceil(8)
    }

    pub fn bytes(self) -> usize {
        self.bytes_per_row() * self.buffer.size().height
    }

    /// Rows count from the top.
    pub fn address(self, column: usize, row: usize) -> Address {
        let bits = column * self.bits();
        Address {
            byte: row * self.bytes_per_row() + bits / 8,
            bit: 7 - bits % 8,
        }
    }

    pub fn color(self, column: usize, row: usize) -> u32 {
        self.buffer.row(row)[column]
    }

    pub fn value(self, column: usize, row: usize) -> u32 {
        if let Some(entries) = self.entries {
            return entries.numbers[row * self.buffer.size().width + column].into();
        }
        let color = self.color(column, row);
        let [red, green, blue] = unpack(color).0.map(u32::from);
        match self.buffer.depth() {
            Depth::OneBit => u32::from(color != 0),
            Depth::Cga => CGA.iter().position(|entry| *entry == color).unwrap_or(0) as u32,
            Depth::Palette => red >> 5 << 5 | green >> 5 << 2 | blue >> 6,
            Depth::TrueColor => color,
        }
    }

    /// Empty if the values drive the guns themselves.
    pub fn look_up_table(self) -> Vec<Color> {
        if let Some(entries) = self.entries {
            return entries.palette.colors.clone();
        }
        let level = |step: u32, steps: u32| ((step & steps) * 255 / steps) as u8;
        let packed =
            |value: u32| Color([level(value >> 5, 7), level(value >> 2, 7), level(value, 3)]);
        match self.buffer.depth() {
            Depth::Cga => CGA.map(unpack).into(),
            Depth::Palette => (0..=u8::MAX.into()).map(packed).collect(),
            Depth::OneBit | Depth::TrueColor => Vec::new(),
        }
    }
}
