//! The housing, what is behind it, and a monitor on its side.

use super::*;
use crate::sandbox::levels_apart;
use image::Rgb;

#[test]
fn the_bezel_is_lit_on_the_side_where_the_picture_is_bright() {
    let left_half = r#"Rectangle(at: (0, 0), size: (100, 239), fill: "lime")"#;
    let sandbox = sandbox_with(left_half);
    sandbox.write("dark.ron", "Scene(items: [])");
    for tube in ["pvm", "vga", "color-vector"] {
        let plain = "--set cabinet_side=0 --set glow=0 --set halation=0";
        let options = format!("--tube {tube} {plain} --cabinet --size 640x480");
        let shown = |scene: &str| Light::shown(&sandbox.picture(&format!("{scene} {options}")));
        let (lit, dark) = (shown("a.ron"), shown("dark.ron"));
        // The housing is black in the tube's own light, so that shows where the glass ends.
        let (glass, _) = Light::measured(&sandbox, &format!("white.ron {options}")).lit_box(0.05);
        let gain = |columns: Range<usize>| {
            lit.mean_of(columns.clone(), 180..260) - dark.mean_of(columns, 180..260)
        };
        let left = gain(glass.start - 20..glass.start - 12);
        let right = gain(glass.end + 12..glass.end + 20);
        assert!(
            left > 0.002 && right < left / 20.0,
            "{tube}: {left} and {right}"
        );
    }
}

#[test]
fn the_pilot_lamp_follows_the_switch() {
    let sandbox = sandbox_with("");
    let is_lit = |time: u32| {
        let switch = "--set switch_on_s=2 --set switch_off_s=4";
        let picture = sandbox.picture(&format!(
            "a.ron --tube pvm --cabinet {switch} --size 400x300 --start {time}"
        ));
        picture.pixels().any(|pixel| pixel[0] > 150)
    };
    assert_eq!([1, 3, 5].map(is_lit), [false, true, false]);
}

#[test]
fn a_recording_is_bare_unless_it_asks_and_the_last_word_wins() {
    let sandbox = Sandbox::new();
    let picture = |options: &str| sandbox.picture(&format!("s.ron --size 160x120 {options}"));
    assert!(picture("") == picture("--cabinet --no-cabinet"));
    assert!(picture("") != picture("--no-cabinet --cabinet"));
}

#[test]
fn a_colour_or_a_picture_fills_any_frame_round_the_tube() {
    let sandbox = Sandbox::new();
    // Of this, a tall frame has room only for the middle third.
    let thirds = |x: u32, y: u32| {
        Rgb(if (30..60).contains(&x) {
            [0, 200, (y * 5) as u8]
        } else {
            [255, 0, 0]
        })
    };
    RgbImage::from_fn(90, 48, thirds)
        .save(sandbox.path("wall.png"))
        .unwrap();
    for housing in ["--cabinet", "--no-cabinet"] {
        let tall = |background: &str| {
            sandbox.picture(&format!(
                "s.ron --tube tv-ntsc {housing} --size 180x320 {background}"
            ))
        };
        let (black, colored) = (tall(""), tall("--background #4080c0"));
        assert_eq!(colored[(90, 20)].0, [0x40, 0x80, 0xc0]);
        assert_eq!(colored[(90, 160)], black[(90, 160)]);
        let pictured = tall("--background wall.png");
        assert_eq!(pictured[(2, 2)].0[..2], [0, 200]);
        assert!(pictured[(177, 317)][2] > 220);
    }
    sandbox.refuses(
        "record s.ron --background blu -o a.png",
        1,
        "did you mean `blue`?",
    );
    sandbox.refuses(
        "record s.ron --background no.png -o a.png",
        1,
        "cannot read no.png",
    );
    sandbox.refuses(
        "record s.ron --background wall.png -o wall.png",
        1,
        "wall.png",
    );
}

#[test]
fn no_background_is_transparent_in_the_formats_that_can_say_so() {
    let sandbox = sandbox_with("");
    let clip = "record white.ron --tube tv-ntsc --background none --size 96x160";
    for (name, decoder) in [
        ("a.png", ""),
        ("a.apng", ""),
        ("a.mkv", ""),
        ("a.webm", "-c:v libvpx-vp9"),
    ] {
        let length = if name == "a.png" { "" } else { "--frames 3" };
        sandbox.run(&format!("{clip} {length} -o {name}"));
        let arguments =
            format!("-v error {decoder} -i {name} -frames:v 1 -f rawvideo -pix_fmt rgba -");
        let bytes = sandbox.tool("ffmpeg", &arguments);
        let (pixels, _) = bytes.as_chunks::<4>();
        assert!(pixels[10 * 96 + 48][3] < 3, "{name}");
        assert!(
            pixels[80 * 96 + 48].iter().all(|level| *level > 200),
            "{name}"
        );
        assert!(
            pixels.iter().any(|pixel| (60..200).contains(&pixel[3])),
            "{name} has no soft edge"
        );
    }
    for name in ["b.mp4", "b.gif"] {
        sandbox.refuses(&format!("{clip} -o {name}"), 1, "has no transparency");
    }
}

#[test]
fn a_turned_monitor_has_upright_scan_lines_and_an_upright_picture() {
    let sandbox = Sandbox::new();
    sandbox.write(
        "tall.ron",
        r#"Scene(size: (30, 40), items: [Rectangle(at: (2, 28), size: (10, 8), fill: "white")])"#,
    );
    for tube in ["pvm --set line_bright=0.15", "color-vector"] {
        for degrees in [90, 270] {
            let options = format!("tall.ron --tube {tube} --rotate {degrees} --size 300x400");
            let light = Light::measured(&sandbox, &options);
            let (columns, rows) = light.lit_box(0.3);
            assert!(
                columns.start.abs_diff(25) < 8 && columns.end.abs_diff(127) < 8,
                "{tube}: {columns:?}"
            );
            assert!(
                rows.start.abs_diff(37) < 10 && rows.end.abs_diff(117) < 8,
                "{tube}: {rows:?}"
            );
        }
    }
    let light = Light::measured(&sandbox, "tall.ron --tube pvm --rotate 90 --size 300x400");
    let across: Vec<f64> = (50..100).map(|x| light.at(x, 80)).collect();
    let down: Vec<f64> = (60..100).map(|y| light.at(75, y)).collect();
    assert!(spread(&across) > 20.0 * spread(&down));
}

#[test]
fn an_even_tube_looks_the_same_upside_down() {
    let sandbox = Sandbox::new();
    sandbox.run("record s.ron --duration 0.3 -o s.wav");
    for input in ["s.ron", "s.wav"] {
        let picture = |options: &str| {
            sandbox.picture(&format!(
                "{input} --tube ideal-vector --size 200x200 {options}"
            ))
        };
        assert!(
            levels_apart(&picture(""), &picture("--rotate 180")) <= 3,
            "{input}"
        );
    }
}
