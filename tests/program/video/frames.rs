//! Each picture of a video reaches the tube once, unblended, on time and in its own colours.

use super::{Clip, assert_color, numbered, onset, tone_from};
use crate::sandbox::Sandbox;

/// Through the whole tube, with nothing that spreads or stores light.
fn on_the_tube(sandbox: &Sandbox, arguments: &str) -> Clip {
    let tube = "--set curvature=0 --set glow=0 --set halation=0 --set mask=none --size 128x96";
    let output = sandbox.run(&format!("record {arguments} {tube} --format raw -o -"));
    Clip::new(output.stdout, 128, 96)
}

#[test]
fn at_its_own_rate_or_a_multiple_every_frame_is_shown_once_and_unblended() {
    for (rate, fps, repeats) in [
        ("30", "30", 1),
        ("60", "60", 1),
        ("30", "60", 2),
        ("24", "24", 1),
        ("25", "50", 2),
        ("24000/1001", "48000/1001", 2),
    ] {
        let sandbox = Sandbox::new();
        sandbox.ffmpeg(&format!("{} -c:v ffv1 v.mkv", numbered(rate, 2.0)));
        let clip = on_the_tube(&sandbox, &format!("v.mkv --fps {fps}"));
        let expected: Vec<usize> = (0..clip.len()).map(|frame| frame / repeats).collect();
        assert_eq!(clip.numbers(), expected, "{rate} at {fps}");
        for frame in 0..clip.len() {
            let bars = clip.bars(frame);
            let is_clean = bars.iter().all(|level| !(60..200).contains(level));
            assert!(is_clean, "{rate} at {fps}: frame {frame} has {bars:?}");
        }
    }
}

#[test]
fn the_refresh_locks_to_a_video_that_is_within_half_a_per_cent_of_it() {
    for (rate, refresh) in [
        ("60", 60.0),
        ("15", 60.0),
        ("30000/1001", 59.94),
        ("25", 59.94),
    ] {
        let sandbox = Sandbox::new();
        sandbox.ffmpeg(&format!("{} v.mp4", numbered(rate, 0.5)));
        let found = sandbox.json("check v.mp4 --json")["raster"]["refresh_hz"].as_f64();
        assert!(
            (found.unwrap() - refresh).abs() < 0.001,
            "{rate}: {found:?}"
        );
    }
}

#[test]
fn a_late_picture_and_its_sound_stay_together_in_the_recording() {
    let sandbox = Sandbox::new();
    let inputs = format!(
        "-itsoffset 1 {} {}",
        numbered("30", 2.0),
        tone_from(2.0, 3.0)
    );
    sandbox.ffmpeg(&format!("{inputs} -c:v mpeg2video -q:v 3 -c:a mp2 late.ts"));
    sandbox.run("record late.ts --fps 30 --tap framebuffer -o out.mkv");
    let numbers = Clip::small(sandbox.ffmpeg("-i out.mkv -f rawvideo -pix_fmt bgr0 -")).numbers();
    let flash = numbers.iter().position(|number| *number == 30).unwrap() as f64 / 30.0;
    assert!((onset(&sandbox.sound_of("out.mkv")) - flash).abs() < 0.002);
}

#[test]
fn a_seek_lands_on_the_frame_however_far_apart_the_key_frames_are() {
    let sandbox = Sandbox::new();
    sandbox.ffmpeg(&format!(
        "{} {} -g 100 -sc_threshold 0 v.ts",
        numbered("10", 25.0),
        sandbox.h264()
    ));
    for start in [5, 13, 19, 24] {
        let clip = sandbox.tapped(&format!("v.ts --fps 10 --start {start} --frames 1"));
        assert_eq!(clip.numbers(), [10 * start]);
    }
}

#[test]
fn two_recordings_that_were_joined_play_one_after_the_other() {
    let sandbox = Sandbox::new();
    sandbox.ffmpeg(&format!(
        "{} -c:v mpeg2video -q:v 3 part.ts",
        numbered("25", 2.0)
    ));
    sandbox.write("both.ts", sandbox.read("part.ts").repeat(2));
    let expected: Vec<usize> = (0..50).chain(0..50).collect();
    assert_eq!(sandbox.tapped("both.ts --fps 25").numbers(), expected);
    assert_eq!(
        sandbox.tapped("both.ts --fps 25 --start 3.6").numbers(),
        expected[90..]
    );
}

#[test]
fn after_its_end_the_last_frame_stays() {
    let sandbox = Sandbox::new();
    sandbox.ffmpeg(&format!("{} v.mp4", numbered("10", 1.0)));
    assert_eq!(
        sandbox
            .tapped("v.mp4 --fps 10 --start 0.8 --frames 4")
            .numbers(),
        [8, 9, 9, 9]
    );
    assert_eq!(
        sandbox.tapped("v.mp4 --start 500 --frames 1").numbers(),
        [9]
    );
    sandbox.refuses("record v.mp4 --start 500 -o o.gif", 1, "ends at 1.00 s");
}

