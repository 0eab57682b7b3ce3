//! SVG and SVGZ. usvg reduces a document to styled paths; this makes those a glowing drawing.

mod clip;
mod document;
mod ink;
mod sheet;
mod text;
mod tree;

use crate::display_list::Still;
use crate::error::{Error, Result};
use crate::notation::{decode_text, read_limited};
use flate2::read::GzDecoder;
use std::collections::BTreeSet;
use usvg::roxmltree::Node;

const GZIP_SIGNATURE: [u8; 2] = [0x1f, 0x8b];

/// The kinds of thing that were not drawn as the document asks, as the warning names them.
type LeftOut = BTreeSet<&'static str>;

pub struct SvgDrawing {
    pub still: Still,
    /// Names whatever was left out.
    pub warning: Option<String>,
}

/// With `hatched`, a vector tube hatches fills.
pub fn read(bytes: &[u8], name: &str, hatched: bool) -> Result<SvgDrawing> {
    let damaged = |cause: String| {
        Error::new(format!(
            "{name} seems to be SVG, but cannot be read: {cause}"
        ))
    };
    let source = source_text(bytes, name)?;
    let document = document::parse(source.trim_start()).map_err(damaged)?;
    let mut left_out: LeftOut = document.descendants().filter_map(undrawn_kind).collect();

    let rewritten = text::replace(&document);
    let tree = simplify(&rewritten.source).map_err(damaged)?;
    let still = tree::draw(&tree, &rewritten.labels, hatched, &mut left_out)
        .map_err(|error| error.context(name))?;
    let warning = warning(name, &still, left_out);
    Ok(SvgDrawing { still, warning })
}

fn source_text(bytes: &[u8], name: &str) -> Result<String> {
    if bytes.starts_with(&GZIP_SIGNATURE) {
        let unpacked = read_limited(GzDecoder::new(bytes), &format!("{name} as SVGZ"))?;
        Ok(decode_text(&unpacked))
    } else {
        Ok(decode_text(bytes))
    }
}

/// What to call an element, if it is one that is not drawn.
fn undrawn_kind(node: Node<'_, '_>) -> Option<&'static str> {
    match node.tag_name().name() {
        "image" => Some("images"),
        "foreignObject" => Some("foreign objects"),
        "flowRoot" => Some("flowed text"),
        "textPath" => Some("the paths that text follows"),
        "animate" | "animateTransform" | "animateMotion" => Some("animation"),
        "script" => Some("scripts"),
        _ => None,
    }
}

fn simplify(source: &str) -> std::result::Result<usvg::Tree, String> {
    // No image is ever looked at, so the document cannot make us read another file.
    let image_href = usvg::ImageHrefResolver {
        resolve_data: Box::new(|_, _, _, _| None),
        resolve_string: Box::new(|_, _, _| None),
    };
    let resolvers = usvg::Resolvers { image_href };
    usvg::Tree::from_str(source, &usvg::Options::default(), &resolvers)
        .map_err(|cause| cause.to_string())
}

fn warning(name: &str, still: &Still, left_out: LeftOut) -> Option<String> {
    if !left_out.is_empty() {
        let kinds = Vec::from_iter(left_out).join(", ");
        Some(format!("left out of {name}: {kinds}"))
    } else if still.list.items.is_empty() {
        Some(format!("{name} has nothing to draw"))
    } else {
        None
    }
}
