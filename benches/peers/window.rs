//! The live window, on an X server of the benchmark's own. It needs Linux, Xvfb and xdotool.

#[path = "../../tests/program/running.rs"]
mod running;

use crate::measure::Bench;
use crate::row;
use running::Running;
use std::io::{BufRead, BufReader};
use std::path::Path;
use std::process::{Command, Stdio};
use std::time::{Duration, Instant};

/// Given this argument, the benchmark only presents frames, and prints the milliseconds for each.
pub const PRESENT: &str = "present";
const WIDTH: usize = 1280;
const HEIGHT: usize = 576;
/// The title gets its second part once the first frame is made.
const TITLE_WHEN_READY: &str = "^glowtube.-";

struct Desk<'a> {
    bench: &'a Bench,
    display: String,
    _server: Running,
}

/// glowtube with its window open.
struct Opened {
    program: Running,
    first_frame_ms: u128,
}

impl<'a> Desk<'a> {
    fn new(bench: &'a Bench) -> Self {
        let options = "-displayfd 1 -screen 0 1920x1080x24 -nolisten tcp -noreset";
        let mut command = bench.command("Xvfb", options);
        let mut server = Running(command.stdout(Stdio::piped()).spawn().expect("Xvfb"));
        let pipe = server.0.stdout.take().expect("a pipe");
        let first_line = BufReader::new(pipe).lines().next();
        let number = first_line.and_then(Result::ok).expect("a display");
        Self {
            bench,
            display: format!(":{number}"),
            _server: server,
        }
    }

    fn xdotool(&self, arguments: &str) -> bool {
        self.bench
            .command("xdotool", arguments)
            .env("DISPLAY", &self.display)
            .status()
            .expect("xdotool")
            .success()
    }

    /// Waits for a window whose title matches `pattern`, and says how many milliseconds have passed `since`.
    fn wait_for(&self, pattern: &str, since: Instant) -> u128 {
        while !self.xdotool(&format!("search --name {pattern}")) {
            assert!(
                since.elapsed().as_secs() < 30,
                "no window is called {pattern}"
            );
        }
        since.elapsed().as_millis()
    }

    fn open(&self, arguments: &str) -> Opened {
        let began = Instant::now();
        let mut command = self.bench.glowtube(arguments);
        command.env("DISPLAY", &self.display);
        let program = Running(command.spawn().expect("glowtube"));
        let first_frame_ms = self.wait_for(TITLE_WHEN_READY, began);
        Opened {
            program,
            first_frame_ms,
        }
    }

    /// The milliseconds that a frame takes to present, as a second copy of this benchmark prints them.
    fn presenting_ms(&self) -> String {
        let output = Command::new(std::env::current_exe().expect("this benchmark's own path"))
            .arg(PRESENT)
            .env("DISPLAY", &self.display)
            .env("XMODIFIERS", "@im=none")
            .output()
            .expect("this benchmark");
        String::from_utf8_lossy(&output.stdout).into_owned()
    }

    /// How many milliseconds it takes to show that it has paused.
    fn pause(&self) -> u128 {
        self.xdotool(&format!(
            "search --name {TITLE_WHEN_READY} windowfocus sleep 0.5"
        ));
        let began = Instant::now();
        self.xdotool("key space");
        self.wait_for("paused", began)
    }
}

/// The time that all the threads of `program` have spent running.
fn cpu_time(program: &Running) -> Duration {
    let folder = format!("/proc/{}/task", program.0.id());
    let threads = std::fs::read_dir(folder).expect("a running program");
    threads
        .flatten()
        .filter_map(|thread| thread_time(&thread.path()))
        .sum()
}

/// `None` if the thread has just ended.
fn thread_time(folder: &Path) -> Option<Duration> {
    let statistics = std::fs::read_to_string(folder.join("schedstat")).ok()?;
    let nanoseconds = statistics.split(' ').next()?.parse().ok()?;
    Some(Duration::from_nanos(nanoseconds))
}

/// The share of one core that `program` uses once it has settled.
fn load(program: &Running) -> String {
    const SETTLING: Duration = Duration::from_secs(3);
    const WATCHING: Duration = Duration::from_secs(5);
    std::thread::sleep(SETTLING);
    let before = cpu_time(program).as_secs_f64();
    std::thread::sleep(WATCHING);
    let used = cpu_time(program).as_secs_f64() - before;
    format!("{:.1}% of a core", 100.0 * used / WATCHING.as_secs_f64())
}

pub fn present() {
    const FRAMES: u32 = 300;
    let mut window =
        minifb::Window::new("present", WIDTH, HEIGHT, Default::default()).expect("a window");
    window.set_target_fps(0);
    let pixels = vec![0x33_ff66; WIDTH * HEIGHT];

    let began = Instant::now();
    for _ in 0..FRAMES {
        window
            .update_with_buffer(&pixels, WIDTH, HEIGHT)
            .expect("a frame shown");
    }
    print!("{:.2}", (began.elapsed() / FRAMES).as_secs_f64() * 1e3);
}

pub fn measure(bench: &Bench) {
    let desk = Desk::new(bench);
    let presenting = desk.presenting_ms();
    let rendering = bench.frame("tour --display both", 240).wall_ms;
    row(
        "One 1280×576 frame of the tour",
        format!("{rendering:.2} ms to render, {presenting} ms to present"),
    );

    let tour = desk.open("compare tour");
    let playing = load(&tour.program);
    row(
        "The tour in a window",
        format!("first frame in {} ms, then {playing}", tour.first_frame_ms),
    );
    desk.pause();
    row("The same, paused", load(&tour.program));
    drop(tour);

    let still = desk.open("compare octants");
    row("A still, settled picture in a window", load(&still.program));
    drop(still);

    let _overloaded = desk.open("compare lines-100000.ron --size 1920x1080");
    row(
        "100,000 lines in a 1920×1080 window",
        format!("a key is answered in {} ms", desk.pause()),
    );
}
