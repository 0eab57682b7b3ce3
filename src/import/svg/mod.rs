//! SVG and SVGZ. usvg reduces a document to styled paths; this makes those a glowing drawing.

mod clip;
mod ink;
mod text;
mod tree;

use crate::display_list::Still;
use crate::error::{Error, Result};
use crate::geometry::arcs::{MOST_ARC_CURVES, curves_for_arcs, curves_for_radius};
use crate::notation::{decode_text, read_limited};
use std::collections::BTreeSet;
use svgtypes::Length;
use usvg::roxmltree::{Document, ParsingOptions};

/// Elements that are not drawn, and what to call them.
const LEFT_OUT: [(&str, &str); 8] = [
    ("image", "images"),
    ("foreignObject", "foreign objects"),
    ("flowRoot", "flowed text"),
    ("textPath", "the paths that text follows"),
    ("animate", "animation"),
    ("animateTransform", "animation"),
    ("animateMotion", "animation"),
    ("script", "scripts"),
];
/// usvg and the XML parser both recurse once for each level of elements.
const DEEPEST: usize = 200;

/// The drawing, and a warning that names whatever was left out. With `hatched`, a vector tube hatches fills.
pub fn read(bytes: &[u8], name: &str, hatched: bool) -> Result<(Still, Option<String>)> {
    let source = match bytes {
        [0x1f, 0x8b, ..] => decode_text(&read_limited(
            flate2::read::GzDecoder::new(bytes),
            &format!("{name} as SVGZ"),
        )?),
        _ => decode_text(bytes),
    };
    let source = source.trim_start();
    let damaged = |cause: &dyn std::fmt::Display| {
        Error::new(format!(
            "{name} seems to be SVG, but cannot be read: {cause}"
        ))
    };
    if depth(source) > DEEPEST {
        return Err(damaged(&format!(
            "its elements nest deeper than the limit of {DEEPEST}"
        )));
    }
    let options = ParsingOptions {
        allow_dtd: true,
        nodes_limit: 2_000_000,
        ..ParsingOptions::default()
    };
    let document =
        Document::parse_with_options(source, options).map_err(|cause| damaged(&cause))?;
    if arc_curves(&document) > MOST_ARC_CURVES {
        return Err(damaged(&format!(
            "its arcs are so large that they pass the limit of {MOST_ARC_CURVES} curves"
        )));
    }
    let named = |name: &str| {
        LEFT_OUT
            .iter()
            .find(|entry| entry.0 == name)
            .map(|entry| entry.1)
    };
    let mut left_out: BTreeSet<&str> = document
        .descendants()
        .filter_map(|node| named(node.tag_name().name()))
        .collect();
    let (rewritten, labels) = text::replace(&document);

    // No image is ever looked at, so the document cannot make us read another file.
    let image_href = usvg::ImageHrefResolver {
        resolve_data: Box::new(|_, _, _, _| None),
        resolve_string: Box::new(|_, _, _| None),
    };
    let tree = usvg::Tree::from_str(
        &rewritten,
        &usvg::Options::default(),
        &usvg::Resolvers { image_href },
    )
    .map_err(|cause| damaged(&cause))?;
    let still =
        tree::draw(&tree, &labels, hatched, &mut left_out).map_err(|error| error.context(name))?;
    let warning = match (
        left_out.into_iter().collect::<Vec<_>>().join(", "),
        still.list.items.is_empty(),
    ) {
        (list, false) if list.is_empty() => None,
        (list, true) if list.is_empty() => Some(format!("{name} has nothing to draw")),
        (list, _) => Some(format!("left out of {name}: {list}")),
    };
    Ok((still, warning))
}

/// About how many curves usvg would make of the arcs, circles and ellipses.
fn arc_curves(document: &Document<'_>) -> f64 {
    let curves = |attribute: usvg::roxmltree::Attribute<'_, '_>| match attribute.name() {
        "d" => curves_for_arcs(attribute.value()),
        "r" | "rx" | "ry" => attribute
            .value()
            .parse()
            .map_or(0.0, |radius: Length| curves_for_radius(radius.number)),
        _ => 0.0,
    };
    document
        .descendants()
        .flat_map(|node| node.attributes())
        .map(curves)
        .sum()
}

/// How deeply the elements nest, near enough to keep the parsers' stacks safe.
fn depth(source: &str) -> usize {
    let changes = source
        .split('<')
        .skip(1)
        .map(|tag| match tag.as_bytes().first() {
            Some(b'/') => -1,
            Some(b'!' | b'?') => 0,
            _ => isize::from(
                !tag.rsplit_once('>')
                    .is_some_and(|(inside, _)| inside.ends_with('/')),
            ),
        });
    changes
        .scan(0_usize, |depth, change| {
            Some(std::mem::replace(
                depth,
                depth.saturating_add_signed(change),
            ))
        })
        .max()
        .unwrap_or(0)
}
