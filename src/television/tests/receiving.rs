//! That the receiver finds the picture in the waveform alone.

use super::*;
use crate::broadcast::{NTSC, PAL, SAMPLES_PER_CYCLE};
use crate::television::Survey;
use crate::testing::at_each_simd_level;
use std::f32::consts::FRAC_1_SQRT_2;
use std::f64::consts::TAU;

#[test]
fn bars_come_back_within_four_levels() {
    at_each_simd_level(|instructions| {
        for mode in [
            "480i",
            "576i",
            "240p",
            "288p",
            "nes",
            "megadrive",
            "c64-pal",
        ] {
            for (key, value) in [
                ("decoder", "Notch"),
                ("decoder", "Comb"),
                ("signal", "SVideo"),
            ] {
                let bench = Bench::bars(mode).with(key, value);
                for number in [0, 1, 7] {
                    let error = worst_bar_error(&bench.decoded(&bench.field(number), 100));
                    assert!(error < 4.0, "{mode}, {value}, {instructions}: {error}");
                }
            }
        }
    });
}

/// What a set makes of a tone on a grey picture, at this share of the subcarrier's frequency.
fn tone_on_grey(frequency: f64) -> Vec<[f32; 3]> {
    const VOLTS: f64 = 0.05;
    /// Grey is above this, and sync and the burst are not.
    const PICTURE: f32 = 0.25;
    let bench = Bench::new("240p", |_| 0x808080).with("video_mhz", "100");
    let field = bench.field_after(0, |wire| {
        for (sample, volt) in wire.volts.iter_mut().enumerate() {
            if *volt > PICTURE {
                let cycles = frequency * sample as f64 / SAMPLES_PER_CYCLE as f64;
                *volt += (VOLTS * (TAU * cycles).sin()) as f32;
            }
        }
    });
    bench.decoded(&field, 100)[100..600].to_vec()
}

#[test]
fn the_chroma_band_pass_has_a_q_of_three() {
    let color = |frequency| tone_on_grey(frequency).into_iter().map(chroma).sum::<f32>();
    for edge in [5.0 / 6.0, 7.0 / 6.0] {
        let gain = color(edge) / color(1.0);
        assert!((gain - FRAC_1_SQRT_2).abs() < 0.03, "{gain} at {edge}");
    }
}

#[test]
fn the_trap_has_a_q_of_two() {
    let gain = |frequency| luma_range(&tone_on_grey(frequency)) / luma_range(&tone_on_grey(0.1));
    assert!(gain(1.0) < 0.01, "{}", gain(1.0));
    for edge in [0.75, 1.25] {
        let gain = gain(edge);
        assert!((gain - FRAC_1_SQRT_2).abs() < 0.03, "{gain} at {edge}");
    }
}

#[test]
fn neither_gain_nor_offset_changes_the_picture() {
    for mode in ["480i", "576i"] {
        let bench = Bench::bars(mode);
        for (gain, offset) in [(0.05, 0.0), (3.0, -2.0), (0.5, 0.7)] {
            let change = |wire: &mut Wire| {
                wire.volts
                    .iter_mut()
                    .for_each(|volt| *volt = *volt * gain + offset)
            };
            let error = worst_bar_error(&bench.decoded(&bench.field_after(2, change), 50));
            assert!(error < 4.0, "{mode} times {gain}: {error}");
        }
    }
}

#[test]
fn weak_chroma_is_brought_up_until_the_killer_acts() {
    let bench = Bench::bars("480i").with("signal", "SVideo");
    let row = |gain: f32| {
        let weaken = |wire: &mut Wire| {
            wire.chroma
                .iter_mut()
                .flatten()
                .for_each(|volt| *volt *= gain)
        };
        bench.decoded(&bench.field_after(0, weaken), 100)
    };
    assert!(worst_bar_error(&row(0.05)) < 4.0);
    assert!(row(0.02).into_iter().all(|pixel| chroma(pixel) < 0.01));
}

