//! Runs programs in a folder of their own, and says what they cost.

use std::process::{Command, Stdio};
use std::time::Instant;
use tempfile::TempDir;
use wait4::Wait4;

/// Each figure is the best of this many runs.
pub const ROUNDS: usize = 5;
/// The frames of the short run, whose cost is taken away as the start-up.
const SHORT_RUN: u32 = 10;

#[derive(Clone, Copy)]
pub struct Cost {
    /// User and system time, of every thread and child.
    pub cpu_ms: f64,
    pub wall_ms: f64,
    /// Of the largest process.
    pub peak_mb: f64,
}

impl Cost {
    /// The better times of two runs, and the worse memory.
    pub fn least(self, other: Self) -> Self {
        Self {
            cpu_ms: self.cpu_ms.min(other.cpu_ms),
            wall_ms: self.wall_ms.min(other.wall_ms),
            peak_mb: self.peak_mb.max(other.peak_mb),
        }
    }
}

/// A program whose frames are to be timed.
#[derive(Clone, Copy)]
pub struct Job<'a> {
    /// How many are timed.
    pub frames: u32,
    /// Gives the command that makes any number of them.
    pub command: &'a dyn Fn(u32) -> Command,
}

/// The costs of a job's short run, and of one that is longer by the frames to be timed.
#[derive(Clone, Copy)]
struct Runs {
    short: Cost,
    long: Cost,
}

impl Runs {
    fn least(self, other: Self) -> Self {
        Self {
            short: self.short.least(other.short),
            long: self.long.least(other.long),
        }
    }

    fn per_frame(self, frames: u32) -> Cost {
        Cost {
            cpu_ms: (self.long.cpu_ms - self.short.cpu_ms) / f64::from(frames),
            wall_ms: (self.long.wall_ms - self.short.wall_ms) / f64::from(frames),
            peak_mb: self.long.peak_mb,
        }
    }
}

pub struct Bench(TempDir);

impl Bench {
    pub fn new() -> Self {
        Self(TempDir::new().expect("a temporary folder"))
    }

    #[cfg(all(feature = "window", target_os = "linux"))]
    pub fn path(&self, name: &str) -> std::path::PathBuf {
        self.0.path().join(name)
    }

    pub fn write(&self, name: &str, text: &str) {
        std::fs::write(self.0.path().join(name), text).expect("room for an input");
    }

    pub fn command(&self, program: &str, arguments: &str) -> Command {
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
        self.glowtube(&format!(
            "record {options} --frames {frames} --format raw -o -"
        ))
    }

    pub fn with_threads(&self, mut command: Command, threads: usize) -> Command {
        command.env("RAYON_NUM_THREADS", threads.to_string());
        command
    }

    pub fn once(&self, mut command: Command) -> Cost {
        let began = Instant::now();
        let used = command
            .spawn()
            .and_then(|child| child.wait4())
            .unwrap_or_else(|cause| panic!("{command:?}: {cause}"));
        assert!(used.status.success(), "{command:?} failed");
        let cpu = used.rusage.utime + used.rusage.stime;
        Cost {
            cpu_ms: cpu.as_secs_f64() * 1e3,
            wall_ms: began.elapsed().as_secs_f64() * 1e3,
            peak_mb: used.rusage.maxrss as f64 / 1e6,
        }
    }

    /// The wall time of two copies of `command` at once, in milliseconds.
    pub fn twice_at_once(&self, command: impl Fn() -> Command + Sync) -> f64 {
        let began = Instant::now();
        std::thread::scope(|scope| {
            scope.spawn(|| self.once(command()));
            self.once(command());
        });
        began.elapsed().as_secs_f64() * 1e3
    }

    pub fn best(&self, command: impl Fn() -> Command) -> Cost {
        let mut best = self.once(command());
        for _ in 1..ROUNDS {
            best = best.least(self.once(command()));
        }
        best
    }

    fn run(&self, job: Job<'_>) -> Runs {
        Runs {
            short: self.once((job.command)(SHORT_RUN)),
            long: self.once((job.command)(SHORT_RUN + job.frames)),
        }
    }

    /// The cost of one frame of each job.
    ///
    /// The jobs take turns, so that a spell in which the machine is slow falls on all alike.
    pub fn in_turns<const JOBS: usize>(&self, jobs: [Job<'_>; JOBS]) -> [Cost; JOBS] {
        let mut best = jobs.map(|job| self.run(job));
        for _ in 1..ROUNDS {
            for (best, job) in best.iter_mut().zip(jobs) {
                *best = best.least(self.run(job));
            }
        }
        std::array::from_fn(|index| best[index].per_frame(jobs[index].frames))
    }

    /// The same for glowtube, writing raw frames with each of `options`.
    pub fn frames<const JOBS: usize>(
        &self,
        options: [impl AsRef<str>; JOBS],
        frames: u32,
    ) -> [Cost; JOBS] {
        let commands = options.map(|options| move |frames| self.record(options.as_ref(), frames));
        self.in_turns(commands.each_ref().map(|command| Job { frames, command }))
    }

    pub fn frame(&self, options: &str, frames: u32) -> Cost {
        self.frames([options], frames)[0]
    }
}
