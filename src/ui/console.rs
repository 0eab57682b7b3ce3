//! What every control is handed: the state to show, and somewhere to put what the user asks for.

use super::front::{Surroundings, Wish};
use super::widgets::{self, Tip};
use crate::player::{Command, Status};
use egui::{Response, Ui};

pub struct Console<'a> {
    pub status: &'a Status,
    pub around: &'a Surroundings,
    wishes: Vec<Wish>,
}

impl<'a> Console<'a> {
    pub fn new(status: &'a Status, around: &'a Surroundings) -> Self {
        Self {
            status,
            around,
            wishes: Vec::new(),
        }
    }

    pub fn into_wishes(self) -> Vec<Wish> {
        self.wishes
    }

    pub fn wish(&mut self, wish: Wish) {
        self.wishes.push(wish);
    }

    pub fn send(&mut self, command: Command) {
        self.wish(Wish::Command(command));
    }

    /// Makes a click on a widget send `command`. Its tooltip is `tip`, with the command's key.
    pub fn bind(&mut self, response: Response, tip: &str, command: Command) {
        if response.tip_with_key(tip, command).clicked() {
            self.send(command);
        }
    }

    /// A button that is only an icon.
    pub fn icon(&mut self, ui: &mut Ui, icon: &str, name: &str, command: Command) {
        self.toggle(ui, icon, name, false, command);
    }

    /// The same, lit while `is_on`.
    pub fn toggle(&mut self, ui: &mut Ui, icon: &str, name: &str, is_on: bool, command: Command) {
        self.bind(widgets::icon_button(ui, icon, name, is_on), name, command);
    }

    /// Ends the step of undo that a drag on a widget began.
    pub fn release_after(&mut self, response: &Response) {
        if response.drag_stopped() || response.lost_focus() || response.clicked() {
            self.send(Command::Release);
        }
    }
}
