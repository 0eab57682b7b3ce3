//! With `--events`, the mouse and the frames go to another program, in the units of its scene.

use crate::geometry::Point;
use crate::host::events::{Event as Sent, EventWriter};
use crate::player::{Key, Player};
use crate::ui::Event;

pub struct Relay {
    writer: EventWriter,
    /// Those that have come before the first frame, without which no place is known. `None` after it.
    early: Option<Vec<Event>>,
    is_down: bool,
}

/// Whether `event` is for the controls all the same.
pub fn stays_ours(event: &Event) -> bool {
    matches!(event, Event::Key(press) if matches!(press.key, Key::Escape | Key::F11))
}

impl Relay {
    pub fn new(writer: EventWriter) -> Self {
        Self {
            writer,
            early: Some(Vec::new()),
            is_down: false,
        }
    }

    pub fn before_frame(&self, player: &Player) {
        self.writer.send(Sent::Tick(player.playback().now));
    }

    pub fn after_frame(&mut self, player: &Player) {
        for event in self.early.take().unwrap_or_default() {
            self.pass_on(event, player);
        }
    }

    pub fn pass_on(&mut self, event: Event, player: &Player) {
        if let Some(early) = &mut self.early {
            return early.push(event);
        }
        let mouse = |place: Point, is_down| Sent::Mouse {
            // The pointer is on the middle of its pixel.
            place: player.scene_at(place + (0.5, 0.5)),
            is_down,
        };
        self.writer.send(match event {
            Event::PointerMoved(place) => mouse(place, self.is_down),
            Event::Button { place, is_down } => {
                self.is_down = is_down;
                mouse(place, is_down)
            }
            Event::PointerLeft => Sent::Leave,
            Event::Wheel(notches) => Sent::Wheel(notches),
            Event::Key(_) | Event::Typed(_) => return,
        });
    }
}
