//! The built-in scenes, lessons and tubes, each with a picture.

use super::{ChosenSide, scrolling};
use crate::error::printable;
use crate::hardware::{Display, Tube};
use crate::notation::same_name;
use crate::player::{Command, FrontCommand};
use crate::scene::{LESSONS, Scene};
use crate::selection::Side;
use crate::ui::console::Console;
use crate::ui::front::Wish;
use crate::ui::theme::{self, AMBER, MUTED, TEXT};
use crate::ui::thumbnail::{self, Subject, Thumbnail};
use crate::ui::widgets::{self, Tip};
use crate::ui::{icons, words};
use egui::text::{LayoutJob, TextWrapping};
use egui::{
    Button, Color32, ColorImage, FontId, Rect, Sense, Stroke, StrokeKind, TextureHandle,
    TextureOptions, Ui, Vec2, WidgetType, pos2, vec2,
};
use std::collections::HashMap;

/// In points.
const PICTURE: Vec2 = vec2(150.0, 112.0);
const WORDS_HEIGHT: f32 = 52.0;
const SPACING: Vec2 = vec2(14.0, 8.0);

#[derive(Clone, Copy, PartialEq)]
enum Shelf {
    Scenes,
    Lessons,
    RasterTubes,
    VectorTubes,
}

const TABS: [&str; 3] = ["Scenes", "Lessons", "Tubes"];

struct Card {
    subject: Subject,
    shelf: Shelf,
    /// Under its name.
    title: String,
    /// Its tooltip.
    description: String,
}

#[derive(Default)]
pub struct Browser {
    /// An index of [`TABS`].
    tab: usize,
    /// Empty until the browser is first opened.
    cards: Vec<Card>,
    thumbnails: HashMap<Subject, TextureHandle>,
}

impl Card {
    fn of(subject: Subject) -> Option<Self> {
        Some(match subject {
            Subject::Scene(name) => {
                let scene = Scene::built_in(name).ok()?;
                let title = scene.title().unwrap_or_default();
                let caption = scene.caption().unwrap_or_default();
                let says_more = !same_name(title, name);
                Self {
                    subject,
                    shelf: if LESSONS.contains(&name) {
                        Shelf::Lessons
                    } else {
                        Shelf::Scenes
                    },
                    title: if says_more { title } else { caption }.into(),
                    description: format!("{title}\n{caption}"),
                }
            }
            Subject::Tube(name) => {
                let tube = Tube::preset(name).ok()?;
                Self {
                    subject,
                    shelf: match tube.display {
                        Display::Raster => Shelf::RasterTubes,
                        Display::Vector => Shelf::VectorTubes,
                    },
                    title: words::capitalized(&tube.description),
                    description: words::capitalized(&tube.description),
                }
            }
        })
    }
}

impl Browser {
    pub fn add_thumbnail(&mut self, context: &egui::Context, thumbnail: Thumbnail) {
        let color = |pixel: &u32| {
            let [_, red, green, blue] = pixel.to_be_bytes();
            Color32::from_rgb(red, green, blue)
        };
        let size = [thumbnail::SIZE.width, thumbnail::SIZE.height];
        let image = ColorImage::new(size, thumbnail.pixels.iter().map(color).collect());
        let texture = context.load_texture("thumbnail", image, TextureOptions::LINEAR);
        self.thumbnails.insert(thumbnail.subject, texture);
    }

    pub(super) fn show(&mut self, ui: &mut Ui, console: &mut Console<'_>, chosen: &mut ChosenSide) {
        if self.cards.is_empty() {
            self.cards = Subject::all().filter_map(Card::of).collect();
            console.wish(Wish::Thumbnails);
        }
        self.tab = widgets::tabs(ui, &TABS, self.tab).unwrap_or(self.tab);
        let tab = TABS[self.tab];
        let side = match tab {
            "Tubes" => chosen.choose(ui, &console.status.sides),
            _ => Side::Left,
        };
        scrolling(ui, tab, |ui| match tab {
            "Scenes" => {
                files(ui, console);
                self.shelf(ui, console, Shelf::Scenes, side);
            }
            "Lessons" => {
                if console.status.steps.is_none() {
                    let response =
                        widgets::button(ui, icons::STEP_FORWARD, "Step through a line or circle");
                    console.bind(
                        response,
                        "One decision of its algorithm at a time",
                        Command::StepMode,
                    );
                }
                self.shelf(ui, console, Shelf::Lessons, side);
            }
            _ => {
                widgets::section(ui, "Raster");
                self.shelf(ui, console, Shelf::RasterTubes, side);
                widgets::section(ui, "Vector");
                self.shelf(ui, console, Shelf::VectorTubes, side);
            }
        });
    }

