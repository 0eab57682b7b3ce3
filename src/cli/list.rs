//! `glowtube list`: one line for each thing, starting with its name.

use crate::error::Result;
use crate::hardware::{DescribedMode, Mode, Phosphor, Tube};
use crate::notation::{Keyword, keyword};
use crate::scene::{BUILT_IN, Scene};
use crate::stage::duration;

keyword! {
    Listing: "list" {
        Tubes = "tubes",
        Phosphors = "phosphors",
        Modes = "modes",
        Scenes = "scenes",
    }
}

pub fn text(listing: Listing) -> Result<String> {
    match listing {
        Listing::Tubes => Tube::preset_names().map(tube_line).collect(),
        Listing::Phosphors => Ok(Phosphor::presets().map(phosphor_line).collect()),
        Listing::Modes => Ok(Mode::named().map(mode_line).collect()),
        Listing::Scenes => BUILT_IN
            .iter()
            .map(|scene| scene_line(scene.name))
            .collect(),
    }
}

fn tube_line(name: &str) -> Result<String> {
    let tube = Tube::preset(name)?;
    let display = tube.display.name();
    let phosphor = tube.phosphor.name();
    Ok(format!(
        "{name:<14} {display:<7} {phosphor:<6} {}\n",
        tube.description
    ))
}

fn phosphor_line(phosphor: Phosphor) -> String {
    let name = phosphor.name();
    let decay = duration(phosphor.time_to_tenth());
    format!("{name:<6} {decay:>10} to 10%  {}\n", phosphor.description())
}

fn mode_line(described: DescribedMode) -> String {
    let DescribedMode {
        name,
        alias,
        description,
        mode,
    } = described;
    let size = mode.resolution.to_string();
    let refresh = mode.field_rate().0;
    let lines = mode.line_rate().0 / 1e3;
    let also = alias.map_or_else(String::new, |alias| format!(" (also `{alias}`)"));
    format!("{name:<13} {size:>8}  {refresh:.3} Hz  {lines:.3} kHz  {description}{also}\n")
}

fn scene_line(name: &str) -> Result<String> {
    let scene = Scene::built_in(name)?;
    Ok(format!(
        "{name:<14} {}\n",
        scene.title().unwrap_or_default()
    ))
}
