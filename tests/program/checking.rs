//! `check`, `list`, `tube` and `new`, and what bad input and bad usage get.

use crate::sandbox::{SCENE, Sandbox};

#[test]
fn check_reports_both_pipelines() {
    let sandbox = Sandbox::new();
    assert_eq!(sandbox.json("check s.ron --json")["primitives"], 8);
    sandbox.write(
        "two.ron",
        "Scene(items: [Line(from: (0, 0), to: (300, 0)), Line(from: (300, 40), to: (0, 40))])",
    );
    let report = sandbox.json("check two.ron --json --tube ideal-vector --mode 640x480");
    let number = |pointer: &str| {
        report
            .pointer(pointer)
            .and_then(|value| value.as_f64())
            .unwrap()
    };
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
        assert!(
            (number(pointer) / expected - 1.0).abs() < 1e-4,
            "{pointer} is {}",
            number(pointer)
        );
    }
}

#[test]
fn reordering_reports_its_gain() {
    let sandbox = Sandbox::new();
    sandbox.write(
        "dots.ron",
        r#"Scene(items: [Repeat(count: 400, items: [Point(at: ("300 * random(i)", "200 * random(i, 1)"))])])"#,
    );
    let report = sandbox.json("check dots.ron --json --set reorder=true");
    assert!(
        report["vector"]["blank_length"].as_f64().unwrap()
            < 0.1 * report["vector"]["unordered_blank_length"].as_f64().unwrap()
    );
}

#[test]
fn an_error_shows_the_line_and_the_nearest_name() {
    let sandbox = Sandbox::new();
    sandbox.write("bad.ron", SCENE.replace("radius", "radious"));
    sandbox.write("kept.png", "precious");
    let excerpt = "10 |         Circle(center: (160, 120), radious: \"50 + 5 * sin(t)\"),\n   |                                    ^^^^^^^";
    for expected in ["bad.ron:10:36", excerpt, "did you mean `radius`?"] {
        sandbox.refuses("check bad.ron", 1, expected);
    }
    sandbox.refuses("record bad.ron -o kept.png", 1, "radious");
    assert_eq!(sandbox.read("kept.png"), b"precious");
}

#[test]
fn bad_input_and_bad_usage_have_their_own_statuses() {
    let sandbox = Sandbox::new();
    sandbox.write("noise.bin", [7, 0, 200, 0, 0, 9]);
    sandbox.write("cut.png", b"\x89PNG\r\n\x1a\n\0\0");
    for (arguments, status, expected) in [
        ("check missing.ron", 1, "cannot read missing.ron"),
        ("check clok", 1, "did you mean the scene `clock`?"),
        ("check noise.bin", 1, "no known kind"),
        ("check cut.png", 1, "seems to be a picture"),
        ("record s.ron -o x.bmp", 1, "unknown output format `bmp`"),
        (
            "record s.ron -o nowhere/x.png",
            1,
            "cannot write nowhere/x.png",
        ),
        ("record s.ron -o x.png --frames 3", 1, "frame%04d.png"),
        (
            "record s.ron -o x.png --tube vgaa",
            1,
            "did you mean `vga`?",
        ),
        (
            "record s.ron -o x.png --tube scope --display raster",
            1,
            "is a vector tube",
        ),
        (
            "record s.ron -o x.png --tube scope --tap framebuffer",
            1,
            "no frame buffer",
        ),
        (
            "record s.ron -o x.png --set glwo=1",
            1,
            "did you mean `glow`?",
        ),
        (
            "record s.ron -o x.png --set glow=9",
            1,
            "valid values are 0 to 0.6",
        ),
        (
            "record s.ron -o x.png --set slew=9",
            1,
            "a raster tube has no `slew`",
        ),
        ("record s.ron -o x.png --phosphor P99", 1, "valid: P1, P3"),
        ("record s.ron -o s.ron --format png", 1, "is the input"),
        (
            "record s.ron -o x.gif --frames 99999999999",
            1,
            "the limit is",
        ),
        ("record s.ron -o x.png --size 0x5", 2, "from 1 to"),
        ("record s.ron -o x.png --speed -1", 2, "it must be from"),
        (
            "record s.ron -o x.png --algorithm bresenam",
            2,
            "did you mean `bresenham`?",
        ),
        ("view s.ron", 1, "glowtube record"),
        ("compare s.ron", 1, "no display"),
        ("new s.ron", 1, "already exists"),
    ] {
        sandbox.refuses(arguments, status, expected);
    }
}

