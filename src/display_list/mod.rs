//! Output primitives with their attributes: the one picture that both pipelines take.

mod camera;
mod color;
mod dashes;
mod drawing;
mod ellipse;
pub mod font;
mod image;
mod items;
mod origin;
mod palette;
mod pen;
mod primitive;
mod seed;
mod timed;
mod turned;
mod window;

pub use camera::Camera;
pub use color::{Color, lighter, luma, mix_in_steps, mix_packed};
pub use dashes::visible_pieces;
pub use drawing::{Drawing, Held, Still};
pub use ellipse::Ellipse;
pub use image::Image;
pub use items::{Items, Part};
pub use origin::{Bitmap, Origin, Signal};
pub use palette::{MOST_ENTRIES, Palette, Shade};
pub use pen::{Beam, Cap, LineAlgorithm, LineStyle, Pen};
pub use primitive::Primitive;
pub use seed::{Connectivity, Seed};
pub use timed::{Movement, TimedPath};
pub use turned::Turned;
pub use window::ClipWindow;

use crate::geometry::{Affine, FillRule};
use std::sync::Arc;

/// A picture as a sequence of things to draw, in order.
#[derive(Clone, Debug, Default)]
pub struct DisplayList {
    pub(crate) items: Items,
    /// A storage tube is erased whenever this changes.
    pub(crate) page: i64,
    /// If there is one, a frame buffer holds the numbers of its entries.
    pub(crate) palette: Option<Arc<Palette>>,
}

/// A primitive and how to draw it, in scene coordinates.
#[derive(Clone, Debug, PartialEq)]
pub struct Item {
    pub primitive: Primitive,
    pub pen: Pen,
    /// For a path or an ellipse.
    pub fill: Option<Fill>,
    pub clip: Option<Arc<ClipWindow>>,
}

/// The inside of a shape.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Fill {
    pub rule: FillRule,
    pub color: Color,
    /// That of the palette which `color` was asked for as.
    pub entry: Option<u8>,
    /// Whether the item's pen draws the boundary as well.
    pub outlined: bool,
    /// Whether a vector display hatches the inside, or draws the boundary alone.
    pub hatched: bool,
    /// Whether a vector display leaves out the earlier lines that lie under it.
    pub hides: bool,
}

impl Fill {
    pub fn shade(&self) -> Shade {
        Shade {
            color: self.color,
            entry: self.entry,
        }
    }
}

impl DisplayList {
    pub(crate) fn transformed(&self, transform: Affine) -> Self {
        let mut items = Items::default();
        for part in self.items.parts() {
            items.append(part.transformed(transform));
        }
        Self {
            items,
            ..self.clone()
        }
    }

    pub(crate) fn push(&mut self, primitive: Primitive, pen: Pen) {
        self.items.push(Item {
            primitive,
            pen,
            fill: None,
            clip: None,
        });
    }
}
