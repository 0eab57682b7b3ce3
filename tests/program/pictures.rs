//! Small reference pictures, each of one thing. `scripts/pictures` makes them again.

use crate::sandbox::{Sandbox, levels_apart};
use image::{Rgb, RgbImage};
use std::path::{Path, PathBuf};

/// One level absorbs the difference between processors with and without fused multiply-add.
const TOLERANCE: u8 = 1;
/// A difference is multiplied by this, so that a few levels can be seen.
const DIFFERENCE_GAIN: u8 = 32;
/// When this variable is set, the references are replaced instead of compared.
const REGENERATE: &str = "GLOWTUBE_REGENERATE_PICTURES";

fn references() -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/pictures")
}

fn sandbox() -> Sandbox {
    let sandbox = Sandbox::new();
    sandbox.write("figure.ron", include_str!("../pictures/figure.ron"));
    sandbox
}

/// A still of the figure.
fn figure(options: &str) -> RgbImage {
    sandbox().picture(&format!("figure.ron {options}"))
}

/// Compares pictures with their references, and fails once for all that differ.
#[derive(Default)]
struct Album {
    failures: Vec<String>,
}

impl Album {
    fn check(&mut self, name: &str, actual: &RgbImage) {
        let path = references().join(format!("{name}.png"));
        let expected = image::open(&path).map(|picture| picture.into_rgb8());
        let fault = match &expected {
            Ok(expected) => mismatch(expected, actual),
            Err(cause) => Some(format!("it has no reference: {cause}")),
        };
        let Some(fault) = fault else { return };
        let folder = write_evidence(name, expected.ok().as_ref(), actual);
        if std::env::var_os(REGENERATE).is_some() {
            actual.save(&path).unwrap();
        }
        // A run that regenerates fails too, so that it cannot pass unnoticed.
        self.failures
            .push(format!("{name}: {fault}; see {}", folder.display()));
    }

    #[track_caller]
    fn close(self) {
        assert!(self.failures.is_empty(), "\n{}", self.failures.join("\n"));
    }
}

fn mismatch(expected: &RgbImage, actual: &RgbImage) -> Option<String> {
    if expected.dimensions() != actual.dimensions() {
        return Some(format!(
            "it is {:?}, not {:?}",
            actual.dimensions(),
            expected.dimensions()
        ));
    }
    let apart = levels_apart(expected, actual);
    (apart > TOLERANCE).then(|| format!("it differs by {apart} levels"))
}

/// Writes `expected.png`, `actual.png` and `difference.png`, and gives their folder.
fn write_evidence(name: &str, expected: Option<&RgbImage>, actual: &RgbImage) -> PathBuf {
    let folder = Path::new(env!("CARGO_TARGET_TMPDIR"))
        .join("pictures")
        .join(name);
    std::fs::create_dir_all(&folder).unwrap();
    actual.save(folder.join("actual.png")).unwrap();
    if let Some(expected) = expected {
        expected.save(folder.join("expected.png")).unwrap();
        difference(expected, actual)
            .save(folder.join("difference.png"))
            .unwrap();
    }
    folder
}

fn difference(expected: &RgbImage, actual: &RgbImage) -> RgbImage {
    RgbImage::from_fn(actual.width(), actual.height(), |x, y| {
        let before = expected.get_pixel_checked(x, y).unwrap_or(&Rgb([0; 3]));
        let after = actual.get_pixel(x, y);
        Rgb(std::array::from_fn(|channel| {
            before[channel]
                .abs_diff(after[channel])
                .saturating_mul(DIFFERENCE_GAIN)
        }))
    })
}

#[test]
fn two_levels_are_a_mismatch_and_leave_three_pictures() {
    let grey = |level| RgbImage::from_pixel(4, 3, Rgb([level; 3]));
    assert_eq!(mismatch(&grey(100), &grey(101)), None);
    assert_eq!(
        mismatch(&grey(100), &grey(102)).unwrap(),
        "it differs by 2 levels"
    );

    let folder = write_evidence("self-test", Some(&grey(100)), &grey(102));
    for (name, level) in [
        ("expected.png", 100),
        ("actual.png", 102),
        ("difference.png", 64),
    ] {
        assert_eq!(
            image::open(folder.join(name)).unwrap().into_rgb8(),
            grey(level),
            "{name}"
        );
    }
    std::fs::remove_dir_all(folder).unwrap();
}

#[test]
fn each_preset() {
    let mut album = Album::default();
    for name in glowtube::Tube::preset_names() {
        album.check(
            &format!("tube-{name}"),
            &figure(&format!("--tube {name} --size 200x150")),
        );
    }
    album.close();
}

