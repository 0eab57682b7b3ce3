//! The encoder's samples, measured as an instrument would.

use super::*;
use crate::broadcast::{NTSC, PAL, Standard};
use crate::units::Seconds;
use std::f32::consts::FRAC_PI_2;

const IRE: f32 = 140.0;
const MILLIVOLTS: f32 = 1000.0;
/// Of yellow, cyan, green, magenta, red and blue.
const HUES: [f32; 6] = [167.1, 283.5, 240.7, 60.7, 103.5, 347.1];

struct Reading {
    level: f32,
    peak_to_peak: f32,
    degrees: f32,
}

/// Of four cycles round a `time` after the sync of `line`.
fn read(bench: &Bench, line: i64, time: Seconds) -> Reading {
    let timing = &bench.format.timing;
    let wire = bench.wire(line..line + 1);
    let middle = (timing.place(line as f64) + timing.standard.samples(time)) as i64;
    let mut sums = [0.0; 3];
    for number in middle - 8..middle + 8 {
        let (sine, cosine) = (FRAC_PI_2 * (number % 4) as f32).sin_cos();
        for (sum, factor) in sums.iter_mut().zip([1.0, 2.0 * sine, 2.0 * cosine]) {
            *sum += wire.volts[(number - wire.first) as usize] * factor / 16.0;
        }
    }
    let [level, u, v] = sums;
    Reading {
        level,
        peak_to_peak: 2.0 * u.hypot(v),
        degrees: v.atan2(u).to_degrees(),
    }
}

fn read_bar(bench: &Bench, line: i64, index: usize) -> Reading {
    let picture = bench.format.picture;
    let place = picture.left + picture.width * (index as f64 + 0.5) / BARS.len() as f64;
    read(bench, line, bench.format.sample_rate.period() * place)
}

#[test]
fn ntsc_bars_are_within_one_ire_and_two_degrees_of_the_table() {
    let lumas = [76.9, 69.0, 56.1, 48.2, 36.2, 28.2, 15.4, 7.5];
    let chromas = [0.0, 62.1, 87.7, 81.9, 81.9, 87.7, 62.1, 0.0];
    let bench = Bench::bars("480i");
    for line in [100, 101, 400] {
        let burst = read(&bench, line, Seconds(6.55e-6));
        assert!((burst.peak_to_peak * IRE - 40.0).abs() < 1.0);
        assert!((read(&bench, line, Seconds(2.3e-6)).level * IRE + 40.0).abs() < 0.1);
        for index in 0..BARS.len() {
            let bar = read_bar(&bench, line, index);
            assert!((bar.level * IRE - lumas[index]).abs() < 1.0, "bar {index}");
            assert!(
                (bar.peak_to_peak * IRE - chromas[index]).abs() < 1.0,
                "bar {index}"
            );
        }
        for (index, hue) in (1..).zip(HUES) {
            let from_burst = read_bar(&bench, line, index).degrees - burst.degrees;
            assert!(degrees_apart(from_burst + 180.0, hue) < 2.0, "bar {index}");
        }
    }
}

#[test]
fn pal_bars_match_the_table_with_v_reversed_on_every_other_line() {
    let lumas = [525.0, 465.0, 368.0, 308.0, 217.0, 157.0, 60.0, 0.0];
    let chromas = [0.0, 470.0, 664.0, 620.0, 620.0, 664.0, 470.0, 0.0];
    let one_ire = MILLIVOLTS / IRE;
    let bench = Bench::bars("576i");
    for (line, sign) in [(100, 1.0), (101, -1.0)] {
        let burst = read(&bench, line, Seconds(6.7e-6));
        assert!((burst.peak_to_peak * MILLIVOLTS - 300.0).abs() < one_ire);
        assert!(degrees_apart(burst.degrees, sign * 135.0) < 2.0);
        for index in 0..BARS.len() {
            let bar = read_bar(&bench, line, index);
            assert!(
                (bar.level * MILLIVOLTS - lumas[index]).abs() < one_ire,
                "bar {index}"
            );
            assert!(
                (bar.peak_to_peak * MILLIVOLTS - chromas[index]).abs() < one_ire,
                "bar {index}"
            );
        }
        for (index, hue) in (1..).zip(HUES) {
            assert!(degrees_apart(read_bar(&bench, line, index).degrees, sign * hue) < 2.0);
        }
    }
}

