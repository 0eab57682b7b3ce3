//! Each fast kernel against a plain one in `f64`, with every set of vector instructions that the machine has.

use super::optics::halation::density;
use super::spot::{line_peak, pixel_variance};
use super::*;
use crate::geometry::Point;
use crate::hardware::{Mask, Mode, Tube};
use crate::simd::Aligned;
use crate::testing::at_each_simd_level;
use crate::units::{Hertz, Interval, Resolution, Seconds};
use fearless_simd::Simd;
use std::f64::consts::{SQRT_2, TAU};

/// Neither side is a whole number of tiles or bands.
const SIZE: Resolution = Resolution::new(333, 250);
const SPEED: f64 = 360.0;

/// A picture, and the tube's face in it.
struct Picture<P> {
    pixels: Vec<P>,
    face: Face,
}

impl<P: Pixel> Picture<P> {
    fn of(tube: &Tube, screen: &dyn Emission, size: Resolution) -> Self {
        let (face, mut pixels) = (
            Face::new(tube, size.aspect(), size),
            vec![P::default(); size.pixels()],
        );
        let mut plate = Optics::new(tube, face);
        plate.scatter::<P>(screen);
        plate.develop(
            screen,
            Canvas {
                pixels: &mut pixels,
                stride: size.width,
            },
        );
        Self { pixels, face }
    }

    /// Those that are well inside the face, with their centres.
    fn inside(&self) -> impl Iterator<Item = (Point, P)> {
        let (width, bounds) = (self.face.size.width, self.face.bounds);
        let place = move |index: usize| {
            Point::new((index % width) as f64 + 0.5, (index / width) as f64 + 0.5)
        };
        let clear = bounds.inflate(-0.13 * bounds.width(), -0.13 * bounds.height());
        self.pixels
            .iter()
            .enumerate()
            .map(move |(index, pixel)| (place(index), *pixel))
            .filter(move |at| clear.contains(at.0))
    }
}

/// `name` with clear glass, no mask and a phosphor so brief that one whole cycle gives off all its light.
fn bare(name: &str) -> Tube {
    Tube {
        glow: 0.0,
        halation: 0.0,
        mask: Mask::None,
        persistence: 1e-4,
        ..Tube::preset(name).unwrap()
    }
}

fn gaussian(distance: f64, variance: f64) -> f64 {
    (-distance * distance / (2.0 * variance)).exp() / (TAU * variance).sqrt()
}

/// The profile of a scan line, as [`super::spot::Bell`] defines it.
fn bell(distance: f64, variance: f64) -> f64 {
    (1.0 - distance * distance / (19.0 * variance))
        .max(0.0)
        .powi(8)
        / (0.599_077 * (19.0 * variance).sqrt())
}

fn colored(tube: &Tube, layer_light: impl Fn(usize) -> f64) -> [f64; 3] {
    let lights: Vec<f64> = tube
        .phosphor
        .layers
        .iter()
        .map(|layer| layer_light(layer.gun))
        .collect();
    let channel = |channel: usize| {
        tube.phosphor
            .layers
            .iter()
            .zip(&lights)
            .map(move |(layer, light)| f64::from(layer.color[channel]) * light)
    };
    [0, 1, 2].map(|index| channel(index).sum())
}

fn farthest(found: [f32; 3], expected: [f64; 3]) -> f64 {
    found
        .into_iter()
        .zip(expected)
        .map(|(found, expected)| (f64::from(found) - expected).abs())
        .fold(0.0, f64::max)
}

/// Blocks, thin lines, ramps and black.
struct Card(Mode);

impl Card {
    fn current(&self, x: usize, line: usize, gun: usize) -> f32 {
        let (across, down) = (
            x * 40 / self.0.resolution.width,
            line * 30 / self.0.scan_lines(),
        );
        match (across / 5 + down / 4) % 4 {
            0 => f32::from((across + gun).is_multiple_of(3)),
            1 => ((across * 7 + down * 3 + gun * 5) % 11) as f32 / 10.0,
            _ => 0.0,
        }
    }

    fn screen(&self, tube: &Tube, size: Resolution) -> RasterScreen {
        let face = Face::new(tube, size.aspect(), size);
        let mut screen =
            RasterScreen::new(tube, face, &self.0, picture_bounds(tube, size.aspect()));
        screen.open(&Exposure::single(
            Interval::new(Seconds::ZERO, self.0.cycle()),
            self.0.cycle(),
        ));
        screen.strike(std::slice::from_ref(self));
        screen
    }
}

