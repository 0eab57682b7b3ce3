//! An input of any kind, with what it asks of a display.

use crate::display_list::{Drawing, Still};
use crate::error::{Result, nearest};
use crate::hardware::Tube;
use crate::lesson::Stepper;
use crate::monitor::Source;
use crate::notation::{Document, same_name};
use crate::open::Folder;
use crate::open::content::{self as import, Content, Kind};
use crate::scene::{BUILT_IN, Displays, Scene};
use crate::sync::lock;
use crate::units::{Hertz, Seconds};
use crate::vector::DisplayProcessor;
use crate::xy::{Knobs, Samples, Track};
use std::path::{Path, PathBuf};
use std::sync::{Arc, Mutex};

/// Pictures with more pixels than this are photographs, and are scaled to the tube's mode.
const LARGEST_PIXEL_ART: usize = 1024 * 768;

/// How files are read.
#[derive(Clone, Copy, Debug, Default)]
pub struct Reading {
    pub options: import::Options,
    pub knobs: Knobs,
    /// Whether they are for several inputs, so that none need suit them all.
    pub is_for_several: bool,
}

#[derive(Clone)]
pub struct Input {
    /// A title, and what to notice.
    pub heading: [String; 2],
    pub source: Source,
    /// The sound that comes with it.
    pub soundtrack: Option<Track>,
    /// The displays and tubes that it asks for, or that suit it.
    pub displays: Displays,
    pub tubes: Vec<Tube>,
    /// Whether it is too large to be a frame buffer as it stands.
    pub needs_scaling: bool,
    /// The files that it was read from.
    pub files: Vec<PathBuf>,
    pub stepper: Option<Stepper>,
    warnings: Arc<Mutex<Vec<String>>>,
}

impl Input {
    /// `name` is a file, `-` for standard input, or a built-in scene. A file wins over a scene of its name.
    pub fn open(name: &Path, reading: Reading) -> Result<Self> {
        let is_stdin = name == Path::new("-");
        let built_in = BUILT_IN
            .iter()
            .find(|scene| name.to_str().is_some_and(|name| same_name(scene.0, name)));
        if let Some((name, _)) = built_in.filter(|_| !name.is_file()) {
            return Ok(Self::built_in(name)?.question(None, reading));
        }
        let (content, warning) =
            import::open(name, reading.options).map_err(|error| {
                match nearest(
                    &name.to_string_lossy(),
                    BUILT_IN.iter().map(|scene| scene.0),
                ) {
                    _ if is_stdin || name.exists() => error,
                    Some(scene) => error.help(format!("did you mean the scene `{scene}`?")),
                    None if name.extension().is_some() => error,
                    None => error.help("`glowtube list scenes` names the built-in scenes"),
                }
            })?;
        let kind = if let Content::Drawing(kind, ..) = content {
            Some(kind)
        } else {
            None
        };
        let mut input = match content {
            Content::Text(text) => {
                let title = if is_stdin {
                    "standard input".into()
                } else {
                    name.display().to_string()
                };
                let mut folder = Folder::of(name);
                let scene = Scene::new(Document::new(title, text), &mut folder)?;
                Self {
                    files: folder.files,
                    ..Self::from_scene(scene)
                }
            }
            Content::Sound(samples) => Self::from_sound(samples, reading.knobs)?,
            Content::Drawing(kind, drawing, sound) => Self {
                soundtrack: sound.map(|samples| Track::new(samples, Knobs::default())),
                ..Self::from_drawing(kind, drawing)?
            },
        };
        input.files.extend(name.is_file().then(|| name.into()));
        input.warn(warning);
        Ok(input.question(kind, reading))
    }

    pub fn built_in(name: &str) -> Result<Self> {
        Scene::built_in(name).map(Self::from_scene)
    }

    fn new(source: Source, displays: Displays, tubes: Vec<Tube>) -> Self {
        let (heading, files, warnings) = Default::default();
        Self {
            heading,
            source,
            soundtrack: None,
            displays,
            tubes,
            needs_scaling: false,
            files,
            stepper: None,
            warnings,
        }
    }

    fn from_scene(scene: Scene) -> Self {
        let heading =
            [scene.title(), scene.caption()].map(|line| line.unwrap_or_default().to_owned());
        let tubes = scene.tubes().to_vec();
        let implied = match &tubes[..] {
            [] => Displays::Raster,
            [only] => only.display.into(),
            _ => Displays::Both,
        };
        let displays = scene.displays().unwrap_or(implied);
        Self {
            heading,
            ..Self::new(Source::Drawing(Arc::new(scene)), displays, tubes)
        }
    }

    fn from_drawing(kind: Kind, drawing: Arc<dyn Drawing>) -> Result<Self> {
        let (displays, tubes) = match kind {
            Kind::Picture => (Displays::Raster, Vec::new()),
            Kind::Video => (Displays::Raster, vec![Tube::preset("tv-ntsc")?]),
            Kind::Svg => (Displays::Vector, vec![fast_enough(&*drawing)?]),
            Kind::Tek => (Displays::Vector, vec![Tube::preset("tek4014")?]),
        };
        let needs_scaling = drawing.size().pixels() > LARGEST_PIXEL_ART;
        Ok(Self {
            needs_scaling,
            ..Self::new(Source::Drawing(drawing), displays, tubes)
        })
    }

