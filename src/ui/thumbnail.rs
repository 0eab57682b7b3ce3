//! Small pictures of the built-in scenes and tubes, rendered as any other.

use crate::display_list::Still;
use crate::error::Result;
use crate::hardware::Tube;
use crate::monitor::{Shot, Shutter, Source};
use crate::scene::BUILT_IN;
use crate::selection::{Choices, Input, Shown};
use crate::stage::Overlays;
use crate::units::{Resolution, Seconds};
use std::sync::Arc;

/// Twice the size that it is shown at on an unscaled screen.
pub const SIZE: Resolution = Resolution::new(300, 224);
/// Every tube shows this scene, held at this time, so that they can be compared.
const TEST_SCENE: &str = "tour";
const TEST_MOMENT: Seconds = Seconds(2.0);
/// A scene is shown this far through, when it has had time to draw something.
const SHARE_PLAYED: f64 = 0.6;
const FPS: f64 = 60.0;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Subject {
    Scene(&'static str),
    Tube(&'static str),
}

pub struct Thumbnail {
    pub subject: Subject,
    /// Of [`SIZE`].
    pub pixels: Vec<u32>,
}

impl Subject {
    pub fn all() -> impl Iterator<Item = Self> {
        let scenes = BUILT_IN.iter().map(|scene| Self::Scene(scene.name));
        scenes.chain(Tube::preset_names().map(Self::Tube))
    }

    pub fn render(self) -> Result<Thumbnail> {
        let mut choices = Choices::default();
        let input = match self {
            Self::Scene(name) => Input::built_in(name)?,
            Self::Tube(name) => {
                choices.tubes.push(Tube::preset(name)?);
                test_picture()?
            }
        };
        let mut sides = choices.sides(&input)?;
        if sides.shown == Shown::Both {
            sides.shown = Shown::Left;
        }
        let mut stage = sides.stage(&input, Overlays::default());
        stage.arrange(SIZE);
        let time = match input.duration() {
            Some(duration) => duration * SHARE_PLAYED,
            None => stage.panes[0].monitor.settled_at(),
        };
        let mut pixels = vec![0; SIZE.pixels()];
        let shot = Shot::of_clip(time, 0, 1.0, FPS, Shutter::Steady);
        stage.render(&shot, SIZE, &mut pixels);
        Ok(Thumbnail {
            subject: self,
            pixels,
        })
    }
}

fn test_picture() -> Result<Input> {
    let input = Input::built_in(TEST_SCENE)?;
    let drawing = input.source.drawing();
    let still = Still {
        size: drawing.size(),
        list: drawing.at(TEST_MOMENT),
    };
    Ok(input.with_source(Source::Drawing(Arc::new(still))))
}
