//! What is on screen, as the options that make `glowtube record` show the same.

use crate::geometry::Rotation;
use crate::hardware::{Display, SETTINGS, Tube};
use crate::notation::Keyword;
use crate::selection::{Kind, ReadAs, ReadOptions, Shown, Sides};
use crate::stage::{Background, Overlay, Overlays, Pairing, Split};
use crate::xy::Knobs;

/// A command line that is being put together.
#[derive(Default)]
struct Words(Vec<String>);

impl Words {
    fn flag(&mut self, name: &str) {
        self.0.push(name.into());
    }

    fn option(&mut self, name: &str, value: impl ToString) {
        self.0.extend([name.into(), value.to_string()]);
    }
}

/// A tube as a preset and the changes to it.
struct Derivation {
    preset: &'static str,
    /// Each is `KEY=VALUE`.
    changes: Vec<String>,
}

/// For the tubes, their layout and the camera. They name no tube file, so that the command goes on meaning the same.
///
/// `needs_scaling` is the input's.
pub fn look_words(sides: &Sides, needs_scaling: bool) -> Vec<String> {
    let mut words = Words::default();
    let is_comparison = sides.shown == Shown::Both;
    for &side in sides.visible_sides() {
        let derivation = derive(sides.tube(side), needs_scaling);
        words.option("--tube", derivation.preset);
        for change in derivation.changes {
            if is_comparison {
                words.option("--set", format!("{}.{change}", side.name()));
            } else {
                words.option("--set", change);
            }
        }
    }
    if is_comparison {
        split_words(sides.split, &mut words);
    }
    if sides.shows(Display::Raster) {
        if let Some(size) = sides.setup.resolution {
            words.option("--resolution", size);
        }
        if let Some(fit) = sides.setup.fit {
            words.option("--fit", fit.name());
        }
        if let Some(aspect) = sides.setup.pixel_aspect {
            words.option("--pixel-aspect", aspect);
        }
        if sides.setup.algorithm != Default::default() {
            words.option("--algorithm", sides.setup.algorithm.name());
        }
    }
    view_words(sides, &mut words);
    words.0
}

fn view_words(sides: &Sides, words: &mut Words) {
    if let Some(zoom) = sides.camera.zoom {
        words.option("--zoom", zoom);
    }
    if let Some(center) = sides.camera.center {
        words.option("--center", format!("{},{}", center.x, center.y));
    }
    if sides.setup.has_cabinet {
        words.flag("--cabinet");
    }
    if sides.setup.rotation != Rotation::None {
        words.option("--rotate", sides.setup.rotation.degrees());
    }
    match &sides.background {
        Some(Background::Color(color)) => words.option("--background", color),
        Some(Background::Picture { name, .. }) => words.flag(&format!("--background={name}")),
        Some(Background::Clear) => words.option("--background", "none"),
        None => {}
    }
}

fn split_words(split: Split, words: &mut Words) {
    if split.pairing != Pairing::default() {
        words.option("--layout", split.pairing.name());
    }
    if split.pairing == Pairing::Wipe && split.wipe != Split::default().wipe {
        words.option("--wipe", split.wipe);
    }
}

/// From the preset that it is called after, or else from the one that is nearest.
fn derive(tube: &Tube, needs_scaling: bool) -> Derivation {
    let from = |preset| Derivation::new(preset, tube, needs_scaling);
    let namesake = Tube::preset_names().find(|name| *name == tube.name);
    let nearest = || {
        let all = Tube::preset_names().filter_map(from);
        all.min_by_key(|derivation| derivation.changes.len())
    };
    let found = namesake.and_then(from).or_else(nearest);
    found.expect("there are presets for both displays")
}

impl Derivation {
    /// `None` if `preset` is another kind of display.
    fn new(preset: &'static str, wanted: &Tube, needs_scaling: bool) -> Option<Self> {
        let mut start = Tube::preset(preset).ok()?;
        if start.display != wanted.display {
            return None;
        }
        // An input that needs scaling fixes the mode, and so does setting one.
        start.fixed_mode |= needs_scaling || start.value("mode") != wanted.value("mode");
        // And setting a pitch clears the triads.
        if start.pitch_mm != wanted.pitch_mm {
            start.triads = 0.0;
        }

        let mut changes = Vec::new();
        if start.name != wanted.name {
            changes.push(format!("name={}", wanted.name));
        }
        let values = start.values().into_iter().zip(wanted.values());
        for (setting, (old, new)) in SETTINGS.iter().zip(values) {
            if old != new && setting.scope.covers(wanted.display) {
                changes.push(format!("{}={}", setting.key, as_typed(&new)));
            }
        }
        Some(Self { preset, changes })
    }
}

/// RON on one line. A simple name needs no quotes.
fn as_typed(value: &str) -> String {
    let bare = value.trim_matches('"');
    let is_name = bare.chars().all(|c| c.is_ascii_alphanumeric() || c == '-');
    if is_name {
        return bare.into();
    }
    value.lines().map(str::trim).collect()
}

/// For exactly these overlays, on an input that has `asked` for some.
pub fn overlay_words(overlays: Overlays, sides: &Sides, asked: Overlays) -> Vec<String> {
    let is_comparison = sides.shown == Shown::Both;
    let usual = asked.union(Overlays::default().with(Overlay::Captions, is_comparison));
    let mut names = Vec::new();
    let drops_usual = overlays.union(usual) != overlays;
    if drops_usual {
        names.push("none");
    }
    for &overlay in Overlay::ALL {
        if overlays.has(overlay) && (drops_usual || !usual.has(overlay)) {
            names.push(overlay.name());
        }
    }
    let mut words = Words::default();
    if !names.is_empty() {
        words.option("--overlay", names.join(","));
    }
    words.0
}

/// For those of `options` that bear on an input of this `kind`.
pub fn reading_words(options: &ReadOptions, kind: Kind) -> Vec<String> {
    let mut words = Words::default();
    if let Some(read_as) = options.read_as {
        words.option("--as", kind_word(read_as));
    }
    match kind {
        Kind::Svg if options.hatches => words.flag("--hatch"),
        Kind::Tek => {
            if let Some(page) = options.page {
                words.option("--page", page);
            }
            if let Some(baud) = options.baud {
                words.option("--baud", baud);
            }
        }
        Kind::Sound => knob_words(options.knobs, &mut words),
        _ => {}
    }
    words.0
}

fn kind_word(read_as: ReadAs) -> String {
    match read_as {
        ReadAs::Scene => "scene".into(),
        ReadAs::Svg => "svg".into(),
        ReadAs::Tek => "tek".into(),
        ReadAs::Obj => "obj".into(),
        ReadAs::Ilda => "ilda".into(),
        ReadAs::Picture => "picture".into(),
        ReadAs::Video => "video".into(),
        ReadAs::Sound => "sound".into(),
        ReadAs::Signal(standard) => standard.name.to_lowercase(),
        ReadAs::Raw { size, rate } => format!("raw:{size}@{rate}"),
    }
}

/// Looping is left out, since a clip lies within the first time through.
fn knob_words(knobs: Knobs, words: &mut Words) {
    let usual = Knobs::default();
    if knobs.gain != usual.gain {
        words.option("--gain", knobs.gain);
    }
    if knobs.swaps {
        words.flag("--swap");
    }
    for (is_inverted, axis) in knobs.inverts.into_iter().zip(["x", "y"]) {
        if is_inverted {
            words.option("--invert", axis);
        }
    }
    if knobs.uses_z {
        words.flag("--z-channel");
    }
    if knobs.sweep != usual.sweep {
        words.option("--sweep", knobs.sweep.0);
    }
}
