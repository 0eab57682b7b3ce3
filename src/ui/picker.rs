//! Choosing a file or a folder, where the system has no dialog for it.

use super::console::Console;
use super::front::{Listing, Pick, Wanted, Wish};
use super::icons;
use super::theme::{self, MUTED, ROW};
use super::widgets::{self, Tip};
use egui::{
    Align, Button, Frame, Id, Label, Layout, Modal, ScrollArea, Ui, Vec2, WidgetType, vec2,
};

/// In points.
const LARGEST: Vec2 = vec2(640.0, 460.0);
const PLACES_WIDTH: f32 = 130.0;

pub fn show(ui: &mut Ui, console: &mut Console<'_>) {
    let Some(listing) = &console.around.listing else {
        return;
    };
    let size = LARGEST.min(ui.ctx().content_rect().size() * 0.85);
    let mut pick = None;
    let modal = Modal::new(Id::new("picker")).frame(Frame::window(ui.style()));
    let shown = modal.show(ui.ctx(), |ui| {
        ui.set_width(size.x);
        heading(ui, listing, &mut pick);
        // The heading and the foot take three rows.
        let height = (size.y - 3.0 * (ROW + ui.spacing().item_spacing.y)).max(ROW);
        ui.horizontal_top(|ui| {
            let column = Layout::top_down_justified(Align::LEFT);
            ui.allocate_ui_with_layout(vec2(PLACES_WIDTH, height), column, |ui| {
                places(ui, listing, &mut pick)
            });
            ui.allocate_ui_with_layout(vec2(ui.available_width(), height), column, |ui| {
                let well = Frame::new()
                    .fill(theme::WELL)
                    .corner_radius(theme::ROUNDING);
                well.inner_margin(4)
                    .show(ui, |ui| entries(ui, listing, &mut pick));
            });
        });
        foot(ui, listing, &mut pick);
    });
    if shown.backdrop_response.clicked() {
        pick = Some(Pick::Cancel);
    }
    if let Some(pick) = pick {
        console.wish(Wish::Pick(pick));
    }
}

fn heading(ui: &mut Ui, listing: &Listing, pick: &mut Option<Pick>) {
    ui.heading(match listing.wanted {
        Wanted::File => "Open a file",
        Wanted::Folder => "Choose a folder",
    });
    ui.horizontal(|ui| {
        let up = widgets::icon_button(ui, icons::UP, "Up a folder", false);
        if up.on_hover_text("Up a folder").clicked() {
            *pick = Some(Pick::Parent);
        }
        ui.add(Label::new(&listing.folder).truncate());
    });
}

fn places(ui: &mut Ui, listing: &Listing, pick: &mut Option<Pick>) {
    ui.spacing_mut().item_spacing.y = 0.0;
    for (index, place) in listing.places.iter().enumerate() {
        if ui
            .add(Button::selectable(false, place).truncate())
            .clicked()
        {
            *pick = Some(Pick::Place(index));
        }
    }
}

fn entries(ui: &mut Ui, listing: &Listing, pick: &mut Option<Pick>) {
    ui.spacing_mut().item_spacing.y = 0.0;
    if listing.entries.is_empty() {
        ui.set_min_size(ui.available_size());
        ui.weak(
            listing
                .trouble
                .as_deref()
                .unwrap_or("There is nothing here."),
        );
        return;
    }
    let list = ScrollArea::vertical()
        .id_salt(&listing.folder)
        .auto_shrink(false);
    list.show_rows(ui, ROW, listing.entries.len(), |ui, rows| {
        for index in rows {
            let entry = &listing.entries[index];
            let icon = if entry.is_folder {
                icons::FOLDER
            } else {
                icons::FILE
            };
            let button = Button::selectable(false, (widgets::icon(icon).color(MUTED), &entry.name));
            let response = ui
                .add(button.truncate())
                .named(WidgetType::Button, &entry.name);
            // The second click of a double one would land in the folder that the first has opened.
            if response.clicked() && !response.double_clicked() {
                *pick = Some(Pick::Entry(index));
            }
        }
    });
}

fn foot(ui: &mut Ui, listing: &Listing, pick: &mut Option<Pick>) {
    ui.horizontal(|ui| {
        widgets::from_the_right(ui, |ui| {
            if listing.wanted == Wanted::Folder && ui.button("Use this folder").clicked() {
                *pick = Some(Pick::ThisFolder);
            }
            if ui.button("Cancel").clicked() {
                *pick = Some(Pick::Cancel);
            }
            if listing.wanted == Wanted::File {
                let kinds = "A scene, tube, picture, SVG, video, XY sound or Tektronix file";
                ui.with_layout(Layout::left_to_right(Align::Center), |ui| {
                    ui.add(Label::new(egui::RichText::new(kinds).small().color(MUTED)).truncate());
                });
            }
        });
    });
}
