//! What each overlay draws, where, and in which colour.
//!
//! The places follow from the scene, the VGA timing and the beam's speeds. Frames are 640 by 480, so a
//! scene unit is two pixels, unless a strip or a title takes room from the tube.

use crate::sandbox::Sandbox;
use image::RgbImage;
use kurbo::{Line, ParamCurveNearest, Point, Rect};

const SCENE: &str = r#"Scene(
    title: "HH",
    caption: "HHHHHHHH",
    items: [
        Line(from: (40, 200), to: (280, 200), color: "red"),
        Line(from: (40, 40), to: (280, 40), color: "red"),
    ],
)"#;
/// The ends of the scene's two bars, in pixels.
const LEFT: f64 = 81.0;
const RIGHT: f64 = 561.0;
const UPPER: f64 = 79.0;
const LOWER: f64 = 399.0;

/// 525 lines of 800 pixel times, at 25.175 MHz.
const RASTER: &str = "--tube ideal-raster --mode 640x480";
/// A bar is one picture height long, and takes 1⅔ ms. The two moves take 24 µs each.
const VECTOR: &str = "--tube ideal-vector --set writing_speed=0.6";
/// The raster's beam is at the start of column 160 of line 120.
const RASTER_MIDWAY: &str = "--start 0.00381966";
/// The vector beam has made a move, and drawn half of the upper bar.
const VECTOR_MIDWAY: &str = "--start 0.00085737";

type Rgb = [u8; 3];
const WHITE: Rgb = [0xe8, 0xec, 0xf0];
const SILVER: Rgb = [0xc0, 0xca, 0xd6];
const GREY: Rgb = [0x8f, 0x98, 0xa3];
const AMBER: Rgb = [0xff, 0xb8, 0x40];
const BLUE: Rgb = [0x50, 0xc8, 0xff];
const GREEN: Rgb = [0x60, 0xe8, 0x90];
const SLATE: Rgb = [0x5a, 0x6e, 0x96];

fn frame_of(scene: &str, options: &str) -> RgbImage {
    let sandbox = Sandbox::new();
    sandbox.write("scene.ron", scene);
    sandbox.picture(&format!("scene.ron --size 640x480 {options}"))
}

fn raster(overlay: &str) -> RgbImage {
    frozen(RASTER, RASTER_MIDWAY, overlay)
}

fn vector(overlay: &str) -> RgbImage {
    frozen(VECTOR, VECTOR_MIDWAY, overlay)
}

/// A frame so brief that the beam stands still.
fn frozen(tube: &str, start: &str, overlay: &str) -> RgbImage {
    frame_of(
        SCENE,
        &format!("{tube} {start} --speed 1e-7 --overlay none,{overlay}"),
    )
}

/// The centres of the pixels that pass `test`.
fn pixels_where(picture: &RgbImage, test: impl Fn(Rgb) -> bool) -> Vec<Point> {
    picture
        .enumerate_pixels()
        .filter(|(_, _, pixel)| test(pixel.0))
        .map(|(x, y, _)| Point::new(f64::from(x) + 0.5, f64::from(y) + 0.5))
        .collect()
}

/// The pixels that are in `color`. A smooth line that lies between two rows gives each 1/√2 of its strength.
fn ink(picture: &RgbImage, color: Rgb) -> Vec<Point> {
    let total = |levels: Rgb| levels.map(f64::from).iter().sum::<f64>();
    pixels_where(picture, |pixel| {
        let strength = total(pixel) / total(color);
        let error = |gun: usize| f64::from(pixel[gun]) - strength * f64::from(color[gun]);
        (0.7..=1.0).contains(&strength) && (0..3).all(|gun| error(gun).abs() < 1.5)
    })
}

#[track_caller]
fn bounds(points: &[Point]) -> Rect {
    let first = *points.first().expect("something is drawn in this colour");
    let start = Rect::from_points(first, first);
    points
        .iter()
        .fold(start, |bounds, &point| bounds.union_pt(point))
}

#[track_caller]
fn assert_near(actual: f64, expected: f64, tolerance: f64) {
    assert!(
        (actual - expected).abs() <= tolerance,
        "{actual} is not {expected} ± {tolerance}"
    );
}

