//! XY audio in and out.

use crate::sandbox::{Sandbox, floats, levels_apart, succeed};
use image::RgbImage;
use kurbo::Point;
use std::f64::consts::TAU;
use std::fs::File;

/// The exposure is fixed, so that a level means the same however the preset is tuned.
const STILL: &str = "--size 200x200 --start 0.1 --set exposure=1.7 --set burnout=1.8";
/// Of the test circles, in full deflections.
const RADIUS: f64 = 0.8;

/// Makes `output`, which may start with options, from ffmpeg's expressions for each channel.
pub fn synthesise(sandbox: &Sandbox, channels: &str, rate: u32, seconds: f64, output: &str) {
    let source = format!("aevalsrc='{channels}':s={rate}:d={seconds}");
    sandbox.tool(
        "ffmpeg",
        &format!("-v error -y -f lavfi -i {source} {output}"),
    );
}

/// The two channels of a circle that is drawn `hertz` times a second.
pub fn circle(hertz: u32) -> String {
    format!("{RADIUS}*cos(2*PI*{hertz}*t)|{RADIUS}*sin(2*PI*{hertz}*t)")
}

/// The left channel of a video.
fn soundtrack(sandbox: &Sandbox, name: &str) -> Vec<f32> {
    let arguments = format!("-v error -i {name} -af pan=mono|c0=c0 -f f32le -");
    floats(&sandbox.tool("ffmpeg", &arguments))
}

/// A still on the ideal tube.
fn ideal_still(sandbox: &Sandbox, arguments: &str) -> RgbImage {
    sandbox.picture(&format!("{arguments} {STILL} --tube ideal-vector"))
}

/// The bright pixels, from −1 to 1 with y up.
fn lit(picture: &RgbImage) -> Vec<Point> {
    let brightest = picture.pixels().map(|pixel| pixel[1]).max().unwrap();
    let half_width = f64::from(picture.width()) / 2.0;
    let half_height = f64::from(picture.height()) / 2.0;
    let mut points = Vec::new();
    for (column, row, pixel) in picture.enumerate_pixels() {
        if pixel[1] > brightest / 4 * 3 {
            let x = (f64::from(column) + 0.5 - half_width) / half_height;
            let y = 1.0 - (f64::from(row) + 0.5) / half_height;
            points.push(Point::new(x, y));
        }
    }
    points
}

#[track_caller]
fn assert_circle(picture: &RgbImage, tolerance: f64, what: &str) {
    let points = lit(picture);
    assert!(points.len() > 200, "{what}: {} pixels", points.len());
    for point in points {
        let radius = point.distance(Point::ZERO);
        assert!((radius - RADIUS).abs() < tolerance, "{what}: {point}");
    }
}

#[track_caller]
fn assert_dot(picture: &RgbImage, x: f64, y: f64) {
    let points = lit(picture);
    assert!(!points.is_empty(), "the screen is dark");
    for point in points {
        assert!(point.distance(Point::new(x, y)) < 0.05, "{point}");
    }
}

#[track_caller]
fn assert_dark(picture: &RgbImage) {
    assert_eq!(picture.iter().max(), Some(&0));
}

/// Makes `a.wav`, a circle in floating point, and gives its picture.
fn reference_circle(sandbox: &Sandbox) -> RgbImage {
    synthesise(sandbox, &circle(600), 48000, 0.3, "-c:a pcm_f32le a.wav");
    sandbox.picture(&format!("a.wav {STILL}"))
}

#[test]
fn one_circle_in_every_lossless_format_and_rate_gives_the_same_picture() {
    let sandbox = Sandbox::new();
    let expected = reference_circle(&sandbox);
    let levels_off = |rate: u32, options: &str| {
        synthesise(
            &sandbox,
            &circle(600),
            rate,
            0.3,
            &format!("{options} sound"),
        );
        levels_apart(&sandbox.picture(&format!("sound {STILL}")), &expected)
    };
    assert!(levels_off(8000, "-c:a pcm_s16le -f wav") <= 6);
    for (rate, options) in [
        (
            44100,
            "-c:a pcm_s16le -metadata title=Circle -write_bext 1 -f wav",
        ),
        (96000, "-c:a pcm_s24le -rf64 always -f wav"),
        (192_000, "-c:a pcm_s32le -f wav"),
        (22050, "-c:a pcm_f64le -f wav"),
        (192_000, "-f flac"),
    ] {
        let apart = levels_off(rate, options);
        assert!(apart <= 3, "{rate} {options}: {apart}");
    }
}

#[test]
fn formats_with_few_bits_keep_the_circles_shape() {
    let sandbox = Sandbox::new();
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
        assert_circle(&ideal_still(&sandbox, "sound"), 0.05, options);
    }
}

