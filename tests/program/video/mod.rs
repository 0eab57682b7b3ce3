//! Everything that goes through ffmpeg, in or out. `scripts/test-video` runs these with any version of it.

mod captures;
mod containers;
mod damage;
mod encoding;
mod frames;
mod parts;
mod pipes;
mod placed;
mod recognition;

use crate::sandbox::{Sandbox, floats};
use std::process::{Command, Stdio};

const WIDTH: usize = 64;
const HEIGHT: usize = 48;
const BITS: usize = 8;
/// The frame buffer of a clip of that size, as raw frames on standard output.
const TAPPED: &str = "--tap framebuffer --format raw -o -";

/// An ffmpeg input whose frames have their numbers in their upper halves, as bars from the lowest bit
/// on, and a colour in their lower halves.
fn numbered(rate: &str, seconds: f64) -> String {
    let bar = format!("255*mod(floor(N/pow(2,floor(X*{BITS}/W))),2)");
    let channel = |level: u8| format!("'if(lt(Y,H/2),{bar},{level})'");
    let picture = format!(
        "geq=r={}:g={}:b={}",
        channel(200),
        channel(110),
        channel(50)
    );
    format!("-f lavfi -i color=s={WIDTH}x{HEIGHT}:r={rate}:d={seconds},format=gbrp,{picture}")
}

/// An ffmpeg input that is silent until a tone starts.
fn tone_from(start: f64, seconds: f64) -> String {
    format!("-f lavfi -i aevalsrc='0.8*gte(t,{start})*sin(2*PI*1000*t)':s=48000:d={seconds}")
}

/// Frames of blue, green, red and an unused byte.
struct Clip {
    bytes: Vec<u8>,
    width: usize,
    height: usize,
}

impl Clip {
    fn small(bytes: Vec<u8>) -> Self {
        Self::new(bytes, WIDTH, HEIGHT)
    }

    fn new(bytes: Vec<u8>, width: usize, height: usize) -> Self {
        assert_eq!(bytes.len() % (4 * width * height), 0, "frames are whole");
        Self {
            bytes,
            width,
            height,
        }
    }

    fn len(&self) -> usize {
        self.bytes.len() / (4 * self.width * self.height)
    }

    /// Red, green and blue, at shares of the width and the height.
    fn color(&self, frame: usize, across: f64, down: f64) -> [u8; 3] {
        let x = (across * self.width as f64) as usize;
        let y = (down * self.height as f64) as usize;
        let at = 4 * ((frame * self.height + y) * self.width + x);
        [self.bytes[at + 2], self.bytes[at + 1], self.bytes[at]]
    }

    /// The level in the middle of each bar.
    fn bars(&self, frame: usize) -> [u8; BITS] {
        std::array::from_fn(|bit| self.color(frame, (bit as f64 + 0.5) / BITS as f64, 0.25)[1])
    }

    /// The number that each frame shows.
    fn numbers(&self) -> Vec<usize> {
        let number = |frame| {
            let bars = self.bars(frame);
            (0..BITS)
                .filter(|bit| bars[*bit] > 127)
                .map(|bit| 1 << bit)
                .sum()
        };
        (0..self.len()).map(number).collect()
    }
}

impl Sandbox {
    #[track_caller]
    fn ffmpeg(&self, arguments: &str) -> Vec<u8> {
        self.tool("ffmpeg", &format!("-v error -y {arguments}"))
    }

    fn has_encoder(&self, name: &str) -> bool {
        let listing = String::from_utf8(self.ffmpeg("-encoders")).unwrap();
        listing.split_whitespace().any(|word| word == name)
    }

    /// The options for whichever H.264 encoder there is.
    fn h264(&self) -> &'static str {
        if self.has_encoder("libx264") {
            "-c:v libx264 -pix_fmt yuv420p"
        } else {
            "-c:v libopenh264 -b:v 1M -pix_fmt yuv420p"
        }
    }

    #[track_caller]
    fn tapped(&self, arguments: &str) -> Clip {
        Clip::small(self.run(&format!("record {arguments} {TAPPED}")).stdout)
    }

    /// The first channel, at 48 kHz.
    fn sound_of(&self, name: &str) -> Vec<f32> {
        floats(&self.ffmpeg(&format!("-i {name} -af pan=1c|c0=c0 -ar 48000 -f f32le -")))
    }

    /// glowtube, with a file sent down a pipe to it.
    fn piped(&self, name: &str, arguments: &str) -> std::process::Output {
        let mut command = self.command(arguments);
        command
            .stdin(Stdio::piped())
            .stdout(Stdio::piped())
            .stderr(Stdio::piped());
        let mut child = command.spawn().unwrap();
        let mut stdin = child.stdin.take().unwrap();
        let bytes = self.read(name);
        // It need not read to the end.
        let writer = std::thread::spawn(move || _ = std::io::Write::write_all(&mut stdin, &bytes));
        let output = child.wait_with_output().unwrap();
        writer.join().unwrap();
        assert!(
            output.status.success(),
            "{}",
            String::from_utf8_lossy(&output.stderr)
        );
        output
    }

    /// glowtube, for which `ffmpeg` is a shell `script`. There `$REAL` is the real one.
    #[cfg(unix)]
    fn with_fake_ffmpeg(&self, script: &str, arguments: &str) -> Command {
        use std::os::unix::fs::PermissionsExt;
        let real = String::from_utf8(self.tool("sh", "-c command~-v~ffmpeg")).unwrap();
        std::fs::create_dir_all(self.path("bin")).unwrap();
        self.write("script", format!("#!/bin/sh\n{script}\n"));
        // Written by another process: a file that any thread of this one has open cannot be run.
        self.tool("cp", "script bin/ffmpeg");
        std::fs::set_permissions(self.path("bin/ffmpeg"), PermissionsExt::from_mode(0o755))
            .unwrap();
        let path = format!(
            "{}:{}",
            self.path("bin").display(),
            std::env::var("PATH").unwrap()
        );
        let mut command = self.command(arguments);
        command.env("PATH", path).env("REAL", real.trim());
        command
    }
}

/// When a 48 kHz sound first gets loud, in seconds.
fn onset(sound: &[f32]) -> f64 {
    sound
        .iter()
        .position(|value| value.abs() > 0.4)
        .expect("a tone") as f64
        / 48_000.0
}

#[track_caller]
fn assert_color(found: [u8; 3], expected: [u8; 3], tolerance: u8, what: &str) {
    let apart = crate::sandbox::levels_apart(&found, &expected);
    assert!(apart <= tolerance, "{what}: {found:?} is not {expected:?}");
}
