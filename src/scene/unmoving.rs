//! The stretches of a scene that are the same at every moment, and so are evaluated only once.

use crate::display_list::{Item, Part, Primitive};
use std::cmp::Reverse;
use std::ops::Range;

/// Only the heaviest few are shared whole, because a raster keeps a frame buffer for each.
const MOST_SHARED: usize = 4;
/// A stretch that is less work than this many lines is quicker to draw again than to lay over a frame buffer.
const LEAST_SHARED: usize = 64;
const PIXELS_PER_LINE: usize = 16;
/// For a shape that is filled or has a wide outline.
const LINES_PER_AREA: usize = 16;

#[derive(Debug)]
pub struct Unmoving {
    /// The scene's top-level items that it stands for.
    pub sources: Range<usize>,
    pub part: Part,
}

/// `moves` and `ends` say, for each top-level item, whether it depends on time and where it ends in `items`.
pub fn find(items: &[Item], moves: &[bool], ends: &[usize]) -> Vec<Unmoving> {
    let mut found = Vec::new();
    let mut sources = 0..0;
    let mut made = 0..0;
    for run in moves.chunk_by(|a, b| a == b) {
        sources = sources.end..sources.end + run.len();
        made = made.end..ends[sources.end - 1];
        if !moves[sources.start] {
            found.push(Unmoving {
                sources: sources.clone(),
                part: items[made.clone()].to_vec().into(),
            });
        }
    }
    share_heaviest(&mut found);
    found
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
fn weight(item: &Item) -> usize {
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
