//! From what any system reports to the events that the controls are promised.

use super::system::Report;
use crate::geometry::Point;
use crate::ui::Event;
use crate::units::Resolution;

#[derive(Default)]
pub struct Input {
    /// Where the pointer was last said to be, in the frame.
    place: Option<Point>,
    is_down: bool,
    /// Whether the last stroke was one that writes nothing, whatever the system makes of it.
    was_shortcut: bool,
    events: Vec<Event>,
}

impl Input {
    /// `stretch` is the window's pixels to each of the frame's.
    pub fn translate(
        &mut self,
        reports: &[Report],
        window: Resolution,
        stretch: f64,
    ) -> Vec<Event> {
        let in_frame = |place: Point| Point::new(place.x / stretch, place.y / stretch);
        for &report in reports {
            match report {
                Report::Moved(place) if self.is_down || contains(window, place) => {
                    self.move_to(in_frame(place));
                }
                Report::Moved(_) | Report::Left => self.leave(),
                Report::Button { place, is_down } => {
                    let is_inside = contains(window, place);
                    if is_inside || self.is_down {
                        self.move_to(in_frame(place));
                        self.set_button(is_down);
                    }
                    if !is_inside {
                        self.leave();
                    }
                }
                Report::PointerTaken if self.is_down => {
                    self.set_button(false);
                    self.leave();
                }
                Report::Wheel(notches) => self.events.push(Event::Wheel(notches)),
                Report::Stroke(stroke) => {
                    self.was_shortcut = stroke.is_shortcut();
                    self.events.extend(stroke.press().map(Event::Key));
                }
                Report::Text(character) if !self.was_shortcut && !character.is_control() => {
                    self.events.push(Event::Typed(character));
                }
                Report::PointerTaken
                | Report::Released(_)
                | Report::KeyboardTaken
                | Report::Text(_)
                | Report::Uncovered => {}
            }
        }
        std::mem::take(&mut self.events)
    }

    fn move_to(&mut self, place: Point) {
        if self.place.replace(place) != Some(place) {
            self.events.push(Event::PointerMoved(place));
        }
    }

    /// A drag goes on outside the window.
    fn leave(&mut self) {
        if !self.is_down && self.place.take().is_some() {
            self.events.push(Event::PointerLeft);
        }
    }

    fn set_button(&mut self, is_down: bool) {
        if let Some(place) = self.place
            && is_down != self.is_down
        {
            self.is_down = is_down;
            self.events.push(Event::Button { place, is_down });
        }
    }
}

fn contains(window: Resolution, place: Point) -> bool {
    (0.0..window.width as f64).contains(&place.x) && (0.0..window.height as f64).contains(&place.y)
}

#[cfg(test)]
mod tests {
    use super::*;

    const INSIDE: Point = Point::new(20.0, 10.0);
    const OUTSIDE: Point = Point::new(-8.0, 10.0);

    fn told(reports: &[Report]) -> Vec<Event> {
        Input::default().translate(reports, Resolution::new(100, 50), 1.0)
    }

    fn report(place: Point, is_down: bool) -> Report {
        Report::Button { place, is_down }
    }

    fn event(place: Point, is_down: bool) -> Event {
        Event::Button { place, is_down }
    }

    #[test]
    fn a_click_follows_a_move_to_its_place_in_the_frame() {
        let reports = [report(INSIDE, true), report(INSIDE, false)];
        let events = Input::default().translate(&reports, Resolution::new(100, 50), 2.0);
        let place = Point::new(10.0, 5.0);
        let moved = Event::PointerMoved(place);
        assert_eq!(events, [moved, event(place, true), event(place, false)]);
    }

    #[test]
    fn a_drag_goes_on_outside_and_the_pointer_leaves_once_at_its_end() {
        let events = told(&[
            report(INSIDE, true),
            Report::Left,
            Report::Moved(OUTSIDE),
            report(OUTSIDE, false),
            Report::PointerTaken,
            Report::Left,
        ]);
        let moved = Event::PointerMoved(OUTSIDE);
        let end = [moved, event(OUTSIDE, false), Event::PointerLeft];
        assert_eq!(events[2..], end);
    }

    #[test]
    fn the_button_is_let_go_when_the_pointer_is_taken() {
        let events = told(&[report(INSIDE, true), Report::PointerTaken]);
        assert_eq!(events[2..], [event(INSIDE, false), Event::PointerLeft]);
    }

    #[test]
    fn a_press_on_the_title_bar_is_no_click() {
        let events = told(&[report(OUTSIDE, true), report(INSIDE, false)]);
        assert_eq!(events, [Event::PointerMoved(INSIDE)]);
    }
}
