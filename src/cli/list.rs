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
    let tube = |tube: Tube| {
        format!(
            "{:<14} {:<7} {:<6} {}\n",
            tube.name,
            tube.display.name(),
            tube.phosphor.name(),
            tube.description
        )
    };
    let phosphor = |it: Phosphor| {
        format!(
            "{:<6} {:>10} to 10%  {}\n",
            it.name(),
            duration(it.time_to_tenth()),
            it.description()
        )
    };
    let mode = |DescribedMode {
                    name,
                    description,
                    mode,
                }| {
        let (size, refresh, lines) = (
            mode.resolution.to_string(),
            mode.field_rate().0,
            mode.line_rate().0 / 1e3,
        );
        format!("{name:<9} {size:>8}  {refresh:.3} Hz  {lines:.3} kHz  {description}\n")
    };
    let scene = |name: &str| {
        Ok(format!(
            "{name:<14} {}\n",
            Scene::built_in(name)?.title().unwrap_or_default()
        ))
    };
    match listing {
        Listing::Tubes => Tube::preset_names()
            .map(|name| Tube::preset(name).map(tube))
            .collect(),
        Listing::Phosphors => Ok(Phosphor::presets().map(phosphor).collect()),
        Listing::Modes => Ok(Mode::named().map(mode).collect()),
        Listing::Scenes => BUILT_IN.iter().map(|entry| scene(entry.name)).collect(),
    }
}
