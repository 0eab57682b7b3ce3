//! `glowtube trace`.

use crate::sandbox::Sandbox;
use serde_json::{Value, json};

#[test]
fn json_has_the_pixels_and_decisions() {
    let sandbox = Sandbox::new();
    let trace = |figure: &str| sandbox.json(&format!("trace {figure} --format json"));

    let line = trace("line 2 -1 -2 -3");
    assert_eq!(
        line["pixels"],
        json!([[-2, -3], [-1, -2], [0, -2], [1, -1], [2, -1]])
    );
    assert_eq!(line["decisions"], json!([0, -4, 0, -4]));

    let dda = trace("line 0 0 2 1 --algorithm dda");
    assert_eq!(dda["pixels"], json!([[0, 0], [1, 1], [2, 1]]));
    assert_eq!(dda["decisions"], json!([0, 0.5, 1]));

    let circle = trace("circle 4");
    assert_eq!(circle["pixels"], json!([[0, 4], [1, 4], [2, 3], [3, 3]]));
    assert_eq!(circle["decisions"], json!([-3, 0, -1]));

    let ellipse = trace("ellipse 2 1");
    assert_eq!(ellipse["pixels"], json!([[0, 1], [1, 1], [2, 0]]));
    assert_eq!(ellipse["decisions"], json!([-2, 1]));
}

#[test]
fn the_table_is_as_a_course_writes_it() {
    let text = Sandbox::new().text("trace line 6 5 2 3");
    for expected in [
        "dx = 4, dy = 2, 2dy = 4, 2dy - 2dx = -4, p0 = 0",
        "ends were swapped",
        "    0   0  (3, 4)   tie",
        "5 | . . . # #\n4 | . # # . .\n3 | # . . . .",
    ] {
        assert!(text.contains(expected), "{text}");
    }
}

#[test]
fn every_format_has_the_rows() {
    let sandbox = Sandbox::new();
    for (format, row) in [
        ("csv", "\n3,14,24,13\n"),
        ("markdown", "|     3 | 14 | (24, 13) |"),
        ("latex", "$3$ & $14$ & $(24, 13)$ \\\\"),
    ] {
        let text = sandbox.text(&format!("trace line 20 10 30 18 --format {format}"));
        assert!(text.contains(row), "{text}");
    }
}

#[test]
fn a_long_line_shows_the_drift_of_floating_point() {
    let report = Sandbox::new()
        .json("trace line 0 0 100000 33333 --algorithm dda,integer-dda --format json");
    let distance = |table: &Value| table["greatest_distance"].as_f64().unwrap();
    let [floating, integer] = [0, 1].map(|index| &report["algorithms"][index]);
    assert!(distance(floating) > 2.0);
    assert!(distance(integer) <= 0.5);
    assert!(report["differing_rows"].as_array().unwrap().len() > 1000);
}

#[test]
fn both_clippers_show_their_working() {
    let report = Sandbox::new().json("trace clip -5 3 15 9 0 0 10 10 --format json");
    let [outcodes, parametric] = [0, 1].map(|index| &report["algorithms"][index]);
    assert_eq!(outcodes["pixels"][5], json!([5, 6]));
    assert_eq!(
        outcodes["outcodes"],
        json!([["0001", "0010"], ["0000", "0010"], ["0000", "0000"]])
    );
    assert_eq!(parametric["p"], json!([-20, 20, -6, 6]));
    assert_eq!(parametric["q"], json!([-5, 15, 3, 7]));
    assert_eq!(parametric["t"], json!([0.25, 0.75]));
    for table in [outcodes, parametric] {
        assert_eq!(table["clipped"], json!([[0, 4.5], [10, 7.5]]));
    }
}

#[test]
fn the_grid_has_the_chosen_pixels_under_the_true_circle() {
    const BLUE: [u8; 3] = [0x3f, 0x7f, 0xd0];
    const RED: [u8; 3] = [0xe0, 0x30, 0x20];
    /// The grid has 13 cells each way. These are in pixels.
    const CELL: u32 = 48;
    const LEFT: u32 = 56;
    const TOP: u32 = 14;

    let sandbox = Sandbox::new();
    sandbox.run("trace circle 5 -o grid.png");
    let grid = sandbox.image("grid.png");

    let mut lit = 0;
    for row in 0..13 {
        for column in 0..13 {
            // The true circle may cover one corner of a cell, but not two.
            let (x, y) = (LEFT + column * CELL, TOP + row * CELL);
            let is_blue = |inset: u32| grid.get_pixel(x + inset, y + 8).0 == BLUE;
            lit += u32::from(is_blue(8) || is_blue(CELL - 8));
        }
    }
    assert_eq!(lit, 28);

    let [center_x, center_y] = [LEFT, TOP].map(|edge| f64::from(edge + 13 * CELL / 2));
    let radii: Vec<f64> = grid
        .enumerate_pixels()
        .filter(|(_, _, pixel)| pixel.0 == RED)
        .map(|(x, y, _)| (f64::from(x) - center_x).hypot(f64::from(y) - center_y))
        .collect();
    assert!(radii.len() > 1000);
    for radius in radii {
        assert!((radius - f64::from(5 * CELL)).abs() < 3.0, "{radius}");
    }
}

