//! Captures, decoded again.

use crate::sandbox::{Sandbox, levels_apart, succeed};
use image::AnimationDecoder;
use std::io::{BufReader, Read};
use std::process::Stdio;

const BARS: [[u8; 3]; 8] = [
    [255, 255, 255],
    [255, 255, 0],
    [0, 255, 255],
    [0, 255, 0],
    [255, 0, 255],
    [255, 0, 0],
    [0, 0, 255],
    [90, 90, 90],
];

#[test]
fn the_tapped_frame_buffer_has_the_very_pixels() {
    let buffer = Sandbox::new().picture("s.ron --tap framebuffer");
    let pixel = |x: u32, y: u32| buffer.get_pixel(x, 239 - y).0;
    assert_eq!(buffer.dimensions(), (320, 240));
    assert_eq!(
        [pixel(10, 21), pixel(10, 20), pixel(25, 14)],
        [[255; 3], [0; 3], [255; 3]]
    );
    assert_eq!(
        [pixel(40, 60), pixel(130, 40), pixel(210, 120)],
        [[0x33, 0xff, 0x66], [255, 165, 0], [255; 3]]
    );
}

#[test]
fn a_picture_goes_straight_into_the_frame_buffer() {
    let sandbox = Sandbox::new();
    let card = image::RgbImage::from_fn(37, 23, |x, y| {
        [(x * 7) as u8, (y * 11) as u8, (x * y) as u8].into()
    });
    card.save_with_format(sandbox.path("card"), image::ImageFormat::Png)
        .unwrap();
    assert!(sandbox.picture("card --tap framebuffer") == card);
}

#[test]
fn numbered_pngs_raw_and_apng_hold_the_same_frames() {
    let (sandbox, clip) = (
        Sandbox::new(),
        "record s.ron --size 101x75 --frames 3 --fps 4",
    );
    let raw = sandbox.run(&format!("{clip} --format raw -o -")).stdout;
    sandbox.run(&format!("{clip} -o f%04d.png"));
    sandbox.run(&format!("{clip} -o clip.apng"));
    let apng = image::codecs::png::PngDecoder::new(BufReader::new(
        std::fs::File::open(sandbox.path("clip.apng")).unwrap(),
    ))
    .unwrap();
    let frames = apng.apng().unwrap().into_frames().collect_frames().unwrap();
    assert_eq!(
        (raw.len(), frames.len(), frames[2].delay().numer_denom_ms()),
        (3 * 101 * 75 * 4, 3, (250, 1))
    );
    for (index, raw) in raw.chunks(101 * 75 * 4).enumerate() {
        let expected: Vec<u8> = raw
            .chunks(4)
            .flat_map(|pixel| [pixel[2], pixel[1], pixel[0], 255])
            .collect();
        assert!(
            *image::open(sandbox.path(&format!("f{index:04}.png")))
                .unwrap()
                .into_rgba8()
                == expected
                && **frames[index].buffer() == expected
        );
    }
}

#[test]
fn pfm_is_linear_light_from_the_bottom_row_up() {
    let sandbox = Sandbox::new();
    sandbox.write(
        "half.ron",
        r#"Scene(items: [Rectangle(at: (-1, -1), size: (322, 120), fill: "red", intensity: 0.5)])"#,
    );
    sandbox.run("record half.ron --tube ideal-raster --size 40x30 -o light.pfm");
    let file = sandbox.read("light.pfm");
    let values: Vec<f32> = file
        .strip_prefix(b"PF\n40 30\n-1.0\n")
        .unwrap()
        .as_chunks()
        .0
        .iter()
        .map(|bytes| f32::from_le_bytes(*bytes))
        .collect();
    let pixel = |row: usize| &values[(row * 40 + 20) * 3..][..3];
    assert!(
        (pixel(5)[0] - 0.5).abs() < 0.005 && pixel(5)[1..] == [0.0; 2] && pixel(25) == [0.0; 3],
        "{:?}",
        pixel(5)
    );
}

#[test]
fn a_gif_loops_keeps_true_time_and_has_one_palette_that_does_not_band() {
    let sandbox = Sandbox::new();
    for (fps, count) in [("30", 60), ("60", 101), ("7", 14)] {
        sandbox.run(&format!(
            "record s.ron --tube color-vector --size 160x120 --fps {fps} --duration 2 -o clip.gif"
        ));
        let mut decoder = gif::DecodeOptions::new()
            .read_info(std::fs::File::open(sandbox.path("clip.gif")).unwrap())
            .unwrap();
        let delays: Vec<u16> = std::iter::from_fn(|| {
            decoder
                .read_next_frame()
                .unwrap()
                .inspect(|frame| assert!(frame.palette.is_none()))
                .map(|frame| frame.delay)
        })
        .collect();
        assert!(
            delays.len().abs_diff(count) <= 1 && delays.iter().all(|delay| *delay >= 2),
            "{fps}: {delays:?}"
        );
        assert!(
            delays.iter().sum::<u16>().abs_diff(200) <= 1
                && decoder.repeat() == gif::Repeat::Infinite
        );
    }
    let decoded = sandbox.tool(
        "ffmpeg",
        "-v error -i clip.gif -fps_mode passthrough -f rawvideo -pix_fmt bgr0 -",
    );
    let raw =
        sandbox.run("record s.ron --tube color-vector --size 160x120 --fps 7 --duration 2 --format raw -o -").stdout;
    let errors = || {
        decoded
            .iter()
            .zip(&raw)
            .enumerate()
            .filter(|(at, _)| at % 4 != 3)
            .map(|(_, (a, b))| f64::from(a.abs_diff(*b)))
    };
    assert!(decoded.len() == raw.len() && errors().sum::<f64>() / (errors().count() as f64) < 1.5);
}

