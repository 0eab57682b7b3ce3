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
fn recorded_steps_light_one_pixel_after_another() {
    let sandbox = Sandbox::new();
    sandbox.run("trace line 0 0 4 1 --size 320x144 -o steps.mkv");
    let left_half = "-v error -i steps.mkv -vf crop=160:144:0:0 -f rawvideo -pix_fmt gray -";
    let levels = sandbox.tool("ffmpeg", left_half);
    let frames: Vec<&[u8]> = levels.chunks(160 * 144).collect();

    let lit = [6, 19, 32, 45, 58, 71]
        .map(|index| frames[index].iter().filter(|&&level| level > 190).count());
    assert!(lit.is_sorted(), "{lit:?}");
    assert!(lit[5] > lit[0] + 30, "{lit:?}");
}

#[test]
fn a_line_too_long_to_tabulate_is_refused() {
    Sandbox::new().refuses("trace line 0 0 1e9 0", 1, "at most");
}
