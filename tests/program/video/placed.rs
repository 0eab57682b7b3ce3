//! Video and sound that a scene places, and the law on joined parts for all that a scene directs.

use super::{HEIGHT, WIDTH, numbered, onset, tone_from};
use crate::sandbox::{Sandbox, levels_apart};

/// With `v.mkv`, whose 30 frames count at 10 a second, and `a.wav`, which starts to sound at 0.5 s.
fn sandbox_with(fields: &str) -> Sandbox {
    let sandbox = Sandbox::new();
    sandbox.ffmpeg(&format!("{} -c:v ffv1 v.mkv", numbered("10", 3.0)));
    sandbox.ffmpeg(&format!("{} a.wav", tone_from(0.5, 1.5)));
    sandbox.write(
        "m.ron",
        format!("Scene(size: ({WIDTH}, {HEIGHT}),\n{fields})"),
    );
    sandbox
}

#[test]
fn a_placed_video_plays_from_the_start_of_its_shot_or_as_it_is_told() {
    let sandbox = sandbox_with(
        r#"shots: [
            Shot(duration: 0.6, items: [Picture(file: "v.mkv")]),
            Shot(duration: 0.4, items: [Picture(file: "v.mkv")]),
            Shot(duration: 0.6, items: [Picture(file: "v.mkv", time: "2.1 + 2 * t")]),
        ]"#,
    );
    let clip = sandbox.tapped("m.ron --fps 5 --start 0.03 --frames 8");
    // A tap has the picture of the middle of each frame.
    assert_eq!(clip.numbers(), [1, 3, 5, 1, 3, 23, 27, 29]);
}

#[test]
fn a_soundtrack_is_heard_sets_the_length_and_moves_the_picture() {
    let sandbox = sandbox_with(
        r#"soundtrack: "a.wav", items: [Rectangle(at: (0, 0), size: (64, 48), fill: Rgb("loudness", 0, 0))]"#,
    );
    sandbox.run("record m.ron --size 32x24 --fps 10 -o m.mkv");
    let sound = sandbox.sound_of("m.mkv");
    assert_eq!(sound.len(), 72_000);
    assert!((onset(&sound) - 0.5).abs() < 0.001);

    let clip = sandbox.tapped("m.ron --fps 2 --frames 2");
    assert_eq!(clip.color(0, 0.5, 0.5), [0, 0, 0]);
    // The tone's amplitude is 0.8.
    assert_eq!(clip.color(1, 0.5, 0.5), [204, 0, 0]);
}

#[test]
fn a_track_draws_its_figure_where_it_is_placed_and_is_heard() {
    let sandbox = sandbox_with(
        r#"items: [Group(items: [Track(file: "o.wav", center: (44, 24), radius: 20)])]"#,
    );
    sandbox.ffmpeg("-f lavfi -i aevalsrc='0.5*cos(600*t)|0.5*sin(600*t)':s=48000:d=1 o.wav");
    let picture = sandbox.picture("m.ron --start 0.5 --tap framebuffer");
    let mut lit = 0;
    for (column, row, pixel) in picture.enumerate_pixels() {
        if pixel[1] > 0 {
            let radius = (f64::from(column) - 44.0).hypot(f64::from(row) - 23.0);
            assert!((radius - 10.0).abs() < 0.8, "{column}, {row}");
            lit += 1;
        }
    }
    assert!(lit > 50, "{lit}");
    assert_eq!(sandbox.json("check m.ron --json")["sound"]["channels"], 2);
}

#[test]
fn a_missing_or_damaged_file_is_an_error_at_its_line() {
    let sandbox = sandbox_with("items: []");
    sandbox.write("cut.mkv", &sandbox.read("v.mkv")[..200]);
    sandbox.write("cut.wav", &sandbox.read("a.wav")[..30]);
    for (fields, expected) in [
        (r#"items: [Picture(file: "none.mkv")]"#, "none.mkv"),
        (r#"items: [Picture(file: "cut.mkv")]"#, "cut.mkv"),
        (
            r#"items: [Picture(file: "a.wav")]"#,
            "`Track` draws XY audio",
        ),
        (
            r#"items: [Track(file: "cut.wav", center: (0, 0), radius: 9)]"#,
            "cut.wav",
        ),
        (
            r#"items: [Track(center: (0, 0), radius: 9)]"#,
            "needs a `file`",
        ),
        (r#"soundtrack: "none.wav", items: []"#, "none.wav"),
        (r#"soundtrack: "v.mkv", items: []"#, "v.mkv"),
        (r#"items: [Point(at: ("loudness", 0))]"#, "loudness"),
    ] {
        sandbox.write("m.ron", format!("Scene(\n{fields})"));
        sandbox.refuses("check m.ron", 1, expected);
        sandbox.refuses("check m.ron", 1, "m.ron:2:");
    }
}

#[test]
fn the_library_starts_ffmpeg_for_a_scene_only_if_it_is_allowed_to() {
    let sandbox = sandbox_with(r#"items: [Picture(file: "v.mkv")]"#);
    let refusal = glowtube::Scene::open(sandbox.path("m.ron")).unwrap_err();
    assert!(
        refusal.to_string().contains("open_with_ffmpeg"),
        "{refusal}"
    );
    glowtube::Scene::open_with_ffmpeg(sandbox.path("m.ron")).unwrap();
}

#[test]
fn parts_join_across_cuts_fades_speeds_and_video() {
    let sandbox = sandbox_with(
        r#"shots: [
            Shot(duration: 0.5, fade_out: 0.2, items: [Picture(file: "v.mkv")]),
            Shot(duration: 1, speed: "0.002 ^ sin(pi * t)", zoom: "1 + t", set: {"focus": "1 - t / 2"}, items: [
                Circle(center: ("20 + 30 * t", 24), radius: 15),
            ]),
            Shot(duration: 0.5, speed: 0.01, fade_in: 0.2, items: [Line(from: (0, 0), to: (60, 40))]),
            Shot(duration: 0.5, items: [Picture(file: "v.mkv", time: "2 - t")]),
        ]"#,
    );
    for tube in ["pvm", "tv-ntsc", "scope --phosphor P7", "tek4014"] {
        let job = format!("record m.ron --tube {tube} --size 80x60 --fps 20 --format raw -o -");
        let whole = sandbox.run(&job).stdout;
        let mut joined = Vec::new();
        for (start, frames) in [(0.0, 8), (0.4, 12), (1.0, 10), (1.5, 13), (2.15, 7)] {
            let part = sandbox.run(&format!("{job} --start {start} --frames {frames}"));
            joined.extend(part.stdout);
        }
        assert!(levels_apart(&whole, &joined) <= 1, "{tube}");
    }
}