#[test]
fn a_wav_of_unknown_length_is_read_from_a_file_or_from_standard_input() {
    let sandbox = Sandbox::new();
    let expected = reference_circle(&sandbox);
    let piped = sandbox.tool("ffmpeg", "-v error -i a.wav -c:a pcm_f32le -f wav -");
    sandbox.write("piped", piped);
    assert!(sandbox.picture(&format!("piped {STILL}")) == expected);

    let mut command = sandbox.command(&format!("record - {STILL} -o piped.png"));
    succeed(command.stdin(File::open(sandbox.path("piped")).unwrap()));
    assert!(sandbox.image("piped.png") == expected);
}

#[test]
fn four_samples_a_turn_draw_a_circle_and_not_a_square() {
    let sandbox = Sandbox::new();
    synthesise(&sandbox, &circle(11025), 44100, 0.3, "a.wav");
    assert_circle(&ideal_still(&sandbox, "a.wav"), 0.025, "11025 Hz");
}

#[test]
fn the_knobs_move_the_figure() {
    let sandbox = Sandbox::new();
    synthesise(&sandbox, "0.4|0.2|0|0", 8000, 0.3, "a.wav");
    let with = |knobs: &str| ideal_still(&sandbox, &format!("a.wav {knobs}"));
    assert_dot(&with(""), 0.4, 0.2);
    assert_dot(&with("--swap"), 0.2, 0.4);
    assert_dot(&with("--invert x --gain 2"), -0.8, 0.4);
    assert_dot(&with("--invert xy"), -0.4, -0.2);
    assert_dark(&with("--z-channel"));

    let after_the_end = "a.wav --size 200x200 --start 9 --tube ideal-vector";
    assert_dark(&sandbox.picture(after_the_end));
    assert_dot(
        &sandbox.picture(&format!("{after_the_end} --loop")),
        0.4,
        0.2,
    );
}

#[test]
fn mono_is_a_triggered_sweep() {
    let sandbox = Sandbox::new();
    synthesise(&sandbox, "0.7*sin(2*PI*217*t+1)", 44100, 2.0, "a.wav");
    for start in ["0.1", "1.234"] {
        let options = format!("--size 200x200 --start {start} --fps 10 --tube ideal-vector");
        let points = lit(&sandbox.picture(&format!("a.wav {options}")));
        assert!(points.len() > 50);
        for point in points {
            // A sweep takes 10 ms, from a rising zero crossing.
            let seconds = 0.01 * (point.x + 1.0) / 2.0;
            let expected = 0.7 * (TAU * 217.0 * seconds).sin();
            assert!((point.y - expected).abs() < 0.08, "{start}: {point}");
        }
    }
}

#[test]
fn a_cut_off_file_plays_what_it_has() {
    let sandbox = Sandbox::new();
    for name in ["a.wav", "a.flac"] {
        synthesise(&sandbox, &circle(600), 48000, 2.0, name);
        let whole = sandbox.read(name);
        sandbox.write("cut", &whole[..whole.len() / 2]);
        let messages = sandbox.messages("record cut --size 20x20 --format raw -o frames");
        assert!(messages.contains("cut off"), "{name}: {messages}");
        let frames = sandbox.read("frames").len() / (20 * 20 * 4);
        assert!((50..=61).contains(&frames), "{name}: {frames}");
    }
}

#[test]
fn a_broken_header_is_refused() {
    let sandbox = Sandbox::new();
    synthesise(&sandbox, &circle(600), 48000, 2.0, "a.wav");
    let mut bytes = sandbox.read("a.wav");
    let sample_rate = &mut bytes[24..28];
    sample_rate.fill(0);
    sandbox.write("zero.wav", &bytes);
    sandbox.write("stub.wav", &bytes[..18]);
    sandbox.refuses("check zero.wav", 1, "sample rate of 0 Hz");
    sandbox.refuses("check stub.wav", 1, "seems to be a WAV file");
}

/// Whether each of `points` is near one of `figure`.
fn lie_along(points: &[Point], figure: &[Point]) -> bool {
    let is_near = |point: &Point| figure.iter().any(|other| point.distance(*other) < 0.06);
    points.iter().all(is_near)
}

/// Records a quarter of a second of a scene's signal, and checks what it draws and how the beam moves.
fn check_signal(rate: u32, options: &str, channels: u16) {
    let sandbox = Sandbox::new();
    let scene = "Scene(size: (200, 200), items: [
        Circle(center: (60, 130), radius: 40),
        Polyline(points: [(120, 20), (180, 20), (180, 90)]),
    ])";
    sandbox.write("f.ron", scene);
    sandbox.run(&format!(
        "record f.ron --duration 0.25 --sample-rate {rate} {options} -o f.wav"
    ));

    let drawn = lit(&sandbox.picture("f.ron --size 200x200 --tube ideal-vector"));
    let replayed = lit(&ideal_still(&sandbox, &format!("f.wav {options}")));
    assert!(drawn.len() > 200);
    assert!(lie_along(&drawn, &replayed));
    assert!(lie_along(&replayed, &drawn));

    let reader = hound::WavReader::open(sandbox.path("f.wav")).unwrap();
    assert_eq!(reader.spec().sample_rate, rate);
    assert_eq!(reader.spec().channels, channels);
    assert_eq!(reader.duration(), rate / 4);
    let values: Vec<i16> = reader.into_samples().map(Result::unwrap).collect();
    let frames: Vec<&[i16]> = values.chunks(channels.into()).collect();
    for [frame, next] in frames.array_windows() {
        let step = frame[0].abs_diff(next[0]).max(frame[1].abs_diff(next[1]));
        let intensity = frame.get(2);
        if intensity != Some(&0) {
            assert!(step > 0, "the beam never rests while it is lit");
        }
        if intensity != next.get(2) {
            assert!(step < 400, "it does not leap while it fades");
        }
    }
}

