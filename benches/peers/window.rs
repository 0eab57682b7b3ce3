//! The live window, on an X server of the benchmark's own. It needs Linux, Xvfb and xdotool.

#[path = "../../tests/program/running.rs"]
mod running;

use crate::measure::Bench;
use crate::row;
use running::Running;
use std::fs::File;
use std::io::{BufRead, BufReader, Write};
use std::os::unix::fs::FileExt;
use std::path::Path;
use std::process::Stdio;
use std::time::{Duration, Instant};

const WIDTH: u64 = 1920;
const HEIGHT: u64 = 1080;
const FULL_HD: &str = "--size 1920x1080";
/// Parts of that window: a row through the left tube, and one through the play button.
const IN_THE_TUBE: Strip = Strip {
    x: 100,
    y: 520,
    width: 600,
};
const ON_THE_BUTTON: Strip = Strip {
    x: 14,
    y: 1053,
    width: 16,
};
pub const GLANCE: Duration = Duration::from_millis(1);
const SETTLING: Duration = Duration::from_secs(3);
const WATCHING: Duration = Duration::from_secs(5);
const CLICKS: usize = 40;
/// Every line of it moves, so no frame can be made from the last.
const HEAVY_SCENE: &str = r#"Scene(size: (640, 480), items: [Repeat(count: 60000, items: [
    Line(from: (0, 0), to: (3, 0), translate: ("320 + 300 * sin(i + t)", "240 + 220 * cos(1.3 * i)")),
])])"#;
/// The title gets its second part once the first frame is made.
const TITLE_WHEN_READY: &str = "^glowtube.-";

/// Pixels in one row of the screen.
#[derive(Clone, Copy)]
pub struct Strip {
    pub x: u64,
    pub y: u64,
    pub width: usize,
}

pub struct Desk<'a> {
    bench: &'a Bench,
    display: String,
    /// The server keeps its screen in this file.
    screen: File,
    _server: Running,
}

/// glowtube with its window open.
pub struct Opened {
    pub program: Running,
    first_frame_ms: u128,
}

impl<'a> Desk<'a> {
    pub fn new(bench: &'a Bench) -> Self {
        let options = "-displayfd 1 -screen 0 1920x1080x24 -fbdir . -nolisten tcp -noreset";
        let mut command = bench.command("Xvfb", options);
        let mut server = Running(command.stdout(Stdio::piped()).spawn().expect("Xvfb"));
        let pipe = server.0.stdout.take().expect("a pipe");
        let first_line = BufReader::new(pipe).lines().next();
        let number = first_line.and_then(Result::ok).expect("a display");
        Self {
            bench,
            display: format!(":{number}"),
            screen: File::open(bench.path("Xvfb_screen0")).expect("the screen"),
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
        self.open_with(arguments, "")
    }

    /// Its standard input is a pipe, which starts with `input`.
    pub fn open_with(&self, arguments: &str, input: &str) -> Opened {
        let began = Instant::now();
        let mut command = self.bench.glowtube(arguments);
        command.env("DISPLAY", &self.display).stdin(Stdio::piped());
        let mut program = Running(command.spawn().expect("glowtube"));
        let pipe = program.0.stdin.as_mut().expect("a pipe");
        pipe.write_all(input.as_bytes()).expect("a reader");
        let first_frame_ms = self.wait_for(TITLE_WHEN_READY, began);
        self.xdotool(&format!(
            "search --name {TITLE_WHEN_READY} windowmove 0 0 windowfocus"
        ));
        Opened {
            program,
            first_frame_ms,
        }
    }

    pub fn look_at(&self, strip: Strip) -> Vec<u8> {
        // The pixels come last, after a header.
        let header = self.screen.metadata().expect("the screen").len() - 4 * WIDTH * HEIGHT;
        let mut bytes = vec![0; 4 * strip.width];
        let place = header + 4 * (strip.y * WIDTH + strip.x);
        self.screen
            .read_exact_at(&mut bytes, place)
            .expect("the screen");
        bytes
    }

    /// Different pictures that reach the screen in a second.
    fn frame_rate(&self) -> f64 {
        std::thread::sleep(SETTLING);
        let mut last = self.look_at(IN_THE_TUBE);
        let mut changes = 0;
        let began = Instant::now();
        while began.elapsed() < WATCHING {
            std::thread::sleep(GLANCE);
            let seen = self.look_at(IN_THE_TUBE);
            changes += u32::from(seen != last);
            last = seen;
        }
        f64::from(changes) / began.elapsed().as_secs_f64()
    }

    /// From starting xdotool for a click on the play button to seeing the button change. A panel must be open.
    fn answer_times(&self) -> String {
        self.xdotool("mousemove 22 1056");
        let mut times = Vec::new();
        for _ in 0..CLICKS {
            std::thread::sleep(Duration::from_millis(230));
            let before = self.look_at(ON_THE_BUTTON);
            let began = Instant::now();
            self.xdotool("mousedown 1 mouseup 1");
            while self.look_at(ON_THE_BUTTON) == before {
                assert!(began.elapsed().as_secs() < 30, "the click was lost");
                std::thread::sleep(GLANCE);
            }
            times.push(began.elapsed().as_millis());
        }
        times.sort_unstable();
        format!(
            "a click shows in {} ms, at worst {}",
            times[CLICKS / 2],
            times[CLICKS - 1]
        )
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
    std::thread::sleep(SETTLING);
    let before = cpu_time(program).as_secs_f64();
    std::thread::sleep(WATCHING);
    let used = cpu_time(program).as_secs_f64() - before;
    format!("{:.1}% of a core", 100.0 * used / WATCHING.as_secs_f64())
}

pub fn measure(bench: &Bench) {
    let desk = Desk::new(bench);
    let tour = desk.open("compare tour");
    let playing = load(&tour.program);
    row(
        "The tour in a window",
        format!("first frame in {} ms, then {playing}", tour.first_frame_ms),
    );
    drop(tour);

    let tour = desk.open(&format!("compare tour {FULL_HD}"));
    row(
        "The tour in a 1920×1080 window",
        format!("{:.1} frames a second", desk.frame_rate()),
    );
    desk.xdotool("key Home i");
    let rate = desk.frame_rate();
    row(
        "The same with the inspector open",
        format!("{rate:.1} frames a second; {}", desk.answer_times()),
    );
    desk.xdotool("key Home y y");
    row(
        "The same as a wipe",
        format!("{:.1} frames a second", desk.frame_rate()),
    );
    desk.xdotool("key space");
    row("The same, paused", load(&tour.program));
    drop(tour);

    let still = desk.open("compare octants");
    row("A still, settled picture in a window", load(&still.program));
    drop(still);

    bench.write("heavy.ron", HEAVY_SCENE);
    let _overloaded = desk.open(&format!("compare heavy.ron {FULL_HD}"));
    desk.xdotool("key i");
    let rate = desk.frame_rate();
    row(
        "60,000 moving lines in a 1920×1080 window",
        format!("{rate:.1} frames a second; {}", desk.answer_times()),
    );
}
