//! From a RON scene to its display list at any moment.

mod attributes;
mod builtin;
mod check;
mod compound;
mod evaluate;
mod finish;
mod hiding;
mod inherited;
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
mod solids;
mod surface;
mod syntax;
#[cfg(test)]
mod tests;
mod turntable;
mod unmoving;
mod visit;
mod wireframe;

#[cfg(any(test, feature = "window"))]
pub use builtin::LESSONS;
pub use builtin::{BUILT_IN, STARTER};
pub use loader::{Loaded, Loader};
pub use overlay::Overlay;
pub use syntax::{Displays, Rule};

use crate::display_list::{Camera, Color, DisplayList, Drawing, Items, Palette};
use crate::error::{Error, Result};
use crate::geometry::Point;
use crate::hardware::Tube;
use crate::notation::{Bookmark, BuiltIn, Document, Fault, Finite};
use crate::sync::lock;
use crate::units::{Resolution, Seconds};
use compound::Coordinates;
use evaluate::{Evaluator, Outcome, Stop};
use inherited::Inherited;
use loader::NoFiles;
use number::Number;
use std::sync::{Arc, Mutex};
use syntax::{SceneFile, Xy};
use unmoving::Unmoving;

/// The most places in one scene that are warned about while it plays.
const MOST_WARNINGS: usize = 16;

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
        Self::new(BuiltIn::find("scene", name, BUILT_IN)?, &mut NoFiles)
    }

    pub(crate) fn new(document: Document, loader: &mut dyn Loader) -> Result<Self> {
        let file: SceneFile = document.parse()?;
        let findings =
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
            warnings: Mutex::new(Warnings {
                unread: findings.warnings,
                given: Vec::new(),
            }),
        };
        scene.evaluate_first(&findings.moves)?;
        Ok(scene)
    }

    /// Makes the list at time 0, and keeps the stretches of it that never move.
    ///
    /// `moves` says, for each top-level item, whether it depends on time.
    fn evaluate_first(&mut self, moves: &[bool]) -> Result<()> {
        let mut ends = Vec::new();
        let mut first = self.evaluate(Seconds::ZERO, |end| ends.push(end));
        if let Some(fault) = first.stopped {
            return Err(self.document.report(fault));
        }
        if !self.is_still
            && let Some(whole) = first.list.items.parts().first()
        {
            self.unmoving = unmoving::find(&whole.items, moves, &ends);
        }
        // Made again if it can share its parts with later lists.
        if self.unmoving.iter().any(|stretch| stretch.part.recurs) {
            first = self.evaluate(Seconds::ZERO, |_| ());
        }
        self.first = Arc::new(first.list);
        Ok(())
    }

    /// `made` hears where in the list each top-level item ends, if it had to be evaluated.
    fn evaluate(&self, time: Seconds, made: impl FnMut(usize)) -> Evaluation {
        let mut evaluator = Evaluator::new(&self.file, time);
        let mut items = Items::default();
        let stopped = match self.gather(&mut evaluator, &mut items, made) {
            Err(Stop::OverLimit(fault)) => Some(fault),
            Err(Stop::NotFinite(_)) | Ok(()) => None,
        };
        let page = match &self.file.page {
            Some(page) => evaluator.unchecked(page).floor() as i64,
            None => 0,
        };
        for mark in evaluator.dropped {
            let message = format!(
                "this is not a finite number at t = {:.3}, so its item is left out",
                time.0
            );
            self.warn(Error::new(message), mark);
        }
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

    /// Goes through the top-level items, evaluating only those that no unmoving stretch stands for.
    ///
    /// `items` gets everything up to the last shared part; the rest stays in `evaluator`.
    fn gather<'a>(
        &'a self,
        evaluator: &mut Evaluator<'a>,
        items: &mut Items,
        mut made: impl FnMut(usize),
    ) -> Outcome<()> {
        let root = Inherited::root(self.size().height);
        let mut unmoving = self.unmoving.iter().peekable();
        let mut next = 0;
        while let Some(item) = self.file.items.get(next) {
            let Some(stretch) = unmoving.next_if(|stretch| stretch.sources.start == next) else {
                evaluator.draw(item, &root)?;
                made(evaluator.made());
                next += 1;
                continue;
            };
            if stretch.part.recurs {
                items.append(std::mem::take(&mut evaluator.items).into());
                items.append(stretch.part.clone());
                evaluator.earlier = items.len();
            } else {
                evaluator.items.extend_from_slice(&stretch.part.items);
            }
            next = stretch.sources.end;
        }
        Ok(())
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

    pub(crate) fn displays(&self) -> Option<Displays> {
        self.file.display
    }

    pub(crate) fn overlays(&self) -> &[Overlay] {
        &self.file.overlays
    }

    pub(crate) fn tubes(&self) -> &[Tube] {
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
        let Evaluation { list, stopped } = self.evaluate(time, |_| ());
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
        let Finite(seconds) = self.file.duration.as_ref()?.value;
        Some(Seconds(seconds))
    }

    fn camera(&self, time: Seconds) -> Camera {
        let SceneFile { zoom, center, .. } = &self.file;
        if zoom.is_none() && center.is_none() {
            return Camera::default();
        }
        let mut evaluator = Evaluator::new(&self.file, time);
        let mut value = |number: &Number| {
            let value = evaluator.unchecked(number);
            if !value.is_finite()
                && let Number::Formula(formula) = number
            {
                let message = format!(
                    "this is not a finite number at t = {:.3}, so the camera goes without it",
                    time.0
                );
                self.warn(Error::new(message), formula.mark);
            }
            Some(value).filter(|value| value.is_finite())
        };
        let zoom = zoom.as_ref().and_then(|zoom| value(&zoom.value));
        let point = |Coordinates([x, y]): &Xy| Some(Point::new(value(x)?, value(y)?));
        Camera {
            zoom: zoom.map(Camera::held_zoom),
            center: center.as_ref().and_then(point),
        }
    }

    fn take_warnings(&self) -> Vec<String> {
        std::mem::take(&mut lock(&self.warnings).unread)
    }
}
