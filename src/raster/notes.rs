//! What to tell the user where a raster cannot do as it was asked.

use super::layout::Layout;
use super::picture::{Placing, Subject};
use crate::display_list::Origin;
use crate::hardware::{Link, Separation, Tube};

pub fn notes(tube: &Tube, subject: Subject, placing: Placing, layout: &Layout) -> Vec<String> {
    let mut notes = Vec::new();
    let name = &tube.name;
    let mode = &layout.mode;
    if layout.format.is_none() && tube.signal != Link::Rgb {
        notes.push(format!(
            "no television takes {} at {:.1} kHz and {:.1} Hz, so `{name}` is fed RGB; `--mode 480i` or `--mode 240p` \
             would scale it for one",
            mode.resolution,
            mode.line_rate().0 / 1e3,
            mode.field_rate().0
        ));
    } else if layout.format.is_none()
        && let Some(key) = turned_knob(tube)
    {
        notes.push(format!(
            "`{name}` is fed RGB, on which `{key}` changes nothing; add `--set signal=Composite`"
        ));
    }
    if placing.reshapes() && subject.origin == Origin::Drawn {
        notes.push(
            "--fit and --pixel-aspect are for pictures and video; a drawing keeps its shape".into(),
        );
    }
    notes
}

/// One of the receiver's knobs that is not where its preset has it.
fn turned_knob(tube: &Tube) -> Option<&'static str> {
    let preset = Tube::preset(&tube.name).ok();
    let is_turned =
        |knob: fn(&Tube) -> f64, rest: f64| knob(tube) != preset.as_ref().map_or(rest, knob);
    let knobs = [
        ("decoder", tube.decoder != Separation::Notch),
        ("tint", is_turned(|tube| tube.tint, 0.0)),
        ("saturation", is_turned(|tube| tube.saturation, 1.0)),
        ("delay_line", !tube.delay_line),
        ("noise", is_turned(|tube| tube.noise, 0.0)),
        ("ghost", is_turned(|tube| tube.ghost, 0.0)),
        ("h_hold", tube.h_hold != 0.0),
        ("v_hold", tube.v_hold != 0.0),
    ];
    let turned = knobs.into_iter().find(|(_, is_turned)| *is_turned);
    turned.map(|(key, _)| key)
}
