//! What is written over the picture whether or not the bars are: badges, a notice, and unread messages.

use super::console::Console;
use super::front::{ExportState, Wish};
use super::theme::{self, AMBER, RED, TEXT};
use super::widgets::{self, Tip};
use super::{icons, words};
use crate::player::{Command, FrontCommand, Message, Severity};
use crate::units::Seconds;
use egui::{
    Align2, Color32, FontId, Frame, Id, Label, Order, Pos2, Rect, RichText, ScrollArea, Sense,
    Stroke, Ui, Vec2, WidgetType, vec2,
};

/// From the edges, in points.
const MARGIN: f32 = 12.0;
const PILL_PADDING: Vec2 = vec2(10.0, 6.0);
const WIDEST_NOTICE: f32 = 480.0;
const WIDEST_WORDS: f32 = 460.0;
const WIDEST_EXCERPT: f32 = 760.0;
/// More than this many bytes of a notice could not be read before it goes.
const LONGEST_NOTICE: usize = 600;
/// Share of the room's height that a message may cover.
const TALLEST_MESSAGE: f32 = 0.5;

struct Badge {
    icon: &'static str,
    text: String,
    color: Color32,
}

/// `room` is what the bars and the panel leave.
pub fn show(ui: &mut Ui, console: &mut Console<'_>, room: Rect) {
    let room = room.shrink(MARGIN.min(room.size().min_elem() / 8.0));
    let mut corner = room.left_top();
    for badge in badges(console) {
        corner.y = draw_badge(ui, corner, badge).bottom() + 6.0;
    }
    let messages = &console.status.messages;
    if let Some(notice) = &messages.notice {
        draw_notice(
            ui,
            room,
            &notice[..notice.floor_char_boundary(LONGEST_NOTICE)],
        );
    }
    if let Some(message) = messages.unread.last() {
        show_message(ui, console, room, message);
    }
}

/// Whatever makes the picture other than it seems.
fn badges(console: &Console<'_>) -> Vec<Badge> {
    let status = console.status;
    let mut badges = Vec::new();
    let mut add = |icon, text: String, color| badges.push(Badge { icon, text, color });
    if let Some(recorded) = console.around.recorded {
        let time = words::clock(Seconds(recorded.as_secs() as f64), 0);
        add(icons::RECORD, format!("Recording {time}"), RED);
    }
    // Step mode's table shows that it is waiting.
    if status.is_paused && status.steps.is_none() && !status.has_ended {
        add(icons::PAUSE, "Paused".into(), TEXT);
    }
    if status.speed != 1.0 {
        add(
            icons::GAUGE,
            format!("Speed {}", words::speed(status.speed)),
            AMBER,
        );
    }
    if let ExportState::Running { done, expected } = console.around.export {
        let text = match expected {
            Some(expected) => format!("Exporting {}%", 100 * done / expected.max(done).max(1)),
            None => "Exporting".into(),
        };
        add(icons::EXPORT, text, AMBER);
    }
    badges
}

fn draw_badge(ui: &Ui, corner: Pos2, badge: Badge) -> Rect {
    const ICON_WIDTH: f32 = 20.0;
    let text = ui
        .painter()
        .layout_no_wrap(badge.text, FontId::proportional(13.5), badge.color);
    let pill = Rect::from_min_size(
        corner,
        text.size() + vec2(ICON_WIDTH, 0.0) + 2.0 * PILL_PADDING,
    );
    let painter = draw_pill(ui, pill, text.text());
    let start = pill.left_center() + vec2(PILL_PADDING.x, 0.0);
    let font = FontId::new(14.0, theme::icon_family());
    painter.text(start, Align2::LEFT_CENTER, badge.icon, font, badge.color);
    painter.galley(
        pill.min + PILL_PADDING + vec2(ICON_WIDTH, 0.0),
        text,
        badge.color,
    );
    pill
}

fn draw_notice(ui: &Ui, room: Rect, notice: &str) {
    let width = room.width().min(WIDEST_NOTICE) - 2.0 * PILL_PADDING.x;
    let text = ui.painter().layout(
        notice.into(),
        FontId::proportional(15.0),
        TEXT,
        width.max(1.0),
    );
    let pill = Align2::RIGHT_TOP.anchor_size(room.right_top(), text.size() + 2.0 * PILL_PADDING);
    draw_pill(ui, pill, notice).galley(pill.min + PILL_PADDING, text, TEXT);
}

/// Gives the painter for what goes on it.
fn draw_pill(ui: &Ui, pill: Rect, text: &str) -> egui::Painter {
    ui.interact(pill, Id::new(("pill", text)), Sense::empty())
        .named(WidgetType::Other, text);
    let painter = ui.painter_at(pill);
    let edge = Stroke::new(1.0, theme::LINE);
    painter.rect(
        pill,
        theme::ROUNDING + 2,
        theme::BAR,
        edge,
        egui::StrokeKind::Inside,
    );
    painter
}

fn show_message(ui: &mut Ui, console: &mut Console<'_>, room: Rect, message: &Message) {
    let (icon, title, color) = match message.severity {
        Severity::Warning => (icons::WARNING, "Warning", AMBER),
        Severity::Error => (icons::ERROR, "Error", RED),
    };
    // An excerpt of a file has marks under it, which must stay in their columns.
    let has_excerpt = message.text.contains(" |");
    let card = Frame::popup(ui.style())
        .inner_margin(10)
        .stroke(Stroke::new(1.0, color.gamma_multiply(0.6)));
    let widest = if has_excerpt {
        WIDEST_EXCERPT
    } else {
        WIDEST_WORDS
    };
    let outer_width = widest.min(room.width());
    let width = outer_width - card.total_margin().sum().x;

    let area = egui::Area::new(Id::new("message"))
        .order(Order::Middle)
        .fade_in(false);
    // A pivot in the middle would go by the width of the message before.
    let placed = area.fixed_pos(room.center_top() - egui::vec2(outer_width / 2.0, 0.0));
    placed.show(ui.ctx(), |ui| {
        card.show(ui, |ui| {
            ui.set_width(width.max(1.0));
            ui.horizontal(|ui| {
                ui.label(widgets::icon(icon).color(color));
                ui.label(RichText::new(title).color(color));
                widgets::from_the_right(ui, |ui| message_buttons(ui, console, message));
            });
            let tallest = room.height() * TALLEST_MESSAGE;
            ScrollArea::vertical()
                .max_height(tallest)
                .min_scrolled_height(tallest)
                .show(ui, |ui| {
                    let text = RichText::new(&message.text);
                    ui.add(Label::new(if has_excerpt { text.monospace() } else { text }).wrap());
                });
        });
    });
}

fn message_buttons(ui: &mut Ui, console: &mut Console<'_>, message: &Message) {
    let dismiss = widgets::icon_button(ui, icons::CLOSE, "Dismiss", false);
    if dismiss
        .tip_with_key("Dismiss", Command::Front(FrontCommand::Back))
        .clicked()
    {
        console.send(Command::Dismiss);
    }
    let copy = widgets::icon_button(ui, icons::COPY, "Copy the message", false);
    if copy.on_hover_text("Copy the message").clicked() {
        console.wish(Wish::Copy(message.text.clone()));
    }
    let others = console.status.messages.unread.len() - 1;
    if others > 0 {
        ui.weak(format!("{others} more"));
    }
}
