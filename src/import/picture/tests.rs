//! Pictures made here, in every format and in several states of repair.

use super::*;
use crate::testing::seeded;
use image::codecs::gif::GifEncoder;
use image::{Delay, Frame, Rgba};
use proptest::prelude::*;

const RED: [u8; 4] = [200, 10, 10, 255];
const BLACK: [u8; 4] = [0, 0, 0, 255];
const CLEAR: [u8; 4] = [0; 4];

fn encoded(picture: &RgbaImage, format: ImageFormat) -> Vec<u8> {
    let mut bytes = Cursor::new(Vec::new());
    picture.write_to(&mut bytes, format).unwrap();
    bytes.into_inner()
}

fn first_pixel(bytes: &[u8]) -> [u8; 4] {
    decode(bytes, "test").unwrap().frames[0].picture[(0, 0)].0
}

const LOSSLESS: [ImageFormat; 6] = [
    ImageFormat::Png,
    ImageFormat::Bmp,
    ImageFormat::WebP,
    ImageFormat::Tiff,
    ImageFormat::Tga,
    ImageFormat::Pnm,
];

fn ramp() -> RgbaImage {
    RgbaImage::from_fn(7, 5, |x, y| Rgba([x as u8 * 30, y as u8 * 50, 99, 255]))
}

#[test]
fn every_lossless_format_gives_back_its_pixels() {
    for format in LOSSLESS {
        let bytes = encoded(&ramp(), format);
        assert!(is_picture(&bytes), "{format:?}");
        assert_eq!(decode(&bytes, "test").unwrap().frames[0].picture, ramp());
    }
}

#[test]
fn pnm_is_read_as_text_and_as_bytes() {
    for (file, level) in [
        (b"P1\n# a comment\n2 1\n01".as_slice(), 255),
        (b"P2 2 1 # another\r\n15 5 0\r\n", 85),
        (b"P3 1 1 255\n7 7 7\n", 7),
        (b"P4 2 1\n\x80", 0),
        (b"P5 2 1 255\nAB", 65),
        (b"P6 1 1 255\n\x09\x09\x09", 9),
    ] {
        assert!(is_picture(file), "{}", file.escape_ascii());
        assert_eq!(first_pixel(file), [level, level, level, 255]);
    }
}

#[test]
fn a_short_signature_alone_is_no_evidence() {
    for other in [
        b"BMW sales by quarter, in thousands of cars\n".as_slice(),
        b"P1 is the first priority\n",
        b"P1 10 20 apples\n",
        b"P2,P3,P4\n1,2,3\n",
        b"P5 100 200 300 are the results\n",
        b"P7 is a phosphor\n",
        // A cursor, whose header is nearly a TGA's.
        b"\0\0\x02\0\x01\0\x20\x20\0\0\x01\0\x01\0\xa8\x10\x18\0\x16\0",
        &[0; 64],
    ] {
        assert!(!is_picture(other), "{}", other.escape_ascii());
        assert!(read(other, "test").is_err());
    }
}

#[test]
fn a_tga_with_an_unused_fourth_byte_is_opaque() {
    let file = b"\0\0\x02\0\0\0\0\0\0\0\0\0\x01\0\x01\0\x20\0\x0a\x0a\xc8\0";
    assert_eq!(first_pixel(file), RED);
}

/// Three frames of a quarter of a second.
fn gif() -> Vec<u8> {
    let delay = Delay::from_numer_denom_ms(250, 1);
    let frames = (0..3).map(|_| Frame::from_parts(ramp(), 0, 0, delay));
    let mut bytes = Vec::new();
    GifEncoder::new(&mut bytes).encode_frames(frames).unwrap();
    bytes
}

fn apng() -> Vec<u8> {
    let mut bytes = Vec::new();
    let mut encoder = png::Encoder::new(&mut bytes, 7, 5);
    encoder.set_color(png::ColorType::Rgba);
    encoder.set_animated(3, 0).unwrap();
    encoder.set_frame_delay(1, 4).unwrap();
    let mut writer = encoder.write_header().unwrap();
    for _ in 0..3 {
        writer.write_image_data(&ramp()).unwrap();
    }
    writer.finish().unwrap();
    bytes
}

fn animated_webp() -> Vec<u8> {
    let chunk =
        |name: &[u8], body: &[u8]| [name, &(body.len() as u32).to_le_bytes(), body].concat();
    let still = encoded(&ramp(), ImageFormat::WebP);
    let at_origin_7_by_5_for_250_ms = b"\0\0\0\0\0\0\x06\0\0\x04\0\0\xfa\0\0\x02";
    let frame = chunk(
        b"ANMF",
        &[at_origin_7_by_5_for_250_ms, &still[12..]].concat(),
    );
    let body = [
        b"WEBP".to_vec(),
        chunk(b"VP8X", b"\x06\0\0\0\x06\0\0\x04\0\0"),
        chunk(b"ANIM", &[0; 6]),
        frame.repeat(3),
        chunk(b"XMP ", b"<x/>"),
    ];
    chunk(b"RIFF", &body.concat())
}

#[test]
fn an_animation_that_is_cut_off_gives_its_whole_frames_and_says_where_it_stops() {
    for bytes in [gif(), apng(), animated_webp()] {
        let whole = read(&bytes, "a").unwrap();
        assert_eq!(whole.duration(), Some(Seconds(0.75)));
        assert!(whole.take_warnings().is_empty());

        let cut = read(&bytes[..bytes.len() - 35], "a").unwrap();
        assert_eq!(cut.duration(), Some(Seconds(0.5)));
        assert_eq!(
            cut.take_warnings(),
            ["a is cut off or damaged after frame 2, at 0.50 s"]
        );
        assert!(cut.take_warnings().is_empty());
    }
}