#[test]
fn a_line_is_the_same_however_it_is_typed() {
    let sandbox = Sandbox::new();
    let expected = sandbox.text("trace line 20 10 30 -8 --algorithm dda");
    for typed in [
        "line (20,10) (30,-8) -a dda",
        "dda 20,10 30,−8",
        "dda (20,10)-(30,-8)",
        "dda 20 10 to 30 -8",
        "-a dda 20 10 30 −8",
        "-a dda line (20,~10)~->~(30,~-8)",
    ] {
        assert_eq!(sandbox.text(&format!("trace {typed}")), expected, "{typed}");
    }
    assert_eq!(
        sandbox.text("trace circle r=10"),
        sandbox.text("trace circle 10")
    );
    sandbox.refuses("trace line 1,5 2,5 3", 2, "decimal comma");
}

#[test]
fn dda_can_keep_fractional_ends_and_prints_no_rounding_noise() {
    let sandbox = Sandbox::new();
    let report = sandbox.json("trace fractional-dda 10.48,20.51 15.2,22.7 --format json");
    let pixels = report["pixels"].as_array().unwrap();
    assert!(pixels.contains(&json!([12, 21])) && pixels.contains(&json!([14, 22])));
    let text = sandbox.text("trace dda 2 3 12 7");
    assert!(text.contains(" 4.6 ") && !text.contains("99"), "{text}");
}

#[test]
fn a_header_says_what_was_done_with_the_ends() {
    let sandbox = Sandbox::new();
    assert!(
        sandbox
            .text("trace line 6 5 2 3")
            .contains("`bresenham-directed`")
    );
    assert!(
        sandbox
            .text("trace wu 0.3 0 3 8.5")
            .contains("dx = 2.7, dy = 8.5")
    );
}

#[test]
fn a_circle_can_start_from_3_minus_2r_and_have_a_centre() {
    let report = Sandbox::new().json("trace circle 5 -a bresenham --center 3,4 --format json");
    assert_eq!(report["decisions"], json!([-7, -1, 9, 7]));
    let all = report["all_pixels"].as_array().unwrap();
    assert_eq!(all.len(), 28);
    assert!(all.contains(&json!([-1, 1])) && all.contains(&json!([8, 4])));
}

#[test]
fn fills_and_a_clipped_polygon_show_their_working() {
    let sandbox = Sandbox::new();
    let trace = |figure: &str| sandbox.json(&format!("trace {figure} --format json"));

    let scan = trace("polygon 2,3 7,1 13,5 13,11 7,7 2,9");
    assert_eq!(
        scan["edge_table"][0],
        json!({"edge": "AB", "y_min": 1, "y_max": 3, "x": 7, "inverse_slope": -2.5})
    );
    assert_eq!(scan["scan_lines"][7]["x"], json!([2, 4.5, 8.5, 13]));
    assert_eq!(scan["scan_lines"][7]["spans"], json!([[2, 4], [9, 12]]));

    let held = trace("flood 0,0 4,4 8,0 --seed 4,1");
    assert_eq!(held["pixels"].as_array().unwrap().len(), 9);
    assert_eq!(held["leaked"], false);
    assert_eq!(
        trace("boundary 0,0 4,4 8,0 --seed 4,1 --connect 8")["leaked"],
        true
    );

    let clipped = trace("clip-polygon -4,2 4,2 4,10 --window 0,0,10,8");
    assert_eq!(
        clipped["after"]["left"],
        json!([[0, 6], [0, 2], [4, 2], [4, 10]])
    );
    assert_eq!(clipped["clipped"].as_array().unwrap().len(), 5);
}

#[test]
fn a_point_is_rounded_and_a_buffer_worked_out() {
    let sandbox = Sandbox::new();
    assert_eq!(
        sandbox.json("trace point 10.48 -20.5 --format json")["pixels"],
        json!([[10, -20]])
    );
    let buffer = sandbox
        .json("trace buffer 1280x1024 --bits 12 --h-retrace 5us --v-retrace 500us --format json");
    for (key, expected) in [
        ("frame_buffer_bytes", 1_966_080.0),
        ("access_time_s", 12.716e-9),
        ("line_rate_hz", 61_440.0),
        ("horizontal_retrace_share", 0.3072),
        ("vertical_retrace_share", 0.03),
    ] {
        assert!(
            (buffer[key].as_f64().unwrap() / expected - 1.0).abs() < 1e-4,
            "{key}"
        );
    }
}

#[test]
fn a_line_too_long_to_tabulate_is_refused() {
    Sandbox::new().refuses("trace line 0 0 1e9 0", 1, "at most");
}

#[test]
fn a_leak_is_put_down_to_its_real_cause() {
    let sandbox = Sandbox::new();
    let from = |seed: &str| {
        sandbox.text(&format!(
            "trace flood 0,0 8,0 0,8 --seed {seed} --connect 8"
        ))
    };
    assert!(from("7,7").contains("the seed is outside the outline"));
    assert!(from("2,2").contains("slips between diagonal pixels"));
}

#[test]
fn a_grid_is_not_written_over_the_tube() {
    let sandbox = Sandbox::new();
    let tube = sandbox.text("tube pvm");
    sandbox.write("t.png", &tube);
    sandbox.refuses("trace line 0 0 3 2 --tube t.png -o t.png", 1, "t.png");
    assert_eq!(sandbox.read("t.png"), tube.as_bytes());
}
