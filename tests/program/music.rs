//! Melodies, measured from the WAV that a scene gives.

use crate::sandbox::Sandbox;
use kurbo::Point;
use std::f64::consts::TAU;

const RATE: f64 = 192_000.0;
/// It fills 0.8 of full deflection.
const CIRCLE: &str = "Circle(center: (99.5, 99.5), radius: 80)";
const RADIUS: f64 = 0.8;

fn recorded(fields: &str, options: &str) -> Vec<Point> {
    let sandbox = Sandbox::new();
    sandbox.write("m.ron", format!("Scene(size: (200, 200), {fields})"));
    sandbox.run(&format!("record m.ron {options} -o m.wav"));
    let reader = hound::WavReader::open(sandbox.path("m.wav")).unwrap();
    let samples: Vec<f64> = reader
        .into_samples::<i16>()
        .map(|sample| f64::from(sample.unwrap()) / 32767.0)
        .collect();
    let (frames, _) = samples.as_chunks();
    frames.iter().map(|[x, y]| Point::new(*x, *y)).collect()
}

fn circle(melody: &str, options: &str) -> Vec<Point> {
    recorded(&format!("{melody}, items: [{CIRCLE}]"), options)
}

fn between(sound: &[Point], start: f64, end: f64) -> &[Point] {
    &sound[(start * RATE) as usize..(end * RATE) as usize]
}

/// From the times at which the right channel rises through 0.
fn pitch(sound: &[Point]) -> f64 {
    let mut crossings = Vec::new();
    for (index, [before, after]) in sound.array_windows().enumerate() {
        if before.y < 0.0 && after.y >= 0.0 {
            crossings.push(index as f64 - before.y / (after.y - before.y));
        }
    }
    let cycles = crossings.len() - 1;
    RATE * cycles as f64 / (crossings[cycles] - crossings[0])
}

#[track_caller]
fn assert_within_a_cent(found: f64, expected: f64) {
    let cents = 1200.0 * (found / expected).log2();
    assert!(cents.abs() < 1.0, "{found} Hz is not {expected}");
}

#[test]
fn a_tunes_notes_are_in_tune_and_each_draws_the_figure() {
    let sound = circle(r#"tune: "C2 A4 F#5 Bb3 C7""#, "--duration 2.5");
    let published = [65.406, 440.0, 739.99, 233.08, 2093.0];
    for (index, expected) in published.into_iter().enumerate() {
        let start = index as f64 * 0.5;
        let note = between(&sound, start + 0.03, start + 0.47);
        assert_within_a_cent(pitch(note), expected);
        for point in note {
            assert!(
                (point.distance(Point::ZERO) - RADIUS).abs() < 0.01,
                "{point}"
            );
        }
    }
}

#[test]
fn a_pitch_follows_its_expression_and_a_shot_has_its_own() {
    let shots = r#"pitch: "200 + 100 * t", shots: [
        Shot(duration: 1),
        Shot(duration: 1, pitch: "if(t < 0.5, 300, 600)"),
        Shot(duration: 1),
    ]"#;
    let sound = circle(shots, "");
    assert_within_a_cent(pitch(between(&sound, 1.05, 1.45)), 300.0);
    assert_within_a_cent(pitch(between(&sound, 1.55, 1.95)), 600.0);
    assert_within_a_cent(pitch(between(&sound, 2.45, 2.55)), 450.0);
}

/// A click is a step larger than any that the highest note takes.
#[test]
fn nothing_clicks_between_notes_or_at_rests() {
    let tune = r#"tune: "431bpm A4 C3 C3 R A4 E4:0.1 R:0.2 G4""#;
    let largest = RADIUS * TAU * 440.0 / RATE;
    // The phase is summed in blocks, and one ends at 64 s.
    for start in [0, 63] {
        let sound = circle(tune, &format!("--start {start} --duration 2"));
        for [before, after] in sound.array_windows() {
            assert!(before.distance(*after) < 1.1 * largest, "{before} {after}");
        }
        assert!(sound.contains(&Point::ZERO), "no rest is silent");
    }
}

#[test]
fn a_part_of_a_melody_is_that_part_of_the_whole() {
    let scene = r#"pitch: "220 * 2 ^ sin(t)", items: [Circle(center: ("100 + 20 * sin(t)", 100), radius: 50)]"#;
    let whole = recorded(scene, "--duration 66 --sample-rate 8000");
    let part = recorded(scene, "--start 63 --duration 3 --sample-rate 8000");
    assert_eq!(part.len(), 3 * 8000);
    for (alone, within) in part.iter().zip(&whole[63 * 8000..]) {
        assert!(alone.distance(*within) < 1e-4, "{alone} {within}");
    }
}

#[test]
fn a_melody_is_heard_in_a_clip_unasked() {
    let sandbox = Sandbox::new();
    sandbox.write(
        "m.ron",
        format!(r#"Scene(tune: "C E G", items: [{CIRCLE}])"#),
    );
    for (options, has_sound) in [("", true), ("--mute", false)] {
        sandbox.run(&format!(
            "record m.ron --size 32x24 --duration 0.2 {options} -o m.mkv"
        ));
        assert_eq!(
            sandbox.json("check m.mkv --json")["sound"].is_object(),
            has_sound
        );
    }
}

#[test]
fn a_wrong_melody_is_an_error_at_its_place() {
    let sandbox = Sandbox::new();
    for (melody, expected) in [
        (r#"tune: "C4 X4""#, "m.ron:2:11"),
        ("pitch: 9000", "valid values are 16 to 8000"),
        (r#"pitch: "440 * s""#, "an expression in `t`"),
        (r#"pitch: 440, tune: "C""#, "not both"),
    ] {
        sandbox.write("m.ron", format!("Scene(\n{melody}, items: [])"));
        sandbox.refuses("check m.ron", 1, expected);
    }
}
