//! One clip in many containers, codecs, rates and stream offsets, against ffmpeg's own decoding.
//!
//! The choices are seeded. `GLOWTUBE_SEED` makes others.

use super::{Clip, assert_color, numbered, onset, tone_from};
use crate::sandbox::Sandbox;
use proptest::prelude::*;
use proptest::sample::select;
use proptest::strategy::ValueTree;
use proptest::test_runner::{Config, RngSeed, TestRunner};

const SECONDS: f64 = 4.0;
/// When the tone starts within the sound.
const TONE: f64 = 1.5;
const H264: &str = "h264";

struct Container {
    extension: &'static str,
    pictures: &'static [&'static str],
    sounds: &'static [&'static str],
    /// Whether a stream can start late in it.
    keeps_offsets: bool,
}

const MPEG4: &str = "-c:v mpeg4 -q:v 3 -bf 2";
const MPEG2: &str = "-c:v mpeg2video -q:v 3 -bf 2";
const VP9: &str = "-c:v libvpx-vp9 -deadline realtime -pix_fmt yuv420p";
const MJPEG: &str = "-c:v mjpeg -q:v 3 -pix_fmt yuvj420p";

macro_rules! containers {
    ($($extension:literal $pictures:tt $sounds:tt $keeps_offsets:literal)*) => {
        &[$(Container {
            extension: $extension,
            pictures: &$pictures,
            sounds: &$sounds,
            keeps_offsets: $keeps_offsets,
        }),*]
    };
}

const CONTAINERS: &[Container] = containers! {
    "mp4" [H264, MPEG4] ["aac"] true
    "mov" [H264, MJPEG] ["aac", "pcm_s16le"] true
    "mkv" [H264, MPEG4, "-c:v ffv1"] ["flac", "ac3", "pcm_s16le"] true
    "webm" [VP9] ["opus -strict -2"] true
    "ts" [H264, MPEG2] ["aac", "mp2", "ac3"] true
    "mpg" [MPEG2] ["mp2"] true
    "flv" [H264, "-c:v flv -q:v 3"] ["aac"] true
    "nut" [MPEG4, "-c:v rawvideo -pix_fmt yuv420p"] ["pcm_s16le"] true
    "avi" [MPEG4, MJPEG, H264] ["pcm_s16le"] false
};

#[derive(Debug)]
struct Case {
    name: String,
    picture: &'static str,
    sound: &'static str,
    rate: &'static str,
    /// Frames between key frames.
    group: u32,
    /// Seconds by which the picture starts after the sound, or if negative the sound after the picture.
    lateness: f64,
    /// The first timestamp.
    origin: u32,
    /// The share of the clip at which a seek lands.
    seek: f64,
}

fn any_case(container: &'static Container) -> impl Strategy<Value = Case> {
    let rates = select(&["24", "25", "30", "50", "60", "30000/1001", "24000/1001"][..]);
    let offsets = (select(&[0.0, 0.0, 1.0, -0.5][..]), select(&[0, 0, 100][..]));
    let codecs = (select(container.pictures), select(container.sounds));
    let choices = (codecs, rates, select(&[1, 12, 250][..]), offsets, 0.3..0.95);
    choices.prop_map(
        |((picture, sound), rate, group, (lateness, origin), seek)| Case {
            name: format!("clip.{}", container.extension),
            picture,
            sound,
            rate,
            group,
            lateness: if container.keeps_offsets {
                lateness
            } else {
                0.0
            },
            origin: if container.keeps_offsets { origin } else { 0 },
            seek,
        },
    )
}

impl Case {
    fn fps(&self) -> f64 {
        let (frames, seconds) = self.rate.split_once('/').unwrap_or((self.rate, "1"));
        frames.parse::<f64>().unwrap() / seconds.parse::<f64>().unwrap()
    }

    fn make(&self, sandbox: &Sandbox) {
        let codec = if self.picture == H264 {
            sandbox.h264()
        } else {
            self.picture
        };
        let picture = numbered(self.rate, SECONDS);
        let sound = tone_from(TONE, SECONDS - 1.0);
        sandbox.ffmpeg(&format!(
            "{picture} {codec} -g {} -sc_threshold 1000000000 {}",
            self.group,
            self.part("picture")
        ));
        sandbox.ffmpeg(&format!("{sound} -c:a pcm_s16le sound.wav"));
        let picture_offset = self.lateness.max(0.0);
        let sound_offset = (-self.lateness).max(0.0);
        sandbox.ffmpeg(&format!(
            "-itsoffset {picture_offset} -i {} -itsoffset {sound_offset} -i sound.wav \
             -c:v copy -c:a {} -output_ts_offset {} {}",
            self.part("picture"),
            self.sound,
            self.origin,
            self.name
        ));
    }

