//! SVG, Tektronix streams, pictures and video.

use crate::sandbox::{Sandbox, levels_apart};
use image::{ImageFormat, Rgb, RgbImage};
use std::io::Cursor;

fn svg(body: &str) -> String {
    format!(
        r#"<?xml version="1.0"?>
        <svg xmlns="http://www.w3.org/2000/svg" xmlns:xlink="http://www.w3.org/1999/xlink"
            width="160mm" height="120mm" viewBox="0 0 640 480">{body}</svg>"#
    )
}

/// The brightest of each channel within three pixels of (`x`, `y`).
fn near(picture: &RgbImage, x: u32, y: u32) -> [u8; 3] {
    let mut brightest = [0; 3];
    for row in y - 3..=y + 3 {
        for column in x - 3..=x + 3 {
            let pixel = picture.get_pixel(column, row);
            brightest = std::array::from_fn(|channel| pixel[channel].max(brightest[channel]));
        }
    }
    brightest
}

/// The strong channels near a pixel: `"rgb"` for white, and `""` for dark.
fn guns(picture: &RgbImage, x: u32, y: u32) -> String {
    let levels = "rgb".chars().zip(near(picture, x, y));
    levels
        .filter(|&(_, level)| level > 100)
        .map(|(gun, _)| gun)
        .collect()
}

const INK_ON_PAPER: &str = r##"
    <style>.big { font-size: 80px; fill: #00f }</style>
    <defs>
        <path id="bar" d="M0 0H100"/>
        <clipPath id="two">
            <rect x="100" y="180" width="50" height="40"/>
            <rect x="250" y="180" width="50" height="40"/>
        </clipPath>
    </defs>
    <rect width="100%" height="100%" fill="white"/>
    <use xlink:href="#bar" transform="translate(50 40) rotate(90)" stroke="black"/>
    <circle cx="500" cy="100" r="60" fill="red"/>
    <rect x="460" y="280" width="120" height="100"/>
    <text x="520" y="350" text-anchor="middle" font-size="60" fill="white">I</text>
    <path d="M20 200H400" stroke="#000" clip-path="url(#two)"/>
    <path d="M20 260H400" stroke="#000" stroke-dasharray="40 40"/>
    <text x="320" y="400" text-anchor="middle" class="big"><tspan>I</tspan></text>"##;

#[test]
fn black_ink_on_white_glows_on_a_dark_screen_with_its_colours() {
    let sandbox = Sandbox::new();
    sandbox.write("drawing", svg(INK_ON_PAPER));
    for (options, inside_circle) in [
        ("--tap framebuffer", "r"),
        ("--tube ideal-vector --size 640x480", ""),
        ("--tube ideal-vector --size 640x480 --hatch", "r"),
    ] {
        let picture = sandbox.picture(&format!("drawing {options}"));
        let expect = |what: &str, x: u32, y: u32, expected: &str| {
            assert_eq!(guns(&picture, x, y), expected, "{what}, {options}");
        };
        expect("the paper", 600, 440, "");
        expect("the turned bar", 50, 90, "rgb");
        expect("in the first clip", 125, 200, "rgb");
        expect("between the clips", 200, 200, "");
        expect("in the second clip", 275, 200, "rgb");
        expect("after the clips", 350, 200, "");
        expect("a dash", 40, 260, "rgb");
        expect("a gap", 80, 260, "");
        expect("the next dash", 120, 260, "rgb");
        expect("the circle's edge", 560, 100, "r");
        expect("the circle's centre", 500, 100, inside_circle);
        expect("the big letter", 320, 375, "b");
        expect("above the big letter", 320, 330, "");

        let [lettering, ..] = near(&picture, 520, 330);
        let [its_box, ..] = near(&picture, 490, 330);
        assert!(lettering > its_box.saturating_add(30), "{options}");
    }
}

#[test]
fn svgz_gives_the_same_picture() {
    let sandbox = Sandbox::new();
    sandbox.write("drawing", svg(INK_ON_PAPER));
    sandbox.tool("gzip", "-k drawing");
    assert!(sandbox.picture("drawing.gz --size 80x60") == sandbox.picture("drawing --size 80x60"));
}

#[test]
fn an_svg_with_a_vast_arc_is_refused() {
    let sandbox = Sandbox::new();
    for shape in [
        r#"<path d="M16 7a6 6 0 10 0 8E49"/>"#,
        r#"<circle r="1e60"/>"#,
    ] {
        sandbox.write("a.svg", svg(shape));
        sandbox.refuses("check a.svg", 1, "pass the limit of 4000000 curves");
    }

    // This one is merely large, and so as good as straight.
    let arc = r#"<path d="M9 9A1e15 1e15 0 0 0 300 200" stroke="red"/>"#;
    sandbox.write("a.svg", svg(arc));
    assert_eq!(sandbox.messages("check a.svg"), "");
}

#[test]
fn an_svg_reads_no_other_file_and_names_what_it_leaves_out_once() {
    let sandbox = Sandbox::new();
    let white = RgbImage::from_pixel(9, 9, Rgb([255; 3]));
    white.save(sandbox.path("secret.png")).unwrap();
    let circle = r#"<circle id="c" cx="300" cy="200" r="150" fill="red"/>"#;
    sandbox.write("other.svg", svg(circle));
    let body = r#"
        <image width="640" height="480" xlink:href="secret.png"/>
        <image width="640" height="480" xlink:href="other.svg"/>
        <use xlink:href="other.svg#c"/>
        <filter id="f"><feGaussianBlur/></filter>
        <path d="M9 9L20 20" stroke="black" filter="url(#f)"/>"#;
    sandbox.write("a.svg", svg(body));

    assert_eq!(
        sandbox.messages("check a.svg"),
        "warning: left out of a.svg: filters, images\n"
    );
    let picture = sandbox.picture("a.svg --tap framebuffer");
    assert_eq!(near(&picture, 300, 200), [0; 3]);
}

#[test]
fn a_scene_places_an_svg_from_beside_itself() {
    let sandbox = Sandbox::new();
    std::fs::create_dir(sandbox.path("show")).unwrap();
    let upper_half = r#"<rect width="640" height="240" fill="lime"/>"#;
    sandbox.write("show/top.svg", svg(upper_half));
    let scene = r#"Scene(items: [
        Picture(file: "top.svg", at: ("100 + 100 * t", 100), size: (40, 40)),
    ])"#;
    sandbox.write("show/s.ron", scene);

    let picture = sandbox.picture("show/s.ron --tap framebuffer --start 1");
    assert_eq!(near(&picture, 220, 110), [0, 255, 0], "its upper half");
    assert_eq!(near(&picture, 220, 132), [0; 3], "its lower half");
    assert_eq!(near(&picture, 120, 110), [0; 3], "where it started");
}

