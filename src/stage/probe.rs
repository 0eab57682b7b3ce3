//! What an engineer would read off either pipeline: the voltages, where the beam is, and what it is doing.

use crate::display_list::DisplayList;
use crate::geometry::Point;
use crate::monitor::{Pipeline, nominal_cycle};
use crate::notation::keyword;
use crate::raster::{Layout, Picture};
use crate::tube::Stroke;
use crate::units::{Hertz, Interval, Seconds};
use crate::vector::{Extent, Pass};
use std::sync::Arc;

keyword! {
    /// How far one step goes.
    Stride: "step" {
        Frame = "frame",
        Line = "scan line or vector",
        Pixel = "pixel",
    }
}

/// One refresh cycle of a pipeline.
pub enum Probe {
    Raster {
        layout: Layout,
        picture: Arc<Picture>,
        cycle: Interval,
    },
    Vector {
        pass: Pass,
        is_stored: bool,
    },
    /// A sixtieth of a second of a signal, with times from the start of `cycle`.
    Xy {
        strokes: Vec<Stroke>,
        cycle: Interval,
        sample_rate: f64,
    },
}

/// The beam at one moment.
#[derive(Clone, Copy, Default)]
pub struct BeamState {
    /// Picture heights from the centre.
    pub at: Point,
    pub intensity: f64,
    /// Whether it is on its way somewhere with the gun cut off.
    pub is_blanked: bool,
}

impl Probe {
    pub fn new(pipeline: Pipeline<'_>, time: Seconds) -> Self {
        match pipeline {
            Pipeline::Xy(driver) => {
                let cycle = nominal_cycle(time);
                let mut strokes = Vec::new();
                driver.bursts(cycle, |burst| {
                    strokes.extend(burst.strokes.iter().map(|stroke| Stroke {
                        start: stroke.start + (burst.origin - cycle.start).0,
                        ..*stroke
                    }));
                });
                Self::Xy {
                    strokes,
                    cycle,
                    sample_rate: driver.track.rate(),
                }
            }
            Pipeline::Raster(controller) => Self::Raster {
                layout: controller.layout().clone(),
                picture: controller.picture_at(time),
                cycle: controller.cycle(time),
            },
            Pipeline::Vector(refresher) => Self::Vector {
                pass: refresher.pass(time),
                is_stored: false,
            },
            Pipeline::Storage(refresher) => Self::Vector {
                pass: refresher.pass(time),
                is_stored: true,
            },
        }
    }

    pub fn cycle(&self) -> Interval {
        match self {
            Self::Raster { cycle, .. } | Self::Xy { cycle, .. } => *cycle,
            Self::Vector { pass, .. } => pass.when,
        }
    }

    pub fn list(&self) -> Option<Arc<DisplayList>> {
        match self {
            Self::Raster { picture, .. } => Some(Arc::clone(&picture.list)),
            Self::Vector { pass, .. } => Some(Arc::clone(&pass.list)),
            Self::Xy { .. } => None,
        }
    }

    /// The voltages of a beam that is not on a raster.
    pub fn ramps(&self) -> &[Stroke] {
        match self {
            Self::Raster { .. } => &[],
            Self::Vector { pass, .. } => &pass.trace.voltages.ramps,
            Self::Xy { strokes, .. } => strokes,
        }
    }

    /// The scan line, pixel or vector in progress at `time`; `None` for a frame. A vector has no pixels.
    pub fn stride(&self, stride: Stride, time: Seconds) -> Option<Interval> {
        let cycle = self.cycle();
        let whole = |step: Seconds, from: Seconds| from + step * time.steps_since(from, step);
        let (start, end) = match self {
            _ if stride == Stride::Frame => return None,
            Self::Raster { layout, .. } => {
                let (line, pixel) = (
                    layout.mode.line_rate().period(),
                    layout.mode.pixel_clock().period(),
                );
                let step = if stride == Stride::Line { line } else { pixel };
                let start = whole(step, whole(line, cycle.start));
                (start, (start + step).min(whole(line, cycle.start) + line))
            }
            Self::Xy { sample_rate, .. } => {
                let step = Hertz(*sample_rate).period();
                return Some(Interval::new(
                    whole(step, Seconds::ZERO),
                    whole(step, Seconds::ZERO) + step,
                ));
            }
            Self::Vector { pass, .. } => {
                // A vector takes with it the dark moves that lead to it.
                let lit = pass
                    .trace
                    .voltages
                    .ramps
                    .iter()
                    .filter(|ramp| ramp.current != [0.0; 3]);
                let ends = || lit.clone().map(|ramp| cycle.start + Seconds(ramp.end()));
                (
                    ends().rfind(|end| *end <= time).unwrap_or(cycle.start),
                    ends().find(|end| *end > time).unwrap_or(cycle.end),
                )
            }
        };
        Some(Interval::new(start, end.min(cycle.end)))
    }

