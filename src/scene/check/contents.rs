//! Checks what in an item is not a number, and reads the files and small languages that it contains.

use super::files::Files;
use super::pixels::pixel_image;
use crate::display_list::Primitive;
use crate::display_list::font::{boxes_warning, missing};
use crate::error::Error;
use crate::geometry::BezPath;
use crate::geometry::arcs::{MOST_ARC_CURVES, curves_for_arcs};
use crate::geometry::measure::Morph;
use crate::notation::{Bookmark, Fault, Quoted, Whole};
use crate::scene::loader::Reading;
use crate::scene::syntax::{Bezier, Mesh, Patch, SceneItem, Text};
use std::collections::BTreeSet;
use std::sync::Arc;

/// A Bézier curve's cost grows with the cube of its points.
const MOST_CONTROL_POINTS: usize = 32;
/// Control points along either side of a patch.
const LARGEST_PATCH: usize = 8;
const MOST_MORPHED: usize = 50_000;
const LONGEST_TEXT: usize = 10_000;

pub struct Contents<'a> {
    files: Files<'a>,
    /// Characters that their font lacks.
    missing: BTreeSet<char>,
    /// The curves that the arcs of all paths so far turn into.
    arc_curves: f64,
    /// The elements of the paths of all morphs so far.
    morphed: usize,
}

impl<'a> Contents<'a> {
    pub fn new(files: Files<'a>) -> Self {
        Self {
            files,
            missing: BTreeSet::new(),
            arc_curves: 0.0,
            morphed: 0,
        }
    }

    /// What is read is kept in the item itself.
    pub fn prepare(&mut self, item: &SceneItem) -> Result<(), Fault> {
        match item {
            SceneItem::Path(path) => _ = path.parsed.set(self.path_data(&path.d.0)?),
            SceneItem::Morph(morph) => {
                let from = self.morph_data(&morph.from.0)?;
                let to = self.morph_data(&morph.to.0)?;
                _ = morph.paired.set(Morph::new(&from, &to));
            }
            SceneItem::Pixels(pixels) => _ = pixels.image.set(Arc::new(pixel_image(pixels)?)),
            SceneItem::Picture(picture) => _ = picture.artwork.set(self.files.artwork(picture)?),
            SceneItem::Track(track) => _ = track.sound.set(Reading::new(self.files.track(track)?)),
            SceneItem::Text(text) => self.check_text(text)?,
            SceneItem::Mesh(mesh) => self.prepare_mesh(mesh)?,
            SceneItem::Bezier(curve) => check_bezier(curve)?,
            SceneItem::Patch(patch) => check_patch(patch)?,
            _ => {}
        }
        Ok(())
    }

    pub fn into_warnings(self) -> Vec<String> {
        let mut warnings = self.files.warnings;
        if !self.missing.is_empty() {
            warnings.push(boxes_warning("the font", &self.missing));
        }
        warnings
    }

    fn path_data(&mut self, data: &Quoted) -> Result<BezPath, Fault> {
        self.arc_curves += curves_for_arcs(&data.text);
        if self.arc_curves > MOST_ARC_CURVES {
            let message = format!("arcs so large pass the limit of {MOST_ARC_CURVES} curves");
            return Err(Fault::saying(message, data.mark));
        }
        match BezPath::from_svg(&data.text) {
            Ok(path) if path.is_finite() => Ok(path),
            _ => {
                let error = Error::new("this is not SVG path data")
                    .help("write commands and numbers, such as \"M 0 0 L 10 5 Z\"");
                Err(Fault::new(error, data.mark))
            }
        }
    }

    fn morph_data(&mut self, data: &Quoted) -> Result<BezPath, Fault> {
        let path = self.path_data(data)?;
        self.morphed += path.elements().len();
        if self.morphed > MOST_MORPHED || !Primitive::Path(path.clone()).is_finite() {
            let message = format!(
                "morphs pass the limit of {MOST_MORPHED} path commands, or are too large to measure"
            );
            return Err(Fault::saying(message, data.mark));
        }
        Ok(path)
    }

    fn prepare_mesh(&mut self, mesh: &Mesh) -> Result<(), Fault> {
        let Some(name) = &mesh.file else {
            return check_mesh(mesh);
        };
        if mesh.vertices.is_some() || !mesh.edges.is_empty() || !mesh.faces.is_empty() {
            let message = "a mesh has a `file`, or `vertices`, `edges` and `faces`, but not both";
            return Err(Fault::saying(message, name.mark));
        }
        _ = mesh.model.set(self.files.model(name)?);
        Ok(())
    }

    fn check_text(&mut self, text: &Text) -> Result<(), Fault> {
        let Quoted { text: words, mark } = &text.text;
        if words.chars().count() > LONGEST_TEXT {
            let message =
                format!("this text is longer than the limit of {LONGEST_TEXT} characters");
            return Err(Fault::saying(message, *mark));
        }
        let slots = words.matches("{}").count();
        let values = text.values.len();
        if values > 0 && slots != values {
            let message = format!("this text has {slots} `{{}}`, but `values` has {values}");
            return Err(Fault::saying(message, *mark));
        }
        self.missing
            .extend(missing(words, text.font.unwrap_or_default()));
        Ok(())
    }
}

fn check_mesh(mesh: &Mesh) -> Result<(), Fault> {
    if let Some(radius) = &mesh.radius {
        let error = Error::new("the `radius` of a `Mesh` is for a `file`").help("use `scale`");
        return Err(Fault::new(error, radius.mark));
    }
    let in_edges = mesh.edges.iter().flat_map(|edge| &edge.0);
    let in_faces = mesh.faces.iter().flatten();
    let Some(vertices) = &mesh.vertices else {
        let first = in_faces.chain(in_edges).next();
        let mark = first.map_or(Bookmark::default(), |index| index.mark);
        return Err(Fault::saying(
            "a `Mesh` needs `vertices`, or a `file`",
            mark,
        ));
    };
    let count = vertices.len();
    for index in in_edges.chain(in_faces) {
        let Whole(vertex) = index.value;
        if vertex >= count {
            let message = format!("there is no vertex {vertex}: there are {count}, counted from 0");
            return Err(Fault::saying(message, index.mark));
        }
    }
    Ok(())
}

fn check_bezier(curve: &Bezier) -> Result<(), Fault> {
    if curve.points.value.len() > MOST_CONTROL_POINTS {
        let message = format!("a Bézier curve has at most {MOST_CONTROL_POINTS} control points");
        return Err(Fault::saying(message, curve.points.mark));
    }
    Ok(())
}

fn check_patch(patch: &Patch) -> Result<(), Fault> {
    let rows = &patch.points.value;
    let columns = rows.first().map_or(0, Vec::len);
    let is_ragged = rows.iter().any(|row| row.len() != columns);
    if rows.len() < 2 || columns < 2 || is_ragged {
        let message = "a patch is two or more equally long rows of two or more points";
        return Err(Fault::saying(message, patch.points.mark));
    }
    if rows.len().max(columns) > LARGEST_PATCH {
        let message =
            format!("a patch has at most {LARGEST_PATCH} by {LARGEST_PATCH} control points");
        return Err(Fault::saying(message, patch.points.mark));
    }
    Ok(())
}
