//! The source against the table of modules in `docs/architecture.md`.

use std::collections::{BTreeMap, BTreeSet};
use std::path::{Path, PathBuf};

/// What only the host may name.
const HOST_WORDS: [&str; 22] = [
    "std::env",
    "std::fs",
    "std::net",
    "std::os",
    "std::path",
    "std::process",
    "std::thread",
    "std::{",
    "Instant",
    "SystemTime",
    "stdin",
    "stdout",
    "stderr",
    "print!",
    "println!",
    "dbg!",
    "rayon::spawn",
    "ctrlc",
    "minifb",
    "rodio",
    "signal_hook",
    "tempfile",
];
/// The crate's roots, and what serves only its tests, benchmarks and fuzzer.
const OUTSIDE_THE_LAYERS: [&str; 5] = ["lib", "main", "testing", "bench", "fuzz"];

struct Layer {
    row: usize,
    is_core: bool,
}

struct SourceFile {
    /// From `src`.
    path: PathBuf,
    /// The top-level module that it is part of.
    module: String,
    /// Without its comments and tests.
    code: String,
}

fn layers() -> BTreeMap<String, Layer> {
    let manual = include_str!("../../docs/architecture.md");
    let mut layers = BTreeMap::new();
    for (row, line) in manual.lines().enumerate() {
        let cells: Vec<&str> = line.split('|').map(str::trim).collect();
        if let ["", side @ ("core" | "host"), modules, ..] = cells[..] {
            for module in modules.split(", ") {
                let is_core = side == "core";
                layers.insert(module.trim_matches('`').into(), Layer { row, is_core });
            }
        }
    }
    layers
}

fn source_files() -> Vec<SourceFile> {
    let root = Path::new(env!("CARGO_MANIFEST_DIR")).join("src");
    let mut files = Vec::new();
    let mut waiting = vec![root.clone()];
    while let Some(path) = waiting.pop() {
        if path.file_stem().is_some_and(|name| name == "tests") {
            continue;
        }
        if path.is_dir() {
            waiting.extend(path.read_dir().unwrap().map(|entry| entry.unwrap().path()));
        } else if path.extension().is_some_and(|extension| extension == "rs") {
            let text = std::fs::read_to_string(&path).unwrap();
            files.push(SourceFile::new(path.strip_prefix(&root).unwrap(), &text));
        }
    }
    files.retain(|file| !OUTSIDE_THE_LAYERS.contains(&&*file.module));
    files
}

impl SourceFile {
    fn new(path: &Path, text: &str) -> Self {
        let top = path.iter().next().unwrap().to_str().unwrap();
        let lines = text.lines().take_while(|line| *line != "mod tests {");
        let code: Vec<&str> = lines
            .filter(|line| !line.trim_start().starts_with("//"))
            .collect();
        Self {
            path: path.into(),
            module: top.trim_end_matches(".rs").into(),
            code: code.join("\n"),
        }
    }

    /// The word after each path that reaches the crate's root.
    fn modules_used(&self) -> BTreeSet<&str> {
        let is_folder_root = self.path.ends_with("mod.rs");
        let depth = self.path.iter().count() - usize::from(is_folder_root);
        let mut used = BTreeSet::new();
        for root in ["crate::", &"super::".repeat(depth)] {
            for rest in self.code.split(root).skip(1) {
                let mut words = rest.split(|c: char| !c.is_alphanumeric() && c != '_');
                used.insert(words.next().unwrap());
            }
        }
        used.remove(&*self.module);
        used
    }

    fn faults(&self, layers: &BTreeMap<String, Layer>) -> Vec<String> {
        let own = &layers[&self.module];
        let name = self.path.display();
        let mut faults = Vec::new();
        for used in self.modules_used() {
            if layers.get(used).is_none_or(|layer| layer.row >= own.row) {
                faults.push(format!("{name} uses `{used}`, which is not above it"));
            }
        }
        for word in HOST_WORDS {
            if own.is_core && self.code.contains(word) {
                faults.push(format!("{name} is in the core, and names `{word}`"));
            }
        }
        faults
    }
}

#[test]
fn the_manual_lists_every_module_and_no_other() {
    let in_tree: BTreeSet<String> = source_files().into_iter().map(|file| file.module).collect();
    assert_eq!(in_tree, layers().into_keys().collect());
}

#[test]
fn dependencies_point_one_way_and_the_core_has_no_host_in_it() {
    let layers = layers();
    let files = source_files();
    let faults: Vec<String> = files.iter().flat_map(|file| file.faults(&layers)).collect();
    assert!(faults.is_empty(), "\n{}", faults.join("\n"));
}

#[test]
fn a_breach_is_found_however_it_is_written() {
    for (path, code, fault) in [
        ("scene/a.rs", "use crate::host::files;", "uses `host`"),
        ("scene/a.rs", "use super::super::cli;", "uses `cli`"),
        ("scene/mod.rs", "use super::cli;", "uses `cli`"),
        ("raster/a.rs", "crate::vector::f();", "uses `vector`"),
        ("tube/a.rs", "use crate::{units, cli};", "uses ``"),
        (
            "player/a.rs",
            "let now = Instant::now();",
            "names `Instant`",
        ),
    ] {
        let faults = SourceFile::new(Path::new(path), code).faults(&layers());
        assert!(
            matches!(&faults[..], [only] if only.contains(fault)),
            "{code}: {faults:?}"
        );
    }
}
