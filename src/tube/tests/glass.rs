//! The glass: a convolution with a Gaussian glow and with the ring of halation.

use super::plain::{PlainFace, PlainLight, colored, gaussian};
use super::scan_lines::Card;
use super::{SIZES, bare, each_pixel, exposed, farthest, measure, strokes};
use crate::hardware::Tube;
use crate::testing::at_each_simd_level;
use crate::units::Resolution;

const GLOW: f64 = 0.2;
const GLOW_RADIUS: f64 = 0.025;
const HALATION: f64 = 0.1;
const HALATION_RADIUS: f64 = 0.12;
const REFRACTIVE_INDEX: f64 = 1.52;
/// The model fades the halo out, by a fourth power, at this many times the ring's radius.
const HALO_END: f64 = 2.2;

/// The share of unpolarised light that the front of the glass reflects, by Fresnel's sine and tangent laws.
fn reflectance(incidence: f64) -> f64 {
    let sine = REFRACTIVE_INDEX * incidence.sin();
    if sine >= 1.0 {
        return 1.0;
    }
    let refraction = sine.asin();
    let perpendicular = (incidence - refraction).sin() / (incidence + refraction).sin();
    let parallel = (incidence - refraction).tan() / (incidence + refraction).tan();
    (perpendicular.powi(2) + parallel.powi(2)) / 2.0
}

/// The light that comes back `distance` from a matt point, up to a factor.
fn halo(distance: f64, ring: f64) -> f64 {
    // The ring is where rays at the critical angle land, after going up through the glass and down again.
    let critical = (1.0 / REFRACTIVE_INDEX).asin();
    let there_and_back = ring / critical.tan();
    // The laws are 0/0 at normal incidence.
    let incidence = distance.atan2(there_and_back).max(1e-6);
    // Lambert's cosine at the source and at the landing, over the square of the path.
    let irradiance = (incidence.cos() / distance.hypot(there_and_back)).powi(2);
    irradiance * reflectance(incidence) * fade(distance / ring)
}

fn fade(rings: f64) -> f64 {
    (1.0 - (rings / HALO_END).powi(4)).max(0.0)
}

/// The haze inside the halo, up to a factor.
fn haze(rings: f64) -> f64 {
    (-rings / 0.3).exp() * fade(rings)
}

/// The share of a pixel's light that is scattered to the one `right` and `down` from it.
struct Tap {
    right: i32,
    down: i32,
    share: f64,
}

fn taps(face: &PlainFace) -> Vec<Tap> {
    let ring = HALATION_RADIUS * face.scale;
    let glow_variance = (GLOW_RADIUS * face.scale).powi(2);
    let reach = (HALO_END * ring).ceil() as i32;
    let square = || (-reach..=reach).flat_map(|y| (-reach..=reach).map(move |x| (x, y)));
    let halo_at = |x: i32, y: i32| halo(f64::from(x).hypot(y.into()), ring);
    let whole_halo: f64 = square().map(|(x, y)| halo_at(x, y)).sum();
    let haze_at = |x: i32, y: i32| haze(f64::from(x).hypot(y.into()) / ring);
    let whole_haze: f64 = square().map(|(x, y)| haze_at(x, y)).sum();
    let tap = |(right, down): (i32, i32)| {
        let glow = gaussian(right.into(), glow_variance) * gaussian(down.into(), glow_variance);
        let halo =
            0.64 * halo_at(right, down) / whole_halo + 0.36 * haze_at(right, down) / whole_haze;
        Tap {
            right,
            down,
            share: GLOW * glow + HALATION * halo,
        }
    };
    square().map(tap).collect()
}

/// Each gun's light that is scattered to a pixel.
fn scattered(source: &PlainLight, taps: &[Tap], x: usize, y: usize, size: Resolution) -> [f64; 3] {
    // The outline hides the beam's light but does not stop it scattering. Light is lost beyond one cell
    // of 4 pixels above and below the frame.
    let gathered_rows = -4..size.height.next_multiple_of(4) as i32 + 4;
    let mut sums = [0.0; 3];
    for tap in taps {
        let (from_x, from_y) = (x as i32 - tap.right, y as i32 - tap.down);
        if gathered_rows.contains(&from_y) {
            for (sum, light) in sums.iter_mut().zip(source.at(from_x, from_y)) {
                *sum += tap.share * light;
            }
        }
    }
    sums
}

/// A pixel, and the red, green and blue that the glass should add to it.
struct Sample {
    x: usize,
    y: usize,
    scattered: [f64; 3],
}

/// Some pixels from all over the frame, and many from along the outline.
fn samples(tube: &Tube, source: &PlainLight, size: Resolution) -> Vec<Sample> {
    let face = PlainFace::new(tube, size);
    let taps = taps(&face);
    let all_over = each_pixel(size).step_by(97);
    let along_outline = each_pixel(size)
        .filter(|&(x, y)| (-0.5..2.0).contains(&face.depth(x, y)))
        .step_by(3);
    let sample = |(x, y): (usize, usize)| {
        let light = colored(tube, scattered(source, &taps, x, y, size));
        Sample {
            x,
            y,
            scattered: light.map(|light| light * face.coverage(x, y)),
        }
    };
    all_over.chain(along_outline).map(sample).collect()
}

/// `source` is the light of the phosphor behind the glass of `clear`.
fn check(clear: &Tube, source: &PlainLight, size: Resolution) {
    let tube = Tube {
        glow: GLOW,
        glow_radius: GLOW_RADIUS,
        halation: HALATION,
        halation_radius: HALATION_RADIUS,
        ..clear.clone()
    };
    let samples = samples(&tube, source, size);
    let brightest = samples
        .iter()
        .flat_map(|sample| sample.scattered)
        .fold(0.0, f64::max);
    let screen = exposed(clear, size);
    at_each_simd_level(|level| {
        let unscattered = measure(clear, &*screen, size);
        let found = measure(&tube, &*screen, size);
        let error = |sample: &Sample| {
            let index = sample.y * size.width + sample.x;
            let expected = std::array::from_fn(|channel| {
                (1.0 - GLOW - HALATION) * unscattered[index][channel] + sample.scattered[channel]
            });
            farthest(found[index], expected) / brightest
        };
        for sample in &samples {
            let Sample { x, y, .. } = sample;
            let error = error(sample);
            assert!(
                error < 0.05,
                "{size} at {x}, {y}, {level}: {error} of {brightest}"
            );
        }
    });
}

#[test]
fn the_glass_scatters_scan_lines_into_a_glow_and_a_ring() {
    let tube = bare("tv-ntsc");
    for size in SIZES {
        check(&tube, &Card::usual(&tube).plain_light(&tube, size), size);
    }
}

#[test]
fn the_glass_scatters_overscan_from_just_beyond_the_face() {
    let tube = Tube {
        picture: 1.06,
        ..bare("pvm")
    };
    for size in SIZES {
        check(&tube, &Card::usual(&tube).plain_light(&tube, size), size);
    }
}

#[test]
fn the_glass_scatters_strokes_into_a_glow_and_a_ring() {
    let tube = Tube {
        spot: 0.004,
        ..bare("color-vector")
    };
    for size in SIZES {
        check(&tube, &strokes::plain_light(&tube, size), size);
    }
}
