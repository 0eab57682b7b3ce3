//! Scenes and frames one after another, recorded.

use crate::sandbox::{Sandbox, levels_apart};
use std::fs::File;
use std::process::Output;

const TAPPED: &str = "--tap framebuffer --format raw -o -";
const FRAME_BYTES: usize = 4 * 8 * 6;

fn field(red: usize) -> String {
    format!(
        "Scene(size: (8, 6), items: [Rectangle(at: (0, 0), size: (7, 5), fill: \"#{red:02x}0000\")])\n"
    )
}

/// With `stream` on standard input, and no other program to be had.
fn piped(sandbox: &Sandbox, stream: impl AsRef<[u8]>, arguments: &str) -> Output {
    sandbox.write("stream", stream);
    let mut command = sandbox.command(arguments);
    command
        .env("PATH", "")
        .stdin(File::open(sandbox.path("stream")).unwrap());
    command.output().unwrap()
}

#[track_caller]
fn reds(output: &Output) -> Vec<usize> {
    assert!(output.status.success(), "{}", messages(output));
    let frames = output.stdout.chunks(FRAME_BYTES);
    frames
        .map(|frame| frame[FRAME_BYTES / 2 + 4 * 4 + 2].into())
        .collect()
}

fn messages(output: &Output) -> String {
    String::from_utf8_lossy(&output.stderr).into()
}

#[test]
fn each_scene_is_one_frame_at_any_rate() {
    let sandbox = Sandbox::new();
    let stream: String = (0..250).map(field).collect();
    for rate in ["60", "59.94", "30", "24"] {
        let output = piped(
            &sandbox,
            &stream,
            &format!("record - --fps {rate} {TAPPED}"),
        );
        assert_eq!(reds(&output), Vec::from_iter(0..250), "{rate}");
    }
}

#[test]
fn every_tube_shows_each_scene_in_its_own_frame() {
    let sandbox = Sandbox::new();
    let scene = |number: usize| {
        let visible = number % 3 == 1;
        format!(
            "Scene(items: [Circle(center: (160, 120), radius: 60, width: 30, visible: {visible})])"
        )
    };
    let stream: String = (0..90).map(scene).collect();
    for tube in [
        "pvm",
        "vga",
        "tv-pal",
        "color-vector",
        "vectrex",
        "ideal-vector",
    ] {
        for rate in [30, 60, 120] {
            let job = format!("record - --tube {tube} --fps {rate} --size 40x30 --format raw -o -");
            let output = piped(&sandbox, &stream, &job);
            let frames = output.stdout.chunks(4 * 40 * 30);
            let lights: Vec<usize> = frames
                .map(|frame| frame.iter().map(|level| usize::from(*level)).sum())
                .collect();
            assert_eq!(lights.len(), 90);
            for [before, lit, after] in lights.as_chunks().0 {
                assert!(lit > before && lit > after, "{tube} at {rate}: {lights:?}");
            }
        }
    }
}

#[test]
fn a_bad_scene_is_reported_by_number_and_the_last_good_one_stays() {
    let sandbox = Sandbox::new();
    let stream = [
        "Scene(itens: [])\n",
        &field(10),
        "Scene(items: [Line(from: (1, 2)\n",
        "score: 12\n",
        &field(20),
        "hello\n",
        "Scene(title: \"open\n",
        &field(30),
        "Scene(size: (8",
    ];
    let output = piped(&sandbox, stream.concat(), &format!("record - {TAPPED}"));
    assert_eq!(reds(&output), [0, 10, 10, 20, 20, 30, 30]);
    let messages = messages(&output);
    for expected in [
        "scene 1 of standard input:1:7",
        "scene 3 of",
        "after scene 4",
        "scene 5 of",
        "scene 7 of",
    ] {
        assert!(messages.contains(expected), "{expected}: {messages}");
    }
    assert_eq!(messages.matches("skipped").count(), 5, "{messages}");
}

#[test]
fn a_sender_that_keeps_failing_does_not_flood_the_terminal_and_one_that_never_works_is_refused() {
    let sandbox = Sandbox::new();
    let bad = "Scene(x: 1)".repeat(1000);
    let output = piped(&sandbox, field(9) + &bad, "check -");
    let told = messages(&output) + &String::from_utf8_lossy(&output.stdout);
    assert_eq!(told.matches("skipped").count(), 109);
    let output = piped(&sandbox, bad, &format!("record - {TAPPED}"));
    assert_eq!(output.status.code(), Some(1));
    assert!(messages(&output).contains("scene 1 of standard input:1:7"));
}

