//! A small vector game that keeps its own loop and window. Arrows steer, Space fires, Escape quits.
//!
//! The shots have the same pen as everything else. They blaze because the beam dwells on them.

use glowtube::{Crt, DisplayList, Pen, Tube};
use minifb::{Key, Window, WindowOptions};
use std::f32::consts::TAU;
use std::time::Instant;

// Lengths are in units of the field, times in seconds and angles in radians.
const FIELD: [f32; 2] = [400.0, 300.0];
/// After a stall, the game moves on by no more than this.
const LONGEST_STEP: f32 = 0.1;

/// The nose comes first.
const SHIP: [[f32; 2]; 4] = [[1.0, 0.0], [-0.8, 0.6], [-0.45, 0.0], [-0.8, -0.6]];
const SHIP_RADIUS: f32 = 8.0;
const TURN_RATE: f32 = 4.0;
const THRUST: f32 = 220.0;
const DRAG: f32 = 0.8;

const SHOT_SPEED: f32 = 230.0;
const SHOT_LIFE: f32 = 1.0;
const RELOAD_TIME: f32 = 0.18;
/// Visits of the beam to each shot in one refresh.
const DWELLS: usize = 8;

const ROCK_RADIUS: f32 = 26.0;
const ROCK_SPEED: f32 = 24.0;
const ROCK_SPIN: f32 = 0.3;
const ROCK_CORNERS: u8 = 11;
/// A piece no larger than this vanishes.
const DUST_RADIUS: f32 = 5.0;
const POINTS_PER_HIT: u32 = 50;

/// The ship, a rock or a shot.
#[derive(Clone, Copy, Default)]
struct Body {
    at: [f32; 2],
    velocity: [f32; 2],
    angle: f32,
    radius: f32,
    age: f32,
}

fn towards(angle: f32, length: f32) -> [f32; 2] {
    [length * angle.cos(), length * angle.sin()]
}

impl Body {
    /// Moves on, and wraps round at the edges.
    fn drift(&mut self, seconds: f32) {
        for axis in [0, 1] {
            let moved = self.at[axis] + self.velocity[axis] * seconds;
            self.at[axis] = moved.rem_euclid(FIELD[axis]);
        }
        self.age += seconds;
    }

    fn hits(&self, other: &Self) -> bool {
        let distance = (self.at[0] - other.at[0]).hypot(self.at[1] - other.at[1]);
        distance < self.radius + other.radius
    }

    /// Where a point of its own shape is in the field.
    fn place(&self, [x, y]: [f32; 2]) -> [f32; 2] {
        let [cos, sin] = towards(self.angle, self.radius);
        [
            self.at[0] + x * cos - y * sin,
            self.at[1] + x * sin + y * cos,
        ]
    }
}

/// A wave's rocks start along the bottom edge, each on its own course.
fn new_rock(index: u8) -> Body {
    let index = f32::from(index);
    Body {
        at: [index * 97.0, 0.0],
        velocity: towards(0.6 + index * 2.4, ROCK_SPEED),
        angle: index,
        radius: ROCK_RADIUS,
        age: 0.0,
    }
}

/// Smaller rocks break up faster. The rock's age stands in for a random direction.
fn halves(rock: Body) -> [Body; 2] {
    [0.0, 2.5].map(|turn| Body {
        velocity: towards(rock.age * 7.0 + turn, 900.0 / rock.radius),
        radius: rock.radius / 2.0,
        ..rock
    })
}

fn rock_outline(rock: &Body) -> Vec<[f32; 2]> {
    let corner = |index: f32| {
        let angle = TAU * index / f32::from(ROCK_CORNERS) + ROCK_SPIN * rock.age;
        let ragged_radius = 0.9 + 0.2 * (index * index + rock.angle).sin();
        rock.place(towards(angle, ragged_radius))
    };
    (0..ROCK_CORNERS).map(f32::from).map(corner).collect()
}

