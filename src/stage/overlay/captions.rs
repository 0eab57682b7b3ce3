//! Overlays that are centred lines of text: the title over the tubes, and the captions and status of each.

use crate::display_list::font::Align;
use crate::geometry::Point;
use crate::stage::Heading;
use crate::stage::lettering::{self, in_two_lines};
use crate::stage::painter::{AMBER, BRIGHT, Painter, SOFT, TextStyle};

/// Under the last baseline of the title, and of a strip. In ems.
const TITLE_FOOT: f64 = 0.9;
const STRIP_FOOT: f64 = 0.55;
/// A narrower strip has two lines for a tube's facts. In ems.
///
/// The facts themselves do not decide, since they change, and the tubes must not move when they do.
const ONE_LINE_OF_FACTS: f64 = 39.0;

/// Where centred lines go.
#[derive(Clone, Copy)]
pub struct TextBlock {
    pub top_center: Point,
    pub width: f64,
}

/// How one kind of text is set. Lengths are in ems.
struct Role {
    /// To a baseline from the one before, or from the top of the block.
    drop: f64,
    height: f64,
    color: u32,
}

const TITLE: Role = Role {
    drop: 2.25,
    height: 1.5,
    color: BRIGHT,
};
const NOTICE: Role = Role {
    drop: 1.9,
    height: 1.1,
    color: SOFT,
};
const TUBE_NAME: Role = Role {
    drop: 1.9,
    height: 1.25,
    color: BRIGHT,
};
const FACTS: Role = Role {
    drop: 1.75,
    height: 1.0,
    color: SOFT,
};
const STATUS: Role = Role {
    drop: 1.2,
    height: 1.0,
    color: AMBER,
};

pub fn title(painter: &mut Painter<'_>, mut block: TextBlock, heading: &Heading) {
    for (role, text) in [(TITLE, &heading.title), (NOTICE, &heading.caption)] {
        let lines = role.wrap(text, block.width, painter.em);
        role.write(painter, &mut block, &lines);
    }
}

/// In pixels, as are `width` and `em`.
pub fn title_height(heading: &Heading, width: f64, em: f64) -> f64 {
    let drop = |role: Role, text| role.drop * role.wrap(text, width, em).len() as f64;
    (drop(TITLE, &heading.title) + drop(NOTICE, &heading.caption) + TITLE_FOOT) * em
}

pub fn captions(painter: &mut Painter<'_>, mut block: TextBlock, tube_name: &str, facts: &str) {
    TUBE_NAME.write(painter, &mut block, &[tube_name]);
    let lines = if wraps_facts(block.width, painter.em) {
        FACTS.wrap(facts, block.width, painter.em)
    } else {
        vec![facts]
    };
    FACTS.write(painter, &mut block, &lines);
}

pub fn captions_height(width: f64, em: f64) -> f64 {
    let lines = if wraps_facts(width, em) { 2.0 } else { 1.0 };
    (TUBE_NAME.drop + lines * FACTS.drop + STRIP_FOOT) * em
}

fn wraps_facts(width: f64, em: f64) -> bool {
    width < ONE_LINE_OF_FACTS * em
}

pub fn status(painter: &mut Painter<'_>, mut block: TextBlock, status: &str) {
    STATUS.write(painter, &mut block, &[status]);
}

pub fn status_height(em: f64) -> f64 {
    (STATUS.drop + STRIP_FOOT) * em
}

impl Role {
    /// Whole pixels, which give capitals a sharp top.
    fn pixels(&self, em: f64) -> f64 {
        (self.height * em).round()
    }

    /// No text takes no line.
    fn wrap<'a>(&self, text: &'a str, width: f64, em: f64) -> Vec<&'a str> {
        if text.is_empty() {
            return Vec::new();
        }
        in_two_lines(text, width / self.pixels(em))
    }

    /// Moves the top of `block` down to the last baseline. Lines that are still too long shrink together.
    fn write(&self, painter: &mut Painter<'_>, block: &mut TextBlock, lines: &[&str]) {
        let fitting = lines
            .iter()
            .map(|line| block.width / lettering::width(line));
        let style = TextStyle {
            align: Align::Center,
            height: fitting.fold(self.pixels(painter.em), f64::min),
            room: block.width,
            color: self.color,
        };
        for line in lines {
            block.top_center.y += self.drop * painter.em;
            painter.text(line, block.top_center, style);
        }
    }
}
