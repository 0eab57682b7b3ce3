//! Checks a parsed scene once, and prepares what its items need, so that evaluation cannot meet a fault.

mod contents;
mod files;
mod palette;
mod pixels;
mod shots;
mod uses;
mod variables;

use super::Loader;
use super::number::{Number, Placed};
use super::sound::LOUDNESS;
use super::syntax::SceneFile;
use crate::display_list::Camera;
use crate::error::Error;
use crate::expression::Kinds;
use crate::notation::{Document, Fault, Finite};
use crate::script::Script;
use contents::Contents;
use files::Files;
use std::collections::BTreeSet;
use std::ops::RangeInclusive;
use uses::Uses;
use variables::{Checker, PALETTE, TIME, add_timed};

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
    /// The same for each shot.
    pub moves_in_shots: Vec<Vec<bool>>,
    pub script: Script,
    pub is_still: bool,
    pub warnings: Vec<String>,
}

/// `scene` was parsed from `document`.
pub fn check(
    scene: &SceneFile,
    document: &Document,
    loader: &mut dyn Loader,
) -> Result<Findings, Fault> {
    let script = shots::script(scene)?;
    let mut contents = Contents::new(Files::new(scene, loader)?);
    let mut checker = Checker::new(scene, &mut contents);
    let mut timed = BTreeSet::from([TIME]);
    if scene.sound.get().is_some() {
        timed.insert(LOUDNESS);
    }
    add_timed(&scene.bindings, &mut timed)?;

    let mut free = palette::check(scene)?;
    if free.includes_any(&timed) {
        timed.insert(PALETTE);
    }
    free.merge(Uses::of(&scene.page)?);
    checker.timed = Some(timed.clone());
    let moves = checker.moves(scene.items(), 0, &mut free)?;
    let is_still = scene.shots.is_empty() && !free.includes_any(&timed);
    let mut moves_in_shots = Vec::new();
    for shot in &scene.shots {
        add_timed(&shot.bindings, checker.timed.insert(timed.clone()))?;
        let mut own = Uses::of(&shot.zoom)?;
        own.merge(Uses::of(&shot.center)?);
        moves_in_shots.push(checker.moves(&shot.items, 0, &mut own)?);
        checker.bind(&shot.bindings.entries, &mut own)?;
        check_zoom(shot.zoom.as_ref())?;
        free.merge(own);
    }
    // A camera that moves leaves the picture still.
    free.merge(Uses::of(&scene.zoom)?);
    free.merge(Uses::of(&scene.center)?);

    // A symbol that nothing uses must be sound too.
    for symbol in &scene.symbols.entries {
        checker.symbol(&symbol.name, 0)?;
    }
    checker.bind(&scene.bindings.entries, &mut free)?;
    if scene.sound.get().is_some() && free.includes_any(&BTreeSet::from([LOUDNESS])) {
        free.define(LOUDNESS, Kinds::NUMBER)?;
        _ = scene.reads_loudness.set(());
    }
    checker.refuse_undefined(free)?;
    check_heading(scene, document)?;
    Ok(Findings {
        moves,
        moves_in_shots,
        script,
        is_still,
        warnings: contents.into_warnings(),
    })
}

fn check_zoom(zoom: Option<&Placed<Number>>) -> Result<(), Fault> {
    if let Some(zoom) = zoom
        && let Number::Literal(value) = zoom.value
        && !Camera::ZOOMS.contains(&value)
    {
        let (least, most) = Camera::ZOOMS.into_inner();
        let message = format!("`zoom` is {value}, but valid values are {least} to {most}");
        return Err(Fault::saying(message, zoom.mark));
    }
    Ok(())
}

fn check_duration(duration: &Placed<Finite>) -> Result<(), Fault> {
    if !DURATIONS.contains(&duration.value.0) {
        let message = "the duration is in seconds, and above 0";
        return Err(Fault::saying(message, duration.mark));
    }
    Ok(())
}

fn check_heading(scene: &SceneFile, document: &Document) -> Result<(), Fault> {
    if let Some(duration) = &scene.duration {
        check_duration(duration)?;
    }
    if scene.items.is_none() && scene.shots.is_empty() {
        return Err(Fault::saying(
            "a scene needs `items`, or one or more `shots`",
            document.field("shots"),
        ));
    }
    check_zoom(scene.zoom.as_ref())?;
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
