//! Breaks a display list down into the straight vectors that are all a display processor can draw.

use crate::display_list::{
    Beam, ClipWindow, Color, Fill, Image, Item, Pen, Primitive, visible_pieces,
};
use crate::geometry::clip::{Segment, clip_line};
use crate::geometry::{Affine, Chain, FillRule, Point, Rect, Vec2, scan_polygon};
use crate::hardware::Tube;
use std::f64::consts::{FRAC_PI_4, TAU};

/// No more vectors than this are made of one list.
const MOST_VECTORS: usize = 2_000_000;
/// Nor are more than this tried, of which most were black or clipped away.
const MOST_TRIED: usize = 10 * MOST_VECTORS;
pub const TOO_MANY_VECTORS: &str =
    "this picture passes the limit of 2,000,000 vectors, so the vector tube leaves out the rest";
/// How far the chords of a curve may stray from it, in picture heights: an eighth of a pixel at 1080 lines.
const TOLERANCE: f64 = 1.2e-4;
/// Hatching is drawn dimmer than outlines, so that it reads as shade.
const HATCH_INTENSITY: f32 = 0.4;
/// A wide line is at most this many passes of the beam, side by side.
const MOST_PASSES: f64 = 64.0;

/// The state of the guns.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Guns {
    pub current: [f32; 3],
    pub defocus: f32,
    pub stores: bool,
}

impl Guns {
    pub const BLANK: Self = Self {
        current: [0.0; 3],
        defocus: 1.0,
        stores: false,
    };

    /// `light` is linear red, green and blue. One gun takes the strongest, so that no colour vanishes.
    pub fn new(light: [f32; 3], beam: Beam, tube: &Tube) -> Self {
        let strongest = light.into_iter().fold(0.0, f32::max);
        // Space charge widens the spot as d² = d₀² + k·Iⁿ; n = 0.7 is in the middle of what is measured.
        let excess = (f64::from(strongest.max(1.0)).powf(0.7) - 1.0) / (2.0_f64.powf(0.7) - 1.0);
        let growth = (1.0 + tube.overdrive * (2.0 + tube.overdrive) * excess).sqrt() as f32;
        Self {
            current: if tube.phosphor.is_triad() {
                light
            } else {
                [strongest, 0.0, 0.0]
            },
            defocus: if beam == Beam::Defocused {
                2.2 * growth
            } else {
                growth
            },
            stores: beam != Beam::WriteThrough && strongest > 0.0,
        }
    }
}

/// A lit line in picture heights; a point if its ends are equal.
#[derive(Clone, Copy, Debug)]
pub struct Vector {
    pub from: Point,
    pub to: Point,
    pub guns: Guns,
    /// Its item's place in the display list.
    pub item: u32,
}

pub struct Vectorizer<'a> {
    tube: &'a Tube,
    to_beam: Affine,
    to_scene: Affine,
    /// The scene's area, in picture heights.
    window: Rect,
    /// The size of one step of the position converters, or 0.
    dac_step: f64,
    clip: Option<&'a ClipWindow>,
    item: u32,
    tried: usize,
    pub vectors: Vec<Vector>,
}

impl<'a> Vectorizer<'a> {
    pub fn new(tube: &'a Tube, to_beam: Affine, window: Rect, dac_step: f64) -> Self {
        Self {
            tube,
            to_beam,
            to_scene: to_beam.inverse(),
            window,
            dac_step,
            clip: None,
            item: 0,
            tried: 0,
            vectors: Vec::new(),
        }
    }

    pub fn is_full(&self) -> bool {
        self.vectors.len() >= MOST_VECTORS || self.tried >= MOST_TRIED
    }

    pub fn add(&mut self, index: usize, item: &'a Item) {
        (self.item, self.clip) = (index as u32, item.clip.as_deref());
        let pen = &item.pen;
        let guns = self.guns(pen.color, pen.intensity, pen);
        match &item.primitive {
            _ if self.is_full() => {}
            Primitive::Pixels { image, placement } => {
                self.rows(image, self.to_beam * *placement, pen)
            }
            Primitive::Line(from, to) => {
                self.stroke(&[self.to_beam * *from, self.to_beam * *to], pen, guns)
            }
            shape => {
                let margin = self.width(pen);
                let chains = shape.chains(
                    self.to_beam,
                    self.window.inflate(margin, margin),
                    TOLERANCE.max(self.dac_step / 2.0),
                );
                let guns = match item.fill {
                    Some(Fill {
                        color,
                        rule,
                        hatched: true,
                        outlined,
                    }) => {
                        self.hatch(
                            &chains,
                            rule,
                            self.guns(color, pen.intensity * HATCH_INTENSITY, pen),
                        );
                        if outlined { guns } else { Guns::BLANK }
                    }
                    _ => guns,
                };
                chains
                    .iter()
                    .for_each(|chain| self.stroke(chain, pen, guns));
            }
        }
    }

