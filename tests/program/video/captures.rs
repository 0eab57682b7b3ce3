//! Video that is an enlargement, or has black bars.

use super::TAPPED;
use crate::sandbox::{Sandbox, levels_apart};
use crate::television::enlargements::screenshot;
use std::io::{Read, Write};
use std::process::Stdio;

/// `own.png` as a capture card would give it.
const CAPTURED: &str = "format=gbrp,scale=960:720:flags=neighbor,pad=1280:720:160:0";
const TAP: &str = "--tube ideal-raster --tap framebuffer";

#[test]
fn a_capture_goes_back_to_its_own_pixels_though_it_starts_black() {
    let sandbox = Sandbox::new();
    let own = screenshot(&sandbox);
    let input = format!("-loop 1 -r 5 -t 3 -i own.png -vf {CAPTURED},fade=in:2:1");
    sandbox.ffmpeg(&format!("{input} -c:v ffv1 -g 1 exact.mkv"));
    let messages = sandbox.messages(&format!("record exact.mkv --start 2 {TAP} -o out.png"));
    assert_eq!(
        messages.matches("enlargement of 256x224").count(),
        1,
        "{messages}"
    );
    assert!(levels_apart(&sandbox.image("out.png"), &own) <= 2);

    sandbox.ffmpeg(&format!("{input} {} lossy.mp4", sandbox.h264()));
    let restored = sandbox.picture(&format!("lossy.mp4 --start 2 {TAP}"));
    assert_eq!(restored.dimensions(), own.dimensions());
    let errors = restored
        .iter()
        .zip(own.iter())
        .map(|(a, b)| usize::from(a.abs_diff(*b)));
    let mean_error = errors.sum::<usize>() / own.len();
    assert!(mean_error < 16, "{mean_error}");

    let messages =
        sandbox.messages("record lossy.mp4 --resolution 320x180 --size 64x48 -o out.png");
    assert!(!messages.contains("enlargement"), "{messages}");
}

#[test]
fn a_capture_is_restored_while_its_pipe_is_still_open() {
    let sandbox = Sandbox::new();
    screenshot(&sandbox);
    let input = format!("-loop 1 -r 10 -t 4 -i own.png -vf {CAPTURED}");
    let stream = sandbox.ffmpeg(&format!("{input} {} -f mpegts -", sandbox.h264()));
    let mut command = sandbox.command(&format!("record - --fps 10 --tube pvm {TAPPED}"));
    command
        .stdin(Stdio::piped())
        .stdout(Stdio::piped())
        .stderr(Stdio::null());
    let mut child = command.spawn().unwrap();
    let mut stdin = child.stdin.take().unwrap();
    // The thread hands the pipe back, so that it stays open.
    let writer = std::thread::spawn(move || stdin.write_all(&stream).map(|()| stdin));

    let frame_bytes = 4 * 256 * 224;
    let mut stdout = child.stdout.take().unwrap();
    let mut bytes = vec![0; frame_bytes];
    stdout.read_exact(&mut bytes).unwrap();
    let closer = std::thread::spawn(move || drop(writer.join().unwrap().unwrap()));
    stdout.read_to_end(&mut bytes).unwrap();
    closer.join().unwrap();
    assert!(child.wait().unwrap().success());
    assert_eq!(bytes.len(), 40 * frame_bytes);
}

#[test]
fn pillarboxed_video_loses_its_bars_whatever_the_shape_of_its_pixels() {
    let sandbox = Sandbox::new();
    for (filters, size) in [
        ("pad=1280:720:160:0", (720, 540)),
        ("scale=540:480,pad=720:480:90:0,setsar=32/27", (640, 480)),
    ] {
        let input = format!("-f lavfi -i mandelbrot=s=960x720:r=5 -t 0.4 -vf {filters}");
        sandbox.ffmpeg(&format!("{input} -c:v ffv1 v.mkv"));
        let messages = sandbox.messages(&format!("record v.mkv {TAP} -o out.png"));
        assert!(messages.contains("black bars"), "{messages}");
        let picture = sandbox.image("out.png");
        assert_eq!(picture.dimensions(), size);
        assert!(picture.get_pixel(0, 10).0.iter().any(|level| *level > 40));
    }
}
