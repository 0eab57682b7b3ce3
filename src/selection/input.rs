//! An input of any kind, with what it asks of a display.

use super::{Cut, Footage, Trouble, paper_tube};
use crate::display_list::{Drawing, Held, Origin};
use crate::error::Result;
use crate::hardware::Tube;
use crate::lesson::Stepper;
use crate::monitor::Source;
use crate::raster::Subject;
use crate::scene::{Displays, Scene};
use crate::stage::{Heading, Overlay, Overlays};
use crate::units::{Interval, Seconds};
use crate::xy::{Knobs, Samples, Track};
use std::sync::Arc;

/// Pictures with more pixels than this are photographs, and are scaled to the tube's mode.
const LARGEST_PIXEL_ART: usize = 1024 * 768;

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Kind {
    Scene,
    Picture,
    Video,
    Svg,
    Tek,
    Model,
    Laser,
    Sound,
}

#[derive(Clone)]
pub struct Input {
    pub kind: Kind,
    pub heading: Heading,
    /// Where its shots start.
    pub cuts: Arc<[Cut]>,
    pub source: Source,
    /// The sound that comes with it.
    pub soundtrack: Option<Track>,
    /// Whether it has a melody, which is heard unasked.
    pub sings: bool,
    /// The displays and tubes that it asks for, or that suit it.
    pub displays: Displays,
    pub tubes: Vec<Tube>,
    /// Those that it asks for, besides the usual ones.
    pub overlays: Overlays,
    /// Whether it is too large to be a frame buffer as it stands.
    pub needs_scaling: bool,
    pub stepper: Option<Stepper>,
    /// The same as `source`, if that is a video or scenes at a steady rate.
    pub footage: Option<Arc<dyn Footage>>,
    /// Whether it was read from a pipe, so that asking for its length may mean a wait with no end.
    pub is_piped: bool,
    /// Whether it is one scene after another, so that an item of one is nothing to the next.
    pub is_streamed: bool,
    pub trouble: Trouble,
}

impl Input {
    /// With no tube, it is shown on a raster.
    fn new(kind: Kind, source: Source, tubes: Vec<Tube>) -> Self {
        let displays = match &tubes[..] {
            [] => Displays::Raster,
            [only] => only.display.into(),
            _ => Displays::Both,
        };
        Self {
            kind,
            heading: Heading::default(),
            cuts: Arc::default(),
            source,
            soundtrack: None,
            sings: false,
            displays,
            tubes,
            overlays: Overlays::default(),
            needs_scaling: false,
            stepper: None,
            footage: None,
            is_piped: false,
            is_streamed: false,
            trouble: Trouble::default(),
        }
    }

    /// It is silent until its sound is asked for, since nobody has been warned of it.
    pub fn built_in(name: &str) -> Result<Self> {
        Ok(Self {
            sings: false,
            ..Self::from_scene(Scene::built_in(name)?)
        })
    }

    pub fn from_scene(scene: impl Into<Arc<Scene>>) -> Self {
        let scene = scene.into();
        let script = scene.script().cloned().unwrap_or_default();
        let title = scene.title().unwrap_or_default();
        let heading = Heading::new(title, scene.caption().unwrap_or_default(), &script);
        let tubes = scene.tubes().to_vec();
        let displays = scene.displays();
        let soundtrack = scene.soundtrack().cloned();
        let mut overlays: Overlays = scene.overlays().iter().copied().collect();
        if !heading.of_shots.is_empty() {
            overlays = overlays.with(Overlay::Title, true);
        }
        let mut input = Self::new(Kind::Scene, Source::Drawing(scene), tubes);
        if let Some(warning) = heading.warning() {
            input.trouble.warn(warning);
        }
        input.heading = heading;
        input.sings = script.has_melody() && soundtrack.is_none();
        input.soundtrack = soundtrack;
        input.cuts = Cut::all(&script);
        input.overlays = overlays;
        input.displays = displays.unwrap_or(input.displays);
        input
    }

    /// A drawing that was imported from a file of this `kind`.
    pub fn from_drawing(kind: Kind, drawing: Arc<dyn Drawing>) -> Result<Self> {
        let tubes = match kind {
            Kind::Video => vec![television_for(drawing.origin())?],
            Kind::Svg | Kind::Model | Kind::Laser => vec![paper_tube::fast_enough_for(&*drawing)?],
            Kind::Tek => vec![Tube::preset("tek4014")?],
            Kind::Picture | Kind::Scene | Kind::Sound => Vec::new(),
        };
        Ok(Self {
            needs_scaling: Subject::of(&*drawing).pixels().pixels() > LARGEST_PIXEL_ART,
            ..Self::new(kind, Source::Drawing(drawing), tubes)
        })
    }

