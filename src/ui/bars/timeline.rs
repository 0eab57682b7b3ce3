//! The timeline: the playhead, the shots as chapters, and the marks of an export.

use crate::error::printable;
use crate::player::{Command, Mark, Status, Steps};
use crate::selection::Cut;
use crate::ui::clip::{clip_span, is_close_up, marking_span, timeline_span};
use crate::ui::console::Console;
use crate::ui::theme::{AMBER, MUTED, RAIL, TEXT};
use crate::ui::widgets::Tip;
use crate::ui::{picture, words};
use crate::units::{Interval, Seconds};
use egui::{
    Align2, Color32, CursorIcon, FontId, Id, Rect, Response, Sense, Ui, WidgetType, pos2, vec2,
};

/// In points.
const RAIL_HEIGHT: f32 = 4.0;
const PLAYHEAD_RADIUS: f32 = 6.0;
const MARK_WIDTH: f32 = 8.0;
const CUT_GAP: f32 = 3.0;
const GAP: f32 = 16.0;
/// A scrub stops this share of the timeline short of its end, which belongs to what comes next.
const END_GAP: f64 = 1e-3;
const MARKED: Color32 = Color32::from_rgb(0x50, 0xc8, 0xff);

#[derive(Default)]
pub struct Timeline {
    /// The span holds still under a drag.
    held_span: Option<Interval>,
    /// Whether a scrub has paused what was playing.
    has_paused: bool,
    /// The time that the drag last asked for.
    dragged_to: Option<Seconds>,
}

/// A span of time laid along part of the bar.
#[derive(Clone, Copy)]
struct Rail {
    area: Rect,
    span: Interval,
    /// Of the times that a place stands for.
    decimals: usize,
}

impl Rail {
    fn x_of(self, time: Seconds) -> f32 {
        let share = ((time - self.span.start) / self.span.length()).clamp(0.0, 1.0);
        self.area.left() + self.area.width() * share as f32
    }

    fn time_at(self, x: f32) -> Seconds {
        let share = f64::from((x - self.area.left()) / self.area.width()).clamp(0.0, 1.0);
        let time = self.span.start + self.span.length() * share;
        let unit = 10.0_f64.powi(self.decimals as i32);
        Seconds((time.0 * unit).round() / unit)
    }

    fn draw(self, ui: &Ui, played: Seconds, cuts: &[Cut], is_lit: bool) {
        let height = if is_lit {
            1.5 * RAIL_HEIGHT
        } else {
            RAIL_HEIGHT
        };
        let line = Rect::from_center_size(self.area.center(), vec2(self.area.width(), height));
        // Whole pixels, so that most frames of a long input leave the bar as it is.
        let x = (self.x_of(played) * ui.pixels_per_point()).round() / ui.pixels_per_point();
        let painter = ui.painter();
        for chapter in self.divided(line, cuts) {
            painter.rect_filled(chapter, 2, RAIL);
            if x > chapter.left() {
                painter.rect_filled(chapter.with_max_x(x.min(chapter.right())), 2, AMBER);
            }
        }
        let radius = if is_lit {
            PLAYHEAD_RADIUS + 1.5
        } else {
            PLAYHEAD_RADIUS
        };
        painter.circle_filled(pos2(x, line.center().y), radius, AMBER);
    }

    /// `line` with a gap at each of the `cuts` that there is room for.
    fn divided(self, mut line: Rect, cuts: &[Cut]) -> Vec<Rect> {
        let mut chapters = Vec::new();
        for cut in cuts {
            let x = self.x_of(cut.time).round();
            if x - line.left() > 2.0 * CUT_GAP && line.right() - x > CUT_GAP {
                chapters.push(line.with_max_x(x - CUT_GAP));
                line.set_left(x);
            }
        }
        chapters.push(line);
        chapters
    }

    fn interact(self, ui: &Ui) -> Response {
        let reach = self.area.expand2(vec2(PLAYHEAD_RADIUS, 0.0));
        let response = ui.interact(reach, Id::new("timeline"), Sense::DRAG);
        response.named(WidgetType::Slider, "Timeline")
    }
}

impl Timeline {
    pub fn show(&mut self, ui: &mut Ui, console: &mut Console<'_>, strip: Rect, is_marking: bool) {
        let status = console.status;
        if let Some(steps) = status.steps {
            return show_steps(ui, console, strip, steps);
        }
        let wanted_span = if is_marking {
            marking_span
        } else {
            timeline_span
        };
        let span = self.held_span.unwrap_or_else(|| wanted_span(status));
        let decimals = words::decimals(status.speed);
        let area = write_times(ui, strip, status, span);
        let rail = Rail {
            area,
            span,
            decimals,
        };
        if status.input.is_stream {
            return ui
                .add_enabled_ui(false, |ui| rail.draw(ui, status.time, &[], false))
                .inner;
        }

        let response = rail.interact(ui);
        self.scrub(console, &response, rail);
        let has_marks = is_marking || status.marks != Default::default();
        if has_marks {
            draw_clip(ui, rail, clip_span(status));
        }
        rail.draw(
            ui,
            status.time,
            &status.input.cuts,
            response.hovered() || response.dragged(),
        );
        let mut is_held = response.dragged();
        if has_marks {
            is_held |= show_mark(ui, console, rail, Mark::In);
            is_held |= show_mark(ui, console, rail, Mark::Out);
        }
        self.held_span = is_held.then_some(span);
        if let Some(place) = response.hover_pos() {
            let time = rail.time_at(place.x);
            let mut tip = words::clock(time, decimals);
            if let Some(cut) = status.input.cuts.iter().rfind(|cut| cut.time <= time) {
                tip += &format!("  {}", printable(&cut.name));
            }
            response.on_hover_text_at_pointer(tip);
        }
    }

