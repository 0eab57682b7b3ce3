//! egui's widgets as the controls use them.

use super::theme::{self, AMBER, ICON_SIZE, MUTED, RAIL, ROW, TEXT};
use crate::display_list::Color;
use crate::player::{Chord, Command};
use egui::text::{LayoutJob, TextFormat};
use egui::{
    Align, Button, Color32, ComboBox, FontId, Frame, Layout, Margin, Response, RichText, Slider,
    Stroke, TextStyle, Ui, WidgetInfo, WidgetType, vec2,
};

/// A slider's handle is sized by its row.
const SLIDER_ROW: f32 = 16.0;
/// The height of one choice in a list, and of the whole before it scrolls.
const LIST_ROW: f32 = 25.0;
const MEANING_GAP: f32 = 14.0;
const LONGEST_LIST: f32 = 440.0;

pub fn icon(character: &str) -> RichText {
    RichText::new(character).font(FontId::new(ICON_SIZE, theme::icon_family()))
}

/// `name` stands in for the text that it lacks.
pub fn icon_button(ui: &mut Ui, character: &str, name: &str, is_on: bool) -> Response {
    let padding = std::mem::replace(&mut ui.spacing_mut().button_padding, vec2(6.0, 0.0));
    let response = ui.add(Button::selectable(is_on, icon(character)).min_size(vec2(ROW, ROW)));
    ui.spacing_mut().button_padding = padding;
    response.named(WidgetType::Button, name)
}

/// With no frame until it is hovered or on.
pub fn bar_button(ui: &mut Ui, character: &str, text: &str, is_on: bool) -> Response {
    let button = Button::selectable(is_on, (icon(character), text));
    ui.add(button).named(WidgetType::Button, text)
}

pub fn button(ui: &mut Ui, character: &str, text: &str) -> Response {
    ui.button((icon(character), text))
        .named(WidgetType::Button, text)
}

/// The one thing that a panel is for, across its whole width.
pub fn main_button(ui: &mut Ui, text: &str) -> Response {
    let button = Button::new(RichText::new(text).color(Color32::BLACK)).fill(AMBER);
    ui.add_sized([ui.available_width(), ROW + 6.0], button)
}

/// A slider with no number of its own.
pub fn slider(ui: &mut Ui, name: &str, width: f32, slider: Slider<'_>) -> Response {
    let scoped = ui.scope(|ui| {
        ui.spacing_mut().slider_width = width;
        ui.spacing_mut().interact_size.y = SLIDER_ROW;
        let visuals = ui.visuals_mut();
        visuals.selection.bg_fill = AMBER.gamma_multiply(0.75);
        let widgets = &mut visuals.widgets;
        // At rest the handle has the rail's colour, and only its ring shows.
        widgets.inactive.fg_stroke = Stroke::new(2.0, TEXT);
        widgets.hovered.bg_fill = Color32::WHITE;
        widgets.active.bg_fill = AMBER;
        ui.add(
            slider
                .show_value(false)
                .clamping(egui::SliderClamping::Edits),
        )
    });
    scoped.inner.named(WidgetType::Slider, name)
}

/// One of a drop-down list.
pub struct Choice<T> {
    pub value: T,
    pub text: String,
    /// Written beside it, unless empty.
    pub meaning: String,
}

impl<T> Choice<T> {
    pub fn new(value: T, text: impl Into<String>) -> Self {
        Self {
            value,
            text: text.into(),
            meaning: String::new(),
        }
    }

    /// With its meaning starting at `column`.
    fn line(&self, ui: &Ui, column: f32) -> LayoutJob {
        let format = |style: TextStyle, color| TextFormat {
            valign: Align::Center,
            ..TextFormat::simple(style.resolve(ui.style()), color)
        };
        let mut line = LayoutJob::default();
        // The placeholder takes the colour of the button's state.
        line.append(
            &self.text,
            0.0,
            format(TextStyle::Button, Color32::PLACEHOLDER),
        );
        if !self.meaning.is_empty() {
            let gap = column - text_width(ui, &self.text);
            line.append(&self.meaning, gap, format(TextStyle::Small, MUTED));
        }
        line
    }
}

fn text_width(ui: &Ui, text: &str) -> f32 {
    let font = TextStyle::Button.resolve(ui.style());
    ui.painter()
        .layout_no_wrap(text.into(), font, TEXT)
        .size()
        .x
}

pub struct DropDown<'a> {
    pub name: &'a str,
    /// Its tooltip.
    pub help: &'a str,
    pub width: f32,
    pub current: &'a str,
}

impl DropDown<'_> {
    /// Gives what is chosen. `choices` is called only while the list is open.
    pub fn show<T>(self, ui: &mut Ui, choices: impl FnOnce() -> Vec<Choice<T>>) -> Option<T> {
        let mut chosen = None;
        let list = ComboBox::from_id_salt(self.name)
            .width(self.width)
            .height(LONGEST_LIST);
        let shown = list
            .truncate()
            .selected_text(self.current)
            .show_ui(ui, |ui| {
                ui.spacing_mut().item_spacing.y = 0.0;
                ui.spacing_mut().interact_size.y = LIST_ROW;
                let choices = choices();
                let widths = choices.iter().map(|choice| text_width(ui, &choice.text));
                let column = widths.fold(0.0, f32::max) + MEANING_GAP;
                for choice in choices {
                    let response =
                        ui.selectable_label(choice.text == self.current, choice.line(ui, column));
                    if response.named(WidgetType::Button, &choice.text).clicked() {
                        chosen = Some(choice.value);
                    }
                }
            });
        shown
            .response
            .named(WidgetType::ComboBox, self.name)
            .on_hover_text(self.help);
        chosen
    }
}

