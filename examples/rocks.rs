//! A small vector game that keeps its own loop and window. Arrows steer, Space fires, Escape quits.
//!
//! The shots have the same pen as everything else. They blaze because the beam dwells on them.

use glowtube::{Crt, DisplayList, Pen, Tube};
use minifb::{Key, Window, WindowOptions};
use std::f32::consts::TAU;
use std::time::Instant;

const FIELD: [f32; 2] = [400.0, 300.0];
/// Visits of the beam to each shot in one refresh.
const DWELLS: usize = 8;
const SHOT_LIFE: f32 = 1.0;
const SHIP: [[f32; 2]; 4] = [[1.0, 0.0], [-0.8, 0.6], [-0.45, 0.0], [-0.8, -0.6]];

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
    fn drift(&mut self, seconds: f32) {
        self.at = [0, 1]
            .map(|axis| (self.at[axis] + self.velocity[axis] * seconds).rem_euclid(FIELD[axis]));
        self.age += seconds;
    }

    fn hits(&self, other: &Self) -> bool {
        (self.at[0] - other.at[0]).hypot(self.at[1] - other.at[1]) < self.radius + other.radius
    }

    fn place(&self, [x, y]: [f32; 2]) -> [f32; 2] {
        let [cos, sin] = towards(self.angle, self.radius);
        [
            self.at[0] + x * cos - y * sin,
            self.at[1] + x * sin + y * cos,
        ]
    }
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
            self.wave = self.wave.saturating_add(1);
            self.ship = Body {
                at: FIELD.map(|side| side / 2.0),
                angle: TAU / 4.0,
                radius: 8.0,
                ..Body::default()
            };
            let rock = |n: f32| Body {
                at: [n * 97.0, 0.0],
                velocity: towards(0.6 + n * 2.4, 24.0),
                angle: n,
                radius: 26.0,
                age: 0.0,
            };
            self.rocks = (0..self.wave.min(9) + 3).map(f32::from).map(rock).collect();
        }
        let (held, ship) = (|key| f32::from(window.is_key_down(key)), &mut self.ship);
        ship.angle += 4.0 * seconds * (held(Key::Left) - held(Key::Right));
        let thrust = towards(ship.angle, 220.0 * held(Key::Up));
        ship.velocity = [0, 1]
            .map(|axis| ship.velocity[axis] + (thrust[axis] - 0.8 * ship.velocity[axis]) * seconds);
        if window.is_key_down(Key::Space) && self.shots.last().is_none_or(|shot| shot.age > 0.18) {
            self.shots.push(Body {
                at: ship.place(SHIP[0]),
                velocity: towards(ship.angle, 230.0),
                ..Body::default()
            });
        }
        self.rocks
            .iter_mut()
            .chain(&mut self.shots)
            .chain([&mut self.ship])
            .for_each(|body| body.drift(seconds));

        for rock in std::mem::take(&mut self.rocks) {
            let Some(shot) = self
                .shots
                .iter_mut()
                .find(|shot| shot.age < SHOT_LIFE && shot.hits(&rock))
            else {
                self.rocks.push(rock);
                continue;
            };
            (shot.age, self.score) = (SHOT_LIFE, self.score + 50);
            let half = |turn: f32| Body {
                velocity: towards(rock.age * 7.0 + turn, 900.0 / rock.radius),
                radius: rock.radius / 2.0,
                ..rock
            };
            self.rocks.extend(
                [0.0, 2.5]
                    .map(half)
                    .into_iter()
                    .filter(|half| half.radius > 5.0),
            );
        }
        self.shots.retain(|shot| shot.age < SHOT_LIFE);
        if self.rocks.iter().any(|rock| rock.hits(&self.ship)) {
            *self = Self::default();
        }
    }

    fn draw(&self, list: &mut DisplayList) {
        let pen = Pen::new(0xffffff).intensity(0.6);
        list.clear();
        list.text([16.0, 276.0], 12.0, &self.score.to_string(), pen);
        list.polygon(&SHIP.map(|corner| self.ship.place(corner)), pen);
        for rock in &self.rocks {
            let corner = |n: f32| {
                rock.place(towards(
                    TAU * n / 11.0 + 0.3 * rock.age,
                    0.9 + 0.2 * (n * n + rock.angle).sin(),
                ))
            };
            list.polygon(
                &(0..11_u8).map(f32::from).map(corner).collect::<Vec<_>>(),
                pen,
            );
        }
        for shot in &self.shots {
            (0..DWELLS).for_each(|_| list.point(shot.at, pen));
        }
    }
}

fn main() -> Result<(), Box<dyn std::error::Error>> {
    let (width, height) = (960, 720);
    let mut window = Window::new("rocks", width, height, WindowOptions::default())?;
    window.set_target_fps(60);
    let mut crt = Crt::new(&Tube::preset("arcade-vector")?, width, height)?;
    let (mut game, mut list, mut last) = (
        Game::default(),
        DisplayList::new(FIELD[0] as usize, FIELD[1] as usize),
        Instant::now(),
    );
    while window.is_open() && !window.is_key_down(Key::Escape) {
        let now = Instant::now();
        let elapsed = now - std::mem::replace(&mut last, now);
        game.play(&window, elapsed.as_secs_f32().min(0.1));
        game.draw(&mut list);
        crt.show(&list);
        window.update_with_buffer(crt.advance(elapsed), width, height)?;
    }
    Ok(())
}
