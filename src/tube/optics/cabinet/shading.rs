//! How a cabinet looks in a dim room with one soft light, above and to the left. All of it is chosen by eye.
//!
//! Each part has a material and a slope, and is laid over the last with a soft edge.

use super::shape::{Knob, LAMP_RADIUS, Shape, Vents};
use crate::display_list::Color;
use crate::geometry::{Point, Rotation, Vec2, rounded_box};
use crate::hardware::Tube;
use crate::noise;
use crate::tube::face::Face;
use glam::DVec3;
use std::f64::consts::TAU;

/// The light on a white surface that faces the lamp, as a share of reference white.
const ROOM: DVec3 = DVec3::new(0.33, 0.315, 0.295);
/// Towards the lamp, as the viewer has it: right, down, and out of the screen.
const LAMP: DVec3 = DVec3::new(-0.3, -0.64, 0.707);
/// The light falls by this share for each face height away from the lamp.
const FALLOFF: f64 = 0.6;
/// The share of the light that comes from all round.
const FILL: f64 = 0.1;
/// The exponent of a highlight, and its strength at full gloss.
const SHININESS: i32 = 28;
const HIGHLIGHT: f64 = 0.3;
const FRONT_GLOSS: f64 = 0.35;

/// How steeply the bezel slopes: the sine of its angle to the front.
const BEZEL_SLOPE: f64 = 0.8;
/// In face heights: the black seal round the glass, the bezel's rounded lip, its flat rim, the seam round
/// that, and the cabinet's own rounded edge.
const SEAL: f64 = 0.012;
const LIP: f64 = 0.016;
const RIM: f64 = 0.012;
const SEAM: f64 = 0.003;
const EDGE: f64 = 0.02;
/// The width of an edge that is out of focus.
const BLUR: f64 = 0.004;
/// Pits in a face height of moulded plastic, and their depth.
const PITS: f64 = 520.0;
const PIT_DEPTH: f64 = 0.11;

const KNOB: Material = Material {
    color: DVec3::splat(0.022),
    gloss: 0.8,
};
const KNOB_MARK: DVec3 = DVec3::splat(0.5);
const KNOB_SCALE: Material = Material {
    color: DVec3::splat(0.3),
    gloss: 0.0,
};
/// So many would go right round; those at the bottom are left out.
const KNOB_MARKS: f64 = 11.0;
const KNOB_RIDGES: f64 = 28.0;
/// In their own radii: how far a knob's shadow and marks reach, and the pilot light's glow.
const KNOB_REACH: f64 = 2.0;
const PILOT_REACH: f64 = 6.0;
const UNLIT_PILOT: f64 = 0.015;
const PILOT_LIGHT: DVec3 = DVec3::new(1.0, 0.16, 0.02);

/// The room's light in the glass at full `sheen`: from a window, and from the ceiling.
const WINDOW_LIGHT: DVec3 = DVec3::new(0.012, 0.0135, 0.016);
const CEILING_SHARE: f64 = 0.9;
/// The window's image, in half-sizes of the face as the viewer has it: its middle and its half-size.
const WINDOW: Vec2 = Vec2::new(-0.62, -0.7);
const WINDOW_HALF: Vec2 = Vec2::new(0.62, 0.42);
/// The ceiling's image ends this far down, on the same scale.
const CEILING_ENDS: f64 = -0.45;

#[derive(Clone, Copy)]
struct Material {
    color: DVec3,
    gloss: f64,
}

/// What a cabinet adds to one pixel.
#[derive(Clone, Copy, Default)]
pub struct Shade {
    /// Linear sRGB.
    pub light: DVec3,
    /// The share of the picture's spilt light that it gives back.
    pub spill: f64,
}

pub struct Shader {
    pub shape: Shape,
    face: Face,
    /// From the tube's directions to the viewer's.
    rotation: Rotation,
    /// In the tube's directions: towards the lamp, and half way from there to the viewer.
    lamp: DVec3,
    halfway: DVec3,
    front: Material,
    bezel: Material,
    wood: f64,
    sheen: f64,
    is_on: bool,
    /// In face heights.
    pub pixel: f64,
}

impl Shader {
    pub fn new(tube: &Tube, face: Face, rotation: Rotation, is_on: bool) -> Self {
        let material = |color: Color, gloss: f64| Material {
            color: color.to_linear().into(),
            gloss,
        };
        let across = rotation.reversed().turn(Vec2::new(LAMP.x, LAMP.y));
        let lamp = DVec3::new(across.x, across.y, LAMP.z);
        Self {
            shape: Shape::new(tube, face.aspect()),
            face,
            rotation,
            lamp,
            halfway: (lamp + DVec3::Z).normalize(),
            front: material(tube.cabinet_color, FRONT_GLOSS),
            bezel: material(tube.bezel_color, tube.bezel_gloss),
            wood: tube.wood,
            sheen: tube.sheen,
            is_on,
            pixel: 1.0 / face.bounds.height(),
        }
    }

    /// The place of a pixel on the cabinet.
    pub fn place(&self, pixel: Point) -> Point {
        ((pixel - self.face.bounds.center()) * self.pixel).to_point()
    }

