//! Captures in each format, decoded again.

use crate::sandbox::{Sandbox, floats, levels_apart};
use image::codecs::png::PngDecoder;
use image::{AnimationDecoder, RgbImage};
use serde_json::Value;
use std::io::Cursor;

/// The option that stops ffmpeg from repeating frames, which was renamed in version 5.1.
fn each_frame_once(sandbox: &Sandbox) -> &'static str {
    let help = String::from_utf8(sandbox.tool("ffmpeg", "-v error -h long")).unwrap();
    if help.contains("-fps_mode") {
        "-fps_mode passthrough"
    } else {
        "-vsync passthrough"
    }
}

#[test]
fn numbered_pngs_raw_and_apng_hold_the_same_frames() {
    const FRAME_BYTES: usize = 101 * 75 * 4;
    let sandbox = Sandbox::new();
    let clip = "record s.ron --size 101x75 --frames 3 --fps 4";
    let raw = sandbox.run(&format!("{clip} --format raw -o -")).stdout;
    sandbox.run(&format!("{clip} -o f%04d.png"));
    sandbox.run(&format!("{clip} -o clip.apng"));

    let decoder = PngDecoder::new(Cursor::new(sandbox.read("clip.apng"))).unwrap();
    let frames = decoder
        .apng()
        .unwrap()
        .into_frames()
        .collect_frames()
        .unwrap();
    assert_eq!(raw.len(), 3 * FRAME_BYTES);
    assert_eq!(frames.len(), 3);
    assert_eq!(frames[2].delay().numer_denom_ms(), (250, 1));

    for (index, raw) in raw.chunks(FRAME_BYTES).enumerate() {
        let to_rgba = |bgr: &[u8]| [bgr[2], bgr[1], bgr[0], 255];
        let expected: Vec<u8> = raw.chunks(4).flat_map(to_rgba).collect();
        let numbered = image::open(sandbox.path(&format!("f{index:04}.png"))).unwrap();
        assert!(*numbered.into_rgba8().as_raw() == expected, "PNG {index}");
        assert!(*frames[index].buffer().as_raw() == expected, "APNG {index}");
    }
}

#[test]
fn pfm_is_linear_light_from_the_bottom_row_up() {
    let sandbox = Sandbox::new();
    let lower_half = r#"Scene(items: [
        Rectangle(at: (-1, -1), size: (322, 120), fill: "red", intensity: 0.5),
    ])"#;
    sandbox.write("half.ron", lower_half);
    sandbox.run("record half.ron --tube ideal-raster --size 40x30 -o light.pfm");

    let file = sandbox.read("light.pfm");
    let values = floats(file.strip_prefix(b"PF\n40 30\n-1.0\n").unwrap());
    let (pixels, _) = values.as_chunks();
    let middle_of = |row: usize| pixels[row * 40 + 20];
    let [red, green, blue] = middle_of(5);
    assert!((red - 0.5).abs() < 0.005, "{red}");
    assert_eq!([green, blue], [0.0; 2]);
    assert_eq!(middle_of(25), [0.0; 3]);
}

const COLORFUL_CLIP: &str = "record s.ron --tube color-vector --size 160x120 --duration 2";

#[test]
fn a_gif_loops_keeps_true_time_and_has_one_palette() {
    let sandbox = Sandbox::new();
    for (fps, frames) in [(30, 60), (60, 101), (7, 14)] {
        sandbox.run(&format!("{COLORFUL_CLIP} --fps {fps} -o clip.gif"));
        let mut decoder = gif::Decoder::new(Cursor::new(sandbox.read("clip.gif"))).unwrap();
        // In hundredths of a second.
        let mut delays = Vec::new();
        while let Some(frame) = decoder.read_next_frame().unwrap() {
            assert_eq!(frame.palette, None);
            delays.push(frame.delay);
        }
        assert!(delays.len().abs_diff(frames) <= 1, "{fps}: {delays:?}");
        assert!(delays.iter().all(|delay| *delay >= 2), "{fps}: {delays:?}");
        assert!(delays.iter().sum::<u16>().abs_diff(200) <= 1, "{fps}");
        assert_eq!(decoder.repeat(), gif::Repeat::Infinite);
    }
}

