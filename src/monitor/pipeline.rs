//! A way of driving the beam, joined to the kind of screen that suits it.

use super::shutter::Shot;
use super::{Setup, Source};
use crate::hardware::{Display, Tube};
use crate::raster::{Layout, TOO_MANY_PIXELS, VideoController};
use crate::tube::{Burst, Emission, Exposure, Face, RasterScreen, VectorScreen};
use crate::units::{Hertz, Interval, Seconds};
use crate::vector::{
    DisplayProcessor, Pass, Refresher, TOO_MANY_VECTORS, XyDriver, reference_speed,
};
use std::sync::Arc;

/// Cycles handed to a screen at once. It bounds the memory of a long exposure or a seek.
const BATCH: usize = 6;
/// How much of a signal a storage tube is given again after a seek.
const LONGEST_REPLAY: Seconds = Seconds(5.0);
const NOMINAL_RATE: Hertz = Hertz(60.0);

pub enum Pipeline {
    Raster(VideoController),
    Vector(Box<Refresher>),
    Xy(XyDriver),
}

pub enum Screen {
    Swept(Box<RasterScreen>),
    /// With the time up to which a storage tube's charge is right.
    Stroked(Box<VectorScreen>, Option<Seconds>),
}

impl Pipeline {
    pub fn new(source: &Source, tube: &Tube, setup: Setup) -> Self {
        let drawing = &source.drawing();
        match tube.display {
            Display::Vector if let Source::Signal(track) = source => {
                Self::Xy(XyDriver::new(track.clone(), tube))
            }
            Display::Raster => {
                let layout = Layout::new(tube, drawing.size(), setup.resolution);
                Self::Raster(VideoController::new(
                    Arc::clone(drawing),
                    tube,
                    layout,
                    setup.algorithm,
                ))
            }
            Display::Vector => Self::Vector(Box::new(Refresher::new(
                Arc::clone(drawing),
                DisplayProcessor::new(tube, drawing.size()),
                setup.is_live,
            ))),
        }
    }

    /// The refresh cycle in progress at `time`. A signal has none, and is cut into sixtieths of a second.
    pub fn cycle(&mut self, time: Seconds) -> Interval {
        match self {
            Self::Raster(controller) => controller.cycle(time),
            Self::Vector(refresher) => refresher.pass(time).when,
            Self::Xy(_) => {
                let (period, index) = (
                    NOMINAL_RATE.period(),
                    time.steps_since(Seconds::ZERO, NOMINAL_RATE.period()),
                );
                Interval::new(period * index, period * (index + 1.0))
            }
        }
    }

