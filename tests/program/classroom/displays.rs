//! `--speed auto`, a scene's own overlays, and the beam-penetration tube.

use crate::sandbox::Sandbox;
use std::collections::BTreeSet;

#[test]
fn the_automatic_speed_shows_one_refresh_and_says_when_it_slows_the_beam() {
    let sandbox = Sandbox::new();
    let said = |options: &str| {
        sandbox.messages(&format!(
            "record s.ron --speed auto --size 64x48 --fps 3 -o o.raw {options}"
        ))
    };
    let slowed = said("--display both");
    assert!(
        slowed.contains("times slower") && slowed.contains("26 frames"),
        "{slowed}"
    );
    for options in ["--display raster", "--display vector --set writing_speed=3"] {
        assert!(!said(options).contains("slower"), "{options}");
    }
    sandbox.refuses("record s.ron --speed slow -o o.png", 2, "or auto");
}

#[test]
fn with_it_the_vector_beam_is_still_drawing_late_in_the_refresh() {
    let sandbox = Sandbox::new();
    sandbox.write(
        "s.ron",
        "Scene(items: [Line(from: (0, 120), to: (319, 120))])",
    );
    sandbox.run("record s.ron --tube ideal-vector --speed auto --size 80x60 --fps 3 -o o.raw");
    let clip = sandbox.read("o.raw");
    let brightest_column = |frame: &[u8]| {
        let columns = (0..80).map(|x| {
            (
                (0..60)
                    .map(|y| u32::from(frame[4 * (80 * y + x) + 1]))
                    .sum::<u32>(),
                x,
            )
        });
        columns.max().unwrap().1
    };
    let columns: Vec<usize> = clip.chunks(4 * 80 * 60).map(brightest_column).collect();
    assert!(
        columns[5] < 30 && (30..50).contains(&columns[11]) && columns[20] > 60,
        "{columns:?}"
    );
}

#[test]
fn a_scenes_overlays_are_on_until_they_are_dropped() {
    let sandbox = Sandbox::new();
    let item = "items: [Point(at: (9, 9))]";
    sandbox.write(
        "asks.ron",
        format!("Scene(overlays: [Memory, Clock], {item})"),
    );
    sandbox.write("plain.ron", format!("Scene({item})"));
    let picture = |arguments: &str| sandbox.picture(&format!("{arguments} --size 320x180"));
    assert!(picture("asks.ron") == picture("plain.ron --overlay memory,clock"));
    assert!(picture("asks.ron --overlay none") == picture("plain.ron"));
    assert!(picture("asks.ron") != picture("plain.ron"));
}

#[test]
fn the_panels_fit_any_frame_and_any_tube() {
    let sandbox = Sandbox::new();
    for size in ["1x1", "40x300", "300x40", "200x150"] {
        for tubes in [
            "--display both",
            "--tube mda",
            "--tube tek4014",
            "--tube tv-ntsc --tube radar --layout wipe",
        ] {
            let picture = sandbox.picture(&format!(
                "s.ron {tubes} --overlay all,memory,inside --size {size}"
            ));
            assert_eq!(format!("{}x{}", picture.width(), picture.height()), size);
        }
    }
}

#[test]
fn a_penetration_tube_has_four_colours_from_red_to_green() {
    let sandbox = Sandbox::new();
    let item = r#"Line(from: (20, 120), to: (300, 120), color: Hsv("10 * floor(t)", 1, 1))"#;
    sandbox.write("s.ron", format!("Scene(items: [{item}])"));
    let mut colors = Vec::new();
    for second in 0..=12 {
        let picture = sandbox.picture(&format!(
            "s.ron --tube penetration --size 80x60 --start {second}.5"
        ));
        colors.push(picture.get_pixel(40, 29).0);
    }
    let redness = |[red, green, _]: &[u8; 3]| {
        (f64::from(*red) / f64::from(*green).max(1.0) * 8.0).round() as i32
    };
    assert_eq!(
        colors.iter().map(redness).collect::<BTreeSet<_>>().len(),
        4,
        "{colors:?}"
    );
    assert!(colors.iter().map(redness).rev().is_sorted(), "{colors:?}");
}
