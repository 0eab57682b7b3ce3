//! The names of built-in things, and of a tube's settings.

use super::{assert_draws, sandbox};
use crate::sandbox::Sandbox;
use glowtube::Tube;

pub const TUBES: &str = "vga tv-ntsc tv-pal pvm cga mda amber mac scope color-vector \
    arcade-vector vectrex pdp1 tek4014 radar ideal-raster ideal-vector";
const PHOSPHORS: &str = "P1 P3 P4 P7 P11 P19 P22 P31 P33 P39 ideal";
const MODES: &str = "640x480 720x400 mode13h 800x600 1024x768 cga640 cga320 mda ega350 \
    480i 240p 576i 288p mac";
const SCENES: &str = "tour ripples clock lissajous sprites radar overload tearing beams points \
    octants algorithms jaggies brightness conics splines fills quadrics starter";

// Each number is given the two ends of its range, and each keyword all of its values.
const SETTINGS_OF_ANY_TUBE: &[&str] = &[
    "phosphor = P7",
    "persistence = 0.01 1000",
    "intensity = 0 100",
    "exposure = 0.01 100",
    "gamma = 1 3",
    "spot = 0.0002 0.02",
    "focus = 0.2 2",
    "mask = none grille slot dot",
    "triads = 50 1200",
    "mask_depth = 0 1",
    "convergence = 0 0.005",
    "glow = 0 0.6",
    "glow_radius = 0.002 0.03",
    "halation = 0 0.3",
    "halation_radius = 0.02 0.15",
    "aspect = 0 4",
    "curvature = 0 0.12",
    "corner = 0 0.5",
    "picture = 0.3 1.3",
    "ambient = 0 0.1",
    "graticule = none grid polar",
];
const RASTER_SETTINGS: &[&str] = &[
    "mode = 480i",
    "fixed_mode = true false",
    "depth = one-bit cga palette true-color",
    "redraw_hz = 0 1000",
    "video_mhz = 0 1000",
    "line_dim = 0.05 1",
    "line_bright = 0.05 1",
];
const VECTOR_SETTINGS: &[&str] = &[
    "refresh_hz = 1 1000",
    "generator = constant-speed major-axis constant-time points",
    "writing_speed = 0.01 1000",
    "move_speed = 0.01 1000",
    "vector_us = 0.1 10000",
    "point_spacing = 0.0005 0.1",
    "dwell_us = 0.01 1000",
    "vertex_us = 0 1000",
    "settle_us = 0 1000",
    "dac_bits = 0 24",
    "amplifier_mhz = 0 1000",
    "damping = 0.05 4",
    "slew = 0 1000",
    "overdrive = 0 2",
    "hatch = 0.001 0.2",
    "reorder = true false",
    "storage = 0 2",
    "erase_s = 0.05 5",
];

/// Each line of a listing starts with a name.
#[track_caller]
fn assert_listed(sandbox: &Sandbox, listing: &str, names: &str) {
    let text = sandbox.text(&format!("list {listing}"));
    let listed: Vec<&str> = text
        .lines()
        .filter_map(|line| line.split(' ').next())
        .collect();
    for name in names.split_whitespace() {
        assert!(listed.contains(&name), "{name} is not in:\n{text}");
    }
}

/// `tube` prints a line that sets `key` to `value`.
#[track_caller]
fn assert_prints(sandbox: &Sandbox, arguments: &str, key: &str, value: &str) {
    let text = sandbox.text(&format!("tube {arguments}"));
    let line = format!("{key}: {value:?},");
    assert!(text.contains(&line), "{arguments}: no `{line}` in:\n{text}");
}

#[test]
fn tubes_are_listed_and_drawn() {
    let sandbox = sandbox();
    assert_listed(&sandbox, "tubes", TUBES);
    for name in TUBES.split_whitespace() {
        assert_prints(&sandbox, name, "name", name);
        assert_draws(&sandbox, &format!("figure.ron --tube {name}"));
    }
}

#[test]
fn phosphors_are_listed_and_chosen() {
    let sandbox = sandbox();
    assert_listed(&sandbox, "phosphors", PHOSPHORS);
    for name in PHOSPHORS.split_whitespace() {
        assert_prints(
            &sandbox,
            &format!("scope --phosphor {name}"),
            "phosphor",
            name,
        );
    }
}

#[test]
fn modes_are_listed_and_chosen() {
    let sandbox = sandbox();
    assert_listed(&sandbox, "modes", MODES);
    for name in MODES.split_whitespace() {
        assert_prints(&sandbox, &format!("vga --mode {name}"), "mode", name);
    }
    for (alias, name) in [
        ("vga", "640x480"),
        ("svga", "800x600"),
        ("xga", "1024x768"),
        ("cga", "cga320"),
        ("ega", "ega350"),
        ("ntsc", "480i"),
        ("pal", "576i"),
    ] {
        assert_prints(&sandbox, &format!("vga --mode {alias}"), "mode", name);
    }
}

#[test]
fn a_modeline_takes_every_flag() {
    let mut tube = Tube::preset("vga").unwrap();
    let flags = "Interlace DoubleScan +HSync -HSync +VSync -VSync Composite +CSync -CSync HSkew 4";
    let modeline = format!("Modeline \"mine\" 25.175 640 656 752 800 480 490 492 525 {flags}");
    tube.set("mode", &modeline).unwrap();
    assert!(tube.set("mode", &format!("{modeline} NoSuchFlag")).is_err());
}

#[test]
fn scenes_are_listed_and_opened() {
    let sandbox = sandbox();
    assert_listed(&sandbox, "scenes", SCENES);
    for name in SCENES.split_whitespace() {
        assert_draws(&sandbox, name);
    }
}

#[track_caller]
fn assert_takes(tube: &str, settings: &[&str]) {
    let printed = Sandbox::new().text(&format!("tube {tube}"));
    let mut tube = Tube::preset(tube).unwrap();
    for setting in settings {
        let (key, values) = setting.split_once(" = ").unwrap();
        assert!(
            printed.contains(&format!(" {key}: ")),
            "{key} is not printed"
        );
        for value in values.split(' ') {
            tube.set(key, value)
                .unwrap_or_else(|error| panic!("{key}={value}: {error}"));
        }
    }
}

#[test]
fn settings_take_the_values_that_they_took() {
    assert_takes("ideal-raster", SETTINGS_OF_ANY_TUBE);
    assert_takes("ideal-vector", SETTINGS_OF_ANY_TUBE);
    assert_takes("ideal-raster", RASTER_SETTINGS);
    assert_takes("ideal-vector", VECTOR_SETTINGS);
}
