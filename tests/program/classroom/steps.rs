//! Clips of step mode.

use crate::sandbox::Sandbox;

/// In a smaller frame the labels would cover much of a cell.
const WIDTH: usize = 640;
const HEIGHT: usize = 360;
/// One of each kind that has steps.
const FIGURES: [&str; 11] = [
    "point 3.4 4.6",
    "line 0 0 9 4",
    "wu 0 0 3 -8",
    "line 0 0 8 4 -a all",
    "circle 6 -a bresenham",
    "ellipse 6 4",
    "polygon 2,3 7,1 13,5 7,7",
    "flood 0,0 5,0 5,4 0,4 --seed 2,2",
    "cohen-sutherland -5,3 15,9 --window 0,0,10,10",
    "liang-barsky -5,3 15,9 --window 0,0,10,10",
    "clip-polygon -3,2 5,13 14,4 --window 0,0,10,10",
];

/// Each is blue, green, red and a spare byte for each pixel.
fn frames(sandbox: &Sandbox, arguments: &str) -> Vec<Vec<u8>> {
    sandbox.run(&format!(
        "trace {arguments} --size {WIDTH}x{HEIGHT} -o steps.raw"
    ));
    let clip = sandbox.read("steps.raw");
    clip.chunks(4 * WIDTH * HEIGHT).map(Vec::from).collect()
}

/// How many pixels of the grid are in a lit cell, which is amber.
fn lit(frame: &[u8]) -> usize {
    let rows = frame.as_chunks::<4>().0.chunks(WIDTH);
    let grid = rows
        .skip(HEIGHT / 8)
        .take(HEIGHT * 2 / 3)
        .flat_map(|row| &row[..WIDTH * 3 / 5]);
    grid.filter(|[blue, green, red, _]| *red > 80 && *green > *red / 2 && *blue < *red / 2)
        .count()
}

#[test]
fn cells_are_lit_one_after_another_and_in_reverse_go_out() {
    let sandbox = Sandbox::new();
    let cells = |options: &str| -> Vec<usize> {
        let frames = frames(&sandbox, &format!("line 0 0 4 1 --fps 2 {options}"));
        // The last frame of each step.
        frames
            .iter()
            .skip(2)
            .step_by(3)
            .take(5)
            .map(|frame| lit(frame))
            .collect()
    };
    let forwards = cells("");
    assert!(forwards.is_sorted_by(|a, b| a + 50 < *b), "{forwards:?}");
    let backwards = cells("--reverse");
    assert!(backwards.is_sorted_by(|a, b| *a > b + 50), "{backwards:?}");
}

#[test]
fn every_figure_has_steps_that_fit_the_duration() {
    let sandbox = Sandbox::new();
    for figure in FIGURES {
        let frames = frames(&sandbox, &format!("{figure} --duration 2 --fps 3"));
        assert_eq!(frames.len(), 6, "{figure}");
        assert!(frames[0] != frames[5], "{figure}");
    }
    sandbox.refuses("trace buffer 640x480 -o steps.gif", 1, "step");
}

#[test]
fn a_clip_takes_a_speed_and_a_tube() {
    let sandbox = Sandbox::new();
    let usual = frames(&sandbox, "line 0 0 5 2 --fps 4");
    let hurried = frames(&sandbox, "line 0 0 5 2 --fps 4 --speed 2");
    assert_eq!(usual.len(), 2 * hurried.len());
    assert!(frames(&sandbox, "line 0 0 5 2 --fps 4 --tube mda").last() != usual.last());
    assert!(
        sandbox
            .messages("trace line 0 0 5 2 --speed 2")
            .contains("--view or a clip")
    );
}

#[test]
fn the_view_follows_a_long_line() {
    for frame in frames(&Sandbox::new(), "line 0 0 900 500 --duration 3 --fps 2") {
        assert!(lit(&frame) > 150);
    }
}
