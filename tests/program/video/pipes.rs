//! Video from a pipe is recorded as it arrives.

use super::{Clip, HEIGHT, TAPPED, WIDTH, numbered, onset, tone_from};
use crate::sandbox::Sandbox;
use std::io::{Read, Write};
use std::process::Stdio;

const FRAME_BYTES: usize = 4 * WIDTH * HEIGHT;

#[test]
fn frames_come_out_while_the_pipe_is_still_open_and_nothing_goes_to_disk() {
    let sandbox = Sandbox::new();
    let inputs = format!("{} {}", numbered("30", 8.0), tone_from(0.0, 8.0));
    for format in [
        "-c:v ffv1 -c:a flac -f matroska",
        "-c:v mpeg2video -q:v 2 -f mpegts",
        "-an -pix_fmt yuv444p -f yuv4mpegpipe",
        "-c:v mpeg4 -q:v 2 -movflags frag_keyframe+empty_moov -f mp4",
    ] {
        let stream = sandbox.ffmpeg(&format!("{inputs} {format} -"));
        let folder = tempfile::tempdir().unwrap();
        let mut command = sandbox.command(&format!("record - --fps 30 {TAPPED}"));
        command
            .env("TMPDIR", folder.path())
            .stdin(Stdio::piped())
            .stdout(Stdio::piped())
            .stderr(Stdio::null());
        let mut child = command.spawn().unwrap();
        let mut stdin = child.stdin.take().unwrap();
        // The thread hands the pipe back, so that it stays open.
        let writer = std::thread::spawn(move || stdin.write_all(&stream).map(|()| stdin));

        let mut stdout = child.stdout.take().unwrap();
        let mut bytes = vec![0; 90 * FRAME_BYTES];
        stdout.read_exact(&mut bytes).unwrap();
        assert_eq!(folder.path().read_dir().unwrap().count(), 0, "{format}");
        let closer = std::thread::spawn(move || drop(writer.join().unwrap().unwrap()));
        stdout.read_to_end(&mut bytes).unwrap();
        closer.join().unwrap();
        assert!(child.wait().unwrap().success());
        assert_eq!(
            Clip::small(bytes).numbers(),
            Vec::from_iter(0..240),
            "{format}"
        );
    }
}

#[test]
fn its_sound_is_kept_with_the_picture_or_alone() {
    let sandbox = Sandbox::new();
    // Longer than a pipe's sound is kept for.
    sandbox.ffmpeg(&format!(
        "{} {} -c:v ffv1 -c:a flac v.mkv",
        numbered("2", 50.0),
        tone_from(45.0, 50.0)
    ));
    for name in ["out.mkv", "out.wav"] {
        sandbox.piped(
            "v.mkv",
            &format!("record - --fps 2 --tap framebuffer -o {name}"),
        );
        let sound = sandbox.sound_of(name);
        assert_eq!(sound.len(), 50 * 48_000, "{name}");
        assert!((onset(&sound) - 45.0).abs() < 0.001, "{name}");
    }
}

#[test]
fn a_container_that_must_be_seen_whole_says_so() {
    let sandbox = Sandbox::new();
    sandbox.ffmpeg(&format!("{} v.mp4", numbered("10", 1.0)));
    let output = sandbox.piped("v.mp4", &format!("record - --fps 10 {TAPPED}"));
    assert!(String::from_utf8_lossy(&output.stderr).contains("must be seen whole"));
    assert_eq!(Clip::small(output.stdout).numbers(), Vec::from_iter(0..10));
}

#[test]
fn picture_after_picture_is_video() {
    for codec in ["png", "mjpeg", "ppm", "bmp"] {
        let sandbox = Sandbox::new();
        sandbox.ffmpeg(&format!(
            "{} -f image2pipe -c:v {codec} stream",
            numbered("25", 1.0)
        ));
        let expected = Vec::from_iter(0..25);
        assert_eq!(
            sandbox.tapped("stream --fps 25").numbers(),
            expected,
            "{codec}"
        );
        let piped = sandbox.piped("stream", &format!("record - --fps 25 {TAPPED}"));
        assert_eq!(Clip::small(piped.stdout).numbers(), expected, "{codec}");
    }
}

#[test]
fn raw_frames_come_back_as_they_were() {
    let sandbox = Sandbox::new();
    let frames = sandbox
        .run(&format!(
            "record s.ron --resolution 64x48 --frames 5 {TAPPED}"
        ))
        .stdout;
    sandbox.write("frames", &frames);
    let piped = sandbox.piped("frames", &format!("record - --as raw:64x48@60 {TAPPED}"));
    assert!(piped.stdout == frames);
}

#[test]
fn sound_is_recorded_while_its_pipe_is_still_open() {
    let sandbox = Sandbox::new();
    let stream = sandbox.ffmpeg(&format!("{} -ac 2 -ar 8000 -f wav -", tone_from(0.0, 1.5)));
    let mut command = sandbox.command("record - --size 64x48 --fps 10 --format raw -o -");
    let mut child = command
        .stdin(Stdio::piped())
        .stdout(Stdio::piped())
        .spawn()
        .unwrap();
    let mut stdin = child.stdin.take().unwrap();
    stdin.write_all(&stream).unwrap();
    let mut stdout = child.stdout.take().unwrap();
    let mut bytes = vec![0; 5 * FRAME_BYTES];
    stdout.read_exact(&mut bytes).unwrap();
    drop(stdin);
    stdout.read_to_end(&mut bytes).unwrap();
    assert!(child.wait().unwrap().success());
    assert_eq!(Clip::small(bytes).len(), 15);
}

#[test]
fn a_pipe_that_brings_nothing_is_called_empty() {
    Sandbox::new().refuses("record - -o out.gif", 1, "standard input is empty");
}
