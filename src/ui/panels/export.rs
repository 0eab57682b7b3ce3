//! Choosing a clip, rendering it, and the command that does the same.

use super::order::{Content, FILE_KINDS, GIF, MP4, Order, Size};
use super::scrolling;
use crate::player::{Command, Mark, Marks, Status};
use crate::ui::clip::{USUAL_CLIP, clip_span};
use crate::ui::console::Console;
use crate::ui::front::{ExportState, Plan, Wanted, Wish};
use crate::ui::theme::{self, AMBER, GREEN};
use crate::ui::widgets::{self, Choice, DropDown, Tip};
use crate::ui::{icons, words};
use crate::units::{Resolution, Seconds};
use egui::{
    Align, Button, DragValue, Frame, Label, Layout, ProgressBar, RichText, TextEdit, Ui, WidgetType,
};

const FIELD_WIDTH: f32 = 210.0;
const SIZES: [(Resolution, &str); 7] = [
    (Resolution::new(640, 480), "VGA"),
    (Resolution::new(1280, 720), "HD"),
    (Resolution::new(1440, 1080), "4:3"),
    (Resolution::new(1920, 1080), "Full HD"),
    (Resolution::new(1080, 1080), "square"),
    (Resolution::new(1080, 1920), "upright"),
    (Resolution::new(3840, 2160), "4K"),
];
/// In pixels, for a size that is typed.
const SIDES: std::ops::RangeInclusive<usize> = 16..=8192;
const SIDE_WIDTH: f32 = 72.0;
/// The characters that one line of the command holds.
const COMMAND_COLUMNS: usize = 38;
/// Slow motion that lasts longer than this was most likely marked at full speed.
const LONG_CLIP: Seconds = Seconds(300.0);
const AUTOMATIC: &str = "Automatic";

#[derive(Default)]
pub struct Export {
    /// Made when the panel is first opened.
    order: Option<Order>,
    /// What the front was last told.
    planned: Option<Plan>,
    /// The command that is on the clipboard.
    copied: String,
}

impl Export {
    pub fn show(&mut self, ui: &mut Ui, console: &mut Console<'_>) {
        if let Some(reason) = obstacle(console.status) {
            ui.label(reason);
            widgets::note(
                ui,
                "The red button under the timeline records the window as it plays.",
            );
            return outcome(ui, console);
        }
        let usual_kind = if console.around.has_ffmpeg { MP4 } else { GIF };
        let order = self.order.get_or_insert_with(|| Order::new(usual_kind));
        // However short the window, what the panel is for stays in sight.
        let foot = egui::Panel::bottom("export foot")
            .resizable(false)
            .show_separator_line(false);
        let margin = egui::Margin {
            top: 6,
            ..Default::default()
        };
        foot.frame(Frame::new().inner_margin(margin))
            .show_inside(ui, |ui| {
                outcome(ui, console);
                start_button(ui, console, order);
            });
        scrolling(ui, "export", |ui| {
            ui.spacing_mut().item_spacing.y = 4.0;
            format(ui, console, order);
            if order.kind.content != Content::Still {
                stretch(ui, console, order);
            }
            destination(ui, console, order);
            if console.status.input.is_edited {
                widgets::note(
                    ui,
                    "Dragged lines and erasures are left out. To keep them, record the window.",
                );
            }
            command(ui, console, &mut self.copied);
        });
        let plan = order.plan(console.status);
        if self.planned.as_ref() != Some(&plan) {
            console.wish(Wish::Plan(plan.clone()));
            self.planned = Some(plan);
        }
    }
}

/// Why `record` could not show the same.
fn obstacle(status: &Status) -> Option<&'static str> {
    if status.steps.is_some() {
        Some("Step mode cannot be exported.")
    } else if status.input.is_stream || status.entry.is_none() {
        Some("A pipe or a live input cannot be read a second time, so it cannot be exported.")
    } else {
        None
    }
}

fn list<T>(
    ui: &mut Ui,
    label: &str,
    help: &str,
    current: &str,
    choices: Vec<Choice<T>>,
) -> Option<T> {
    widgets::row(ui, label, help, |ui| {
        DropDown {
            name: label,
            help,
            width: FIELD_WIDTH,
            current,
        }
        .show(ui, || choices)
    })
}

