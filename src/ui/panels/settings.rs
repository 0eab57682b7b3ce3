//! A control for each row of the table of settings, chosen by what the row can hold.

use crate::display_list::Color;
use crate::hardware::{Group, Mode, Phosphor, SETTINGS, Setting};
use crate::player::{Command, Knob, Value};
use crate::selection::Side;
use crate::ui::console::Console;
use crate::ui::widgets::{self, Choice, DropDown, Tip};
use crate::ui::{icons, words};
use egui::{DragValue, Slider, Ui, WidgetType};
use std::ops::RangeInclusive;

pub const LIST_WIDTH: f32 = 160.0;
const NUMBER_WIDTH: f32 = 64.0;
/// A range whose ends are further apart than this ratio gets a logarithmic slider,
/// and so does one from 0 to more than this.
const WIDE_RANGE: f64 = 50.0;
/// Where such a slider leaves 0, as a share of its top.
const LEAST_SHARE: f64 = 1e-4;
/// A dragged value keeps this many significant digits. A typed one keeps them all.
const DIGITS: usize = 3;

/// A setting of one tube, as it now stands.
struct Row {
    setting: &'static Setting,
    knob: Knob,
    label: String,
    /// As RON.
    value: String,
    is_changed: bool,
}

pub fn show_group(ui: &mut Ui, console: &mut Console<'_>, side: Side, group: Group) {
    let sides = &console.status.sides;
    let tube = sides.tube(side);
    let untuned = sides.untuned[side as usize].values();
    let mut rows = Vec::new();
    for ((setting, value), untuned) in SETTINGS.iter().zip(tube.values()).zip(untuned) {
        if setting.group == group && setting.scope.covers(tube.display) {
            rows.push(Row {
                setting,
                knob: Knob {
                    side,
                    key: setting.key,
                },
                label: words::setting(setting.key),
                is_changed: value != untuned,
                value,
            });
        }
    }
    // Lists first, so that the sliders stand together.
    rows.sort_by_key(|row| row.setting.range.is_some());
    for row in rows {
        ui.push_id((side as usize, row.knob.key), |ui| row.show(ui, console));
    }
}

impl Row {
    fn show(&self, ui: &mut Ui, console: &mut Console<'_>) {
        let help = help(self.setting);
        let range = self.setting.range.clone();
        widgets::row(ui, &self.label, &help, |ui| {
            self.reset_button(ui, console);
            match (&range, self.value.parse::<bool>()) {
                // A number that follows the time, until its slider is moved.
                (Some(_), _) if self.value.starts_with('"') => {
                    ui.weak("follows t").on_hover_text(&self.value);
                }
                (Some(range), _) => self.number(ui, console, range.clone()),
                (None, Ok(is_on)) => self.switch(ui, console, is_on),
                (None, Err(_)) if (self.setting.names)().is_empty() => self.color(ui, console),
                (None, Err(_)) => self.list(ui, console),
            }
        });
        if let Some(range) = range {
            ui.add_space(-4.0);
            self.slider(ui, console, range, &help);
        }
    }

    fn reset_button(&self, ui: &mut Ui, console: &mut Console<'_>) {
        let name = format!("Reset {}", self.label.to_lowercase());
        ui.add_enabled_ui(self.is_changed, |ui| {
            console.icon(ui, icons::RESET, &name, Command::Reset(self.knob));
        });
    }

    fn number(&self, ui: &mut Ui, console: &mut Console<'_>, range: RangeInclusive<f64>) {
        let old: f64 = self.value.parse().unwrap_or_default();
        let mut number = old;
        let pace = if is_wide(&range) {
            old.max(range.end() * LEAST_SHARE) / 100.0
        } else {
            range.end() / 400.0
        };
        let field = DragValue::new(&mut number)
            .range(range.clone())
            .clamp_existing_to_range(false)
            .speed(pace)
            .update_while_editing(false)
            .custom_formatter(|number, _| words::significant(number, 6).to_string());
        ui.spacing_mut().interact_size = egui::vec2(NUMBER_WIDTH, 22.0);
        ui.spacing_mut().button_padding.y = 2.0;
        let response = ui.add(field).named(
            WidgetType::DragValue,
            &format!("{} as a number", self.label),
        );
        if response.changed() && number != old {
            let number = if response.dragged() {
                rounded(number, &range)
            } else {
                number
            };
            console.send(Command::Set(self.knob, Value::Number(number)));
        }
        console.release_after(&response);
    }

