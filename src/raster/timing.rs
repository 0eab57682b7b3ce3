//! A scan that a television can take, for a picture of any size.

use super::picture::Picture;
use crate::broadcast::{NTSC, Standard};
use crate::hardware::{Link, Mode, Scanning, Tube};
use crate::television::{Format, Window};
use crate::units::{Hertz, Resolution};

/// A video of no more lines than this is not ordinary, and keeps its pixels.
const TINY_VIDEO_LINES: usize = 160;
/// A field can have so many lines more than the standard's picture.
const SPARE_LINES: usize = 3;
/// Fewer lines than this would leave too much of an interlaced frame unused.
const FEWEST_INTERLACED_LINES: usize = 400;
/// The machines whose timing a picture of their size is given.
const MACHINES: [&str; 7] = [
    "nes",
    "snes",
    "megadrive",
    "apple2",
    "apple2-double",
    "cga320",
    "cga640",
];
/// The timing of a monitor that has none that a television could take.
const USUAL_MODE: &str = "480i";

/// A frame buffer that wants a timing.
#[derive(Clone, Copy)]
pub struct Request {
    pub buffer: Resolution,
    /// The share of the face's width that it covers.
    pub across: f64,
    pub can_interlace: bool,
}

/// Whether `tube` is a television, and `picture` something that a studio would convert to its standard.
pub fn needs_conversion(tube: &Tube, picture: &Picture) -> bool {
    let Some(format) = Format::of(&tube.mode).filter(|format| format.timing.is_interlaced) else {
        return false;
    };
    let rows = picture.pixels.height;
    let is_ordinary = match picture.rate {
        Some(_) => rows > TINY_VIDEO_LINES,
        None => tube.signal != Link::Rgb && fields_for(rows, format.timing.standard).is_none(),
    };
    picture.is_bitmap && !picture.is_pixel_art && is_ordinary
}

/// The width over the height of a machine's picture, on a set that is adjusted for broadcasts.
pub fn machine_shape(mode: &Mode) -> Option<f64> {
    let format = Format::of(mode).filter(|_| mode.quirks.is_for_television)?;
    let standard = format.timing.standard;
    let square_pixels = format.picture.width * standard.square_clock.0 / standard.sample_rate().0;
    Some(square_pixels / mode.scan_lines() as f64)
}

/// `None` if `tube` takes RGB, or no television has that many lines.
pub fn for_signal(tube: &Tube, picture: &Picture, request: Request) -> Option<Mode> {
    if tube.signal == Link::Rgb {
        return None;
    }
    let base = match Format::of(&tube.mode) {
        Some(_) => tube.mode.clone(),
        None => Mode::parse(USUAL_MODE).ok()?,
    };
    let format = Format::of(&base)?;
    let standard = format.timing.standard;
    if picture.is_pixel_art
        && *standard == NTSC
        && let Some(machine) = machine_of_size(request.buffer)
    {
        // The tube's rate is locked to a video's.
        let rate = picture.rate.map(|_| base.field_rate());
        return Some(machine.at_field_rate(rate.unwrap_or(machine.field_rate())));
    }

    let rows = request.buffer.height;
    let fields =
        fields_for(rows, standard).filter(|fields| *fields == 1 || request.can_interlace)?;
    let lines_per_field = match fields {
        1 => base.lines_per_field(),
        _ => base.lines_per_field().floor() + 0.5,
    };
    let line_rate = Hertz(base.field_rate().0 * lines_per_field);
    let samples = Format::whole(format.timing).picture.width * request.across;
    let pixels_per_line = request.buffer.width as f64 * format.timing.samples_per_line / samples;
    Some(base.rescanned(Scanning {
        resolution: request.buffer,
        pixel_clock: Hertz(line_rate.0 * pixels_per_line),
        line_rate,
        lines_per_field,
        fields,
        scans_per_row: (standard.picture_lines / rows).max(1),
    }))
}

/// The scan of a `window` of a signal, with a pixel for each sample. It is called what `namesake` is.
pub fn mode_of(format: &Format, window: Window, namesake: &Mode) -> Mode {
    namesake.rescanned(Scanning {
        resolution: window.resolution(),
        pixel_clock: format.sample_rate,
        line_rate: Hertz(format.sample_rate.0 / format.timing.samples_per_line),
        lines_per_field: format.timing.lines_per_field,
        fields: format.timing.fields(),
        scans_per_row: 1,
    })
}

fn machine_of_size(size: Resolution) -> Option<Mode> {
    let mut machines = MACHINES.iter().filter_map(|name| Mode::parse(name).ok());
    machines.find(|machine| machine.resolution == size)
}

/// The fields that hold so many `rows`, if any number does.
fn fields_for(rows: usize, standard: &Standard) -> Option<usize> {
    let most = standard.picture_lines + SPARE_LINES;
    if rows <= most {
        Some(1)
    } else {
        (FEWEST_INTERLACED_LINES..=2 * most)
            .contains(&rows)
            .then_some(2)
    }
}
