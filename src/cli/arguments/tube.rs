//! The options that choose tubes and set them.

use super::view::ViewOptions;
use crate::cli::values::{self, words};
use crate::display_list::LineAlgorithm;
use crate::error::{Error, Result};
use crate::monitor::Setup;
use crate::notation::Keyword;
use crate::open;
use crate::raster::Fit;
use crate::scene::Displays;
use crate::selection::{Assignment, Choices};
use crate::stage::{Pairing, Split};
use crate::units::Resolution;
use clap::Args;
use std::path::PathBuf;

#[derive(Args, Clone, Default)]
#[command(next_help_heading = "Tube")]
pub struct Settings {
    /// Another phosphor, such as P7, or a colour to glow in
    #[arg(long, value_name = "NAME|COLOR")]
    phosphor: Option<String>,
    /// The frame buffer and its timing: a name from `list modes`, or an X11 modeline
    #[arg(long, value_name = "NAME|MODELINE")]
    mode: Option<String>,
    /// Change one setting; `glowtube tube NAME` shows them all. left.KEY or right.KEY changes one of
    /// two tubes, and name=TEXT its caption
    #[arg(long, value_name = "KEY=VALUE", value_parser = values::setting)]
    set: Vec<Assignment>,
}

impl Settings {
    /// In the order that they apply.
    pub fn assignments(&self) -> Vec<Assignment> {
        let mut assignments = Vec::new();
        for (key, value) in [("phosphor", &self.phosphor), ("mode", &self.mode)] {
            if let Some(value) = value {
                assignments.push(Assignment {
                    key: key.into(),
                    value: value.clone(),
                });
            }
        }
        assignments.extend_from_slice(&self.set);
        assignments
    }
}

#[derive(Args, Clone, Default)]
#[command(next_help_heading = "Tube")]
pub struct TubeOptions {
    /// The pipeline [default: the tube's, else the scene's, else what suits the input]
    #[arg(long, value_parser = words::<Displays>())]
    pub display: Option<Displays>,
    /// A name from `list tubes`, or a file; twice for two side by side
    #[arg(long, value_name = "NAME|FILE.ron")]
    pub tube: Vec<PathBuf>,
    /// How two tubes share the frame; it implies two [default: side]
    #[arg(long, value_parser = words::<Pairing>())]
    layout: Option<Pairing>,
    /// Where the line of `--layout wipe` is, from 0 at the left to 1; it implies that layout [default: 0.5]
    #[arg(
        long,
        value_name = "SHARE",
        value_parser = values::within(0.0..=1.0),
        allow_negative_numbers = true
    )]
    wipe: Option<f64>,
    #[command(flatten)]
    settings: Settings,
    /// The frame buffer's size [default: the scene's]
    #[arg(long, value_name = "WxH", value_parser = values::resolution)]
    resolution: Option<Resolution>,
    /// How a picture or a video meets the face [default: contain, but a console's 240 lines overscan]
    #[arg(long, value_parser = words::<Fit>())]
    fit: Option<Fit>,
    /// The shape of its pixels, such as 8:7 [default: a console's at its sizes, else 1:1]
    #[arg(long, value_name = "W:H", value_parser = values::pixel_aspect, allow_hyphen_values = true)]
    pixel_aspect: Option<f64>,
    /// For lines that name none of their own [default: bresenham]
    #[arg(long, value_name = "NAME", value_parser = words::<LineAlgorithm>())]
    algorithm: Option<LineAlgorithm>,
    #[command(flatten)]
    pub view: ViewOptions,
}

impl TubeOptions {
    pub fn of_tube(name: Option<PathBuf>) -> Self {
        Self {
            tube: Vec::from_iter(name),
            ..Self::default()
        }
    }

    pub fn has_resolution(&self) -> bool {
        self.resolution.is_some()
    }

    /// Reads the tubes that are named.
    pub fn choices(&self) -> Result<Choices> {
        let count = self.tube.len();
        if count > 2 {
            return Err(Error::new(format!(
                "--tube is given {count} times, but at most two are shown"
            )));
        }
        // An option that only a raster has is a way of asking for one.
        let has_only_a_mode = self.tube.is_empty() && self.settings.mode.is_some();
        let prefers_raster =
            has_only_a_mode || self.resolution.is_some() || self.algorithm.is_some();
        let split = self.split()?;
        let mut choices = Choices {
            displays: self.display.or(split.map(|_| Displays::Both)),
            prefers_raster,
            tubes: open::tubes(&self.tube)?,
            settings: self.settings.assignments(),
            split: split.unwrap_or_default(),
            setup: Setup {
                resolution: self.resolution,
                fit: self.fit,
                pixel_aspect: self.pixel_aspect,
                algorithm: self.algorithm.unwrap_or_default(),
                ..Setup::default()
            },
            ..Choices::default()
        };
        self.view.add_to(&mut choices)?;
        Ok(choices)
    }

    /// `None` if no layout was asked for.
    fn split(&self) -> Result<Option<Split>> {
        let Some(pairing) = self.layout.or(self.wipe.map(|_| Pairing::Wipe)) else {
            return Ok(None);
        };
        let layout = pairing.name();
        if self.wipe.is_some() && pairing != Pairing::Wipe {
            let error = Error::new(format!("--layout {layout} has no line for --wipe to place"));
            return Err(error.help("--wipe implies --layout wipe"));
        }
        if let Some(display @ (Displays::Raster | Displays::Vector)) = self.display
            && self.tube.len() < 2
        {
            let error = Error::new(format!(
                "the {layout} layout needs two tubes, but --display {} shows one",
                display.name()
            ));
            return Err(error.help("leave out --display, or give --tube twice"));
        }
        let wipe = self.wipe.unwrap_or(Split::default().wipe);
        Ok(Some(Split { pairing, wipe }))
    }
}
