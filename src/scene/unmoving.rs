//! The stretches of a scene that are the same at every moment, and so are evaluated only once.

use crate::display_list::{Item, Part, Primitive};
use std::ops::Range;
use std::sync::Arc;

/// Only the heaviest few are shared whole, because a raster keeps a frame buffer for each.
const MOST_SHARED: usize = 4;
/// A stretch that is less work than this many lines is quicker to draw again than to lay over a frame buffer.
const LEAST_SHARED: usize = 64;

#[derive(Debug)]
pub struct Unmoving {
    /// The scene's top-level items that it stands for.
    pub sources: Range<usize>,
    pub part: Part,
}

/// `moves` and `ends` say, for each top-level item, whether it depends on time and where it ends in `items`.
pub fn find(items: &[Item], moves: &[bool], ends: &[usize]) -> Vec<Unmoving> {
    let (mut found, mut first) = (Vec::new(), 0_usize);
    for run in moves.chunk_by(|a, b| a == b) {
        let (sources, start) = (
            first..first + run.len(),
            first.checked_sub(1).map_or(0, |last| ends[last]),
        );
        first = sources.end;
        if !run[0] {
            found.push(Unmoving {
                sources,
                part: Part {
                    items: Arc::new(items[start..ends[first - 1]].to_vec()),
                    recurs: false,
                },
            });
        }
    }
    let mut weighed: Vec<(usize, &mut Part)> = found
        .iter_mut()
        .map(|stretch| {
            (
                stretch.part.items.iter().map(weight).sum(),
                &mut stretch.part,
            )
        })
        .collect();
    weighed.sort_by_key(|(weight, _)| std::cmp::Reverse(*weight));
    weighed
        .into_iter()
        .take(MOST_SHARED)
        .for_each(|(weight, part)| part.recurs = weight >= LEAST_SHARED);
    found
}

/// Roughly, the work of drawing `item`, in lines.
fn weight(item: &Item) -> usize {
    match &item.primitive {
        Primitive::Pixels { image, .. } => image.size().pixels() / 16,
        _ if item.fill.is_some() || item.pen.is_wide() => 16,
        Primitive::Path(path) => path.elements().len(),
        _ => 1,
    }
}
