//! Where everything goes, and when the bars are seen.

use super::bars::{self, Timeline};
use super::console::Console;
use super::front::Surroundings;
use super::panels::Panels;
use super::picture::PictureArea;
use super::{messages, picker};
use crate::geometry::Point;
use crate::player::Panel;
use crate::stage::Overlay;
use crate::units::Resolution;
use egui::{CursorIcon, Pos2, Rect, Ui, Vec2, pos2, vec2};

const PANEL_WIDTH: f32 = 340.0;
/// The controls shrink rather than be given less room than this, in points.
const LEAST_ROOM: Vec2 = vec2(640.0, 400.0);
/// The same for a phone that is held upright. The bars only just fit.
const LEAST_UPRIGHT_ROOM: Vec2 = vec2(540.0, 400.0);
/// They grow rather than have more, so that they can be read on a projector or an unscaled 4K screen.
const MOST_ROOM: Vec2 = vec2(1920.0, 1080.0);
/// Below this many pixels to a point nothing could be read, so a smaller window has no bars.
const LEAST_SCALE: f32 = 0.7;
/// The scale changes with the window's size by such steps, since each needs its letters drawn anew.
const SCALE_STEP: f32 = 0.05;
/// Seconds for which the bars stay after the pointer has moved, and over which they then fade.
const LINGER: f64 = 2.5;
const FADE: f64 = 0.2;

fn least_room(size: Vec2) -> Vec2 {
    if size.y > size.x {
        LEAST_UPRIGHT_ROOM
    } else {
        LEAST_ROOM
    }
}

/// Pixels to a point.
pub fn scale(around: &Surroundings, zoom: f64) -> f32 {
    let size = vec2(around.size.width as f32, around.size.height as f32);
    let stepped = |scale: f32| (scale / SCALE_STEP + 1e-3).floor() * SCALE_STEP;
    let least = stepped((size / MOST_ROOM).min_elem());
    let most = stepped((size / least_room(size)).min_elem());
    let wanted = (around.scale as f32).max(least) * zoom as f32;
    wanted.min(most).max(LEAST_SCALE)
}

/// Whole pixels of the frame.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Viewport {
    pub left: usize,
    pub top: usize,
    pub size: Resolution,
}

impl Default for Viewport {
    fn default() -> Self {
        Self {
            left: 0,
            top: 0,
            size: Resolution::new(1, 1),
        }
    }
}

impl Viewport {
    fn of(area: Rect, scale: f32) -> Self {
        let pixels = |points: f32| (points * scale).round() as usize;
        let (left, top) = (pixels(area.left()), pixels(area.top()));
        let width = pixels(area.right()).saturating_sub(left);
        let height = pixels(area.bottom()).saturating_sub(top);
        let size = Resolution::new(width.max(1), height.max(1));
        Self { left, top, size }
    }

    /// The part of it that a picture of `size` takes.
    pub fn fit(self, size: Resolution) -> Self {
        let across = self.size.width as f64 / size.width as f64;
        let down = self.size.height as f64 / size.height as f64;
        let scaled = |side: usize| ((side as f64 * across.min(down)).round() as usize).max(1);
        let size = Resolution::new(scaled(size.width), scaled(size.height));
        Self {
            left: self.left + (self.size.width - size.width) / 2,
            top: self.top + (self.size.height - size.height) / 2,
            size,
        }
    }
}

/// Takes the picture's pixels to the controls' points, and back.
#[derive(Clone, Copy)]
pub struct Mapping {
    corner: Pos2,
    points_per_pixel: f32,
}

impl Mapping {
    fn new(viewport: Viewport, picture: Resolution, scale: f32) -> Self {
        let area = viewport.fit(picture);
        Self {
            corner: pos2(area.left as f32 / scale, area.top as f32 / scale),
            points_per_pixel: area.size.width as f32 / picture.width as f32 / scale,
        }
    }

    pub fn to_points(self, pixel: Point) -> Pos2 {
        self.corner + vec2(pixel.x as f32, pixel.y as f32) * self.points_per_pixel
    }

    pub fn to_pixels(self, place: Pos2) -> Point {
        let pixel = (place - self.corner) / self.points_per_pixel;
        Point::new(pixel.x.into(), pixel.y.into())
    }
}

#[derive(Default)]
pub struct Layout {
    pub panels: Panels,
    pub viewport: Viewport,
    /// Whether the bars or a panel are seen.
    pub has_bars: bool,
    picture: PictureArea,
    timeline: Timeline,
    /// When the user last gave a sign of wanting the bars. `None` stands for now.
    wanted_at: Option<f64>,
}

/// The parts of the frame, in points.
struct Parts {
    top_bar: Rect,
    transport_bar: Rect,
    panel: Rect,
    /// What is left, between the bars and beside any panel.
    middle: Rect,
}

