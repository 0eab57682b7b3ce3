//! The bottom bar: playing, stepping, speed, sound and recording, under the timeline.

use super::Timeline;
use crate::notation::Keyword;
use crate::player::Direction::{Back, Forward};
use crate::player::{Command, FASTEST, FrontCommand, SLOWEST, TakeFormat};
use crate::stage::Stride;
use crate::ui::console::Console;
use crate::ui::widgets::{self, Choice, DropDown, Tip};
use crate::ui::{icons, picture, theme, words};
use egui::{Align, Button, Layout, Rect, Slider, Ui, WidgetType, vec2};

pub const HEIGHT: f32 = 72.0;
const TIMELINE_HEIGHT: f32 = 26.0;
/// A narrower bar leaves the choice of step to its key.
const WIDTH_FOR_STRIDE: f32 = 780.0;
/// A narrower bar is a phone's, which has its own keys for the volume.
const WIDTH_FOR_VOLUME: f32 = 630.0;
const STRIDE_WIDTH: f32 = 78.0;
const VOLUME_WIDTH: f32 = 64.0;
const WIDEST_SPEED: f32 = 260.0;
const SPEED_TEXT_WIDTH: f32 = 104.0;
/// The speed slider rests on full speed within this many decades of it.
const DETENT: f64 = 0.15;
/// It moves through these within each decade, so that its speeds are round numbers and round fractions.
const RUNGS: [f64; 9] = [1.0, 1.25, 1.6, 2.0, 2.5, 4.0, 5.0, 8.0, 10.0];

/// `is_marking` shows the stretch that an export would take.
pub fn show(
    ui: &mut Ui,
    console: &mut Console<'_>,
    area: Rect,
    timeline: &mut Timeline,
    is_marking: bool,
) {
    widgets::plate(
        ui,
        "transport bar",
        area,
        theme::BAR,
        vec2(8.0, 6.0),
        |ui| {
            ui.spacing_mut().item_spacing = vec2(2.0, 4.0);
            let (strip, _) = ui.allocate_exact_size(
                vec2(ui.available_width(), TIMELINE_HEIGHT),
                egui::Sense::empty(),
            );
            ui.horizontal(|ui| {
                playing(ui, console, area.width() >= WIDTH_FOR_STRIDE);
                widgets::from_the_right(ui, |ui| {
                    capturing(ui, console);
                    ui.add_space(10.0);
                    if area.width() >= WIDTH_FOR_VOLUME {
                        volume(ui, console);
                    }
                    muting(ui, console);
                    ui.with_layout(Layout::left_to_right(Align::Center), |ui| {
                        speed(ui, console)
                    });
                });
            });
            // It changes with every frame, and the buttons need not be drawn again for that.
            ui.set_clip_rect(strip.expand(2.0));
            timeline.show(ui, console, strip, is_marking);
        },
    );
}

fn playing(ui: &mut Ui, console: &mut Console<'_>, has_stride: bool) {
    let status = console.status;
    if status.is_paused {
        console.icon(ui, icons::PLAY, "Play", Command::Pause);
    } else {
        console.icon(ui, icons::PAUSE, "Pause", Command::Pause);
    }
    console.icon(ui, icons::SKIP_BACK, "Start again", Command::Restart);
    console.icon(ui, icons::STEP_BACK, "Step back", Command::Step(Back));
    console.icon(
        ui,
        icons::STEP_FORWARD,
        "Step forward",
        Command::Step(Forward),
    );
    if has_stride && status.steps.is_none() {
        stride(ui, console);
    }
    ui.add_enabled_ui(status.loops.is_some(), |ui| {
        console.toggle(
            ui,
            icons::REPEAT,
            "Loop",
            status.loops == Some(true),
            Command::Loop,
        );
    });
}

