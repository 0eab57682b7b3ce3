//! Each command, the options that are its own, and the exit statuses.

use super::{FIGURE, assert_draws, sandbox};
use crate::sandbox::{Sandbox, succeed};
use std::fs::File;

const COMMANDS: &str = "view compare record check trace list tube new completions";
const FIGURES: [&str; 4] = [
    "line 0 0 -8 3",
    "circle 3",
    "ellipse 3 2",
    "clip -5 3 15 9 0 0 10 10",
];

const PNG: &[u8] = b"\x89PNG";
/// How both WebM and Matroska start.
const EBML: &[u8] = b"\x1a\x45\xdf\xa3";

#[test]
fn help_and_the_version_are_printed() {
    let sandbox = Sandbox::new();
    let version = format!("glowtube {}\n", env!("CARGO_PKG_VERSION"));
    assert_eq!(sandbox.text("--version"), version);
    assert_eq!(sandbox.text("-V"), version);
    for asking in ["--help", "-h", "help"] {
        let help = sandbox.text(asking);
        for command in COMMANDS.split(' ') {
            assert!(help.contains(&format!("\n  {command} ")), "{command}");
        }
    }
    let figures = ["line", "circle", "ellipse", "clip"].map(|figure| format!("trace {figure}"));
    for command in COMMANDS
        .split(' ')
        .chain(figures.iter().map(String::as_str))
    {
        for asking in [
            format!("{command} --help"),
            format!("{command} -h"),
            format!("help {command}"),
        ] {
            let help = sandbox.text(&asking);
            let usage = help.lines().find(|line| line.starts_with("Usage:"));
            assert!(usage.unwrap().contains(command), "{asking}");
        }
    }
}

#[test]
fn bad_input_has_status_1_and_bad_usage_status_2() {
    let sandbox = sandbox();
    sandbox.write("broken.ron", "Scene(items: [Blob()])");
    sandbox.refuses("check broken.ron", 1, "Blob");
    sandbox.refuses("check missing.ron", 1, "missing.ron");
    sandbox.refuses("record missing.ron -o out.png", 1, "missing.ron");
    sandbox.refuses("tube no-such-tube", 1, "no-such-tube");
    sandbox.refuses("trace circle -1", 1, "radius");
    sandbox.refuses("new figure.ron", 1, "figure.ron");

    sandbox.refuses("no-such-command", 2, "no-such-command");
    sandbox.refuses("check figure.ron --no-such-flag", 2, "--no-such-flag");
    sandbox.refuses("view missing.ron --no-such-flag", 2, "--no-such-flag");
    sandbox.refuses("view missing.ron --shutter no-such-shutter", 2, "--shutter");
    sandbox.refuses("record figure.ron", 2, "--output");
    sandbox.refuses("list no-such-list", 2, "no-such-list");
}

#[test]
#[cfg(all(feature = "window", target_os = "linux"))]
fn with_no_command_and_no_display_the_tour_is_recorded() {
    let sandbox = Sandbox::new();
    sandbox.run("");
    assert!(sandbox.read("glowtube-tour.gif").starts_with(b"GIF89a"));
}

#[test]
#[cfg(all(feature = "window", target_os = "linux"))]
fn the_live_commands_get_as_far_as_needing_a_display() {
    let sandbox = sandbox();
    sandbox.refuses("view figure.ron clock --mute", 1, "no display");
    sandbox.refuses("compare figure.ron clock --mute", 1, "no display");
}

#[test]
fn new_writes_a_scene() {
    let sandbox = Sandbox::new();
    sandbox.run("new");
    sandbox.run("new mine.ron");
    let printed = sandbox.run("new -").stdout;
    assert_eq!(sandbox.read("scene.ron"), printed);
    assert_eq!(sandbox.read("mine.ron"), printed);
    assert_draws(&sandbox, "mine.ron");
}

#[test]
fn completions_are_written_for_each_shell() {
    let sandbox = Sandbox::new();
    for shell in ["bash", "elvish", "fish", "powershell", "zsh"] {
        let script = sandbox.text(&format!("completions {shell}"));
        assert!(script.contains("sample-rate"), "{shell}");
    }
}

#[test]
fn tube_takes_a_file_and_settings() {
    let sandbox = sandbox();
    assert_eq!(sandbox.text("tube tube.ron"), sandbox.text("tube scope"));
    let text = sandbox.text("tube pvm --phosphor P4 --mode 480i --set glow=0.25 --set gamma=2");
    for line in [
        "phosphor: \"P4\",",
        "mode: \"480i\",",
        "glow: 0.25,",
        "gamma: 2,",
    ] {
        assert!(text.contains(line), "{line}");
    }
}

#[test]
fn a_hyphen_is_standard_input_or_output() {
    let sandbox = sandbox();
    sandbox.write("piped", FIGURE);
    let piped = |arguments: &str| {
        let input = File::open(sandbox.path("piped")).unwrap();
        succeed(sandbox.command(arguments).stdin(input)).stdout
    };
    assert_eq!(piped("check - --json"), piped("check figure.ron --json"));
    let frames = piped("record - --size 32x24 --frames 2 --format raw -o -");
    assert_eq!(frames.len(), 2 * 32 * 24 * 4);
}