#[test]
fn a_single_scene_is_no_stream() {
    let sandbox = Sandbox::new();
    let output = piped(
        &sandbox,
        field(9) + "// Scene(\n",
        &format!("record - {TAPPED}"),
    );
    assert_eq!(reds(&output), [9; 300]);
    let output = piped(
        &sandbox,
        field(9) + "Line(from: (0, 0))",
        &format!("record - {TAPPED}"),
    );
    assert_eq!(output.status.code(), Some(1));
}

#[test]
fn a_later_scene_of_another_size_is_fitted_and_has_the_streams_time() {
    let sandbox = Sandbox::new();
    let later = r#"Scene(size: (80, 60), items: [Rectangle(at: (0, 0), size: (79, 59), fill: Rgb("t", 0, 0))])"#;
    let stream = field(7) + &later.repeat(2);
    let found = reds(&piped(
        &sandbox,
        stream,
        &format!("record - --fps 4 {TAPPED}"),
    ));
    assert_eq!(found[0], 7);
    assert!(
        (64..128).contains(&found[1]) && (128..192).contains(&found[2]),
        "{found:?}"
    );
}

#[test]
fn the_parts_of_a_saved_stream_join() {
    let sandbox = Sandbox::new();
    let scene = |x: usize| format!("Scene(items: [Line(from: ({x}, 20), to: (160, 200))])\n");
    sandbox.write("run.ron", (0..120).map(scene).collect::<String>());
    let job = "record run.ron --tube scope --phosphor P7 --size 64x48 --format raw -o -";
    let whole = sandbox.run(job).stdout;
    let end = sandbox.run(&format!("{job} --start 1.5")).stdout;
    assert_eq!(4 * end.len(), whole.len());
    assert!(levels_apart(&end, &whole[3 * end.len()..]) <= 1);
}

#[test]
fn frames_that_ffmpeg_wrote_are_read_without_it() {
    let sandbox = Sandbox::new();
    let bars = "-v error -f lavfi -i color=s=8x6:r=25:d=1,format=gbrp,geq=r=40+8*N:g=64:b=200";
    for (format, options) in [
        ("-f yuv4mpegpipe -pix_fmt yuv420p", ""),
        ("-f yuv4mpegpipe -pix_fmt yuvj444p", ""),
        ("-f image2pipe -c:v ppm", ""),
        ("-f rawvideo -pix_fmt bgr0", "--as raw:8x6@25"),
    ] {
        let stream = sandbox.tool("ffmpeg", &format!("{bars} {format} -"));
        let job = format!("record - --fps 25 {options} {TAPPED}");
        let own = piped(&sandbox, &stream, &job);
        assert_eq!(reds(&own).len(), 25, "{format}");
        for (number, frame) in (0..).zip(own.stdout.chunks(FRAME_BYTES)) {
            let expected = [200, 64, 40 + 8 * number, 0].repeat(8 * 6);
            assert!(levels_apart(frame, &expected) <= 2, "{format}: {frame:?}");
        }

        let cut = piped(&sandbox, &stream[..stream.len() - 9], &job);
        assert_eq!(reds(&cut).len(), 24, "{format}");
        assert!(messages(&cut).contains("ends inside frame 25"), "{format}");
    }
}

#[test]
fn a_damaged_frame_is_an_error_with_its_number() {
    let frame = [&b"FRAME\n"[..], &[128; 48]].concat();
    let stream = [
        &b"YUV4MPEG2 W8 H6 Cmono\n"[..],
        &frame,
        &frame,
        b"junk\n",
        &frame,
    ]
    .concat();
    let output = piped(&Sandbox::new(), stream, "record - -o out.gif");
    assert_eq!(output.status.code(), Some(1));
    assert!(messages(&output).contains("cannot read frame 3 of standard input"));
}

#[test]
fn pictures_may_each_end_as_a_line_but_with_nothing_else() {
    let sandbox = Sandbox::new();
    let picture =
        |red: u8, ending: &[u8]| [b"P6 8 6 255\n", &[red, 0, 0].repeat(48)[..], ending].concat();
    let record = |ending: &[u8]| {
        sandbox.write(
            "stream",
            [picture(10, ending), picture(20, ending)].concat(),
        );
        let mut command = sandbox.command(&format!("record - --fps 25 {TAPPED}"));
        command
            .stdin(File::open(sandbox.path("stream")).unwrap())
            .output()
            .unwrap()
    };
    assert_eq!(reds(&record(b"\n")), [10, 20]);
    let output = record(b"debug\n");
    assert_eq!(output.status.code(), Some(1));
    assert!(messages(&output).contains("cannot read frame 2"));
}

#[test]
fn slow_motion_drops_no_scene() {
    let stream: String = (0..200).map(field).collect();
    let output = piped(
        &Sandbox::new(),
        stream,
        &format!("record - --speed 0.5 {TAPPED}"),
    );
    let found = reds(&output);
    assert_eq!((found.len(), found[399]), (400, 199));
}