#[test]
fn gnuplot_draws_on_the_storage_tube_page_by_page() {
    let sandbox = Sandbox::new();
    let rising_then_falling = "-e set~term~tek40xx;~unset~key;~plot~x;~plot~-x";
    sandbox.write("plots", sandbox.tool("gnuplot", rising_then_falling));
    let report = sandbox.json("check plots --json");
    assert_eq!(report["vector"]["tube"], "tek4014");

    // The green at the upper right and at the lower right.
    let levels = |options: &str| {
        let picture = sandbox.picture(&format!("plots --size 200x150 {options}"));
        [40, 107].map(|y| near(&picture, 151, y)[1])
    };
    for options in ["--page 1", "--start 1"] {
        let [upper, lower] = levels(options);
        assert!(upper > 90 && lower <= 90, "it rises with `{options}`");
    }
    for options in ["", "--start 4", "--display raster"] {
        let [upper, lower] = levels(options);
        assert!(upper <= 90 && lower > 90, "it falls with `{options}`");
    }
    let [upper, _] = levels("--baud 300 --start 4");
    assert!(upper < 40, "a slow line has not got that far");
    sandbox.refuses("record plots --page 3 -o x.png", 1, "its pages are 1 to 2");
}

#[test]
fn a_jpeg_is_turned_upright_and_a_photograph_is_scaled_to_the_mode() {
    /// An Exif segment with one entry: orientation 6, a quarter turn to the right.
    const TURNED_RIGHT: &[u8] = b"\xff\xe1\x00\x22Exif\0\0MM\0\x2a\0\0\0\x08\
        \0\x01\x01\x12\0\x03\0\0\0\x01\0\x06\0\0\0\0\0\0";

    let sandbox = Sandbox::new();
    let level = |x: u32| if x < 600 { 255 } else { 0 };
    let left_lit = RgbImage::from_fn(1200, 900, |x, _| Rgb([level(x); 3]));
    let mut jpeg = Cursor::new(Vec::new());
    left_lit.write_to(&mut jpeg, ImageFormat::Jpeg).unwrap();
    let (start_marker, rest) = jpeg.get_ref().split_at(2);
    sandbox.write("photo", [start_marker, TURNED_RIGHT, rest].concat());

    let buffer = sandbox.picture("photo --tap framebuffer");
    assert_eq!(buffer.dimensions(), (640, 480));
    let is_lit = |x: u32, y: u32| near(&buffer, x, y)[0] > 128;
    assert!(is_lit(320, 100), "the top");
    assert!(!is_lit(320, 380), "the bottom");
    assert!(!is_lit(60, 100), "the margin beside it");
}