#[test]
fn record_writes_each_format_by_extension_or_by_name() {
    let sandbox = sandbox();
    let clip = "--size 32x24 --frames 2";
    let assert_writes = |format: &str, options: &str, signature: &[u8]| {
        sandbox.run(&format!("record figure.ron {options} -o out.{format}"));
        sandbox.run(&format!(
            "record figure.ron {options} --format {format} --output {format}"
        ));
        for file in [&format!("out.{format}"), format] {
            let bytes = sandbox.read(file);
            let mut starts = bytes.windows(signature.len()).take(64);
            assert!(starts.any(|start| start == signature), "{file}");
        }
    };
    assert_writes("png", "--size 32x24", PNG);
    assert_writes("pfm", "--size 32x24", b"PF\n32 24");
    assert_writes("gif", clip, b"GIF89a");
    assert_writes("apng", clip, b"acTL");
    assert_writes("mp4", clip, b"ftyp");
    assert_writes("webm", clip, b"webm");
    assert_writes("mkv", clip, b"matroska");
    assert_writes("wav", "--duration 10ms", b"WAVE");

    sandbox.run(&format!("record figure.ron {clip} -o out.raw"));
    assert_eq!(sandbox.read("out.raw").len(), 2 * 32 * 24 * 4);

    sandbox.run(&format!("record figure.ron {clip} -o frame%04d.png"));
    let files = sandbox.files();
    let frames = files.iter().filter(|name| name.starts_with("frame000"));
    assert_eq!(frames.count(), 2);
}

#[test]
fn record_takes_the_length_and_rate_of_a_clip() {
    let sandbox = sandbox();
    let frames = |options: &str| {
        let arguments = format!("record figure.ron --size 32x24 {options} --format raw -o -");
        sandbox.run(&arguments).stdout.len() / (32 * 24 * 4)
    };
    assert_eq!(frames("--frames 3"), 3);
    assert_eq!(frames("--duration 0.1"), 6);
    assert_eq!(frames("--duration 100ms --fps 30"), 3);
    assert_eq!(frames("--duration 0.1001 --fps 59.94"), 6);
    assert_eq!(frames("--duration 0.1001 --fps 30000/1001"), 3);
}

#[test]
fn record_takes_a_quality_and_a_tap() {
    let sandbox = sandbox();
    for quality in ["low", "medium", "high", "best"] {
        let options = format!("--size 32x24 --frames 2 --quality {quality}");
        sandbox.run(&format!("record figure.ron {options} -o {quality}.webm"));
        assert!(sandbox.read(&format!("{quality}.webm")).starts_with(EBML));
    }
    let tapped = sandbox.picture("figure.ron --tap framebuffer");
    assert_eq!(tapped.dimensions(), (32, 24));
}

#[test]
fn record_makes_sound_from_a_scene() {
    let sandbox = sandbox();
    let written = |options: &str| {
        sandbox.run(&format!(
            "record figure.ron --duration 10ms {options} -o out.wav"
        ));
        hound::WavReader::open(sandbox.path("out.wav"))
            .unwrap()
            .spec()
    };
    assert_eq!(written("").sample_rate, 192_000);
    assert_eq!(written("--sample-rate 1000").sample_rate, 1000);
    assert_eq!(written("--sample-rate 768000").sample_rate, 768_000);
    assert_eq!(written("--sound xy --volume 0.5").channels, 2);
    assert_eq!(written("--z-channel").channels, 3);
    assert_eq!(
        written("--sound hum --sample-rate 48000").sample_rate,
        48_000
    );
}

#[test]
fn trace_prints_each_figure_in_each_format() {
    let sandbox = Sandbox::new();
    for figure in FIGURES {
        for (format, sign) in [
            ("text", " |"),
            ("csv", "k,"),
            ("json", "\"pixels\""),
            ("markdown", "-: |"),
            ("latex", "\\begin{tabular}"),
        ] {
            let text = sandbox.text(&format!("trace {figure} --format {format}"));
            assert!(text.contains(sign), "{figure} as {format}");
        }
    }
    // The options that the figures share may come first.
    assert_eq!(
        sandbox.text("trace --format csv circle 3"),
        sandbox.text("trace circle 3 --format csv")
    );
}

#[test]
fn trace_draws_records_and_views() {
    let sandbox = Sandbox::new();
    for (index, figure) in FIGURES.iter().enumerate() {
        sandbox.run(&format!("trace {figure} -o {index}.png"));
        assert!(sandbox.read(&format!("{index}.png")).starts_with(PNG));
    }
    sandbox.run("trace line 0 0 1 0 --size 64x48 --output steps.gif");
    let size = image::image_dimensions(sandbox.path("steps.gif")).unwrap();
    assert_eq!(size, (64, 48));
    // This is refused after it is parsed and before a window opens.
    sandbox.refuses("trace line 0 0 1e9 0 --view", 1, "at most");
}
