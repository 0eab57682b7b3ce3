//! Everything that changes how a tube looks.

use super::settings::{LIST_WIDTH, show_group};
use super::{ChosenSide, scrolling, tube_list};
use crate::display_list::{Camera, Color, LineAlgorithm};
use crate::geometry::Rotation;
use crate::hardware::{Display, Group, SETTINGS, Tube};
use crate::monitor::Shutter;
use crate::notation::Keyword;
use crate::player::{BUFFER_SIDES, Command};
use crate::raster::{Layout, Placing};
use crate::selection::Side;
use crate::stage::{Background, Overlay};
use crate::ui::console::Console;
use crate::ui::widgets::{self, Choice, DropDown, Tip};
use crate::ui::{icons, theme, words};
use crate::units::Resolution;
use egui::{CollapsingHeader, Slider, Ui};

/// The frame buffers on offer, as multiples of the usual one.
const BUFFER_SCALES: [f64; 7] = [0.0625, 0.125, 0.25, 0.5, 1.0, 2.0, 4.0];
/// In bytes, for a tooltip.
const LONGEST_DESCRIPTION: usize = 400;

/// From the right.
pub fn history_buttons(ui: &mut Ui, console: &mut Console<'_>) {
    ui.add_enabled_ui(console.status.can_redo, |ui| {
        console.icon(ui, icons::REDO, "Redo", Command::Redo)
    });
    ui.add_enabled_ui(console.status.can_undo, |ui| {
        console.icon(ui, icons::UNDO, "Undo", Command::Undo)
    });
}

pub(super) fn show(ui: &mut Ui, console: &mut Console<'_>, chosen: &mut ChosenSide) {
    let side = chosen.choose(ui, &console.status.sides);
    let tube = console.status.sides.tube(side);
    scrolling(ui, "inspector", |ui| {
        ui.spacing_mut().item_spacing.y = 4.0;
        preset(ui, console, side);
        show_group(ui, console, side, Group::Main);
        ui.add_space(4.0);
        fold(ui, "Picture and shutter", |ui| picture(ui, console, tube));
        fold(ui, "Camera and room", |ui| camera(ui, console));
        fold(ui, "Overlays", |ui| overlays(ui, console));
        for &group in Group::ALL {
            let mut settings = SETTINGS.iter().filter(|setting| setting.group == group);
            if group != Group::Main && settings.any(|setting| setting.scope.covers(tube.display)) {
                fold(ui, group.name(), |ui| show_group(ui, console, side, group));
            }
        }
        ui.separator();
        actions(ui, console, side);
    });
}

fn fold(ui: &mut Ui, title: &str, add: impl FnOnce(&mut Ui)) {
    ui.add(egui::Separator::default().spacing(1.0));
    CollapsingHeader::new(title).show_unindented(ui, add);
}

fn preset(ui: &mut Ui, console: &mut Console<'_>, side: Side) {
    let sides = &console.status.sides;
    let tube = sides.tube(side);
    let description =
        &tube.description[..tube.description.floor_char_boundary(LONGEST_DESCRIPTION)];
    widgets::row(ui, "Tube", description, |ui| {
        ui.add_enabled_ui(*tube != sides.untuned[side as usize], |ui| {
            console.icon(
                ui,
                icons::RESET,
                "Reset every setting",
                Command::ResetTube(side),
            );
        });
        tube_list(ui, console, "Tube", side, LIST_WIDTH);
    });
}

fn actions(ui: &mut Ui, console: &mut Console<'_>, side: Side) {
    ui.horizontal(|ui| {
        let save = widgets::button(ui, icons::SAVE, "Save as a tube file");
        if save
            .tip_with_key("A file that Open and --tube can read", Command::SaveTubes)
            .clicked()
        {
            console.send(Command::SaveTube(side));
        }
        if console.status.sides.tube(side).storage > 0.0 {
            console.bind(
                ui.button("Erase"),
                "Erase what the tube has stored",
                Command::Erase,
            );
        }
    });
}

/// These are for both tubes.
fn picture(ui: &mut Ui, console: &mut Console<'_>, tube: &Tube) {
    let status = console.status;
    if tube.display == Display::Raster {
        resolution(ui, console, tube);
        let help = "How lines are turned into pixels, unless the scene says";
        if let Some(algorithm) =
            keyword_row::<LineAlgorithm>(ui, "Line algorithm", help, status.sides.setup.algorithm)
        {
            console.send(Command::SetAlgorithm(algorithm));
        }
    }
    let help = "Which light a frame gathers. A camera shows rolling bars; steady never flickers";
    if let Some(shutter) = keyword_row::<Shutter>(ui, "Shutter", help, status.shutter) {
        console.send(Command::SetShutter(shutter));
    }
}

