//! XY audio in and out.

use crate::sandbox::{Sandbox, levels_apart};
use image::RgbImage;
use std::f64::consts::TAU;

const STILL: &str = "--size 200x200 --start 0.1";

/// Makes `name` from ffmpeg's expressions for each channel.
pub fn synthesise(sandbox: &Sandbox, channels: &str, rate: u32, seconds: f64, output: &str) {
    sandbox.tool(
        "ffmpeg",
        &format!("-v error -y -f lavfi -i aevalsrc='{channels}':s={rate}:d={seconds} {output}"),
    );
}

fn circle(hertz: u32) -> String {
    format!("0.8*cos(2*PI*{hertz}*t)|0.8*sin(2*PI*{hertz}*t)")
}

pub fn samples(bytes: &[u8]) -> Vec<f32> {
    bytes
        .as_chunks()
        .0
        .iter()
        .map(|bytes| f32::from_le_bytes(*bytes))
        .collect()
}

/// The bright pixels, from −1 to 1 with y up.
fn lit(picture: &RgbImage) -> Vec<(f64, f64)> {
    let (half, threshold) = (
        f64::from(picture.height()) / 2.0,
        picture.pixels().map(|pixel| pixel[1]).max().unwrap() / 4 * 3,
    );
    let bright = picture
        .enumerate_pixels()
        .filter(|pixel| pixel.2[1] > threshold);
    bright
        .map(|(x, y, _)| {
            (
                (f64::from(x) + 0.5 - f64::from(picture.width()) / 2.0) / half,
                1.0 - (f64::from(y) + 0.5) / half,
            )
        })
        .collect()
}

#[test]
fn one_circle_in_every_format_and_rate_gives_the_same_picture() {
    let sandbox = Sandbox::new();
    synthesise(&sandbox, &circle(600), 48000, 0.3, "-c:a pcm_f32le a.wav");
    let expected = sandbox.picture(&format!("a.wav {STILL}"));
    for (rate, options, levels) in [
        (8000, "-c:a pcm_s16le -f wav", 6),
        (
            44100,
            "-c:a pcm_s16le -metadata title=Circle -write_bext 1 -f wav",
            3,
        ),
        (96000, "-c:a pcm_s24le -rf64 always -f wav", 3),
        (192_000, "-c:a pcm_s32le -f wav", 3),
        (22050, "-c:a pcm_f64le -f wav", 3),
        (192_000, "-f flac", 3),
    ] {
        synthesise(
            &sandbox,
            &circle(600),
            rate,
            0.3,
            &format!("{options} sound"),
        );
        let apart = levels_apart(&sandbox.picture(&format!("sound {STILL}")), &expected);
        assert!(apart <= levels, "{rate} {options}: {apart}");
    }
    // These have only so many bits, so it is the shape that must agree.
    for options in [
        "-c:a pcm_u8 -f wav",
        "-c:a pcm_alaw -f wav",
        "-c:a pcm_mulaw -f wav",
        "-b:a 256k -f mp3",
        "-c:a libvorbis -f ogg",
        "-c:a libopus -f ogg",
    ] {
        synthesise(
            &sandbox,
            &circle(600),
            48000,
            0.3,
            &format!("{options} sound"),
        );
        let points = lit(&sandbox.picture(&format!("sound {STILL} --tube ideal-vector")));
        assert!(
            points.len() > 200 && points.iter().all(|(x, y)| (x.hypot(*y) - 0.8).abs() < 0.05),
            "{options}"
        );
    }
    sandbox.write(
        "piped",
        sandbox.tool("ffmpeg", "-v error -i a.wav -c:a pcm_f32le -f wav -"),
    );
    assert!(sandbox.picture(&format!("piped {STILL}")) == expected);
    crate::sandbox::succeed(
        sandbox
            .command(&format!("record - {STILL} -o piped.png"))
            .stdin(std::fs::File::open(sandbox.path("piped")).unwrap()),
    );
    assert!(image::open(sandbox.path("piped.png")).unwrap().into_rgb8() == expected);
}

#[test]
fn four_samples_a_turn_draw_a_circle_and_not_a_square() {
    let sandbox = Sandbox::new();
    synthesise(&sandbox, &circle(11025), 44100, 0.3, "a.wav");
    assert!(
        lit(&sandbox.picture(&format!("a.wav {STILL} --tube ideal-vector")))
            .iter()
            .all(|(x, y)| (x.hypot(*y) - 0.8).abs() < 0.025)
    );
}