impl Sweep for Card {
    fn start(&self, line: usize) -> Seconds {
        self.0.line_start(line)
    }

    fn signal_id(&self, _: usize) -> Option<usize> {
        Some(0)
    }

    fn currents<S: Simd>(
        &self,
        _: S,
        line: usize,
        gun: usize,
        currents: &mut [f32],
        _: &mut Aligned,
    ) {
        currents
            .iter_mut()
            .enumerate()
            .for_each(|(x, current)| *current = self.current(x, line, gun));
    }
}

/// Long and short strokes in several colours, one of them defocused, and one that leaves the screen.
fn strokes() -> Vec<Stroke> {
    let corners = [
        [-0.4, -0.3],
        [0.35, 0.2],
        [0.352, 0.203],
        [0.352, 0.203],
        [-0.2, 0.25],
        [-0.21, -0.1],
        [1.5, 0.0],
    ];
    let stroke = |(index, ends): (usize, &[[f32; 2]])| Stroke {
        start: index as f64 * 2.5e-3,
        duration: [2e-3, 1e-5, 1e-4, 2e-3, 1e-3, 2e-3][index],
        from: ends[0],
        to: ends[1],
        current: [1.0, (index % 2) as f32, 0.3],
        defocus: if index == 3 { 2.2 } else { 1.0 },
        stores: false,
    };
    corners.windows(2).enumerate().map(stroke).collect()
}

fn stroked(tube: &Tube, size: Resolution) -> VectorScreen {
    let mut screen = VectorScreen::new(
        tube,
        Face::new(tube, size.aspect(), size),
        SPEED,
        Hertz(60.0),
    );
    screen.open(&Exposure::single(
        Interval::new(Seconds::ZERO, Hertz(60.0).period()),
        Hertz(60.0).period(),
    ));
    screen.strike(&[Burst {
        origin: Seconds::ZERO,
        strokes: &strokes(),
    }]);
    screen.close();
    screen
}

#[test]
fn scan_lines_are_boxes_blurred_by_the_spot() {
    let curved = Tube {
        curvature: 0.1,
        convergence: 0.004,
        ..bare("tv-ntsc")
    };
    for (tube, columns, lines) in [
        (curved, 80, 60),
        (bare("pvm"), 30, 24),
        (bare("tv-ntsc"), 900, 300),
        (bare("amber"), 160, 120),
    ] {
        let card = Card(tube.mode.resized(Resolution::new(columns, lines)));
        at_each_simd_level(|level| {
            let picture = Picture::<[f32; 3]>::of(&tube, &card.screen(&tube, SIZE), SIZE);
            let (face, raster) = (picture.face, picture_bounds(&tube, SIZE.aspect()));
            let pitch = face.scale / lines as f64;
            let variances = [tube.line_dim, tube.line_bright]
                .map(|width| pixel_variance((width * pitch).max(tube.spot * face.scale)));
            let plain = |at: Point, gun: usize| {
                let (from_center, mut light) = (at - face.bounds.center(), 0.0);
                let squeeze = face.foreshortening(2.0 * from_center.x / face.bounds.width());
                let x = from_center.x
                    - if tube.phosphor.is_triad() {
                        (gun as f64 - 1.0) * tube.convergence * face.scale
                    } else {
                        0.0
                    };
                for (line, y) in
                    (0..lines).map(|line| (line, (line as f64 + 0.5 - lines as f64 / 2.0) * pitch))
                {
                    let down = from_center.y - y * squeeze;
                    let width = raster.width() * face.scale / columns as f64
                        * face.foreshortening(2.0 * y / face.bounds.height());
                    let edge = |column: usize| (column as f64 - columns as f64 / 2.0) * width - x;
                    for column in (0..columns)
                        .filter(|&column| down.abs() < 20.0 && edge(column).abs() < 40.0)
                    {
                        let current = f64::from(card.current(column, line, gun));
                        for (energy, variance) in [current - current.powf(1.5), current.powf(1.5)]
                            .into_iter()
                            .zip(variances)
                        {
                            let [left, right] = [column, column + 1]
                                .map(|column| libm::erf(edge(column) / variance.sqrt() / SQRT_2));
                            light += energy * (right - left) / 2.0
                                * bell(down, variance)
                                * pitch
                                * squeeze;
                        }
                    }
                }
                light
            };
            let errors: Vec<f64> = picture
                .inside()
                .step_by(29)
                .map(|(at, found)| farthest(found, colored(&tube, |gun| plain(at, gun))))
                .collect();
            let (most, mean) = (
                errors.iter().copied().fold(0.0, f64::max),
                errors.iter().sum::<f64>() / errors.len() as f64,
            );
            // An edge is placed within a seventh of a pixel.
            assert!(
                most < 0.09 && mean < 0.005,
                "{} {columns}x{lines}, {level}: {most} at most, {mean} on average",
                tube.name
            );
        });
    }
}

