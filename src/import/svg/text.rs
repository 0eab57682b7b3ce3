//! Live text, with no fonts.
//!
//! Each run of text is swapped for a square one em wide at its position. usvg then works out its place,
//! size and colour through all the styles, units and transforms, and the words are put back in our font.

use crate::display_list::font::Align;
use std::fmt::Write;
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

pub struct Label {
    pub text: String,
    pub align: Align,
    /// How far the baseline is below the square's top, in user units and in ems.
    pub drop: (f64, f64),
}

/// The document's source with its text replaced, and the labels that the squares stand for.
pub fn replace(document: &Document<'_>) -> (String, Vec<Label>) {
    let (source, mut labels) = (document.input_text(), Vec::new());
    let (mut out, mut copied) = (String::new(), 0);
    let root = document.root_element();
    for text in root
        .descendants()
        .filter(|node| node.tag_name().name() == "text" && node.range().start > root.range().start)
    {
        if text.range().start < copied {
            continue;
        }
        out += &source[copied..text.range().start];
        copied = text.range().end;
        open_group(&mut out, text);
        for (owner, [x, y], mut label) in runs(text) {
            label.text = label.text.split_whitespace().collect::<Vec<_>>().join(" ");
            if !label.text.is_empty() {
                owner
                    .ancestors()
                    .take_while(|node| *node != text)
                    .collect::<Vec<_>>()
                    .into_iter()
                    .rev()
                    .for_each(|span| open_group(&mut out, span));
                let style = format!(
                    "stroke:#000;stroke-width:1;stroke-miterlimit:{}",
                    FIRST_MARK + labels.len()
                );
                _ = write!(
                    out,
                    r#"<rect x="{}" y="{}" width="1em" height="1em" style="{style}"/>"#,
                    escaped(x),
                    escaped(y)
                );
                out += &"</g>".repeat(owner.ancestors().take_while(|node| *node != text).count());
                labels.push(label);
            }
        }
        out += "</g>";
    }
    (out + &source[copied..], labels)
}

fn open_group(out: &mut String, like: Node<'_, '_>) {
    let kept = like
        .attributes()
        .filter(|attribute| attribute.namespace().is_none() && KEPT.contains(&attribute.name()));
    *out += &kept.fold("<g".to_owned(), |tag, attribute| {
        format!(
            r#"{tag} {}="{}""#,
            attribute.name(),
            escaped(attribute.value())
        )
    });
    out.push('>');
}

fn escaped(value: &str) -> String {
    value
        .replace('&', "&amp;")
        .replace('<', "&lt;")
        .replace('"', "&quot;")
}

/// A run starts at the text, and again at every span with a position of its own.
fn runs<'a, 'input>(text: Node<'a, 'input>) -> Vec<(Node<'a, 'input>, [&'a str; 2], Label)> {
    let first = |node: Node<'a, 'input>, name: &str| {
        node.attribute(name)?
            .split([' ', ','])
            .find(|value| !value.is_empty())
    };
    let is_spoken = |node: &Node<'_, '_>| {
        !node
            .ancestors()
            .any(|node| matches!(node.tag_name().name(), "title" | "desc" | "metadata"))
    };
    let (mut runs, mut position, mut drop) = (
        Vec::<(Node<'a, 'input>, _, Label)>::new(),
        ["0"; 2],
        (0.0, 0.0),
    );
    for node in text.descendants().filter(is_spoken) {
        if let Some((words, run)) = node.text().filter(|_| node.is_text()).zip(runs.last_mut()) {
            // A run takes its look from the first element that has words in it.
            run.0 = if run.2.text.trim().is_empty() {
                node.parent().unwrap_or(text)
            } else {
                run.0
            };
            run.2.text += words;
        } else if node == text || node.has_attribute("x") || node.has_attribute("y") {
            position = [
                first(node, "x").unwrap_or(position[0]),
                first(node, "y").unwrap_or(position[1]),
            ];
            drop = if node.has_attribute("y") {
                (0.0, 0.0)
            } else {
                drop
            };
            let shift = first(node, "dy").unwrap_or("0");
            let amount = |text: &str| {
                text.parse::<f64>()
                    .ok()
                    .filter(|amount| amount.is_finite())
                    .unwrap_or(0.0)
            };
            drop = shift.strip_suffix("em").map_or(
                (drop.0 + amount(shift.trim_end_matches("px")), drop.1),
                |ems| (drop.0, drop.1 + amount(ems)),
            );
            let align = match property(node, "text-anchor") {
                Some("middle") => Align::Center,
                Some("end") => Align::Right,
                _ => Align::Left,
            };
            let baseline = match property(node, "dominant-baseline") {
                Some("middle" | "central") => 0.35,
                Some("hanging" | "text-before-edge") => 0.75,
                _ => 0.0,
            };
            runs.push((
                node,
                position,
                Label {
                    text: String::new(),
                    align,
                    drop: (drop.0, drop.1 + baseline),
                },
            ));
        }
    }
    runs
}

/// An inherited property, from a style or an attribute.
fn property<'a>(node: Node<'a, '_>, name: &str) -> Option<&'a str> {
    node.ancestors().find_map(|node| {
        let declarations = node
            .attribute("style")
            .into_iter()
            .flat_map(|style| style.split(';'))
            .filter_map(|pair| pair.split_once(':'));
        declarations
            .filter(|pair| pair.0.trim() == name)
            .map(|pair| pair.1.trim())
            .next_back()
            .or(node.attribute(name))
    })
}
