//! Live text, with no fonts.
//!
//! Each run of text is swapped for a square one em wide at its position. usvg then works out its place,
//! size and colour through all the styles, units and transforms, and the words are put back in our font.

use crate::display_list::font::{Align, stroke_text, text_width};
use crate::geometry::{Affine, BezPath, Rect};
use usvg::roxmltree::{Document, Node};

/// A square is known by its miter limit, which is this plus the number of its label.
pub const FIRST_MARK: usize = 4_000_000;
/// The attributes that decide a run's look, or let a style sheet do so.
const KEPT: [&str; 12] = [
    "id",
    "class",
    "style",
    "transform",
    "fill",
    "stroke",
    "color",
    "opacity",
    "font-size",
    "display",
    "visibility",
    "clip-path",
];

/// Bytes of a text that are turned into strokes at once.
const LONGEST_PIECE: usize = 4096;
/// A capital's height in ems.
const CAPITAL: f64 = 0.7;
/// How much narrower than Hershey's the letters of ordinary fonts are.
const CONDENSED: f64 = 0.85;
/// How far the baseline is below the middle of the letters, and below their top, in ems.
const BELOW_MIDDLE: f64 = 0.35;
const BELOW_TOP: f64 = 0.75;

/// The words that a square stands for.
pub struct TextLabel {
    pub text: String,
    align: Align,
    drop: BaselineDrop,
}

/// How far the baseline is below the square's top: the sum of two lengths.
#[derive(Clone, Copy, Default)]
struct BaselineDrop {
    user_units: f64,
    ems: f64,
}

/// A document with its text replaced by squares.
pub struct Rewritten {
    pub source: String,
    pub labels: Vec<TextLabel>,
}

/// Where a run starts, as the document writes it.
#[derive(Clone, Copy)]
struct TextPosition<'a> {
    x: &'a str,
    y: &'a str,
    drop: BaselineDrop,
}

/// Words that follow one another from one position.
struct TextRun<'a, 'input> {
    /// The element whose look it takes: the first that has words in it.
    owner: Node<'a, 'input>,
    position: TextPosition<'a>,
    label: TextLabel,
}

impl TextLabel {
    /// With capitals one unit high. A long text comes in pieces, so that its strokes are never all held at once.
    pub fn strokes(&self) -> impl Iterator<Item = BezPath> {
        let mut left = -text_width(&self.text) * self.align.share();
        let mut rest = self.text.as_str();
        std::iter::from_fn(move || {
            let (piece, later) = rest.split_at(rest.floor_char_boundary(LONGEST_PIECE));
            let width = text_width(piece);
            let anchor = left + width * self.align.share();
            let strokes = Affine::translate((anchor, 0.0)) * stroke_text(piece, self.align);
            left += width;
            rest = later;
            (!piece.is_empty()).then_some(strokes)
        })
    }

    /// Takes the strokes to user units, given where the label's `square` ended up.
    pub fn placement(&self, square: Rect) -> Affine {
        let em = square.width();
        let baseline = square.y0 + self.drop.user_units + self.drop.ems * em;
        let width = CAPITAL * CONDENSED * em;
        Affine::new([width, 0.0, 0.0, -CAPITAL * em, square.x0, baseline])
    }
}

pub fn replace(document: &Document<'_>) -> Rewritten {
    let original = document.input_text();
    let root = document.root_element();
    let mut rewritten = Rewritten {
        source: String::new(),
        labels: Vec::new(),
    };
    let mut copied = 0;
    for node in root.descendants() {
        let range = node.range();
        // Text from an entity lies before the root, and text within text has gone with its parent.
        let is_ahead = range.start > root.range().start && range.start >= copied;
        if node.tag_name().name() == "text" && is_ahead {
            rewritten.source += &original[copied..range.start];
            rewritten.add_text(node);
            copied = range.end;
        }
    }
    rewritten.source += &original[copied..];
    rewritten
}

impl Rewritten {
    fn add_text(&mut self, text: Node<'_, '_>) {
        self.open_group(text);
        for mut run in runs(text) {
            let words: Vec<&str> = run.label.text.split_whitespace().collect();
            if words.is_empty() {
                continue;
            }
            run.label.text = words.join(" ");
            let spans: Vec<_> = run
                .owner
                .ancestors()
                .take_while(|node| *node != text)
                .collect();
            for &span in spans.iter().rev() {
                self.open_group(span);
            }
            self.add_square(run.position, run.label);
            self.source += &"</g>".repeat(spans.len());
        }
        self.source += "</g>";
    }

