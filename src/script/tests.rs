use super::*;

fn span(start: f64, end: f64) -> Interval {
    Interval::new(Seconds(start), Seconds(end))
}

fn assert_near(found: Seconds, expected: f64, within: f64) {
    assert!(
        (found.0 - expected).abs() < within,
        "{found:?} is not {expected}"
    );
}

#[test]
fn the_tubes_time_is_the_integral_of_the_speed() {
    let mut tempo = Tempo::default();
    tempo
        .add(span(1.0, 5.0), &Amount::parse("exp(-2 * t)").unwrap())
        .unwrap();
    assert_eq!(tempo.tube_time(Seconds(0.75)), Seconds(0.75));
    for elapsed in [0.3, 1.0, 2.5, 4.0] {
        let expected = 1.0 + (1.0 - f64::exp(-2.0 * elapsed)) / 2.0;
        let tube_time = tempo.tube_time(Seconds(1.0 + elapsed));
        assert_near(tube_time, expected, 1e-4);
        assert_near(tempo.scene_time(tube_time), 1.0 + elapsed, 1e-9);
    }
    assert_near(
        tempo.tube_time(Seconds(7.0)) - tempo.tube_time(Seconds(6.0)),
        1.0,
        1e-12,
    );
}

#[test]
fn a_cut_to_slow_motion_skips_to_where_the_new_picture_is_up() {
    let mut tempo = Tempo::default();
    tempo.add(span(2.0, 4.0), &Amount::Fixed(0.001)).unwrap();
    assert_near(tempo.tube_time_until(Seconds(2.0)), 2.0, 1e-12);
    assert_near(tempo.tube_time(Seconds(2.0)), 2.1, 1e-12);
    assert_near(tempo.tube_time(Seconds(3.0)), 2.101, 1e-12);
    assert_eq!(tempo.scene_time(Seconds(2.05)), Seconds(2.0));
}

#[test]
fn a_tune_keeps_its_octave_and_tempo_until_they_change_and_goes_round() {
    let tune = Tune::parse("A a3:1/2 c#|60bpm R:2 B♭5 -:0.5").unwrap();
    assert_near(tune.length(), 4.75, 1e-12);
    for (time, hertz, level) in [
        (0.2, 440.0, 1.0),
        (0.6, 220.0, 1.0),
        (1.0, 138.591, 1.0),
        (2.0, 138.591, 0.0),
        (4.7, 932.328, 1.0),
        (5.0, 440.0, 1.0),
    ] {
        let note = tune.at(Seconds(time));
        assert!((note.pitch.0 - hertz).abs() < 1e-3, "{time}: {note:?}");
        assert_eq!(note.level, level, "{time}");
    }
}

#[test]
fn a_repeated_note_is_parted_from_the_last_and_a_held_one_is_not() {
    let level = |tune: &str| Tune::parse(tune).unwrap().at(Seconds(0.49)).level;
    assert!(level("C C D") < 0.5);
    assert_eq!(level("C - D"), 1.0);
}

#[test]
fn a_fault_in_a_tune_is_at_its_word() {
    for (tune, word, message) in [
        ("C H4 D", "H4", "`H4` is not a note"),
        ("C♯4  C44", "C44", "`C44` is not a note"),
        ("C|C9", "C9", "outside the notes from C0 to B8"),
        ("C:0 D", "C:0", "from 0.001 to 10000, not `0`"),
        ("C D:1/0", "D:1/0", "not `1/0`"),
        ("C D:nan", "D:nan", "not `nan`"),
        ("fastbpm C", "fastbpm", "a tempo is a number"),
        ("- C", "-", "there is none"),
        ("90bpm |", "90bpm |", "no notes"),
    ] {
        let slip = Tune::parse(tune).unwrap_err();
        assert_eq!(&tune[slip.bytes], word);
        assert!(slip.error.summary().contains(message), "{}", slip.error);
    }
}
