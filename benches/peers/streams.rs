//! A stream of scenes in the live window: how late each is seen, and whether a heavy one keeps up.

use crate::inputs::scattered;
use crate::measure::Bench;
use crate::row;
use crate::window::{Desk, GLANCE, Strip};
use std::fmt::Write as _;
use std::io::Write;
use std::sync::atomic::{AtomicBool, Ordering};
use std::time::{Duration, Instant};

const FRAME: Duration = Duration::from_nanos(1_000_000_000 / 60);
const VIEW: &str = "view - --size 960x720 --overlay none";
/// A row under the scattered lines, which only the marker crosses.
const UNDER_THE_LINES: Strip = Strip {
    x: 100,
    y: 660,
    width: 760,
};
/// The marker's place is its scene's number, less any multiple of this.
const PLACES: usize = 30;
/// How long the heavy stream is sent for, unless `STREAM_SECONDS` says.
const USUAL_SECONDS: u64 = 20;
/// A new window shows its bars for less than this, and the lower one hides the marker.
const UNTIL_THE_BARS_GO: Duration = Duration::from_secs(4);
const SETTLING_FRAMES: usize = 120;

fn scene(number: usize, lines: usize) -> String {
    let marker = 50 + 7 * (number % PLACES);
    let mut text =
        format!("Scene(items: [Line(from: ({marker}, 8), to: ({marker}, 30), width: 2),");
    for line in 0..lines {
        let x = 15.0 + scattered(line, 0, 260.0) + (number % PLACES) as f64;
        let y = 50.0 + scattered(line, 1, 170.0);
        _ = write!(
            text,
            "Line(from: ({x:.1}, {y:.1}), to: ({:.1}, {:.1})),",
            x + 4.0,
            y + 3.0
        );
    }
    text + "])\n"
}

/// The column of the marker in the strip.
fn marker(desk: &Desk<'_>) -> usize {
    let bytes = desk.look_at(UNDER_THE_LINES);
    (0..UNDER_THE_LINES.width)
        .max_by_key(|column| bytes[4 * column + 1])
        .unwrap_or(0)
}

fn resident_mb(id: u32) -> f64 {
    let status = std::fs::read_to_string(format!("/proc/{id}/status")).expect("a running program");
    let line = status.lines().find_map(|line| line.strip_prefix("VmRSS:"));
    let kilobytes: f64 = line
        .and_then(|line| line.trim().strip_suffix(" kB")?.parse().ok())
        .expect("its size");
    kilobytes / 1e3
}

/// Sends `frames` scenes of so many `lines` at 60 a second, and watches for each.
fn stream(desk: &Desk<'_>, display: &str, lines: usize, frames: usize) -> String {
    let scenes: Vec<String> = (0..PLACES).map(|number| scene(number, lines)).collect();
    let mut opened = desk.open_with(&format!("{VIEW} --display {display}"), &scenes[0]);
    let id = opened.program.0.id();
    let mut pipe = opened.program.0.stdin.take().expect("a pipe");
    std::thread::sleep(UNTIL_THE_BARS_GO);
    let mut columns = Vec::new();
    for scene in &scenes {
        pipe.write_all(scene.as_bytes()).expect("a reader");
        std::thread::sleep(15 * FRAME);
        columns.push(marker(desk));
    }

    let is_done = AtomicBool::new(false);
    let (sent, seen, memory) = std::thread::scope(|scope| {
        let watcher = scope.spawn(|| watch(desk, &columns, &is_done));
        let began = Instant::now();
        let mut sent = Vec::new();
        let mut memory = Vec::new();
        for number in 0..frames {
            std::thread::sleep(
                (began + FRAME * number as u32).saturating_duration_since(Instant::now()),
            );
            pipe.write_all(scenes[number % PLACES].as_bytes())
                .expect("a reader");
            sent.push(Instant::now());
            if number == frames / 10 || number + 1 == frames {
                memory.push(resident_mb(id));
            }
        }
        is_done.store(true, Ordering::Relaxed);
        (sent, watcher.join().expect("the watcher"), memory)
    });

    let mut delays = Vec::new();
    for (time, place) in seen
        .into_iter()
        .filter(|(time, _)| *time > sent[SETTLING_FRAMES])
    {
        let count = sent.partition_point(|written| *written < time);
        let number = (0..count)
            .rfind(|number| number % PLACES == place)
            .expect("a scene that was sent");
        delays.push((time - sent[number]).div_duration_f64(FRAME));
    }
    delays.sort_by(f64::total_cmp);
    let seconds = (sent[frames - 1] - sent[SETTLING_FRAMES]).as_secs_f64();
    format!(
        "{:.1} scenes a second taken and {:.1} seen, after {:.1} frames, 99% within {:.1}; {:.0} MB, and {:.0} after {:.0} s",
        (frames - 1 - SETTLING_FRAMES) as f64 / seconds,
        delays.len() as f64 / seconds,
        delays[delays.len() / 2],
        delays[delays.len() * 99 / 100],
        memory[0],
        memory[1],
        (sent[frames - 1] - sent[0]).as_secs_f64(),
    )
}

/// When the marker came to each place. `columns` are where those are on the screen.
fn watch(desk: &Desk<'_>, columns: &[usize], is_done: &AtomicBool) -> Vec<(Instant, usize)> {
    let mut seen: Vec<(Instant, usize)> = Vec::new();
    while !is_done.load(Ordering::Relaxed) {
        std::thread::sleep(GLANCE);
        let column = marker(desk);
        let place = (0..PLACES)
            .min_by_key(|place| columns[*place].abs_diff(column))
            .unwrap_or(0);
        if seen.last().is_none_or(|(_, last)| *last != place) {
            seen.push((Instant::now(), place));
        }
    }
    seen
}

pub fn measure(bench: &Bench) {
    let asked = std::env::var("STREAM_SECONDS")
        .ok()
        .and_then(|text| text.parse().ok());
    let frames = |seconds: u64| 60 * seconds as usize;
    let desk = Desk::new(bench);
    for display in ["raster", "vector"] {
        let light = stream(&desk, display, 10, frames(USUAL_SECONDS));
        row(&format!("A stream of 10 lines on a {display} tube"), light);
    }
    let heavy = stream(&desk, "raster", 2000, frames(USUAL_SECONDS));
    row("A stream of 2,000 lines on a raster tube", heavy);
    let heavy = stream(
        &desk,
        "vector",
        2000,
        frames(asked.unwrap_or(USUAL_SECONDS)),
    );
    row("A stream of 2,000 lines on a vector tube", heavy);
}