    fn part(&self, stem: &str) -> String {
        self.name.replace("clip", stem)
    }

    /// How long after the first picture the tone starts, by the timestamps of what ffmpeg decodes.
    fn true_delay(&self, sandbox: &Sandbox) -> f64 {
        let first_timestamp = |stream: &str| {
            let entries = "-show_entries frame=best_effort_timestamp_time -of default=nw=1:nk=1";
            let arguments = format!("-v error -select_streams {stream} {entries} {}", self.name);
            let listing = String::from_utf8(sandbox.tool("ffprobe", &arguments)).unwrap();
            listing.lines().next().unwrap().parse::<f64>().unwrap()
        };
        let decode = format!(
            "-copyts -i {} -af asetpts=N/SR/TB -c:a pcm_f32le heard.wav",
            self.name
        );
        sandbox.ffmpeg(&decode);
        first_timestamp("a") + onset(&sandbox.sound_of("heard.wav")) - first_timestamp("v")
    }

    fn check(&self) {
        let sandbox = Sandbox::new();
        self.make(&sandbox);
        let Self { name, rate, .. } = self;
        let as_decoded = format!("-i {name} -vf setpts=N/25/TB -r 25 -f rawvideo -pix_fmt bgr0 -");
        let theirs = Clip::small(sandbox.ffmpeg(&as_decoded));

        // Length: every frame once, after as many of the first as the sound has a head start.
        let output = sandbox.run(&format!("record {name} --fps {rate} {}", super::TAPPED));
        // The bars do flash.
        let messages = String::from_utf8(output.stderr).unwrap();
        assert!(
            messages.lines().all(|line| line.contains("WCAG")),
            "{messages} {self:?}"
        );
        let ours = Clip::small(output.stdout);
        let numbers = ours.numbers();
        let lead = ours
            .len()
            .checked_sub(theirs.len())
            .expect("no frame is lost");
        assert_eq!(numbers[lead..], theirs.numbers(), "{self:?}");
        assert!(
            numbers[..lead].iter().all(|number| *number == 0),
            "{self:?}"
        );
        let lead_seconds = lead as f64 / self.fps();
        assert!(
            (lead_seconds - self.lateness.max(0.0)).abs() < 0.1,
            "{lead} {self:?}"
        );
        assert!(lead == 0 || self.lateness > 0.0, "{lead} {self:?}");
        let stated = sandbox.json(&format!("check {name} --json"))["duration_s"].as_f64();
        assert_eq!(
            (stated.unwrap() * self.fps()).round(),
            ours.len() as f64,
            "{self:?}"
        );

        // Colour.
        let [found, expected] = [&ours, &theirs].map(|clip| clip.color(clip.len() - 1, 0.5, 0.8));
        assert_color(found, expected, 2, &format!("{self:?}"));

        // Sync.
        sandbox.run(&format!("record {name} -o ours.wav"));
        let delay = onset(&sandbox.sound_of("ours.wav")) - lead_seconds;
        let true_delay = self.true_delay(&sandbox);
        assert!(
            (delay - true_delay).abs() < 0.002,
            "{delay} {true_delay} {self:?}"
        );

        // Seeks.
        let first = (self.seek * ours.len() as f64) as usize;
        let start = first as f64 / self.fps();
        let sought = sandbox.tapped(&format!("{name} --fps {rate} --start {start} --frames 3"));
        assert_eq!(sought.numbers(), numbers[first..first + 3], "{self:?}");

        // The same from a pipe.
        let piped = sandbox.piped(name, &format!("record - --fps {rate} {}", super::TAPPED));
        assert_eq!(Clip::small(piped.stdout).numbers(), numbers, "{self:?}");
    }
}

#[test]
fn length_sync_seeks_and_colour_are_those_of_ffmpegs_own_decoding() {
    const CASES_EACH: usize = 2;
    let seed = std::env::var("GLOWTUBE_SEED").map_or(1962, |seed| seed.parse().unwrap());
    let mut runner = TestRunner::new(Config {
        rng_seed: RngSeed::Fixed(seed),
        ..Config::default()
    });
    let mut cases = Vec::new();
    for container in CONTAINERS {
        for _ in 0..CASES_EACH {
            cases.push(any_case(container).new_tree(&mut runner).unwrap().current());
        }
    }
    // Every case is tried, so that one run shows all that is wrong.
    let fails = |case: &&Case| std::panic::catch_unwind(|| case.check()).is_err();
    let failed: Vec<&Case> = cases.iter().filter(fails).collect();
    assert!(failed.is_empty(), "{} cases failed", failed.len());
}