    fn guns(&self, color: Color, intensity: f32, pen: &Pen) -> Guns {
        let light = |level: u8| match level {
            0 => 0.0,
            255 => intensity,
            _ => (f32::from(level) / 255.0).powf(self.tube.gamma as f32) * intensity,
        };
        Guns::new(color.0.map(light), pen.beam, self.tube)
    }

    fn scale(&self) -> f64 {
        self.to_beam.as_coeffs()[0]
    }

    fn width(&self, pen: &Pen) -> f64 {
        if pen.is_wide() && !pen.is_single_pass {
            f64::from(pen.width) * self.scale()
        } else {
            0.0
        }
    }

    /// The width of an evenly lit band that gives as much light as one line.
    fn line_width(&self) -> f64 {
        self.tube.spot * TAU.sqrt()
    }

    fn stroke(&mut self, chain: &[Point], pen: &Pen, guns: Guns) {
        let dashes = pen.dashes().map(|dashes| {
            dashes.scaled(
                self.scale()
                    .max(self.line_width() / f64::from(pen.dash_unit)),
            )
        });
        let (window, width) = (self.window, self.width(pen));
        let passes = (width / (0.8 * self.line_width()))
            .round()
            .clamp(1.0, MOST_PASSES);
        if passes == 1.0 {
            return visible_pieces(chain, window, dashes, |piece| self.push(piece, guns));
        }
        // Overlapping passes add up, so each is dimmed to keep the band at the pen's intensity.
        let pitch = width / passes;
        let guns = Guns {
            current: guns
                .current
                .map(|current| current * (0.8 * pitch / self.line_width()).min(1.0) as f32),
            ..guns
        };
        let mut runs: Vec<Chain> = Vec::new();
        visible_pieces(
            chain,
            window.inflate(width, width),
            dashes,
            |(from, to)| match runs.last_mut() {
                Some(run) if run.last() == Some(&from) => run.extend((from != to).then_some(to)),
                _ => runs.push(vec![from, to]),
            },
        );
        for (run, pass) in runs
            .iter()
            .flat_map(|run| (0..passes as u32).map(move |pass| (run, pass)))
        {
            let mut beside = offset(
                run,
                (f64::from(pass) + 0.5) * pitch - width / 2.0,
                width / 2.0,
            );
            if pass % 2 == 1 {
                beside.reverse();
            }
            visible_pieces(&beside, window, None, |piece| self.push(piece, guns));
        }
    }

    /// Diagonal lines, back and forth, so that they cannot be taken for scan lines.
    fn hatch(&mut self, rings: &[Chain], rule: FillRule, guns: Guns) {
        let from_rows = Affine::rotate(FRAC_PI_4) * Affine::scale(self.tube.hatch);
        let to_rows = from_rows.inverse();
        let rings: Vec<Chain> = rings
            .iter()
            .map(|ring| ring.iter().map(|&point| to_rows * point).collect())
            .collect();
        let area = to_rows.transform_rect_bbox(self.window);
        scan_polygon(
            &rings,
            rule,
            area.y0 as i64..area.y1 as i64 + 1,
            |row, left, right| {
                let [left, right] = [left, right]
                    .map(|x| from_rows * Point::new(x.clamp(area.x0, area.x1), row as f64));
                let line = if row % 2 == 0 {
                    (left, right)
                } else {
                    (right, left)
                };
                if let Some(line) = clip_line(line, self.window).filter(|line| line.0 != line.1) {
                    self.push(line, guns);
                }
            },
        );
    }

