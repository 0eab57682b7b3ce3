//! Where the parts of a cabinet are. Lengths are in heights of the face, from its middle, with y down.

use crate::geometry::{Clearance, Point, Rect, Vec2, rounded_box};
use crate::hardware::Tube;

/// Round the cabinet in a frame, so that it is seen to end.
const AIR: f64 = 0.02;
/// The opening's corners are rounder than the face's by this share of the bezel's width.
const CORNER_GROWTH: f64 = 0.45;
/// How much rounder than the opening a corner can be, for each unit of margin: 1 / (1 − 1/√2).
const CORNER_ROOM: f64 = 3.4;
/// The face's `corner` from which it counts as round.
const ROUND: f64 = 0.45;
/// A chin or a side must be this wide for anything to be put on it.
const NARROWEST_PANEL: f64 = 0.03;
/// Between the panel and the ends of the cabinet.
const PANEL_INSET: f64 = 0.06;
const LARGEST_KNOB: f64 = 0.07;
/// The most from one slot to the next.
const WIDEST_VENT_PITCH: f64 = 0.034;
pub const LAMP_RADIUS: f64 = 0.0065;

#[derive(Clone, Copy)]
pub struct Knob {
    pub center: Point,
    pub radius: f64,
}

/// Level slots, one under another.
#[derive(Clone, Copy)]
pub struct Vents {
    pub area: Rect,
    pub count: f64,
}

#[derive(Clone)]
pub struct Shape {
    /// Half the hole in the front, from which the bezel slopes down to the glass.
    opening: Vec2,
    opening_corner: f64,
    /// The bezel turns its corners by a wider curve than its lip does, so that it has no crease.
    fillet: f64,
    pub front: Rect,
    front_corner: f64,
    /// Where the knobs, the vents and the lamp are, if there is room for any.
    pub panel: Rect,
    pub knobs: Vec<Knob>,
    pub vents: Option<Vents>,
    pub lamp: Option<Point>,
}

impl Shape {
    /// `aspect` is the face's.
    pub fn new(tube: &Tube, aspect: f64) -> Self {
        let opening = Vec2::new(aspect, 1.0) / 2.0 + Vec2::splat(tube.bezel_width);
        let growth = if tube.corner >= ROUND {
            1.0
        } else {
            CORNER_GROWTH
        };
        let half = opening + Vec2::splat(tube.cabinet_margin);
        let mut shape = Self {
            opening,
            opening_corner: tube.corner + growth * tube.bezel_width,
            fillet: tube.corner + tube.bezel_width + tube.curvature,
            front: Rect::new(
                -half.x,
                -half.y,
                half.x + tube.cabinet_side,
                half.y + tube.cabinet_chin,
            ),
            front_corner: tube.cabinet_corner,
            panel: Rect::ZERO,
            knobs: Vec::new(),
            vents: None,
            lamp: None,
        };
        let knobs = tube.knobs.round() as u32;
        let vents = tube.vents.round();
        if tube.cabinet_side > tube.cabinet_chin.max(NARROWEST_PANEL) {
            shape.furnish_side(knobs, vents);
        } else if tube.cabinet_chin > NARROWEST_PANEL {
            shape.furnish_chin(knobs, vents);
        }
        // A rounder corner would cut into the bezel, or into what is on the panel.
        let roundest = shape.opening_corner + CORNER_ROOM * tube.cabinet_margin;
        shape.front_corner = shape.front_corner.min(roundest);
        if shape.lamp.is_some() {
            shape.front_corner = shape.front_corner.min(2.0 * PANEL_INSET);
        }
        shape
    }

    /// What a frame must hold.
    pub fn bounds(&self) -> Rect {
        self.front.inflate(AIR, AIR)
    }

    pub fn opening(&self, place: Point) -> Clearance {
        rounded_box(place.to_vec2(), self.opening, self.opening_corner)
    }

    /// The direction in which the bezel rises.
    pub fn uphill(&self, place: Point) -> Vec2 {
        rounded_box(place.to_vec2(), self.opening, self.fillet).outward
    }

    pub fn outline(&self, place: Point) -> Clearance {
        let half = self.front.size().to_vec2() / 2.0;
        rounded_box(place - self.front.center(), half, self.front_corner)
    }

    /// Knobs from the top down, then the vents, then the lamp.
    fn furnish_side(&mut self, knobs: u32, vents: f64) {
        self.panel = Rect {
            x0: self.opening.x,
            ..self.front
        };
        let room = self.panel.inflate(0.0, -PANEL_INSET);
        let middle = room.center().x;
        let share = if vents > 0.0 { 0.45 } else { 0.9 };
        let pitch = (room.height() * share / f64::from(knobs.max(1))).min(room.width());
        for index in 0..knobs {
            let center = Point::new(middle, room.y0 + pitch * (f64::from(index) + 0.5));
            self.add_knob(center, pitch);
        }
        let bottom = room.y1 - PANEL_INSET;
        let height = (vents * WIDEST_VENT_PITCH).min(bottom - room.y0 - pitch * f64::from(knobs));
        let half = room.width() * 0.3;
        self.add_vents(
            Rect::new(middle - half, bottom - height, middle + half, bottom),
            vents,
        );
        self.lamp = Some(Point::new(middle, room.y1 - LAMP_RADIUS));
    }

    /// The vents at the left; from the right, the lamp and then the knobs.
    fn furnish_chin(&mut self, knobs: u32, vents: f64) {
        self.panel = Rect {
            y0: self.opening.y,
            ..self.front
        };
        let room = self.panel.inflate(-PANEL_INSET, 0.0);
        let middle = room.center().y;
        let right = room.x1 - PANEL_INSET;
        let pitch = (room.width() * 0.55 / f64::from(knobs.max(1))).min(room.height() * 0.75);
        for index in 0..knobs {
            let center = Point::new(right - pitch * (f64::from(index) + 0.5), middle);
            self.add_knob(center, pitch);
        }
        let half = (vents * WIDEST_VENT_PITCH).min(room.height() * 0.55) / 2.0;
        let end = room.x0 + room.width() * 0.3;
        self.add_vents(Rect::new(room.x0, middle - half, end, middle + half), vents);
        self.lamp = Some(Point::new(room.x1 - LAMP_RADIUS, middle));
    }

    /// In a square whose side is `room`.
    fn add_knob(&mut self, center: Point, room: f64) {
        let radius = (room * 0.33).min(LARGEST_KNOB);
        self.knobs.push(Knob { center, radius });
    }

    fn add_vents(&mut self, area: Rect, count: f64) {
        self.vents = (count > 0.0 && area.height() > 0.0).then_some(Vents { area, count });
    }
}
