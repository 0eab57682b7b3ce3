//! An input ends where its data does, and a decoder's failure is ours.

use super::{Clip, numbered, tone_from};
use crate::sandbox::Sandbox;
use std::process::Command;

fn seconds(sandbox: &Sandbox, name: &str) -> f64 {
    let report = sandbox.json(&format!("check {name} --json"));
    report["duration_s"].as_f64().unwrap()
}

#[test]
fn a_header_that_is_missing_or_wrong_does_not_set_the_length() {
    let picture = numbered("10", 7.0);
    for (name, options) in [
        ("v.webm", "-deadline realtime -f webm"),
        ("v.avi", "-f avi"),
        ("v.mkv", "-c:v ffv1 -f matroska"),
        ("v.m4v", "-c:v mpeg4 -f m4v"),
    ] {
        let sandbox = Sandbox::new();
        // Through a pipe, ffmpeg cannot go back to put the header right.
        sandbox.write(
            name,
            sandbox.ffmpeg(&format!("{picture} -pix_fmt yuv420p {options} -")),
        );
        assert_eq!(
            sandbox.tapped(&format!("{name} --fps 10")).numbers(),
            Vec::from_iter(0..70),
            "{name}"
        );
        assert_eq!(seconds(&sandbox, name), 7.0, "{name}");
        assert_eq!(sandbox.messages(&format!("check {name}")), "", "{name}");
    }
}

#[test]
fn timestamps_that_start_late_add_nothing_to_the_length() {
    let sandbox = Sandbox::new();
    sandbox.ffmpeg(&format!(
        "{} -c:v ffv1 -output_ts_offset 100 v.mkv",
        numbered("10", 4.0)
    ));
    assert_eq!(
        sandbox.tapped("v.mkv --fps 10").numbers(),
        Vec::from_iter(0..40)
    );
    assert_eq!(seconds(&sandbox, "v.mkv"), 4.0);
}

#[test]
fn an_mp3_with_no_header_is_as_long_as_ffmpeg_decodes_it() {
    let sandbox = Sandbox::new();
    // Loud at first, so that a guess from the first frames' size is far too short.
    let noise = "aevalsrc='(2*random(0)-1)*lt(t,2)+0.1*sin(2000*t)':s=44100:d=12";
    sandbox.ffmpeg(&format!("-f lavfi -i {noise} -q:a 2 -write_xing 0 a.mp3"));
    let decoded = sandbox.sound_of("a.mp3").len() as f64 / 48_000.0;
    assert!((seconds(&sandbox, "a.mp3") - decoded).abs() < 0.03);
}

#[test]
fn a_wav_whose_header_is_out_of_date_is_played_to_its_end() {
    let sandbox = Sandbox::new();
    sandbox.ffmpeg(&format!("{} a.wav", tone_from(0.0, 1.0)));
    let mut bytes = sandbox.read("a.wav");
    bytes.extend([0x00, 0x90].repeat(48_000));
    sandbox.write("a.wav", bytes);
    assert_eq!(seconds(&sandbox, "a.wav"), 2.0);
    assert!(
        sandbox
            .messages("check a.wav")
            .contains("states 1.00 s but has 2.00 s")
    );
}

#[test]
fn sound_files_that_were_joined_play_to_the_end_of_the_last() {
    for (name, codec) in [("a.mp3", "libmp3lame"), ("a.ogg", "vorbis -strict -2")] {
        let sandbox = Sandbox::new();
        let part = |seconds| {
            sandbox.ffmpeg(&format!(
                "{} -ac 2 -c:a {codec} {name}",
                tone_from(0.0, seconds)
            ));
            sandbox.read(name)
        };
        sandbox.write(name, [part(3.0), part(4.0)].concat());
        assert!((seconds(&sandbox, name) - 7.0).abs() < 0.15, "{name}");
    }
}