    /// A tube goes on `side`.
    fn shelf(&self, ui: &mut Ui, console: &mut Console<'_>, shelf: Shelf, side: Side) {
        let status = console.status;
        let entry = status.entry.and_then(|entry| status.entries.get(entry));
        ui.spacing_mut().item_spacing = SPACING;
        ui.horizontal_wrapped(|ui| {
            for card in self.cards.iter().filter(|card| card.shelf == shelf) {
                let (name, current, command) = match card.subject {
                    Subject::Scene(name) => (name, entry, Command::BuiltIn(name)),
                    Subject::Tube(name) => (
                        name,
                        Some(&status.sides.tube(side).name),
                        Command::Preset(side, name),
                    ),
                };
                let is_current = current.is_some_and(|current| current == name);
                if self.card(ui, card, name, is_current) {
                    console.send(command);
                }
            }
        });
    }

    /// Says whether it is clicked.
    fn card(&self, ui: &mut Ui, card: &Card, name: &str, is_current: bool) -> bool {
        let (area, response) =
            ui.allocate_exact_size(PICTURE + vec2(0.0, WORDS_HEIGHT), Sense::CLICK);
        let response = response
            .named(WidgetType::Button, name)
            .on_hover_text(&card.description);
        if !ui.is_rect_visible(area) {
            return false;
        }
        let painter = ui.painter_at(area);
        let picture = Rect::from_min_size(area.min, PICTURE);
        match self.thumbnails.get(&card.subject) {
            Some(texture) => {
                let whole = Rect::from_min_max(pos2(0.0, 0.0), pos2(1.0, 1.0));
                painter.image(texture.id(), picture, whole, Color32::WHITE)
            }
            None => painter.rect_filled(picture, 0, Color32::BLACK),
        };
        let edge = if is_current {
            Stroke::new(2.0, AMBER)
        } else if response.hovered() {
            Stroke::new(2.0, TEXT)
        } else {
            Stroke::new(1.0, theme::LINE)
        };
        painter.rect_stroke(picture, 3, edge, StrokeKind::Inside);

        let write = |text: &str, size, color, down| {
            let mut job =
                LayoutJob::simple_singleline(text.into(), FontId::proportional(size), color);
            job.wrap = TextWrapping {
                max_width: PICTURE.x,
                max_rows: 2,
                ..TextWrapping::default()
            };
            painter.galley(
                picture.left_bottom() + vec2(0.0, down),
                painter.layout_job(job),
                color,
            );
        };
        write(name, 13.5, if is_current { AMBER } else { TEXT }, 4.0);
        write(&card.title, 12.0, MUTED, 21.0);
        response.clicked()
    }
}

/// The user's own inputs, and the way to more.
fn files(ui: &mut Ui, console: &mut Console<'_>) {
    let status = console.status;
    let response = widgets::button(ui, icons::OPEN, "Open a file…");
    console.bind(
        response,
        "A scene, picture, video or sound of your own",
        Command::Front(FrontCommand::Open),
    );
    let is_built_in = |name: &str| {
        Subject::all().any(|subject| matches!(subject, Subject::Scene(scene) if scene == name))
    };
    for (entry, name) in status.entries.iter().enumerate() {
        if is_built_in(name) {
            continue;
        }
        let name = printable(name);
        let button = Button::selectable(
            status.entry == Some(entry),
            (widgets::icon(icons::FILE), &name),
        );
        if ui
            .add(button.truncate())
            .named(WidgetType::Button, &name)
            .clicked()
        {
            console.send(Command::Entry(entry));
        }
    }
}
