//! The tube from the side, with its parts named and the live beam. The face is turned a little, so that X shows too.
//!
//! Places along the tube are shares of the panel's width, and heights are shares of the face's half height.

use super::panel::{Line, PANEL};
use crate::display_list::font::Align;
use crate::display_list::mix_packed;
use crate::geometry::{Point, Rect, Vec2};
use crate::hardware::{Graticule, Mask, Tube};
use crate::stage::painter::{AMBER, BLACK, BRIGHT, CYAN, FAINT, MUTED, Painter, SOFT};
use crate::stage::probe::{BeamState, Probe};
use crate::units::{Interval, Seconds};

/// In ems.
pub const HEIGHT: f64 = 17.0;
const GAP: f64 = 0.4;
const LABEL_ROOM: f64 = 2.0;
const LABEL_HEIGHT: f64 = 0.9;
/// The most of the width that one takes.
const LABEL_SHARE: f64 = 0.24;

const BASE: f64 = 0.03;
const CATHODE: f64 = 0.09;
const GRID: f64 = 0.15;
const FOCUS: [f64; 2] = [0.22, 0.32];
const DEFLECTION: [f64; 2] = [0.39, 0.5];
const FOCUS_MIDDLE: f64 = f64::midpoint(FOCUS[0], FOCUS[1]);
/// The beam seems to turn here.
const PIVOT: f64 = f64::midpoint(DEFLECTION[0], DEFLECTION[1]);
const MASK: f64 = 0.865;
const FACE: f64 = 0.91;
/// What keeps two things from seeming to touch.
const CLEARANCE: f64 = 0.008;
/// Half of the face's width, as it is seen from the side.
const FACE_DEPTH: f64 = 0.04;
const NECK: f64 = 0.3;
const PLATES: f64 = 0.22;
const YOKE: [f64; 2] = [0.35, 0.47];
const YOKE_TURNS: u32 = 8;
/// The heights of the labels along the neck, and of those at the face.
const NECK_LABEL: f64 = 0.62;
const FACE_LABEL: f64 = 1.04;
/// From one of three guns to the next.
const GUN_SPACING: f64 = 0.125;
/// The picture covers this share of the face.
const PICTURE_SHARE: f64 = 0.8;
const MASK_HOLES: u32 = 14;
/// The beam's places during a frame are shown faintly, so many of them.
const TRAIL: u32 = 48;

const GLASS: u32 = 0x66707c;
const METAL: u32 = 0xaab2bc;
const HEATER: u32 = 0xff7830;
const GUN_COLORS: [u32; 3] = [0xff4838, 0x48f070, 0x5080ff];

struct Section<'a> {
    /// The room for the tube.
    area: Rect,
    tube: &'a Tube,
    /// Of the face.
    aspect: f64,
}

/// `frame` is the time that the picture shows, and `time` its last moment.
pub fn draw(
    painter: &mut Painter<'_>,
    area: Rect,
    probe: &Probe,
    tube: &Tube,
    aspect: f64,
    frame: Interval,
    time: Seconds,
) {
    let em = painter.em;
    let panel = area.inflate(0.0, -GAP * em);
    let section = Section {
        area: panel.inflate(0.0, -LABEL_ROOM * em),
        tube,
        aspect,
    };
    if section.area.height() < em {
        return;
    }
    let painter = &mut painter.within(panel);
    painter.fill(panel, PANEL, 1.0);
    let beam = probe.read(time);
    section.draw_glass(painter);
    section.draw_gun(painter);
    section.draw_deflection(painter, beam);
    // A probe knows only its own cycle.
    let since = frame.start.max(probe.cycle().start).min(time);
    for step in 0..TRAIL {
        section.draw_trail(
            painter,
            probe.read(since + (time - since) * (f64::from(step) / f64::from(TRAIL))),
        );
    }
    section.draw_beam(painter, beam);
    section.draw_mask(painter);
    section.name_parts(painter, panel, beam);
}