    fn add_square(&mut self, position: TextPosition<'_>, label: TextLabel) {
        let (x, y) = (escaped(position.x), escaped(position.y));
        let mark = FIRST_MARK + self.labels.len();
        let style = format!("stroke:#000;stroke-width:1;stroke-miterlimit:{mark}");
        self.source +=
            &format!(r#"<rect x="{x}" y="{y}" width="1em" height="1em" style="{style}"/>"#);
        self.labels.push(label);
    }

    /// Opens a group that looks as the element `like` does.
    fn open_group(&mut self, like: Node<'_, '_>) {
        self.source += "<g";
        for attribute in like.attributes() {
            let name = attribute.name();
            if attribute.namespace().is_none() && KEPT.contains(&name) {
                self.source += &format!(r#" {name}="{}""#, escaped(attribute.value()));
            }
        }
        self.source += ">";
    }
}

fn escaped(value: &str) -> String {
    value
        .replace('&', "&amp;")
        .replace('<', "&lt;")
        .replace('"', "&quot;")
}

/// A run starts at the text, and again at every span with a position of its own.
fn runs<'a, 'input>(text: Node<'a, 'input>) -> Vec<TextRun<'a, 'input>> {
    let mut runs: Vec<TextRun<'a, 'input>> = Vec::new();
    let mut position = TextPosition {
        x: "0",
        y: "0",
        drop: BaselineDrop::default(),
    };
    for node in text.descendants().filter(|node| is_shown(*node)) {
        if node.is_text()
            && let Some(words) = node.text()
            && let Some(run) = runs.last_mut()
        {
            if run.label.text.trim().is_empty() {
                run.owner = node.parent().unwrap_or(text);
            }
            run.label.text += words;
        } else if node == text || node.has_attribute("x") || node.has_attribute("y") {
            position.move_to(node);
            runs.push(TextRun::new(node, position));
        }
    }
    runs
}

fn is_shown(node: Node<'_, '_>) -> bool {
    !node
        .ancestors()
        .any(|node| matches!(node.tag_name().name(), "title" | "desc" | "metadata"))
}

impl<'a> TextPosition<'a> {
    /// Follows the `x`, `y` and `dy` of `element`.
    fn move_to(&mut self, element: Node<'a, '_>) {
        self.x = first_value(element, "x").unwrap_or(self.x);
        self.y = first_value(element, "y").unwrap_or(self.y);
        if element.has_attribute("y") {
            self.drop = BaselineDrop::default();
        }
        let shift = first_value(element, "dy").unwrap_or("0");
        match shift.strip_suffix("em") {
            Some(ems) => self.drop.ems += number_or_zero(ems),
            None => self.drop.user_units += number_or_zero(shift.trim_end_matches("px")),
        }
    }
}

impl<'a, 'input> TextRun<'a, 'input> {
    /// With no words yet.
    fn new(owner: Node<'a, 'input>, position: TextPosition<'a>) -> Self {
        let align = match property(owner, "text-anchor") {
            Some("middle") => Align::Center,
            Some("end") => Align::Right,
            _ => Align::Left,
        };
        let mut drop = position.drop;
        drop.ems += match property(owner, "dominant-baseline") {
            Some("middle" | "central") => BELOW_MIDDLE,
            Some("hanging" | "text-before-edge") => BELOW_TOP,
            _ => 0.0,
        };
        let label = TextLabel {
            text: String::new(),
            align,
            drop,
        };
        Self {
            owner,
            position,
            label,
        }
    }
}

/// The first of an attribute's values, which may have one for each letter.
fn first_value<'a>(node: Node<'a, '_>, name: &str) -> Option<&'a str> {
    node.attribute(name)?
        .split([' ', ','])
        .find(|value| !value.is_empty())
}

fn number_or_zero(text: &str) -> f64 {
    match text.parse::<f64>() {
        Ok(number) if number.is_finite() => number,
        _ => 0.0,
    }
}

/// An inherited property, from a style or an attribute.
fn property<'a>(node: Node<'a, '_>, name: &str) -> Option<&'a str> {
    node.ancestors()
        .find_map(|node| declared(node, name).or(node.attribute(name)))
}

/// The last value that an element's own style gives to a property.
fn declared<'a>(node: Node<'a, '_>, name: &str) -> Option<&'a str> {
    let (_, value) = node
        .attribute("style")?
        .split(';')
        .filter_map(|declaration| declaration.split_once(':'))
        .rfind(|(key, _)| key.trim() == name)?;
    Some(value.trim())
}
