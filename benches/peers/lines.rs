//! Bresenham's algorithm into a byte buffer, beside the clipline crate.

use crate::inputs::scattered;
use std::hint::black_box;
use std::time::Instant;

const SIDE: usize = 1024;

/// Millions of pixels a second, at best.
fn rate(lines: &[[i32; 4]], mut draw: impl FnMut(&mut [u8], [i32; 4])) -> f64 {
    let pixels: i32 = lines
        .iter()
        .map(|[x0, y0, x1, y1]| (x1 - x0).abs().max((y1 - y0).abs()) + 1)
        .sum();
    let mut buffer = vec![0; SIDE * SIDE];
    let times = (0..15).map(|_| {
        let began = Instant::now();
        lines
            .iter()
            .for_each(|line| draw(black_box(&mut buffer), *line));
        began.elapsed().as_secs_f64()
    });
    f64::from(pixels) / times.fold(f64::INFINITY, f64::min) / 1e6
}

pub fn compare(report: fn(&str, String)) {
    let clip =
        clipline::Clip::<i32>::from_size(SIDE as u32, SIDE as u32).expect("a buffer with pixels");
    for (what, count, reach) in [("long", 10_000, 1000.0), ("short", 200_000, 24.0)] {
        let line = |n: usize| {
            let [x0, y0, x1, y1] = [0, 1, 2, 3].map(|axis| scattered(n, axis, reach));
            let (x, y) = (
                scattered(7 * n, 1, SIDE as f64 - reach),
                scattered(11 * n, 2, SIDE as f64 - reach),
            );
            [x + x0, y + y0, x + x1, y + y1].map(|value| value as i32)
        };
        let lines: Vec<[i32; 4]> = (0..count).map(line).collect();
        let ours = rate(&lines, |buffer, line| {
            glowtube::bench::bresenham(buffer, SIDE, line)
        });
        let theirs = rate(&lines, |buffer, [x0, y0, x1, y1]| {
            clip.line_b_proj(x0, y0, x1, y1)
                .into_iter()
                .flatten()
                .for_each(|(x, y)| buffer[y as usize * SIDE + x as usize] = 255);
        });
        report(
            &format!("Bresenham, {what} lines, against `clipline`"),
            format!(
                "{ours:.0} against {theirs:.0} Mpx/s: {:.2}× as fast",
                ours / theirs
            ),
        );
    }
}
