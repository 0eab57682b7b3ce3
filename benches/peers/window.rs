//! The live window, on an X server of the benchmark's own. It needs Linux, Xvfb and xdotool.

#[path = "../../tests/program/running.rs"]
mod running;

use crate::measure::Bench;
use running::Running;
use std::io::{BufRead, BufReader};
use std::process::{Command, Stdio};
use std::time::{Duration, Instant};

/// Given this argument, the benchmark only presents frames, and prints the milliseconds for each.
pub const PRESENT: &str = "present";
const SIZE: (usize, usize) = (1280, 576);

struct Desk<'a> {
    bench: &'a Bench,
    display: String,
}

impl Desk<'_> {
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

    /// The title gets its second part once the first frame is made.
    fn open(&self, arguments: &str) -> (Running, u128) {
        let began = Instant::now();
        let program = Running(
            self.bench
                .glowtube(arguments)
                .env("DISPLAY", &self.display)
                .spawn()
                .expect("glowtube"),
        );
        (program, self.wait_for("^glowtube.-", began))
    }

    /// How many milliseconds it takes to show that it has paused.
    fn pause(&self) -> u128 {
        self.xdotool("search --name ^glowtube.- windowfocus sleep 0.5");
        let began = Instant::now();
        self.xdotool("key space");
        self.wait_for("paused", began)
    }
}

/// The share of one core that `program` uses once it has settled.
fn load(program: &Running) -> String {
    let nanoseconds = || -> f64 {
        let threads =
            std::fs::read_dir(format!("/proc/{}/task", program.0.id())).expect("a running program");
        let ran = |stats: String| stats.split(' ').next()?.parse::<f64>().ok();
        threads
            .filter_map(|thread| {
                ran(std::fs::read_to_string(thread.ok()?.path().join("schedstat")).ok()?)
            })
            .sum()
    };
    std::thread::sleep(Duration::from_secs(3));
    let before = nanoseconds();
    std::thread::sleep(Duration::from_secs(5));
    format!("{:.1}% of a core", (nanoseconds() - before) / 5e7)
}

pub fn present() {
    let mut window =
        minifb::Window::new("present", SIZE.0, SIZE.1, Default::default()).expect("a window");
    window.set_target_fps(0);
    let (pixels, began) = (vec![0x33_ff66; SIZE.0 * SIZE.1], Instant::now());
    (0..300).for_each(|_| {
        window
            .update_with_buffer(&pixels, SIZE.0, SIZE.1)
            .expect("a frame shown")
    });
    print!("{:.2}", began.elapsed().as_secs_f64() * 1e3 / 300.0);
}

pub fn measure(bench: &Bench, report: fn(&str, String)) {
    let mut server = bench.command(
        "Xvfb",
        "-displayfd 1 -screen 0 1920x1080x24 -nolisten tcp -noreset",
    );
    let mut server = Running(server.stdout(Stdio::piped()).spawn().expect("Xvfb"));
    let number = server
        .0
        .stdout
        .take()
        .and_then(|pipe| BufReader::new(pipe).lines().next()?.ok());
    let desk = Desk {
        bench,
        display: format!(":{}", number.expect("a display")),
    };

    let mut presenter = Command::new(std::env::current_exe().expect("this benchmark's own path"));
    presenter
        .arg(PRESENT)
        .env("DISPLAY", &desk.display)
        .env("XMODIFIERS", "@im=none");
    let presenting =
        String::from_utf8_lossy(&presenter.output().expect("this benchmark").stdout).into_owned();
    let rendering = bench.frame("tour --display both", 240).wall_ms;
    report(
        "One 1280×576 frame of the tour",
        format!("{rendering:.2} ms to render, {presenting} ms to present"),
    );

    let (tour, first) = desk.open("compare tour");
    report(
        "The tour in a window",
        format!("first frame in {first} ms, then {}", load(&tour)),
    );
    desk.pause();
    report("The same, paused", load(&tour));
    drop(tour);
    report(
        "A still, settled picture in a window",
        load(&desk.open("compare octants").0),
    );
    let (_overloaded, _) = desk.open("compare lines-100000.ron --size 1920x1080");
    report(
        "100,000 lines in a 1920×1080 window",
        format!("a key is answered in {} ms", desk.pause()),
    );
}
