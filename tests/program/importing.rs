//! SVG, Tektronix streams, pictures and video.

use crate::sandbox::{Sandbox, levels_apart};
use image::RgbImage;

fn svg(body: &str) -> String {
    format!(
        r#"<?xml version="1.0"?><svg xmlns="http://www.w3.org/2000/svg" xmlns:xlink="http://www.w3.org/1999/xlink" width="160mm" height="120mm" viewBox="0 0 640 480">{body}</svg>"#
    )
}

/// The brightest of each channel near a pixel.
fn near(picture: &RgbImage, x: u32, y: u32) -> [u8; 3] {
    let patch =
        || (y - 3..=y + 3).flat_map(|y| (x - 3..=x + 3).map(move |x| picture.get_pixel(x, y)));
    [0, 1, 2].map(|channel| patch().map(|pixel| pixel[channel]).max().unwrap())
}

#[test]
fn black_ink_on_white_glows_on_a_dark_screen_with_its_colours() {
    let sandbox = Sandbox::new();
    sandbox.write("drawing", svg(r##"<style>.big { font-size: 80px; fill: #00f }</style>
        <defs><path id="bar" d="M0 0H100"/><clipPath id="two"><rect x="100" y="180" width="50" height="40"/><rect x="250" y="180" width="50" height="40"/></clipPath></defs>
        <rect width="100%" height="100%" fill="white"/>
        <use xlink:href="#bar" transform="translate(50 40) rotate(90)" stroke="black"/>
        <circle cx="500" cy="100" r="60" fill="red"/>
        <rect x="460" y="280" width="120" height="100"/><text x="520" y="350" text-anchor="middle" font-size="60" fill="white">I</text>
        <path d="M20 200H400" stroke="#000" clip-path="url(#two)"/>
        <path d="M20 260H400" stroke="#000" stroke-dasharray="40 40"/>
        <text x="320" y="400" text-anchor="middle" class="big"><tspan>I</tspan></text>"##));
    for (options, inside) in [
        ("--tap framebuffer", true),
        ("--tube ideal-vector --size 640x480", false),
        ("--tube ideal-vector --size 640x480 --hatch", true),
    ] {
        let picture = sandbox.picture(&format!("drawing {options}"));
        assert!(
            near(&picture, 520, 330)[0] > near(&picture, 490, 330)[0].saturating_add(30),
            "white lettering on a box: {options}"
        );
        let lit = |x: u32, y: u32| near(&picture, x, y).map(|level| level > 100);
        assert_eq!(
            [
                lit(50, 90),
                lit(125, 200),
                lit(275, 200),
                lit(40, 260),
                lit(120, 260)
            ],
            [[true; 3]; 5],
            "{options}"
        );
        assert_eq!(
            [
                lit(600, 440),
                lit(200, 200),
                lit(350, 200),
                lit(80, 260),
                lit(320, 330)
            ],
            [[false; 3]; 5],
            "{options}"
        );
        assert_eq!(
            [lit(560, 100), lit(500, 100), lit(320, 375)],
            [
                [true, false, false],
                [inside, false, false],
                [false, false, true]
            ],
            "{options}"
        );
    }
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
    sandbox.write(
        "a.svg",
        svg(r#"<path d="M9 9A1e15 1e15 0 0 0 300 200" stroke="red"/>"#),
    );
    sandbox.run("check a.svg");
}

#[test]
fn an_svg_reads_no_other_file_and_names_what_it_leaves_out_once() {
    let sandbox = Sandbox::new();
    RgbImage::from_pixel(9, 9, [255; 3].into())
        .save(sandbox.path("secret.png"))
        .unwrap();
    sandbox.write(
        "other.svg",
        svg(r#"<circle id="c" cx="300" cy="200" r="150" fill="red"/>"#),
    );
    let images = r#"<image width="640" height="480" xlink:href="secret.png"/><image width="640" height="480" xlink:href="other.svg"/><use xlink:href="other.svg#c"/>"#;
    sandbox.write(
        "a.svg",
        svg(&format!(
            r#"{images}<filter id="f"><feGaussianBlur/></filter><path d="M9 9L20 20" stroke="black" filter="url(#f)"/>"#
        )),
    );
    assert_eq!(
        sandbox.messages("check a.svg"),
        "warning: left out of a.svg: filters, images\n"
    );
    assert_eq!(
        near(&sandbox.picture("a.svg --tap framebuffer"), 300, 200),
        [0; 3]
    );
}

#[test]
fn a_scene_places_an_svg_from_beside_itself() {
    let sandbox = Sandbox::new();
    std::fs::create_dir(sandbox.path("show")).unwrap();
    sandbox.write(
        "show/top.svg",
        svg(r#"<rect width="640" height="240" fill="lime"/>"#),
    );
    sandbox.write(
        "show/s.ron",
        r#"Scene(items: [Picture(file: "top.svg", at: ("100 + 100 * t", 100), size: (40, 40))])"#,
    );
    let picture = sandbox.picture("show/s.ron --tap framebuffer --start 1");
    assert_eq!(
        [
            near(&picture, 220, 110),
            near(&picture, 220, 132),
            near(&picture, 120, 110)
        ],
        [[0, 255, 0], [0; 3], [0; 3]]
    );
}

#[test]
fn gnuplot_draws_on_the_storage_tube_page_by_page() {
    let sandbox = Sandbox::new();
    sandbox.write(
        "plots",
        sandbox.tool("gnuplot", "-e set~term~tek40xx;~unset~key;~plot~x;~plot~-x"),
    );
    assert_eq!(
        sandbox.json("check plots --json")["vector"]["tube"],
        "tek4014"
    );
    for (options, rises) in [
        ("--page 1", true),
        ("", false),
        ("--start 1", true),
        ("--start 4", false),
        ("--display raster", false),
    ] {
        let picture = sandbox.picture(&format!("plots --size 200x150 {options}"));
        assert_eq!(
            [
                near(&picture, 151, 40)[1] > 90,
                near(&picture, 151, 107)[1] > 90
            ],
            [rises, !rises],
            "{options}"
        );
    }
    assert!(
        near(
            &sandbox.picture("plots --size 200x150 --baud 300 --start 4"),
            151,
            40
        )[1] < 40,
        "a slow line has not got that far"
    );
    sandbox.refuses("record plots --page 3 -o x.png", 1, "its pages are 1 to 2");
}

#[test]
fn a_jpeg_is_turned_upright_and_a_photograph_is_scaled_to_the_mode() {
    let sandbox = Sandbox::new();
    let mut plain = Vec::new();
    let left_lit = RgbImage::from_fn(1200, 900, |x, _| {
        if x < 600 { [255; 3] } else { [0; 3] }.into()
    });
    left_lit
        .write_to(
            &mut std::io::Cursor::new(&mut plain),
            image::ImageFormat::Jpeg,
        )
        .unwrap();
    let turned_right = b"\xff\xe1\x00\x22Exif\0\0MM\0\x2a\0\0\0\x08\0\x01\x01\x12\0\x03\0\0\0\x01\0\x06\0\0\0\0\0\0";
    sandbox.write("photo", [&plain[..2], turned_right, &plain[2..]].concat());
    let buffer = sandbox.picture("photo --tap framebuffer");
    assert_eq!(buffer.dimensions(), (640, 480));
    assert_eq!(
        [(320, 100), (320, 380), (60, 100)].map(|(x, y)| near(&buffer, x, y)[0] > 128),
        [true, false, false]
    );
}

#[test]
fn animation_and_video_play_in_time_and_video_keeps_its_sound() {
    let sandbox = Sandbox::new();
    let ramp = "-v error -f lavfi -i color=s=32x24:r=10:d=20,format=gbrp,geq=r=N:g=N:b=N";
    sandbox.tool(
        "ffmpeg",
        &format!("{ramp} -f lavfi -i sine=440:d=20:r=8000 -c:v ffv1 -c:a flac -f matroska film"),
    );
    sandbox.tool("ffmpeg", "-v error -i film -t 2 -pix_fmt gray -f gif loop");
    let level = |options: &str| {
        sandbox
            .picture(&format!("{options} --tap framebuffer"))
            .get_pixel(9, 9)[0]
    };
    assert_eq!(
        [
            "film --start 0.55",
            "film --start 15.25",
            "film --start 30",
            "loop --start 1.25",
            "loop --start 2.35"
        ]
        .map(level),
        [5, 152, 0, 12, 3]
    );

    sandbox.run("record film --size 32x24 --start 1 --duration 1 -o out.mkv");
    let sound = |input: &str| {
        sandbox.tool(
            "ffmpeg",
            &format!("-v error -i {input} -af pan=mono|c0=c0 -f s16le -"),
        )
    };
    assert_eq!(
        levels_apart(&sound("out.mkv"), &sound("film")[16000..32000]),
        0
    );
}

#[test]
fn what_cannot_be_read_is_named_and_bombs_are_refused() {
    let sandbox = Sandbox::new();
    let mut huge = Vec::new();
    png::Encoder::new(&mut huge, 60000, 60000)
        .write_header()
        .unwrap()
        .write_chunk(png::chunk::IDAT, &[0x78, 0x9c])
        .unwrap();
    sandbox.write("bomb", svg(&" ".repeat(65 << 20)));
    sandbox.tool("gzip", "-1 bomb");
    sandbox.refuses("check bomb.gz", 1, "limit of 64 MiB");
    let files: [(Vec<u8>, &str); 7] = [
        (huge, "is 60000x60000; the limit is 64 megapixels"),
        (b"%PDF-1.7 (x)".into(), "seems to be a PDF document"),
        (b"just some notes".into(), "seems to be plain text"),
        (b"<html><body/></html>".into(), "not SVG"),
        (svg("<g>").into(), "seems to be SVG, but"),
        (svg(&"<g>".repeat(100_000)).into(), "deeper than the limit"),
        (
            b"\0\0\0\x18ftypisom and nothing more".into(),
            "seems to be video",
        ),
    ];
    for (content, expected) in files {
        sandbox.write("file", content);
        sandbox.refuses("check file", 1, expected);
    }
}