fn format(ui: &mut Ui, console: &mut Console<'_>, order: &mut Order) {
    let kinds = FILE_KINDS.map(|kind| Choice {
        meaning: kind.meaning.into(),
        ..Choice::new(kind, kind.name)
    });
    if let Some(kind) = list(
        ui,
        "Format",
        order.kind.meaning,
        order.kind.name,
        kinds.into(),
    ) {
        order.kind = kind;
        if kind.content == Content::Still && !console.status.is_paused {
            console.send(Command::Pause);
        }
    }
    let content = order.kind.content;
    if content == Content::Sound {
        return;
    }
    size(ui, order);
    if content != Content::Still {
        rate(ui, order);
    }
    ui.horizontal(|ui| {
        let mut has_overlays = order.has_overlays(console.status);
        let overlays = ui.checkbox(&mut has_overlays, "Captions and overlays");
        if overlays.changed() {
            order.overlays = Some(has_overlays);
        }
        overlays.on_hover_text("Those that are showing now. The controls are never exported");
        let status = console.status;
        if content == Content::Video && (status.input.has_soundtrack || status.made_sound.is_some())
        {
            ui.checkbox(&mut order.has_sound, "Sound");
        }
    });
}

fn size(ui: &mut Ui, order: &mut Order) {
    let mut choices = vec![Choice::new(Size::Automatic, AUTOMATIC)];
    for (size, name) in SIZES {
        let text = format!("{} × {}, {name}", size.width, size.height);
        choices.push(Choice::new(Size::Listed(size), text));
    }
    let typed = order.size.pixels().unwrap_or(SIZES[1].0);
    choices.push(Choice::new(Size::Typed(typed), "Another size"));
    let current = choices.iter().find(|choice| choice.value == order.size);
    let current = current.map_or(String::new(), |choice| choice.text.clone());
    let help = "In pixels. Automatic suits the tubes";
    if let Some(size) = list(ui, "Size", help, &current, choices) {
        order.size = size;
    }
    if let Size::Typed(size) = &mut order.size {
        widgets::row(ui, "Width and height", help, |ui| {
            ui.spacing_mut().interact_size.x = SIDE_WIDTH;
            for (side, name) in [(&mut size.height, "Height"), (&mut size.width, "Width")] {
                let field = DragValue::new(side)
                    .range(SIDES)
                    .speed(4)
                    .update_while_editing(false);
                ui.add(field).named(WidgetType::DragValue, name);
            }
        });
    }
}

fn rate(ui: &mut Ui, order: &mut Order) {
    let text =
        |rate: Option<&str>| rate.map_or(AUTOMATIC.into(), |rate| format!("{rate} a second"));
    let mut choices = vec![Choice::new(None, AUTOMATIC)];
    for &rate in order.rates() {
        choices.push(Choice::new(Some(rate), text(Some(rate))));
    }
    if let Some(rate) = list(
        ui,
        "Frames",
        "Automatic is 60 a second, or 50 for a GIF",
        &text(order.rate()),
        choices,
    ) {
        order.chosen_rate = rate;
    }
}

fn stretch(ui: &mut Ui, console: &mut Console<'_>, order: &Order) {
    let status = console.status;
    let clip = clip_span(status);
    for (mark, label, time) in [(Mark::In, "From", clip.start), (Mark::Out, "To", clip.end)] {
        widgets::row(ui, label, "Drag the blue marks on the timeline", |ui| {
            let button = ui
                .button("Set to now")
                .named(WidgetType::Button, &format!("{label} the playhead"));
            console.bind(
                button,
                "Put this mark where the playhead is",
                Command::MarkHere(mark),
            );
            ui.monospace(words::clock(time, words::decimals(status.speed)));
        });
    }
    let speed = if order.kind.content == Content::Sound {
        1.0
    } else {
        status.speed
    };
    let lasts = clip.length() * (1.0 / speed);
    let mut text = format!("The clip lasts {}", words::clock(lasts, 1));
    if speed != 1.0 {
        text += &format!(" at speed {}", words::speed(speed));
    }
    ui.horizontal(|ui| {
        widgets::from_the_right(ui, |ui| {
            if status.marks != Marks::default() {
                console.icon(ui, icons::RESET, "Clear the marks", Command::ClearMarks);
            }
            ui.with_layout(Layout::left_to_right(Align::Center), |ui| {
                widgets::note(ui, &text)
            });
        });
    });
    if speed < 1.0 && lasts > LONG_CLIP {
        ui.horizontal(|ui| {
            ui.label(RichText::new("That is a very long clip.").color(AMBER));
            if ui.button("Keep ten seconds").clicked() {
                console.send(Command::MarkAt(Mark::In, clip.start));
                console.send(Command::MarkAt(Mark::Out, clip.start + USUAL_CLIP * speed));
                console.send(Command::SeekTo(clip.start));
            }
        });
    }
}

