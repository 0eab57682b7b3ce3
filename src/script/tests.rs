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
