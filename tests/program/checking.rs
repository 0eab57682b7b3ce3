//! `check`, `list`, `tube` and `new`, and what bad input and bad usage get.

use crate::sandbox::{SCENE, Sandbox};
use serde_json::Value;

/// The exit statuses.
const BAD_INPUT: i32 = 1;
const BAD_USAGE: i32 = 2;

#[track_caller]
fn number(report: &Value, pointer: &str) -> f64 {
    report
        .pointer(pointer)
        .and_then(Value::as_f64)
        .expect(pointer)
}

#[test]
fn check_reports_both_pipelines() {
    let sandbox = Sandbox::new();
    assert_eq!(sandbox.json("check s.ron --json")["primitives"], 8);
    sandbox.write(
        "two.ron",
        "Scene(items: [Line(from: (0, 0), to: (300, 0)), Line(from: (300, 40), to: (0, 40))])",
    );
    let report = sandbox.json("check two.ron --json --tube ideal-vector --mode 640x480");
    for (pointer, expected) in [
        ("/raster/width", 640.0),
        ("/raster/height", 480.0),
        ("/raster/refresh_hz", 59.940),
        ("/raster/line_rate_hz", 31469.0),
        ("/raster/frame_buffer_bytes", 921_600.0),
        ("/vector/lit_length", 600.0),
        ("/vector/blank_length", 80.0),
        ("/vector/draw_time_s", 600.0 / 240e4 + 80.0 / 1200e4),
        ("/vector/refresh_hz", 60.0),
        ("/vector/display_list_bytes", 18.0),
    ] {
        let actual = number(&report, pointer);
        assert!(
            (actual / expected - 1.0).abs() < 1e-4,
            "{pointer} is {actual}"
        );
    }
}

#[test]
fn reordering_reports_its_gain() {
    let sandbox = Sandbox::new();
    let dots = r#"Scene(items: [
        Repeat(count: 400, items: [Point(at: ("300 * random(i)", "200 * random(i, 1)"))]),
    ])"#;
    sandbox.write("dots.ron", dots);
    let report = sandbox.json("check dots.ron --json --set reorder=true");
    let before = number(&report, "/vector/unordered_blank_length");
    let after = number(&report, "/vector/blank_length");
    assert!(after < 0.1 * before);
}

#[test]
fn an_error_shows_the_line_and_the_nearest_name() {
    let sandbox = Sandbox::new();
    sandbox.write("bad.ron", SCENE.replace("radius", "radious"));
    sandbox.write("kept.png", "precious");
    let excerpt = concat!(
        "10 |         Circle(center: (160, 120), radious: \"50 + 5 * sin(t)\"),\n",
        "   |                                    ^^^^^^^",
    );
    for expected in ["bad.ron:10:36", excerpt, "did you mean `radius`?"] {
        sandbox.refuses("check bad.ron", BAD_INPUT, expected);
    }
    sandbox.refuses("record bad.ron -o kept.png", BAD_INPUT, "radious");
    assert_eq!(sandbox.read("kept.png"), b"precious");
}

#[test]
fn bad_input_is_refused_with_its_reason() {
    let sandbox = Sandbox::new();
    sandbox.write("noise.bin", [7, 0, 200, 0, 0, 9]);
    sandbox.write("cut.png", b"\x89PNG\r\n\x1a\n\0\0");
    let refuses = |arguments, expected| sandbox.refuses(arguments, BAD_INPUT, expected);
    refuses("check missing.ron", "cannot read missing.ron");
    refuses("check clok", "did you mean the scene `clock`?");
    refuses("check noise.bin", "no known kind");
    refuses("check cut.png", "seems to be a picture");
    refuses("record s.ron -o x.bmp", "unknown output format `bmp`");
    refuses(
        "record s.ron -o nowhere/x.png",
        "cannot write nowhere/x.png",
    );
    refuses("record s.ron -o s.ron --format png", "is the input");
    refuses("record s.ron -o x.gif --frames 99999999999", "the limit is");
    refuses("view s.ron", "glowtube record");
    refuses("compare s.ron", "no display");
    refuses("new s.ron", "already exists");
}

#[test]
fn options_that_cannot_be_met_and_bad_usage_have_their_own_statuses() {
    let sandbox = Sandbox::new();
    let refuses = |options: &str, status: i32, expected: &str| {
        sandbox.refuses(
            &format!("record s.ron -o x.png {options}"),
            status,
            expected,
        );
    };
    refuses("--frames 3", BAD_INPUT, "frame%04d.png");
    refuses("--tube vgaa", BAD_INPUT, "did you mean `vga`?");
    refuses(
        "--tube scope --display raster",
        BAD_INPUT,
        "is a vector tube",
    );
    refuses(
        "--tube scope --tap framebuffer",
        BAD_INPUT,
        "no frame buffer",
    );
    refuses("--set glwo=1", BAD_INPUT, "did you mean `glow`?");
    refuses("--set glow=9", BAD_INPUT, "valid values are 0 to 0.6");
    refuses("--set slew=9", BAD_INPUT, "a raster tube has no `slew`");
    refuses("--phosphor P99", BAD_INPUT, "valid: P1, P3");
    refuses("--size 0x5", BAD_USAGE, "from 1 to");
    refuses("--speed -1", BAD_USAGE, "it must be from");
    refuses(
        "--algorithm bresenam",
        BAD_USAGE,
        "did you mean `bresenham`?",
    );
}

