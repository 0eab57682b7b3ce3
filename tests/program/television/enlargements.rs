//! Screenshots that are enlargements, or have black bars.

use super::paint;
use crate::sandbox::Sandbox;
use image::codecs::gif::GifEncoder;
use image::imageops::{self, FilterType};
use image::{DynamicImage, Frame, RgbImage};

const TAP: &str = "--tube pvm --tap framebuffer";

/// Writes `own.png`: 256 by 224 pixels, in a few colours, that follow no pattern.
pub fn screenshot(sandbox: &Sandbox) -> RgbImage {
    const COLORS: [[u8; 3]; 4] = [[92, 148, 252], [200, 76, 12], [240, 240, 240], [0, 100, 0]];
    paint(sandbox, "own.png", (256, 224), |x, y| {
        let mixed = (x * 7919 + y * 104_729)
            .wrapping_pow(2)
            .wrapping_mul(0x9e37_79b9);
        COLORS[(mixed >> 30) as usize]
    });
    sandbox.image("own.png")
}

fn tripled(picture: &RgbImage) -> RgbImage {
    imageops::resize(picture, 768, 672, FilterType::Nearest)
}

#[test]
fn an_enlargement_is_shown_as_its_original_is_with_one_note() {
    let sandbox = Sandbox::new();
    let own = screenshot(&sandbox);
    let mut capture = RgbImage::new(1280, 720);
    imageops::replace(&mut capture, &tripled(&own), 256, 24);
    let on_tube = |name: &str| sandbox.picture(&format!("{name} --size 320x240"));
    for (picture, size) in [(tripled(&own), "768x672"), (capture, "1280x720")] {
        picture.save(sandbox.path("big.png")).unwrap();
        let messages = sandbox.messages(&format!("record big.png {TAP} -o out.png"));
        let notes = Vec::from_iter(messages.lines().filter(|line| line.contains("enlargement")));
        assert_eq!(notes.len(), 1, "{messages}");
        for word in [size, "256x224", "--resolution"] {
            assert!(notes[0].contains(word), "{messages}");
        }
        assert!(sandbox.image("out.png") == own, "{size}");
        assert!(on_tube("big.png") == on_tube("own.png"), "{size}");
    }
}

#[test]
fn a_resolution_or_a_scene_keeps_the_files_pixels() {
    let sandbox = Sandbox::new();
    let big = tripled(&screenshot(&sandbox));
    big.save(sandbox.path("big.png")).unwrap();
    sandbox.write(
        "placed.ron",
        r#"Scene(version: 1, size: (320, 240), items: [Picture(file: "big.png")])"#,
    );
    for arguments in [
        "check big.png --resolution 768x672",
        "check placed.ron",
        &format!("record big.png --resolution 768x672 {TAP} -o out.png"),
    ] {
        assert!(
            !sandbox.messages(arguments).contains("enlargement"),
            "{arguments}"
        );
    }
    assert!(sandbox.image("out.png") == big);
}

#[test]
fn an_animation_is_restored_though_it_starts_black() {
    let sandbox = Sandbox::new();
    let own = screenshot(&sandbox);
    let frames = [RgbImage::new(768, 672), tripled(&own)];
    let frames = frames.map(|picture| Frame::new(DynamicImage::from(picture).into_rgba8()));
    let mut bytes = Vec::new();
    GifEncoder::new(&mut bytes).encode_frames(frames).unwrap();
    sandbox.write("big.gif", bytes);
    assert!(sandbox.picture(&format!("big.gif --start 0.15 {TAP}")) == own);
}
