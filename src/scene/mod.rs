//! From a RON scene to its display list at any moment.

mod attributes;
mod builtin;
mod camera;
mod check;
mod compound;
mod evaluate;
mod finish;
mod hiding;
mod inherited;
mod kept;
#[cfg(test)]
mod labour_tests;
mod lettering;
mod loader;
mod meshes;
mod number;
mod overlay;
mod palette;
mod pictures;
mod shapes;
#[cfg(test)]
mod shot_tests;
mod solids;
mod sound;
mod surface;
mod syntax;
#[cfg(test)]
mod tests;
mod turntable;
mod unmoving;
mod visit;
mod wireframe;

#[cfg(any(test, feature = "controls"))]
pub use builtin::LESSONS;
#[cfg(feature = "web")]
pub use builtin::SHIP;
pub use builtin::{BUILT_IN, STARTER};
pub use loader::{Loaded, Loader};
pub use overlay::Overlay;
pub use syntax::{Displays, Rule};

use crate::display_list::{Camera, Color, DisplayList, Drawing, Palette};
use crate::error::{Error, Result};
use crate::hardware::Tube;
use crate::notation::{Bookmark, BuiltIn, Document, Fault};
use crate::script::Script;
use crate::sync::lock;
use crate::units::{Resolution, Seconds};
use crate::xy::Track;
use builtin::BuiltInFiles;
use check::Findings;
use evaluate::{Evaluator, MOST_WORK, Outcome, Stop};
use inherited::Inherited;
use std::sync::{Arc, Mutex};
use syntax::{SceneFile, SceneItem};
use unmoving::Unmoving;

/// The most places in one scene that are warned about while it plays.
const MOST_WARNINGS: usize = 16;

/// For the first moments of all the shots together, whose unmoving parts are kept.
const MOST_WORK_IN_SHOTS: usize = 2 * MOST_WORK;
/// Each shot's pages are this far from the last one's, so that every cut erases a storage tube.
const PAGES_IN_A_SHOT: i64 = 1 << 32;

/// A checked scene in the format of `docs/scenes.md`, ready to be shown.
#[derive(Debug)]
pub struct Scene {
    document: Document,
    file: SceneFile,
    tubes: Vec<Tube>,
    is_still: bool,
    /// The palette as it is written, at time 0.
    first_colors: Vec<Color>,
    /// The list at time 0.
    first: Arc<DisplayList>,
    unmoving: Vec<Unmoving>,
    /// The same for each shot.
    unmoving_in_shots: Vec<Vec<Unmoving>>,
    script: Arc<Script>,
    warnings: Mutex<Warnings>,
}

#[derive(Debug, Default)]
struct Warnings {
    unread: Vec<String>,
    /// The places that have been warned about.
    given: Vec<Bookmark>,
}

/// A scene at one moment.
struct Evaluation {
    list: DisplayList,
    /// The limit that cut the list short, if one did.
    stopped: Option<Fault>,
}

impl Scene {
    /// One of the scenes that `glowtube list scenes` names.
    pub(crate) fn built_in(name: &str) -> Result<Self> {
        Self::new(BuiltIn::find("scene", name, BUILT_IN)?, &mut BuiltInFiles)
    }

    pub(crate) fn new(document: Document, loader: &mut dyn Loader) -> Result<Self> {
        let file: SceneFile = document.parse()?;
        let mut findings =
            check::check(&file, &document, loader).map_err(|fault| document.report(fault))?;
        let mut tubes = Vec::new();
        for (tube, place) in file.tubes.iter().zip(document.elements("tubes")) {
            tubes.push(tube.build(&document, place)?);
        }
        let mut scene = Self {
            first_colors: Evaluator::new(&file, Seconds::ZERO).written_palette(&file),
            tubes,
            document,
            file,
            is_still: findings.is_still,
            first: Arc::default(),
            unmoving: Vec::new(),
            unmoving_in_shots: Vec::new(),
            script: Arc::new(std::mem::take(&mut findings.script)),
            warnings: Mutex::new(Warnings {
                unread: std::mem::take(&mut findings.warnings),
                given: Vec::new(),
            }),
        };
        scene.evaluate_first(&findings)?;
        Ok(scene)
    }

    /// Makes the list at time 0, and keeps the stretches of items that never move.
    fn evaluate_first(&mut self, findings: &Findings) -> Result<()> {
        if !self.is_still {
            self.find_unmoving(findings)
                .map_err(|fault| self.document.report(fault))?;
        }
        let first = self.evaluate(Seconds::ZERO);
        if let Some(fault) = first.stopped {
            return Err(self.document.report(fault));
        }
        self.first = Arc::new(first.list);
        Ok(())
    }

    fn find_unmoving(&mut self, findings: &Findings) -> std::result::Result<(), Fault> {
        let mut evaluator = Evaluator::new(&self.file, Seconds::ZERO);
        self.unmoving = unmoving::find(
            &mut evaluator,
            self.file.items(),
            &findings.moves,
            &self.root(),
        )?;
        self.warn_of_dropped(&evaluator, Seconds::ZERO);
        let mut work = 0;
        for (number, shot) in self.file.shots.iter().enumerate() {
            let start = self.script.chapters[number].span.start;
            let mut evaluator = Evaluator::new(&self.file, start);
            evaluator.enter(shot, Seconds::ZERO);
            let moves = &findings.moves_in_shots[number];
            let found = unmoving::find(&mut evaluator, &shot.items, moves, &self.root())?;
            self.unmoving_in_shots.push(found);
            self.warn_of_dropped(&evaluator, start);
            work += evaluator.work;
            if work > MOST_WORK_IN_SHOTS {
                let message = format!(
                    "by this one, the shots pass the limit of {MOST_WORK_IN_SHOTS} points and repeats in all"
                );
                return Err(Fault::saying(message, shot.duration.mark));
            }
        }
        Ok(())
    }