#[cfg(target_os = "linux")]
#[test]
fn a_picture_past_the_limits_is_cut_short_in_under_two_gigabytes() {
    let sandbox = Sandbox::new();
    let run = |arguments: &str| {
        let mut shell = sandbox.program("sh", "-c");
        shell.args([
            "ulimit -v 2000000 && exec \"$0\" \"$@\"",
            env!("CARGO_BIN_EXE_glowtube"),
        ]);
        let output = shell
            .args(crate::sandbox::words(arguments))
            .env("RAYON_NUM_THREADS", "2")
            .output()
            .unwrap();
        (
            output.status.code(),
            String::from_utf8(output.stderr).unwrap(),
        )
    };
    for fill in ["red", "black"] {
        let circle = format!(
            r#"Circle(center: (160, 120), radius: "100 + i / 1e5", fill: "{fill}", color: "{fill}")"#
        );
        sandbox.write(
            "heavy.ron",
            format!("Scene(items: [Repeat(count: 900000, items: [{circle}])])"),
        );
        let (status, messages) = run("record heavy.ron --display both --size 160x72 -o heavy.png");
        assert!(
            status == Some(0)
                && messages.contains("pixel steps")
                && messages.contains("2,000,000 vectors"),
            "{messages}"
        );
    }
    sandbox.write(
        "long.ron",
        format!("Scene(items: [{}", "Point(at: (1, 1)),".repeat(1_000_001)),
    );
    let (status, messages) = run("check long.ron");
    assert!(
        status == Some(1) && messages.contains("past the limit of 1000000 items"),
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
    let windows: Vec<u8> = SCENE
        .replace('\n', "\r\n")
        .chars()
        .map(|c| c as u8)
        .collect();
    let loose = SCENE
        .replace("    ", "\t")
        .replace("(320, 240)", "(320.0, 240.0)")
        .replace("orange", "Orange")
        .replace("Dda", "DDA");
    let clean = sandbox.picture("s.ron --tube vga --size 160x120");
    for (name, content) in [
        ("a.RON", utf16),
        ("s.ron.txt", windows),
        ("mon dessin é", loose.into()),
        (
            "b.ron",
            format!("\u{feff}// 川焚干菱 “quoted” \u{1d}x\n{SCENE}").into(),
        ),
        ("c.ron", format!("/* 川焚干菱 */ {SCENE}").into()),
    ] {
        sandbox.write(name, content);
        assert!(
            sandbox.picture(&format!(
                "{} --tube VGA --size 160X120",
                name.replace(' ', "~")
            )) == clean,
            "{name}"
        );
    }
}

#[test]
fn a_printed_tube_can_be_edited_and_loaded() {
    let sandbox = Sandbox::new();
    sandbox.write(
        "mine.ron",
        sandbox.text("tube scope").replace("\"P31\"", "\"P11\""),
    );
    assert!(
        sandbox.picture("s.ron --size 80x60 --tube mine.ron")
            == sandbox.picture("s.ron --size 80x60 --tube scope --phosphor p11")
    );
}

#[test]
fn everything_listed_can_be_used_by_its_first_word() {
    let sandbox = Sandbox::new();
    for (listing, usage, count) in [
        ("tubes", "s.ron --tube", 17),
        ("phosphors", "s.ron --phosphor", 11),
        ("modes", "s.ron --mode", 14),
        ("scenes", "", 19),
    ] {
        let text = sandbox.text(&format!("list {listing}"));
        assert_eq!(text.lines().count(), count);
        for name in text.lines().filter_map(|line| line.split(' ').next()) {
            assert!(
                sandbox
                    .picture(&format!("{usage} {name} --size 64x48"))
                    .iter()
                    .any(|level| *level > 40),
                "{name}"
            );
        }
    }
    sandbox.run("new");
    assert!(
        sandbox.text("check scene.ron").contains(": ok")
            && sandbox.text("completions bash").contains("--shutter")
    );
}
