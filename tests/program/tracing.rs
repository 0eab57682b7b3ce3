//! `glowtube trace`.

use crate::sandbox::Sandbox;
use serde_json::json;

#[test]
fn json_has_the_pixels_and_decisions() {
    let sandbox = Sandbox::new();
    for (figure, pixels, decisions) in [
        (
            "line 2 -1 -2 -3",
            json!([[-2, -3], [-1, -2], [0, -2], [1, -1], [2, -1]]),
            json!([0, -4, 0, -4]),
        ),
        (
            "line 0 0 2 1 --algorithm dda",
            json!([[0, 0], [1, 1], [2, 1]]),
            json!([0, 0.5, 1]),
        ),
        (
            "circle 4",
            json!([[0, 4], [1, 4], [2, 3], [3, 3]]),
            json!([-3, 0, -1]),
        ),
        (
            "ellipse 2 1",
            json!([[0, 1], [1, 1], [2, 0]]),
            json!([-2, 1]),
        ),
    ] {
        let table = sandbox.json(&format!("trace {figure} --format json"));
        assert_eq!(
            (&table["pixels"], &table["decisions"]),
            (&pixels, &decisions),
            "{figure}"
        );
    }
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
    let distance = |index: usize| {
        report["algorithms"][index]["greatest_distance"]
            .as_f64()
            .unwrap()
    };
    assert!(
        distance(0) > 2.0
            && distance(1) <= 0.5
            && report["differing_rows"].as_array().unwrap().len() > 1000
    );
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
    assert_eq!(
        [&parametric["p"], &parametric["q"], &parametric["t"]],
        [
            &json!([-20, 20, -6, 6]),
            &json!([-5, 15, 3, 7]),
            &json!([0.25, 0.75])
        ]
    );
    assert!(
        [outcodes, parametric]
            .iter()
            .all(|table| table["clipped"] == json!([[0, 4.5], [10, 7.5]]))
    );
}

#[test]
fn the_grid_is_drawn_and_the_steps_are_recorded() {
    let sandbox = Sandbox::new();
    sandbox.run("trace circle 5 -o grid.png");
    let grid = image::open(sandbox.path("grid.png")).unwrap().into_rgb8();
    let count = |color: [u8; 3]| grid.pixels().filter(|pixel| pixel.0 == color).count();
    let is_lit = |cell: &u32| {
        [8, 40].iter().any(|inset| {
            grid.get_pixel(56 + cell % 13 * 48 + inset, 14 + cell / 13 * 48 + 8)
                .0
                == [0x3f, 0x7f, 0xd0]
        })
    };
    assert_eq!((0..13 * 13).filter(is_lit).count(), 28);
    assert!(count([0xe0, 0x30, 0x20]) > 1000, "the true circle");

    sandbox.run("trace line 0 0 4 1 --size 320x144 -o steps.mkv");
    let frames = sandbox.tool(
        "ffmpeg",
        "-v error -i steps.mkv -vf crop=160:144:0:0 -f rawvideo -pix_fmt gray -",
    );
    let light: Vec<u32> = frames
        .chunks(160 * 144)
        .skip(6)
        .step_by(13)
        .take(6)
        .map(|frame| frame.iter().filter(|level| **level > 190).count() as u32)
        .collect();
    assert!(light.is_sorted() && light[5] > light[0] + 30, "{light:?}");
    sandbox.refuses("trace line 0 0 1e9 0", 1, "at most");
}
