//! A stream of scenes. One that is bad is reported with its number, and skipped.

use super::{Begun, Bytes, LIVE_RATE, Supply};
use crate::error::{Error, Result};
use crate::geometry::solid::Solid;
use crate::host::stream::{Arrivals, Picture, Rewind};
use crate::monitor::Source;
use crate::notation::{Document, LARGEST_FILE, Piece, Splitter, decode_text};
use crate::open::Folder;
use crate::open::candidate::Candidate;
use crate::open::content::Reader;
use crate::scene::{Loaded, Loader, Scene};
use crate::selection::{Input, Trouble};
use crate::sync::lock;
use crate::xy::Track;
use std::collections::{HashMap, HashSet};
use std::path::Path;
use std::sync::{Arc, Mutex};

/// With no good scene among the first so many, it is no stream of scenes at all.
const MOST_BAD_AT_FIRST: usize = 100;
/// A sender can go wrong sixty times a second. After so many faults, only one in so many is told.
const FAULTS_TOLD: u64 = 100;
const MOST_WARNINGS: usize = 16;
/// Files of each kind that are kept for the scenes to come.
const MOST_FILES_KEPT: usize = 64;

pub fn open(reader: Reader<'_>, candidate: Candidate, path: &Path) -> Result<Input> {
    let Supply {
        name,
        bytes,
        reopen,
    } = Supply::of(candidate)?;
    let parser = Arc::new(Mutex::new(Parser {
        name,
        files: KeptFiles::new(Folder::of(path, reader.options, reader.trouble)),
        trouble: reader.trouble.clone(),
        told_until: 0,
        faults: 0,
        warnings: HashSet::new(),
    }));
    let mut scenes = Scenes::new(bytes, &parser);
    let (skipped, first) = scenes.first_good(reader)?;
    let rewind = reopen.map(|reopen| -> Rewind {
        Box::new(move || match reopen() {
            Ok(bytes) => Scenes::new(bytes, &parser).arrivals(),
            Err(cause) => {
                lock(&parser).fail(cause);
                Box::new(std::iter::empty())
            }
        })
    });
    let begun = Begun {
        skipped,
        first: first.clone(),
        rest: scenes.arrivals(),
        rate: reader.options.scene_rate.unwrap_or(LIVE_RATE),
        rewind,
    };
    let is_live = begun.is_live(reader);
    let footage = begun.footage(reader)?;
    Ok(Input {
        source: Source::Drawing(footage.clone()),
        footage: (!is_live).then_some(footage),
        is_streamed: true,
        ..Input::from_scene(first)
    })
}

struct Scenes {
    splitter: Splitter<Bytes>,
    /// Of the last, from 1.
    number: u64,
    parser: Arc<Mutex<Parser>>,
}

impl Scenes {
    fn new(bytes: Bytes, parser: &Arc<Mutex<Parser>>) -> Self {
        Self {
            splitter: Splitter::new(bytes),
            number: 0,
            parser: Arc::clone(parser),
        }
    }

    /// With the number of bad ones before it.
    fn first_good(&mut self, reader: Reader<'_>) -> Result<(usize, Arc<Scene>)> {
        let mut first_fault = None;
        for (skipped, scene) in self.by_ref().take(MOST_BAD_AT_FIRST).enumerate() {
            match scene {
                Ok(scene) => return Ok((skipped, scene)),
                Err(error) if first_fault.is_none() => {
                    // Until there is a window, nothing else would say why not.
                    if reader.options.is_live {
                        reader.options.announce(&format!(
                            "waiting for a better scene than {}",
                            error.summary()
                        ));
                    }
                    first_fault = Some(error);
                }
                Err(_) => {}
            }
        }
        let parser = lock(&self.parser);
        parser.trouble.check()?;
        Err(first_fault.unwrap_or_else(|| Error::new(format!("{} has no scene", parser.name))))
    }

    fn arrivals(self) -> Arrivals {
        Box::new(self.map(|scene| Some(scene.ok()? as Picture)))
    }
}

impl Iterator for Scenes {
    type Item = Result<Arc<Scene>>;

