//! What a television does with each kind of input.

use super::paint;
use crate::sandbox::Sandbox;
use image::RgbImage;

#[test]
fn a_timing_that_no_television_takes_falls_back_to_rgb_with_one_note() {
    let sandbox = Sandbox::new();
    for options in ["--mode vga", "--resolution 640x480", "--mode mda"] {
        let record = format!("s.ron --tube tv-ntsc {options} --size 160x120");
        let messages = sandbox.messages(&format!("record {record} --frames 3 -o o.gif"));
        assert_eq!(messages.matches("is fed RGB").count(), 1, "{messages}");
        assert!(sandbox.picture(&record) == sandbox.picture(&format!("{record} --set signal=Rgb")));
    }
    for (options, signal) in [
        ("--tube tv-ntsc", "NTSC composite"),
        ("--tube tv-pal", "PAL composite"),
        ("--tube tv-worn", "NTSC RF"),
        ("--tube amber --set signal=s-video", "NTSC S-Video"),
        ("--tube tv-ntsc --set signal=Rgb", "RGB"),
        ("--tube tv-worn --set signal=Rgb", "RGB"),
    ] {
        assert_eq!(
            sandbox.json(&format!("check s.ron {options} --json"))["raster"]["signal"],
            signal
        );
        assert_eq!(sandbox.messages(&format!("check s.ron {options}")), "");
    }
    for (key, value) in [("tint", "9"), ("delay_line", "false")] {
        let messages = sandbox.messages(&format!("check s.ron --tube pvm --set {key}={value}"));
        assert!(messages.contains(&format!("`{key}` changes nothing")));
    }
}

#[test]
fn ordinary_video_runs_at_the_televisions_standard_and_a_consoles_does_not() {
    let sandbox = Sandbox::new();
    for size in ["1280x720", "640x480", "256x224"] {
        sandbox.tool(
            "ffmpeg",
            &format!("-f lavfi -i testsrc2=s={size}:r=30000/1001:d=0.2 -c:v ffv1 {size}.mkv"),
        );
    }
    for (arguments, height, is_interlaced, line_hz) in [
        ("1280x720.mkv", 480, true, 15734.3),
        ("640x480.mkv --set signal=Rgb", 480, true, 15734.3),
        ("1280x720.mkv --tube tv-pal", 576, true, 15625.0),
        ("256x224.mkv", 224, false, 15704.3),
    ] {
        let raster = &sandbox.json(&format!("check {arguments} --json"))["raster"];
        assert_eq!(raster["height"], height, "{arguments}");
        assert_eq!(raster["interlaced"], is_interlaced, "{arguments}");
        assert!(
            (raster["line_rate_hz"].as_f64().unwrap() - line_hz).abs() < 0.1,
            "{raster}"
        );
    }
    let letterboxed = sandbox.picture("1280x720.mkv --tap framebuffer");
    let lit_rows = letterboxed
        .rows()
        .filter(|row| row.clone().any(|pixel| pixel.0 != [0; 3]));
    assert_eq!(lit_rows.count(), 360);
}

#[test]
fn a_slow_video_is_never_woven_from_two_of_its_pictures() {
    let sandbox = Sandbox::new();
    let flashing = "color=s=480x360:r=25:d=0.6,geq=lum=16+200*mod(N\\,2):cb=128:cr=128";
    sandbox.tool("ffmpeg", &format!("-f lavfi -i {flashing} -c:v ffv1 v.mkv"));
    let frames = sandbox
        .run("record v.mkv --fps 25 --size 64x48 --format raw -o -")
        .stdout;
    for (index, frame) in frames.chunks(64 * 48 * 4).enumerate() {
        let red = frame[(24 * 64 + 32) * 4 + 2];
        assert!(
            if index % 2 == 0 { red < 60 } else { red > 210 },
            "frame {index}: {red}"
        );
    }
}

/// The mean difference between two neighbouring pixels' brightness, along the middle of the picture.
fn ripple(picture: &RgbImage) -> f64 {
    let luma = |x: u32| {
        let [red, green, blue] = picture.get_pixel(x, picture.height() / 2).0.map(f64::from);
        0.299 * red + 0.587 * green + 0.114 * blue
    };
    (400..800)
        .map(|x| (luma(x) - luma(x + 4)).abs())
        .sum::<f64>()
        / 400.0
}

#[test]
fn a_mega_drives_stripes_blend_on_composite_and_not_on_rgb() {
    let sandbox = Sandbox::new();
    paint(&sandbox, "p.png", (320, 224), |x, _| {
        [[80; 3], [150; 3]][x as usize % 2]
    });
    let ripple = |signal: &str| {
        ripple(&sandbox.picture(&format!(
            "p.png --tube tv-ntsc --set mask=none --set signal={signal} --size 1280x960"
        )))
    };
    assert!(ripple("Rgb") > 12.0, "{}", ripple("Rgb"));
    assert!(
        ripple("Composite") < ripple("Rgb") / 5.0,
        "{}",
        ripple("Composite")
    );
}

#[test]
fn dither_keeps_a_shades_light_and_a_palettes_own_colours() {
    let sandbox = Sandbox::new();
    let light = |level: u8| (f64::from(level) / 255.0).powf(2.2);
    let buffer = |color: [u8; 3], options: &str| {
        paint(&sandbox, "p.png", (32, 32), |_, _| color);
        sandbox.picture(&format!(
            "p.png --tube ideal-raster {options} --tap framebuffer"
        ))
    };
    for (depth, own, tolerance) in [
        ("Palette", [109, 36, 170], 0.005),
        ("Cga", [170, 85, 0], 0.04),
    ] {
        let dithered = format!("--set depth={depth} --set dither=true");
        assert!(buffer(own, &dithered).pixels().all(|pixel| pixel.0 == own));
        for color in [[128, 128, 128], [200, 120, 40], [50, 90, 130]] {
            let plain = buffer(color, &format!("--set depth={depth}"));
            assert!(plain.pixels().all(|pixel| pixel == plain.get_pixel(0, 0)));
            let mixed = buffer(color, &dithered);
            for gun in 0..3 {
                let mean = mixed.pixels().map(|pixel| light(pixel[gun])).sum::<f64>() / 1024.0;
                assert!(
                    (mean - light(color[gun])).abs() < tolerance,
                    "{depth}, {color:?}: {mean}"
                );
            }
        }
    }
}

#[test]
fn even_stripes_stay_even_when_a_mode_enlarges_them() {
    let sandbox = Sandbox::new();
    let stripes = RgbImage::from_fn(256, 224, |x, _| image::Rgb([(x % 2 * 255) as u8; 3]));
    stripes.save(sandbox.path("p.png")).unwrap();
    let buffer = sandbox.picture("p.png --tube tv-ntsc --mode playstation --tap framebuffer");
    assert_eq!(buffer.width(), 320);
    // Four of its pixels make five.
    for x in 5..320 {
        assert_eq!(
            buffer.get_pixel(x, 100),
            buffer.get_pixel(x - 5, 100),
            "{x}"
        );
    }
}
