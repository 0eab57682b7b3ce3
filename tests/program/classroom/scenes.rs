//! Palettes, seed fills and antialiased areas, as the frame buffer holds them.

use crate::sandbox::Sandbox;
use image::RgbImage;

const RED: [u8; 3] = [255, 0, 0];
const LIME: [u8; 3] = [0, 255, 0];
const BLUE: [u8; 3] = [0, 0, 255];

fn buffer(fields: &str, options: &str) -> RgbImage {
    let sandbox = Sandbox::new();
    sandbox.write("s.ron", format!("Scene(size: (32, 24), {fields})"));
    sandbox.picture(&format!("s.ron --tube pvm --tap framebuffer {options}"))
}

fn count(buffer: &RgbImage, color: [u8; 3]) -> usize {
    buffer.pixels().filter(|pixel| pixel.0 == color).count()
}

/// How many white pixels would give as much light.
fn light(buffer: &RgbImage) -> f64 {
    buffer
        .pixels()
        .map(|pixel| (f64::from(pixel[1]) / 255.0).powf(2.3))
        .sum()
}

#[test]
fn a_cycle_moves_the_colours_of_its_entries_and_no_others() {
    let scene = r#"palette: ["black", "red", "lime", "blue"], cycles: [(entries: (1, 3), by: "t")],
        items: [Repeat(count: 4, items: [Point(at: ("i", 23), color: Entry("i"))]), Point(at: (4, 23), color: "darkred")]"#;
    for (start, expected) in [
        (0.1, [[0; 3], RED, LIME, BLUE, RED]),
        (1.1, [[0; 3], BLUE, RED, LIME, BLUE]),
        (3.1, [[0; 3], RED, LIME, BLUE, RED]),
    ] {
        let buffer = buffer(scene, &format!("--start {start}"));
        assert_eq!([0, 1, 2, 3, 4].map(|x| buffer.get_pixel(x, 0).0), expected);
    }
}

#[test]
fn a_palette_sets_the_bits_of_a_pixel() {
    let report = Sandbox::new().json("check palette --json");
    assert_eq!(report["raster"]["frame_buffer_bytes"], 96 * 72 / 2);
}

#[test]
fn a_palettes_mistakes_are_named_where_they_are() {
    let sandbox = Sandbox::new();
    for (fields, expected) in [
        (
            "items: [Point(at: (0, 0), color: Entry(1))]",
            "there is no palette",
        ),
        (
            r#"palette: ["red"], items: [Point(at: (0, 0), color: Entry(1))]"#,
            "there is no entry 1",
        ),
        ("palette: [], items: []", "1 to 256 colours"),
        ("palette: [Entry(0)], items: []", "its own entries"),
        (
            r#"palette: ["red"], cycles: [(entries: (0, 1), by: 1)], items: []"#,
            "entries 0 to 0",
        ),
        (
            "items: [SeedFill(at: (0, 0), connect: 6)]",
            "4 neighbours or 8",
        ),
    ] {
        sandbox.write("s.ron", format!("Scene(\n{fields})"));
        sandbox.refuses("check s.ron", 1, expected);
        sandbox.refuses("check s.ron", 1, "s.ron:2:");
    }
}

#[test]
fn a_flood_stops_at_any_colour_and_a_boundary_fill_only_at_its_own() {
    let filled = |fields: &str| {
        let scene = format!(
            r#"items: [
                Rectangle(at: (2, 2), size: (11, 11)),
                Line(from: (3, 3), to: (12, 12), color: "blue"),
                SeedFill(at: (10, 4), color: "red", {fields}),
            ]"#
        );
        count(&buffer(&scene, ""), RED)
    };
    assert_eq!(filled(""), 45);
    assert_eq!(filled("connect: 8"), 90);
    assert_eq!(filled(r#"boundary: "white""#), 100);
}

#[test]
fn a_seed_fill_sees_a_moving_outline_under_it() {
    let scene = r#"items: [Rectangle(at: (2, 2), size: ("5 + floor(t)", 5)), SeedFill(at: (4, 4), color: "red")]"#;
    assert_eq!(count(&buffer(scene, "--start 0.5"), RED), 16);
    assert_eq!(count(&buffer(scene, "--start 3.5"), RED), 28);
}

#[test]
fn an_antialiased_area_has_the_light_of_its_true_area() {
    for (item, area) in [
        (
            r#"Polygon(points: [(3.3, 2.1), (27.3, 4.1), (9.3, 20.1)], fill: "white", outline: false)"#,
            210.0,
        ),
        (
            r#"Circle(center: (15.2, 11.7), radius: 6.4, fill: "white", outline: false)"#,
            128.68,
        ),
        ("Line(from: (6, 5), to: (22, 17), width: 3)", 60.0),
    ] {
        let [sharp, smooth] = [false, true].map(|antialias| {
            buffer(
                &format!("items: [Group(antialias: {antialias}, items: [{item}])]"),
                "",
            )
        });
        let shades = |buffer: &RgbImage| {
            buffer
                .pixels()
                .filter(|pixel| (1..255).contains(&pixel[1]))
                .count()
        };
        assert_eq!(shades(&sharp), 0, "{item}");
        assert!(shades(&smooth) > 30, "{item}");
        assert!(
            (light(&smooth) / area - 1.0).abs() < 0.03,
            "{item}: {}",
            light(&smooth)
        );
    }
}