impl Parts {
    fn of(whole: Rect, has_panel: bool) -> Self {
        let (top_bar, rest) = whole.split_top_bottom_at_y(whole.top() + bars::TOP_HEIGHT);
        let (between, transport_bar) =
            rest.split_top_bottom_at_y(rest.bottom() - bars::TRANSPORT_HEIGHT);
        let panel_width = if has_panel { PANEL_WIDTH } else { 0.0 };
        let (middle, panel) = between.split_left_right_at_x(between.right() - panel_width);
        Self {
            top_bar,
            transport_bar,
            panel,
            middle,
        }
    }
}

impl Layout {
    /// Shows the bars for a while.
    pub fn reveal(&mut self) {
        self.wanted_at = None;
    }

    pub fn conceal(&mut self) {
        self.wanted_at = Some(f64::NEG_INFINITY);
    }

    pub fn show(&mut self, ui: &mut Ui, console: &mut Console<'_>) {
        let whole = ui.ctx().content_rect();
        // Rounding the scale can take a point away.
        let has_room = (whole.size() - least_room(whole.size())).min_elem() > -1.0;
        let is_docked = self.is_at_work(console) && has_room;
        let parts = Parts::of(whole, is_docked && self.panels.open.is_some());

        let area = if is_docked { parts.middle } else { whole };
        let scale = ui.pixels_per_point();
        self.viewport = Viewport::of(area, scale);
        if !is_docked {
            self.viewport.size = console.around.size;
        }

        let presence = self.presence(ui, console, &parts);
        let mapping = Mapping::new(self.viewport, console.status.picture_size, scale);
        self.picture.show(ui, console, area, mapping, presence);
        let has_bars = presence > 0.0 && has_room;
        self.has_bars = has_bars || self.panels.open.is_some();
        if has_bars {
            ui.scope(|ui| {
                ui.set_opacity(presence);
                self.show_bars(ui, console, &parts);
            });
        } else if presence == 0.0 {
            ui.set_cursor_icon(CursorIcon::None);
        }
        if self.panels.open.is_some() {
            // A window with no room for both shows the panel over its picture.
            let place = if is_docked { parts.panel } else { whole };
            self.panels.show(ui, console, place);
        }
        messages::show(ui, console, if has_bars { parts.middle } else { whole });
        picker::show(ui, console);
    }

    /// With a panel open or steps to take, the bars are needed, and nothing may cover the picture.
    fn is_at_work(&self, console: &Console<'_>) -> bool {
        let is_stepping = console.status.steps.is_some() && !console.around.is_fullscreen;
        self.panels.open.is_some() || is_stepping
    }

    fn show_bars(&mut self, ui: &mut Ui, console: &mut Console<'_>, parts: &Parts) {
        let open = self.panels.open;
        bars::top(ui, console, parts.top_bar, open);
        let is_marking = open == Some(Panel::Export);
        bars::transport(
            ui,
            console,
            parts.transport_bar,
            &mut self.timeline,
            is_marking,
        );
    }

    /// How much of the bars is seen, from 0 to 1.
    fn presence(&mut self, ui: &Ui, console: &Console<'_>, parts: &Parts) -> f32 {
        let now = ui.input(|input| input.time);
        if self.is_wanted(ui, console, parts) {
            self.reveal();
            return 1.0;
        }
        let idle = now - *self.wanted_at.get_or_insert(now);
        if idle < LINGER {
            ui.request_repaint_after_secs((LINGER - idle) as f32);
        } else if idle < LINGER + FADE {
            ui.request_repaint();
        }
        ((LINGER + FADE - idle) / FADE).clamp(0.0, 1.0) as f32
    }

    fn is_wanted(&self, ui: &Ui, console: &Console<'_>, parts: &Parts) -> bool {
        let pointer = ui.input(|input| input.pointer.hover_pos());
        let is_in_use = ui.input(|input| !input.raw.events.is_empty() || input.pointer.any_down());
        let is_on_a_bar = pointer.is_some_and(|place| !parts.middle.contains(place));

        // The bars would hide the instruments under the tubes, or stand in front of an audience.
        let status = console.status;
        let instruments = [
            Overlay::Status,
            Overlay::Budget,
            Overlay::Voltages,
            Overlay::Waveform,
            Overlay::Memory,
            Overlay::Inside,
        ];
        let has_instruments = instruments.iter().any(|strip| status.overlays.has(*strip));
        let may_stay = pointer.is_some() && !has_instruments && !console.around.is_fullscreen;

        let is_busy = self.is_at_work(console)
            || console.around.listing.is_some()
            || !status.messages.unread.is_empty() && pointer.is_some()
            || egui::Popup::is_any_open(ui.ctx());
        is_in_use || is_on_a_bar || is_busy || status.is_paused && may_stay
    }
}
