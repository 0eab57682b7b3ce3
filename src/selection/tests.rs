use super::*;
use crate::hardware::{SETTINGS, Tube};
use crate::notation::Keyword;

fn choices<S: AsRef<str>>(tubes: &[&str], settings: &[S]) -> Choices {
    let assignment = |text: &S| {
        let (key, value) = text.as_ref().split_once('=').unwrap();
        Assignment {
            key: key.into(),
            value: value.into(),
        }
    };
    Choices {
        tubes: tubes.iter().map(|name| preset(name)).collect(),
        settings: settings.iter().map(assignment).collect(),
        ..Choices::default()
    }
}

fn preset(name: &str) -> Tube {
    Tube::preset(name).unwrap()
}

fn input() -> Input {
    Input::built_in("clock").unwrap()
}

fn pair<S: AsRef<str>>(tubes: [&str; 2], settings: &[S]) -> [Tube; 2] {
    choices(&tubes, settings).sides(&input()).unwrap().tubes
}

#[test]
fn a_sided_setting_changes_one_tube_in_its_turn() {
    let glows = |settings: &[&str]| pair(["pvm", "pvm"], settings).map(|tube| tube.glow);
    assert_eq!(glows(&["glow=0.1", "right.glow=0.2"]), [0.1, 0.2]);
    assert_eq!(glows(&["glow=0.1", "Left.GLOW=0.2"]), [0.2, 0.1]);
    assert_eq!(glows(&["left.glow=0.2", "glow=0.1"]), [0.1, 0.1]);
}

#[test]
fn a_name_is_taken_literally() {
    let [left, right] = pair(["pvm", "scope"], &["name=12", r#"right.name= "γ" = (2.2)"#]);
    assert_eq!([left.name, right.name], ["12", r#" "γ" = (2.2)"#]);
}

#[test]
fn a_tube_that_is_swapped_in_gets_its_sides_settings_but_keeps_its_name() {
    let choices = choices(&[], &["left.glow=0.1", "right.glow=0.2", "name=Old"]);
    let mut tube = preset("vga");
    choices.adjust(&mut tube, Side::Right, &input()).unwrap();
    assert_eq!((&*tube.name, tube.glow), ("vga", 0.2));
}

#[test]
fn a_setting_that_reaches_no_tube_is_refused() {
    for (tubes, setting, expected) in [
        (&["pvm"][..], "left.glow=0", "only one tube"),
        (&["scope"], "right.name=A", "only one tube"),
        (
            &["pvm", "scope"],
            "left.slew=1",
            "raster tube has no `slew`",
        ),
        (&["pvm", "scope"], "rihgt.glow=0", "did you mean `right`?"),
        (&["pvm", "scope"], "left.glwo=0", "did you mean `glow`?"),
    ] {
        let error = choices(tubes, &[setting]).sides(&input()).unwrap_err();
        assert!(error.summary().contains(expected), "{error}");
    }
}

#[test]
fn the_printed_values_of_a_tube_turn_any_other_into_it() {
    let mut own = preset("vga");
    let modeline = r#""640x480" 25.175 640 656 752 800 480 490 492 525 -hsync -vsync"#;
    own.set("mode", modeline).unwrap();
    let phosphor = "Phosphor(layers: [(chromaticity: (0.3, 0.6), decay: [(1, 20)])])";
    own.set("phosphor", phosphor).unwrap();

    let spellings: [fn(String) -> String; 2] =
        [|ron| ron, |ron| ron::from_str(&ron).unwrap_or(ron)];
    for wanted in Tube::preset_names().map(preset).chain([own]) {
        for spelling in spellings {
            let mut settings = vec![format!("left.name={}", wanted.name)];
            for (setting, value) in SETTINGS.iter().zip(wanted.values()) {
                if setting.scope.covers(wanted.display) {
                    settings.push(format!("left.{}={}", setting.key, spelling(value)));
                }
            }
            let start = format!("ideal-{}", wanted.display.name());
            let [mut left, right] = pair([&start, "pvm"], &settings);
            left.description.clone_from(&wanted.description);
            assert_eq!(left, wanted);
            assert_eq!(right, preset("pvm"));
        }
    }
}