/// That `points` lie on a circle, and all round it.
#[track_caller]
fn assert_ring(points: &[Point], center: Point, radius: f64) {
    for point in points {
        assert_near(point.distance(center), radius, 1.5);
    }
    let bounds = bounds(points);
    assert_near(bounds.width(), 2.0 * radius, 2.0);
    assert_near(bounds.height(), 2.0 * radius, 2.0);
}

/// That `points` lie on `lines`, and that each of those is dashed: lit for about half of its length.
#[track_caller]
fn assert_dashed(points: &[Point], lines: [Line; 2]) {
    let is_on = |line: Line, point: Point| line.nearest(point, 1e-9).distance_sq < 1.5 * 1.5;
    for &point in points {
        assert!(lines.iter().any(|&line| is_on(line, point)), "{point}");
    }
    for line in lines {
        let on_line = points.iter().filter(|&&point| is_on(line, point));
        let mut columns: Vec<u32> = on_line.map(|point| point.x as u32).collect();
        columns.sort_unstable();
        columns.dedup();
        let share = columns.len() as f64 / (line.p1.x - line.p0.x).abs();
        assert_near(share, 0.5, 0.15);
    }
}

/// That `text` is one line of lettering, centred across the frame.
#[track_caller]
fn assert_centred_line(text: Rect) {
    assert_near(text.center().x, 320.0, 3.0);
    assert!((6.0..16.0).contains(&text.height()), "{text}");
    assert!(text.width() > text.height(), "{text}");
}

#[test]
fn with_no_overlay_nothing_is_in_their_colours() {
    for picture in [raster("none"), vector("none")] {
        for color in [WHITE, SILVER, GREY, AMBER, BLUE, GREEN, SLATE] {
            assert_eq!(ink(&picture, color), []);
        }
    }
}

#[test]
fn an_amber_ring_surrounds_a_beam_that_may_draw() {
    assert_ring(&ink(&raster("beam"), AMBER), Point::new(160.0, 120.5), 6.0);

    let middle_of_bar = Point::new(LEFT.midpoint(RIGHT), UPPER);
    assert_ring(&ink(&vector("beam"), AMBER), middle_of_bar, 6.0);
}

#[test]
fn the_ring_is_blue_in_a_blanked_move() {
    // Halfway from the end of the upper bar to the start of the lower.
    let picture = frozen(VECTOR, "--start 0.00170272", "beam");
    let halfway = Point::new(LEFT.midpoint(RIGHT), UPPER.midpoint(LOWER));
    assert_ring(&ink(&picture, BLUE), halfway, 6.0);
    assert_eq!(ink(&picture, AMBER), []);
}

#[test]
fn retrace_and_blanked_moves_are_dashed() {
    let line_retrace = Line::new((640.0, 120.5), (0.0, 121.5));
    let field_retrace = Line::new((640.0, 480.0), (0.0, 0.0));
    assert_dashed(&ink(&raster("moves"), SLATE), [line_retrace, field_retrace]);

    let down = Line::new((RIGHT, UPPER), (LEFT, LOWER));
    let back_up = Line::new((RIGHT, LOWER), (LEFT, UPPER));
    assert_dashed(&ink(&vector("moves"), SLATE), [down, back_up]);
}

#[test]
fn the_ghost_shows_faintly_what_the_beam_has_not_reached() {
    let lower_half = |picture: &RgbImage, test: fn(Rgb) -> bool| {
        let mut points = pixels_where(picture, test);
        points.retain(|point| point.y > 240.0);
        points
    };
    let is_lit = |pixel: Rgb| pixel != [0; 3];
    // About a quarter of full strength: the frame buffer's own red, or a vector's line in grey.
    let is_faint_red: fn(Rgb) -> bool = |pixel| matches!(pixel, [55..=65, 0, 0]);
    let is_faint_grey: fn(Rgb) -> bool =
        |pixel| pixel.iter().all(|level| (30..=65).contains(level));

    assert_eq!(lower_half(&raster("none"), is_lit), []);
    assert_eq!(lower_half(&vector("none"), is_lit), []);
    for (picture, is_faint) in [
        (raster("ghost"), is_faint_red),
        (vector("ghost"), is_faint_grey),
    ] {
        for bar in [is_faint, is_lit].map(|test| bounds(&lower_half(&picture, test))) {
            assert_near(bar.x0, LEFT, 1.5);
            assert_near(bar.x1, RIGHT, 1.5);
            assert_near(bar.y0, LOWER, 1.5);
            assert_near(bar.y1, LOWER, 1.5);
        }
    }
}

