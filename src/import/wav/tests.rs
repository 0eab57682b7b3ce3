//! Headers and samples, against values worked out by hand.

use super::*;
use crate::testing::seeded;
use proptest::prelude::*;

/// One frame of 16-bit stereo at 44.1 kHz.
const GOOD: &[u8] = b"RIFF\x2c\0\0\0WAVE\
    fmt \x10\0\0\0\x01\0\x02\0\x44\xac\0\0\x10\xb1\x02\0\x04\0\x10\0\
    data\x04\0\0\0\0\x40\0\x80";

#[test]
fn a_plain_header_and_its_samples() {
    let header = Header::read(&mut &GOOD[..]).unwrap();
    assert_eq!(header.rate, 44100);
    assert_eq!(header.offset, 44);
    assert_eq!(header.stated, Some(4));
    assert_eq!(header.frame(&GOOD[44..]), [0.5, -1.0, 0.0]);
}

/// A byte at some place after the file's first word.
fn damage() -> impl Strategy<Value = (usize, u8)> {
    (4..44_usize, any::<u8>())
}

proptest! {
    #![proptest_config(seeded(20_000))]

    #[test]
    fn a_damaged_header_is_refused_or_usable(
        damage in prop::collection::vec(damage(), 1..5),
        length in 12..49_usize,
    ) {
        let mut bytes = GOOD.to_vec();
        for (at, byte) in damage {
            bytes[at] = byte;
        }
        if let Ok(header) = Header::read(&mut &bytes[..length]) {
            prop_assert!(header.rate > 0);
            prop_assert!(header.block() > 0);
            let [left, ..] = header.frame(&vec![0x11; header.block()]);
            prop_assert!(left.is_finite());
        }
    }
}