#[test]
fn a_gifs_palette_does_not_band() {
    let sandbox = Sandbox::new();
    sandbox.run(&format!("{COLORFUL_CLIP} --fps 7 -o clip.gif"));
    let each_frame_once = each_frame_once(&sandbox);
    let decode = &format!("-v error -i clip.gif {each_frame_once} -f rawvideo -pix_fmt bgr0 -");
    let decoded = sandbox.tool("ffmpeg", decode);
    let raw = sandbox
        .run(&format!("{COLORFUL_CLIP} --fps 7 --format raw -o -"))
        .stdout;
    assert_eq!(decoded.len(), raw.len());

    let mut total_error = 0.0;
    for (decoded, raw) in decoded.chunks(4).zip(raw.chunks(4)) {
        for channel in 0..3 {
            total_error += f64::from(decoded[channel].abs_diff(raw[channel]));
        }
    }
    let mean_error = total_error / (raw.len() / 4 * 3) as f64;
    assert!(mean_error < 1.5, "{mean_error}");
}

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
const BAR_WIDTH: usize = 16;
const BAR_FRAMES: usize = 30;

/// A video of colour bars, made from a picture of 129 by 31 pixels.
struct BarsVideo {
    /// Here it is called `video`.
    sandbox: Sandbox,
    messages: String,
}

impl BarsVideo {
    fn record(name: &str) -> Self {
        let sandbox = Sandbox::new();
        let bars = RgbImage::from_fn(129, 31, |x, _| BARS[(x as usize / BAR_WIDTH).min(7)].into());
        bars.save(sandbox.path("bars.png")).unwrap();
        let word = name.replace(' ', "~");
        let messages = sandbox.messages(&format!(
            "record bars.png --tap framebuffer --fps 59.94 --frames {BAR_FRAMES} -o {word}"
        ));
        std::fs::rename(sandbox.path(name), sandbox.path("video")).unwrap();
        Self { sandbox, messages }
    }

    fn facts(&self) -> Value {
        let arguments = "-v error -of json -show_streams -show_format video";
        serde_json::from_slice(&self.sandbox.tool("ffprobe", arguments)).unwrap()
    }

    #[track_caller]
    fn assert_decodes(&self, width: usize, height: usize) {
        let facts = self.facts();
        let seconds: f64 = facts["format"]["duration"]
            .as_str()
            .unwrap()
            .parse()
            .unwrap();
        assert!((seconds - 0.5005).abs() < 0.002, "{seconds}");

        let each_frame_once = each_frame_once(&self.sandbox);
        let decode = &format!(
            "-v error -i video {each_frame_once} \
            -sws_flags accurate_rnd+full_chroma_int -f rawvideo -pix_fmt rgb24 -"
        );
        let levels = self.sandbox.tool("ffmpeg", decode);
        assert_eq!(levels.len(), BAR_FRAMES * width * height * 3);
        let (pixels, _) = levels.as_chunks::<3>();
        let last_frame = &pixels[(BAR_FRAMES - 1) * width * height..];
        let middle_row = &last_frame[15 * width..];
        for (bar, color) in BARS.iter().enumerate() {
            let middle = middle_row[bar * BAR_WIDTH + BAR_WIDTH / 2];
            assert!(levels_apart(&middle, color) <= 3, "bar {bar}: {middle:?}");
        }
    }

    #[track_caller]
    fn assert_is_padded_bt709(&self) {
        assert!(self.messages.contains("padded to 130x32"));
        let stream = &self.facts()["streams"][0];
        assert_eq!(stream["pix_fmt"], "yuv420p");
        assert_eq!(stream["color_space"], "bt709");
        assert_eq!(stream["color_range"], "tv");
        self.assert_decodes(130, 32);
    }
}

#[test]
fn mp4_keeps_its_frames_duration_and_colours_and_starts_fast() {
    // A name that ffmpeg or a shell could take for something else.
    let video = BarsVideo::record("-a 'b\" c.MP4");
    video.assert_is_padded_bt709();

    let file = video.sandbox.read("video");
    let place = |atom: &[u8]| file.windows(4).position(|bytes| bytes == atom).unwrap();
    assert!(place(b"moov") < place(b"mdat"));
}

#[test]
fn webm_keeps_its_frames_duration_and_colours() {
    // A name that ffmpeg could take for a protocol's.
    BarsVideo::record("x:y.webm").assert_is_padded_bt709();
}

#[test]
fn mkv_keeps_an_odd_size_too() {
    let video = BarsVideo::record("clip.mkv");
    assert!(!video.messages.contains("padded"));
    video.assert_decodes(129, 31);
}

#[test]
fn the_same_command_writes_the_same_bytes_of_video() {
    let sandbox = Sandbox::new();
    for extension in ["mp4", "webm", "mkv"] {
        for sound in ["--mute", "--sound xy"] {
            let [first, second] = ["a", "b"].map(|name| {
                let file = format!("{name}.{extension}");
                sandbox.messages(&format!(
                    "record s.ron --size 64x48 --frames 4 {sound} -o {file}"
                ));
                sandbox.read(&file)
            });
            assert!(first == second, "{extension} {sound}");
        }
    }
}