#[test]
fn fields_keep_their_order_and_are_not_mixed() {
    for (size, rate, order) in [
        ("720x480", "60000/1001", "bottom"),
        ("720x576", "50", "top"),
        ("1920x1080", "50", "top"),
    ] {
        let sandbox = Sandbox::new();
        let (width, height) = size.split_once('x').unwrap();
        let flags = if order == "top" { "tff" } else { "bff" };
        let lines = height.parse::<u32>().unwrap() / 2;
        let weave =
            format!("scale={width}:{lines}:flags=neighbor,weave={order},setsar=1,setfield={flags}");
        let codec = "-c:v mpeg2video -q:v 2 -flags +ildct+ilme -pix_fmt yuv420p";
        sandbox.ffmpeg(&format!(
            "{} -vf {weave} {codec} v.mpg",
            numbered(rate, 0.2)
        ));
        let clip = sandbox.tapped(&format!("v.mpg --resolution 64x48 --fps {rate} --frames 8"));
        assert_eq!(clip.numbers(), Vec::from_iter(0..8), "{size}");
    }
}

#[test]
fn hdr_is_tone_mapped() {
    // In BT.2020 Y′CbCr of ten bits: a green in HLG, and a grey at 100 cd/m² in PQ.
    let cases = [
        ("arib-std-b67", [522, 397, 441], [42, 180, 58]),
        ("smpte2084", [509, 512, 512], [190, 190, 190]),
    ];
    for (transfer, [luma, blue, red], expected) in cases {
        let sandbox = Sandbox::new();
        let plane = |level: u16| level.to_le_bytes().repeat(64 * 48);
        sandbox.write("in.yuv", [luma, blue, red].map(plane).concat().repeat(2));
        let tags = format!(
            "-colorspace bt2020nc -color_primaries bt2020 -color_trc {transfer} -color_range tv"
        );
        let input = format!("-f rawvideo -pix_fmt yuv444p10le -s 64x48 {tags} -i in.yuv");
        sandbox.ffmpeg(&format!("{input} -c:v ffv1 {tags} v.mkv"));
        assert_color(
            sandbox.tapped("v.mkv").color(0, 0.5, 0.5),
            expected,
            4,
            transfer,
        );
    }
}

#[test]
fn untagged_video_is_bt709_if_it_is_high_definition_and_otherwise_bt601() {
    // Pure green, as each standard has it.
    for (width, height, levels) in [(1280, 720, [173, 42, 26]), (640, 360, [145, 54, 34])] {
        let sandbox = Sandbox::new();
        sandbox.write(
            "in.yuv",
            levels
                .map(|level| vec![level; width * height])
                .concat()
                .repeat(2),
        );
        sandbox.ffmpeg(&format!(
            "-f rawvideo -pix_fmt yuv444p -s {width}x{height} -i in.yuv -c:v ffv1 v.mkv"
        ));
        let found = sandbox
            .tapped("v.mkv --resolution 64x48")
            .color(0, 0.5, 0.5);
        assert_color(found, [0, 255, 0], 3, "green");
    }
}

#[test]
fn three_channels_are_x_y_and_intensity() {
    let sandbox = Sandbox::new();
    sandbox.ffmpeg("-f lavfi -i aevalsrc=0.25|-0.5|0.75:s=48000:d=0.2 -c:a pcm_f32le xyz.mka");
    sandbox.run("record xyz.mka --z-channel -o out.wav");
    let values = crate::sandbox::floats(&sandbox.ffmpeg("-i out.wav -f f32le -"));
    assert_eq!(values[3000..3003], [0.25, -0.5, 0.75]);
}

#[cfg(unix)]
#[test]
fn fast_motion_on_a_vector_tube_needs_one_ffmpeg() {
    let sandbox = Sandbox::new();
    sandbox.ffmpeg(&format!(
        "{} {} v.mp4",
        numbered("30", 11.0),
        tone_from(0.0, 11.0)
    ));
    let arguments =
        "record v.mp4 --speed 100 --tube scope --frames 6 --size 64x48 --format raw -o -";
    let script = r#"echo launched >> launches; exec "$REAL" "$@""#;
    crate::sandbox::succeed(&mut sandbox.with_fake_ffmpeg(script, arguments));
    assert_eq!(sandbox.read("launches"), b"launched\n");
}

#[test]
fn the_sound_is_the_track_that_is_marked_as_the_default() {
    let sandbox = Sandbox::new();
    let inputs = format!(
        "{} {} {}",
        numbered("10", 1.0),
        tone_from(0.2, 1.0),
        tone_from(0.7, 1.0)
    );
    let marks = "-disposition:a:0 0 -disposition:a:1 default";
    sandbox.ffmpeg(&format!(
        "{inputs} -map 0 -map 1 -map 2 -c:v ffv1 -c:a flac {marks} v.mkv"
    ));
    sandbox.run("record v.mkv -o out.wav");
    assert!((onset(&sandbox.sound_of("out.wav")) - 0.7).abs() < 0.001);
}
