//! Damaged scenes, tubes and modelines are refused, or give finite light; they never panic.
//!
//! `PROPTEST_CASES=100000 cargo test --lib fuzz` runs the same for minutes instead of moments.

use super::*;
use crate::hardware::{Mode, SETTINGS};
use crate::scene::BUILT_IN;
use crate::testing::seeded;
use proptest::prelude::*;
use proptest::sample::{Index, select};

const NUMBERS: [&str; 12] = [
    "0", "-1", "0.5", "1e-9", "1e-300", "3", "4096", "1e6", "1e15", "1e99", "-1e308", "1e308",
];
const SCRAPS: [&str; 12] = [
    "", "(", ")", "[", ",", "\"", "\\", "é", "\u{1b}", "//", "t", "0 / 0",
];

/// Replaces some of the numbers in `text` with awkward ones, and now and then any byte with a scrap.
fn damaged(text: &str, edits: &[(Index, &str, u8)]) -> String {
    edits
        .iter()
        .fold(text.to_owned(), |mut text, (place, number, roll)| {
            let at = text.floor_char_boundary(place.index(text.len()));
            let start = text[at..]
                .find(|c: char| c.is_ascii_digit())
                .map_or(at, |offset| at + offset);
            match SCRAPS.get(usize::from(*roll)) {
                Some(scrap) => text.replace_range(at..text.ceil_char_boundary(at + 1), scrap),
                None => text.replace_range(
                    start
                        ..text[start..]
                            .find(|c: char| !c.is_ascii_digit() && c != '.')
                            .map_or(text.len(), |length| start + length),
                    number,
                ),
            }
            text
        })
}

fn edits() -> impl Strategy<Value = Vec<(Index, &'static str, u8)>> {
    prop::collection::vec((any::<Index>(), select(&NUMBERS[..]), 0..120_u8), 1..4)
}

fn is_finite(mut monitor: Monitor, start: f64) -> bool {
    Light::camera(&mut monitor, start, 0.02)
        .values()
        .all(|value| value.is_finite() && value > -1e-3)
}

proptest! {
    #![proptest_config(seeded(150))]

    #[test]
    fn fuzz_scenes(scene in select(BUILT_IN), edits in edits(), name in select(&["pvm", "color-vector", "mac", "vectrex"][..])) {
        match Scene::parse(&damaged(scene.text, &edits)) {
            Ok(scene) => {
                let setup = Setup { resolution: Some(Resolution::new(64, 48)), ..Setup::default() };
                prop_assert!(is_finite(Monitor::new(Source::Drawing(Arc::new(scene)), tube(name, &[]), setup, Resolution::new(33, 25)), 0.0));
            }
            Err(error) => prop_assert!(error.to_string().len() < 2000 && !error.to_string().contains('\x1b'), "{error}"),
        }
    }

    #[test]
    fn fuzz_settings(
        name in select(Tube::preset_names().collect::<Vec<_>>()),
        changes in prop::collection::vec((any::<Index>(), select(&[0.0, 1e-9, 0.01, 0.5, 1.0][..])), 1..6),
        size in (1..70_usize, 1..70_usize),
    ) {
        let mut tube = tube(name, &[]);
        for (setting, share) in changes.iter().map(|(index, share)| (index.get(SETTINGS), share)) {
            if let Some(range) = setting.range.as_ref().filter(|_| setting.scope.covers(tube.display)) {
                tube.set(setting.key, &(range.start() * (1.0 - share) + range.end() * share).to_string()).unwrap();
            }
        }
        prop_assert!(is_finite(monitor(FIGURE, &tube, Resolution::new(size.0, size.1)), 0.03));
    }

    #[test]
    fn fuzz_modelines(edits in edits(), flags in select(&["", "Interlace", "DoubleScan", "Interlace DoubleScan"][..])) {
        if let Ok(mode) = Mode::parse(&damaged(&format!("0.3 64 66 75 80 3 49 52 55 {flags}"), &edits)) {
            let mut monitor = monitor(FIGURE, &Tube { mode, fixed_mode: true, ..tube("tv-ntsc", &[]) }, Resolution::new(33, 25));
            prop_assert!(Light::camera(&mut monitor, 0.01, 0.002).values().all(f64::is_finite));
        }
    }
}
