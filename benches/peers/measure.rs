//! Runs programs in a folder of their own, and says what they cost.

use std::process::{Command, Stdio};
use std::time::Instant;
use tempfile::TempDir;
use wait4::Wait4;

/// Each figure is the best of this many runs.
pub const ROUNDS: usize = 5;

#[derive(Clone, Copy)]
pub struct Cost {
    /// User and system time, of every thread and child.
    pub cpu_ms: f64,
    pub wall_ms: f64,
    /// Of the largest process.
    pub peak_mb: f64,
}

impl Cost {
    pub fn least(self, other: Self) -> Self {
        Self {
            cpu_ms: self.cpu_ms.min(other.cpu_ms),
            wall_ms: self.wall_ms.min(other.wall_ms),
            peak_mb: self.peak_mb.max(other.peak_mb),
        }
    }
}

pub struct Bench(TempDir);

impl Bench {
    pub fn new() -> Self {
        Self(TempDir::new().expect("a temporary folder"))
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
        (1..ROUNDS).fold(self.once(command()), |best, _| {
            best.least(self.once(command()))
        })
    }

    /// The cost of one frame of each job, from runs of 10 frames and of as many more as the job says.
    ///
    /// The jobs take turns, so that a spell in which the machine is slow falls on all alike.
    pub fn in_turns<const JOBS: usize>(
        &self,
        jobs: [(u32, &dyn Fn(u32) -> Command); JOBS],
    ) -> [Cost; JOBS] {
        let round = || {
            jobs.map(|(frames, command)| [10, 10 + frames].map(|frames| self.once(command(frames))))
        };
        let mut best = round();
        for _ in 1..ROUNDS {
            best.as_flattened_mut()
                .iter_mut()
                .zip(round().as_flattened())
                .for_each(|(best, cost)| *best = best.least(*cost));
        }
        std::array::from_fn(|job| {
            let ([short, long], frames) = (best[job], f64::from(jobs[job].0));
            Cost {
                cpu_ms: (long.cpu_ms - short.cpu_ms) / frames,
                wall_ms: (long.wall_ms - short.wall_ms) / frames,
                ..long
            }
        })
    }

    /// The same for glowtube, writing raw frames with each of `options`.
    pub fn frames<const JOBS: usize>(&self, options: [&str; JOBS], frames: u32) -> [Cost; JOBS] {
        let commands = options.map(|options| move |frames| self.record(options, frames));
        self.in_turns(commands.each_ref().map(|command| (frames, command as _)))
    }

    pub fn frame(&self, options: &str, frames: u32) -> Cost {
        self.frames([options], frames)[0]
    }
}