#[test]
fn the_knobs_move_the_figure() {
    let sandbox = Sandbox::new();
    synthesise(&sandbox, "0.4|0.2|0|0", 8000, 0.3, "a.wav");
    for (knobs, x, y) in [
        ("", 0.4, 0.2),
        ("--swap", 0.2, 0.4),
        ("--invert x --gain 2", -0.8, 0.4),
        ("--invert xy", -0.4, -0.2),
    ] {
        let points = lit(&sandbox.picture(&format!("a.wav {STILL} --tube ideal-vector {knobs}")));
        assert!(
            !points.is_empty()
                && points
                    .iter()
                    .all(|point| (point.0 - x).hypot(point.1 - y) < 0.05),
            "{knobs}"
        );
    }
    assert!(
        sandbox
            .picture(&format!("a.wav {STILL} --tube ideal-vector --z-channel"))
            .iter()
            .all(|level| *level == 0)
    );
    let late = |looping: &str| {
        sandbox
            .picture(&format!(
                "a.wav --size 50x50 --start 9 --tube ideal-vector {looping}"
            ))
            .iter()
            .any(|level| *level > 0)
    };
    assert!(late("--loop") && !late(""));
}

#[test]
fn mono_is_a_triggered_sweep() {
    let sandbox = Sandbox::new();
    synthesise(&sandbox, "0.7*sin(2*PI*217*t+1)", 44100, 2.0, "a.wav");
    for start in ["0.1", "1.234"] {
        let points = lit(&sandbox.picture(&format!(
            "a.wav --size 200x200 --start {start} --fps 10 --tube ideal-vector"
        )));
        assert!(
            points.len() > 50
                && points
                    .iter()
                    .all(|(x, y)| (y - 0.7 * (TAU * 2.17 * (x + 1.0) / 2.0).sin()).abs() < 0.08)
        );
    }
}

#[test]
fn a_cut_off_file_plays_what_it_has_and_a_broken_header_is_refused() {
    let sandbox = Sandbox::new();
    for name in ["a.wav", "a.flac"] {
        synthesise(&sandbox, &circle(600), 48000, 2.0, name);
        let whole = sandbox.read(name);
        sandbox.write("cut", &whole[..whole.len() / 2]);
        assert!(
            sandbox
                .messages("record cut --size 20x20 --format raw -o frames")
                .contains("cut off"),
            "{name}"
        );
        assert!((50..=61).contains(&(sandbox.read("frames").len() / 1600)));
    }
    let mut bytes = sandbox.read("a.wav");
    bytes[24..28].fill(0);
    sandbox.write("zero.wav", &bytes);
    sandbox.write("stub.wav", &bytes[..18]);
    sandbox.refuses("check zero.wav", 1, "sample rate of 0 Hz");
    sandbox.refuses("check stub.wav", 1, "seems to be a WAV file");
}

#[test]
fn a_scenes_signal_never_rests_and_draws_the_same_figure() {
    let sandbox = Sandbox::new();
    sandbox.write("f.ron", "Scene(size: (200, 200), items: [Circle(center: (60, 130), radius: 40), Polyline(points: [(120, 20), (180, 20), (180, 90)])])");
    let drawn = lit(&sandbox.picture("f.ron --size 200x200 --tube ideal-vector"));
    for (rate, z) in [(192_000, ""), (48000, "--z-channel")] {
        sandbox.run(&format!(
            "record f.ron --duration 0.25 --sample-rate {rate} {z} -o f.wav"
        ));
        let replayed = lit(&sandbox.picture(&format!("f.wav {STILL} --tube ideal-vector {z}")));
        let covers = |a: &[(f64, f64)], b: &[(f64, f64)]| {
            a.iter()
                .all(|p| b.iter().any(|q| (p.0 - q.0).hypot(p.1 - q.1) < 0.06))
        };
        assert!(
            covers(&drawn, &replayed) && covers(&replayed, &drawn),
            "{rate}"
        );

        let reader = hound::WavReader::open(sandbox.path("f.wav")).unwrap();
        let channels = usize::from(reader.spec().channels);
        assert_eq!(
            (reader.spec().sample_rate, reader.duration(), channels),
            (rate, rate / 4, 2 + usize::from(!z.is_empty()))
        );
        let values: Vec<i16> = reader.into_samples().map(Result::unwrap).collect();
        let pairs = || values.chunks(channels).zip(values.chunks(channels).skip(1));
        assert!(
            pairs()
                .filter(|(a, _)| a.get(2) != Some(&0))
                .all(|(a, b)| a[..2] != b[..2]),
            "the beam never rests while it is lit"
        );
        let step = |(a, b): (&[i16], &[i16])| a[0].abs_diff(b[0]).max(a[1].abs_diff(b[1]));
        let is_switching = |(a, b): &(&[i16], &[i16])| a.get(2) != b.get(2);
        assert!(
            pairs().filter(is_switching).all(|pair| step(pair) < 400),
            "it does not leap while it fades"
        );
    }
}

