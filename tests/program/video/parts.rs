//! `--part`: the parts of a recording join into the very frames and samples of the whole.

use super::{numbered, tone_from};
use crate::sandbox::{Sandbox, succeed};

/// What each of `count` parts of `clip` writes to standard output, one after another.
fn joined(sandbox: &Sandbox, clip: &str, count: u32) -> Vec<u8> {
    let part = |number| sandbox.run(&format!("{clip} --part {number}/{count}"));
    (1..=count).flat_map(|number| part(number).stdout).collect()
}

/// The frames of `file`, and its samples.
fn decoded(sandbox: &Sandbox, file: &str) -> [Vec<u8>; 2] {
    let frames = "-an -fps_mode passthrough -f rawvideo -pix_fmt bgr0";
    [frames, "-vn -f f32le"].map(|stream| sandbox.ffmpeg(&format!("-i {file} {stream} -")))
}

#[cfg(unix)]
#[test]
fn the_manuals_recipe_gives_the_whole_clip_with_its_sound() {
    let manual = include_str!("../../../docs/recording.md");
    let (_, section) = manual.split_once("## Splitting a long job").unwrap();
    let recipe = section
        .split("```")
        .nth(1)
        .unwrap()
        .strip_prefix("sh")
        .unwrap();
    assert!(recipe.contains("| parallel glowtube"));

    let sandbox = Sandbox::new();
    sandbox.run("record lissajous --sample-rate 44100 --duration 0.71 -o music.wav");
    let program = std::path::Path::new(env!("CARGO_BIN_EXE_glowtube"));
    let path = format!(
        "{}:{}",
        program.parent().unwrap().display(),
        std::env::var("PATH").unwrap()
    );
    let mut shell = sandbox.program("sh", "-ec");
    succeed(
        shell
            .arg(recipe)
            .env("PATH", path)
            .env("HOME", sandbox.path("")),
    );

    sandbox.run("record music.wav -o one.mkv");
    let [frames, samples] = decoded(&sandbox, "one.mkv");
    assert_eq!(frames.len(), 43 * 720 * 720 * 4);
    assert!(samples.iter().any(|byte| *byte != 0));
    assert!(decoded(&sandbox, "whole.mkv") == [frames, samples]);
}

#[test]
fn every_kind_of_tube_and_tap_joins_to_the_bit() {
    let sandbox = Sandbox::new();
    for options in [
        "--tube tv-ntsc --tube color-vector --fps 59.94 --start 1.3 --duration 0.4",
        "--tube radar --frames 12",
        "--tube tek4014 --frames 12",
        "--tube scope --speed 0.01 --overlay all --frames 11",
        "--tube pvm --frames 5",
        "--tap framebuffer --frames 7",
        "--tap signal --duration 0.11",
    ] {
        let clip = format!("record s.ron --size 200x150 {options} --format raw -o -");
        assert!(
            joined(&sandbox, &clip, 5) == sandbox.run(&clip).stdout,
            "{options}"
        );
    }
}

#[test]
fn made_sound_joins_to_the_bit_even_while_it_fades_in() {
    let sandbox = Sandbox::new();
    for (options, extension) in [
        ("--sound xy --fps 59.94", "mkv"),
        ("--sound hum --speed 0.5", "mkv"),
        ("--fps 47", "wav"),
    ] {
        let clip = format!("record s.ron --size 32x24 --duration 0.19 {options}");
        let samples = |part: &str| {
            sandbox.run(&format!("{clip} {part} -o a.{extension}"));
            sandbox.ffmpeg(&format!("-i a.{extension} -vn -f f32le -"))
        };
        let parts = (1..=5).flat_map(|number| samples(&format!("--part {number}/5")));
        assert!(parts.collect::<Vec<u8>>() == samples(""), "{options}");
    }
}

#[test]
fn a_video_is_split_where_it_really_ends() {
    let sandbox = Sandbox::new();
    for sound_seconds in [1.05, 1.5] {
        let inputs = format!("{} {}", numbered("24", 1.0), tone_from(0.2, sound_seconds));
        sandbox.ffmpeg(&format!("{inputs} -c:v ffv1 -c:a pcm_s16le v.mkv"));
        let streams = |part: &str| {
            sandbox.run(&format!(
                "record v.mkv --size 64x48 --start 0.1 {part} -o a.mkv"
            ));
            decoded(&sandbox, "a.mkv")
        };
        let parts = [1, 2, 3].map(|number| streams(&format!("--part {number}/3")));
        for (stream, whole) in streams("").into_iter().enumerate() {
            let joined: Vec<u8> = parts.iter().flat_map(|part| part[stream].clone()).collect();
            assert_eq!(
                joined.len(),
                whole.len(),
                "{sound_seconds}, stream {stream}"
            );
            assert!(joined == whole, "{sound_seconds}, stream {stream}");
        }
    }
}

#[test]
fn numbered_frames_go_on_from_part_to_part() {
    let sandbox = Sandbox::new();
    let said = sandbox.messages("record s.ron --size 16x12 --frames 7 --part 2/3 -o f%02d.png");
    assert!(said.contains("f02.png to f03.png"), "{said}");
    assert_eq!(sandbox.files(), ["f02.png", "f03.png", "s.ron"]);
}

#[test]
fn a_part_that_cannot_be_made_is_refused_and_a_rough_join_is_warned_of() {
    let sandbox = Sandbox::new();
    for (options, status, expected) in [
        ("--part 0/4", 2, "numbered from 1 to 4"),
        ("--part 5/4", 2, "numbered from 1 to 4"),
        ("--part 1/0", 2, "at least one part"),
        ("--part 2", 2, "such as 2/8"),
        ("--part -1/4", 2, "such as 2/8"),
        ("--part 1/4 --frames 3", 1, "the clip's 3 frames"),
    ] {
        sandbox.refuses(
            &format!("record s.ron {options} -o a.raw"),
            status,
            expected,
        );
    }
    sandbox.refuses("record s.ron --part 1/2 -o a.png", 1, "frame%04d.png");
    let clip = "record s.ron --size 32x24 --frames 4 --part 1/2";
    assert!(
        sandbox
            .messages(&format!("{clip} --sound xy -o a.mp4"))
            .contains("clicks at each join")
    );
    assert!(
        !sandbox
            .messages(&format!("{clip} -o a.mp4"))
            .contains("warning")
    );
}