    fn next(&mut self) -> Option<Self::Item> {
        loop {
            let piece = self.splitter.next_piece();
            let mut parser = lock(&self.parser);
            let piece = piece.unwrap_or_else(|cause| {
                parser.fail(cause);
                None
            });
            let text = match piece? {
                Piece::Scene(text) => Some(text),
                Piece::TooLong => None,
                Piece::Stray => {
                    parser.note_stray(self.number);
                    continue;
                }
            };
            self.number += 1;
            return Some(parser.parse(text, self.number));
        }
    }
}

struct Parser {
    name: String,
    files: KeptFiles,
    trouble: Trouble,
    /// The last scene that has been reported on. A file is read again to go back in it.
    told_until: u64,
    faults: u64,
    /// Those that have been given.
    warnings: HashSet<String>,
}

impl Parser {
    /// `text` is `None` if it was too long.
    fn parse(&mut self, text: Option<Vec<u8>>, number: u64) -> Result<Arc<Scene>> {
        let name = format!("scene {number} of {}", self.name);
        let scene = match text {
            Some(text) => {
                let document = Document::new(&name, decode_text(text.trim_ascii_start()));
                Scene::new(document, &mut self.files)
            }
            None => Err(Error::new(format!(
                "{name} is larger than the limit of {} MiB",
                LARGEST_FILE >> 20
            ))),
        };
        if number > self.told_until {
            self.told_until = number;
            match &scene {
                Ok(scene) => self.pass_on(scene.take_warnings(), &name),
                Err(error) => self.complain(format!("skipped {}", error.summary())),
            }
        }
        scene.map(Arc::new)
    }

    /// Each only once, though every scene may have it.
    fn pass_on(&mut self, warnings: Vec<String>, name: &str) {
        for warning in warnings {
            if self.warnings.len() < MOST_WARNINGS
                && self.warnings.insert(warning.replace(name, ""))
            {
                self.trouble.warn(warning);
            }
        }
    }

    fn note_stray(&mut self, after: u64) {
        if after >= self.told_until {
            let name = &self.name;
            self.complain(format!(
                "skipped text that is no scene, after scene {after} of {name}"
            ));
        }
    }

    fn complain(&mut self, complaint: String) {
        self.faults += 1;
        if self.faults < FAULTS_TOLD {
            self.trouble.warn(complaint);
        } else if self.faults.is_multiple_of(FAULTS_TOLD) {
            let faults = self.faults;
            self.trouble.warn(format!(
                "{complaint}; that makes {faults} faults, and now only one in {FAULTS_TOLD} is told"
            ));
        }
    }

    fn fail(&self, cause: std::io::Error) {
        self.trouble.fail(Error::cannot("read", &self.name, cause));
    }
}

/// A folder whose files are read once, however many scenes place them.
struct KeptFiles {
    folder: Folder,
    pictures: HashMap<String, Loaded>,
    models: HashMap<String, (Arc<Solid>, Option<String>)>,
    sounds: HashMap<String, Track>,
}

impl KeptFiles {
    fn new(folder: Folder) -> Self {
        Self {
            folder,
            pictures: HashMap::new(),
            models: HashMap::new(),
            sounds: HashMap::new(),
        }
    }
}

fn kept<T: Clone>(
    files: &mut HashMap<String, T>,
    folder: &mut Folder,
    name: &str,
    load: fn(&mut Folder, &str) -> Result<T>,
) -> Result<T> {
    if let Some(file) = files.get(name) {
        return Ok(file.clone());
    }
    if files.len() == MOST_FILES_KEPT {
        files.clear();
    }
    folder.files.clear();
    let file = load(folder, name)?;
    files.insert(name.into(), file.clone());
    Ok(file)
}

impl Loader for KeptFiles {
    fn load(&mut self, name: &str) -> Result<Loaded> {
        kept(&mut self.pictures, &mut self.folder, name, Folder::load)
    }

    fn load_model(&mut self, name: &str) -> Result<(Arc<Solid>, Option<String>)> {
        kept(&mut self.models, &mut self.folder, name, Folder::load_model)
    }

    fn load_sound(&mut self, name: &str) -> Result<Track> {
        kept(&mut self.sounds, &mut self.folder, name, Folder::load_sound)
    }
}