fn stride(ui: &mut Ui, console: &mut Console<'_>) {
    let text = |stride| match stride {
        Stride::Frame => "Frame",
        Stride::Line => "Line",
        Stride::Pixel => "Pixel",
    };
    let choice = |&stride: &Stride| Choice {
        meaning: format!("Step by one {}", stride.name()),
        ..Choice::new(stride, text(stride))
    };
    let choices = || Stride::ALL.iter().map(choice).collect();
    let list = DropDown {
        name: "Step by",
        help: "How far a step goes",
        width: STRIDE_WIDTH,
        current: text(console.status.stride),
    };
    if let Some(stride) = list.show(ui, choices) {
        console.send(Command::SetStride(stride));
    }
}

fn speed(ui: &mut Ui, console: &mut Console<'_>) {
    let current = console.status.speed;
    ui.add_space(12.0);
    ui.weak("Speed");
    ui.add_space(8.0);
    let width = (ui.available_width() - SPEED_TEXT_WIDTH - 8.0).min(WIDEST_SPEED);
    let mut speed = current;
    let slider = Slider::new(&mut speed, SLOWEST..=FASTEST).logarithmic(true);
    let response = widgets::slider(
        ui,
        "Speed",
        width,
        slider.smallest_positive(SLOWEST).smart_aim(false),
    );
    if response.changed() && rounded_speed(speed) != current {
        console.send(Command::SetSpeed(rounded_speed(speed)));
    }
    picture::turn(&response, console, Command::Speed);
    let tip = "Slow down to watch the beam: 1/500 shows a refresh, and the slowest single pixels";
    response.tip_with_keys(tip, &[Command::Speed(Back), Command::Speed(Forward)]);

    ui.add_space(4.0);
    let reading = ui.add(Button::selectable(current != 1.0, words::speed(current)));
    console.bind(
        reading.named(WidgetType::Button, "Full speed"),
        "Back to full speed",
        Command::SetSpeed(1.0),
    );
}

fn rounded_speed(speed: f64) -> f64 {
    if speed.log10().abs() < DETENT {
        return 1.0;
    }
    let decade = 10.0_f64.powf(speed.log10().floor());
    let distance = |rung: &f64| (rung * decade / speed).ln().abs();
    let nearest = RUNGS
        .into_iter()
        .min_by(|a, b| distance(a).total_cmp(&distance(b)));
    words::significant(nearest.unwrap_or(1.0) * decade, 3)
}

fn volume(ui: &mut Ui, console: &mut Console<'_>) {
    let status = console.status;
    let mut volume = if status.is_audible {
        status.volume
    } else {
        0.0
    };
    let response = widgets::slider(
        ui,
        "Volume",
        VOLUME_WIDTH,
        Slider::new(&mut volume, 0.0..=1.0),
    );
    if response.changed() {
        console.send(Command::SetVolume(volume));
        if !status.is_audible {
            console.send(Command::Sound);
        }
    }
    response.tip_with_keys("Volume", &[Command::Volume(Back), Command::Volume(Forward)]);
    ui.add_space(4.0);
}

fn muting(ui: &mut Ui, console: &mut Console<'_>) {
    let status = console.status;
    if status.is_audible {
        console.icon(ui, icons::SPEAKER, "Mute", Command::Sound);
    } else if status.input.has_soundtrack {
        console.icon(ui, icons::SPEAKER_OFF, "Sound on", Command::Sound);
    } else {
        console.icon(
            ui,
            icons::SPEAKER_OFF,
            "Hear the tube's signal",
            Command::Sound,
        );
    }
}

/// From the right.
fn capturing(ui: &mut Ui, console: &mut Console<'_>) {
    let fullscreen = Command::Front(FrontCommand::Fullscreen);
    if console.around.is_fullscreen {
        console.icon(ui, icons::LEAVE_FULLSCREEN, "Leave full screen", fullscreen);
    } else {
        console.icon(ui, icons::FULLSCREEN, "Full screen", fullscreen);
    }
    ui.scope(|ui| {
        ui.visuals_mut().override_text_color = Some(theme::RED);
        let record = Command::Record(TakeFormat::Video);
        if console.around.recorded.is_some() {
            console.icon(ui, icons::STOP, "Stop recording", record);
        } else {
            console.icon(ui, icons::RECORD, "Record the window as it plays", record);
        }
    });
    console.icon(ui, icons::CAMERA, "Screenshot", Command::Screenshot);
}