#[test]
fn an_mp3_whose_rate_changes_plays_to_its_end_and_one_with_a_hole_is_warned_of() {
    let sandbox = Sandbox::new();
    let part = |rate| {
        sandbox.ffmpeg(&format!(
            "{} -ar {rate} -write_xing 0 -f mp3 -",
            tone_from(0.0, 3.0)
        ))
    };
    sandbox.write("a.mp3", [part(44_100), part(22_050)].concat());
    assert!((seconds(&sandbox, "a.mp3") - 6.0).abs() < 0.2);

    let mut bytes = part(48_000);
    bytes[9000..10_000].fill(0);
    sandbox.write("b.mp3", bytes);
    assert!(sandbox.messages("check b.mp3").contains("damaged"));
}

#[test]
fn a_change_of_size_and_of_channels_part_way_moves_nothing() {
    let sandbox = Sandbox::new();
    let part = |options: &str, tone| {
        let inputs = format!("{} {}", numbered("25", 3.0), tone_from(tone, 3.0));
        sandbox.ffmpeg(&format!("{inputs} -q:v 3 -c:a ac3 {options} -f mpegts -"))
    };
    let first = part("-ac 2", 9.0);
    sandbox.write(
        "v.ts",
        [first, part("-ac 1 -s 128x96 -output_ts_offset 3.04", 1.0)].concat(),
    );
    sandbox.run("record v.ts --fps 25 --tap framebuffer -o out.mkv");
    let numbers = Clip::small(sandbox.ffmpeg("-i out.mkv -f rawvideo -pix_fmt bgr0 -")).numbers();
    let cue = numbers.iter().rposition(|number| *number == 25).unwrap() as f64 / 25.0;
    assert!((cue - 4.0).abs() < 0.05, "{cue}");
    assert!((super::onset(&sandbox.sound_of("out.mkv")) - cue).abs() < 0.06);
}

#[cfg(feature = "codecs")]
#[test]
fn an_ogg_with_no_last_page_is_warned_of_and_an_aiff_with_no_rate_is_refused() {
    let sandbox = Sandbox::new();
    sandbox.ffmpeg(&format!(
        "{0} -ac 2 -c:a vorbis -strict -2 a.ogg a.aiff",
        tone_from(0.0, 12.0)
    ));
    assert_eq!(sandbox.messages("check a.ogg"), "");
    cut_to_a_third(&sandbox, "a.ogg");
    assert!(
        sandbox
            .messages("check a.ogg")
            .contains("a.ogg is damaged or cut off, and ends at")
    );

    let mut bytes = sandbox.read("a.aiff");
    let common = bytes.windows(4).position(|name| name == b"COMM").unwrap();
    bytes[common + 16..common + 26].fill(0);
    sandbox.write("a.aiff", bytes);
    sandbox.refuses("check a.aiff", 1, "impossible sample rate");
}

fn cut_to_a_third(sandbox: &Sandbox, name: &str) {
    let bytes = sandbox.read(name);
    sandbox.write(name, &bytes[..bytes.len() / 3]);
}

#[test]
fn a_cut_off_video_gives_what_it_has_and_says_where_it_stops() {
    for (name, sound) in [("v.mp4", "aac"), ("v.mkv", "aac"), ("v.avi", "pcm_u8")] {
        let sandbox = Sandbox::new();
        let inputs = format!("{} {}", numbered("10", 12.0), tone_from(0.0, 12.0));
        sandbox.ffmpeg(&format!(
            "{inputs} -c:v mpeg4 -q:v 2 -c:a {sound} -movflags +faststart {name}"
        ));
        cut_to_a_third(&sandbox, name);
        let output = sandbox.run(&format!("record {name} --fps 10 {}", super::TAPPED));
        let numbers = Clip::small(output.stdout).numbers();
        assert!((25..45).contains(&numbers.len()), "{name}: {numbers:?}");
        // The very last may be in part.
        assert_eq!(
            numbers[..numbers.len() - 1],
            Vec::from_iter(0..numbers.len() - 1),
            "{name}"
        );
        let expected = format!(
            "{name} is cut off: it has {:.2} s of the 12.",
            numbers.len() as f64 / 10.0
        );
        let messages = String::from_utf8(output.stderr).unwrap();
        assert!(messages.contains(&expected), "{messages}");
    }
}

