//! Telling that a JPEG is cut off. The decoder fills what is missing with grey, and says nothing.

const MARKER: u8 = 0xff;
const START_OF_SCAN: u8 = 0xda;
const END_OF_IMAGE: u8 = 0xd9;

/// Whether the picture's data starts and never ends. A thumbnail has an end of its own, so headers are stepped over.
pub fn is_cut_off(bytes: &[u8]) -> bool {
    // The first two bytes are the start of the image.
    let mut rest = bytes.get(2..).unwrap_or_default();
    loop {
        match *rest {
            [MARKER, START_OF_SCAN, ..] => {
                return !rest.windows(2).any(|pair| pair == [MARKER, END_OF_IMAGE]);
            }
            [MARKER, MARKER, ..] => rest = &rest[1..],
            [MARKER, _, high, low, ..] => {
                let length = usize::from(u16::from_be_bytes([high, low]));
                rest = rest.get(2 + length..).unwrap_or_default();
            }
            _ => return false,
        }
    }
}
