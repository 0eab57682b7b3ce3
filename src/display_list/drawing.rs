//! Display lists over time.

use super::{Camera, DisplayList, Image, Origin, Pen, Primitive, TimedPath};
use crate::broadcast::Waveform;
use crate::geometry::{Rect, map_rect, pixel_bounds};
use crate::script::Script;
use crate::units::{Resolution, Seconds};
use std::sync::Arc;

/// Anything that has a display list at each moment: a scene, a picture, a stream.
pub trait Drawing: Send + Sync {
    /// The scene spans −0.5 to this size − 0.5.
    fn size(&self) -> Resolution;

    fn origin(&self) -> Origin {
        Origin::Drawn
    }

    /// The samples, if its origin is a signal.
    fn waveform(&self) -> Option<Arc<dyn Waveform>> {
        None
    }

    /// What a refreshed vector tube follows in place of the lists, if the drawing times its own beam.
    fn timed_path(&self) -> Option<Arc<dyn TimedPath>> {
        None
    }

    /// The list in force at `time`. The same `Arc` twice means that nothing has changed.
    fn at(&self, time: Seconds) -> Arc<DisplayList>;

    /// The list that a still shows: a scene's first, a stream's last.
    fn poster(&self) -> Arc<DisplayList> {
        self.at(Seconds::ZERO)
    }

    /// Whether the list is the same at all times.
    fn is_still(&self) -> bool;

    /// How long it plays for, if it says.
    fn duration(&self) -> Option<Seconds> {
        None
    }

    /// The time after which it starts again, if it goes round.
    fn period(&self) -> Option<Seconds> {
        None
    }

    /// Where it asks the camera to look at `time`. That can move though the drawing is still.
    fn camera(&self, _time: Seconds) -> Camera {
        Camera::default()
    }

    /// What it directs besides the picture. Its times are within one [`period`](Self::period).
    fn script(&self) -> Option<&Arc<Script>> {
        None
    }

    /// What the user should be told, each thing once.
    fn take_warnings(&self) -> Vec<String> {
        Vec::new()
    }
}

/// A drawing that never changes.
pub struct Still {
    pub size: Resolution,
    pub list: Arc<DisplayList>,
}

/// A drawing that is held at its poster, with the camera where it starts.
pub struct Held {
    still: Still,
    origin: Origin,
    waveform: Option<Arc<dyn Waveform>>,
    camera: Camera,
    script: Option<Arc<Script>>,
}

impl Held {
    pub fn of(drawing: &dyn Drawing) -> Self {
        Self {
            still: Still {
                size: drawing.size(),
                list: drawing.poster(),
            },
            origin: drawing.origin().held(),
            waveform: drawing.waveform(),
            camera: drawing.camera(Seconds::ZERO),
            script: drawing.script().map(|script| Arc::new(script.held())),
        }
    }
}

impl Drawing for Held {
    fn size(&self) -> Resolution {
        self.still.size
    }

    fn origin(&self) -> Origin {
        self.origin
    }

    fn waveform(&self) -> Option<Arc<dyn Waveform>> {
        self.waveform.clone()
    }

    fn at(&self, time: Seconds) -> Arc<DisplayList> {
        self.still.at(time)
    }

    fn is_still(&self) -> bool {
        true
    }

    fn camera(&self, _: Seconds) -> Camera {
        self.camera
    }

    fn script(&self) -> Option<&Arc<Script>> {
        self.script.as_ref()
    }
}

impl DisplayList {
    /// `image` stretched over the whole of a scene of the given size.
    pub(crate) fn picture(scene: Resolution, image: Image) -> Self {
        Self::picture_over(pixel_bounds(scene), image)
    }

    /// `image` stretched over `area`.
    pub(crate) fn picture_over(area: Rect, image: Image) -> Self {
        let placement = map_rect(Rect::new(0.0, 0.0, 1.0, 1.0), area);
        let image = Arc::new(image);
        let mut list = Self::default();
        list.push(Primitive::Pixels { image, placement }, Pen::default());
        list
    }
}

impl Drawing for Still {
    fn size(&self) -> Resolution {
        self.size
    }

    fn at(&self, _: Seconds) -> Arc<DisplayList> {
        Arc::clone(&self.list)
    }

    fn is_still(&self) -> bool {
        true
    }
}