    fn scrub(&mut self, console: &mut Console<'_>, response: &Response, rail: Rail) {
        if response.drag_started() && !console.status.is_paused {
            self.has_paused = true;
            console.send(Command::Pause);
        }
        if let Some(place) = response.interact_pointer_pos() {
            let last = rail.span.end - rail.span.length() * END_GAP;
            let time = rail.time_at(place.x).min(last);
            if self.dragged_to.replace(time) != Some(time) {
                console.send(Command::SeekTo(time));
            }
        }
        if !response.dragged() {
            self.dragged_to = None;
            if std::mem::take(&mut self.has_paused) && console.status.is_paused {
                console.send(Command::Pause);
            }
        }
        picture::turn(response, console, Command::Seek);
    }
}

/// Writes the time on the left and the timeline's end on the right, and gives the room between.
fn write_times(ui: &Ui, strip: Rect, status: &Status, span: Interval) -> Rect {
    let decimals = words::decimals(status.speed);
    let end = if status.input.is_stream {
        "live".into()
    } else if is_close_up(status) {
        words::clock(span.end, decimals.saturating_sub(3))
    } else {
        words::clock(span.end, usize::from(span.end.0.fract() > 0.0))
    };
    // As wide as the latest time, so that the rail stays where it is.
    let width = words::clock(span.end, decimals).len();
    write_ends(
        ui,
        strip,
        format!("{:>width$}", words::clock(status.time, decimals)),
        end,
    )
}

fn write_ends(ui: &Ui, strip: Rect, left: String, right: String) -> Rect {
    let inner = strip.shrink2(vec2(6.0, 0.0));
    let font = FontId::monospace(12.5);
    let left = ui.painter().text(
        inner.left_center(),
        Align2::LEFT_CENTER,
        left,
        font.clone(),
        TEXT,
    );
    let right = ui.painter().text(
        inner.right_center(),
        Align2::RIGHT_CENTER,
        right,
        font,
        MUTED,
    );
    strip
        .with_min_x(left.right() + GAP)
        .with_max_x(right.left() - GAP)
}

fn draw_clip(ui: &Ui, rail: Rail, clip: Interval) {
    let band = Rect::from_x_y_ranges(
        rail.x_of(clip.start)..=rail.x_of(clip.end),
        rail.area.shrink(3.0).y_range(),
    );
    ui.painter()
        .rect_filled(band, 0, MARKED.gamma_multiply(0.22));
}

/// A mark's handle lies just outside the clip. Says whether it is being dragged.
fn show_mark(ui: &Ui, console: &mut Console<'_>, rail: Rail, mark: Mark) -> bool {
    let clip = clip_span(console.status);
    let (time, outwards, name) = match mark {
        Mark::In => (clip.start, -1.0, "Start of the clip"),
        Mark::Out => (clip.end, 1.0, "End of the clip"),
    };
    let offset = outwards * MARK_WIDTH / 2.0;
    let center = pos2(rail.x_of(time) + offset, rail.area.center().y);
    let handle = Rect::from_center_size(center, vec2(MARK_WIDTH, rail.area.height() - 6.0));
    let response = ui.interact(handle.expand(3.0), Id::new(name), Sense::DRAG);
    let response = response
        .named(WidgetType::Slider, name)
        .on_hover_cursor(CursorIcon::ResizeHorizontal);

    if response.drag_delta().x != 0.0
        && let Some(place) = response.interact_pointer_pos()
    {
        let wanted = rail.time_at(place.x - offset);
        let keeps_order = match mark {
            Mark::In => wanted < clip.end,
            Mark::Out => wanted > clip.start,
        };
        if keeps_order && wanted != time {
            let (start, end) = match mark {
                Mark::In => (wanted, clip.end),
                Mark::Out => (clip.start, wanted),
            };
            // The other mark may be standing only by default, and must not follow.
            console.send(Command::MarkAt(Mark::In, start));
            console.send(Command::MarkAt(Mark::Out, end));
        }
    }
    let is_dragged = response.dragged();
    let color = if response.hovered() || is_dragged {
        Color32::WHITE
    } else {
        MARKED
    };
    ui.painter().rect_filled(handle, 3, color);
    response.tip_with_key(name, Command::MarkHere(mark));
    is_dragged
}

/// In step mode the timeline runs through the decisions.
fn show_steps(ui: &Ui, console: &mut Console<'_>, strip: Rect, steps: Steps) {
    let total = steps.total.to_string();
    let area = write_ends(
        ui,
        strip,
        format!("Step {:>1$}", steps.done, total.len()),
        total,
    );
    let span = Interval::new(Seconds::ZERO, Seconds(steps.total.max(1) as f64));
    let rail = Rail {
        area,
        span,
        decimals: 0,
    };
    let response = rail.interact(ui);
    if let Some(place) = response.interact_pointer_pos() {
        let step = rail.time_at(place.x).0 as usize;
        if step != steps.done {
            console.send(Command::GoToStep(step));
        }
    }
    rail.draw(
        ui,
        Seconds(steps.done as f64),
        &[],
        response.hovered() || response.dragged(),
    );
}