#[test]
fn the_title_is_white_over_a_silver_caption_at_the_top() {
    for picture in [raster("title"), vector("title")] {
        let title = bounds(&ink(&picture, WHITE));
        let caption = bounds(&ink(&picture, SILVER));
        assert_centred_line(title);
        assert_centred_line(caption);
        assert!(title.y1 < caption.y0 && caption.y1 < 48.0);
        // The caption has four times the letters, in smaller type.
        assert!(caption.height() < title.height());
        assert!(caption.width() > 2.5 * title.width());
    }
}

#[test]
fn a_long_caption_takes_a_second_line_at_the_same_size_and_clear_of_the_tube() {
    let scene = SCENE.replace("HHHHHHHH", &"HHHHHHHH ".repeat(10));
    let picture = frame_of(
        &scene,
        "--tube ideal-raster --set ambient=0.01 --overlay title",
    );
    let rows = |picture: &RgbImage| {
        let mut rows: Vec<f64> = ink(picture, SILVER).iter().map(|point| point.y).collect();
        rows.dedup();
        rows
    };
    let (short, long) = (rows(&raster("title")), rows(&picture));
    assert_eq!(long.len(), 2 * short.len());
    // Room light shows where the face begins.
    let under = long[long.len() - 1] as u32 + 3;
    assert!((0..640).all(|x| picture.get_pixel(x, under).0 == [0; 3]));
    assert_ne!(picture.get_pixel(320, under + 12).0, [0; 3]);
}

#[test]
fn a_tubes_name_is_white_over_its_silver_facts_at_the_bottom() {
    for picture in [raster("captions"), vector("captions")] {
        let name = bounds(&ink(&picture, WHITE));
        let facts = bounds(&ink(&picture, SILVER));
        assert_centred_line(name);
        assert_centred_line(facts);
        assert!(name.y0 > 432.0 && name.y1 < facts.y0);
        assert!(facts.width() > 2.0 * name.width());
    }
}

#[test]
fn the_status_is_an_amber_line_at_the_bottom_that_follows_the_beam() {
    for picture in [raster("status"), vector("status")] {
        let status = bounds(&ink(&picture, AMBER));
        assert_centred_line(status);
        assert!(status.y0 > 456.0);
    }

    // Just into line 1, the line and the column have one digit each instead of three.
    let early = frozen(RASTER, "--start 0.00003184", "status");
    let width = |picture: &RgbImage| bounds(&ink(picture, AMBER)).width();
    // Inter's tabular digits are 1327 units wide. Its capitals, here 10 pixels, are 1490.
    let four_digits = 4.0 * 10.0 * 1327.0 / 1490.0;
    assert_near(width(&raster("status")) - width(&early), four_digits, 2.0);
}

/// The shares of the budget's bar that are green and blue, which must start it in that order.
fn budget_shares(picture: &RgbImage) -> [f64; 2] {
    let top = bounds(&ink(picture, GREEN)).y0;
    assert!(top > 450.0);
    let in_row = |mut points: Vec<Point>| {
        points.retain(|point| point.y == top);
        points
    };
    let bar = bounds(&in_row(pixels_where(picture, |pixel| pixel != [0; 3])));
    let drawing = bounds(&in_row(ink(picture, GREEN)));
    let blank = bounds(&in_row(ink(picture, BLUE)));
    assert_eq!(drawing.x0, bar.x0);
    assert_eq!(blank.x0, drawing.x1 + 1.0);
    [drawing, blank].map(|part| (part.width() + 1.0) / (bar.width() + 1.0))
}

#[test]
fn a_rolling_picture_keeps_its_share_of_blanking() {
    let picture = frozen("--tube tv-ntsc --set v_hold=50", RASTER_MIDWAY, "budget");
    let [drawing, blank] = budget_shares(&picture);
    assert!(
        (0.7..0.8).contains(&drawing) && blank > 0.2,
        "{drawing} and {blank}"
    );
}

