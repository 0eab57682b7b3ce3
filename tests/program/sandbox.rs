//! A folder to run the program in, with no display, and readers for what it writes.

use image::RgbImage;
use serde_json::Value;
use std::path::PathBuf;
use std::process::{Command, Output};
use std::time::{Duration, Instant};
use tempfile::TempDir;

pub const SCENE: &str = r##"Scene(
    version: 1,
    title: "Two ways to draw",
    size: (320, 240),
    items: [
        Point(at: (10.48, 20.51)),
        Line(from: (20, 10), to: (30, 18), algorithm: Dda),
        Polyline(points: [(0, 0), (40, 60), (80, 0)], color: "#33ff66"),
        Polygon(points: [(100, 20), (160, 20), (130, 70)], fill: "orange"),
        Circle(center: (160, 120), radius: "50 + 5 * sin(t)"),
        Ellipse(center: (160, 120), radii: (80, 30)),
        Text(at: (10, 220), text: "HELLO é", height: 12),
        Group(translate: (240, 60), rotate: "90 * t", visible: "t < 4", items: [
            Line(from: (-20, 0), to: (20, 0)),
        ]),
    ],
)
"##;

pub struct Sandbox(TempDir);

/// Splits at spaces; `~` stands for a space within a word.
pub fn words(line: &str) -> impl Iterator<Item = String> {
    line.split_whitespace().map(|word| word.replace('~', " "))
}

impl Sandbox {
    /// With [`SCENE`] as `s.ron`.
    pub fn new() -> Self {
        let sandbox = Self(TempDir::new().unwrap());
        sandbox.write("s.ron", SCENE);
        sandbox
    }

    pub fn path(&self, name: &str) -> PathBuf {
        self.0.path().join(name)
    }

    pub fn write(&self, name: &str, content: impl AsRef<[u8]>) {
        std::fs::write(self.path(name), content).unwrap();
    }

    pub fn read(&self, name: &str) -> Vec<u8> {
        std::fs::read(self.path(name)).unwrap()
    }

    /// The names in the folder, sorted.
    pub fn files(&self) -> Vec<String> {
        let entries = std::fs::read_dir(self.0.path()).unwrap();
        let mut names: Vec<String> = entries
            .map(|entry| entry.unwrap().file_name().into_string().unwrap())
            .collect();
        names.sort();
        names
    }

    /// Any program, to be run in the folder.
    pub fn program(&self, program: &str, arguments: &str) -> Command {
        let mut command = Command::new(program);
        command
            .args(words(arguments))
            .current_dir(self.0.path())
            .env_remove("DISPLAY")
            .env_remove("WAYLAND_DISPLAY");
        command
    }

    /// glowtube itself.
    pub fn command(&self, arguments: &str) -> Command {
        self.program(env!("CARGO_BIN_EXE_glowtube"), arguments)
    }

    #[track_caller]
    pub fn run(&self, arguments: &str) -> Output {
        succeed(&mut self.command(arguments))
    }

    /// The output of another program, which `scripts/test` installs.
    #[track_caller]
    pub fn tool(&self, program: &str, arguments: &str) -> Vec<u8> {
        succeed(&mut self.program(program, arguments)).stdout
    }

    #[track_caller]
    pub fn text(&self, arguments: &str) -> String {
        String::from_utf8(self.run(arguments).stdout).unwrap()
    }

    /// What it says on standard error while succeeding.
    #[track_caller]
    pub fn messages(&self, arguments: &str) -> String {
        String::from_utf8(self.run(arguments).stderr).unwrap()
    }

    #[track_caller]
    pub fn json(&self, arguments: &str) -> Value {
        serde_json::from_str(&self.text(arguments)).unwrap()
    }

    /// Expects exit `status`, a message with `expected` in it, no result, and no file left behind.
    #[track_caller]
    pub fn refuses(&self, arguments: &str, status: i32, expected: &str) {
        let before = self.files();
        let output = self.command(arguments).output().unwrap();
        let message = String::from_utf8_lossy(&output.stderr);
        assert_eq!(output.status.code(), Some(status), "{arguments}\n{message}");
        assert!(message.contains(expected), "{arguments}\n{message}");
        assert_eq!(output.stdout, b"", "{arguments}");
        assert_eq!(self.files(), before, "{arguments}");
    }

    /// Decodes a picture in the folder.
    #[track_caller]
    pub fn image(&self, name: &str) -> RgbImage {
        image::open(self.path(name)).unwrap().into_rgb8()
    }

    /// Records a still.
    #[track_caller]
    pub fn picture(&self, arguments: &str) -> RgbImage {
        self.run(&format!("record {arguments} -o picture.png"));
        self.image("picture.png")
    }
}

#[track_caller]
pub fn succeed(command: &mut Command) -> Output {
    let output = command.output().unwrap_or_else(|cause| {
        panic!("{command:?}: {cause}; `scripts/test` installs what tests need")
    });
    assert!(
        output.status.success(),
        "{command:?}: {}\n{}",
        output.status,
        String::from_utf8_lossy(&output.stderr)
    );
    output
}

/// The most that any level differs by.
pub fn levels_apart(a: &[u8], b: &[u8]) -> u8 {
    assert_eq!(a.len(), b.len());
    a.iter()
        .zip(b)
        .map(|(a, b)| a.abs_diff(*b))
        .max()
        .unwrap_or(0)
}

/// Reads little-endian 32-bit floats.
pub fn floats(bytes: &[u8]) -> Vec<f32> {
    let (words, _) = bytes.as_chunks();
    words.iter().copied().map(f32::from_le_bytes).collect()
}

/// Waits for something that another process does.
#[track_caller]
pub fn eventually(what: &str, mut holds: impl FnMut() -> bool) {
    const PATIENCE: Duration = Duration::from_secs(90);
    let began = Instant::now();
    while !holds() {
        assert!(began.elapsed() < PATIENCE, "gave up waiting until {what}");
        std::thread::sleep(Duration::from_millis(40));
    }
}