#[test]
fn cut_off_sound_gives_what_it_has_and_says_where_it_stops() {
    for name in ["a.mp3", "a.m4a", "a.flac", "a.aiff"] {
        let sandbox = Sandbox::new();
        sandbox.ffmpeg(&format!(
            "{} -movflags +faststart {name}",
            tone_from(0.0, 12.0)
        ));
        cut_to_a_third(&sandbox, name);
        let messages = sandbox.messages(&format!("record {name} -o out.wav"));
        let length = sandbox.sound_of("out.wav").len() as f64 / 48_000.0;
        assert!((3.0..4.5).contains(&length), "{name}: {length}");
        // With no codecs of our own, an MP3 or an AIFF is ffmpeg's, which does not pass on what it states.
        let is_known = cfg!(feature = "codecs") || name == "a.m4a";
        assert!(
            !is_known || messages.contains(&format!("{name} is cut off: it has {length:.2} s")),
            "{messages}"
        );
    }
}

/// Expects status 1, and the old `out.mkv` as it was.
#[track_caller]
fn assert_fails_and_keeps_the_old(sandbox: &Sandbox, mut command: Command, expected: &str) {
    sandbox.write("out.mkv", "old");
    let output = command.output().unwrap();
    let messages = String::from_utf8_lossy(&output.stderr);
    assert_eq!(output.status.code(), Some(1), "{messages}");
    assert!(messages.contains(expected), "{messages}");
    assert_eq!(sandbox.read("out.mkv"), b"old");
    assert!(sandbox.files().iter().all(|name| !name.starts_with('.')));
}

#[cfg(unix)]
#[test]
fn a_decoder_that_dies_fails_the_recording() {
    for (decoded, expected) in [
        ("rgba", "cannot decode v.mkv"),
        ("f32le?pipe", "cannot decode the sound of v.mkv"),
    ] {
        let sandbox = Sandbox::new();
        sandbox.ffmpeg(&format!(
            "{} {} -c:v ffv1 -c:a flac v.mkv",
            numbered("10", 4.0),
            tone_from(0.0, 4.0)
        ));
        let script = format!(
            r#"case "$*" in *{decoded}*) "$REAL" "$@" 2>/dev/null | head -c 99999; kill -KILL $$;; esac
            exec "$REAL" "$@""#
        );
        let command = sandbox.with_fake_ffmpeg(&script, "record v.mkv --size 32x24 -o out.mkv");
        assert_fails_and_keeps_the_old(&sandbox, command, expected);
    }
}

#[cfg(unix)]
#[test]
fn an_input_that_is_truncated_meanwhile_fails_the_recording() {
    for (name, input) in [
        ("v.nut", numbered("30", 20.0) + " -c:v rawvideo"),
        ("a.wav", tone_from(0.0, 20.0)),
        ("a.aiff", tone_from(0.0, 20.0)),
    ] {
        let sandbox = Sandbox::new();
        sandbox.ffmpeg(&format!("{input} {name}"));
        // By the time that the encoder is started, the input is open.
        let script = format!(
            r#"case "$*" in *ffv1*) dd if=/dev/null of={name} bs=1 seek=99999 2>/dev/null;; esac
            exec "$REAL" "$@""#
        );
        let arguments = format!("record {name} --size 32x24 --duration 19 -o out.mkv");
        let command = sandbox.with_fake_ffmpeg(&script, &arguments);
        assert_fails_and_keeps_the_old(&sandbox, command, "was cut short while it was being read");
    }
}

#[cfg(unix)]
#[test]
fn no_room_for_the_decoded_sound_fails_the_recording() {
    let sandbox = Sandbox::new();
    sandbox.ffmpeg(&format!(
        "{} {} v.mp4",
        numbered("10", 9.0),
        tone_from(0.0, 9.0)
    ));
    // Only the spool grows past this limit, which stands for a full disk.
    let program = env!("CARGO_BIN_EXE_glowtube");
    let mut command = sandbox.program("sh", "-c ulimit~-f~2000;exec~\"$0\"~\"$@\"");
    command
        .arg(program)
        .args("record v.mp4 --size 8x8 --sample-rate 1000 -o out.mkv".split(' '));
    assert_fails_and_keeps_the_old(
        &sandbox,
        command,
        "cannot keep the sound in a temporary file",
    );
}
