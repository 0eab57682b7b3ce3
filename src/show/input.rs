//! An input of any kind, recognised by its content.

use crate::display_list::{DisplayList, Drawing, Still};
use crate::error::{Error, Result, nearest};
use crate::hardware::Tube;
use crate::import;
use crate::lesson::Stepper;
use crate::monitor::Source;
use crate::notation::{Document, decode_text, read_limited, same_name};
use crate::scene::{BUILT_IN, Displays, Scene};
use crate::units::Seconds;
use std::path::{Path, PathBuf};
use std::sync::Arc;

const SUPPORTED: &str = "glowtube reads RON scenes and PNG, JPEG and GIF pictures";

#[derive(Clone)]
pub struct Input {
    /// A title, and what to notice.
    pub heading: [String; 2],
    pub source: Source,
    /// The displays that it asks for, or that suit it.
    pub displays: Displays,
    /// The tubes that it asks for.
    pub tubes: Vec<Tube>,
    /// Whether it is a photograph too large to be a frame buffer as it stands.
    pub needs_scaling: bool,
    /// The files that it was read from.
    pub files: Vec<PathBuf>,
    pub stepper: Option<Stepper>,
}

impl Input {
    /// `name` is a file, `-` for standard input, or a built-in scene. A file wins over a scene of its name.
    pub fn open(name: &Path) -> Result<Self> {
        let built_in = BUILT_IN.iter().find(|scene| name.to_str().is_some_and(|name| same_name(scene.0, name)));
        if name == Path::new("-") {
            return Self::from_bytes(&read_limited(std::io::stdin().lock(), name)?, "standard input", Path::new(""));
        } else if let Some((name, _)) = built_in.filter(|_| !name.is_file()) {
            return Self::built_in(name);
        }
        let file = std::fs::File::open(name).map_err(|cause| {
            let scene = nearest(&name.to_string_lossy(), BUILT_IN.iter().map(|scene| scene.0));
            let help = scene.map_or("`glowtube list scenes` names the built-in scenes".into(), |scene| {
                format!("did you mean the scene `{scene}`?")
            });
            Error::io("read", name, cause).help(help)
        })?;
        let mut input =
            Self::from_bytes(&read_limited(file, name)?, &name.display().to_string(), name.parent().unwrap_or(name))?;
        input.files.push(name.into());
        Ok(input)
    }

    pub fn built_in(name: &str) -> Result<Self> {
        Scene::built_in(name).map(Self::from_scene)
    }

    fn from_bytes(bytes: &[u8], name: &str, folder: &Path) -> Result<Self> {
        if let Some(drawing) = import::drawing(bytes, name) {
            let drawing = drawing?;
            let needs_scaling = drawing.size().pixels() > 1024 * 768;
            return Ok(Self { needs_scaling, ..Self::new(drawing, Displays::Raster) });
        }
        let text = decode_text(bytes);
        if !text.contains("Scene") && text.chars().take(4096).any(|c| c.is_control() && !c.is_whitespace()) {
            return Err(Error::new(format!("{name} seems to be binary data of no known kind")).help(SUPPORTED));
        }
        Ok(Self::from_scene(Scene::new(Document::new(name, text), folder)?))
    }

    fn new(drawing: Arc<dyn Drawing>, displays: Displays) -> Self {
        let source = Source::Drawing(drawing);
        Self {
            heading: Default::default(),
            source,
            displays,
            tubes: Vec::new(),
            needs_scaling: false,
            files: Vec::new(),
            stepper: None,
        }
    }

    fn from_scene(scene: Scene) -> Self {
        let heading = [scene.title(), scene.caption()].map(|line| line.unwrap_or_default().to_owned());
        let (tubes, files) = (scene.tubes().to_vec(), scene.files().to_vec());
        let implied = match &tubes[..] {
            [] => Displays::Raster,
            [only] => only.display.into(),
            _ => Displays::Both,
        };
        let displays = scene.displays().unwrap_or(implied);
        Self { heading, tubes, files, ..Self::new(Arc::new(scene), displays) }
    }

    /// Step mode, on a tube whose pixels are distinct.
    pub fn from_stepper(stepper: Stepper) -> Result<Self> {
        let mut tube = Tube::preset("pvm")?;
        (tube.line_dim, tube.line_bright, tube.halation) = (0.17, 0.24, 0.015);
        Ok(Self { tubes: vec![tube], stepper: Some(stepper.clone()), ..Self::new(Arc::new(stepper), Displays::Raster) })
    }

    pub fn drawing(&self) -> Option<&Arc<dyn Drawing>> {
        let Source::Drawing(drawing) = &self.source;
        Some(drawing)
    }

    /// How long it plays for, if it says.
    pub fn duration(&self) -> Option<Seconds> {
        self.drawing()?.duration()
    }

    pub fn take_warnings(&self) -> Vec<String> {
        self.drawing().map(|drawing| drawing.take_warnings()).unwrap_or_default()
    }

    /// The input held at its first picture, so that a still can wait for the phosphor without moving on.
    pub fn held(&self) -> Self {
        let hold = |drawing: &Arc<dyn Drawing>| -> Source {
            let list: Arc<DisplayList> = drawing.at(Seconds::ZERO);
            Source::Drawing(Arc::new(Still { size: drawing.size(), list }))
        };
        Self { source: self.drawing().map_or_else(|| self.source.clone(), hold), ..self.clone() }
    }
}
