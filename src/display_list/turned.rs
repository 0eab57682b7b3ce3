//! A drawing that is turned the other way from its monitor, so that it is seen upright.

use super::{DisplayList, Drawing, Item, Items, Origin, Part, Pen};
use crate::geometry::{Affine, Rotation, pixel_bounds};
use crate::sync::lock;
use crate::units::{Resolution, Seconds};
use std::sync::{Arc, Mutex};

pub struct Turned {
    original: Arc<dyn Drawing>,
    rotation: Rotation,
    /// The last list and what was made of it, so that what has not changed is still seen to be the same.
    last: Mutex<(Arc<DisplayList>, Arc<DisplayList>)>,
}

impl Turned {
    pub fn new(original: Arc<dyn Drawing>, rotation: Rotation) -> Self {
        Self {
            original,
            rotation,
            last: Mutex::default(),
        }
    }

    /// From the units of a scene of `size` to those of the same scene turned.
    pub fn transform(size: Resolution, rotation: Rotation) -> Affine {
        let turned = pixel_bounds(rotation.turn_size(size));
        rotation.about(pixel_bounds(size).center(), turned.center())
    }

    fn turn(&self, list: Arc<DisplayList>) -> Arc<DisplayList> {
        let mut last = lock(&self.last);
        let (old, old_turned) = &*last;
        if Arc::ptr_eq(old, &list) {
            return Arc::clone(old_turned);
        }
        let transform = Self::transform(self.original.size(), self.rotation);
        let mut items = Items::default();
        for part in list.items.parts() {
            let mut known = old.items.parts().iter().zip(old_turned.items.parts());
            items.append(
                match known.find(|(old, _)| Arc::ptr_eq(&old.items, &part.items)) {
                    Some((_, turned)) => turned.clone(),
                    None => part.transformed(transform),
                },
            );
        }
        let turned = Arc::new(DisplayList {
            items,
            page: list.page,
            palette: list.palette.clone(),
        });
        *last = (list, Arc::clone(&turned));
        turned
    }
}

impl Part {
    pub(super) fn transformed(&self, transform: Affine) -> Self {
        let scale = transform.determinant().abs().sqrt() as f32;
        let scaled = |pen: Pen| Pen {
            width: pen.width * if pen.is_wide() { scale } else { 1.0 },
            ..pen
        };
        let item = |item: &Item| Item {
            primitive: item.primitive.clone().transformed(transform),
            pen: scaled(item.pen),
            clip: item
                .clip
                .as_ref()
                .map(|clip| Arc::new(clip.transformed(transform))),
            ..*item
        };
        Self {
            items: Arc::new(self.items.iter().map(item).collect()),
            ..*self
        }
    }
}

impl Drawing for Turned {
    fn size(&self) -> Resolution {
        self.rotation.turn_size(self.original.size())
    }

    fn origin(&self) -> Origin {
        let size = self.original.size();
        match self.original.origin().bitmap(size) {
            Some(bitmap) => {
                Origin::Bitmap(bitmap.turned(self.rotation, Self::transform(size, self.rotation)))
            }
            None => Origin::Drawn,
        }
    }

    fn at(&self, time: Seconds) -> Arc<DisplayList> {
        self.turn(self.original.at(time))
    }

    fn poster(&self) -> Arc<DisplayList> {
        self.turn(self.original.poster())
    }

    fn is_still(&self) -> bool {
        self.original.is_still()
    }

    fn duration(&self) -> Option<Seconds> {
        self.original.duration()
    }
}