#[test]
fn a_gif_needs_no_trailer() {
    let bytes = gif();
    let drawing = read(&bytes[..bytes.len() - 1], "a").unwrap();
    assert_eq!(drawing.duration(), Some(Seconds(0.75)));
    assert!(drawing.take_warnings().is_empty());
}

/// The level that a PNG of one grey `sample` is read as, given its `gamma` in hundred-thousandths.
fn grey_level(sample: &[u8], gamma: u32, other_chunk: Option<([u8; 4], &[u8])>) -> u8 {
    let mut bytes = Vec::new();
    let mut encoder = png::Encoder::new(&mut bytes, 1, 1);
    if sample.len() == 2 {
        encoder.set_depth(png::BitDepth::Sixteen);
    }
    let mut writer = encoder.write_header().unwrap();
    writer
        .write_chunk(png::chunk::gAMA, &gamma.to_be_bytes())
        .unwrap();
    if let Some((name, body)) = other_chunk {
        writer
            .write_chunk(png::chunk::ChunkType(name), body)
            .unwrap();
    }
    writer.write_image_data(sample).unwrap();
    writer.finish().unwrap();
    first_pixel(&bytes)[0]
}

#[test]
fn a_pngs_gamma_is_followed_unless_another_chunk_outranks_it() {
    assert_eq!(grey_level(&[128], 100_000, None), 188);
    assert_eq!(grey_level(&[128], 55_556, None), 146);
    assert_eq!(grey_level(&[20], 45_455, None), 20);
    // 100 of 65535 would be 0 in eight bits. Times 12.92 it is 5 of 255.
    assert_eq!(grey_level(&[0, 100], 100_000, None), 5);

    // Its name, and one byte in a stored block of zlib.
    let profile = b"p\0\0\x78\x01\x01\x01\0\xfe\xff\0\0\x01\0\x01";
    for chunk in [(*b"sRGB", b"\0".as_slice()), (*b"iCCP", profile)] {
        assert_eq!(grey_level(&[128], 100_000, Some(chunk)), 128);
    }
}

/// Whether the black of a picture is made white. `#` is black, `r` is red and `.` is clear.
fn is_reversed(rows: &[&str]) -> bool {
    let pixel = |x: u32, y: u32| match rows[y as usize].as_bytes()[x as usize] {
        b'#' => Rgba(BLACK),
        b'r' => Rgba(RED),
        _ => Rgba(CLEAR),
    };
    let picture = RgbaImage::from_fn(rows[0].len() as u32, rows.len() as u32, pixel);
    let end = Seconds::ZERO;
    let mut frames = [TimedImage { picture, end }];
    ink::illuminate(&mut frames);
    !frames[0].picture.pixels().any(|pixel| pixel.0 == BLACK)
}

#[test]
fn dark_ink_on_transparency_is_reversed_but_an_outline_is_not() {
    let lettering = ["#.#.###", "###..#.", "#.#.###"];
    let with_an_emblem = ["rr.#.#", "rr.###", "rr.#.#"];
    let sprite = ["..###..", ".#rrr#.", "..###..", ".#...#."];
    let night = ["######", "######"];
    assert!(is_reversed(&lettering));
    assert!(is_reversed(&with_an_emblem));
    assert!(!is_reversed(&sprite));
    assert!(!is_reversed(&night));
}

proptest! {
    #![proptest_config(seeded(3000))]

    #[test]
    fn a_damaged_picture_is_refused_or_has_a_size(
        which in 0..LOSSLESS.len() + 1,
        damage in prop::collection::vec(any::<(prop::sample::Index, u8)>(), 1..4),
        lost in 0..30_usize,
    ) {
        let mut bytes = match LOSSLESS.get(which) {
            Some(&format) => encoded(&ramp(), format),
            None => animated_webp(),
        };
        for (place, byte) in damage {
            *place.get_mut(&mut bytes) = byte;
        }
        match read(&bytes[..bytes.len() - lost], "test") {
            Ok(drawing) => prop_assert!(drawing.size().pixels() > 0),
            Err(error) => prop_assert!(error.summary().starts_with("test ")),
        }
    }
}

#[test]
fn a_jpeg_that_is_cut_off_says_so_even_if_its_thumbnail_is_whole() {
    let noise = image::RgbImage::from_fn(64, 64, |x, y| image::Rgb([(x * y * 37) as u8; 3]));
    let mut plain = Cursor::new(Vec::new());
    noise.write_to(&mut plain, ImageFormat::Jpeg).unwrap();
    let plain = plain.into_inner();
    // A comment that holds the start of a scan and the end of an image, as a thumbnail does.
    let comment = [0xff, 0xfe, 0, 6, 0xff, 0xda, 0xff, 0xd9];
    let whole = [&plain[..2], &comment, &plain[2..]].concat();
    let warnings = |bytes: &[u8]| read(bytes, "a.jpg").unwrap().take_warnings();
    assert!(warnings(&whole).is_empty());
    assert_eq!(
        warnings(&whole[..whole.len() - 500]),
        ["a.jpg is cut off, so part of the picture is missing"]
    );
}
