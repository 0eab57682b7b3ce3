//! An SVG shows what its author sees: its dots, and not what its fills cover.

use crate::sandbox::Sandbox;
use image::RgbImage;

const RASTER: &str = "--tap framebuffer";
const VECTOR: &str = "--tube ideal-vector --size 640x480";

/// On a page of 200 by 150, so that a unit is 3.2 pixels.
fn write_svg(sandbox: &Sandbox, body: &str) {
    let start = r#"<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 200 150">"#;
    sandbox.write("a.svg", format!("{start}{body}</svg>"));
}

fn picture(body: &str, options: &str) -> RgbImage {
    let sandbox = Sandbox::new();
    write_svg(&sandbox, body);
    sandbox.picture(&format!("a.svg {options}"))
}

fn lit_pixels(picture: &RgbImage) -> usize {
    picture.pixels().filter(|pixel| pixel[0] > 100).count()
}

/// Whether there is red light within a unit of a point of the page.
fn is_lit(picture: &RgbImage, x: u32, y: u32) -> bool {
    let near = |unit: u32| unit * 16 / 5 - 3..=unit * 16 / 5 + 3;
    near(y).any(|row| near(x).any(|column| picture[(column, row)][0] > 60))
}

fn stroke(path: &str, cap: &str, dashes: &str) -> String {
    format!(
        r#"<path d="{path}" fill="none" stroke="black" stroke-width="3" stroke-linecap="{cap}" stroke-dasharray="{dashes}"/>"#
    )
}

#[test]
fn caps_make_dots_of_the_right_area_on_a_raster() {
    const SQUARE: f64 = 9.6 * 9.6;
    const DISC: f64 = SQUARE * std::f64::consts::FRAC_PI_4;
    for (path, cap, dashes, area) in [
        ("M100 75h.01", "round", "none", DISC),
        ("M100 75z", "round", "none", DISC),
        ("M100 75h0", "square", "none", SQUARE),
        ("M100 75h0", "butt", "none", 0.0),
        ("M100 75h3", "square", "none", 2.0 * SQUARE),
        ("M20 75h160", "round", "0 12", 14.0 * DISC),
        ("M20 20l96 96", "square", "0 12", 12.0 * SQUARE),
        ("M20 75h160", "butt", "0 12", 0.0),
    ] {
        let lit = lit_pixels(&picture(&stroke(path, cap, dashes), RASTER)) as f64;
        // A side of 9.6 pixels lights 9 or 10.
        assert!((lit - area).abs() <= 0.1 * area, "{path}, {cap}: {lit}");
    }
}

#[test]
fn dots_and_specks_show_on_both_pipelines() {
    let body = stroke("M20 75h160", "round", "0 12")
        + &stroke("M50 30h.01", "square", "none")
        + r#"<circle cx="100" cy="30" r=".01" fill="none" stroke="black" stroke-width="3"/>
            <circle cx="150" cy="30" r=".1"/>
            <path d="M100 120z" stroke="black" stroke-width=".2" stroke-linecap="round"/>"#;
    for options in [RASTER, VECTOR] {
        let picture = picture(&body, options);
        for (x, y) in [
            (20, 75),
            (92, 75),
            (176, 75),
            (50, 30),
            (100, 30),
            (150, 30),
            (100, 120),
        ] {
            assert!(is_lit(&picture, x, y), "{x}, {y} with {options}");
        }
        assert!(!is_lit(&picture, 98, 75), "a gap, with {options}");
    }
}

const LINE: &str = r#"<path d="M10 75H190" stroke="black"/>"#;
const DISC: &str = r#"cx="100" cy="75" r="40" fill="white" stroke="black""#;

#[test]
fn an_opaque_fill_hides_the_lines_under_it() {
    for options in [RASTER, VECTOR] {
        let covered = picture(&format!("{LINE}<circle {DISC}/>"), options);
        let lit = [30, 57, 64, 100, 136, 143].map(|x| is_lit(&covered, x, 75));
        assert_eq!(lit, [true, true, false, false, false, true], "{options}");
        assert!(is_lit(&covered, 100, 35), "its own outline, with {options}");

        let on_top = picture(&format!("<circle {DISC}/>{LINE}"), options);
        assert!(is_lit(&on_top, 100, 75), "{options}");
    }
}

#[test]
fn a_line_shows_through_holes_and_through_what_is_not_opaque() {
    let frame = |rule: &str| {
        format!(r#"<path d="M50 25h100v100H50zM80 55h40v40H80z" fill="white" fill-rule="{rule}"/>"#)
    };
    let clip = r#"<clipPath id="c"><rect width="80" height="150"/></clipPath>"#;
    for (cover, shows) in [
        (frame("evenodd"), [false, true]),
        (frame("nonzero"), [false, false]),
        (
            format!(r#"{clip}<circle {DISC} clip-path="url(#c)"/>"#),
            [false, true],
        ),
        (
            format!(r#"<circle {DISC} fill-opacity=".5"/>"#),
            [true, true],
        ),
        (
            format!(r#"<g opacity=".5"><circle {DISC}/></g>"#),
            [true, true],
        ),
        (
            format!(r#"<circle {DISC} style="mix-blend-mode:multiply"/>"#),
            [true, true],
        ),
    ] {
        let picture = picture(&format!("{LINE}{cover}"), VECTOR);
        assert_eq!([70, 100].map(|x| is_lit(&picture, x, 75)), shows, "{cover}");
    }
}

#[test]
fn hatching_is_hidden_too() {
    let body = format!(r#"<rect x="20" y="20" width="160" height="110"/><circle {DISC}/>"#);
    let picture = picture(&body, &format!("{VECTOR} --hatch"));
    assert!(is_lit(&picture, 40, 75));
    assert!(!is_lit(&picture, 100, 75));
}

#[test]
fn a_placed_svg_hides_only_within_the_scenes_clip() {
    let sandbox = Sandbox::new();
    write_svg(&sandbox, &format!("{LINE}<circle {DISC}/>"));
    let scene = r#"Scene(size: (640, 480), items: [
        Line(from: (0, 208), to: (639, 208)),
        Group(clip: ((0, 0), (320, 479)), items: [Picture(file: "a.svg")]),
    ])"#;
    sandbox.write("s.ron", scene);
    let picture = sandbox.picture(&format!("s.ron {VECTOR}"));
    assert_eq!(
        [30, 90, 110].map(|x| is_lit(&picture, x, 85)),
        [true, false, true]
    );
}
