//! Damaged scenes, tubes and modelines are refused, or give finite light; they never panic.
//!
//! `PROPTEST_CASES=100000 cargo test --lib fuzz` runs the same for minutes instead of moments.

use super::*;
use crate::hardware::{Mode, SETTINGS};
use crate::scene::BUILT_IN;
use crate::testing::seeded;
use proptest::prelude::*;
use proptest::sample::{Index, select};

const ODD_SIZE: Resolution = Resolution::new(33, 25);
const NUMBERS: [&str; 12] = [
    "0", "-1", "0.5", "1e-9", "1e-300", "3", "4096", "1e6", "1e15", "1e99", "-1e308", "1e308",
];
/// How far through its range a setting is put.
const SHARES: [f64; 5] = [0.0, 1e-9, 0.01, 0.5, 1.0];
const SCRAPS: [&str; 12] = [
    "", "(", ")", "[", ",", "\"", "\\", "é", "\u{1b}", "//", "t", "0 / 0",
];

/// Replaces a number with an awkward one, or now and then any character with a scrap.
#[derive(Debug)]
struct Damage {
    place: Index,
    number: &'static str,
    scrap: Option<&'static str>,
}

impl Damage {
    fn apply(&self, text: &mut String) {
        let at = text.floor_char_boundary(self.place.index(text.len()));
        match self.scrap {
            Some(scrap) => text.replace_range(at..text.ceil_char_boundary(at + 1), scrap),
            None => text.replace_range(next_number(text, at), self.number),
        }
    }
}

/// The first number from `at` on, or else the empty place there.
fn next_number(text: &str, at: usize) -> Range<usize> {
    let start = at + text[at..].find(|c: char| c.is_ascii_digit()).unwrap_or(0);
    let length = text[start..].find(|c: char| !c.is_ascii_digit() && c != '.');
    start..length.map_or(text.len(), |length| start + length)
}

fn damaged(text: &str, damages: &[Damage]) -> String {
    let mut text = text.to_owned();
    for damage in damages {
        damage.apply(&mut text);
    }
    text
}

fn damages() -> impl Strategy<Value = Vec<Damage>> {
    // One roll in ten picks a scrap.
    let parts = (any::<Index>(), select(&NUMBERS[..]), 0..120_u8);
    let damage = parts.prop_map(|(place, number, roll)| Damage {
        place,
        number,
        scrap: SCRAPS.get(usize::from(roll)).copied(),
    });
    prop::collection::vec(damage, 1..4)
}

fn is_finite(mut monitor: Monitor, start: f64) -> bool {
    Light::camera(&mut monitor, start, 0.02)
        .values()
        .all(|value| value.is_finite() && value > -1e-3)
}

proptest! {
    #![proptest_config(seeded(150))]

    #[test]
    fn fuzz_scenes(
        built_in in select(BUILT_IN),
        damages in damages(),
        name in select(&["pvm", "color-vector", "mac", "vectrex"][..]),
    ) {
        match Scene::parse(&damaged(built_in.text, &damages)) {
            Ok(scene) => {
                let source = Source::Drawing(Arc::new(scene));
                let resolution = Some(Resolution::new(64, 48));
                let setup = Setup { resolution, ..Setup::default() };
                let monitor = Monitor::new(source, tube(name, &[]), setup, ODD_SIZE);
                prop_assert!(is_finite(monitor, 0.0));
            }
            Err(error) => {
                let message = error.to_string();
                prop_assert!(message.len() < 2000 && !message.contains('\x1b'), "{message}");
            }
        }
    }

    #[test]
    fn fuzz_settings(
        name in select(Tube::preset_names().collect::<Vec<_>>()),
        changes in prop::collection::vec((any::<Index>(), select(&SHARES[..])), 1..6),
        (width, height) in (1..70_usize, 1..70_usize),
    ) {
        let mut tube = tube(name, &[]);
        for (index, share) in changes {
            let setting = index.get(SETTINGS);
            if let Some(range) = &setting.range
                && setting.scope.covers(tube.display)
            {
                let value = range.start() * (1.0 - share) + range.end() * share;
                tube.set(setting.key, &value.to_string()).unwrap();
            }
        }
        let monitor = monitor(FIGURE, &tube, Resolution::new(width, height));
        prop_assert!(is_finite(monitor, 0.03));
    }

    #[test]
    fn fuzz_modelines(
        damages in damages(),
        flags in select(&["", "Interlace", "DoubleScan", "Interlace DoubleScan"][..]),
    ) {
        let modeline = format!("0.3 64 66 75 80 3 49 52 55 {flags}");
        if let Ok(mode) = Mode::parse(&damaged(&modeline, &damages)) {
            let tube = Tube { mode, fixed_mode: true, ..tube("tv-ntsc", &[]) };
            let light = Light::camera(&mut monitor(FIGURE, &tube, ODD_SIZE), 0.01, 0.002);
            prop_assert!(light.values().all(f64::is_finite));
        }
    }
}
