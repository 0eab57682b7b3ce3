//! The top bar: opening, comparing, and the panels.

use crate::error::printable;
use crate::notation::Keyword;
use crate::player::{Command, FrontCommand, Panel, Status};
use crate::selection::{Shown, Side};
use crate::stage::Pairing;
use crate::ui::console::Console;
use crate::ui::widgets::{self, Tip};
use crate::ui::words;
use crate::ui::{icons, panels, theme};
use egui::{Align, Label, Layout, Rect, Ui, vec2};

pub const HEIGHT: f32 = 44.0;
/// A narrower bar has no room for the words beside the layouts, and a still narrower one for the tubes' lists.
const WIDTH_FOR_WORDS: f32 = 1180.0;
const WIDTH_FOR_LISTS: f32 = 780.0;
const LIST_WIDTH: f32 = 116.0;

pub fn show(ui: &mut Ui, console: &mut Console<'_>, area: Rect, open: Option<Panel>) {
    widgets::plate(ui, "top bar", area, theme::BAR, vec2(8.0, 8.0), |ui| {
        ui.spacing_mut().item_spacing.x = 2.0;
        ui.horizontal_centered(|ui| {
            let response = widgets::bar_button(ui, icons::OPEN, "Open", false);
            console.bind(response, "Open a file", Command::Front(FrontCommand::Open));
            if console.status.steps.is_none() {
                ui.separator();
                layouts(ui, console, area.width() >= WIDTH_FOR_WORDS);
                if area.width() >= WIDTH_FOR_LISTS {
                    ui.add_space(6.0);
                    tube_lists(ui, console);
                }
            } else if console.status.steps.is_some_and(|steps| steps.can_leave) {
                let response = widgets::bar_button(ui, icons::CLOSE, "Leave step mode", false);
                console.bind(response, "Back to the scene", Command::StepMode);
            }
            widgets::from_the_right(ui, |ui| {
                panel_buttons(ui, console, open);
                zoom(ui, console);
                ui.with_layout(Layout::left_to_right(Align::Center), |ui| {
                    name(ui, console.status)
                });
            });
        });
    });
}

/// Says how close the user has zoomed, and goes back.
fn zoom(ui: &mut Ui, console: &mut Console<'_>) {
    if let Some(zoom) = console.status.sides.camera.zoom {
        let text = format!("{}×", words::significant(zoom, 2));
        let response = widgets::bar_button(ui, icons::RESET, &text, true);
        console.bind(response, "Back to the whole tube", Command::ResetCamera);
    }
}

fn name(ui: &mut Ui, status: &Status) {
    const LEAST_WIDTH: f32 = 60.0;
    const MOST_BYTES: usize = 400;
    let entry = status.entry.and_then(|entry| status.entries.get(entry));
    let name = match entry {
        Some(entry) if status.input.title.is_empty() => entry,
        _ => &status.input.title,
    };
    if ui.available_width() > LEAST_WIDTH {
        ui.add_space(12.0);
        let shown = &name[..name.floor_char_boundary(MOST_BYTES)];
        let text = egui::RichText::new(printable(shown)).weak();
        ui.add(Label::new(text).truncate());
    }
}

fn layouts(ui: &mut Ui, console: &mut Console<'_>, has_words: bool) {
    let sides = &console.status.sides;
    let is_comparison = sides.shown == Shown::Both;
    let button = |ui: &mut Ui, icon, name, is_on| {
        if has_words {
            widgets::bar_button(ui, icon, name, is_on)
        } else {
            widgets::icon_button(ui, icon, name, is_on)
        }
    };
    let one = button(ui, icons::ONE_TUBE, "One tube", !is_comparison);
    if one.tip_with_key("One tube", Command::Display).clicked() && is_comparison {
        console.send(Command::Show(Shown::Left));
    }
    for &pairing in Pairing::ALL {
        let (icon, name, tip) = match pairing {
            Pairing::Side => (
                icons::SIDE,
                "Side by side",
                "Compare two tubes side by side",
            ),
            Pairing::Stack => (
                icons::STACK,
                "Stacked",
                "Compare two tubes, one above the other",
            ),
            Pairing::Wipe => (
                icons::WIPE,
                "Wipe",
                "Compare two tubes on one face, with a line to drag",
            ),
        };
        let response = button(
            ui,
            icon,
            name,
            is_comparison && sides.split.pairing == pairing,
        );
        if response.tip_with_key(tip, Command::Layout).clicked() {
            console.send(Command::Compare(pairing));
        }
    }
}

fn tube_lists(ui: &mut Ui, console: &mut Console<'_>) {
    let sides = &console.status.sides;
    for &side in sides.visible_sides() {
        if side == Side::Right && sides.shown == Shown::Both {
            console.icon(ui, icons::SWAP, "Swap the tubes", Command::Swap);
        }
        let name = format!("{} tube", panels::side_name(sides, side));
        panels::tube_list(ui, console, &name, side, LIST_WIDTH);
    }
}

/// From the right.
fn panel_buttons(ui: &mut Ui, console: &mut Console<'_>, open: Option<Panel>) {
    let toggle = |panel| Command::Front(FrontCommand::Toggle(panel));
    console.toggle(
        ui,
        icons::HELP,
        "Help",
        open == Some(Panel::Help),
        toggle(Panel::Help),
    );
    for (panel, icon, name, tip) in [
        (
            Panel::Export,
            icons::EXPORT,
            "Export",
            "Save a clip or a picture",
        ),
        (
            Panel::Inspector,
            icons::TUNE,
            "Tune",
            "Change how a tube looks",
        ),
        (
            Panel::Browser,
            icons::BROWSE,
            "Browse",
            "Scenes, lessons and tubes",
        ),
    ] {
        let response = widgets::bar_button(ui, icon, name, open == Some(panel));
        console.bind(response, tip, toggle(panel));
    }
}
