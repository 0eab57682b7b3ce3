//! Checks a parsed scene once, and prepares what its items need, so that evaluation cannot meet a fault.

mod contents;
mod palette;
mod pixels;
mod uses;
mod variables;

use super::Loader;
use super::number::Number;
use super::syntax::SceneFile;
use crate::display_list::Camera;
use crate::error::Error;
use crate::notation::{Document, Fault};
use contents::Contents;
use std::ops::RangeInclusive;
use uses::Uses;
use variables::{Checker, PALETTE, timed_names};

/// Groups and symbols inside one another.
pub const DEEPEST: usize = 100;
/// In seconds.
const DURATIONS: RangeInclusive<f64> = 1e-6..=1e9;
const MOST_TUBES: usize = 2;

/// What checking found out.
#[derive(Debug)]
pub struct Findings {
    /// For each top-level item, whether it depends on time.
    pub moves: Vec<bool>,
    pub is_still: bool,
    pub warnings: Vec<String>,
}

/// `scene` was parsed from `document`.
pub fn check(
    scene: &SceneFile,
    document: &Document,
    loader: &mut dyn Loader,
) -> Result<Findings, Fault> {
    let mut contents = Contents::new(loader);
    let mut checker = Checker::new(scene, &mut contents);
    let mut timed = timed_names(&scene.bindings)?;

    let mut free = palette::check(scene)?;
    if free.includes_any(&timed) {
        timed.insert(PALETTE);
    }
    free.merge(Uses::of(&scene.page)?);
    let mut moves = Vec::new();
    for item in &scene.items {
        let own = checker.item(item, 0)?;
        moves.push(own.includes_any(&timed));
        free.merge(own);
    }
    let is_still = !free.includes_any(&timed);
    // A camera that moves leaves the picture still.
    free.merge(Uses::of(&scene.zoom)?);
    free.merge(Uses::of(&scene.center)?);

    // A symbol that nothing uses must be sound too.
    for symbol in &scene.symbols.entries {
        checker.symbol(&symbol.name, 0)?;
    }
    checker.bind(&scene.bindings.entries, &mut free)?;
    checker.refuse_undefined(free)?;
    check_heading(scene, document)?;
    Ok(Findings {
        moves,
        is_still,
        warnings: contents.into_warnings(),
    })
}

fn check_heading(scene: &SceneFile, document: &Document) -> Result<(), Fault> {
    if let Some(duration) = &scene.duration
        && !DURATIONS.contains(&duration.value.0)
    {
        let message = "the duration is in seconds, and above 0";
        return Err(Fault::saying(message, duration.mark));
    }
    if let Some(zoom) = &scene.zoom
        && let Number::Literal(value) = zoom.value
        && !Camera::ZOOMS.contains(&value)
    {
        let (least, most) = Camera::ZOOMS.into_inner();
        let message = format!("`zoom` is {value}, but valid values are {least} to {most}");
        return Err(Fault::saying(message, zoom.mark));
    }
    if scene.tubes.len() > MOST_TUBES {
        let message = "a scene names at most two tubes";
        return Err(Fault::saying(message, document.field("tubes")));
    }
    Ok(())
}

pub fn too_deep() -> Error {
    Error::new(format!(
        "groups and symbols nest deeper than the limit of {DEEPEST}"
    ))
}
