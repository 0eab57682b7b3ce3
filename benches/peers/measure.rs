//! Runs programs in a folder of their own, and says what they cost.

use std::process::{Command, Stdio};
use std::time::Instant;
use tempfile::TempDir;
use wait4::Wait4;

#[derive(Clone, Copy)]
pub struct Cost {
    /// User and system time, of every thread and child.
    pub cpu_ms: f64,
    pub wall_ms: f64,
    /// Of the largest process.
    pub peak_mb: f64,
}

pub struct Bench(TempDir);

impl Bench {
    pub fn new() -> Self {
        Self(TempDir::new().expect("a temporary folder"))
    }

    pub fn write(&self, name: &str, text: &str) {
        std::fs::write(self.0.path().join(name), text).expect("room for an input");
    }

    fn command(&self, program: &str, arguments: &str) -> Command {
        let mut command = Command::new(program);
        command
            .args(arguments.split(' '))
            .current_dir(self.0.path())
            .stdin(Stdio::null())
            .stdout(Stdio::null())
            .stderr(Stdio::null());
        command
    }

    pub fn glowtube(&self, arguments: &str) -> Command {
        self.command(env!("CARGO_BIN_EXE_glowtube"), arguments)
    }

    pub fn ffmpeg(&self, arguments: &str) -> Command {
        self.command("ffmpeg", &format!("-y {arguments}"))
    }

    pub fn record(&self, options: &str, frames: u32) -> Command {
        self.glowtube(&format!("record {options} --frames {frames} --format raw -o -"))
    }

    pub fn with_threads(&self, mut command: Command, threads: usize) -> Command {
        command.env("RAYON_NUM_THREADS", threads.to_string());
        command
    }

    pub fn once(&self, mut command: Command) -> Cost {
        let began = Instant::now();
        let used =
            command.spawn().and_then(|child| child.wait4()).unwrap_or_else(|cause| panic!("{command:?}: {cause}"));
        assert!(used.status.success(), "{command:?} failed");
        let cpu = used.rusage.utime + used.rusage.stime;
        Cost {
            cpu_ms: cpu.as_secs_f64() * 1e3,
            wall_ms: began.elapsed().as_secs_f64() * 1e3,
            peak_mb: used.rusage.maxrss as f64 / 1e6,
        }
    }

    pub fn best(&self, command: impl Fn() -> Command) -> Cost {
        let least = |a: Cost, b: Cost| Cost {
            cpu_ms: a.cpu_ms.min(b.cpu_ms),
            wall_ms: a.wall_ms.min(b.wall_ms),
            peak_mb: a.peak_mb.max(b.peak_mb),
        };
        (0..2).fold(self.once(command()), |best, _| least(best, self.once(command())))
    }

    /// The cost of one frame, from runs of 10 frames and of `frames` more.
    pub fn per_frame(&self, frames: u32, command: impl Fn(u32) -> Command) -> Cost {
        let [short, long] = [10, 10 + frames].map(|frames| self.best(|| command(frames)));
        Cost {
            cpu_ms: (long.cpu_ms - short.cpu_ms) / f64::from(frames),
            wall_ms: (long.wall_ms - short.wall_ms) / f64::from(frames),
            ..long
        }
    }

    /// The same for glowtube, writing raw frames.
    pub fn frame(&self, options: &str, frames: u32) -> Cost {
        self.per_frame(frames, |frames| self.record(options, frames))
    }
}