/// Expects exit `status` of a run in two gigabytes of address space, and gives its messages.
#[cfg(target_os = "linux")]
#[track_caller]
pub fn run_in_two_gigabytes(sandbox: &Sandbox, arguments: &str, status: i32) -> String {
    let output = sandbox
        .program("sh", "-c")
        .arg(r#"ulimit -v 2000000 && exec "$0" "$@""#)
        .arg(env!("CARGO_BIN_EXE_glowtube"))
        .args(crate::sandbox::words(arguments))
        .env("RAYON_NUM_THREADS", "2")
        .output()
        .unwrap();
    let messages = String::from_utf8(output.stderr).unwrap();
    assert_eq!(output.status.code(), Some(status), "{messages}");
    messages
}

#[cfg(target_os = "linux")]
#[test]
fn a_picture_past_the_limits_is_cut_short_in_under_two_gigabytes() {
    let sandbox = Sandbox::new();
    for fill in ["red", "black"] {
        let scene = format!(
            r#"Scene(items: [Repeat(count: 900000, items: [
                Circle(center: (160, 120), radius: "100 + i / 1e5", fill: "{fill}", color: "{fill}"),
            ])])"#
        );
        sandbox.write("heavy.ron", scene);
        let arguments = "record heavy.ron --display both --size 160x72 -o heavy.png";
        let messages = run_in_two_gigabytes(&sandbox, arguments, 0);
        assert!(messages.contains("pixel steps"), "{messages}");
        assert!(messages.contains("2,000,000 vectors"), "{messages}");
    }

    let points = "Point(at: (1, 1)),".repeat(1_000_001);
    sandbox.write("long.ron", format!("Scene(items: [{points}"));
    let messages = run_in_two_gigabytes(&sandbox, "check long.ron", BAD_INPUT);
    assert!(
        messages.contains("past the limit of 1000000 items"),
        "{messages}"
    );
}

#[test]
fn files_as_people_save_them_give_the_same_picture() {
    let sandbox = Sandbox::new();
    let utf16: Vec<u8> = format!("\u{feff}{SCENE}")
        .encode_utf16()
        .flat_map(u16::to_le_bytes)
        .collect();
    let latin_1: Vec<u8> = SCENE
        .replace('\n', "\r\n")
        .chars()
        .map(|c| c as u8)
        .collect();
    let loose = SCENE
        .replace("    ", "\t")
        .replace("(320, 240)", "(320.0, 240.0)")
        .replace("orange", "Orange")
        .replace("Dda", "DDA");
    // Without their top bits, the bytes of these comments would be Tektronix controls.
    let line_comment = format!("\u{feff}// 川焚干菱 “quoted” \u{1d}x\n{SCENE}");
    let block_comment = format!("/* 川焚干菱 */ {SCENE}");

    let clean = sandbox.picture("s.ron --tube vga --size 160x120");
    for (name, content) in [
        ("a.RON", utf16),
        ("s.ron.txt", latin_1),
        ("mon dessin é", loose.into()),
        ("b.ron", line_comment.into()),
        ("c.ron", block_comment.into()),
    ] {
        sandbox.write(name, content);
        let word = name.replace(' ', "~");
        let picture = sandbox.picture(&format!("{word} --tube VGA --size 160X120"));
        assert!(picture == clean, "{name}");
    }
}

#[test]
fn a_printed_tube_can_be_edited_and_loaded() {
    let sandbox = Sandbox::new();
    let edited = sandbox.text("tube scope").replace("\"P31\"", "\"P11\"");
    sandbox.write("mine.ron", edited);
    let from_file = sandbox.picture("s.ron --size 80x60 --tube mine.ron");
    let from_flags = sandbox.picture("s.ron --size 80x60 --tube scope --phosphor p11");
    assert!(from_file == from_flags);
}

#[test]
fn a_mode_is_listed_with_its_other_name() {
    let text = Sandbox::new().text("list modes");
    let mut lines = text.lines();
    assert!(lines.any(|line| line.starts_with("megadrive ") && line.ends_with("(also `genesis`)")));
}

#[test]
fn everything_listed_can_be_used_by_its_first_word() {
    let sandbox = Sandbox::new();
    let check = |listing: &str, usage: &str, count: usize| {
        let text = sandbox.text(&format!("list {listing}"));
        assert_eq!(text.lines().count(), count, "{listing}");
        for line in text.lines() {
            let name = line.split(' ').next().unwrap();
            let picture = sandbox.picture(&format!("{usage} {name} --size 64x48"));
            // There is a figure, and it stands out from a dark ground.
            let strongest = |pixel: &image::Rgb<u8>| pixel.0.into_iter().max().unwrap();
            let darkest = picture.pixels().map(strongest).min().unwrap();
            let brightest = picture.pixels().map(strongest).max().unwrap();
            assert!(
                darkest <= 40 && brightest > 40,
                "{name}: {darkest} to {brightest}"
            );
        }
    };
    check("tubes", "s.ron --tube", 20);
    check("phosphors", "s.ron --phosphor", 12);
    check("modes", "s.ron --mode", 26);
    check("scenes", "", 30);
}

#[test]
fn a_new_scene_is_valid() {
    let sandbox = Sandbox::new();
    sandbox.run("new");
    assert!(sandbox.text("check scene.ron").contains(": ok"));
}

#[test]
fn completions_know_the_flags() {
    assert!(
        Sandbox::new()
            .text("completions bash")
            .contains("--shutter")
    );
}
