//! What the user has done to a drawing by hand: dragged the ends of lines, and erased the screen.

use crate::broadcast::Waveform;
use crate::display_list::{Camera, DisplayList, Drawing, Origin, Primitive};
use crate::geometry::Point;
use crate::script::Script;
use crate::units::{Resolution, Seconds};
use std::collections::BTreeMap;
use std::sync::Arc;

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
enum End {
    From,
    To,
}

/// One end of a line.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Handle {
    /// The line's place in the list.
    pub item: usize,
    end: End,
}

/// Where ends have been dragged to.
pub type Ends = BTreeMap<Handle, Point>;

#[derive(Clone, Default)]
pub struct Edits {
    pub ends: Ends,
    pub erasures: Vec<Seconds>,
}

pub struct Edited {
    original: Arc<dyn Drawing>,
    edits: Edits,
}

impl Edits {
    pub fn applied_to(&self, original: Arc<dyn Drawing>) -> Edited {
        let edits = self.clone();
        Edited { original, edits }
    }

    pub fn is_empty(&self) -> bool {
        self.ends.is_empty() && self.erasures.is_empty()
    }
}

/// Where the ends of every line in `list` are.
pub fn handles(list: &DisplayList) -> Vec<(Handle, Point)> {
    let mut handles = Vec::new();
    for (item, drawn) in list.items.iter().enumerate() {
        if let Primitive::Line(from, to) = drawn.primitive {
            for (end, point) in [(End::From, from), (End::To, to)] {
                handles.push((Handle { item, end }, point));
            }
        }
    }
    handles
}

impl Drawing for Edited {
    fn size(&self) -> Resolution {
        self.original.size()
    }

    fn origin(&self) -> Origin {
        self.original.origin()
    }

    fn waveform(&self) -> Option<Arc<dyn Waveform>> {
        self.original.waveform()
    }

    fn at(&self, time: Seconds) -> Arc<DisplayList> {
        let mut list = self.original.at(time);
        let edited = Arc::make_mut(&mut list);
        let erasures = self
            .edits
            .erasures
            .iter()
            .filter(|erasure| **erasure <= time);
        edited.page = edited.page.wrapping_add(erasures.count() as i64);
        for (handle, &point) in &self.edits.ends {
            if let Some(item) = edited.items.get_mut(handle.item)
                && let Primitive::Line(from, to) = &mut item.primitive
            {
                match handle.end {
                    End::From => *from = point,
                    End::To => *to = point,
                }
            }
        }
        list
    }

    fn is_still(&self) -> bool {
        self.original.is_still() && self.edits.erasures.is_empty()
    }

    fn period(&self) -> Option<Seconds> {
        self.original.period()
    }

    fn camera(&self, time: Seconds) -> Camera {
        self.original.camera(time)
    }

    fn script(&self) -> Option<&Arc<Script>> {
        self.original.script()
    }
}