fn destination(ui: &mut Ui, console: &mut Console<'_>, order: &mut Order) {
    const LONGEST_NAME: usize = 60;
    widgets::row(
        ui,
        "Name",
        "A number is added rather than replace a file",
        |ui| {
            let mut name = order.name(console.status);
            let field = TextEdit::singleline(&mut name)
                .char_limit(LONGEST_NAME)
                .margin(egui::vec2(8.0, 5.0));
            if ui
                .add_sized([FIELD_WIDTH, theme::ROW], field)
                .named(WidgetType::TextEdit, "File name")
                .changed()
            {
                order.name = Some(name);
            }
        },
    );
    let folder = &console.around.export_folder;
    widgets::row(ui, "Folder", folder, |ui| {
        let last_part = folder.rsplit(['/', '\\']).find(|part| !part.is_empty());
        let button = Button::new((
            widgets::icon(icons::FOLDER),
            last_part.unwrap_or(folder),
            egui::Atom::grow(),
        ));
        let response = ui.add_sized([FIELD_WIDTH, theme::ROW], button.truncate());
        if response
            .named(WidgetType::Button, "Choose a folder")
            .on_hover_text(folder)
            .clicked()
        {
            console.wish(Wish::Ask(Wanted::Folder));
        }
    });
}

fn start_button(ui: &mut Ui, console: &mut Console<'_>, order: &Order) {
    if matches!(console.around.export, ExportState::Running { .. }) {
        return;
    }
    if order.kind.content == Content::Video && !console.around.has_ffmpeg {
        ui.label(
            RichText::new("Video needs ffmpeg, which is not installed. GIF and PNG do not.")
                .color(AMBER),
        );
    } else if widgets::main_button(ui, &format!("Export {}", order.kind.name)).clicked() {
        console.wish(Wish::Export);
    }
}

fn outcome(ui: &mut Ui, console: &mut Console<'_>) {
    match &console.around.export {
        ExportState::Idle => {}
        &ExportState::Running { done, expected } => progress(ui, console, done, expected),
        ExportState::Done(words) => {
            ui.horizontal_top(|ui| {
                ui.label(widgets::icon(icons::DONE).color(GREEN));
                ui.add(Label::new(words).wrap());
            });
        }
        ExportState::Cancelled => widgets::note(ui, "Cancelled. Nothing was saved."),
    }
}

fn progress(ui: &mut Ui, console: &mut Console<'_>, done: u64, expected: Option<u64>) {
    let share = expected.map_or(0.0, |expected| done as f32 / expected.max(1) as f32);
    let text = match expected {
        _ if done == 0 => "Starting".into(),
        Some(expected) if done >= expected => "Finishing".into(),
        Some(_) => format!("{:.0}%", 100.0 * share),
        None => format!("{done} frames"),
    };
    ui.horizontal(|ui| {
        widgets::from_the_right(ui, |ui| {
            if ui.button("Cancel").clicked() {
                console.wish(Wish::CancelExport);
            }
            let bar = ProgressBar::new(share)
                .text(text)
                .desired_height(theme::ROW);
            ui.add(
                bar.corner_radius(theme::ROUNDING)
                    .fill(AMBER.gamma_multiply(0.4)),
            );
        });
    });
}

fn command(ui: &mut Ui, console: &mut Console<'_>, copied: &mut String) {
    let command = &console.around.export_command;
    ui.add_space(4.0);
    widgets::row(
        ui,
        "The same from a terminal",
        "This command writes the same bytes",
        |ui| {
            let (icon, text) = if copied == command {
                (icons::DONE, "Copied")
            } else {
                (icons::COPY, "Copy")
            };
            if widgets::button(ui, icon, text).clicked() {
                console.wish(Wish::Copy(command.clone()));
                copied.clone_from(command);
            }
        },
    );
    let well = Frame::new()
        .fill(theme::WELL)
        .corner_radius(theme::ROUNDING);
    well.inner_margin(8).show(ui, |ui| {
        ui.set_width(ui.available_width());
        // A line breaks between options, and not at a hyphen inside one.
        ui.spacing_mut().interact_size.y = 0.0;
        ui.spacing_mut().item_spacing = egui::vec2(8.0, 1.0);
        ui.horizontal_wrapped(|ui| {
            for (index, option) in command.split(" -").enumerate() {
                let hyphen = if index == 0 { "" } else { "-" };
                let label = Label::new(
                    RichText::new(format!("{hyphen}{option}"))
                        .monospace()
                        .weak(),
                );
                ui.add(if option.len() < COMMAND_COLUMNS {
                    label.extend()
                } else {
                    label.wrap()
                });
            }
        });
    });
}