/// These too are for both tubes.
fn camera(ui: &mut Ui, console: &mut Console<'_>) {
    let status = console.status;
    let help = "How close the camera is. On the picture, the wheel zooms and dragging moves";
    widgets::row(ui, "Zoom", help, |ui| {
        ui.add_enabled_ui(status.sides.camera != Camera::default(), |ui| {
            console.icon(ui, icons::RESET, "Reset zoom", Command::ResetCamera);
        });
        ui.label(format!("{}×", words::significant(status.zoom, 3)));
    });
    let mut zoom = status.zoom;
    let slider = Slider::new(&mut zoom, Camera::ZOOMS).logarithmic(true);
    let response = widgets::slider(ui, "Zoom", ui.available_width(), slider);
    if response.changed() {
        console.send(Command::SetZoom(zoom));
    }
    console.release_after(&response);

    let mut has_cabinet = status.sides.setup.has_cabinet;
    let response = ui.checkbox(&mut has_cabinet, "Show the cabinet");
    console.bind(response, "Each tube in its housing", Command::Cabinet);

    let degrees = |rotation: Rotation| format!("{}°", rotation.degrees());
    let choices = || {
        Rotation::ALL
            .map(|rotation| Choice::new(rotation, degrees(rotation)))
            .into()
    };
    let help = "Turns the monitor, scan lines and all, and keeps the picture upright";
    if let Some(rotation) = list_row(
        ui,
        "Rotation",
        help,
        &degrees(status.sides.setup.rotation),
        choices,
    ) {
        console.send(Command::SetRotation(rotation));
    }
    widgets::row(ui, "Background", "What is round the tubes", |ui| {
        background(ui, console)
    });
}

fn background(ui: &mut Ui, console: &mut Console<'_>) {
    let background = &console.status.sides.background;
    ui.add_enabled_ui(background.is_some(), |ui| {
        console.icon(
            ui,
            icons::RESET,
            "Reset background",
            Command::SetBackground(None),
        );
    });
    let old = match background {
        Some(Background::Color(color)) => *color,
        _ => Color([0; 3]),
    };
    if let Some(color) = widgets::color(ui, "Background", old) {
        console.send(Command::SetBackground(Some(color)));
    }
}

/// A list in the same column as the settings', which have a reset beside them.
fn list_row<T>(
    ui: &mut Ui,
    label: &str,
    help: &str,
    current: &str,
    choices: impl FnOnce() -> Vec<Choice<T>>,
) -> Option<T> {
    widgets::row(ui, label, help, |ui| {
        ui.add_space(theme::ROW + 8.0);
        DropDown {
            name: label,
            help,
            width: LIST_WIDTH,
            current,
        }
        .show(ui, choices)
    })
}

fn keyword_row<K: Keyword>(ui: &mut Ui, label: &str, help: &str, current: K) -> Option<K> {
    let choices = || {
        K::ALL
            .iter()
            .map(|word| Choice::new(*word, word.name()))
            .collect()
    };
    list_row(ui, label, help, current.name(), choices)
}

fn resolution(ui: &mut Ui, console: &mut Console<'_>, tube: &Tube) {
    let status = console.status;
    let placing = Placing {
        resolution: None,
        ..status.sides.setup.placing()
    };
    let own = Layout::new(tube, status.input.subject, placing)
        .mode
        .resolution;
    let current = status.sides.setup.resolution.unwrap_or(own);
    let choices = || {
        let mut choices = Vec::new();
        for scale in BUFFER_SCALES {
            let scaled = |side: usize| (side as f64 * scale).round() as usize;
            let size = Resolution::new(scaled(own.width), scaled(own.height));
            let is_allowed =
                BUFFER_SIDES.contains(&size.width) && BUFFER_SIDES.contains(&size.height);
            if size == own || is_allowed {
                choices.push(Choice::new((size != own).then_some(size), size.to_string()));
            }
        }
        choices
    };
    if let Some(size) = list_row(
        ui,
        "Resolution",
        "The frame buffer's pixels",
        &current.to_string(),
        choices,
    ) {
        console.send(Command::SetResolution(size));
    }
}

fn overlays(ui: &mut Ui, console: &mut Console<'_>) {
    ui.columns(2, |columns| {
        for (index, &overlay) in Overlay::ALL.iter().enumerate() {
            let mut is_on = console.status.overlays.has(overlay);
            let response =
                columns[index % 2].checkbox(&mut is_on, words::capitalized(overlay.name()));
            console.bind(response, meaning(overlay), Command::Overlay(overlay));
        }
    });
}

fn meaning(overlay: Overlay) -> &'static str {
    match overlay {
        Overlay::Captions => "Each tube's name, refresh rate and memory",
        Overlay::Title => "The scene's title and caption",
        Overlay::Beam => "Where the beam is",
        Overlay::Moves => "Retrace and blanked moves",
        Overlay::Ghost => "The whole picture, faintly",
        Overlay::Voltages => "The X, Y and intensity signals",
        Overlay::Status => "What the beam is doing",
        Overlay::Budget => "How one refresh is spent",
        Overlay::Magnifier => "The spot under the pointer, from five times as close",
        Overlay::Waveform => "The video signal, on a waveform monitor and a vectorscope",
        Overlay::Clock => "The time and the speed",
        Overlay::Memory => "The frame buffer's values, or the display list's instructions",
        Overlay::Inside => "The tube from the side, with its beam",
    }
}