    pub fn from_sound(samples: Arc<dyn Samples>, knobs: Knobs) -> Result<Self> {
        let (track, lacks_z) = (
            Track::new(Arc::clone(&samples), knobs),
            knobs.uses_z && samples.channels() < 3,
        );
        let input = Self {
            soundtrack: Some(track.clone()),
            ..Self::new(
                Source::Signal(track),
                Displays::Vector,
                vec![Tube::preset("scope")?],
            )
        };
        input.warn(lacks_z.then(|| "the sound has no third channel, so the beam stays on".into()));
        Ok(input)
    }

    /// Step mode, on a tube whose pixels are distinct.
    pub fn from_stepper(stepper: Stepper) -> Result<Self> {
        let tube = Tube {
            line_dim: 0.17,
            line_bright: 0.22,
            ..Tube::preset("pvm")?
        };
        Ok(Self {
            stepper: Some(stepper.clone()),
            ..Self::new(
                Source::Drawing(Arc::new(stepper)),
                Displays::Raster,
                vec![tube],
            )
        })
    }

    pub fn drawing(&self) -> Option<&Arc<dyn Drawing>> {
        if let Source::Drawing(drawing) = &self.source {
            Some(drawing)
        } else {
            None
        }
    }

    pub fn signal(&self) -> Option<&Track> {
        if let Source::Signal(track) = &self.source {
            Some(track)
        } else {
            None
        }
    }

    /// How long it plays for, if it says.
    pub fn duration(&self) -> Option<Seconds> {
        self.drawing()
            .map_or_else(|| self.signal()?.duration(), |drawing| drawing.duration())
    }

    /// Its length, if there is nothing left of it to show at `time`.
    pub fn end_before(&self, time: Seconds) -> Option<Seconds> {
        match &self.source {
            Source::Signal(track) => (!track.knobs.loops
                && track
                    .samples
                    .read((time.0 * track.rate()) as u64, &mut [[0.0; 3]])
                    == 0)
                .then(|| track.duration())?,
            Source::Drawing(drawing) => drawing
                .duration()
                .filter(|length| *length <= time && drawing.at(time).items.is_empty()),
        }
    }

    /// Warns of options that are for another `kind` of input.
    fn question(
        self,
        kind: Option<Kind>,
        Reading {
            options,
            knobs,
            is_for_several,
        }: Reading,
    ) -> Self {
        let strays = [
            (
                kind != Some(Kind::Tek) && (options.page.is_some() || options.baud.is_some()),
                "--page and --baud are for Tektronix streams",
            ),
            (
                kind != Some(Kind::Svg) && options.hatches,
                "--hatch is for SVG",
            ),
            (
                self.signal().is_none()
                    && Knobs {
                        uses_z: false,
                        ..knobs
                    } != Knobs::default(),
                "--gain, --swap, --invert, --sweep and --loop are for XY audio",
            ),
        ];
        strays.into_iter().for_each(|(is_given, warning)| {
            self.warn((is_given && !is_for_several).then(|| warning.into()))
        });
        self
    }

    fn warn(&self, warning: Option<String>) {
        lock(&self.warnings).extend(warning);
    }

    /// What the user should be told, each thing once.
    pub fn take_warnings(&self) -> Vec<String> {
        let mut warnings = std::mem::take(&mut *lock(&self.warnings));
        warnings.extend(
            self.drawing()
                .into_iter()
                .flat_map(|drawing| drawing.take_warnings()),
        );
        warnings.extend(
            self.soundtrack
                .iter()
                .flat_map(|track| track.samples.take_warnings()),
        );
        warnings
    }

    /// The input held at one picture, so that a still can wait for the phosphor without moving on.
    pub fn held(&self) -> Self {
        let hold = |drawing: &Arc<dyn Drawing>| {
            Source::Drawing(Arc::new(Still {
                size: drawing.size(),
                list: drawing.poster(),
            }))
        };
        self.with_source(self.drawing().map_or_else(|| self.source.clone(), hold))
    }

    pub fn with_source(&self, source: Source) -> Self {
        Self {
            source,
            ..self.clone()
        }
    }
}

/// The usual colour tube with a finer spot, sped up as much as `drawing` needs not to flicker. Its name says by how much.
///
/// A drawing made for paper was never kept within a beam's budget, and its owner wants to see it.
fn fast_enough(drawing: &dyn Drawing) -> Result<Tube> {
    let usual = Tube::preset("color-vector")?;
    let (tube, list) = (
        Tube {
            spot: 0.0008,
            exposure: 1.35,
            glow: 0.18,
            halation: 0.04,
            ..usual
        },
        drawing.poster(),
    );
    let budget = DisplayProcessor::new(&tube, drawing.size())
        .trace(list.items.iter().enumerate())
        .budget();
    let (area, load) = (
        drawing
            .size()
            .aspect()
            .min(16.0 / 9.0 / drawing.size().aspect()),
        budget.draw_time() / Hertz(tube.refresh_hz).period(),
    );
    if load <= 1.0 {
        return Ok(tube);
    }
    let factor = (load * 1.05)
        .ceil()
        .min(1000.0 / tube.writing_speed)
        .floor();
    // So many lines overlap that the whole would burn out; the mean light is held to a third of white.
    let mean_light = budget.lit_length * tube.spot * 3.3 * tube.exposure / area;
    Ok(Tube {
        name: format!("{} x{factor}", tube.name),
        writing_speed: tube.writing_speed * factor,
        move_speed: (tube.move_speed * factor).min(1000.0),
        settle_us: tube.settle_us / factor,
        dwell_us: tube.dwell_us / factor,
        amplifier_mhz: 0.0,
        reorder: true,
        exposure: (tube.exposure / (3.0 * mean_light).max(1.0)).max(0.01),
        ..tube
    })
}
