//! The options that several commands share, with each of their keywords.

use super::{assert_draws, sandbox};
use crate::sandbox::Sandbox;

pub const LINE_ALGORITHMS: &str = "direct dda integer-dda bresenham bresenham-directed midpoint wu";
const OVERLAYS: &str = "captions title beam moves ghost voltages status budget magnifier \
    all none title,beam";
const TIMES: &str = "72 1.5 1:12 1:02:03 5us 5µs 500ms 2s 1min 1m 1h 1d";

/// `option` with each of `values`.
fn each(option: &str, values: &str) -> Vec<String> {
    let values = values.split_whitespace();
    values.map(|value| format!("{option} {value}")).collect()
}

/// `view` and `compare` find that the input is missing, which they would not if the usage were bad.
#[track_caller]
fn assert_parsed_live(sandbox: &Sandbox, options: &str) {
    let reason = if cfg!(feature = "window") {
        "missing.ron"
    } else {
        "error"
    };
    for command in ["view", "compare"] {
        sandbox.refuses(&format!("{command} missing.ron {options}"), 1, reason);
    }
}

/// By `record`, `view` and `compare`.
#[track_caller]
fn assert_shown(sandbox: &Sandbox, input: &str, options: &str) {
    assert_draws(sandbox, &format!("{input} {options}"));
    assert_parsed_live(sandbox, options);
}

/// By `check` as well.
#[track_caller]
fn assert_shown_and_checked(sandbox: &Sandbox, input: &str, options: &str) {
    assert_shown(sandbox, input, options);
    let report = sandbox.text(&format!("check {input} {options}"));
    assert!(
        report.starts_with(&format!("{input}: ok")),
        "{options}: {report}"
    );
}

#[test]
fn the_tube_is_chosen() {
    let sandbox = sandbox();
    let choices = [
        each("--display", "raster vector both"),
        each("--tube", "pvm tube.ron"),
        each("--tube pvm --tube", "scope"),
        each("--phosphor", "P7"),
        each("--mode", "cga320 25.175~640~656~752~800~480~490~492~525"),
        each("--set glow=0.1 --set", "gamma=2"),
        each("--resolution", "16x12"),
        each("--algorithm", LINE_ALGORITHMS),
    ];
    for options in choices.concat() {
        assert_shown_and_checked(&sandbox, "figure.ron", &options);
    }
}

#[test]
fn time_is_written_in_every_unit() {
    let sandbox = sandbox();
    for options in each("--start", TIMES) {
        assert_shown_and_checked(&sandbox, "figure.ron", &options);
    }
}

#[test]
fn the_frame_is_chosen() {
    let sandbox = sandbox();
    let choices = [
        each("--speed", "1e-9 0.5 1000"),
        each("--shutter", "camera steady eye"),
        each("--overlay", OVERLAYS),
        each("--overlay none --overlay", "beam"),
    ];
    for options in choices.concat() {
        assert_shown(&sandbox, "figure.ron", &options);
    }
    assert_parsed_live(&sandbox, "--size 64x48");
}

#[test]
fn keywords_are_read_in_any_case() {
    let options = "--display RASTER --algorithm IntegerDda --shutter Eye --overlay ALL";
    assert_shown(&sandbox(), "figure.ron", options);
}

#[test]
fn xy_audio_has_its_knobs() {
    let sandbox = sandbox();
    let choices = [
        each("--gain", "0.001 1000"),
        each("--invert", "x y xy"),
        each("--invert x --invert", "y"),
        each("--sweep", "20us 2s"),
        each("", "--swap --z-channel --loop"),
    ];
    for options in choices.concat() {
        assert_shown_and_checked(&sandbox, "xyz.wav", &options);
    }
}

#[test]
fn a_stream_has_pages_and_a_pace() {
    let sandbox = sandbox();
    for options in ["--page 1", "--baud 10", "--baud 1e9"] {
        assert_shown_and_checked(&sandbox, "stream.tek", options);
    }
}

#[test]
#[cfg(feature = "svg")]
fn a_drawing_is_hatched() {
    let sandbox = sandbox();
    let square = r#"<svg xmlns="http://www.w3.org/2000/svg" width="20" height="20">
        <rect width="9" height="9" fill="red"/>
    </svg>"#;
    sandbox.write("square.svg", square);
    assert_shown_and_checked(&sandbox, "square.svg", "--hatch");
}

#[test]
fn sound_is_chosen() {
    let sandbox = sandbox();
    for options in [
        "--sound xy",
        "--sound hum",
        "--volume 0",
        "--volume 1",
        "--mute",
    ] {
        assert_parsed_live(&sandbox, options);
    }
    sandbox.run("record xyz.wav --size 32x24 --frames 2 --mute -o silent.mkv");
    let arguments = "-v error -show_entries stream=codec_type -of csv=p=0 silent.mkv";
    assert_eq!(sandbox.tool("ffprobe", arguments).trim_ascii(), b"video");
}

/// Given with a file, it is recognised without any device being opened.
#[test]
fn the_sound_input_stands_in_for_a_file() {
    let sandbox = sandbox();
    for command in ["view", "compare", "record -o out.png"] {
        let arguments = format!("{command} xyz.wav --input");
        sandbox.refuses(&arguments, 2, "cannot be used with '--input'");
    }
}
