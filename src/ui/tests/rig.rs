//! The controls and a player, joined as a front joins them, with a user who finds widgets by name.

use crate::geometry::{Point, Rect, Vec2};
use crate::player::tests::player_of;
use crate::player::{Command, Key, Player, Request, Status};
use crate::scene::Scene;
use crate::selection::Input;
use crate::ui::{Controls, Event, ExportState, KeyPress, Plan, Surroundings, Wish};
use crate::units::Resolution;
use egui::accesskit::{Node, Role};
use std::time::Duration;

const FRAME: Duration = Duration::from_millis(20);
/// Ten seconds of a line that stands still and a circle that grows.
const SCENE: &str = r#"Scene(size: (32, 24), duration: 10, items: [
    Line(from: (8, 4), to: (8, 20)),
    Circle(center: (20, 12), radius: "1 + t / 2"),
])"#;

pub struct Rig {
    pub player: Player,
    pub controls: Controls,
    pub around: Surroundings,
    /// Those that are not commands.
    pub wishes: Vec<Wish>,
    pub requests: Vec<Request>,
    /// While this holds the player is busy, and commands wait.
    pub is_stalled: bool,
    waiting: Vec<Command>,
    now: Duration,
}

impl Rig {
    pub fn new(tubes: &[&str]) -> Self {
        Self::of_size(tubes, Resolution::new(800, 900))
    }

    pub fn of_size(tubes: &[&str], size: Resolution) -> Self {
        let input = Input::from_scene(Scene::parse(SCENE).unwrap());
        let player = player_of(input, &["s.ron"], tubes);
        let mut rig = Self {
            controls: Controls::new(player.status()),
            player,
            around: Surroundings {
                size,
                scale: 1.0,
                is_fullscreen: false,
                recorded: None,
                listing: None,
                export: ExportState::Idle,
                export_folder: "clips".into(),
                export_command: String::new(),
                has_ffmpeg: true,
            },
            wishes: Vec::new(),
            requests: Vec::new(),
            is_stalled: false,
            waiting: Vec::new(),
            now: Duration::ZERO,
        };
        rig.feed(&[]);
        rig
    }

    /// Gives the controls `events` all at once, and lets a frame pass.
    pub fn feed(&mut self, events: &[Event]) {
        self.update(events);
        if !self.is_stalled {
            for command in self.waiting.drain(..) {
                self.player.execute(command);
            }
            self.player.tick(FRAME, self.controls.picture_size());
            self.requests.extend(self.player.take_requests());
            self.controls.hear(self.player.status());
        }
        self.now += FRAME;
        self.update(&[]);
    }

    fn update(&mut self, events: &[Event]) {
        self.controls.update(events, &self.around, self.now);
        for wish in self.controls.take_wishes() {
            match wish {
                Wish::Command(command) => self.waiting.push(command),
                other => self.wishes.push(other),
            }
        }
    }

    /// Lets time pass for the controls, and a frame for the player.
    pub fn wait(&mut self, seconds: f64) {
        self.now += Duration::from_secs_f64(seconds);
        self.feed(&[]);
    }

    pub fn status(&self) -> Status {
        self.player.status()
    }

    pub fn last_plan(&self) -> &Plan {
        let mut plans = self.wishes.iter().filter_map(|wish| match wish {
            Wish::Plan(plan) => Some(plan),
            _ => None,
        });
        plans.next_back().unwrap()
    }

    /// A control if there is one of that name, and otherwise a label.
    fn find(&self, name: &str) -> Option<&Node> {
        let widgets = || self.controls.widgets.iter();
        let control =
            widgets().find(|node| node.role() != Role::Label && node.label() == Some(name));
        control.or_else(|| {
            widgets().find(|node| node.role() == Role::Label && node.value() == Some(name))
        })
    }

    pub fn shows(&self, name: &str) -> bool {
        self.find(name).is_some()
    }

    /// In pixels.
    #[track_caller]
    pub fn area(&self, name: &str) -> Rect {
        let Some(bounds) = self.find(name).and_then(Node::bounds) else {
            panic!("there is no `{name}`");
        };
        let scale = self.controls.context.pixels_per_point().into();
        Rect::new(bounds.x0, bounds.y0, bounds.x1, bounds.y1).scale_from_origin(scale)
    }

    /// The place that is `share` of the way along a widget.
    #[track_caller]
    pub fn along(&self, name: &str, share: f64) -> Point {
        let area = self.area(name);
        Point::new(area.x0 + share * area.width(), area.center().y)
    }

    pub fn hover(&mut self, place: Point) {
        self.feed(&[Event::PointerMoved(place)]);
    }

    pub fn button(&mut self, place: Point, is_down: bool) {
        self.feed(&[Event::PointerMoved(place), Event::Button { place, is_down }]);
    }

    /// With no time between the move, the press and the release.
    pub fn click_at(&mut self, place: Point) {
        let [down, up] = [true, false].map(|is_down| Event::Button { place, is_down });
        self.feed(&[Event::PointerMoved(place), down, up]);
    }

    /// It then waits for whatever unfolds.
    #[track_caller]
    pub fn click(&mut self, name: &str) {
        self.click_at(self.area(name).center());
        self.wait(0.35);
        self.wait(0.35);
    }

    pub fn drag(&mut self, from: Point, to: Point) {
        self.button(from, true);
        self.hover(from.midpoint(to));
        self.hover(to);
        self.button(to, false);
    }

    pub fn turn_wheel(&mut self, place: Point, notches: f64) {
        self.feed(&[
            Event::PointerMoved(place),
            Event::Wheel(Vec2::new(0.0, notches)),
        ]);
    }

    pub fn press(&mut self, key: Key) {
        self.feed(&[Event::Key(key_press(key))]);
    }

    pub fn press_with_control(&mut self, character: char) {
        let mut press = key_press(Key::Char(character));
        press.has_control = true;
        self.feed(&[Event::Key(press)]);
    }

    /// As a keyboard sends it: each key, and then its character.
    pub fn type_in(&mut self, text: &str) {
        for character in text.chars() {
            self.feed(&[
                Event::Key(key_press(Key::Char(character))),
                Event::Typed(character),
            ]);
        }
    }

    /// What the window would show.
    pub fn frame(&mut self) -> Vec<u32> {
        let frame = self.controls.compose(self.player.picture());
        assert_eq!(frame.size, self.around.size);
        frame.pixels.iter().map(|pixel| pixel & 0xff_ffff).collect()
    }

    /// Whether the window shows the picture and nothing else.
    pub fn is_bare(&mut self) -> bool {
        self.frame() == self.player.picture().pixels
    }
}

pub fn key_press(key: Key) -> KeyPress {
    KeyPress {
        key,
        has_control: false,
        has_shift: false,
        is_repeat: false,
    }
}
