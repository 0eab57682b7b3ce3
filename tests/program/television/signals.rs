//! `--tap signal` and `--as ntsc|pal`, with hacktv as the other end.

use super::{assert_bars, paint_bars};
use crate::sandbox::{Sandbox, levels_apart, succeed};
use std::fs::File;
use std::io::Read;
use std::process::Stdio;

const FLAT: &str =
    "--tube ideal-raster --set phosphor=P22 --set line_dim=1 --set line_bright=1 --size 640x480";

fn samples(bytes: &[u8]) -> Vec<i16> {
    bytes
        .as_chunks()
        .0
        .iter()
        .copied()
        .map(i16::from_le_bytes)
        .collect()
}

/// The first `bytes` of its test card. It is told to write to a file, since by default it would drive a radio.
fn hacktv(sandbox: &Sandbox, name: &str, options: &str, bytes: usize) {
    let mut command = sandbox.program("hacktv", &format!("{options} -o file:- -t int16 test"));
    let started = command.stdout(Stdio::piped()).stderr(Stdio::null()).spawn();
    let mut child = started.expect("`scripts/test` installs hacktv");
    let mut signal = vec![0; bytes];
    let read = child.stdout.take().unwrap().read_exact(&mut signal);
    child.kill().unwrap();
    child.wait().unwrap();
    read.unwrap();
    sandbox.write(name, signal);
}

#[test]
#[cfg_attr(not(target_os = "linux"), ignore = "hacktv is packaged only for Linux")]
fn hacktvs_signals_decode_to_its_bars() {
    let sandbox = Sandbox::new();
    paint_bars(&sandbox, "bars.png");
    hacktv(&sandbox, "ntsc", "-m ntsc -s 14318182", 4_000_000);
    hacktv(
        &sandbox,
        "pal",
        "-m pal -s 17734475 --pixelrate 13500000",
        6_000_000,
    );
    for standard in ["ntsc", "pal"] {
        let faint = samples(&sandbox.read(standard))
            .into_iter()
            .map(|sample| sample / -20 + 9000);
        sandbox.write(
            "faint",
            faint.flat_map(i16::to_le_bytes).collect::<Vec<_>>(),
        );
        for file in [standard, "faint"] {
            let buffer = sandbox.picture(&format!("{file} --as {standard} --tap framebuffer"));
            assert_bars(&buffer, 4, &format!("{standard} in {file}"));
            let [shown, sent] = [format!("{file} --as {standard}"), "bars.png".into()]
                .map(|input| sandbox.picture(&format!("{input} {FLAT}")));
            for x in (40..640).step_by(80) {
                assert!(
                    levels_apart(&shown.get_pixel(x, 240).0, &sent.get_pixel(x, 240).0) <= 4,
                    "{standard} at {x}"
                );
            }
        }
    }
    sandbox.refuses("record pal --as ntsc -o o.png", 1, "seems to be PAL");
    let report = sandbox.json("check pal --as pal --json");
    assert_eq!(report["raster"]["tube"], "tv-pal");
    assert_eq!(report["duration_s"], 0.16);
}

#[test]
fn a_tapped_signal_has_its_levels_and_its_rate_and_can_be_read_back() {
    let sandbox = Sandbox::new();
    paint_bars(&sandbox, "bars.png");
    for (options, standard, rate, sync, white) in [
        ("", "ntsc", 14_318_182.0, -9362, 23405),
        ("--mode 480i", "ntsc", 14_318_182.0, -9362, 23405),
        (
            "--mode megadrive --fit fill",
            "ntsc",
            14_318_182.0,
            -9362,
            23405,
        ),
        ("--tube tv-pal", "pal", 17_734_475.0, -9830, 22937),
        ("--mode pal", "pal", 17_734_475.0, -9830, 22937),
    ] {
        sandbox.run(&format!(
            "record bars.png {options} --tap signal --duration 0.2 -o s.s16"
        ));
        let signal = samples(&sandbox.read("s.s16"));
        assert!((signal.len() as f64 - 0.2 * rate).abs() < 2.0, "{options}");
        assert_eq!(signal.iter().min(), Some(&sync));
        for level in [0, white] {
            let count = signal
                .iter()
                .filter(|sample| sample.abs_diff(level) <= 1)
                .count();
            assert!(count > signal.len() / 20, "{options}: {level}");
        }
        for start in ["", "--start 0.11", "--start 5"] {
            let buffer =
                sandbox.picture(&format!("s.s16 --as {standard} --tap framebuffer {start}"));
            if !options.contains("megadrive") {
                assert_bars(&buffer, 4, options);
            }
            assert!(
                buffer.get_pixel(buffer.width() * 7 / 16, 100)[1] > 180,
                "{options} {start}"
            );
        }
    }
}

