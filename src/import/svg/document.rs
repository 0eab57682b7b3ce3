//! Parses SVG's XML, and refuses what would cost usvg too much.

use crate::geometry::arcs::{MOST_ARC_CURVES, curves_for_arcs, curves_for_radius};
use svgtypes::Length;
use usvg::roxmltree::{Attribute, Document, ParsingOptions};

/// usvg and the XML parser both recurse once for each level of elements.
const DEEPEST: usize = 200;
const MOST_NODES: u32 = 2_000_000;

/// The document, or why it cannot be read.
pub fn parse(source: &str) -> Result<Document<'_>, String> {
    if depth(source) > DEEPEST {
        return Err(format!(
            "its elements nest deeper than the limit of {DEEPEST}"
        ));
    }
    let options = ParsingOptions {
        allow_dtd: true,
        nodes_limit: MOST_NODES,
        ..ParsingOptions::default()
    };
    let document =
        Document::parse_with_options(source, options).map_err(|cause| cause.to_string())?;
    let attributes = document.descendants().flat_map(|node| node.attributes());
    if attributes.map(arc_curves).sum::<f64>() > MOST_ARC_CURVES {
        return Err(format!(
            "its arcs are so large that they pass the limit of {MOST_ARC_CURVES} curves"
        ));
    }
    Ok(document)
}

/// About how many curves usvg would make of the arcs, circle or ellipse that `attribute` describes.
fn arc_curves(attribute: Attribute<'_, '_>) -> f64 {
    match attribute.name() {
        "d" => curves_for_arcs(attribute.value()),
        "r" | "rx" | "ry" => match attribute.value().parse::<Length>() {
            Ok(radius) => curves_for_radius(radius.number),
            Err(_) => 0.0,
        },
        _ => 0.0,
    }
}

/// How deeply the elements nest, near enough to keep the parsers' stacks safe.
fn depth(source: &str) -> usize {
    let mut depth: usize = 0;
    let mut deepest = 0;
    for tag in source.split('<').skip(1) {
        deepest = deepest.max(depth);
        let closes_itself = tag
            .rsplit_once('>')
            .is_some_and(|(inside, _)| inside.ends_with('/'));
        if tag.starts_with('/') {
            depth = depth.saturating_sub(1);
        } else if !tag.starts_with(['!', '?']) && !closes_itself {
            depth += 1;
        }
    }
    deepest
}
