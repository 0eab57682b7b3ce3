//! What follows from sending colour and brightness down one wire.

use super::*;

/// The colour in the middle of a line on which white pixels repeat as `bits`, leftmost first.
///
/// The published hues are those before any gun is cut off, so the colour is turned down until none is.
fn color_of_pattern(mode: &str, bits: &str) -> [f32; 3] {
    let is_lit = |x: usize| bits.as_bytes()[x % bits.len()] == b'1';
    let bench = Bench::new(mode, |x| if is_lit(x) { WHITE } else { 0 });
    let row = bench.with("saturation", "0.2").middle_row();
    mean_color(&row[200..328])
}

#[test]
fn white_pixels_have_the_apple_iis_hues() {
    // The high bit delays a byte by half a pixel, which is one of double resolution.
    for (mode, bits, published) in [
        ("apple2", "10", 45.0),
        ("apple2", "01", 225.0),
        ("apple2-double", "0110", 315.0),
        ("apple2-double", "1001", 135.0),
    ] {
        let color = color_of_pattern(mode, bits);
        assert!(
            degrees_apart(hue(color), published) < 2.0,
            "{bits}: {color:?}"
        );
        assert!(chroma(color) > 20.0, "{bits}: {color:?}");
    }
    assert!(
        color_of_pattern("apple2", "11")
            .iter()
            .all(|gun| (gun - 255.0).abs() < 1.0)
    );
}

#[test]
fn white_pixels_have_cgas_hues() {
    /// A linear encoder gives a pattern and its complement opposite hues. The card's are up to so far from that.
    const UNEVENNESS: f32 = 6.0;
    for (bits, published) in [
        ("0001", 257.0),
        ("0010", 347.0),
        ("0100", 77.0),
        ("1000", 167.0),
        ("0011", 299.0),
        ("0110", 29.0),
        ("1100", 119.0),
        ("1001", 209.0),
        ("0111", 341.0),
        ("1110", 72.0),
        ("1101", 162.0),
        ("1011", 252.0),
    ] {
        let color = color_of_pattern("cga640", bits);
        assert!(
            degrees_apart(hue(color), published) < 2.0 + UNEVENNESS,
            "{bits}: {color:?}"
        );
        assert!(chroma(color) > 12.0, "{bits}: {color:?}");
    }
    for bits in ["0101", "1010"] {
        assert!(chroma(color_of_pattern("cga640", bits)) < 1.0);
    }
}

#[test]
fn the_mega_drives_stripes_blend_into_rainbows_thirty_pixels_apart() {
    let stripes = || Bench::new("megadrive", |x| [0x606060, 0xa0a0a0][x % 2]);
    let composite = stripes().middle_row();
    let s_video = stripes().with("signal", "SVideo").middle_row();
    assert!(luma_range(&s_video[100..600]) > 50.0);
    assert!(luma_range(&composite[100..600]) < 10.0);

    // Thirty pixels are 64 samples.
    let hue_at = |x: usize| hue(mean_color(&composite[x..x + 4]));
    assert!(degrees_apart(hue_at(200), hue_at(264)) < 2.0);
    assert!(degrees_apart(hue_at(200), hue_at(232)) > 170.0);
    assert!(s_video[100..600].iter().all(|pixel| chroma(*pixel) < 0.1));
}

#[test]
fn a_comb_leaves_less_dot_crawl_than_a_notch_and_s_video_none() {
    for mode in ["480i", "576i"] {
        // The two colours are as bright as each other, and far from clipping.
        let crawl = |key: &str, value: &str| {
            let bench =
                Bench::new(mode, |x| if x < 360 { 0x50a050 } else { 0xc050c0 }).with(key, value);
            let row = bench.middle_row();
            luma_range(&row[row.len() / 2 - 30..][..60])
        };
        let notch = crawl("decoder", "Notch");
        assert!(notch > 20.0, "{mode}: {notch}");
        assert!(
            crawl("decoder", "Comb") < notch / 3.0,
            "{mode}: {} for {notch}",
            crawl("decoder", "Comb")
        );
        assert!(crawl("signal", "SVideo") < 1.0, "{mode}");
    }
}

#[test]
fn a_phase_error_turns_ntscs_hue_but_costs_pal_only_saturation() {
    const COLOR: u32 = 0xa06070;
    let sent = levels(COLOR);
    let two_lines = |mode: &str, delay_line: &str| {
        let bench = Bench::new(mode, |_| COLOR)
            .with("tint", "40")
            .with("delay_line", delay_line);
        let field = bench.field(0);
        [100, 101].map(|row| mean_color(&bench.decoded(&field, row)[300..400]))
    };
    for color in two_lines("480i", "true") {
        assert!(degrees_apart(hue(color), hue(sent) + 40.0) < 1.0);
        assert!((chroma(color) / chroma(sent) - 1.0).abs() < 0.01);
    }
    for color in two_lines("576i", "true") {
        assert!(degrees_apart(hue(color), hue(sent)) < 1.0);
        assert!((chroma(color) / chroma(sent) - 40.0_f32.to_radians().cos()).abs() < 0.01);
    }
    let [upper, lower] = two_lines("576i", "false");
    assert!(
        (degrees_apart(hue(upper), hue(lower)) - 80.0).abs() < 1.0,
        "Hanover bars"
    );
}

#[test]
fn a_monochrome_set_shows_the_subcarrier_as_dots() {
    let row = Bench::bars("480i").with("phosphor", "P4").middle_row();
    assert!(luma_range(bar(&row, 0)) < 1.0);
    assert!(luma_range(bar(&row, 3)) > 100.0);
}

#[test]
fn a_ghost_is_a_weaker_copy_a_little_to_the_right() {
    let bench = Bench::new("480i", |x| {
        if (300..312).contains(&x) {
            WHITE
        } else {
            0x404040
        }
    });
    let row = bench
        .with("signal", "SVideo")
        .with("ghost", "0.25")
        .middle_row();
    let above_grey = |x: usize| row[x][1] - row[100][1];
    // 1.7 µs is 24 samples.
    assert!((above_grey(324 + 24) / above_grey(324) - 0.25).abs() < 0.01);
}

#[test]
fn sharpness_overshoots_at_an_edge_and_leaves_a_level_alone() {
    let row = |sharpness: &str| {
        let bench = Bench::new("480i", |x| if x < 360 { 0x404040 } else { 0xa0a0a0 });
        bench
            .with("signal", "SVideo")
            .with("sharpness", sharpness)
            .middle_row()
    };
    assert!(luma_range(&row("0")[300..460]) < 102.0);
    assert!(luma_range(&row("2")[300..460]) > 130.0);
    assert!((row("2")[500][0] - 160.0).abs() < 1.0);
}
