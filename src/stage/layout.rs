//! Where things go in a frame: a title, the tubes, and strips next to each tube.

use super::graph::StepPage;
use super::overlay::{Overlay, Overlays, captions, clock};
use super::painter::em;
use super::strip::{self, Strip};
use super::{Heading, Pairing, Pane, Stage};
use crate::geometry::{Point, Rect, Vec2};
use crate::units::Resolution;
use kurbo::Size;

/// On each side of the title, in ems.
const TITLE_MARGIN: f64 = 1.0;
/// Round each tube, if there is a title or a strip. In ems.
const MARGIN: f64 = 0.6;
/// The least width of strips that stand beside a tube, in ems.
const NARROWEST_ASIDE: f64 = 26.0;
const NARROWEST_PANEL: f64 = 36.0;

impl Stage {
    /// Gives each monitor its place in a frame of `size`.
    pub fn arrange(&mut self, size: Resolution) {
        let is_wiped = self.pairing() == Pairing::Wipe;
        for Pane { monitor, .. } in &mut self.panes {
            monitor.center_face(is_wiped);
            monitor.asked_camera = self.camera;
            monitor.is_magnified = self.overlays.has(Overlay::Magnifier);
        }
        let page = self.page(size);
        match self.pairing() {
            _ if self.stepper.is_some() => page.make_way_for_steps(&mut self.panes),
            Pairing::Side if self.panes.len() == 1 && self.overlays.has_panels() => {
                page.stack(&mut self.panes)
            }
            Pairing::Side => page.set_side_by_side(&mut self.panes),
            Pairing::Stack => page.stack(&mut self.panes),
            Pairing::Wipe => page.superimpose(&mut self.panes),
        }
        for pane in &mut self.panes {
            pane.strips.y1 = pane.strips.y1.min(page.height).max(pane.strips.y0);
            pane.strip_em = strip::fitting_em(self.overlays, pane.strips.size(), page.em);
        }
        for Pane { monitor, area, .. } in &mut self.panes {
            monitor.resize(pixels_of(*area));
        }
    }

    /// The one in force. A single tube and step mode have no choice.
    pub(super) fn pairing(&self) -> Pairing {
        if self.panes.len() == 2 && self.stepper.is_none() {
            self.split.pairing
        } else {
            Pairing::Side
        }
    }

    pub(super) fn has_title(&self) -> bool {
        self.overlays.has(Overlay::Title) && self.heading != Heading::default()
    }

    /// The same for every shot, so that the tubes stay where they are.
    fn title_size(&mut self, frame: Resolution) -> Size {
        self.title_room.take_if(|(measured, _)| *measured != frame);
        let (_, size) = self.title_room.get_or_insert_with(|| {
            let em = em(frame);
            let width = frame.width as f64 - 2.0 * TITLE_MARGIN * em;
            let height = |heading| captions::title_height(heading, width, em);
            let tallest = self.heading.shown().iter().map(height).fold(0.0, f64::max);
            (frame, Size::new(width, tallest))
        });
        *size
    }

    fn page(&mut self, size: Resolution) -> Page {
        let em = em(size);
        let mut title = 0.0;
        if self.has_title() {
            title += self.title_size(size).height;
        }
        if self.overlays.has(Overlay::Clock) {
            title += clock::HEIGHT * em;
        }
        let is_bare = title == 0.0 && Strip::shown(self.overlays).next().is_none();
        Page {
            width: size.width as f64,
            height: size.height as f64,
            em,
            title,
            margin: if is_bare { 0.0 } else { (MARGIN * em).floor() },
            overlays: self.overlays,
            is_close_up: self.is_close_up,
        }
    }
}

/// The lengths that every layout starts from, in pixels.
struct Page {
    width: f64,
    height: f64,
    em: f64,
    /// The height of the title and the clock.
    title: f64,
    /// 0 if the tubes have the frame to themselves.
    margin: f64,
    overlays: Overlays,
    is_close_up: bool,
}

impl Page {
    fn make_way_for_steps(&self, panes: &mut [Pane]) {
        for pane in panes {
            pane.area = StepPage::new(Rect::new(0.0, 0.0, self.width, self.height), self.em).tube;
            pane.strips = Rect::ZERO;
        }
    }

    fn set_side_by_side(&self, panes: &mut [Pane]) {
        let column = (self.width / panes.len() as f64).floor();
        let width = self.within_margins(column);
        let strips = self.strips_height(width);
        let room = self.room_over(strips);
        // Captions stay close under the tubes, however tall the frame.
        let height = if self.margin == 0.0 || self.is_close_up {
            room
        } else {
            room.min(tallest_face(panes, width))
        };
        let top = self.centered_top(height, room);
        for (index, pane) in panes.iter_mut().enumerate() {
            let left = (column * index as f64 + self.margin).min(self.width - width);
            pane.area = Rect::from_origin_size((left, top), (width, height));
            pane.strips = Rect::from_origin_size((left, pane.area.y1), (width, strips));
        }
    }

    /// Each tube has its strips under it, or beside it if that leaves it larger.
    fn stack(&self, panes: &mut [Pane]) {
        let top = self.title.max(self.margin).min(self.height / 3.0).floor();
        let pitch = ((self.height - top) / panes.len() as f64).floor();
        let room = (pitch - self.margin).max(1.0);
        let under = self.row_with_strips_under(panes, room);
        let row = match self.row_with_strips_beside(panes, room) {
            Some(beside) if beside.tube.height() > under.tube.height() => beside,
            _ => under,
        };
        // The rows stay together, however tall the frame.
        let used = (row.tube.y1.max(row.strips.y1) + self.margin).ceil();
        let slack = (pitch - used).max(0.0);
        let first = top + (slack * panes.len() as f64 / 2.0).floor();
        for (index, pane) in panes.iter_mut().enumerate() {
            let down = (first + (pitch - slack) * index as f64).min(self.height - row.tube.y1);
            pane.area = row.tube + Vec2::new(0.0, down);
            pane.strips = row.strips + Vec2::new(0.0, down);
        }
    }