#[test]
fn strokes_are_a_moving_gaussian() {
    for tube in [
        Tube {
            spot: 0.005,
            convergence: 0.004,
            ..bare("color-vector")
        },
        bare("scope"),
        Tube {
            spot: 0.02,
            ..bare("scope")
        },
    ] {
        at_each_simd_level(|level| {
            let picture = Picture::<[f32; 3]>::of(&tube, &stroked(&tube, SIZE), SIZE);
            let (face, mut spots) = (picture.face, Vec::new());
            for (stroke, step) in strokes()
                .into_iter()
                .flat_map(|stroke| (0..1000).map(move |step| (stroke, f64::from(step))))
            {
                let at = face.project(
                    stroke.at(stroke.start + (step + 0.5) / 1000.0 * f64::from(stroke.duration)),
                );
                spots.push((
                    at,
                    pixel_variance(tube.spot * face.scale * f64::from(stroke.defocus)),
                    stroke,
                ));
            }
            let power = SPEED / line_peak(&tube) * face.scale * face.scale / 1000.0;
            let plain = |at: Point, gun: usize| -> f64 {
                let at = at
                    - if tube.phosphor.is_triad() {
                        ((gun as f64 - 1.0) * tube.convergence * face.scale, 0.0)
                    } else {
                        (0.0, 0.0)
                    };
                let near = spots
                    .iter()
                    .filter(|(spot, variance, _)| spot.distance_squared(at) < 40.0 * variance);
                near.map(|(spot, variance, stroke)| {
                    f64::from(stroke.current[gun] * stroke.duration)
                        * power
                        * gaussian(spot.x - at.x, *variance)
                        * gaussian(spot.y - at.y, *variance)
                })
                .sum()
            };
            // A spot of the least width is mostly the B-spline that lays it down, whose peak is flatter.
            let tolerance = if tube.spot < 0.002 { 0.06 } else { 0.02 };
            for (at, found) in picture.inside().step_by(13) {
                let expected = colored(&tube, |gun| plain(at, gun));
                let error = farthest(found, expected) / expected.into_iter().fold(1.0, f64::max);
                assert!(
                    error < tolerance,
                    "{} of {} at {at}, {level}: {found:?} for {expected:?}",
                    tube.name,
                    tube.spot
                );
            }
        });
    }
}

#[test]
fn the_glass_is_a_convolution_with_the_glow_and_the_ring() {
    for clear in [
        bare("tv-ntsc"),
        Tube {
            spot: 0.004,
            ..bare("color-vector")
        },
    ] {
        let tube = Tube {
            glow: 0.2,
            glow_radius: 0.025,
            halation: 0.1,
            halation_radius: 0.12,
            ..clear.clone()
        };
        let screen: Box<dyn Emission> = match tube.display {
            crate::hardware::Display::Raster => {
                Box::new(Card(tube.mode.resized(Resolution::new(160, 120))).screen(&clear, SIZE))
            }
            crate::hardware::Display::Vector => Box::new(stroked(&clear, SIZE)),
        };
        at_each_simd_level(|level| {
            let [source, picture] =
                [&clear, &tube].map(|tube| Picture::<[f32; 3]>::of(tube, &*screen, SIZE));
            let (ring, glow) = (
                tube.halation_radius * source.face.scale,
                (tube.glow_radius * source.face.scale).powi(2),
            );
            let around = || {
                (-70..=70_i32)
                    .flat_map(|y| (-70..=70_i32).map(move |x| (x, y, f64::from(x).hypot(y.into()))))
            };
            let total: f64 = around()
                .map(|(_, _, distance)| density(distance / ring))
                .sum();
            let weight = |distance: f64| {
                0.2 * gaussian(distance, glow) * gaussian(0.0, glow)
                    + 0.1 * density(distance / ring) / total
            };
            let kernel: Vec<(i32, i32, f64)> = around()
                .map(|(x, y, distance)| (x, y, weight(distance)))
                .collect();
            let (mut most, mut worst) = (0.0_f64, 0.0_f64);
            for (at, found) in picture.inside().step_by(97) {
                let light = |x: i32, y: i32| {
                    let (x, y) = ((at.x as i32 + x) as usize, (at.y as i32 + y) as usize);
                    if x < SIZE.width && y < SIZE.height {
                        source.pixels[y * SIZE.width + x].map(f64::from)
                    } else {
                        [0.0; 3]
                    }
                };
                let scattered = [0, 1, 2].map(|channel| {
                    kernel
                        .iter()
                        .map(|&(x, y, weight)| weight * light(x, y)[channel])
                        .sum::<f64>()
                });
                let expected =
                    [0, 1, 2].map(|channel| 0.7 * light(0, 0)[channel] + scattered[channel]);
                (most, worst) = (
                    scattered.into_iter().fold(most, f64::max),
                    worst.max(farthest(found, expected)),
                );
            }
            assert!(
                worst < 0.05 * most,
                "{}, {level}: {worst} of {most}",
                tube.name
            );
        });
    }
}