impl Section<'_> {
    fn at(&self, along: f64, up: f64) -> Point {
        Point::new(
            self.area.x0 + along * self.area.width(),
            self.area.center().y - up * self.area.height() / 2.0,
        )
    }

    /// An oscilloscope bends its beam with plates. Any other tube has coils round its neck.
    fn has_plates(&self) -> bool {
        self.tube.graticule == Graticule::Grid
    }

    fn has_mask(&self) -> bool {
        self.tube.phosphor.is_triad() && self.tube.mask != Mask::None
    }

    /// The height of each gun.
    fn guns(&self) -> &'static [f64] {
        if self.tube.phosphor.is_triad() {
            &[GUN_SPACING, 0.0, -GUN_SPACING]
        } else {
            &[0.0]
        }
    }

    /// The outline of the face, or of the mask, in the plane that is so far `along`.
    fn plane(&self, along: f64, size: f64) -> [Point; 4] {
        [(-1.0, 1.0), (1.0, 1.0), (1.0, -1.0), (-1.0, -1.0)]
            .map(|(x, y)| self.on_plane(along, Vec2::new(x, y) * size))
    }

    /// `place` is from −1 to 1 each way. The far side is a little smaller.
    fn on_plane(&self, along: f64, place: Vec2) -> Point {
        self.at(
            along + FACE_DEPTH * place.x,
            place.y * (0.93 + 0.07 * place.x),
        )
    }

    fn landing(&self, beam: BeamState) -> Point {
        let place = Vec2::new(beam.at.x / self.aspect, beam.at.y) * 2.0;
        self.on_plane(
            FACE,
            Vec2::new(place.x.clamp(-1.2, 1.2), place.y.clamp(-1.2, 1.2)) * PICTURE_SHARE,
        )
    }

    fn draw_glass(&self, painter: &mut Painter<'_>) {
        let width = 1.5 * painter.hairline();
        let face = self.plane(FACE, 1.0);
        for (side, corner) in [(1.0, face[0]), (-1.0, face[3])] {
            let flare = [
                self.at(BASE, 0.0),
                self.at(BASE, side * NECK),
                self.at(DEFLECTION[1] + 0.02, side * NECK),
                self.at(0.66, side * 0.6),
                corner,
            ];
            painter.polyline(&flare, width, GLASS);
        }
        painter.outline(&face, width, mix_packed(PANEL, self.glow([1.0; 3]), 0.7));
    }

    fn draw_gun(&self, painter: &mut Painter<'_>) {
        let width = 2.0 * painter.hairline();
        let mut bar =
            |from: Point, to: Point, width: f64, color| painter.stroke((from, to), width, color);
        let hole = GUN_SPACING / 3.0;
        let mut upper = PLATES;
        for &gun in self.guns() {
            bar(
                self.at(BASE, gun),
                self.at(CATHODE, gun),
                width / 2.0,
                METAL,
            );
            bar(
                self.at(CATHODE - 0.015, gun),
                self.at(CATHODE, gun),
                2.5 * width,
                HEATER,
            );
            bar(
                self.at(GRID, upper),
                self.at(GRID, gun + hole),
                width,
                METAL,
            );
            upper = gun - hole;
        }
        bar(self.at(GRID, upper), self.at(GRID, -PLATES), width, METAL);
        for up in [PLATES, -PLATES] {
            bar(
                self.at(FOCUS[0], up),
                self.at(FOCUS_MIDDLE - CLEARANCE, up),
                width,
                METAL,
            );
            bar(
                self.at(FOCUS_MIDDLE + CLEARANCE, up),
                self.at(FOCUS[1], up),
                width,
                METAL,
            );
        }
    }

    /// The side that the beam is drawn towards is amber, and the other blue.
    fn draw_deflection(&self, painter: &mut Painter<'_>, beam: BeamState) {
        for side in [1.0, -1.0] {
            let pull = (2.0 * side * beam.at.y).clamp(-1.0, 1.0) as f32;
            let color = mix_packed(METAL, if pull > 0.0 { AMBER } else { CYAN }, pull.abs());
            let [first, last] = DEFLECTION;
            if self.has_plates() {
                let ends = (self.at(first, side * PLATES), self.at(last, side * PLATES));
                painter.stroke(ends, 4.0 * painter.hairline(), color);
                continue;
            }
            for turn in 0..=YOKE_TURNS {
                let along = first + (last - first) * f64::from(turn) / f64::from(YOKE_TURNS);
                let [inner, outer] = YOKE.map(|up| self.at(along, side * up));
                painter.stroke((inner, outer), 2.5 * painter.hairline(), color);
            }
        }
    }

    fn draw_mask(&self, painter: &mut Painter<'_>) {
        if !self.has_mask() {
            return;
        }
        let at = |share: f64| self.at(MASK - FACE_DEPTH, 0.78 * (2.0 * share - 1.0));
        for hole in 0..MASK_HOLES {
            let share = |part: f64| (f64::from(hole) + part) / f64::from(MASK_HOLES);
            painter.stroke(
                (at(share(0.15)), at(share(0.85))),
                1.5 * painter.hairline(),
                METAL,
            );
        }
    }

    /// What the phosphor gives for these currents, at full brightness.
    fn glow(&self, currents: [f32; 3]) -> u32 {
        let mut light = [0.0_f32; 3];
        for layer in &self.tube.phosphor.layers {
            for (sum, part) in light.iter_mut().zip(layer.color) {
                *sum += part * currents[layer.gun];
            }
        }
        let brightest = light.into_iter().fold(f32::MIN_POSITIVE, f32::max);
        let [red, green, blue] = light.map(|light| (255.0 * (light / brightest).sqrt()) as u8);
        u32::from_be_bytes([0, red, green, blue])
    }

    /// From the grid, bending between the plates, to the face. Three beams meet there.
    fn path(&self, gun: f64, landing: Point) -> Vec<Point> {
        const PIECES: u32 = 8;
        let entry = self.at(DEFLECTION[0], gun);
        let pivot = self.at(PIVOT, gun);
        let exit = pivot.lerp(landing, (pivot.x - entry.x) / (landing.x - pivot.x));
        let bend = (0..=PIECES).map(|piece| f64::from(piece) / f64::from(PIECES));
        let bend = bend.map(|share| {
            entry
                .lerp(pivot, share)
                .lerp(pivot.lerp(exit, share), share)
        });
        [self.at(GRID, gun)]
            .into_iter()
            .chain(bend)
            .chain([landing])
            .collect()
    }

    fn draw_trail(&self, painter: &mut Painter<'_>, beam: BeamState) {
        if beam.intensity > 0.0 {
            let landing = self.landing(beam);
            let color = self.glow(beam.currents);
            painter.polyline(
                &self.path(0.0, landing)[1..],
                painter.hairline(),
                mix_packed(BLACK, color, 0.22),
            );
            painter.line(
                (landing, landing),
                2.5 * painter.hairline(),
                mix_packed(BLACK, color, 0.7),
            );
        }
    }

    fn draw_beam(&self, painter: &mut Painter<'_>, beam: BeamState) {
        let hairline = painter.hairline();
        let landing = self.landing(beam);
        if beam.intensity == 0.0 {
            let pivot = self.at(PIVOT, 0.0);
            painter.dashed((pivot, landing), MUTED);
        }
        for (index, &gun) in self.guns().iter().enumerate() {
            let (color, current) = match self.guns() {
                [_] if beam.intensity > 0.0 => (self.glow(beam.currents), beam.intensity as f32),
                [_] => (self.glow([1.0; 3]), 0.0),
                _ => (GUN_COLORS[index], beam.currents[index]),
            };
            // The cathode never stops; it is the grid that turns its electrons back.
            painter.line(
                (self.at(CATHODE, gun), self.at(GRID - CLEARANCE, gun)),
                2.0 * hairline,
                mix_packed(BLACK, color, 0.7),
            );
            if current > 0.0 {
                let strength = current.min(1.0).sqrt().max(0.35);
                let path = self.path(gun, landing);
                painter.polyline(
                    &path,
                    5.0 * hairline,
                    mix_packed(BLACK, color, 0.25 * strength),
                );
                painter.polyline(&path, 1.8 * hairline, mix_packed(BLACK, color, strength));
            }
        }
        if beam.intensity > 0.0 {
            let color = self.glow(beam.currents);
            painter.line(
                (landing, landing),
                13.0 * hairline,
                mix_packed(BLACK, color, 0.35),
            );
            painter.line((landing, landing), 7.0 * hairline, color);
        }
    }

    fn name_parts(&self, painter: &mut Painter<'_>, panel: Rect, beam: BeamState) {
        let em = painter.em;
        let cathode = if self.guns().len() == 1 {
            "cathode"
        } else {
            "cathodes"
        };
        let phosphor = if self.tube.phosphor.is_penetrated() {
            "2 phosphors"
        } else {
            "phosphor"
        };
        let (deflection, deflector) = if self.has_plates() {
            ("deflection plates", PLATES)
        } else {
            ("deflection yoke", YOKE[1])
        };
        // Each with its place, and the heights of its label and of the part.
        let mut parts = vec![
            (cathode, CATHODE, NECK_LABEL, 0.19),
            ("grid", GRID, -NECK_LABEL, -PLATES),
            ("focus", FOCUS_MIDDLE, NECK_LABEL, PLATES),
            (deflection, PIVOT, -NECK_LABEL, -deflector),
            (phosphor, FACE, FACE_LABEL, 0.9),
        ];
        if self.has_mask() {
            parts.push(("shadow mask", MASK - FACE_DEPTH, -FACE_LABEL, -0.8));
        }
        for (name, along, label, part) in parts {
            let foot = self.at(along, label);
            painter.line((foot, self.at(along, part)), painter.hairline(), FAINT);
            let center = foot - (0.0, (0.9 * em).copysign(label));
            let room = Rect::from_center_size(center, (LABEL_SHARE * self.area.width(), 2.0 * em));
            Line::within(room, LABEL_HEIGHT, Align::Center, em).write(painter, name, SOFT);
        }
        let (state, color) = match beam {
            BeamState {
                is_blanked: true, ..
            } => ("Blanked for the jump: the grid is shut", CYAN),
            BeamState { intensity: 0.0, .. } => ("Nothing to draw here: the grid is shut", SOFT),
            _ => ("Lit: the grid lets the beam through", BRIGHT),
        };
        let room = Rect::new(
            panel.x0 + em,
            panel.y1 - 1.2 * LABEL_ROOM * em,
            panel.x0 + 0.65 * panel.width(),
            panel.y1,
        );
        Line::within(room, LABEL_HEIGHT, Align::Left, em).write(painter, state, color);
    }
}