#[test]
fn snow_trips_the_killer() {
    let most_chroma = |noise: &str| {
        let row = Bench::bars("480i").with("noise", noise).middle_row();
        row.into_iter().map(chroma).fold(0.0, f32::max)
    };
    assert!(most_chroma("0.3") > 50.0);
    assert!(most_chroma("1") < 0.01);
}

#[test]
fn a_signal_that_is_late_is_found_with_its_field() {
    let bench = Bench::bars("480i");
    let receiver = Receiver::new(&bench.tube, bench.format.timing, bench.format.picture);
    for (late, parity) in [(40, 0), (-100, 0), (250, 1)] {
        let field = receiver.field(2, &bench.tube, |lines| {
            let mut wire = bench.wire(lines.start - late..lines.end - late);
            wire.first += 910 * late;
            wire
        });
        assert_eq!(field.parity, parity);
        for row in [0, 239] {
            assert!(worst_bar_error(&bench.decoded(&field, row)) < 4.0, "{late}");
        }
    }
}

/// Where the left half of the picture, which is white, ends in a `row`.
fn edge(bench: &Bench, field: &Field, row: usize) -> Option<usize> {
    let pixels = bench.decoded(field, row);
    pixels
        .windows(2)
        .position(|pair| pair[0][1] > 128.0 && pair[1][1] <= 128.0)
}

#[test]
fn the_line_hold_moves_the_picture_sideways_and_then_tears_it() {
    let edges = |off: &str| -> Vec<Option<usize>> {
        let bench = Bench::new("240p", |x| if x < 360 { WHITE } else { 0 }).with("h_hold", off);
        let field = bench.field(3);
        (0..240).map(|row| edge(&bench, &field, row)).collect()
    };
    let [slow, centered, fast] = ["-3", "0", "3"].map(|off| {
        let edges = edges(off);
        assert!(
            edges
                .iter()
                .all(|edge| edge.unwrap().abs_diff(edges[0].unwrap()) <= 1),
            "{off}"
        );
        edges[0].unwrap()
    });
    assert!(centered.abs_diff(381) <= 1, "{centered}");
    assert!(slow + 50 < centered && centered + 50 < fast);

    // Adler's equation has it slip √((1/11)² − 0.057²) of a line in each.
    let torn = edges("10");
    let slips = torn
        .windows(2)
        .filter(|pair| pair[0].is_some() && pair[1].is_none());
    assert!((16..=18).contains(&slips.count()));
}

#[test]
fn a_survey_finds_any_timing_at_any_gain_and_either_way_up() {
    for mode in ["480i", "576i", "240p", "nes", "megadrive", "amiga-pal"] {
        let bench = Bench::bars(mode);
        let sent = bench.format.timing;
        for (first_line, gain) in [(-3, 30000.0), (1, -900.0), (130, 200.0)] {
            let wire = bench.wire(first_line..first_line + 1320);
            let samples: Vec<f32> = wire
                .volts
                .iter()
                .map(|volt| (volt * gain + 1234.0).round())
                .collect();
            let survey = Survey::of(&samples, sent.standard).expect(mode);
            let found = survey.timing;
            assert!(
                (found.samples_per_line - sent.samples_per_line).abs() < 1e-6,
                "{mode}"
            );
            assert_eq!(
                (found.lines_per_field, found.is_interlaced),
                (sent.lines_per_field, sent.is_interlaced)
            );
            let frames = (found.origin + wire.first as f64) / sent.samples_per_frame();
            assert!(
                (frames - f64::from(first_line > 1)).abs() < 1e-5,
                "{mode}: {frames}"
            );
            assert!(
                (survey.gain * gain - 1.0).abs() < 0.01 && (survey.offset - 1234.0).abs() < 1.0
            );

            let other = if sent.standard.alternates {
                &NTSC
            } else {
                &PAL
            };
            assert!(Survey::of(&samples, other).is_none(), "{mode}");
        }
    }
}