#[test]
fn pixels_are_within_a_level_of_the_tone_curve_of_the_light() {
    let level_of = |light: [f64; 3]| {
        let brightest = light.into_iter().fold(0.75, f64::max);
        let shown = 1.0 - 0.25 * (1.75 - brightest).max(0.0).powi(4);
        let color = 2.6 * 2.6 / (2.6 * 2.6 + (brightest - 1.8).max(0.0).powi(2));
        light.map(
            |light| match shown * (light / brightest * color + 1.0 - color) {
                light @ ..0.003_130_8 => 255.0 * 12.92 * light,
                light => 255.0 * (1.055 * light.powf(1.0 / 2.4) - 0.055),
            },
        )
    };
    let size = Resolution::new(1000, 750);
    for name in ["scope", "color-vector", "radar", "tv-ntsc", "mda"] {
        let tube = Tube {
            mask: Mask::None,
            graticule: crate::hardware::Graticule::None,
            corner: 0.0,
            ..Tube::preset(name).unwrap()
        };
        let screen: Box<dyn Emission> = match tube.display {
            crate::hardware::Display::Raster => {
                Box::new(Card(tube.mode.resized(Resolution::new(160, 120))).screen(&tube, size))
            }
            crate::hardware::Display::Vector => Box::new(stroked(&tube, size)),
        };
        at_each_simd_level(|level| {
            let (light, picture) = (
                Picture::<[f32; 3]>::of(&tube, &*screen, size),
                Picture::<u32>::of(&tube, &*screen, size),
            );
            for ((at, light), (_, pixel)) in light.inside().zip(picture.inside()) {
                let shown = [0, 1, 2].map(|channel| {
                    f64::from(light[channel]) * tube.exposure
                        + [0.9, 1.0, 1.05][channel] * tube.ambient
                });
                let (dither, [_, levels @ ..]) = (
                    [[0.125, 0.625], [0.875, 0.375]][at.y as usize % 2][at.x as usize % 2],
                    pixel.to_be_bytes(),
                );
                let expected = level_of(shown).map(|level| (level + dither).floor());
                assert!(
                    farthest(levels.map(f32::from), expected) <= 1.0,
                    "{name} at {at}, {level}: {levels:?} for {expected:?}"
                );
            }
        });
    }
}

#[test]
fn the_mask_is_the_same_pattern_in_every_tile() {
    for (mask, triads) in [(Mask::Grille, 80.0), (Mask::Slot, 50.0), (Mask::Dot, 62.0)] {
        let (plain, card) = (
            bare("tv-ntsc"),
            Card(bare("tv-ntsc").mode.resized(Resolution::new(160, 120))),
        );
        let (tube, screen) = (
            Tube {
                mask,
                triads,
                ..plain.clone()
            },
            card.screen(&plain, SIZE),
        );
        at_each_simd_level(|level| {
            let [plain, masked] =
                [&plain, &tube].map(|tube| Picture::<[f32; 3]>::of(tube, &screen, SIZE));
            let share = super::optics::mask::pattern(&tube, &plain.face)
                .unwrap()
                .share;
            for ((at, plain), (_, masked)) in plain.inside().zip(masked.inside()) {
                // Red and green each come from one layer.
                for gun in 0..2 {
                    let expected =
                        f64::from(plain[gun]) * (1.0 + share(at.x as usize, at.y as usize, gun));
                    assert!(
                        (f64::from(masked[gun]) - expected).abs() < 1e-4,
                        "{mask:?} at {at}, {level}"
                    );
                }
            }
        });
    }
}