#[test]
fn animation_and_video_play_in_time_and_video_keeps_its_sound() {
    let sandbox = Sandbox::new();
    // Ten frames a second, each as bright as its number.
    let film = "-v error -f lavfi -i color=s=32x24:r=10:d=20,format=gbrp,geq=r=N:g=N:b=N \
        -f lavfi -i sine=440:d=20:r=8000 -c:v ffv1 -c:a flac -f matroska film";
    sandbox.tool("ffmpeg", film);
    sandbox.tool("ffmpeg", "-v error -i film -t 2 -pix_fmt gray -f gif loop");

    let frame_number = |options: &str| {
        let buffer = sandbox.picture(&format!("{options} --tap framebuffer"));
        buffer.get_pixel(9, 9)[0]
    };
    assert_eq!(frame_number("film --start 0.55"), 5);
    assert_eq!(frame_number("film --start 15.25"), 152);
    assert_eq!(frame_number("film --start 30"), 199);
    assert_eq!(frame_number("loop --start 1.25"), 12);
    assert_eq!(frame_number("loop --start 2.35"), 3);

    sandbox.run("record film --size 32x24 --start 1 --duration 1 -o out.mkv");
    let sound = |input: &str| {
        let arguments = format!("-v error -i {input} -af pan=mono|c0=c0 -f s16le -");
        sandbox.tool("ffmpeg", &arguments)
    };
    let second_second = &sound("film")[16000..32000];
    assert_eq!(levels_apart(&sound("out.mkv"), second_second), 0);
}

#[test]
fn what_cannot_be_read_is_named() {
    let sandbox = Sandbox::new();
    let refuses = |content: &[u8], expected: &str| {
        sandbox.write("file", content);
        sandbox.refuses("check file", 1, expected);
    };
    refuses(b"%PDF-1.7 (x)", "seems to be a PDF document");
    refuses(b"just some notes", "seems to be plain text");
    refuses(b"<html><body/></html>", "not SVG");
    refuses(svg("<g>").as_bytes(), "seems to be SVG, but");
    refuses(b"\0\0\0\x18ftypisom and nothing more", "seems to be video");
}

#[test]
fn bombs_are_refused() {
    let sandbox = Sandbox::new();
    sandbox.write("bomb", svg(&" ".repeat(65 << 20)));
    sandbox.tool("gzip", "-1 bomb");
    sandbox.refuses("check bomb.gz", 1, "limit of 64 MiB");

    sandbox.write("deep", svg(&"<g>".repeat(100_000)));
    sandbox.refuses("check deep", 1, "deeper than the limit");

    let mut huge = Vec::new();
    let mut writer = png::Encoder::new(&mut huge, 60000, 60000)
        .write_header()
        .unwrap();
    writer.write_chunk(png::chunk::IDAT, &[0x78, 0x9c]).unwrap();
    drop(writer);
    sandbox.write("huge", huge);
    sandbox.refuses(
        "check huge",
        1,
        "is 60000x60000; the limit is 64 megapixels",
    );
}

#[test]
fn a_placed_file_keeps_all_its_warnings() {
    let sandbox = Sandbox::new();
    let header = |points: u8| [b"ILDA\0\0\0\x01", &[b' '; 16][..], &[0, points], &[0; 6]].concat();
    let unknown_color = [0, 0, 0, 0, 0, 200];
    sandbox.write(
        "a.ild",
        [header(2), unknown_color.repeat(2), header(5)].concat(),
    );
    sandbox.write("a.ron", r#"Scene(items: [Picture(file: "a.ild")])"#);
    let messages = sandbox.messages("check a.ron");
    assert!(
        messages.contains("is cut off") && messages.contains("palette lacks"),
        "{messages}"
    );
}