#[test]
fn video_decodes_to_its_frames_duration_and_colours() {
    let sandbox = Sandbox::new();
    image::RgbImage::from_fn(129, 31, |x, _| BARS[(x as usize / 16).min(7)].into())
        .save(sandbox.path("bars.png"))
        .unwrap();
    for (name, width, height) in [
        ("-a 'b\" c.MP4", 130, 32),
        ("x:y.webm", 130, 32),
        ("clip.mkv", 129, 31),
    ] {
        let message = sandbox.messages(&format!(
            "record bars.png --tap framebuffer --fps 59.94 --frames 30 -o {}",
            name.replace(' ', "~")
        ));
        assert_eq!(message.contains("padded to 130x32"), width == 130);
        std::fs::rename(sandbox.path(name), sandbox.path("video")).unwrap();
        let facts: serde_json::Value = serde_json::from_slice(&sandbox.tool(
            "ffprobe",
            "-v error -of json -show_streams -show_format video",
        ))
        .unwrap();
        let seconds: f64 = facts["format"]["duration"]
            .as_str()
            .unwrap()
            .parse()
            .unwrap();
        assert!((seconds - 0.5005).abs() < 0.002, "{name}: {seconds}");
        if width == 130 {
            assert_eq!(
                ["pix_fmt", "color_space", "color_range"].map(|key| &facts["streams"][0][key]),
                ["yuv420p", "bt709", "tv"]
            );
        }
        let pixels = sandbox.tool("ffmpeg", "-v error -i video -fps_mode passthrough -sws_flags accurate_rnd+full_chroma_int -f rawvideo -pix_fmt rgb24 -");
        assert_eq!(pixels.len(), 30 * width * height * 3);
        for (bar, color) in BARS.iter().enumerate() {
            assert!(
                levels_apart(
                    &pixels[((29 * height + 15) * width + 16 * bar + 8) * 3..][..3],
                    color
                ) <= 3,
                "{name}: bar {bar}"
            );
        }
        if name.ends_with("MP4") {
            let position = |atom: &[u8]| {
                sandbox
                    .read("video")
                    .windows(4)
                    .position(|bytes| bytes == atom)
            };
            assert!(position(b"moov") < position(b"mdat"), "fast start");
        }
    }
}

#[test]
fn a_missing_ffmpeg_is_reported_before_anything_is_written() {
    let sandbox = Sandbox::new();
    let output = sandbox
        .command("record s.ron -o clip.mp4")
        .env("PATH", "")
        .output()
        .unwrap();
    assert!(
        output.status.code() == Some(1)
            && String::from_utf8_lossy(&output.stderr).contains("install ffmpeg")
    );
    assert_eq!(sandbox.files(), ["s.ron"]);
}

#[test]
fn the_bytes_do_not_depend_on_the_number_of_threads_and_parts_join_up() {
    let (sandbox, clip) = (
        Sandbox::new(),
        "record s.ron --tube tv-ntsc --tube radar --size 300x200 --fps 20 --format raw -o -",
    );
    let whole = |threads: &str| {
        succeed(
            sandbox
                .command(&format!("{clip} --duration 1"))
                .env("RAYON_NUM_THREADS", threads),
        )
        .stdout
    };
    assert!(whole("1") == whole("5"));
    let parts = ["--start 0 --duration 0.35", "--start 350ms --duration 0.65"]
        .map(|part| sandbox.run(&format!("{clip} {part}")).stdout);
    assert!(levels_apart(&whole("2"), &parts.concat()) <= 1);
}

#[test]
fn a_closed_pipe_ends_quietly() {
    let mut child = Sandbox::new()
        .command("record tour --format raw -o -")
        .current_dir(".")
        .stdout(Stdio::piped())
        .stderr(Stdio::piped())
        .spawn()
        .unwrap();
    child
        .stdout
        .take()
        .unwrap()
        .read_exact(&mut [0; 100])
        .unwrap();
    let output = child.wait_with_output().unwrap();
    assert!(
        output.status.success() && output.stderr.is_empty(),
        "{output:?}"
    );
}