#[test]
fn a_scenes_signal_never_rests_and_draws_the_same_figure() {
    check_signal(192_000, "", 2);
}

#[test]
fn with_an_intensity_channel_it_waits_for_the_beam_to_fade() {
    check_signal(48000, "--z-channel", 3);
}

/// How much of a pitch there is in `sound` at 48 kHz: the size of one term of its Fourier transform.
fn strength(sound: &[f32], hertz: f64) -> f64 {
    let mut sum = kurbo::Vec2::ZERO;
    for (index, &value) in sound.iter().enumerate() {
        let angle = TAU * hertz * index as f64 / 48000.0;
        sum += kurbo::Vec2::from_angle(angle) * f64::from(value);
    }
    sum.length()
}

#[test]
fn a_raster_hums_at_its_own_rates_quietly_and_without_a_click() {
    let sandbox = Sandbox::new();
    sandbox.run(
        "record s.ron --tube tv-pal --mode 576i --size 16x16 --duration 1 --sound hum -o hum.mkv",
    );
    let sound = soundtrack(&sandbox, "hum.mkv");
    // PAL's field and line rates, and not NTSC's.
    assert!(strength(&sound, 50.0) > 20.0 * strength(&sound, 60.0));
    assert!(strength(&sound, 15625.0) > 20.0 * strength(&sound, 15734.0));
    assert!(sound[..10].iter().all(|value| value.abs() < 0.001));
    assert!(sound.iter().all(|value| value.abs() < 0.1));
}

#[test]
fn sound_is_off_until_it_is_asked_for() {
    let sandbox = Sandbox::new();
    sandbox.run("record s.ron --size 16x16 --duration 0.1 -o silent.mkv");
    let list_streams = "-v error -show_entries stream=codec_type -of csv=p=0 silent.mkv";
    assert_eq!(sandbox.tool("ffprobe", list_streams).trim_ascii(), b"video");
}

/// The time of the first of `values` from `seconds` on that passes `test`, at `rate` values a second.
fn first_after<T>(seconds: f64, values: &[T], rate: f64, test: fn(&T) -> bool) -> f64 {
    let start = (seconds * rate) as usize;
    let index = start + values[start..].iter().position(test).unwrap();
    index as f64 / rate
}

#[test]
fn a_flash_and_a_click_stay_together_for_ten_minutes() {
    const FPS: f64 = 60.0 / 1.001;
    let sandbox = Sandbox::new();
    // The beam rests on the left edge, and for 20 ms each second jumps to the middle: a click that is a flash.
    let clicks = "if(lt(mod(t,1),0.02)*gt(t,0.5),0,-0.95)|0";
    synthesise(&sandbox, clicks, 44100, 600.5, "clicks.wav");
    sandbox.run(
        "record clicks.wav --tube ideal-vector --set exposure=9 --size 16x16 \
        --fps 60000/1001 -o clicks.mp4",
    );

    let middle_pixel = "-v error -i clicks.mp4 -fps_mode passthrough \
        -vf format=gray,crop=1:1:8:8 -f rawvideo -pix_fmt gray -";
    let levels = sandbox.tool("ffmpeg", middle_pixel);
    let sound = soundtrack(&sandbox, "clicks.mp4");
    for second in [1.0, 300.0, 600.0] {
        let flash = first_after(second - 0.3, &levels, FPS, |&level| level > 128);
        let click = first_after(second - 0.3, &sound, 44100.0, |&value| value > -0.5);
        assert!((click - second).abs() < 0.001, "{click}");
        assert!((flash - click).abs() < 1.0 / FPS, "{flash} {click}");
    }
}

#[cfg(all(feature = "sound", target_os = "linux"))]
#[test]
fn a_live_input_is_drawn() {
    let sandbox = Sandbox::new();
    synthesise(&sandbox, &circle(600), 48000, 5.0, "-f f32le in.raw");
    let device = r#"pcm.!default {
        type file; slave.pcm { type null }; file "/dev/null"; infile "in.raw"; format "raw"
    }"#;
    sandbox.write("alsa.conf", device);
    // The file device is not paced, so on a busy machine only what fits rodio's 100 ms buffer is sure to be whole.
    let mut command = sandbox.command(
        "record --input --start 5ms --frames 1 --size 200x200 --tube ideal-vector -o in.png",
    );
    succeed(command.env("ALSA_CONFIG_PATH", sandbox.path("alsa.conf")));
    assert_circle(&sandbox.image("in.png"), 0.03, "live");
}
