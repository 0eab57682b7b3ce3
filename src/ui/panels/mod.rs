//! What stands beside the picture, one panel at a time.

mod browser;
mod export;
mod help;
mod inspector;
mod order;
mod settings;

use super::console::Console;
use super::widgets::{self, Choice, DropDown, Tip};
use super::{icons, theme};
use crate::error::printable;
use crate::hardware::Tube;
use crate::notation::Keyword;
use crate::player::{Command, FrontCommand, Panel};
use crate::selection::{Shown, Side, Sides};
use crate::stage::Pairing;
use browser::Browser;
use egui::{Rect, ScrollArea, Ui, vec2};
use export::Export;

/// In bytes. No more of a tube's name would fit.
const LONGEST_NAME: usize = 80;

#[derive(Default)]
pub struct Panels {
    pub open: Option<Panel>,
    pub browser: Browser,
    export: Export,
    /// The tube of a comparison that is being chosen or tuned.
    side: ChosenSide,
}

#[derive(Default)]
struct ChosenSide(usize);

impl Panels {
    pub fn toggle(&mut self, panel: Panel) {
        self.open = Some(panel).filter(|_| self.open != Some(panel));
    }

    pub fn show(&mut self, ui: &mut Ui, console: &mut Console<'_>, area: Rect) {
        let Some(panel) = self.open else { return };
        let title = match panel {
            Panel::Browser => "Browse",
            Panel::Inspector => "Tune",
            Panel::Export => "Export",
            Panel::Help => "Help",
        };
        widgets::plate(ui, title, area, theme::GROUND, vec2(12.0, 8.0), |ui| {
            ui.horizontal(|ui| {
                ui.heading(title);
                widgets::from_the_right(ui, |ui| {
                    let close = widgets::icon_button(ui, icons::CLOSE, "Close the panel", false);
                    if close
                        .tip_with_key("Close", Command::Front(FrontCommand::Back))
                        .clicked()
                    {
                        console.send(Command::Front(FrontCommand::Toggle(panel)));
                    }
                    if panel == Panel::Inspector {
                        inspector::history_buttons(ui, console);
                    }
                });
            });
            match panel {
                Panel::Browser => self.browser.show(ui, console, &mut self.side),
                Panel::Inspector => inspector::show(ui, console, &mut self.side),
                Panel::Export => self.export.show(ui, console),
                Panel::Help => scrolling(ui, "help", help::show),
            }
        });
    }
}

impl ChosenSide {
    /// Lets the user choose, if there are two.
    fn choose(&mut self, ui: &mut Ui, sides: &Sides) -> Side {
        let visible = sides.visible_sides();
        if let [only] = visible {
            return *only;
        }
        let text = |&side: &Side| {
            format!(
                "{}: {}",
                side_name(sides, side),
                tube_name(sides.tube(side))
            )
        };
        let texts: Vec<String> = visible.iter().map(text).collect();
        self.0 = widgets::tabs(ui, &texts, self.0).unwrap_or(self.0);
        visible[self.0]
    }
}

/// The rest of the panel, with a bar in its margin if that is too short.
fn scrolling(ui: &mut Ui, name: &str, add: impl FnOnce(&mut Ui)) {
    const BAR_ROOM: f32 = 10.0;
    let width = ui.available_width();
    let room = ui.available_rect_before_wrap();
    let builder = egui::UiBuilder::new().max_rect(room.with_max_x(room.right() + BAR_ROOM));
    ui.scope_builder(builder, |ui| {
        ScrollArea::vertical()
            .id_salt(name)
            .auto_shrink(false)
            .show(ui, |ui| {
                ui.set_width(width);
                add(ui);
            });
    });
}

pub fn side_name(sides: &Sides, side: Side) -> &'static str {
    match (sides.split.pairing, side) {
        _ if sides.shown != Shown::Both => "The",
        (Pairing::Stack, Side::Left) => "Top",
        (Pairing::Stack, Side::Right) => "Bottom",
        (_, Side::Left) => "Left",
        (_, Side::Right) => "Right",
    }
}

fn tube_name(tube: &Tube) -> String {
    printable(&tube.name[..tube.name.floor_char_boundary(LONGEST_NAME)])
}

/// A drop-down list of the presets, for the tube on `side`.
pub fn tube_list(ui: &mut Ui, console: &mut Console<'_>, name: &str, side: Side, width: f32) {
    let presets = || {
        let mut choices = Vec::new();
        for name in Tube::preset_names() {
            let Ok(tube) = Tube::preset(name) else {
                continue;
            };
            choices.push(Choice {
                meaning: format!("{}: {}", tube.display.name(), tube.description),
                ..Choice::new(name, name)
            });
        }
        choices
    };
    let current = tube_name(console.status.sides.tube(side));
    let list = DropDown {
        name,
        help: name,
        width,
        current: &current,
    };
    if let Some(preset) = list.show(ui, presets) {
        console.send(Command::Preset(side, preset));
    }
}
