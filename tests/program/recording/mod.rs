//! What `record` draws, how its frames fit together, and what it warns of.

mod comparing;
mod failures;
mod formats;
#[cfg(unix)]
mod outputs;
mod overlays;

use crate::sandbox::{Sandbox, levels_apart, succeed};
use image::{ImageFormat, Rgb, RgbImage};

#[test]
fn the_tapped_frame_buffer_has_the_very_pixels() {
    let buffer = Sandbox::new().picture("s.ron --tap framebuffer");
    assert_eq!(buffer.dimensions(), (320, 240));

    let pixel = |x: u32, y: u32| buffer.get_pixel(x, 239 - y).0;
    assert_eq!(pixel(10, 21), [255; 3], "the point");
    assert_eq!(pixel(10, 20), [0; 3], "below the point");
    assert_eq!(pixel(25, 14), [255; 3], "the line");
    assert_eq!(pixel(40, 60), [0x33, 0xff, 0x66], "the polyline");
    assert_eq!(pixel(130, 40), [255, 165, 0], "the polygon");
    assert_eq!(pixel(210, 120), [255; 3], "the circle");
}

#[test]
fn a_picture_goes_straight_into_the_frame_buffer() {
    let sandbox = Sandbox::new();
    let color = |x: u32, y: u32| Rgb([x * 7, y * 11, x * y].map(|level| level as u8));
    let card = RgbImage::from_fn(37, 23, color);
    card.save_with_format(sandbox.path("card"), ImageFormat::Png)
        .unwrap();
    assert!(sandbox.picture("card --tap framebuffer") == card);
}

#[test]
fn the_bytes_do_not_depend_on_the_number_of_threads_and_parts_join_up() {
    let sandbox = Sandbox::new();
    let clip = "record s.ron --tube tv-ntsc --tube radar --size 300x200 --fps 20 --format raw -o -";
    let whole = |threads: &str| {
        let mut command = sandbox.command(&format!("{clip} --duration 1"));
        succeed(command.env("RAYON_NUM_THREADS", threads)).stdout
    };
    assert!(whole("1") == whole("5"));

    let part = |options: &str| sandbox.run(&format!("{clip} {options}")).stdout;
    let first = part("--start 0 --duration 0.35");
    let second = part("--start 350ms --duration 0.65");
    assert!(levels_apart(&whole("2"), &[first, second].concat()) <= 1);
}

#[test]
fn a_part_that_would_overlap_the_next_says_where_that_starts() {
    let sandbox = Sandbox::new();
    let notes = |options: &str| {
        sandbox.messages(&format!(
            "record s.ron --size 16x12 --fps 59.94 {options} -o a.raw"
        ))
    };
    let advice = "60 frames, so a next part needs --start 3.001";
    assert!(notes("--start 2 --duration 1").contains(advice));
    assert!(!notes("--start 2.002 --duration 1.001").contains("note"));
    assert!(!notes("--duration 1").contains("note"));
}

#[test]
fn a_start_after_the_end_is_refused() {
    let sandbox = Sandbox::new();
    sandbox.run("record s.ron --duration 0.1 -o s.wav");
    let expected = "the input ends at 0.10 s, before --start";
    sandbox.refuses("record s.wav --start 60 -o b.raw", 1, expected);
}

#[test]
fn built_in_scenes_keep_to_the_three_flash_rule_and_a_strobe_is_warned_of() {
    let sandbox = Sandbox::new();
    let warns = |input: &str| {
        let arguments = format!("record {input} --size 192x84 --overlay none --format raw -o clip");
        sandbox.messages(&arguments).contains("WCAG")
    };
    for line in sandbox.text("list scenes").lines() {
        let name = line.split(' ').next().unwrap();
        assert!(!warns(name), "{name}");
        assert!(!warns(&format!("{name} --display both")), "{name}");
    }

    let strobe = r#"Scene(items: [
        Rectangle(at: (0, 0), size: (320, 240), fill: "white", visible: "square(8 * t)"),
    ])"#;
    sandbox.write("strobe.ron", strobe);
    assert!(warns("strobe.ron --duration 2"));
}

#[test]
fn with_no_display_the_tour_records_itself() {
    let sandbox = Sandbox::new();
    sandbox.write("glowtube-tour.gif", "precious");
    assert!(sandbox.messages("").contains("wrote glowtube-tour-2.gif"));
    assert!(sandbox.read("glowtube-tour-2.gif").starts_with(b"GIF89a"));
    assert_eq!(sandbox.read("glowtube-tour.gif"), b"precious");
}
