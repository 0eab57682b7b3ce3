//! The warning about flashing, for signals.

use crate::sandbox::Sandbox;

const CLIP: &str = "--size 160x160 --format raw -o o.raw";

/// Two seconds of a scene that fills the screen with `lines`, as a signal that is traced at `hertz`.
fn signal(sandbox: &Sandbox, hertz: u32, attributes: &str) {
    let line = format!(r#"Line(from: (10, "5 * i"), to: ("300 + t", "5 * i"), {attributes})"#);
    sandbox.write(
        "s.ron",
        format!("Scene(items: [Repeat(count: 48, items: [{line}])])"),
    );
    sandbox.run(&format!(
        "record s.ron --tube scope --set refresh_hz={hertz} --duration 2 -o s.wav"
    ));
}

#[test]
fn a_beat_is_named_with_the_frame_rate_that_cures_it() {
    for (hertz, fps) in [(50, 60), (40, 60), (60, 50)] {
        let sandbox = Sandbox::new();
        signal(&sandbox, hertz, "");
        let job = format!("record s.wav --set intensity=8 {CLIP}");
        let warning = sandbox.messages(&format!("{job} --fps {fps}"));
        let beat =
            format!("{hertz} Hz beats against {fps} frames a second, which `--fps {hertz}` cures");
        assert!(warning.contains(&beat), "{warning}");
        let cured = sandbox.messages(&format!("{job} --fps {hertz}"));
        assert!(!cured.contains("flashes"), "{cured}");
    }
}

#[test]
fn a_signal_that_blinks_is_not_taken_for_a_beat() {
    let sandbox = Sandbox::new();
    signal(&sandbox, 50, r#"visible: "floor(10 * t + 0.01) % 2""#);
    let warning = sandbox.messages(&format!("record s.wav --set intensity=8 {CLIP}"));
    assert!(
        warning.contains("the flashing is in the signal"),
        "{warning}"
    );
}

#[test]
fn the_beat_of_a_figure_that_keeps_changing_is_named_too() {
    for scene in ["tour", "ripples"] {
        let sandbox = Sandbox::new();
        sandbox.run(&format!(
            "record {scene} --tube scope --set refresh_hz=50 --duration 2 -o s.wav"
        ));
        let warning = sandbox.messages(&format!("record s.wav {CLIP}"));
        assert!(warning.contains("which `--fps 50` "), "{warning}");
    }
}
