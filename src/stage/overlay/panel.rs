//! What the overlays that are panels have in common.

use crate::display_list::font::Align;
use crate::geometry::{Point, Rect};
use crate::stage::painter::{Painter, TextStyle};

pub const PANEL: u32 = 0x101318;

/// One line of text, with its baseline so many ems below the top of `room`, and no wider than that.
#[derive(Clone, Copy)]
pub struct Line {
    pub room: Rect,
    pub baseline: f64,
    /// In ems.
    pub height: f64,
    pub align: Align,
}

impl Line {
    /// In the middle of `room`'s height.
    pub fn within(room: Rect, height: f64, align: Align, em: f64) -> Self {
        Self {
            room,
            baseline: (room.height() / em + height) / 2.0,
            height,
            align,
        }
    }

    pub fn write(self, painter: &mut Painter<'_>, text: &str, color: u32) {
        let x = match self.align {
            Align::Left => self.room.x0,
            Align::Center => self.room.center().x,
            Align::Right => self.room.x1,
        };
        let style = TextStyle {
            align: self.align,
            height: self.height * painter.em,
            room: self.room.width(),
            color,
        };
        painter.text(
            text,
            Point::new(x, self.room.y0 + self.baseline * painter.em),
            style,
        );
    }
}

pub fn frame(painter: &mut Painter<'_>, Rect { x0, y0, x1, y1 }: Rect, color: u32) {
    let corners = [(x0, y0), (x1, y0), (x1, y1), (x0, y1)].map(Point::from);
    painter.outline(&corners, 1.6 * painter.hairline(), color);
}
