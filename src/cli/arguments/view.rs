//! The options for the camera, the cabinet and what is behind it.

use crate::cli::values;
use crate::display_list::Camera;
use crate::error::Result;
use crate::geometry::{Point, Rotation};
use crate::open;
use crate::selection::Choices;
use clap::Args;
use std::path::PathBuf;

#[derive(Args, Clone, Default)]
#[command(next_help_heading = "Camera and cabinet")]
pub struct ViewOptions {
    /// How close the camera is, from 1 to 64 [default: the scene's, or 1]
    #[arg(long, value_name = "X", value_parser = values::within(Camera::ZOOMS), allow_negative_numbers = true)]
    zoom: Option<f64>,
    /// The point that it closes in on, in scene units [default: the scene's, or the middle]
    #[arg(long, value_name = "X,Y", value_parser = point, allow_hyphen_values = true)]
    center: Option<Point>,
    /// Show each tube in its housing [default: only in the tour's window]
    #[arg(long, overrides_with = "no_cabinet")]
    cabinet: bool,
    /// Show the bare tube
    #[arg(long, overrides_with = "cabinet")]
    no_cabinet: bool,
    /// What is round the tubes; none is transparent, in PNG, APNG, WebM and MKV [default: black]
    #[arg(long, value_name = "COLOR|FILE|none")]
    pub background: Option<PathBuf>,
    /// Turn the monitor clockwise, scan lines and all, with the picture upright
    #[arg(long, value_name = "90|180|270", value_parser = rotation, allow_negative_numbers = true)]
    rotate: Option<Rotation>,
}

impl ViewOptions {
    /// Has a cabinet unless it has been asked not to.
    pub fn prefer_cabinet(&mut self) {
        self.cabinet = !self.no_cabinet;
    }

    /// Reads any picture that is named.
    pub fn add_to(&self, choices: &mut Choices) -> Result<()> {
        choices.camera = Camera {
            zoom: self.zoom,
            center: self.center,
        };
        choices.setup.has_cabinet = self.cabinet;
        choices.setup.rotation = self.rotate.unwrap_or_default();
        choices.background = self
            .background
            .as_deref()
            .map(open::background)
            .transpose()?;
        Ok(())
    }
}

fn point(text: &str) -> std::result::Result<Point, String> {
    /// Far beyond any scene, and small enough to be multiplied.
    const FARTHEST: f64 = 1e9;
    let coordinate = values::within(-FARTHEST..=FARTHEST);
    match text.split(',').collect::<Vec<_>>()[..] {
        [x, y] => Ok(Point::new(coordinate(x)?, coordinate(y)?)),
        _ => Err("expected two numbers with a comma between them, such as 160,120".into()),
    }
}

fn rotation(text: &str) -> std::result::Result<Rotation, String> {
    let degrees = text
        .trim()
        .parse::<i32>()
        .ok()
        .map(|degrees| degrees.rem_euclid(360) as u32);
    let found = Rotation::ALL
        .into_iter()
        .find(|rotation| Some(rotation.degrees()) == degrees);
    found.ok_or_else(|| "expected 0, 90, 180 or 270".into())
}