#[cfg(target_os = "linux")]
#[test]
fn a_full_disk_is_an_error() {
    for format in ["raw", "png", "gif", "mp4"] {
        Sandbox::new().refuses(
            &format!("record s.ron --size 64x48 --frames 1 --format {format} -o /dev/full"),
            1,
            "No space left",
        );
    }
}

/// A recording that has begun, and has then been sent `signal`.
#[cfg(unix)]
fn signalled(sandbox: &Sandbox, options: &str, signal: &str) -> std::process::Child {
    let before = sandbox.files().len();
    let child = sandbox
        .command(&format!("record s.ron --size 64x48 {options}"))
        .stderr(Stdio::piped())
        .spawn()
        .unwrap();
    // The signal is caught from the moment that the encoder's files exist.
    crate::sandbox::eventually("it has begun", || sandbox.files().len() > before);
    sandbox.tool("sh", &format!("-c kill~-{signal}~{}", child.id()));
    child
}

#[cfg(unix)]
#[test]
fn an_interrupted_recording_is_playable() {
    for name in ["clip.mp4", "clip.gif"] {
        let sandbox = Sandbox::new();
        let child = signalled(&sandbox, &format!("--duration 9000 -o {name}"), "INT");
        assert!(
            String::from_utf8_lossy(&child.wait_with_output().unwrap().stderr)
                .contains("stopped early")
        );
        assert!(
            !sandbox
                .tool("ffmpeg", &format!("-v error -i {name} -f rawvideo -"))
                .is_empty()
        );
        assert_eq!(sandbox.files(), [name, "s.ron"]);
    }
}

#[cfg(unix)]
#[test]
fn a_killed_recording_leaves_the_old_file_and_nothing_else() {
    for name in ["clip.gif", "clip.wav", "clip%04d.png"] {
        let sandbox = Sandbox::new();
        sandbox.write(name, "old");
        let mut child = signalled(&sandbox, &format!("--duration 3000 -o {name}"), "TERM");
        assert!(!child.wait().unwrap().success());
        assert_eq!(
            (sandbox.files(), sandbox.read(name)),
            (vec![name.into(), "s.ron".into()], b"old".into())
        );
    }
}

#[test]
fn a_part_that_would_overlap_the_next_says_where_that_starts() {
    let sandbox = Sandbox::new();
    let notes = |options: &str| {
        sandbox.messages(&format!(
            "record s.ron --size 16x12 --fps 59.94 {options} -o a.raw"
        ))
    };
    assert!(
        notes("--start 2 --duration 1").contains("60 frames, so a next part needs --start 3.001")
    );
    assert!(
        !notes("--start 2.002 --duration 1.001").contains("note")
            && !notes("--duration 1").contains("note")
    );
    sandbox.run("record s.ron --duration 0.1 -o s.wav");
    sandbox.refuses(
        "record s.wav --start 60 -o b.raw",
        1,
        "the input ends at 0.10 s, before --start",
    );
}

#[test]
fn built_in_scenes_keep_to_the_three_flash_rule_and_a_strobe_is_warned_of() {
    let sandbox = Sandbox::new();
    let warns = |input: &str| {
        sandbox
            .messages(&format!(
                "record {input} --size 192x84 --overlay none --format raw -o clip"
            ))
            .contains("WCAG")
    };
    for name in sandbox
        .text("list scenes")
        .lines()
        .filter_map(|line| line.split(' ').next())
    {
        assert!(
            !warns(&format!("{name} --display both")) && !warns(name),
            "{name}"
        );
    }
    sandbox.write(
        "strobe.ron",
        r#"Scene(items: [Rectangle(at: (0, 0), size: (320, 240), fill: "white", visible: "square(8 * t)")])"#,
    );
    assert!(warns("strobe.ron --duration 2"));
}

#[test]
fn every_overlay_draws_something_on_both_displays_at_any_size() {
    let sandbox = Sandbox::new();
    for display in ["raster", "vector"] {
        let picture = |overlay: &str| {
            sandbox.picture(&format!(
                "s.ron --display {display} --size 320x240 --speed 0.001 --start 0.0501 --overlay {overlay}"
            ))
        };
        let plain = picture("none");
        for overlay in [
            "captions",
            "title",
            "beam",
            "moves",
            "ghost",
            "voltages",
            "status",
            "budget",
            "magnifier",
        ] {
            assert!(picture(overlay) != plain, "{overlay} on {display}");
        }
    }
    for size in ["1x1", "2x900", "900x2", "17x13"] {
        sandbox.picture(&format!(
            "s.ron --display both --size {size} --overlay all,magnifier"
        ));
    }
}

#[test]
fn with_no_display_the_tour_records_itself() {
    let sandbox = Sandbox::new();
    sandbox.write("glowtube-tour.gif", "precious");
    assert!(sandbox.messages("").contains("wrote glowtube-tour-2.gif"));
    assert!(
        sandbox.read("glowtube-tour-2.gif").starts_with(b"GIF89a")
            && sandbox.read("glowtube-tour.gif") == b"precious"
    );
}
