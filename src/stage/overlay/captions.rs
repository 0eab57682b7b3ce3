//! Overlays that are centred lines of text: the title over the tubes, and the captions and status under each.

use crate::display_list::font::Align;
use crate::geometry::Point;
use crate::stage::painter::{AMBER, BRIGHT, MUTED, Painter, TextStyle};

/// Where centred lines go.
#[derive(Clone, Copy)]
pub struct TextBlock {
    pub top_center: Point,
    pub width: f64,
}

/// One line of a block. Lengths are in ems.
struct CaptionLine {
    /// From the top of the block.
    baseline: f64,
    height: f64,
    color: u32,
}

const TITLE: CaptionLine = CaptionLine {
    baseline: 1.9,
    height: 1.15,
    color: BRIGHT,
};
const NOTICE: CaptionLine = CaptionLine {
    baseline: 3.6,
    height: 0.85,
    color: MUTED,
};
const TUBE_NAME: CaptionLine = CaptionLine {
    baseline: 1.7,
    height: 1.05,
    color: BRIGHT,
};
const FACTS: CaptionLine = CaptionLine {
    baseline: 3.3,
    height: 0.85,
    color: MUTED,
};
const STATUS: CaptionLine = CaptionLine {
    baseline: 1.1,
    height: 0.85,
    color: AMBER,
};

pub fn title(painter: &mut Painter<'_>, block: TextBlock, title: &str, notice: &str) {
    TITLE.write(painter, block, title);
    NOTICE.write(painter, block, notice);
}

pub fn captions(painter: &mut Painter<'_>, block: TextBlock, tube_name: &str, facts: &str) {
    TUBE_NAME.write(painter, block, tube_name);
    FACTS.write(painter, block, facts);
}

pub fn status(painter: &mut Painter<'_>, block: TextBlock, status: &str) {
    STATUS.write(painter, block, status);
}

impl CaptionLine {
    fn write(&self, painter: &mut Painter<'_>, block: TextBlock, text: &str) {
        let at = block.top_center + (0.0, self.baseline * painter.em);
        let style = TextStyle {
            align: Align::Center,
            height: self.height * painter.em,
            room: block.width,
            color: self.color,
        };
        painter.text(text, at, style);
    }
}