/// Buttons side by side across the whole width, of which `current` is lit. Gives the one that is clicked.
pub fn tabs(ui: &mut Ui, texts: &[impl AsRef<str>], current: usize) -> Option<usize> {
    let mut clicked = None;
    let well = Frame::new()
        .fill(theme::WELL)
        .corner_radius(theme::ROUNDING + 2);
    well.inner_margin(2).show(ui, |ui| {
        ui.spacing_mut().item_spacing.x = 2.0;
        ui.columns(texts.len(), |columns| {
            for (index, (ui, text)) in columns.iter_mut().zip(texts).enumerate() {
                let button = Button::selectable(index == current, text.as_ref()).truncate();
                if ui.add_sized([ui.available_width(), ROW], button).clicked() {
                    clicked = Some(index);
                }
            }
        });
    });
    clicked
}

/// `label` on the left, with `help` as its tooltip. `add` lays out from the right.
pub fn row<R>(ui: &mut Ui, label: &str, help: &str, add: impl FnOnce(&mut Ui) -> R) -> R {
    let laid_out = ui.horizontal(|ui| {
        ui.label(label).on_hover_text(help);
        from_the_right(ui, add)
    });
    laid_out.inner
}

pub fn from_the_right<R>(ui: &mut Ui, add: impl FnOnce(&mut Ui) -> R) -> R {
    ui.with_layout(Layout::right_to_left(Align::Center), add)
        .inner
}

pub fn section(ui: &mut Ui, title: &str) {
    ui.add_space(6.0);
    ui.label(
        RichText::new(title.to_uppercase())
            .small()
            .color(MUTED)
            .extra_letter_spacing(0.8),
    );
}

pub fn note(ui: &mut Ui, text: &str) {
    ui.add(egui::Label::new(RichText::new(text).small().color(MUTED)).wrap());
}

/// A key's name, as on its cap.
pub fn keycap(ui: &mut Ui, chord: Chord) {
    let cap = Frame::new()
        .fill(theme::WELL)
        .stroke(Stroke::new(1.0, RAIL));
    cap.corner_radius(4)
        .inner_margin(Margin::symmetric(5, 1))
        .show(ui, |ui| {
            ui.label(RichText::new(chord.to_string()).monospace().color(TEXT));
        });
}

pub trait Tip {
    /// What a screen reader or a test knows the widget by.
    fn named(self, kind: WidgetType, name: &str) -> Self;

    /// Gives it a tooltip that also shows the key for `command`, if there is one.
    fn tip_with_key(self, tip: &str, command: Command) -> Self;

    fn tip_with_keys(self, tip: &str, commands: &[Command]) -> Self;
}

impl Tip for Response {
    fn named(self, kind: WidgetType, name: &str) -> Self {
        self.widget_info(|| WidgetInfo::labeled(kind, self.enabled(), name));
        self
    }

    fn tip_with_key(self, tip: &str, command: Command) -> Self {
        self.tip_with_keys(tip, &[command])
    }

    fn tip_with_keys(self, tip: &str, commands: &[Command]) -> Self {
        self.on_hover_ui(|ui| {
            ui.spacing_mut().interact_size.y = 0.0;
            ui.horizontal(|ui| {
                ui.label(tip);
                for chord in commands.iter().filter_map(|command| Chord::of(*command)) {
                    keycap(ui, chord);
                }
            });
        })
    }
}

/// Whole notches of the wheel over a widget, upwards. A touchpad's fractions add up.
pub fn notches(response: &Response) -> i32 {
    if !response.hovered() {
        return 0;
    }
    let mut turned = 0.0;
    response.ctx.input(|input| {
        for event in &input.raw.events {
            if let egui::Event::MouseWheel { delta, .. } = event {
                turned += delta.y;
            }
        }
    });
    response.ctx.data_mut(|data| {
        let sum: &mut f32 = data.get_temp_mut_or_default(response.id.with("wheel"));
        *sum += turned;
        let whole = sum.trunc();
        *sum -= whole;
        whole as i32
    })
}

/// Lays `add` out in `area`, on a ground of `fill` that keeps the pointer from the picture under it.
pub fn plate(
    ui: &mut Ui,
    name: &str,
    area: egui::Rect,
    fill: Color32,
    margin: egui::Vec2,
    add: impl FnOnce(&mut Ui),
) {
    let id = egui::Id::new(name);
    ui.interact(
        area,
        id.with("ground"),
        egui::Sense::CLICK | egui::Sense::DRAG,
    );
    ui.painter()
        .with_clip_rect(area)
        .rect_filled(area, 0.0, fill);
    let builder = egui::UiBuilder::new().id(id).max_rect(area.shrink2(margin));
    let mut inner = ui.new_child(builder);
    // With a clip of their own, the contents are a mesh of their own, and the ground is not drawn again.
    inner.set_clip_rect(area.shrink(1.0));
    add(&mut inner);
}

/// A swatch that opens a picker. It gives the new colour, if one has been picked.
pub fn color(ui: &mut Ui, name: &str, old: Color) -> Option<Color> {
    let mut color = old;
    ui.color_edit_button_srgb(&mut color.0)
        .named(WidgetType::ColorButton, name);
    (color != old).then_some(color)
}