    fn row_with_strips_under(&self, panes: &[Pane], room: f64) -> Row {
        let width = self.within_margins(self.width);
        let left = self.margin.min(self.width - width);
        let strips = self.strips_height(width);
        let height = share_for_tube(room, strips).min(tallest_face(panes, width));
        Row {
            tube: Rect::new(left, 0.0, left + width, height),
            strips: Rect::new(left, height, left + width, room.min(height + strips)),
        }
    }

    /// `None` if there are no strips, or no room for them.
    fn row_with_strips_beside(&self, panes: &[Pane], room: f64) -> Option<Row> {
        let gap = 2.0 * self.margin;
        let shared = self.within_margins(self.width) - gap;
        let narrowest = if self.overlays.has_panels() {
            NARROWEST_PANEL
        } else {
            NARROWEST_ASIDE
        };
        let widest = (shared - narrowest * self.em).floor();
        if widest < 1.0 || Strip::shown(self.overlays).next().is_none() {
            return None;
        }
        let aspects = panes.iter().map(|pane| pane.monitor.aspect());
        let width = widest.min((room * aspects.fold(0.0, f64::max)).ceil());
        let height = room.min(tallest_face(panes, width));
        let strips_width = (shared - width).min(strip::USUAL_WIDTH * self.em);
        let mut strips_height = self.strips_height(strips_width).min(room);
        if self.overlays.has(Overlay::Memory) {
            strips_height = strips_height.max(height);
        }

        let left = ((self.width - width - gap - strips_width) / 2.0).floor();
        let strips_top = ((height - strips_height) / 2.0).max(0.0).floor();
        let corner = Point::new(left + width + gap, strips_top);
        Some(Row {
            tube: Rect::new(left, 0.0, left + width, height),
            strips: Rect::from_origin_size(corner, (strips_width, strips_height)),
        })
    }

    /// Puts both faces on one centre, each at the size that makes the scene as tall on it as on the other.
    fn superimpose(&self, panes: &mut [Pane]) {
        let column = self.within_margins((self.width / 2.0).floor());
        let strips = self.strips_height(column);
        let room = self.room_over(strips);
        let width = self.within_margins(self.width);
        let largest_scale = |pane: &Pane| room.min(width / pane.monitor.aspect()) * pane.scale();
        let scale = panes.iter().map(largest_scale).fold(f64::MAX, f64::min);

        let heights = panes.iter().map(|pane| scale / pane.scale());
        let tallest = heights.fold(1.0, f64::max).round().min(room);
        let left = self.margin.min(self.width - width);
        let top = self.centered_top(tallest, room);
        let both = Rect::from_origin_size((left, top), (width, tallest));
        for pane in panes.iter_mut() {
            let height = scale / pane.scale();
            pane.area = centered_face(both, height, pane.monitor.aspect());
        }

        let face = panes[0].area.union(panes[1].area);
        let under_face = face.width() / 2.0 - self.margin;
        // Both have all of it, so that a close-up has one outline.
        for pane in panes.iter_mut() {
            pane.monitor.confine_face(pixels_of(pane.area));
            pane.area = face;
        }
        let column = column.min(under_face.max(strip::USUAL_WIDTH * self.em));
        let middle = both.center().x;
        let lefts = [middle - self.margin - column, middle + self.margin];
        for (pane, left) in panes.iter_mut().zip(lefts) {
            pane.strips = Rect::from_origin_size((left, both.y1), (column, strips));
        }
    }

    fn within_margins(&self, width: f64) -> f64 {
        (width - 2.0 * self.margin).max(1.0)
    }

    fn strips_height(&self, width: f64) -> f64 {
        Strip::total_height(self.overlays, width, self.em)
    }

    /// The height for one row of tubes, between the title and strips of that height.
    fn room_over(&self, strips: f64) -> f64 {
        share_for_tube(self.height, strips + self.title + self.margin)
    }

    fn centered_top(&self, height: f64, room: f64) -> f64 {
        let centered = self.title.max(self.margin) + (room - height) / 2.0;
        centered.min(self.height - height).floor()
    }
}

/// One row of a stack, as if it were at the top of the frame.
struct Row {
    tube: Rect,
    strips: Rect,
}

fn pixels_of(area: Rect) -> Resolution {
    Resolution::new(area.width() as usize, area.height() as usize)
}

/// A tube keeps a third of `height`, however much the `rest` is.
fn share_for_tube(height: f64, rest: f64) -> f64 {
    (height - rest).max(height / 3.0).max(1.0).floor()
}

/// The height that the faces need at `width`.
fn tallest_face(panes: &[Pane], width: f64) -> f64 {
    let heights = panes.iter().map(|pane| width / pane.monitor.aspect());
    heights.fold(0.0, f64::max).ceil()
}

/// Whole pixels in the very middle of `room`, for a face as near to `height` as that allows.
fn centered_face(room: Rect, height: f64, aspect: f64) -> Rect {
    let spare = |outer: f64, inner: f64| (outer - inner.max(2.0)).max(0.0) / 2.0;
    let above = spare(room.height(), height).round();
    let height = room.height() - 2.0 * above;
    let beside = spare(room.width(), height * aspect).floor();
    room.inflate(-beside, -above)
}
