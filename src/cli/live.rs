//! `glowtube`, `view` and `compare`.

use super::arguments::{ClipOptions, LiveOptions, RecordOptions, ShowOptions, TubeOptions};
use super::messages::say;
use super::record;
use crate::capture::{FrameRate, fresh_name};
use crate::error::{Error, Result};
use crate::scene::{BUILT_IN, Displays};
use crate::show::Input;
use crate::units::Seconds;
use std::path::PathBuf;

/// Plays the built-in scenes, or with no display records the start of the first.
pub fn tour() -> Result<()> {
    let names: Vec<PathBuf> = BUILT_IN.iter().map(|scene| scene.0.into()).collect();
    let (mut tube, input) = (TubeOptions::default(), Input::built_in(BUILT_IN[0].0)?);
    tube.display = Some(Displays::Both);
    let Err(no_display) = play(names, input.clone(), &tube, &ShowOptions::default())? else { return Ok(()) };
    let output = fresh_name("glowtube-tour", "gif");
    say(&format!("{no_display}, so the start of the tour is being recorded to {}", output.display()));
    let clip = ClipOptions { duration: Some(Seconds(6.0)), fps: Some(FrameRate::whole(50)), ..ClipOptions::default() };
    record::record(&input, &RecordOptions { output, tube, clip, ..RecordOptions::default() })
}

pub fn view(LiveOptions { inputs, mut tube, show }: LiveOptions, compares: bool) -> Result<()> {
    if compares {
        tube.display = tube.display.or(Some(Displays::Both));
    }
    // A fault in a later file is better heard of now than in front of a class.
    let first = Input::open(&inputs[0])?;
    for name in &inputs[1..] {
        if name.as_os_str() == "-" {
            return Err(Error::new("standard input must be the first input"));
        }
        Input::open(name)?;
    }
    watch(inputs, first, &tube, &show)
}

/// Plays `first`, and then the rest of `names`, in a window.
pub fn watch(names: Vec<PathBuf>, first: Input, tube: &TubeOptions, show: &ShowOptions) -> Result<()> {
    play(names, first, tube, show)?.map_err(|error| error.help("`glowtube record INPUT -o clip.gif` needs no display"))
}

/// The inner error is that no window could be opened.
#[cfg(feature = "window")]
fn play(names: Vec<PathBuf>, first: Input, tube: &TubeOptions, show: &ShowOptions) -> Result<Result<()>> {
    use crate::overlay::{Overlay, Overlays};
    use crate::window::{Player, Programme, Screen, Transport};

    let mut choices = tube.choices()?;
    choices.setup.is_live = true;
    let overlays = show.overlays(Overlays::from_iter([Overlay::Captions, Overlay::Title]));
    let programme =
        Programme { names, first, choices, overlays, guides_slow_motion: !show.names_overlays(), report: say };
    let mut player = Player::new(programme, Transport::new(show.start.unwrap_or_default(), show.speed, show.shutter))?;
    match Screen::open(show.size.unwrap_or(player.natural_size())) {
        Ok(screen) => screen.run(&mut player, super::messages::interruption()).map(Ok),
        Err(error) => Ok(Err(error)),
    }
}

#[cfg(not(feature = "window"))]
fn play(_: Vec<PathBuf>, _: Input, _: &TubeOptions, _: &ShowOptions) -> Result<Result<()>> {
    Ok(Err(Error::new("this glowtube was built without the `window` feature and has no display")))
}
