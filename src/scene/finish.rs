//! What is done to an item's primitives once they are made: drawing only their start, and adding arrowheads.

use super::evaluate::{Evaluator, Outcome};
use super::syntax::Arrow;
use crate::display_list::{Item, LineStyle, Primitive};
use crate::geometry::measure::{Measured, length, start_of};
use crate::geometry::{Affine, BezPath, Chain, path_through};

/// A head's length is this share of the scene's height, and so many widths of its line.
const HEAD_SHARE: f64 = 0.025;
const HEAD_WIDTHS: f64 = 2.0;
/// How far each barb is from the shaft, as a share of that length.
const HEAD_SPREAD: f64 = 0.4;
/// Curves are followed to this share of a head.
const HEAD_ACCURACY: f64 = 0.02;
/// Measuring a curve is so many times the work of making it.
const MEASURING_WORK: usize = 2;

impl Evaluator<'_> {
    /// Keeps this `share` of the length of the items from `first` on. A shape is filled once it is whole.
    pub fn draw_on(&mut self, first: usize, share: f64) -> Outcome<()> {
        if share >= 1.0 {
            return Ok(());
        }
        let made = self.items.split_off(first);
        let outlines: Vec<BezPath> = made.iter().map(|item| outline(&item.primitive)).collect();
        self.spend(
            outlines
                .iter()
                .map(|path| 1 + MEASURING_WORK * path.elements().len())
                .sum(),
        )?;
        let lengths: Vec<f64> = outlines.iter().map(length).collect();
        let whole: f64 = lengths.iter().sum();
        if whole == 0.0 {
            // Points and pictures alone come one after another.
            let count = (share * made.len() as f64).ceil() as usize;
            self.items.extend(made.into_iter().take(count));
            return Ok(());
        }
        let mut left = share * whole;
        for (index, mut item) in made.into_iter().enumerate() {
            if left <= 0.0 {
                break;
            }
            if lengths[index] > left {
                item.fill = None;
                item.primitive = match item.primitive {
                    Primitive::Line(from, to) => {
                        Primitive::Line(from, from.lerp(to, left / lengths[index]))
                    }
                    _ => Primitive::Path(start_of(&outlines[index], left)),
                };
            }
            left -= lengths[index];
            self.items.push(item);
        }
        Ok(())
    }

    /// Puts heads on the ends of the line that the items from `first` on make. `size` is their length.
    pub fn add_heads(&mut self, first: usize, arrow: Arrow, size: Option<f64>) -> Outcome<()> {
        let made = &self.items[first..];
        let (Some(opening), Some(closing)) = (made.first().cloned(), made.last().cloned()) else {
            return Ok(());
        };
        let usual = HEAD_SHARE * self.bounds.height() + HEAD_WIDTHS * f64::from(opening.pen.width);
        let size = size.unwrap_or(usual);
        let tolerance = HEAD_ACCURACY * size.max(usual);
        let window = self.bounds.inflate(size, size);
        let chains = |item: &Item| item.primitive.chains(Affine::IDENTITY, window, tolerance);
        if matches!(arrow, Arrow::Start | Arrow::Both) {
            let shaft = chains(&opening).into_iter().next();
            self.add_head(shaft.unwrap_or_default(), size, opening)?;
        }
        if matches!(arrow, Arrow::End | Arrow::Both) {
            let mut shaft = chains(&closing).pop().unwrap_or_default();
            shaft.reverse();
            self.add_head(shaft, size, closing)?;
        }
        Ok(())
    }

    /// `shaft` starts at the tip. The head lies along its chord, which suits a curve better than its tangent would.
    fn add_head(&mut self, shaft: Chain, size: f64, mut item: Item) -> Outcome<()> {
        self.spend(shaft.len())?;
        let Some(&tip) = shaft.first() else {
            return Ok(());
        };
        let shaft = Measured::new(shaft);
        let base = shaft.at((size / shaft.length).min(1.0));
        if base != tip {
            let barb = (base - tip).turn_90() * HEAD_SPREAD;
            item.primitive = Primitive::Path(path_through([base + barb, tip, base - barb], false));
            item.pen.style = LineStyle::Solid;
            item.fill = None;
            self.items.push(item);
        }
        Ok(())
    }
}

fn outline(primitive: &Primitive) -> BezPath {
    match primitive {
        Primitive::Line(from, to) => path_through([*from, *to], false),
        Primitive::Path(path) => path.clone(),
        Primitive::Ellipse(ellipse) => ellipse.to_path(),
        Primitive::Point(_) | Primitive::Pixels { .. } | Primitive::Seed(_) => BezPath::new(),
    }
}
