//! What a storage tube keeps.

use super::*;

#[test]
fn a_three_gun_tube_stores_each_colour_as_itself() {
    let tube = tube("color-vector", &[("storage", "1")]);
    for (color, lit) in [
        ("red", [true, false, false]),
        ("lime", [false, true, false]),
        ("blue", [false, false, true]),
        ("yellow", [true, true, false]),
        ("white", [true, true, true]),
    ] {
        let line = format!(r#"Line(from: (40, 60), to: (280, 180), color: "{color}")"#);
        let stored = Light::camera(&mut monitor(&line, &tube, SMALL), 5.0, 0.02);
        let totals = [0, 1, 2].map(|channel| stored.total(channel));
        let most = totals.into_iter().fold(0.0, f64::max);
        assert_eq!(
            totals.map(|total| total > 0.5 * most),
            lit,
            "{color}: {totals:?}"
        );
    }
}
