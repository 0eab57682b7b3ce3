//! That the manual is true, and that files of every released format still open.

use crate::sandbox::Sandbox;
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
    assert_eq!(
        sandbox.messages(if text.contains("Scene(") {
            "check example.ron"
        } else {
            "check s.ron --tube example.ron"
        }),
        "",
        "{text}"
    );
}

#[test]
fn every_example_in_the_manual_loads() {
    let pages: String = files("docs", "md")
        .iter()
        .map(|page| std::fs::read_to_string(page).unwrap())
        .collect();
    let (sandbox, examples) = (
        Sandbox::new(),
        pages
            .split("```ron")
            .skip(1)
            .filter_map(|rest| rest.split("```").next()),
    );
    assert!(examples.inspect(|example| load(&sandbox, example)).count() >= 6);
}

#[test]
fn the_manual_explains_every_setting_as_the_program_does() {
    let (sandbox, manual) = (Sandbox::new(), include_str!("../../docs/tubes.md"));
    let printed = sandbox.text("tube pvm") + &sandbox.text("tube scope");
    let lines: Vec<&str> = printed.lines().collect();
    let settings = lines.windows(2).filter_map(|pair| {
        pair[0]
            .strip_prefix("    // ")
            .zip(pair[1].trim().split(':').next())
    });
    for (comment, key) in settings {
        let row = manual
            .lines()
            .find(|row| row.starts_with(&format!("| `{key}` |")))
            .expect(key);
        assert!(
            comment.starts_with(row.trim_end_matches(" |").rsplit("| ").next().unwrap()),
            "{key}"
        );
    }
}

#[test]
fn files_of_format_1_open() {
    let (sandbox, frozen) = (
        Sandbox::new(),
        [
            files("tests/format-1/scenes", "ron"),
            files("tests/format-1/tubes", "ron"),
        ]
        .concat(),
    );
    assert!(frozen.len() > 35);
    frozen
        .iter()
        .for_each(|file| load(&sandbox, &std::fs::read_to_string(file).unwrap()));
}