    /// A pixel array as rows of modulated intensity, no finer than the spot can show.
    fn rows(&mut self, image: &Image, placement: Affine, pen: &Pen) {
        let (size, [a, b, c, d, ..]) = (image.size(), placement.as_coeffs());
        let finest = 1.6 * self.tube.spot;
        let count =
            |pixels: usize, length: f64| pixels.min((length / finest).ceil() as usize).max(1);
        let (columns, rows) = (
            count(size.width, a.hypot(b)),
            count(size.height, c.hypot(d)),
        );
        // Tall pixels get several rows, as an area gets hatching.
        let rows = rows
            * (c.hypot(d) / rows as f64 / self.tube.hatch)
                .ceil()
                .clamp(1.0, MOST_PASSES) as usize;
        let intensity =
            pen.intensity * (0.8 * c.hypot(d) / rows as f64 / self.line_width()).min(1.0) as f32;
        for row in 0..rows {
            let at = |column: usize| {
                placement
                    * Point::new(
                        column as f64 / columns as f64,
                        1.0 - (row as f64 + 0.5) / rows as f64,
                    )
            };
            if clip_line((at(0), at(columns)), self.window).is_none() {
                continue;
            }
            let source = image.row((2 * row + 1) * size.height / (2 * rows));
            let pixels: Vec<[u8; 4]> = (0..columns)
                .map(|column| source[(2 * column + 1) * size.width / (2 * columns)])
                .collect();
            let (first, mut column) = (self.vectors.len(), 0);
            for run in pixels.chunk_by(|a, b| a == b) {
                let [red, green, blue, opacity] = run[0];
                let mut color = Color([red, green, blue]).tinted(pen.color);
                if !self.tube.phosphor.is_triad() && color.0 != pen.color.0 {
                    color = Color([color.luma(); 3]);
                }
                if let Some(line) = clip_line((at(column), at(column + run.len())), self.window) {
                    self.push(
                        line,
                        self.guns(color, intensity * f32::from(opacity) / 255.0, pen),
                    );
                }
                column += run.len();
            }
            if row % 2 == 1 {
                reverse(&mut self.vectors[first..]);
            }
        }
    }

    fn push(&mut self, line: Segment, guns: Guns) {
        let (to_scene, to_beam) = (self.to_scene, self.to_beam);
        self.tried += 1;
        let clipped = match self.clip {
            Some(clip) => clip
                .clip((to_scene * line.0, to_scene * line.1))
                .map(|(from, to)| (to_beam * from, to_beam * to)),
            None => Some(line),
        };
        let Some((from, to)) = clipped.filter(|_| guns.current != [0.0; 3] && !self.is_full())
        else {
            return;
        };
        let step = self.dac_step;
        let convert = |point: Point| {
            if step > 0.0 {
                ((point.to_vec2() / step).round() * step).to_point()
            } else {
                point
            }
        };
        let vector = Vector {
            from: convert(from),
            to: convert(to),
            guns,
            item: self.item,
        };
        // A piece of a longer figure that has shrunk to nothing is not a point.
        let continues = |last: &Vector| last.item == vector.item && last.to == vector.from;
        if vector.from == vector.to && self.vectors.last().is_some_and(continues) {
            return;
        }
        self.vectors
            .pop_if(|last| continues(last) && last.from == last.to);
        self.vectors.push(vector);
    }
}

/// Makes the beam take `vectors` from the other end.
pub fn reverse(vectors: &mut [Vector]) {
    vectors.reverse();
    vectors
        .iter_mut()
        .for_each(|vector| std::mem::swap(&mut vector.from, &mut vector.to));
}

/// `chain` moved `distance` to its left, with mitred corners. A lone point gives a chord of a disc of `radius`.
fn offset(chain: &[Point], distance: f64, radius: f64) -> Chain {
    if let &[only, other] = chain
        && only == other
    {
        let half = (radius * radius - distance * distance).sqrt();
        return vec![
            only + Vec2::new(-half, distance),
            only + Vec2::new(half, distance),
        ];
    }
    let (last, is_closed) = (chain.len() - 1, chain.first() == chain.last());
    let normal = |index: usize| (chain[index + 1] - chain[index]).normalize().turn_90();
    let moved = |index: usize| {
        let before = normal(if index > 0 {
            index - 1
        } else if is_closed {
            last - 1
        } else {
            0
        });
        let after = normal(if index < last {
            index
        } else if is_closed {
            0
        } else {
            last - 1
        });
        // A very sharp corner is cut short.
        chain[index] + (before + after) * (distance / (1.0 + before.dot(after)).max(0.25))
    };
    (0..=last)
        .map(moved)
        .filter(|point| point.is_finite())
        .collect()
}
