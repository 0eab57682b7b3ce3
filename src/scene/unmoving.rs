//! The stretches of a scene that are the same at every moment, and so are evaluated only once.

use super::evaluate::{Evaluator, Stop};
use super::inherited::Inherited;
use super::syntax::SceneItem;
use crate::display_list::{Item, Part, Primitive};
use crate::notation::Fault;
use std::cmp::Reverse;
use std::ops::Range;

/// Only the heaviest few are shared whole, because a raster keeps a frame buffer for each.
const MOST_SHARED: usize = 4;
/// A stretch that is less work than this many lines is quicker to draw again than to lay over a frame buffer.
pub const LEAST_SHARED: usize = 64;
const PIXELS_PER_LINE: usize = 16;
/// For a shape that is filled or has a wide outline.
const LINES_PER_AREA: usize = 16;

#[derive(Debug)]
pub struct Unmoving {
    /// The top-level items of a scene or a shot that it stands for.
    pub sources: Range<usize>,
    pub part: Part,
}

/// `moves` says, for each of `items`, whether it depends on time. The error is that they pass a limit.
pub fn find<'a>(
    evaluator: &mut Evaluator<'a>,
    items: &'a [SceneItem],
    moves: &[bool],
    root: &Inherited,
) -> Result<Vec<Unmoving>, Fault> {
    let mut found = Vec::new();
    for sources in runs(moves) {
        if let Err(Stop::OverLimit(fault)) = evaluator.draw_all(&items[sources.clone()], root) {
            return Err(fault);
        }
        let made = std::mem::take(&mut evaluator.items);
        evaluator.earlier += made.len();
        if !moves[sources.start] {
            found.push(Unmoving {
                sources,
                part: made.into(),
            });
        }
    }
    share_heaviest(&mut found);
    Ok(found)
}

/// The items in each unbroken run of those that move, or of those that do not.
pub fn runs(moves: &[bool]) -> impl Iterator<Item = Range<usize>> {
    let mut end = 0;
    moves.chunk_by(|a, b| a == b).map(move |run| {
        end += run.len();
        end - run.len()..end
    })
}

fn share_heaviest(stretches: &mut [Unmoving]) {
    let weights: Vec<usize> = stretches
        .iter()
        .map(|stretch| stretch.part.items.iter().map(weight).sum())
        .collect();
    let mut heaviest_first: Vec<usize> = (0..stretches.len()).collect();
    heaviest_first.sort_by_key(|&index| Reverse(weights[index]));
    for index in heaviest_first.into_iter().take(MOST_SHARED) {
        stretches[index].part.recurs = weights[index] >= LEAST_SHARED;
    }
}

/// Roughly, the work of drawing `item`, in lines.
pub fn weight(item: &Item) -> usize {
    if let Primitive::Pixels { image, .. } = &item.primitive {
        image.size().pixels() / PIXELS_PER_LINE
    } else if item.fill.is_some()
        || matches!(item.primitive, Primitive::Seed(_))
        || item.pen.is_wide()
    {
        LINES_PER_AREA
    } else if let Primitive::Path(path) = &item.primitive {
        path.elements().len()
    } else {
        1
    }
}
