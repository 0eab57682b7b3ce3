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

#[test]
fn a_rifx_header_is_big_endian_throughout() {
    // The chunk of three bytes has a fourth for padding.
    let file = b"RIFX\0\0\0\x38WAVE\
        note\0\0\0\x03abc\0\
        fmt \0\0\0\x10\0\x01\0\x02\0\0\xac\x44\0\x02\xb1\x10\0\x04\0\x10\
        data\0\0\0\x08\x40\0\x80\0\0\x01\xff\xfe";
    assert!(is_wav(file));
    let header = Header::read(&mut &file[..]).unwrap();
    assert_eq!(header.rate, 44100);
    assert_eq!(header.channels, 2);
    assert_eq!(header.offset, 56);
    assert_eq!(header.stated, Some(8));

    let mut frames = [[9.0; 3]; 2];
    header.decode(&file[56..], &mut frames);
    assert_eq!(frames[0], [0.5, -1.0, 0.0]);
    assert_eq!(frames[1], [1.0 / 32768.0, -2.0 / 32768.0, 0.0]);
}

#[test]
fn an_extensible_rifx_has_its_tag_in_either_half_of_the_guids_first_number() {
    let as_sox_writes = b"\0\x01\0\0\0\0\x10\0";
    let swapped_by_field = b"\0\0\0\x01\0\0\0\x10";
    for guid_start in [as_sox_writes, swapped_by_field] {
        let mut file = b"RIFX\0\0\0\x42WAVE\
            fmt \0\0\0\x28\xff\xfe\0\x02\0\0\x1f\x40\0\0\xbb\x80\0\x06\0\x18\
            \0\x16\0\x18\0\0\0\x03"
            .to_vec();
        file.extend(guid_start);
        file.extend(b"\x80\0\0\xaa\0\x38\x9b\x71data\0\0\0\x06\x40\0\0\xe0\0\0");
        let mut rest = &file[..];
        let header = Header::read(&mut rest).unwrap();
        assert_eq!(header.frame(rest), [0.5, -0.25, 0.0]);
    }
}

/// Decodes a RIFX file of one stereo frame, whose format has the given `tag`.
fn rifx_frame(tag: u16, left: &[u8], right: &[u8]) -> Frame {
    const RATE: u32 = 8000;
    let width = left.len() as u16;
    let block = 2 * width;

    let mut file = b"RIFX".to_vec();
    file.extend((36 + u32::from(block)).to_be_bytes());
    file.extend(b"WAVEfmt \0\0\0\x10");
    file.extend(tag.to_be_bytes());
    file.extend(2_u16.to_be_bytes());
    file.extend(RATE.to_be_bytes());
    file.extend((RATE * u32::from(block)).to_be_bytes());
    file.extend(block.to_be_bytes());
    file.extend((8 * width).to_be_bytes());
    file.extend(b"data");
    file.extend(u32::from(block).to_be_bytes());
    file.extend(left);
    file.extend(right);

    let mut rest = &file[..];
    let header = Header::read(&mut rest).unwrap();
    let mut frames = [[9.0; 3]];
    header.decode(rest, &mut frames);
    frames[0]
}

#[test]
fn rifx_integers_of_every_usual_width() {
    let pcm = |left: &[u8], right: &[u8]| rifx_frame(1, left, right);
    // One byte is unsigned: 192 is 64 above silence, and 32 is 96 below.
    assert_eq!(pcm(&[0xc0], &[0x20]), [0.5, -0.75, 0.0]);
    // 0x1234 is 4660, and 0xedcc is its negative.
    let value = 4660.0 / 32768.0;
    assert_eq!(pcm(&[0x12, 0x34], &[0xed, 0xcc]), [value, -value, 0.0]);
    // 0x123456 is 1,193,046, of 2²³.
    let value = 1_193_046.0 / 8_388_608.0;
    assert_eq!(
        pcm(&[0x12, 0x34, 0x56], &[0xed, 0xcb, 0xaa]),
        [value, -value, 0.0]
    );
    // 0x01020304 is 16,909,060, of 2³¹.
    let value = 16_909_060.0 / 2_147_483_648.0;
    assert_eq!(
        pcm(&[1, 2, 3, 4], &[0xfe, 0xfd, 0xfc, 0xfc]),
        [value, -value, 0.0]
    );
}

#[test]
fn rifx_floats_of_both_widths() {
    let float = |left: &[u8], right: &[u8]| rifx_frame(3, left, right);
    // 1.5 × 2⁻¹ and −1.25 × 2⁻³, with exponents biased by 127 and then by 1023.
    let expected = [0.75, -0.15625, 0.0];
    assert_eq!(float(b"\x3f\x40\0\0", b"\xbe\x20\0\0"), expected);
    assert_eq!(
        float(b"\x3f\xe8\0\0\0\0\0\0", b"\xbf\xc4\0\0\0\0\0\0"),
        expected
    );
}

#[test]
fn rifx_a_law_and_mu_law_at_their_extremes() {
    // A-law runs from 1 to 4032 of 4096, and µ-law from 0 to 8031 of 8192.
    let a_law = rifx_frame(6, &[0xd5], &[0x2a]);
    assert_eq!(a_law, [1.0 / 4096.0, -4032.0 / 4096.0, 0.0]);
    let mu_law = rifx_frame(7, &[0xff], &[0x00]);
    assert_eq!(mu_law, [0.0, -8031.0 / 8192.0, 0.0]);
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
