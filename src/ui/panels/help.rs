//! The mouse, and every key by group.

use crate::player::KEYS;
use crate::ui::widgets;
use egui::Ui;

const MOUSE: [[&str; 2]; 5] = [
    ["Show the controls", "Move"],
    ["Play, pause", "Click"],
    ["Full screen", "Double click"],
    ["Zoom", "Wheel"],
    ["Move a line's end, wipe or close-up", "Drag"],
];

pub fn show(ui: &mut Ui) {
    ui.spacing_mut().interact_size.y = 20.0;
    ui.spacing_mut().item_spacing = egui::vec2(4.0, 4.0);
    widgets::section(ui, "On the picture");
    for [meaning, action] in MOUSE {
        ui.horizontal(|ui| {
            ui.label(meaning);
            widgets::from_the_right(ui, |ui| ui.weak(action));
        });
    }
    for group in KEYS {
        widgets::section(ui, group.title);
        for line in group.lines {
            let chords: Vec<_> = line.chords().collect();
            ui.horizontal(|ui| {
                ui.label(line.meaning);
                widgets::from_the_right(ui, |ui| {
                    for &chord in chords.iter().rev() {
                        widgets::keycap(ui, chord);
                    }
                });
            });
        }
    }
}
