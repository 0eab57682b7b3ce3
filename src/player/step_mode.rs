//! Step mode: one decision of an algorithm at a time, in place of the scene.

use super::Player;
use super::commands::{Command, Direction};
use crate::display_list::{Item, LineAlgorithm, Primitive};
use crate::error::{Error, Result};
use crate::lesson::{
    CircleAlgorithm, Details, Stepper, Table, circle_table, ellipse_table, line_table,
};
use crate::notation::Keyword;
use crate::raster::line::nearest_pixel;
use crate::selection::Input;

impl Player {
    /// Steps through the line last dragged, or the first line, circle or ellipse.
    pub(super) fn toggle_step_mode(&mut self) -> Result<()> {
        if !self.showing.leave_step_mode() {
            let table = self.table_to_step_through()?;
            self.showing.enter_step_mode(Stepper::new(table)?)?;
            self.transport.is_paused = false;
        }
        self.restage();
        Ok(())
    }

    fn table_to_step_through(&mut self) -> Result<Table> {
        let time = self.transport.shot.interval.start;
        let list = self.view.stage.list(time).unwrap_or_default();
        let chosen = self.pointer.chosen.and_then(|index| list.items.get(index));
        let algorithm = self.showing.sides.setup.algorithm;
        for item in chosen.into_iter().chain(list.items.iter()) {
            if let Some(table) = table_of(item, algorithm) {
                return table;
            }
        }
        Err(Error::new(
            "there is no line, circle or ellipse to step through",
        ))
    }

    /// In step mode the time controls move through the decisions. `None` for any other command.
    pub(super) fn stepper_after(&self, command: Command) -> Option<Stepper> {
        let stepper = self.showing.input.stepper.as_ref()?;
        let now = self.transport.now();
        match command {
            Command::Pause if stepper.is_playing() => Some(stepper.stepped(now, 0)),
            Command::Pause => Some(stepper.playing(now)),
            Command::Step(direction) | Command::Advance(direction) => {
                Some(stepper.stepped(now, direction.sign().into()))
            }
            Command::GoToStep(step) => {
                let steps = step as isize - stepper.done_at(now) as isize;
                Some(stepper.stepped(now, steps))
            }
            Command::Restart => Some(stepper.stepped(now, isize::MIN)),
            _ => None,
        }
    }

    pub(super) fn set_stepper(&mut self, stepper: Stepper) -> Result<()> {
        self.showing.input = Input::from_stepper(stepper)?;
        self.switch();
        Ok(())
    }

    pub(super) fn change_algorithm(&mut self, direction: Direction) -> Result<()> {
        let algorithm = direction.cycle(LineAlgorithm::ALL, self.showing.sides.setup.algorithm);
        self.notify(format!("Lines: {}", algorithm.name()));
        self.set_algorithm(algorithm)
    }

    /// A line that is being stepped through starts again with the new algorithm.
    pub(super) fn set_algorithm(&mut self, algorithm: LineAlgorithm) -> Result<()> {
        self.showing.sides.setup.algorithm = algorithm;
        self.restage();
        if let Some(stepper) = &self.showing.input.stepper
            && let Details::Line(line) = &stepper.table.details
        {
            self.set_stepper(Stepper::new(line_table(algorithm, line.ends)?)?)?;
        }
        Ok(())
    }
}

/// `None` if `item` is nothing that can be stepped through.
fn table_of(item: &Item, usual: LineAlgorithm) -> Option<Result<Table>> {
    match item.primitive {
        Primitive::Line(from, to) => {
            let algorithm = item.pen.algorithm.unwrap_or(usual);
            Some(line_table(algorithm, (from, to)))
        }
        Primitive::Ellipse(ellipse) if ellipse.is_whole() => {
            let (rx, ry) = nearest_pixel(ellipse.radii.to_point());
            let center = nearest_pixel(ellipse.center);
            let algorithm = match item.pen.algorithm {
                Some(LineAlgorithm::Bresenham) => CircleAlgorithm::Bresenham,
                _ => CircleAlgorithm::Midpoint,
            };
            Some(if rx == ry {
                circle_table(algorithm, rx, center)
            } else {
                ellipse_table(rx, ry, center)
            })
        }
        _ => None,
    }
}
