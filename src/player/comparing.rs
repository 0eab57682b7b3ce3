//! The commands that choose which tubes are shown, and how they share the frame.

use super::Player;
use super::commands::Direction;
use crate::error::Result;
use crate::hardware::{Display, Tube};
use crate::notation::Keyword;
use crate::selection::{Shown, Side};
use crate::stage::Pairing;

impl Player {
    pub(super) fn change_display(&mut self) {
        let order = [Shown::Both, Shown::Left, Shown::Right];
        self.show(Direction::Forward.cycle(&order, self.showing.sides.shown));
    }

    pub(super) fn show(&mut self, shown: Shown) {
        // The table takes the second tube's place.
        if self.showing.input.stepper.is_some() && shown == Shown::Both {
            return self.notify("Step mode shows one tube");
        }
        self.showing.keeps_shown = true;
        if self.showing.sides.shown != shown {
            self.showing.sides.shown = shown;
            self.restage();
        }
    }

    pub(super) fn change_layout(&mut self) {
        let sides = &self.showing.sides;
        self.compare(match sides.shown {
            Shown::Both => Direction::Forward.cycle(Pairing::ALL, sides.split.pairing),
            _ => sides.split.pairing,
        });
    }

    pub(super) fn compare(&mut self, pairing: Pairing) {
        self.showing.sides.split.pairing = pairing;
        // The tubes may need another amount of memory.
        self.restage();
        self.show(Shown::Both);
    }

    pub(super) fn swap(&mut self) {
        self.showing.sides.tubes.reverse();
        self.showing.sides.untuned.reverse();
        self.restage();
    }

    /// Moves each visible tube that is one of `displays` to the neighbouring preset of its kind.
    pub(super) fn change_tubes(
        &mut self,
        displays: &[Display],
        direction: Direction,
    ) -> Result<()> {
        let mut descriptions = Vec::new();
        for &side in self.showing.sides.visible_sides() {
            let tube = self.showing.sides.tube(side);
            if displays.contains(&tube.display) {
                self.fit(side, neighbouring_preset(tube, direction)?)?;
            }
            let tube = self.showing.sides.tube(side);
            descriptions.push(format!("{}: {}", tube.name, tube.description));
        }
        self.notify(descriptions.join("\n"));
        Ok(())
    }

    pub(super) fn choose_preset(&mut self, side: Side, name: &str) -> Result<()> {
        self.fit(side, Tube::preset(name)?)
    }

    /// Shows a tube that the user has opened, in place of one of its kind if there is one.
    pub fn use_tube(&mut self, tube: Tube) {
        let sides = &self.showing.sides;
        let visible = sides.visible_sides();
        let is_alike = |side: &&Side| sides.tube(**side).display == tube.display;
        let side = *visible.iter().find(is_alike).unwrap_or(&visible[0]);
        let before = self.look();
        self.notify(format!("Showing the tube {}", tube.name));
        match self.fit(side, tube) {
            Ok(()) => self.history.record(before, None),
            Err(error) => self.complain(&error),
        }
    }

    fn fit(&mut self, side: Side, mut tube: Tube) -> Result<()> {
        let showing = &mut self.showing;
        showing.choices.adjust(&mut tube, side, &showing.input)?;
        showing.sides.untuned[side as usize] = tube.clone();
        *showing.sides.tube_mut(side) = tube;
        self.restage();
        Ok(())
    }
}

fn neighbouring_preset(tube: &Tube, direction: Direction) -> Result<Tube> {
    let mut alike = Vec::new();
    for name in Tube::preset_names() {
        if Tube::preset(name)?.display == tube.display {
            alike.push(name);
        }
    }
    Tube::preset(direction.cycle(&alike, &tube.name))
}