#[derive(Default)]
struct Game {
    ship: Body,
    rocks: Vec<Body>,
    shots: Vec<Body>,
    wave: u8,
    score: u32,
}

impl Game {
    fn play(&mut self, window: &Window, seconds: f32) {
        if self.rocks.is_empty() {
            self.start_wave();
        }
        self.steer(window, seconds);
        if window.is_key_down(Key::Space) {
            self.fire();
        }

        self.ship.drift(seconds);
        for body in self.rocks.iter_mut().chain(&mut self.shots) {
            body.drift(seconds);
        }
        self.shots.retain(|shot| shot.age < SHOT_LIFE);
        self.break_rocks();
        if self.rocks.iter().any(|rock| rock.hits(&self.ship)) {
            *self = Self::default();
        }
    }

    fn start_wave(&mut self) {
        self.wave = self.wave.saturating_add(1);
        self.ship = Body {
            at: FIELD.map(|side| side / 2.0),
            angle: TAU / 4.0,
            radius: SHIP_RADIUS,
            ..Body::default()
        };
        let count = self.wave.min(9) + 3;
        self.rocks = (0..count).map(new_rock).collect();
    }

    fn steer(&mut self, window: &Window, seconds: f32) {
        let held = |key| f32::from(window.is_key_down(key));
        let ship = &mut self.ship;
        ship.angle += TURN_RATE * seconds * (held(Key::Left) - held(Key::Right));
        let thrust = towards(ship.angle, THRUST * held(Key::Up));
        for (velocity, thrust) in ship.velocity.iter_mut().zip(thrust) {
            *velocity += (thrust - DRAG * *velocity) * seconds;
        }
    }

    fn fire(&mut self) {
        let is_loaded = self.shots.last().is_none_or(|shot| shot.age > RELOAD_TIME);
        if is_loaded {
            self.shots.push(Body {
                at: self.ship.place(SHIP[0]),
                velocity: towards(self.ship.angle, SHOT_SPEED),
                ..Body::default()
            });
        }
    }

    fn break_rocks(&mut self) {
        for rock in std::mem::take(&mut self.rocks) {
            match self.shots.iter().position(|shot| shot.hits(&rock)) {
                Some(shot) => {
                    self.shots.remove(shot);
                    self.score += POINTS_PER_HIT;
                    self.rocks.extend(halves(rock));
                }
                None => self.rocks.push(rock),
            }
        }
        self.rocks.retain(|rock| rock.radius > DUST_RADIUS);
    }

    fn draw(&self, list: &mut DisplayList) {
        let pen = Pen::new(0xffffff).intensity(0.6);
        list.clear();
        list.text([16.0, 276.0], 12.0, &self.score.to_string(), pen);
        list.polygon(&SHIP.map(|corner| self.ship.place(corner)), pen);
        for rock in &self.rocks {
            list.polygon(&rock_outline(rock), pen);
        }
        for shot in &self.shots {
            for _ in 0..DWELLS {
                list.point(shot.at, pen);
            }
        }
    }
}

fn main() -> Result<(), Box<dyn std::error::Error>> {
    let (width, height) = (960, 720);
    let mut window = Window::new("rocks", width, height, WindowOptions::default())?;
    window.set_target_fps(60);
    let mut crt = Crt::new(&Tube::preset("arcade-vector")?, width, height)?;
    let mut list = DisplayList::new(FIELD[0] as usize, FIELD[1] as usize);
    let mut game = Game::default();

    let mut last_frame = Instant::now();
    while window.is_open() && !window.is_key_down(Key::Escape) {
        let now = Instant::now();
        let elapsed = now - last_frame;
        last_frame = now;

        game.play(&window, elapsed.as_secs_f32().min(LONGEST_STEP));
        game.draw(&mut list);
        crt.show(&list);
        window.update_with_buffer(crt.advance(elapsed), width, height)?;
    }
    Ok(())
}
