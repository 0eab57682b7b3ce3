//! Another program draws in the window, and hears its keys and its mouse.

use super::desk::{Desk, Setup};
use super::{is_blue, is_orange};
use crate::sandbox::{Sandbox, eventually};
use serde_json::{Value, json};
use std::fs::File;
use std::process::Stdio;

const SMALL: &str = "--size 320x240 --overlay none";

fn field(color: &str) -> String {
    format!(
        "Scene(size: (32, 24), items: [Rectangle(at: (2, 2), size: (28, 20), fill: {color:?})])"
    )
}

#[track_caller]
fn await_field(desk: &Desk, test: fn([u8; 3]) -> bool) {
    eventually("the field shows", || {
        desk.count(0..320, 0..240, test) > 8000
    });
}

#[test]
fn the_newest_scene_shows_and_stays_through_a_bad_one() {
    let arguments = format!("view - --tube ideal-raster {SMALL}");
    let mut desk = Desk::open(Sandbox::new(), &arguments, field("orange").as_bytes());
    await_field(&desk, is_orange);
    // At one a frame, these would outlast the test's patience.
    desk.send((field("red").repeat(20_000) + &field("blue")).as_bytes());
    await_field(&desk, is_blue);

    desk.send(b"Scene(items: [Circel()])");
    eventually("it is reported", || {
        let messages = desk.sandbox.read("messages.txt");
        String::from_utf8_lossy(&messages).contains("scene 20003 of standard input:1:15")
    });
    await_field(&desk, is_blue);
    desk.send(field("orange").as_bytes());
    await_field(&desk, is_orange);
}

#[test]
fn frames_show_as_they_come_with_no_ffmpeg() {
    let ppm = |color: [u8; 3]| [&b"P6 4 3 255\n"[..], &color.repeat(12)].concat();
    let y4m =
        |planes: [u8; 3]| [&b"FRAME\n"[..], &planes.map(|level| [level; 12]).concat()].concat();
    let header = b"YUV4MPEG2 W4 H3 F1:1 C444\n".to_vec();
    for (options, orange, blue) in [
        ("", ppm([255, 140, 0]), ppm([0, 0, 255])),
        (
            "",
            [header, y4m([152, 49, 189])].concat(),
            y4m([41, 240, 110]).repeat(200),
        ),
        (
            "--as raw:4x3@60",
            [0, 140, 255, 0].repeat(12),
            [255, 0, 0, 0].repeat(12),
        ),
    ] {
        let sandbox = Sandbox::new();
        let mut command = sandbox.command(&format!("view - --tube ideal-raster {SMALL} {options}"));
        command.env("PATH", "");
        let mut desk = Desk::start(Setup::BARE, sandbox, command, &orange);
        await_field(&desk, is_orange);
        desk.send(&blue);
        await_field(&desk, is_blue);
    }
}

fn events(desk: &Desk, kind: &str) -> Vec<Value> {
    let text = String::from_utf8(desk.sandbox.read("events")).unwrap();
    let lines = text
        .split_inclusive('\n')
        .filter(|line| line.ends_with('\n'));
    let all = lines.map(|line| serde_json::from_str::<Value>(line).unwrap());
    all.filter(|event| event["event"] == kind).collect()
}

#[test]
fn keys_the_mouse_and_ticks_go_to_standard_output() {
    let sandbox = Sandbox::new();
    let mut command = sandbox.command(&format!("view s.ron --events --tube ideal-vector {SMALL}"));
    command.stdout(File::create(sandbox.path("events")).unwrap());
    let desk = Desk::start(Setup::BARE, sandbox, command, b"");
    desk.xdotool("key q keydown Left sleep 1 key space keyup Left");
    eventually("the keys are told", || events(&desk, "key").len() >= 6);
    let key = |name: &str, is_down: bool| json!({"event": "key", "key": name, "down": is_down});
    let expected = [
        key("q", true),
        key("q", false),
        key("left", true),
        key("space", true),
        key("space", false),
        key("left", false),
    ];
    assert_eq!(events(&desk, "key"), expected);
    assert!(desk.title().ends_with("ideal-vector"));

    desk.click(80, 200);
    let press = || {
        events(&desk, "mouse")
            .into_iter()
            .find(|mouse| mouse["down"] == true)
    };
    eventually("the click is told", || press().is_some());
    assert_eq!(
        press().unwrap(),
        json!({"event": "mouse", "x": 80.0, "y": 39.0, "down": true})
    );

    let ticks = events(&desk, "tick");
    assert!(ticks[ticks.len() - 1]["time"].as_f64() > Some(1.0));
    for mouse in events(&desk, "mouse") {
        assert!(mouse["x"].as_f64().unwrap().abs() < 320.0, "{mouse}");
    }
    for [before, after] in ticks.array_windows() {
        assert!(before["frame"].as_u64() < after["frame"].as_u64());
        assert!(before["time"].as_f64() <= after["time"].as_f64());
    }
    desk.quit("Escape");
}

#[test]
fn a_reader_that_stalls_does_not_stall_the_window() {
    let sandbox = Sandbox::new();
    let mut command = sandbox.command(&format!("view - --events --tube ideal-raster {SMALL}"));
    command.stdout(Stdio::piped());
    let mut desk = Desk::start(Setup::BARE, sandbox, command, field("orange").as_bytes());
    // More than a pipe holds.
    desk.xdotool("key --delay 0 --repeat 1500 a");
    desk.send(field("blue").as_bytes());
    await_field(&desk, is_blue);
    desk.quit("Escape");
}

#[test]
fn the_python_game_answers_its_keys() {
    let sandbox = Sandbox::new();
    sandbox.write("bricks.py", include_str!("../../../examples/bricks.py"));
    let mut command = sandbox.program("python3", "bricks.py --size 640x480");
    command.env("GLOWTUBE", env!("CARGO_BIN_EXE_glowtube"));
    let desk = Desk::start(Setup::BARE, sandbox, command, b"");
    let is_bluish = |[red, _, blue]: [u8; 3]| blue > 150 && blue - 50 > red;
    let bat_is_in = |columns| desk.count(columns, 420..460, is_bluish) > 100;
    desk.point_at(320, 470);
    eventually("the bat follows the mouse", || bat_is_in(260..380));
    for (key, columns) in [("Left", 20..140), ("Right", 500..620)] {
        desk.xdotool(&format!("keydown {key}"));
        eventually("the bat gets there", || {
            bat_is_in(columns.clone()) && !bat_is_in(260..380)
        });
        desk.xdotool(&format!("keyup {key}"));
    }
    let is_white = |color: [u8; 3]| color.iter().all(|level| *level > 200);
    let ball_is_in_play = || desk.count(60..580, 200..400, is_white) > 3;
    assert!(!ball_is_in_play());
    desk.xdotool("keydown space");
    eventually("the ball is served", ball_is_in_play);
    let sandbox = desk.quit("Escape");
    assert_eq!(sandbox.read("messages.txt"), b"");
}

#[test]
fn a_game_whose_every_scene_is_bad_is_told_so() {
    let sandbox = Sandbox::new();
    let game = include_str!("../../../examples/bricks.py");
    sandbox.write("bricks.py", game.replace("display:", "displya:"));
    let mut command = sandbox.program("python3", "bricks.py");
    let output = command
        .env("GLOWTUBE", env!("CARGO_BIN_EXE_glowtube"))
        .output()
        .unwrap();
    assert_eq!(output.status.code(), Some(1));
    assert!(String::from_utf8_lossy(&output.stderr).contains("displya"));
}
