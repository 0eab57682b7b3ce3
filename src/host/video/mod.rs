//! Whatever ffmpeg decodes: video and its sound, or sound alone, from a file or as a pipe brings it.
//!
//! Picture and sound each have an ffmpeg of their own, so that neither waits for the other. They share
//! one time zero, which the probe chooses, and neither trusts a header for where the data ends.

mod container;
mod decoder;
mod packets;
mod probe;
mod recent;
mod reel;
mod relay;
mod sound;
mod survey;

pub use container::{Container, Location, Medium, Packing};

use super::spool::Supply;
use crate::error::{Error, Result};
use crate::selection::{Footage, ReadOptions, Trouble};
use crate::xy::Samples;
use decoder::Decoder;
use probe::{Facts, PictureFacts};
use recent::Recent;
use reel::Reel;
use relay::{Fittings, Relay};
use std::sync::Arc;

/// Seconds of a pipe that are looked at: first so few that a live one starts soon, then enough for a late stream.
const QUICK_ANALYSIS: u32 = 1;
const FULL_ANALYSIS: u32 = 10;

pub enum Decoded {
    Video {
        footage: Arc<dyn Footage>,
        sound: Option<Arc<dyn Samples>>,
    },
    Sound(Arc<dyn Samples>),
}

/// A container that ffprobe has found something to play in. None of a pipe has been used up.
pub struct Probed {
    container: Container,
    facts: Facts,
}

impl Probed {
    pub fn new(container: Container) -> Result<Self> {
        let first = match container.medium {
            Medium::File(_) => container.clone(),
            Medium::Pipe(_) => container.clone().with_analysis(QUICK_ANALYSIS),
        };
        let first = Self::probe(first)?;
        if !first.facts.is_incomplete {
            return Ok(first);
        }
        Self::probe(container.with_analysis(FULL_ANALYSIS))
    }

    fn probe(container: Container) -> Result<Self> {
        let facts = probe::run(&container)?;
        Ok(Self { container, facts })
    }

    pub fn has_something_to_play(&self) -> bool {
        self.facts.picture.is_some() || self.facts.sound.is_some()
    }

    /// Leaves any picture out.
    pub fn keep_only_sound(&mut self) -> Result<()> {
        self.facts.picture = None;
        match self.facts.sound {
            Some(_) => Ok(()),
            None => Err(Error::new("it has none")),
        }
    }

    pub fn open(self, options: &ReadOptions, trouble: &Trouble) -> Result<Decoded> {
        if let Some(picture) = self.facts.picture {
            return self.open_video(picture, options, trouble);
        }
        let Some(facts) = self.facts.sound else {
            return Err(Error::new("it has neither picture nor sound"));
        };
        let is_live = options.is_live && matches!(self.container.medium, Medium::Pipe(_));
        let spool = sound::open(
            self.container,
            facts,
            None,
            Supply::live_if(is_live),
            trouble,
        )?;
        spool.require_samples(trouble)?;
        Ok(Decoded::Sound(spool))
    }

    fn open_video(
        self,
        mut facts: PictureFacts,
        options: &ReadOptions,
        trouble: &Trouble,
    ) -> Result<Decoded> {
        let timeline = self.facts.timeline;
        if options.restores() {
            facts.inset = survey::find_inset(&self.container, timeline, facts);
        }
        if let Some(inset) = facts.inset {
            options.announce(&inset.note(&self.container.name));
        }
        let gauge = match &self.container.medium {
            Medium::File(_) => None,
            Medium::Pipe(branch) => Some(branch.gauge()),
        };
        let supply = match &gauge {
            None => Supply::Whole,
            Some(_) if options.is_live => Supply::Live,
            Some(gauge) => Supply::Shared(gauge.clone()),
        };
        let open_sound = |sound| {
            sound::open(
                self.container.clone(),
                sound,
                Some(timeline),
                supply,
                trouble,
            )
        };
        let sound = self.facts.sound.map(open_sound).transpose()?;

        // A frame looks back over its own exposure, while the next is being made ready.
        let span = options.longest_exposure * 3.0;
        let footage: Arc<dyn Footage> = match gauge {
            None => {
                let recent = Recent::new(&facts, span);
                Arc::new(Reel::open(
                    self.container,
                    timeline,
                    facts,
                    recent,
                    trouble.clone(),
                )?)
            }
            Some(gauge) => {
                let fittings = Fittings {
                    facts,
                    recent: Recent::new(&facts, span + relay::LIVE_LEAD * 2.0),
                    is_live: options.is_live,
                    gauge,
                    sound: sound.clone(),
                };
                let decoder = Decoder::start(self.container, timeline, facts, 0)?;
                Relay::open(decoder, fittings, trouble.clone())?
            }
        };
        let sound = sound.map(|spool| spool as Arc<dyn Samples>);
        Ok(Decoded::Video { footage, sound })
    }
}