    /// What to tell the user, if the picture last drawn was too much for it.
    pub fn overload(&self) -> Option<&'static str> {
        match self {
            Self::Raster(controller) if controller.is_cut_short() => Some(TOO_MANY_PIXELS),
            Self::Vector(refresher) if refresher.is_cut_short() => Some(TOO_MANY_VECTORS),
            _ => None,
        }
    }

    /// Does the pipeline's own work for the cycle in which `span` ends, and keeps the result for when it is exposed.
    #[cfg(feature = "bench")]
    pub fn look_ahead(&mut self, span: Interval) {
        let time = Seconds(span.end.0.next_down());
        match self {
            Self::Raster(controller) => _ = controller.picture_at(time),
            Self::Vector(refresher) => _ = refresher.pass(time).trace.path(),
            Self::Xy(_) => {}
        }
    }

    pub fn screen(&self, tube: &Tube, face: Face) -> Screen {
        let (speed, refresh) = match self {
            Self::Raster(controller) => {
                let Layout { mode, raster, .. } = controller.layout();
                return Screen::Swept(Box::new(RasterScreen::new(tube, face, mode, *raster)));
            }
            Self::Xy(_) => (XyDriver::REFERENCE_SPEED, NOMINAL_RATE),
            Self::Vector(_) => (reference_speed(tube), Hertz(tube.refresh_hz)),
        };
        Screen::Stroked(
            Box::new(VectorScreen::new(tube, face, speed, refresh)),
            None,
        )
    }

    pub fn exposure(&mut self, tube: &Tube, shot: &Shot) -> Exposure {
        match self {
            Self::Raster(controller) => shot.exposure(controller.layout().mode.fields, |time| {
                controller.cycle(time)
            }),
            Self::Xy(_) => shot.camera(),
            // A stored picture has no refresh to be steadied.
            Self::Vector(_) if tube.storage > 0.0 => shot.camera(),
            Self::Vector(refresher) => shot.exposure(1, |time| refresher.pass(time).when),
        }
    }

    pub fn expose(&mut self, tube: &Tube, screen: &mut Screen, exposure: &Exposure) {
        match (self, screen) {
            (Self::Raster(controller), Screen::Swept(screen)) => {
                let needs = screen.open(exposure);
                let scan = |time| {
                    let cycle = controller.cycle(time);
                    (controller.scan(cycle.start, needs.end), cycle.end)
                };
                in_batches(needs, scan, |scans| screen.strike(scans));
            }
            (Self::Vector(refresher), Screen::Stroked(screen, charged_until)) => {
                if tube.storage > 0.0 {
                    rewind_storage(
                        refresher,
                        screen,
                        charged_until.replace(exposure.span().end),
                        exposure.span().start,
                    );
                }
                let needs = screen.open(exposure);
                in_batches(needs, passes(refresher), |passes| {
                    screen.strike(&passes.iter().map(burst).collect::<Vec<_>>())
                });
                if tube.storage > 0.0 {
                    store(refresher, screen, exposure.span());
                }
                screen.close();
            }
            (Self::Xy(driver), Screen::Stroked(screen, charged_until)) => {
                let span = exposure.span();
                if tube.storage > 0.0 && charged_until.replace(span.end) != Some(span.start) {
                    let written =
                        Interval::new((span.start - LONGEST_REPLAY).max(Seconds::ZERO), span.start);
                    screen.erase(span.start);
                    driver.bursts(written, |burst| screen.store(burst, written));
                }
                driver.bursts(screen.open(exposure), |burst| {
                    screen.strike(&[burst]);
                    if tube.storage > 0.0 {
                        screen.store(burst, span);
                    }
                });
                screen.close();
            }
            _ => unreachable!("a pipeline makes its own screen"),
        }
    }
}

impl Screen {
    pub fn settling_time(&self) -> Seconds {
        match self {
            Self::Swept(screen) => screen.settling_time(),
            Self::Stroked(screen, _) => screen.settling_time(),
        }
    }

    pub fn emission(&self) -> &dyn Emission {
        match self {
            Self::Swept(screen) => &**screen,
            Self::Stroked(screen, _) => &**screen,
        }
    }
}

/// Hands over everything in `span`. `next` gives what is in progress at a time, and when it ends.
fn in_batches<T>(
    span: Interval,
    mut next: impl FnMut(Seconds) -> (T, Seconds),
    mut take: impl FnMut(&[T]),
) {
    let (mut time, mut batch) = (span.start, Vec::with_capacity(BATCH));
    while time < span.end {
        let (item, end) = next(time);
        batch.push(item);
        time = end.max(Seconds(time.0.next_up()));
        if batch.len() == BATCH || time >= span.end {
            take(&batch);
            batch.clear();
        }
    }
}

fn passes(refresher: &mut Refresher) -> impl FnMut(Seconds) -> (Pass, Seconds) {
    |time| {
        let pass = refresher.pass(time);
        let end = pass.when.end;
        (pass, end)
    }
}

fn burst(pass: &Pass) -> Burst<'_> {
    Burst {
        origin: pass.when.start,
        strokes: pass.trace.path(),
    }
}

/// Brings a storage tube's charge, which is right until `charged_until`, to what it is at `time`.
fn rewind_storage(
    refresher: &mut Refresher,
    screen: &mut VectorScreen,
    charged_until: Option<Seconds>,
    time: Seconds,
) {
    match charged_until {
        Some(until) if until <= time && time - until < Seconds(1.0) => {
            store(refresher, screen, Interval::new(until, time))
        }
        _ => {
            screen.erase(time);
            let written = refresher.written_since_erase(time);
            store(refresher, screen, written);
        }
    }
}

fn store(refresher: &mut Refresher, screen: &mut VectorScreen, span: Interval) {
    in_batches(span, passes(refresher), |passes| {
        for pass in passes {
            if let Some(wiped) = pass
                .erases
                .then(|| screen.flash(pass.when))
                .filter(|wiped| (span.start..span.end).contains(wiped))
            {
                screen.erase(wiped);
            }
            screen.store(burst(pass), span);
        }
    });
}