#[test]
fn the_budget_divides_a_refresh_into_drawing_blank_travel_and_idling() {
    let [drawing, blank] = budget_shares(&raster("budget"));
    let visible = (640.0 * 480.0) / (800.0 * 525.0);
    assert_near(drawing, visible, 0.003);
    assert_near(blank, 1.0 - visible, 0.003);

    // Two bars of 1⅔ ms and two moves of 24 µs, in 16⅔ ms.
    let [drawing, blank] = budget_shares(&vector("budget"));
    assert_near(drawing, 0.2, 0.003);
    assert_near(blank, 0.003, 0.002);
}

/// The trace of one voltage, without the letter on its left.
fn voltage(picture: &RgbImage, color: Rgb) -> Vec<Point> {
    let mut points = ink(picture, color);
    let letter_end = bounds(&points).x0 + 9.0;
    points.retain(|point| point.x > letter_end);
    points
}

#[test]
fn the_voltages_are_three_lanes_under_the_tube_with_a_cursor_across_them() {
    for picture in [raster("voltages"), vector("voltages")] {
        let [x, y, z] = [AMBER, BLUE, GREEN].map(|color| bounds(&voltage(&picture, color)));
        assert!(x.y0 > 385.0 && x.y1 < y.y0 && y.y1 < z.y0);
        assert!([x, y, z].iter().all(|trace| trace.width() > 450.0));
        // In so short a time the beam keeps to one height.
        assert!(y.height() <= 2.0);

        let cursor = bounds(&pixels_where(&picture, |[red, green, blue]| {
            red > 100 && green > red && blue > green && blue - red < red / 15
        }));
        assert!(cursor.width() <= 1.0, "{cursor}");
        assert!(cursor.y0 <= x.y0 && cursor.y1 >= z.y1, "{cursor}");
    }
}

#[test]
fn a_rasters_x_voltage_is_a_sawtooth_that_rises_for_four_fifths_of_a_line() {
    let options = format!("{RASTER} {RASTER_MIDWAY} --speed 1e-4 --overlay none,voltages");
    let trace = voltage(&frame_of(SCENE, &options), AMBER);
    let extent = bounds(&trace);
    let columns_at = |height: f64| {
        let near = trace
            .iter()
            .filter(move |point| (point.y - height).abs() < 1.0);
        near.map(|point| point.x)
    };
    // Start clear of the left edge, where a tooth may be cut short.
    let next = |height: f64, after: f64| {
        columns_at(height)
            .filter(|&x| x > after)
            .fold(f64::INFINITY, f64::min)
    };
    let peak = next(extent.y0, next(extent.y1, extent.x0 + 10.0));
    let trough = next(extent.y1, peak);
    let next_peak = next(extent.y0, trough);
    assert_near((next_peak - trough) / (next_peak - peak), 0.8, 0.06);
}

#[test]
fn the_magnifier_is_five_times_as_close_to_the_centre_inside_a_grey_ring() {
    let square = r#"Scene(items: [Rectangle(at: (152, 112), size: (15, 15), color: "red")])"#;
    let is_red = |[red, _, blue]: Rgb| red > blue.saturating_add(100);
    for tube in ["ideal-raster", "ideal-vector"] {
        let frame =
            |overlay: &str| frame_of(square, &format!("--tube {tube} --overlay none,{overlay}"));
        let plain = bounds(&pixels_where(&frame("none"), is_red));
        let picture = frame("magnifier");
        let enlarged = bounds(&pixels_where(&picture, is_red));
        // A side is 15 units, and a line about one more. Bounds run between the centres of pixels.
        assert_near(plain.width() + 1.0, 32.0, 2.0);
        // Through the lens a unit is ten pixels, and a line is drawn anew, so no wider than if it were enlarged.
        for (near, far) in [
            (enlarged.width(), plain.width()),
            (enlarged.height(), plain.height()),
        ] {
            assert!(
                near > 150.0 && near + 1.0 <= 5.0 * (far + 1.0),
                "{tube}: {near}"
            );
        }
        assert_ring(&ink(&picture, GREY), Point::new(320.0, 240.0), 480.0 / 4.5);
    }
}

#[test]
fn all_the_overlays_fit_a_frame_of_any_size() {
    let sandbox = Sandbox::new();
    for (width, height) in [(1, 1), (2, 900), (900, 2), (17, 13)] {
        let options = format!("--display both --size {width}x{height} --overlay all,magnifier");
        let picture = sandbox.picture(&format!("s.ron {options}"));
        assert_eq!(picture.dimensions(), (width, height));
    }
}
