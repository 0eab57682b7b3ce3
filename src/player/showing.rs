//! What is on show: an input, its tubes, and the user's changes to both.

use super::edits::Edits;
use super::looped::Looped;
use super::request::Reopened;
use crate::error::Result;
use crate::hardware::{Display, Tube};
use crate::lesson::Stepper;
use crate::monitor::Source;
use crate::selection::{Choices, Input, Kind, Shown, Sides, lock_refresh};
use crate::units::Seconds;
use std::mem::replace;
use std::sync::Arc;

pub struct Showing {
    pub choices: Choices,
    pub input: Input,
    pub sides: Sides,
    pub edits: Option<Edits>,
    /// Whether a scene with a duration goes round.
    pub loops_scenes: bool,
    /// Whether the user has chosen between one tube and two, which then holds for the next input.
    pub keeps_shown: bool,
    /// For each side, the tube that the user has put there or tuned, if any.
    own_tubes: [Option<OwnTube>; 2],
    /// What to go back to after step mode.
    set_aside: Option<SetAside>,
}

struct OwnTube {
    tuned: Tube,
    untuned: Tube,
}

struct SetAside {
    input: Input,
    sides: Sides,
}

impl Showing {
    pub fn new(input: Input, choices: Choices) -> Result<Self> {
        Ok(Self {
            sides: choices.sides(&input)?,
            choices,
            input,
            edits: None,
            loops_scenes: true,
            keeps_shown: false,
            own_tubes: Default::default(),
            set_aside: None,
        })
    }

    /// The input as it is played: looped, and with the user's edits.
    pub fn edited_input(&self) -> Input {
        let input = &self.input;
        let Some(mut drawing) = input.drawing().filter(|_| input.stepper.is_none()).cloned() else {
            return input.clone();
        };
        if input.kind == Kind::Scene
            && self.loops_scenes
            && let Some(period) = drawing.duration().filter(|period| *period > Seconds::ZERO)
        {
            drawing = Arc::new(Looped {
                original: drawing,
                period,
            });
        }
        if let Some(edits) = &self.edits {
            drawing = Arc::new(edits.applied_to(drawing));
        }
        input.with_source(Source::Drawing(drawing))
    }

    /// `None` for a signal, which cannot be edited.
    pub fn edit(&mut self) -> Option<&mut Edits> {
        self.input.drawing()?;
        Some(self.edits.get_or_insert_default())
    }

    /// Keeps the tubes that the user has chosen or tuned, unless a scene or a tube file now says otherwise.
    pub fn load(&mut self, reopened: Reopened) -> Result<()> {
        let input = reopened.input.unwrap_or_else(|| self.input.clone());
        let mut choices = self.choices.clone();
        choices.tubes = reopened.tubes.unwrap_or(choices.tubes);
        let mut sides = choices.sides(&input)?;
        self.leave_step_mode();
        self.note_own_tubes()?;

        let asks_the_same =
            input.tubes == self.input.tubes && input.needs_scaling == self.input.needs_scaling;
        if choices.tubes != self.choices.tubes {
            self.own_tubes = Default::default();
        } else if asks_the_same {
            sides.tubes = self.sides.tubes.clone();
            sides.untuned = self.sides.untuned.clone();
        } else if !names_its_tubes(&input) {
            self.fit_own_tubes(&mut sides, &input);
        }
        // An input that asks for another tube alone knows better which side that is.
        let has_a_side_of_its_own = !asks_the_same && sides.shown != Shown::Both;
        if self.keeps_shown && (self.sides.shown == Shown::Both || !has_a_side_of_its_own) {
            sides.shown = self.sides.shown;
        }
        sides.split = self.sides.split;
        sides.setup.algorithm = self.sides.setup.algorithm;
        sides.setup.has_cabinet = self.sides.setup.has_cabinet;
        sides.setup.rotation = self.sides.setup.rotation;
        sides.background.clone_from(&self.sides.background);
        // A scene that is being edited stays under the camera.
        if input.heading == self.input.heading
            && input.source.drawing().size() == self.input.source.drawing().size()
        {
            sides.camera = self.sides.camera;
        }
        self.choices = choices;
        self.input = input;
        self.sides = sides;
        self.edits = None;
        Ok(())
    }

    /// Changes to a scene's own tubes belong to that scene, and are not carried on.
    fn note_own_tubes(&mut self) -> Result<()> {
        if names_its_tubes(&self.input) {
            return Ok(());
        }
        let given = self.choices.sides(&self.input)?;
        for (side, own) in self.own_tubes.iter_mut().enumerate() {
            let tuned = &self.sides.tubes[side];
            *own = (*tuned != given.tubes[side]).then(|| OwnTube {
                tuned: tuned.clone(),
                untuned: self.sides.untuned[side].clone(),
            });
        }
        Ok(())
    }

    fn fit_own_tubes(&self, sides: &mut Sides, input: &Input) {
        for (side, own) in self.own_tubes.iter().enumerate() {
            if let Some(own) = own {
                sides.tubes[side] = own.tuned.clone();
                sides.untuned[side] = own.untuned.clone();
                suit(&mut sides.tubes[side], input);
                suit(&mut sides.untuned[side], input);
            }
        }
    }

    pub fn enter_step_mode(&mut self, stepper: Stepper) -> Result<()> {
        let input = Input::from_stepper(stepper)?;
        let mut sides = Choices::default().sides(&input)?;
        sides.setup.algorithm = self.sides.setup.algorithm;
        self.set_aside = Some(SetAside {
            input: replace(&mut self.input, input),
            sides: replace(&mut self.sides, sides),
        });
        Ok(())
    }

    pub fn has_set_aside(&self) -> bool {
        self.set_aside.is_some()
    }

    /// Says whether there was anything to go back to.
    pub fn leave_step_mode(&mut self) -> bool {
        let Some(SetAside { input, sides }) = self.set_aside.take() else {
            return false;
        };
        self.input = input;
        self.sides = sides;
        true
    }
}

/// The tubes of any other input are only what usually suits its kind.
fn names_its_tubes(input: &Input) -> bool {
    input.kind == Kind::Scene && !input.tubes.is_empty()
}

/// Does for a tube that is carried over what is done for any that shows `input`.
fn suit(tube: &mut Tube, input: &Input) {
    tube.fixed_mode |= input.needs_scaling && tube.display == Display::Raster;
    lock_refresh(tube, input);
}