/// A letter for each pulse that starts in `lines`: `L`ine, `e`qualising or `B`road. Each must have its width.
fn pulses(bench: &Bench, lines: Range<i64>) -> String {
    let standard: &Standard = bench.format.timing.standard;
    let wire = bench.wire(lines);
    let is_low = |volt: &f32| *volt < standard.sync_level / 2.0;
    let kinds = [
        (standard.sync, 'L'),
        (standard.equalising, 'e'),
        (standard.broad, 'B'),
    ];
    let letter = |run: &[f32]| {
        let fits = |(width, _): &(Seconds, char)| {
            (standard.samples(*width) - run.len() as f64).abs() <= 1.0
        };
        kinds
            .into_iter()
            .find(fits)
            .map_or('?', |(_, letter)| letter)
    };
    let runs = wire.volts.chunk_by(|a, b| is_low(a) == is_low(b));
    // The burst dips for a sample or two.
    runs.filter(|run| is_low(&run[0]) && run.len() > 2)
        .map(letter)
        .collect()
}

#[test]
fn each_field_has_its_equalising_and_broad_pulses() {
    for (mode, standard, second_field) in [
        ("480i", &NTSC, 258),
        ("576i", &PAL, 308),
        ("nes", &NTSC, 258),
    ] {
        let bench = Bench::new(mode, |_| WHITE);
        let count = standard.broad_pulses as usize;
        let train = ["e", "B", "e"].map(|pulse| pulse.repeat(count)).concat();
        for first in [-4, second_field] {
            assert_eq!(
                pulses(&bench, first..first + 14).trim_matches('L'),
                train,
                "{mode}"
            );
        }
        assert_eq!(pulses(&bench, 10..250), "L".repeat(240), "{mode}");
    }
}

#[test]
fn the_subcarrier_repeats_after_four_fields_or_eight() {
    for (mode, lines) in [("480i", 1050), ("576i", 2500)] {
        let bench = Bench::bars(mode);
        let apart = |later: i64| {
            let (now, then) = (
                bench.wire(100..101).volts,
                bench.wire(100 + later..101 + later).volts,
            );
            now.iter()
                .zip(then)
                .map(|(a, b)| (a - b).abs())
                .fold(0.0, f32::max)
        };
        assert!(apart(lines) < 1e-3, "{mode}");
        assert!(apart(lines / 2) > 0.3, "{mode}");
    }
}

#[test]
fn each_machine_has_its_cycles_in_a_line() {
    for (mode, cycles, lines) in [
        ("nes", 227.0 + 1.0 / 3.0, 262.0),
        ("nes-pal", 284.0 + 1.0 / 6.0, 312.0),
        ("snes", 227.0 + 1.0 / 3.0, 262.0),
        ("megadrive", 228.0, 262.0),
        ("apple2", 228.0, 262.0),
        ("apple2-double", 228.0, 262.0),
        ("cga320", 228.0, 262.0),
        ("cga640", 228.0, 262.0),
        ("c64", 227.5, 263.0),
        ("c64-pal", 283.5, 312.0),
        ("spectrum", 283.7516, 312.0),
        ("amiga", 227.5, 263.0),
        ("amiga-pal", 283.75, 313.0),
        ("playstation", 227.5, 263.0),
    ] {
        let timing = Bench::bars(mode).format.timing;
        assert!(
            (timing.samples_per_line / 4.0 - cycles).abs() < 1e-9,
            "{mode}"
        );
        assert_eq!(timing.lines_per_field, lines, "{mode}");
    }
    for mode in ["vga", "mda", "ega", "mode13h", "mac"] {
        assert_eq!(Format::of(&Mode::parse(mode).unwrap()), None);
    }
}

#[test]
fn the_nes_alternates_between_two_patterns() {
    let bench = Bench::bars("nes");
    let phase = |frame: i64| {
        let line = 100 + 262 * frame;
        let at_sync = 90.0 * (bench.format.timing.place(line as f64) % 4.0) as f32;
        read(&bench, line, Seconds(6.55e-6)).degrees + at_sync
    };
    for frame in 0..6 {
        assert!(degrees_apart(phase(frame), phase(frame + 2)) < 1.0);
        assert!((degrees_apart(phase(frame), phase(frame + 1)) - 120.0).abs() < 1.0);
    }
}