    /// How far a pixel is outside the glass, in face heights.
    pub fn past_glass(&self, pixel: Point) -> f64 {
        self.face.distance(pixel) * self.pixel
    }

    pub fn shade(&self, pixel: Point) -> Shade {
        let place = self.place(pixel);
        let past_glass = self.past_glass(pixel);
        let glass = self.inside(past_glass);
        let mut shade = Shade::default();
        if glass < 1.0 {
            shade = self.housing(place, past_glass.max(0.0));
            let covered = (1.0 - glass) * self.inside(self.shape.outline(place).distance);
            shade.light *= covered;
            shade.spill *= covered;
        }
        if glass > 0.0 {
            shade.light += self.reflection(place) * glass;
        }
        shade
    }

    /// The room, mirrored in the glass.
    pub fn reflection(&self, place: Point) -> DVec3 {
        let seen = self
            .rotation
            .turn(Vec2::new(2.0 * place.x / self.face.aspect(), 2.0 * place.y));
        // A bulging face bends the image as it does the picture.
        let bent = seen * (1.0 + 3.0 * self.face.curvature * seen.hypot2());
        let from_window = Vec2::new(
            (bent.x - WINDOW.x) / WINDOW_HALF.x,
            (bent.y - WINDOW.y) / WINDOW_HALF.y,
        );
        let window = (1.0 - from_window.hypot2()).max(0.0).powi(3);
        let ceiling = (CEILING_ENDS - bent.y).max(0.0).powi(2);
        WINDOW_LIGHT * self.sheen * (window + CEILING_SHARE * ceiling)
    }

    /// The share of a pixel that is inside an outline, at `distance` outside it.
    fn inside(&self, distance: f64) -> f64 {
        (0.5 - distance / self.pixel).clamp(0.0, 1.0)
    }

    /// The same for what is on the front, which is a little nearer than the camera's focus.
    fn softly_inside(&self, distance: f64) -> f64 {
        ease(0.5 - distance / (self.pixel + BLUR))
    }

    /// `slope` is the part of the surface's normal that lies in the plane of the screen.
    fn lit(&self, material: Material, slope: Vec2) -> DVec3 {
        let normal = DVec3::new(slope.x, slope.y, (1.0 - slope.hypot2()).max(0.0).sqrt());
        // A large lamp's light wraps round past the edge of a hard shadow.
        let facing = (0.6 * normal.dot(self.lamp) + 0.4).max(0.0);
        let glint = normal.dot(self.halfway).max(0.0).powi(SHININESS);
        material.color * (FILL + facing * facing) + material.gloss * HIGHLIGHT * glint
    }

    fn housing(&self, place: Point, past_glass: f64) -> Shade {
        let past_opening = self.shape.opening(place).distance;
        let bezel_share = self.softly_inside(past_opening - RIM);
        let mut shade = Shade::default();
        if bezel_share > 0.0 {
            shade = self.bezel(place, past_glass, past_opening);
        }
        if bezel_share < 1.0 {
            shade.light = self.front(place).lerp(shade.light, bezel_share);
        }
        let seam = (past_opening - RIM) / SEAM.max(self.pixel / 2.0);
        let seam_shadow = 1.0 - 0.55 * (1.0 - seam.abs().min(2.0) / 2.0).powi(2);
        let nearness = place.x * self.lamp.x + place.y * self.lamp.y;
        let pits = PIT_DEPTH * f64::from(noise::smooth(place.x * PITS, place.y * PITS));
        shade.light *= ROOM * seam_shadow * (1.0 + FALLOFF / 2.0 * nearness).powi(2) * (1.0 + pits);
        shade.light += self.pilot_light(place);
        shade.spill *= 1.0 + pits;
        shade
    }

    fn bezel(&self, place: Point, past_glass: f64, past_opening: f64) -> Shade {
        // From 0 at the glass to 1 at the lip.
        let height = past_glass / (past_glass - past_opening.min(0.0)).max(f64::MIN_POSITIVE);
        let steepness = ease(-past_opening / LIP);
        let slope = self.shape.uphill(place) * (-BEZEL_SLOPE * steepness);
        let past_seal = ease(past_glass / SEAL - 0.3);
        let openness = 0.3 + 0.7 * height.sqrt();
        Shade {
            light: self.lit(self.bezel, slope) * openness * past_seal,
            spill: steepness * past_seal * (1.0 - 0.6 * height),
        }
    }

    fn front(&self, place: Point) -> DVec3 {
        let outline = self.shape.outline(place);
        let rounding = (1.0 + outline.distance / EDGE).clamp(0.0, 1.0);
        let mut material = self.front;
        material.color *= self.mottling(place);
        let mut light = self.lit(material, outline.outward * (0.95 * rounding * rounding));
        if !self.shape.panel.contains(place) {
            return light;
        }
        if let Some(vents) = self.shape.vents {
            light *= self.vent_shadow(vents, place);
        }
        for (index, &knob) in self.shape.knobs.iter().enumerate() {
            light = self.with_knob(light, knob, index, place);
        }
        light
    }