#[test]
fn each_mask() {
    let mut album = Album::default();
    for mask in ["grille", "slot", "dot"] {
        let options = format!(
            "--tube ideal-raster --phosphor P22 --set mask={mask} --set triads=50 --size 240x180"
        );
        album.check(&format!("mask-{mask}"), &figure(&options));
    }
    album.close();
}

#[test]
fn each_close_up() {
    let mut album = Album::default();
    for tube in ["pvm", "tv-ntsc", "vga", "amber", "scope"] {
        let options = format!("--tube {tube} --zoom 48 --center 160,120 --size 200x150");
        let sandbox = sandbox();
        sandbox.write(
            "a.ron",
            "Scene(items: [Line(from: (150, 114), to: (170, 126))])",
        );
        album.check(
            &format!("close-{tube}"),
            &sandbox.picture(&format!("a.ron {options}")),
        );
    }
    album.close();
}

#[test]
fn cabinets() {
    let mut album = Album::default();
    for (name, options) in [
        ("side", "--tube tv-ntsc --size 280x180"),
        ("round", "--tube radar --background wheat --size 180x200"),
        ("turned", "--tube pvm --rotate 90 --size 200x220"),
    ] {
        album.check(
            &format!("cabinet-{name}"),
            &figure(&format!("--cabinet {options}")),
        );
    }
    album.close();
}

#[test]
fn each_graticule() {
    let mut album = Album::default();
    for graticule in ["grid", "polar"] {
        let options = format!("--tube ideal-vector --set graticule={graticule} --size 200x150");
        album.check(&format!("graticule-{graticule}"), &figure(&options));
    }
    album.close();
}

#[test]
fn each_overlay() {
    // At this moment both beams are part of the way through the figure.
    let slow_motion =
        "--tube ideal-raster --tube ideal-vector --set writing_speed=0.6 --start 7ms --speed 0.1";
    let mut album = Album::default();
    for overlay in [
        "captions",
        "title",
        "beam",
        "moves",
        "ghost",
        "voltages",
        "status",
        "budget",
        "magnifier",
        "clock",
    ] {
        let options = format!("{slow_motion} --size 400x220 --overlay none,{overlay}");
        album.check(&format!("overlay-{overlay}"), &figure(&options));
    }
    album.close();
}

#[test]
fn the_displays_opened_up() {
    let mut album = Album::default();
    for (name, arguments) in [
        ("overlay-memory", "memory --start 7"),
        ("overlay-memory-palette", "palette"),
        ("overlay-inside", "inside --start 1.4"),
    ] {
        album.check(
            name,
            &sandbox().picture(&format!("{arguments} --size 640x400")),
        );
    }
    album.close();
}

#[test]
fn a_televisions_signal() {
    let mut album = Album::default();
    for (name, options) in [
        ("overlay-waveform", "--overlay waveform --size 400x320"),
        (
            "sync-rolling",
            "--set v_hold=12 --start 0.06 --size 200x150",
        ),
        ("sync-tearing", "--set h_hold=6.2 --size 200x150"),
    ] {
        album.check(name, &sandbox().picture(&format!("test-card {options}")));
    }
    album.close();
}

#[test]
fn a_comparison() {
    let mut album = Album::default();
    album.check("comparison", &figure("--display both --size 480x220"));
    album.close();
}

#[test]
fn each_layout() {
    let mut album = Album::default();
    for (name, options) in [
        ("stack", "--layout stack --size 240x400"),
        ("stack-wide", "--layout stack --size 440x220"),
        ("wipe", "--wipe 0.4 --size 400x260"),
    ] {
        album.check(&format!("layout-{name}"), &figure(options));
    }
    album.close();
}

#[test]
fn step_mode() {
    const WIDTH: u32 = 560;
    const HEIGHT: u32 = 315;
    /// A few decisions into the line.
    const FRAME: usize = 5;

    let sandbox = sandbox();
    sandbox.run(&format!(
        "trace line 2 3 9 7 --size {WIDTH}x{HEIGHT} --fps 1 -o steps.raw"
    ));
    let clip = sandbox.read("steps.raw");
    let frame = clip
        .chunks(4 * (WIDTH * HEIGHT) as usize)
        .nth(FRAME)
        .unwrap();
    let levels = frame
        .chunks(4)
        .flat_map(|pixel| [pixel[2], pixel[1], pixel[0]]);

    let mut album = Album::default();
    album.check(
        "step-mode",
        &RgbImage::from_vec(WIDTH, HEIGHT, levels.collect()).unwrap(),
    );
    album.close();
}

#[test]
fn a_traced_grid() {
    let sandbox = sandbox();
    sandbox.run("trace circle 5 -o grid.png");

    let mut album = Album::default();
    album.check("trace-grid", &sandbox.image("grid.png"));
    album.close();
}