#[test]
fn a_raster_hums_at_its_own_rates_quietly_and_without_a_click() {
    let sandbox = Sandbox::new();
    sandbox.run(
        "record s.ron --tube tv-pal --mode 576i --size 16x16 --duration 1 --sound hum -o hum.mkv",
    );
    let sound = samples(&sandbox.tool(
        "ffmpeg",
        "-v error -i hum.mkv -af pan=mono|c0=c0 -f f32le -",
    ));
    let strength = |hertz: f64| {
        let part = |wave: fn(f64) -> f64| {
            sound
                .iter()
                .zip(0..)
                .map(|(value, n)| f64::from(*value) * wave(TAU * hertz * f64::from(n) / 48000.0))
                .sum::<f64>()
        };
        part(f64::sin).hypot(part(f64::cos))
    };
    assert!(strength(50.0) > 20.0 * strength(60.0) && strength(15625.0) > 20.0 * strength(15734.0));
    assert!(
        sound[..10].iter().all(|value| value.abs() < 0.001)
            && sound.iter().all(|value| value.abs() < 0.1)
    );
    sandbox.run("record s.ron --size 16x16 --duration 0.1 -o silent.mkv");
    assert!(
        sandbox
            .tool(
                "ffprobe",
                "-v error -select_streams a -show_streams silent.mkv"
            )
            .is_empty(),
        "sound is off until asked for"
    );
}

#[test]
fn a_flash_and_a_click_stay_together_for_ten_minutes() {
    let sandbox = Sandbox::new();
    // The beam rests on the left edge, and for 20 ms each second jumps to the middle: a click that is a flash.
    synthesise(
        &sandbox,
        "if(lt(mod(t,1),0.02)*gt(t,0.5),0,-0.95)|0",
        44100,
        600.5,
        "clicks.wav",
    );
    sandbox.run("record clicks.wav --tube ideal-vector --set exposure=9 --size 16x16 --fps 60000/1001 -o clicks.mp4");
    let middle = sandbox.tool(
        "ffmpeg",
        "-v error -i clicks.mp4 -fps_mode passthrough -vf format=gray,crop=1:1:8:8 -f rawvideo -pix_fmt gray -",
    );
    let sound = samples(&sandbox.tool(
        "ffmpeg",
        "-v error -i clicks.mp4 -af pan=mono|c0=c0 -f f32le -",
    ));
    for second in [1.0, 300.0, 600.0] {
        let flash = (((second - 0.3) * 60.0 / 1.001) as usize..middle.len())
            .find(|&frame| middle[frame] > 128)
            .unwrap() as f64
            * 1.001
            / 60.0;
        let click = (((second - 0.3) * 44100.0) as usize..sound.len())
            .find(|&sample| sound[sample] > -0.5)
            .unwrap() as f64
            / 44100.0;
        assert!(
            (flash - click).abs() < 1.001 / 60.0 && (click - second).abs() < 0.001,
            "{flash} {click}"
        );
    }
}

#[cfg(all(feature = "sound", target_os = "linux"))]
#[test]
fn a_live_input_is_drawn() {
    let sandbox = Sandbox::new();
    synthesise(&sandbox, &circle(600), 48000, 5.0, "-f f32le in.raw");
    sandbox.write(
        "alsa.conf",
        r#"pcm.!default { type file; slave.pcm { type null }; file "/dev/null"; infile "in.raw"; format "raw" }"#,
    );
    // The file device is not paced, so on a busy machine only what fits rodio's 100 ms buffer is sure to be whole.
    let mut command = sandbox.command(
        "record --input --start 5ms --frames 1 --size 200x200 --tube ideal-vector -o in.png",
    );
    crate::sandbox::succeed(command.env("ALSA_CONFIG_PATH", sandbox.path("alsa.conf")));
    let points = lit(&image::open(sandbox.path("in.png")).unwrap().into_rgb8());
    assert!(points.len() > 200 && points.iter().all(|(x, y)| (x.hypot(*y) - 0.8).abs() < 0.03));
}