    /// Wear, and the grain of wood.
    fn mottling(&self, place: Point) -> f64 {
        let noise = |x: f64, y: f64| f64::from(noise::smooth(x, y));
        let wear = 1.0 + 0.09 * noise(5.0 * place.x, 5.0 * place.y);
        if self.wood == 0.0 {
            return wear;
        }
        let y = place.y + 0.012 * noise(2.0 * place.x, 9.0 * place.y);
        let grain = 0.45 * noise(1.5 * place.x, 60.0 * y) + 0.3 * noise(9.0 * place.x, 280.0 * y);
        wear * (1.0 + self.wood * grain)
    }

    /// A slot is dark, and its far edge catches the light.
    fn vent_shadow(&self, vents: Vents, place: Point) -> f64 {
        let pitch = vents.area.height() / vents.count;
        let index = ((place.y - vents.area.y0) / pitch)
            .floor()
            .clamp(0.0, vents.count - 1.0);
        let middle = Point::new(vents.area.center().x, vents.area.y0 + (index + 0.5) * pitch);
        let half = Vec2::new(vents.area.width() / 2.0, pitch * 0.2);
        let slot = rounded_box(place - middle, half, half.y);
        let on_edge = (1.0 - slot.distance / half.y).clamp(0.0, 1.0);
        let facing = -(slot.outward.x * self.lamp.x + slot.outward.y * self.lamp.y);
        (1.0 + 0.7 * facing * on_edge) * (1.0 - 0.96 * self.softly_inside(slot.distance))
    }

    /// Lays a knob, and its shadow, over what is `under` it.
    fn with_knob(&self, under: DVec3, knob: Knob, index: usize, place: Point) -> DVec3 {
        let offset = (place - knob.center) / knob.radius;
        if offset.hypot2() > KNOB_REACH * KNOB_REACH {
            return under;
        }
        let under = under.lerp(
            self.lit(KNOB_SCALE, Vec2::ZERO),
            self.knob_scale(offset, knob.radius),
        );
        let from_shadow = (offset + Vec2::new(self.lamp.x, self.lamp.y) * 0.4)
            .hypot2()
            .sqrt();
        let under = under * (1.0 - 0.8 * ease((1.3 - from_shadow) / 0.5));

        let radius = offset.hypot2().sqrt().max(f64::MIN_POSITIVE);
        let on_side = ease((radius - 0.68) / 0.12);
        let ridges = 1.0 + 0.12 * (KNOB_RIDGES * offset.atan2()).cos();
        // Its top is a little hollow.
        let slope = offset / radius * (0.7 * on_side * ridges - 0.22 * radius * (1.0 - on_side));
        let turns = 0.3 * f64::from(noise::white(index as i32, 7)) - 0.25;
        let pointer = Vec2::from_angle(turns * TAU);
        let along = Vec2::new(offset.dot(pointer) - 0.45, offset.cross(pointer));
        let past_mark = rounded_box(along, Vec2::new(0.2, 0.035), 0.035).distance;
        let material = Material {
            color: KNOB
                .color
                .lerp(KNOB_MARK, self.softly_inside(past_mark * knob.radius)),
            ..KNOB
        };
        under.lerp(
            self.lit(material, slope),
            self.softly_inside((radius - 1.0) * knob.radius),
        )
    }

    /// How much of a pixel is on one of the marks that are printed round a knob. `offset` is in its radii.
    fn knob_scale(&self, offset: Vec2, radius: f64) -> f64 {
        let distance = offset.hypot2().sqrt();
        if !(1.1..1.5).contains(&distance) {
            return 0.0;
        }
        let marks = offset.x.atan2(-offset.y) / TAU * KNOB_MARKS;
        let from_mark = (marks - marks.round().clamp(-4.0, 4.0)) / KNOB_MARKS * TAU * distance;
        let past_mark = rounded_box(
            Vec2::new(distance - 1.3, from_mark),
            Vec2::new(0.09, 0.018),
            0.0,
        );
        self.softly_inside(past_mark.distance * radius)
    }

    fn pilot_light(&self, place: Point) -> DVec3 {
        let Some(lamp) = self.shape.lamp else {
            return DVec3::ZERO;
        };
        let square = (place - lamp).hypot2() / (LAMP_RADIUS * LAMP_RADIUS);
        if square > PILOT_REACH * PILOT_REACH {
            return DVec3::ZERO;
        }
        let lens = self.inside((square.sqrt() - 1.0) * LAMP_RADIUS);
        if !self.is_on {
            return PILOT_LIGHT * UNLIT_PILOT * lens;
        }
        let hot_middle = (-4.0 * square).exp() * 0.3;
        PILOT_LIGHT * (0.6 * lens + 0.06 * (-square / 5.0).exp()) + hot_middle
    }
}

/// From 0 to 1, with no slope at either.
pub fn ease(share: f64) -> f64 {
    let share = share.clamp(0.0, 1.0);
    share * share * (3.0 - 2.0 * share)
}