    fn slider(
        &self,
        ui: &mut Ui,
        console: &mut Console<'_>,
        range: RangeInclusive<f64>,
        help: &str,
    ) {
        let old: f64 = self.value.parse().unwrap_or_default();
        let mut number = old;
        let slider = Slider::new(&mut number, range.clone())
            .logarithmic(is_wide(&range))
            .smallest_positive(range.end() * LEAST_SHARE);
        let response = widgets::slider(ui, &self.label, ui.available_width(), slider);
        let number = rounded(number, &range);
        if response.changed() && number != old {
            console.send(Command::Set(self.knob, Value::Number(number)));
        }
        console.release_after(&response);
        response.on_hover_text(help);
    }

    fn switch(&self, ui: &mut Ui, console: &mut Console<'_>, mut is_on: bool) {
        let response = ui
            .checkbox(&mut is_on, "")
            .named(WidgetType::Checkbox, &self.label);
        if response.changed() {
            self.choose(console, if is_on { "true" } else { "false" });
        }
    }

    fn color(&self, ui: &mut Ui, console: &mut Console<'_>) {
        let old = Color::parse(self.value.trim_matches('"')).unwrap_or(Color::WHITE);
        if let Some(color) = widgets::color(ui, &self.label, old) {
            console.send(Command::Set(self.knob, Value::Color(color)));
        }
    }

    fn list(&self, ui: &mut Ui, console: &mut Console<'_>) {
        let names = (self.setting.names)();
        let current = self.value.trim_matches('"');
        let current = if names.contains(&current) {
            current
        } else {
            "Custom"
        };
        // A mode that is not fixed lends only its timing to the scene's own size.
        let is_lent =
            self.knob.key == "mode" && !console.status.sides.tube(self.knob.side).fixed_mode;
        let current = &if is_lent {
            format!("{current}, timing only")
        } else {
            current.into()
        };
        let choice = |&name: &&'static str| Choice {
            meaning: description(self.knob.key, name).unwrap_or_default(),
            ..Choice::new(name, name)
        };
        let choices = || names.iter().map(choice).collect();
        let list = DropDown {
            name: &self.label,
            help: &help(self.setting),
            width: LIST_WIDTH,
            current,
        };
        if let Some(name) = list.show(ui, choices) {
            self.choose(console, name);
        }
    }

    fn choose(&self, console: &mut Console<'_>, word: &'static str) {
        console.send(Command::Set(self.knob, Value::Word(word)));
        console.send(Command::Release);
    }
}

fn is_wide(range: &RangeInclusive<f64>) -> bool {
    let least = if *range.start() > 0.0 {
        *range.start()
    } else {
        1.0
    };
    // One that goes both ways is turned like a knob with a centre.
    *range.start() >= 0.0 && range.end() / least >= WIDE_RANGE
}

fn rounded(number: f64, range: &RangeInclusive<f64>) -> f64 {
    words::significant(number, DIGITS).clamp(*range.start(), *range.end())
}

/// The table's own words, but for the two that tell of the command line.
fn help(setting: &Setting) -> String {
    let meaning = match setting.key {
        "phosphor" => "What the screen is coated with: its colour, and how long it glows",
        "mode" => "The frame buffer's size and timing",
        _ => setting.meaning,
    };
    meaning.replace('`', "")
}

/// What is said of the built-in thing called `name`, for the settings that have such things.
fn description(key: &str, name: &str) -> Option<String> {
    match key {
        "phosphor" => Some(Phosphor::preset(name).ok()?.description().into()),
        "mode" => Some(
            Mode::named()
                .find(|mode| mode.name == name)?
                .description
                .into(),
        ),
        _ => None,
    }
}