    pub fn from_video(footage: Arc<dyn Footage>, sound: Option<Arc<dyn Samples>>) -> Result<Self> {
        let mut input = Self::from_drawing(Kind::Video, footage.clone())?;
        input.soundtrack = sound.map(|samples| Track::new(samples, Knobs::default()));
        input.footage = Some(footage);
        Ok(input)
    }

    pub fn from_sound(samples: Arc<dyn Samples>, knobs: Knobs) -> Result<Self> {
        let lacks_z = knobs.uses_z && samples.channels() < 3;
        let track = Track::new(samples, knobs);
        let tubes = vec![Tube::preset("scope")?];
        let mut input = Self::new(Kind::Sound, Source::Signal(track.clone()), tubes);
        input.soundtrack = Some(track);
        if lacks_z {
            input
                .trouble
                .warn("the sound has no third channel, so the beam stays on");
        }
        Ok(input)
    }

    /// Step mode, on a tube whose pixels are distinct.
    pub fn from_stepper(stepper: Stepper) -> Result<Self> {
        let tube = Tube {
            line_dim: 0.17,
            line_bright: 0.22,
            ..Tube::preset("pvm")?
        };
        let source = Source::Drawing(Arc::new(stepper.clone()));
        Ok(Self {
            stepper: Some(stepper),
            ..Self::new(Kind::Scene, source, vec![tube])
        })
    }

    pub fn drawing(&self) -> Option<&Arc<dyn Drawing>> {
        match &self.source {
            Source::Drawing(drawing) => Some(drawing),
            Source::Signal(_) => None,
        }
    }

    pub fn subject(&self) -> Subject {
        Subject::of(&*self.source.drawing())
    }

    pub fn signal(&self) -> Option<&Track> {
        match &self.source {
            Source::Drawing(_) => None,
            Source::Signal(track) => Some(track),
        }
    }

    /// How long it plays for, if it says.
    pub fn duration(&self) -> Option<Seconds> {
        match &self.source {
            Source::Drawing(drawing) => drawing.duration(),
            Source::Signal(track) => track.duration(),
        }
    }

    /// Its length, if there is nothing left of it to show at `time`.
    pub fn end_before(&self, time: Seconds) -> Option<Seconds> {
        if let Some(footage) = &self.footage {
            return footage.end_before(time);
        }
        match &self.source {
            Source::Signal(track) if track.knobs.loops => None,
            Source::Signal(track) => track.end_before(time),
            Source::Drawing(drawing) => {
                let length = drawing.duration()?;
                let has_ended = length <= time && drawing.at(time).items.is_empty();
                has_ended.then_some(length)
            }
        }
    }

    /// Its length, if it has an end that has been seen.
    pub fn known_length(&self) -> Option<Seconds> {
        match &self.footage {
            Some(footage) => footage.known_length(),
            None => self.signal()?.known_duration(),
        }
    }

    /// How much of a live input has been delivered, until it ends.
    pub fn arrived(&self) -> Option<Seconds> {
        if let Some(footage) = &self.footage {
            return footage.arrived();
        }
        let track = self.signal()?;
        Some(track.time_of(track.samples.arrived()?))
    }

    /// Takes on the `trouble` that its readers report to.
    pub fn troubled_by(self, trouble: Trouble) -> Self {
        for warning in self.trouble.take_warnings() {
            trouble.warn(warning);
        }
        Self { trouble, ..self }
    }

    /// What the user should be told, each thing once.
    pub fn take_warnings(&self) -> Vec<String> {
        let mut warnings = self.trouble.take_warnings();
        if let Some(drawing) = self.drawing() {
            warnings.extend(drawing.take_warnings());
        }
        warnings
    }

    /// The input held at one picture, so that a still can wait for the phosphor without moving on.
    pub fn held(&self) -> Self {
        let Some(drawing) = self.drawing() else {
            return self.clone();
        };
        self.with_source(Source::Drawing(Arc::new(Held::of(&**drawing))))
    }

    /// The same for a signal, of which a raster is to draw `pose`.
    pub fn held_at(&self, pose: Interval) -> Self {
        let Some(track) = self.signal() else {
            return self.clone();
        };
        let mut track = track.clone();
        track.held = Some(pose);
        self.with_source(Source::Signal(track))
    }

    pub fn with_source(&self, source: Source) -> Self {
        Self {
            source,
            ..self.clone()
        }
    }
}

fn television_for(origin: Origin) -> Result<Tube> {
    Tube::preset(match origin {
        Origin::Signal(signal) if signal.timing.standard.alternates => "tv-pal",
        _ => "tv-ntsc",
    })
}