    /// The voltages at `time`, before any amplifier.
    pub fn read(&self, time: Seconds) -> BeamState {
        let within = time - self.cycle().start;
        match self {
            Self::Raster {
                layout, picture, ..
            } => {
                let scan = layout.mode.scan_at(within);
                let level = |(column, line): (usize, usize)| {
                    picture.buffer.row(line / layout.mode.scans_per_row)[column].to_le_bytes()
                };
                let brightest = scan
                    .pixel
                    .and_then(|pixel| level(pixel).into_iter().max())
                    .unwrap_or(0);
                let at = Point::new(
                    layout.raster.x0 + scan.across * layout.raster.width(),
                    layout.raster.y1 - scan.down * layout.raster.height(),
                );
                BeamState {
                    at,
                    intensity: f64::from(brightest) / 255.0,
                    is_blanked: scan.pixel.is_none(),
                }
            }
            _ => {
                let ramps = self.ramps();
                let ramp = ramps.get(ramps.partition_point(|ramp| ramp.end() <= within.0));
                let intensity = ramp.map_or(0.0, |ramp| {
                    ramp.current.into_iter().fold(0.0, f32::max).into()
                });
                BeamState {
                    at: ramp
                        .or(ramps.last())
                        .map_or(Point::ZERO, |ramp| ramp.at(within.0)),
                    intensity,
                    is_blanked: intensity == 0.0,
                }
            }
        }
    }

    /// The scan line and column, or the display-list instruction.
    pub fn status(&self, time: Seconds) -> String {
        let within = time - self.cycle().start;
        match self {
            Self::Raster { layout, .. } => match layout.mode.scan_at(within) {
                scan if scan.is_vertical_retrace => "vertical retrace".into(),
                scan => scan
                    .pixel
                    .map_or("horizontal retrace".into(), |(column, line)| {
                        format!("scan line {line}, column {column}")
                    }),
            },
            Self::Xy { sample_rate, .. } => format!("sample {}", (time.0 * sample_rate) as u64),
            Self::Vector { pass, .. } if pass.extent == Extent::Nothing => "erasing".into(),
            Self::Vector { pass, .. } => {
                pass.trace
                    .ramp_at(within)
                    .map_or("idle until the next refresh".into(), |index| {
                        let (ramp, item) = (
                            &pass.trace.voltages.ramps[index],
                            pass.trace.voltages.items[index] as usize,
                        );
                        let doing = match (ramp.current == [0.0; 3], ramp.from == ramp.to) {
                            (true, true) => "settle",
                            (true, false) => "move",
                            (false, true) => "dwell",
                            (false, false) => "draw",
                        };
                        format!(
                            "item {} of {}, {}: {doing}",
                            item + 1,
                            pass.list.items.len(),
                            pass.list
                                .items
                                .get(item)
                                .map_or("item", |item| item.primitive.name())
                        )
                    })
            }
        }
    }

    /// The time spent drawing, in blank travel, and idle.
    pub fn budget(&self) -> [Seconds; 3] {
        let (drawing, blank) = match self {
            Self::Raster {
                layout: Layout { mode, .. },
                cycle,
                ..
            } => {
                let visible = mode.pixel_clock().period()
                    * (mode.resolution.width * mode.scan_lines()) as f64;
                (visible, cycle.length() - visible)
            }
            Self::Xy { cycle, .. } => (cycle.length(), Seconds::ZERO),
            Self::Vector { pass, .. } => {
                (pass.trace.budget().lit_time, pass.trace.budget().blank_time)
            }
        };
        [
            drawing,
            blank,
            (self.cycle().length() - drawing - blank).max(Seconds::ZERO),
        ]
    }

    /// The stretch of time that a plot should show round `time`, given how much a frame covers.
    pub fn plot_window(&self, time: Seconds, frame: Seconds) -> Interval {
        let cycle = self.cycle();
        let busy = cycle.length() - self.budget()[2];
        // A few seconds of watching, in steps of two so that the plot holds still; at least 2 µs.
        let halvings = (busy.0 / (frame.0 * 240.0).max(2e-6))
            .log2()
            .floor()
            .max(0.0);
        let most = if let Self::Raster { layout, .. } = self {
            layout.mode.line_rate().period() * 6.0
        } else {
            busy
        };
        let length = Seconds(busy.0 / halvings.exp2())
            .min(most)
            .max(Seconds(1e-9));
        let start =
            cycle.start + length * ((time - cycle.start).min(busy * 0.999_999) / length).floor();
        Interval::new(start, start + length)
    }

    /// The name of the pipeline, its refresh rate and its memory.
    pub fn facts(&self) -> String {
        match self {
            Self::Raster { layout, .. } => {
                let (mode, interlaced) = (
                    &layout.mode,
                    if layout.mode.fields == 2 {
                        " interlaced"
                    } else {
                        ""
                    },
                );
                format!(
                    "raster {}{interlaced} · {:.1} Hz · frame buffer {}",
                    mode.resolution,
                    mode.field_rate().0,
                    bytes(layout.memory())
                )
            }
            Self::Xy { sample_rate, .. } => {
                format!("XY · {} kHz · no refresh, no memory", sample_rate / 1e3)
            }
            Self::Vector {
                pass,
                is_stored: true,
            } => {
                format!(
                    "vector · stored, no refresh · {} items",
                    pass.list.items.len()
                )
            }
            Self::Vector { pass, .. } => {
                let budget = pass.trace.budget();
                format!(
                    "vector · {:.1} Hz · display list {}",
                    1.0 / pass.when.length().0,
                    bytes(budget.bytes)
                )
            }
        }
    }
}

pub fn bytes(count: usize) -> String {
    match count {
        ..1000 => format!("{count} B"),
        1000..1_000_000 => format!("{:.1} kB", count as f64 / 1e3),
        _ => format!("{:.2} MB", count as f64 / 1e6),
    }
}

pub fn duration(time: Seconds) -> String {
    match time.0 {
        seconds if seconds < 1e-3 => format!("{:.1} µs", seconds * 1e6),
        seconds if seconds < 1.0 => format!("{:.2} ms", seconds * 1e3),
        seconds => format!("{seconds:.2} s"),
    }
}
