//! The energy that a phosphor has stored, apart from any screen, so that it can be handed on to another.

use crate::geometry::Rect;
use crate::units::{Resolution, Seconds};
use std::ops::Range;

pub struct Afterglow {
    /// The energy is that of the beam's path before this moment.
    pub(super) checkpoint: Seconds,
    /// One for each lasting term that holds any.
    pub(super) stores: Vec<Stored>,
}

pub(super) struct Stored {
    pub term: StoredTerm,
    pub grid: Grid,
    /// The power that each cell gives off, row by row from the top.
    pub values: Vec<f32>,
}

/// A lasting term of a phosphor's decay.
#[derive(Clone, Copy)]
pub(super) struct StoredTerm {
    pub layer: usize,
    pub lifetime: Seconds,
}

#[derive(Clone, Copy, PartialEq)]
pub(super) struct Grid {
    /// In heights of the face from its middle, with y down.
    pub area: Rect,
    pub size: Resolution,
}

/// The part that one cell of the old grid has in one of the new, along one axis.
struct Overlap {
    old: usize,
    new: usize,
    share: f32,
}

impl Stored {
    /// The mean over each cell of a `new` grid.
    pub fn on(&self, new: Grid) -> Vec<f32> {
        let old = self.grid;
        if new == old {
            return self.values.clone();
        }
        let columns = overlaps(
            old.area.x0..old.area.x1,
            old.size.width,
            new.area.x0..new.area.x1,
            new.size.width,
        );
        let rows = overlaps(
            old.area.y0..old.area.y1,
            old.size.height,
            new.area.y0..new.area.y1,
            new.size.height,
        );
        let mut values = vec![0.0; new.size.pixels()];
        for row in rows {
            let from = &self.values[row.old * old.size.width..];
            let to = &mut values[row.new * new.size.width..];
            for column in &columns {
                to[column.new] += from[column.old] * column.share * row.share;
            }
        }
        values
    }
}

fn overlaps(old: Range<f64>, old_cells: usize, new: Range<f64>, new_cells: usize) -> Vec<Overlap> {
    let in_new_cells = |edge: usize| {
        let place = old.start + (old.end - old.start) * edge as f64 / old_cells as f64;
        (place - new.start) / (new.end - new.start) * new_cells as f64
    };
    let mut overlaps = Vec::new();
    for old in 0..old_cells {
        let (start, end) = (in_new_cells(old), in_new_cells(old + 1));
        for new in start as usize..new_cells.min(end.ceil() as usize) {
            let share = end.min(new as f64 + 1.0) - start.max(new as f64);
            let share = share as f32;
            overlaps.push(Overlap { old, new, share });
        }
    }
    overlaps
}
