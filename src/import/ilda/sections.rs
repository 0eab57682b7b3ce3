//! Finds the frames among a file's sections, each of which is a header and then records.

use super::palette;
use crate::display_list::Color;
use std::ops::Range;
use std::sync::Arc;

pub const SIGNATURE: &[u8] = b"ILDA";
const HEADER_BYTES: usize = 32;
/// Places in a header.
const FORMAT: usize = 7;
const COUNT: usize = 24;
/// In a point's status.
const BLANKED: u8 = 0x40;

pub const MOST_FRAMES: usize = 1_000_000;

/// What each record of a section is.
#[derive(Clone, Copy)]
enum Records {
    Points(Layout),
    Palette,
    /// Format 3, which was never approved: a colour for each point of the next frame, which has its own too.
    ColorTable,
}

#[derive(Clone, Copy)]
struct Layout {
    axes: usize,
    is_indexed: bool,
}

pub struct Frame {
    bytes: Range<usize>,
    layout: Layout,
    palette: Arc<[Color]>,
}

/// Where the mirrors are sent, seen from the front.
#[derive(Clone, Copy)]
pub struct Sample {
    pub x: i16,
    pub y: i16,
    /// Of the beam on its way there. `None` if it is off.
    pub color: Option<Color>,
}

pub struct Contents {
    pub frames: Vec<Frame>,
    /// Why the frames end before the file does, if they do.
    pub fault: Option<String>,
}

impl Records {
    fn of_format(code: u8) -> Option<Self> {
        let points = |axes, is_indexed| Self::Points(Layout { axes, is_indexed });
        Some(match code {
            0 => points(3, true),
            1 => points(2, true),
            2 => Self::Palette,
            3 => Self::ColorTable,
            4 => points(3, false),
            5 => points(2, false),
            _ => return None,
        })
    }

    fn bytes(self) -> usize {
        match self {
            Self::Points(layout) => layout.bytes(),
            Self::Palette | Self::ColorTable => size_of::<Color>(),
        }
    }
}

impl Layout {
    fn status(self) -> usize {
        self.axes * size_of::<i16>()
    }

    fn bytes(self) -> usize {
        let color = if self.is_indexed {
            1
        } else {
            size_of::<Color>()
        };
        self.status() + 1 + color
    }
}

impl Frame {
    pub fn points(&self) -> usize {
        self.bytes.len() / self.layout.bytes()
    }

    /// An index past the end of the palette is white.
    pub fn samples(&self, file: &[u8]) -> impl Iterator<Item = Sample> {
        self.records(file).map(|record| {
            let color = match record[self.layout.status()..] {
                [status, ..] if status & BLANKED != 0 => None,
                [_, index] => Some(
                    *self
                        .palette
                        .get(usize::from(index))
                        .unwrap_or(&Color::WHITE),
                ),
                [_, blue, green, red] => Some(Color([red, green, blue])),
                _ => None,
            };
            Sample {
                x: i16::from_be_bytes([record[0], record[1]]),
                y: i16::from_be_bytes([record[2], record[3]]),
                color: color.filter(|color| color.0 != [0; 3]),
            }
        })
    }

    /// Whether a lit point asks for a colour that the palette lacks.
    pub fn outruns_palette(&self, file: &[u8]) -> bool {
        self.records(file)
            .any(|record| match record[self.layout.status()..] {
                [status, index] => {
                    status & BLANKED == 0 && usize::from(index) >= self.palette.len()
                }
                _ => false,
            })
    }

    fn records<'a>(&self, file: &'a [u8]) -> std::slice::ChunksExact<'a, u8> {
        file[self.bytes.clone()].chunks_exact(self.layout.bytes())
    }
}

/// A file can end with an empty section or with none. Shows that have been joined go on after one.
pub fn read(file: &[u8]) -> Contents {
    let mut frames = Vec::new();
    let mut palette: Arc<[Color]> = palette::usual().into();
    let mut at = 0;
    let mut is_closed = false;
    let fault = loop {
        let rest = &file[at..];
        if !rest.starts_with(SIGNATURE) {
            let is_padding = is_closed || rest.iter().all(|byte| *byte == 0);
            break (!is_padding).then(|| format!("has no section at byte {at}"));
        }
        let Some(header) = rest.get(..HEADER_BYTES) else {
            break Some(format!("is cut off in the header at byte {at}"));
        };
        let Some(records) = Records::of_format(header[FORMAT]) else {
            break Some(format!(
                "has the unknown format {} at byte {at}",
                header[FORMAT]
            ));
        };
        let count = usize::from(u16::from_be_bytes([header[COUNT], header[COUNT + 1]]));
        let start = at + HEADER_BYTES;
        let bytes = start..start + count * records.bytes();
        let Some(body) = file.get(bytes.clone()) else {
            break Some(format!("is cut off in the section at byte {at}"));
        };
        is_closed = count == 0;
        at = bytes.end;
        match records {
            _ if is_closed => {}
            Records::Points(_) if frames.len() == MOST_FRAMES => {
                break Some(format!("passes the limit of {MOST_FRAMES} frames"));
            }
            Records::Points(layout) => frames.push(Frame {
                bytes,
                layout,
                palette: Arc::clone(&palette),
            }),
            Records::Palette => palette = body.as_chunks().0.iter().copied().map(Color).collect(),
            Records::ColorTable => {}
        }
    };
    Contents { frames, fault }
}
