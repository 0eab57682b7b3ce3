//! Bresenham's algorithm into a byte buffer, beside the clipline crate.

use crate::inputs::scattered;
use crate::row;
use std::hint::black_box;
use std::time::Instant;

const SIDE: usize = 1024;
/// Each rate is the best of this many.
const ROUNDS: usize = 15;

/// x and y of one end, then of the other.
type Line = [i32; 4];

/// `count` lines all over the buffer, each within a square of side `reach`.
fn lines(count: usize, reach: f64) -> Vec<Line> {
    let line = |index: usize| {
        let [x0, y0, x1, y1] = [0, 1, 2, 3].map(|axis| scattered(index, axis, reach));
        let left = scattered(7 * index, 1, SIDE as f64 - reach);
        let top = scattered(11 * index, 2, SIDE as f64 - reach);
        [left + x0, top + y0, left + x1, top + y1].map(|value| value as i32)
    };
    (0..count).map(line).collect()
}

/// Millions of pixels a second, at best.
fn rate(lines: &[Line], mut draw: impl FnMut(&mut [u8], Line)) -> f64 {
    let length = |[x0, y0, x1, y1]: &Line| (x1 - x0).abs().max((y1 - y0).abs()) + 1;
    let pixels: i32 = lines.iter().map(length).sum();
    let mut buffer = vec![0; SIDE * SIDE];
    let mut least_seconds = f64::INFINITY;
    for _ in 0..ROUNDS {
        let began = Instant::now();
        for &line in lines {
            draw(black_box(&mut buffer), line);
        }
        least_seconds = least_seconds.min(began.elapsed().as_secs_f64());
    }
    f64::from(pixels) / least_seconds / 1e6
}

pub fn compare() {
    compare_on("long", &lines(10_000, 1000.0));
    compare_on("short", &lines(200_000, 24.0));
}

fn compare_on(kind: &str, lines: &[Line]) {
    let clip =
        clipline::Clip::<i32>::from_size(SIDE as u32, SIDE as u32).expect("a buffer with pixels");
    let ours = rate(lines, |buffer, line| {
        glowtube::bench::bresenham(buffer, SIDE, line)
    });
    let theirs = rate(lines, |buffer, [x0, y0, x1, y1]| {
        if let Some(pixels) = clip.line_b_proj(x0, y0, x1, y1) {
            // `for_each` lets clipline choose its octant once, outside the loop.
            pixels.for_each(|(x, y)| buffer[y as usize * SIDE + x as usize] = 255);
        }
    });
    let ratio = ours / theirs;
    row(
        &format!("Bresenham, {kind} lines, against `clipline`"),
        format!("{ours:.0} against {theirs:.0} Mpx/s: {ratio:.2}× as fast"),
    );
}