    fn root(&self) -> Inherited {
        Inherited::root(self.file.size().height)
    }

    fn evaluate(&self, time: Seconds) -> Evaluation {
        let mut evaluator = Evaluator::new(&self.file, time);
        let mut page = match &self.file.page {
            Some(page) => evaluator.unchecked(page).floor() as i64,
            None => 0,
        };
        evaluator.keeps = true;
        let mut outcome = self.gather(&mut evaluator, self.file.items(), &self.unmoving);
        if let Some(number) = self.script.number_at(time) {
            page = page.wrapping_add(number as i64 * PAGES_IN_A_SHOT);
            let shot = &self.file.shots[number];
            evaluator.enter(shot, self.script.action_time(time));
            let unmoving = &self.unmoving_in_shots[number];
            outcome = outcome.and_then(|()| self.gather(&mut evaluator, &shot.items, unmoving));
        }
        let stopped = match outcome {
            Err(Stop::OverLimit(fault)) => Some(fault),
            Err(Stop::NotFinite(_)) | Ok(()) => None,
        };
        self.warn_of_dropped(&evaluator, time);
        let mut items = evaluator.finished;
        items.append(evaluator.items.into());
        let palette = self.file.palette.is_some().then(|| {
            Arc::new(Palette {
                colors: evaluator.palette,
                first_colors: self.first_colors.clone(),
            })
        });
        Evaluation {
            list: DisplayList {
                items,
                page,
                palette,
            },
            stopped,
        }
    }

    /// Goes through `sources`, evaluating only those that no unmoving stretch stands for.
    fn gather<'a>(
        &'a self,
        evaluator: &mut Evaluator<'a>,
        sources: &'a [SceneItem],
        unmoving: &[Unmoving],
    ) -> Outcome<()> {
        let root = self.root();
        let mut unmoving = unmoving.iter().peekable();
        let mut next = 0;
        while let Some(item) = sources.get(next) {
            let Some(stretch) = unmoving.next_if(|stretch| stretch.sources.start == next) else {
                evaluator.draw(item, &root)?;
                next += 1;
                continue;
            };
            if stretch.part.recurs {
                evaluator.share(stretch.part.clone());
            } else {
                evaluator.items.extend_from_slice(&stretch.part.items);
            }
            next = stretch.sources.end;
        }
        Ok(())
    }

    fn warn_of_dropped(&self, evaluator: &Evaluator<'_>, time: Seconds) {
        for &mark in &evaluator.dropped {
            let message = format!(
                "this is not a finite number at t = {:.3}, so its item is left out",
                time.0
            );
            self.warn(Error::new(message), mark);
        }
    }

    fn warn(&self, warning: Error, mark: Bookmark) {
        let mut warnings = lock(&self.warnings);
        if warnings.given.len() < MOST_WARNINGS && !warnings.given.contains(&mark) {
            let placed = self.document.locate(warning, mark);
            warnings.given.push(mark);
            warnings.unread.push(placed.summary());
        }
    }

    pub(crate) fn title(&self) -> Option<&str> {
        Some(&self.file.title.as_ref()?.0)
    }

    /// What to notice.
    pub(crate) fn caption(&self) -> Option<&str> {
        Some(&self.file.caption.as_ref()?.0)
    }

    pub(crate) fn soundtrack(&self) -> Option<&Track> {
        self.file.sound.get().map(|track| &**track)
    }

    pub(crate) fn displays(&self) -> Option<Displays> {
        self.file.display
    }

    pub(crate) fn overlays(&self) -> &[Overlay] {
        &self.file.overlays
    }

    /// The one or two tubes that it asks for, if any. See [`size`](Self::size) for an example.
    #[must_use]
    pub fn tubes(&self) -> &[Tube] {
        &self.tubes
    }
}

impl Drawing for Scene {
    fn size(&self) -> Resolution {
        self.file.size()
    }

    fn at(&self, time: Seconds) -> Arc<DisplayList> {
        if self.is_still || time == Seconds::ZERO {
            return Arc::clone(&self.first);
        }
        let Evaluation { list, stopped } = self.evaluate(time);
        if let Some(Fault { error, mark }) = stopped {
            let advice = format!("at t = {:.3} the rest is left out", time.0);
            self.warn(error.help(advice), mark);
        }
        Arc::new(list)
    }

    fn is_still(&self) -> bool {
        self.is_still
    }

    fn duration(&self) -> Option<Seconds> {
        let stated = self
            .file
            .duration
            .as_ref()
            .map(|duration| Seconds(duration.value.0));
        stated
            .or(self.script.length())
            .or_else(|| self.soundtrack()?.duration())
    }

    fn camera(&self, time: Seconds) -> Camera {
        self.camera_at(time)
    }

    fn script(&self) -> Option<&Arc<Script>> {
        Some(&self.script)
    }

    fn take_warnings(&self) -> Vec<String> {
        std::mem::take(&mut lock(&self.warnings).unread)
    }
}
