//! That the manual is true, and that files of every released format still open.

use crate::sandbox::Sandbox;
use std::fs::read_to_string;
use std::path::{Path, PathBuf};

fn files(folder: &str, extension: &str) -> Vec<PathBuf> {
    let entries = std::fs::read_dir(Path::new(env!("CARGO_MANIFEST_DIR")).join(folder)).unwrap();
    entries
        .map(|entry| entry.unwrap().path())
        .filter(|path| path.extension().is_some_and(|found| found == extension))
        .collect()
}

/// Checks a scene, or the test scene on a tube, and expects no warning.
fn load(sandbox: &Sandbox, text: &str) {
    sandbox.write("example.ron", text);
    let arguments = if text.contains("Scene(") {
        "check example.ron"
    } else {
        "check s.ron --tube example.ron"
    };
    assert_eq!(sandbox.messages(arguments), "", "{text}");
}

#[test]
fn every_example_in_the_manual_loads() {
    let sandbox = Sandbox::new();
    sandbox.write("ship.obj", include_str!("../../scenes/ship.obj"));
    sandbox.run("record lissajous --duration 1 -o figures.wav");
    sandbox.run("record lissajous --size 64x48 --frames 3 -o clip.mp4");
    let mut examples = 0;
    for page in files("docs", "md") {
        for rest in read_to_string(page).unwrap().split("```ron").skip(1) {
            let (example, _) = rest.split_once("```").unwrap();
            load(&sandbox, example);
            examples += 1;
        }
    }
    assert!(examples >= 6);
}

/// The last cell of the manual's row for a setting.
fn explanation(key: &str) -> &'static str {
    let heading = format!("| `{key}` |");
    let mut rows = include_str!("../../docs/tubes.md").lines();
    let row = rows.find(|row| row.starts_with(&heading)).expect(key);
    let (_, last_cell) = row.trim_end_matches(" |").rsplit_once("| ").unwrap();
    last_cell
}

#[test]
fn the_manual_explains_every_setting_as_the_program_does() {
    let sandbox = Sandbox::new();
    let printed = sandbox.text("tube pvm") + &sandbox.text("tube scope");
    let lines: Vec<&str> = printed.lines().collect();
    let mut explained = Vec::new();
    for [line, next] in lines.array_windows() {
        if let Some(comment) = line.strip_prefix("    // ") {
            let (key, _) = next.trim().split_once(':').unwrap();
            assert!(comment.starts_with(explanation(key)), "{key}");
            explained.push(key);
        }
    }
    for key in ["spot", "triads", "writing_speed"] {
        assert!(explained.contains(&key), "{key}");
    }
}

#[test]
fn files_of_format_1_open() {
    let sandbox = Sandbox::new();
    let mut frozen = files("tests/format-1/scenes", "ron");
    frozen.extend(files("tests/format-1/tubes", "ron"));
    assert!(frozen.len() > 35);
    for file in frozen {
        load(&sandbox, &read_to_string(file).unwrap());
    }
}

#[test]
fn files_of_release_0_2_open_and_play() {
    let sandbox = Sandbox::new();
    for extension in ["obj", "wav", "gif"] {
        for file in files("tests/release-0.2/scenes", extension) {
            let name = file.file_name().unwrap().to_str().unwrap();
            sandbox.write(name, std::fs::read(&file).unwrap());
        }
    }
    let scenes = files("tests/release-0.2/scenes", "ron");
    let tubes = files("tests/release-0.2/tubes", "ron");
    assert_eq!([scenes.len(), tubes.len()], [32, 26]);
    for file in tubes {
        load(&sandbox, &read_to_string(file).unwrap());
    }
    for file in scenes {
        load(&sandbox, &read_to_string(&file).unwrap());
        let clip = "--size 160x120 --fps 1 --frames 4 --overlay none --format raw -o -";
        let frames = sandbox.run(&format!("record example.ron {clip}")).stdout;
        assert!(
            frames.iter().any(|level| *level > 40),
            "{file:?} stays dark"
        );
    }
}
