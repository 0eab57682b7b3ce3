//! Parses SVG's XML, and refuses what would cost usvg too much.

use crate::geometry::arcs::{MOST_ARC_CURVES, curves_for_arcs, curves_for_radius};
use svgtypes::Length;
use usvg::roxmltree::{Attribute, Document, ParsingOptions};

/// usvg and the XML parser both recurse once for each level of elements.
const DEEPEST: usize = 200;
const MOST_NODES: u32 = 2_000_000;
/// How markup that holds no elements starts after its `<`, and ends.
const UNPARSED: [[&str; 2]; 3] = [["!--", "-->"], ["![CDATA[", "]]>"], ["?", "?>"]];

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
    let mut rest = source;
    while let Some((_, markup)) = rest.split_once('<') {
        deepest = deepest.max(depth);
        let unparsed = UNPARSED.iter().find(|[start, _]| markup.starts_with(start));
        rest = match unparsed {
            Some([start, end]) => markup[start.len()..]
                .split_once(end)
                .map_or("", |(_, after)| after),
            None => markup,
        };
        if markup.starts_with('/') {
            depth = depth.saturating_sub(1);
        } else if !markup.starts_with(['!', '?']) && !closes_itself(markup) {
            depth += 1;
        }
    }
    deepest
}

/// Whether the tag that `markup` starts with ends in `/>`.
fn closes_itself(markup: &str) -> bool {
    let mut quote = None;
    for (at, character) in markup.char_indices() {
        match (quote, character) {
            (_, '<') => break,
            (None, '>') => return markup[..at].ends_with('/'),
            (None, '"' | '\'') => quote = Some(character),
            _ if quote == Some(character) => quote = None,
            _ => {}
        }
    }
    false
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn what_only_looks_like_an_end_closes_no_element() {
        for level in [
            "<g>",
            "<g>/>",
            "<g><!--</x>-->",
            "<g><![CDATA[</x>]]>",
            "<g><?a </x>?>",
            "<g id='/>'>",
        ] {
            let error = parse(&level.repeat(2 * DEEPEST)).unwrap_err();
            assert!(error.contains("nest deeper"), "{level}: {error}");
        }
        assert_eq!(depth(&"<g id='>'/> > <!--<g>-->".repeat(9)), 0);
    }
}