#[test]
fn a_piped_signal_gives_what_a_file_does() {
    let sandbox = Sandbox::new();
    sandbox.run("record s.ron --mode 480i --tap signal --duration 1.2 -o s.s16");
    let options = "--as ntsc --size 160x120 --fps 20 --format raw -o -";
    let from_file = sandbox.run(&format!("record s.s16 {options}")).stdout;
    assert_eq!(from_file.len(), 24 * 160 * 120 * 4);
    let mut piped = sandbox.command(&format!("record - {options}"));
    assert!(succeed(piped.stdin(File::open(sandbox.path("s.s16")).unwrap())).stdout == from_file);
}

#[test]
fn threads_and_parts_change_nothing_with_noise_on_and_sync_lost() {
    let sandbox = Sandbox::new();
    let record = |options: &str, threads: &str| {
        let lost = "--tube tv-worn --set noise=0.2 --set h_hold=8 --set v_hold=11 --size 160x120";
        let mut command =
            sandbox.command(&format!("record s.ron {lost} {options} --format raw -o -"));
        succeed(command.env("RAYON_NUM_THREADS", threads)).stdout
    };
    for (tap, most_apart) in [("", 1), ("--tap signal", 0)] {
        let whole = record(&format!("{tap} --duration 0.5"), "1");
        assert!(whole == record(&format!("{tap} --duration 0.5"), "3"));
        let parts = ["--duration 0.2", "--start 0.2 --duration 0.3"]
            .map(|part| record(&format!("{tap} {part}"), "2"));
        assert!(levels_apart(&whole, &parts.concat()) <= most_apart, "{tap}");
    }
}

#[test]
fn what_is_no_signal_is_refused_or_warned_of() {
    let sandbox = Sandbox::new();
    sandbox.write("short", [0; 1000]);
    sandbox.refuses("record short --as ntsc -o o.png", 1, "500 samples");
    sandbox.write("silence", vec![0; 2_000_000]);
    let scrambled = (0..2_000_000_u32)
        .map(|index| (index.wrapping_mul(index).wrapping_mul(0x9e37_79b9) >> 24) as u8);
    sandbox.write("snow", scrambled.collect::<Vec<_>>());
    for file in ["silence", "snow"] {
        assert!(
            sandbox
                .messages(&format!("record {file} --as pal -o o.png"))
                .contains("no PAL sync")
        );
    }
    for name in ["s.png", "s.jpg", "s.mov", "s.wav"] {
        let command = format!("record s.ron --tap signal -o {name}");
        sandbox.refuses(&command, 1, "is not a name for samples");
    }
    sandbox.refuses(
        "record s.ron --tap signal --format png -o s.png",
        1,
        "cannot hold a video signal",
    );
    sandbox.refuses(
        "record s.ron --tap signal --mode vga -o s.s16",
        1,
        "no television takes 640x480",
    );
    sandbox.refuses(
        "record s.ron --tap signal --tube scope -o s.s16",
        1,
        "no video signal",
    );
}

#[test]
fn a_videos_signal_has_the_standards_clock() {
    let sandbox = Sandbox::new();
    sandbox.tool(
        "ffmpeg",
        "-v error -f lavfi -i testsrc=s=320x180:r=30:d=1 clip.mkv",
    );
    sandbox.run("record clip.mkv --mode 480i --tap signal --duration 0.1 -o clip.s16");
    assert_eq!(sandbox.read("clip.s16").len(), 2 * 1_431_818);
}

#[test]
fn samples_that_are_mistaken_for_something_else_are_named() {
    let sandbox = Sandbox::new();
    sandbox.refuses("record test-card -o card.s16", 1, "--tap signal");
    sandbox.run("record test-card --tap signal --duration 0.1 -o card.s16");
    sandbox.refuses("check card.s16", 1, "--as ntsc");
    assert_eq!(sandbox.messages("check card.s16 --as ntsc"), "");

    let unsigned = samples(&sandbox.read("card.s16"))
        .into_iter()
        .flat_map(|sample| (sample ^ i16::MIN).to_le_bytes());
    sandbox.write("unsigned", unsigned.collect::<Vec<_>>());
    assert!(
        sandbox
            .messages("check unsigned --as ntsc")
            .contains("signed")
    );
}
