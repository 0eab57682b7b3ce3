//! What the user has done to a drawing by hand: dragged the ends of lines, and erased the screen.

use crate::display_list::{DisplayList, Drawing, Primitive};
use crate::geometry::Point;
use crate::units::{Resolution, Seconds};
use std::collections::BTreeMap;
use std::sync::Arc;

/// An item's place in the list, and which end of it.
pub type Handle = (usize, usize);

#[derive(Clone)]
pub struct Edited {
    original: Arc<dyn Drawing>,
    pub ends: BTreeMap<Handle, Point>,
    pub erasures: Vec<Seconds>,
}

impl Edited {
    pub fn new(original: Arc<dyn Drawing>) -> Self {
        Self {
            original,
            ends: BTreeMap::new(),
            erasures: Vec::new(),
        }
    }
}

/// The ends of every line in `list`.
pub fn handles(list: &DisplayList) -> impl Iterator<Item = (Handle, Point)> {
    let ends = list
        .items
        .iter()
        .enumerate()
        .filter_map(|(index, item)| match item.primitive {
            Primitive::Line(from, to) => Some([((index, 0), from), ((index, 1), to)]),
            _ => None,
        });
    ends.flatten()
}

impl Drawing for Edited {
    fn size(&self) -> Resolution {
        self.original.size()
    }

    fn at(&self, time: Seconds) -> Arc<DisplayList> {
        let mut list = self.original.at(time);
        let edited = Arc::make_mut(&mut list);
        edited.page = edited.page.wrapping_add(
            self.erasures
                .iter()
                .filter(|erasure| **erasure <= time)
                .count() as i64,
        );
        for (&(index, end), &point) in &self.ends {
            if let Some(Primitive::Line(from, to)) =
                edited.items.get_mut(index).map(|item| &mut item.primitive)
            {
                *[from, to][end] = point;
            }
        }
        list
    }

    fn is_still(&self) -> bool {
        self.original.is_still() && self.erasures.is_empty()
    }
}
