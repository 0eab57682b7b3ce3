//! Video modes: a frame buffer's size and the timing of its scan.

use super::modeline::{Modeline, impossible};
use super::named_modes::{NAMED_MODES, Quirks};
use crate::error::{Error, Result};
use crate::notation::Quoted;
use crate::units::{Hertz, Resolution, Seconds};
use serde::{Deserialize, Deserializer, de};

/// The longest side of a frame buffer, in pixels.
pub const LARGEST_FRAME_BUFFER: usize = 4096;

/// Time runs from the first visible pixel; porches and retrace fill the rest of each total.
#[derive(Clone, Debug, PartialEq)]
pub struct Mode {
    /// What the mode was made from: a name or a modeline.
    source: String,
    pub resolution: Resolution,
    pixel_clock: Hertz,
    /// Pixel times in a scan line.
    horizontal_total: f64,
    /// Scan lines in a cycle, which is both fields if interlaced.
    vertical_total: f64,
    /// 2 if interlaced.
    pub fields: usize,
    /// 2 if double-scanned.
    pub scans_per_row: usize,
    /// The line rate before it was locked to anything.
    stated_line_rate: Hertz,
    pub quirks: Quirks,
}

/// A scan, given by its rates.
#[derive(Clone, Copy)]
pub struct Scanning {
    pub resolution: Resolution,
    pub pixel_clock: Hertz,
    pub line_rate: Hertz,
    pub lines_per_field: f64,
    pub fields: usize,
    pub scans_per_row: usize,
}

/// A built-in mode, as it is listed.
pub struct DescribedMode {
    pub name: &'static str,
    /// Another name that it is known by.
    pub alias: Option<&'static str>,
    pub description: &'static str,
    pub mode: Mode,
}

impl Mode {
    /// Every built-in mode.
    pub fn named() -> impl Iterator<Item = DescribedMode> {
        NAMED_MODES.iter().filter_map(|named| {
            Some(DescribedMode {
                name: named.name,
                alias: named.alias,
                description: named.description,
                mode: Self::parse(named.name).ok()?,
            })
        })
    }

    /// A mode's name, or an X11 modeline with or without its keyword and label.
    pub fn parse(text: &str) -> Result<Self> {
        let text = text.trim();
        if let Some(named) = NAMED_MODES.iter().find(|named| named.is_called(text)) {
            Ok(Self {
                quirks: named.quirks,
                ..Self::new(named.name, &Modeline::parse(named.modeline)?)?
            })
        } else if text.contains(char::is_whitespace) {
            let modeline = Modeline::parse(text)?;
            Self::new(&modeline.statement, &modeline)
        } else {
            let names = NAMED_MODES.iter().map(|named| named.name);
            Err(Error::unknown("mode", text, names))
        }
    }

    fn new(source: &str, modeline: &Modeline) -> Result<Self> {
        let Modeline {
            horizontal,
            vertical,
            ..
        } = modeline;
        let scans_per_row = if modeline.is_double_scanned { 2 } else { 1 };
        let mode = Self {
            source: source.into(),
            resolution: Resolution::new(horizontal.shown as usize, vertical.shown as usize),
            pixel_clock: Hertz(modeline.megahertz * 1e6),
            horizontal_total: horizontal.total,
            vertical_total: vertical.total * scans_per_row as f64,
            fields: if modeline.is_interlaced { 2 } else { 1 },
            scans_per_row,
            stated_line_rate: Hertz(modeline.megahertz * 1e6 / horizontal.total),
            quirks: Quirks::NONE,
        };
        match mode.field_rate() {
            Hertz(1.0..=1000.0) => Ok(mode),
            Hertz(rate) => Err(impossible(format!(
                "it refreshes at {rate:.3} Hz; valid rates are 1 to 1000 Hz"
            ))),
        }
    }

    /// A progressive mode of another size, with this one's refresh rate and blanking fractions.
    pub fn resized(&self, resolution: Resolution) -> Self {
        let horizontal_total =
            self.horizontal_total * resolution.width as f64 / self.resolution.width as f64;
        let vertical_total =
            self.vertical_total * resolution.height as f64 / self.scan_lines() as f64;
        Self {
            source: self.source.clone(),
            resolution,
            pixel_clock: Hertz(self.field_rate().0 * horizontal_total * vertical_total),
            horizontal_total,
            vertical_total,
            fields: 1,
            scans_per_row: 1,
            stated_line_rate: Hertz(self.field_rate().0 * vertical_total),
            quirks: Quirks::NONE,
        }
    }

    /// A progressive mode's lines, shared between two fields that each come at its refresh rate.
    pub fn interlaced(&self) -> Self {
        // An odd number of lines is what puts each field between the other's.
        let vertical_total = 2.0 * (self.vertical_total / 2.0).ceil() + 1.0;
        let line_rate = Hertz(self.field_rate().0 * vertical_total / 2.0);
        Self {
            pixel_clock: Hertz(line_rate.0 * self.horizontal_total),
            vertical_total,
            fields: 2,
            stated_line_rate: line_rate,
            quirks: Quirks::NONE,
            ..self.clone()
        }
    }

    /// Another scan of the same signal's lines.
    pub fn rescanned(&self, scanning: Scanning) -> Self {
        Self {
            source: self.source.clone(),
            resolution: scanning.resolution,
            pixel_clock: scanning.pixel_clock,
            horizontal_total: scanning.pixel_clock.0 / scanning.line_rate.0,
            vertical_total: scanning.lines_per_field * scanning.fields as f64,
            fields: scanning.fields,
            scans_per_row: scanning.scans_per_row,
            stated_line_rate: self.stated_line_rate,
            quirks: Quirks::NONE,
        }
    }

    /// The same with its clock made faster or slower, so that fields come at `rate`.
    pub fn at_field_rate(&self, rate: Hertz) -> Self {
        Self {
            pixel_clock: Hertz(
                rate.0 / self.fields as f64 * self.horizontal_total * self.vertical_total,
            ),
            ..self.clone()
        }
    }

    pub fn source(&self) -> &str {
        &self.source
    }

    pub fn pixel_clock(&self) -> Hertz {
        self.pixel_clock
    }

    pub fn line_rate(&self) -> Hertz {
        Hertz(self.pixel_clock.0 / self.horizontal_total)
    }

    pub fn stated_line_rate(&self) -> Hertz {
        self.stated_line_rate
    }

    pub fn lines_per_field(&self) -> f64 {
        self.vertical_total / self.fields as f64
    }

    /// Vertical sweeps a second: what data sheets call the refresh rate.
    pub fn field_rate(&self) -> Hertz {
        Hertz(self.line_rate().0 / self.vertical_total * self.fields as f64)
    }

    /// The time until every pixel is struck again.
    pub fn cycle(&self) -> Seconds {
        self.line_rate().period() * self.vertical_total
    }

    /// Visible scan lines in a cycle.
    pub fn scan_lines(&self) -> usize {
        self.resolution.height * self.scans_per_row
    }

    /// When, within a cycle, the scan line that is `line` from the top begins.
    ///
    /// An odd total makes each field end halfway along a line. The second field's first whole line
    /// therefore starts half a line after its vertical sweep, and lands between those of the first.
    pub fn line_start(&self, line: usize) -> Seconds {
        let field_start = ((line % self.fields) as f64 * self.vertical_total / 2.0).ceil();
        self.line_rate().period() * (field_start + (line / self.fields) as f64)
    }

    /// Where the beam is at a time within the cycle. It flies back in a straight line.
    pub fn scan_at(&self, time: Seconds) -> ScanPosition {
        let field = usize::from(self.fields == 2 && time >= self.line_start(1));
        let elapsed = self.lines_into(field, time);
        let line = elapsed.floor() * self.fields as f64 + field as f64;
        if line >= self.scan_lines() as f64 {
            self.in_vertical_retrace(field, elapsed)
        } else {
            self.along_line(line, elapsed.fract() * self.horizontal_total)
        }
    }

    /// Line periods from the start of `field` to `time`.
    fn lines_into(&self, field: usize, time: Seconds) -> f64 {
        (time - self.line_start(field)).0 * self.line_rate().0
    }

    /// `elapsed` is in line periods from the start of `field`.
    fn in_vertical_retrace(&self, field: usize, elapsed: f64) -> ScanPosition {
        let field_end = if field + 1 == self.fields {
            self.cycle()
        } else {
            self.line_start(1)
        };
        let whole = self.lines_into(field, field_end);
        let visible = (self.scan_lines() as f64 / self.fields as f64).floor();
        let still_to_go = 1.0 - (elapsed - visible) / (whole - visible);
        ScanPosition {
            across: still_to_go,
            down: still_to_go,
            line: None,
            pixel: None,
        }
    }

    /// `pixels` is in pixel times from the start of `line`, and runs on through its retrace.
    fn along_line(&self, line: f64, pixels: f64) -> ScanPosition {
        let width = self.resolution.width as f64;
        let retraced = ((pixels - width) / (self.horizontal_total - width)).max(0.0);
        ScanPosition {
            across: (pixels / width).min(1.0) - retraced,
            down: (line + 0.5 + retraced * self.fields as f64) / self.scan_lines() as f64,
            line: Some(line as usize),
            pixel: (pixels < width).then_some(StruckPixel {
                column: pixels as usize,
                line: line as usize,
            }),
        }
    }
}

/// The beam on a raster.
pub struct ScanPosition {
    /// From 0 at the left to 1 at the right.
    pub across: f64,
    /// From 0 at the top to 1 at the bottom.
    pub down: f64,
    /// The scan line that it is on, or is flying back from.
    pub line: Option<usize>,
    /// `None` while the beam is blanked.
    pub pixel: Option<StruckPixel>,
}

#[derive(Clone, Copy)]
pub struct StruckPixel {
    pub column: usize,
    pub line: usize,
}

impl<'de> Deserialize<'de> for Mode {
    fn deserialize<D: Deserializer<'de>>(from: D) -> std::result::Result<Self, D::Error> {
        Self::parse(&Quoted::deserialize(from)?.text)
            .map_err(|error| de::Error::custom(error.summary()))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_modeline_reads_the_same_however_it_is_dressed() {
        let numbers = "13.5 720 739 801 858  480 488 494 525";
        for text in [
            format!("{numbers} interlace"),
            format!("Modeline \"720 x 480\" {numbers} -hsync -VSYNC Interlace # 59.94 Hz"),
            format!("modeline 720x480_60.00\t{numbers} HSkew 4 INTERLACE"),
            format!(
                "# 720x480 59.94 Hz (CVT) hsync: 15.73 kHz\nModeline \"a\" {numbers} interlace\n"
            ),
            format!(
                "\r\n  # 720x480 @ 60.00 Hz (GTF)\r\n  Modeline \"a\" {numbers} Interlace\r\n\r\n"
            ),
            format!("# 720x480 59.94 Hz (CVT) pclk: 13.50 MHz Modeline \"a\" {numbers} interlace"),
            format!("# a comment\n{numbers} # another\ninterlace"),
            format!(
                "[  23.456] (II) intel(0): Modeline \"720x480i\"x59.9 {numbers} interlace (15.7 kHz e)"
            ),
            format!(
                "(II) RADEON(0): Modeline \"a\"x0.0 {numbers} vscan 1 interlace -csync (15.7 kHz)"
            ),
            format!("xrandr --newmode 480 {numbers} Interlace"),
            format!(
                "xrandr --newmode 'a 1' \\\n {numbers} \\\n Interlace; xrandr --addmode VGA-1 'a 1'"
            ),
            format!("$ xrandr --screen 0 --newmode “480i” {numbers} Interlace && echo \"made\""),
            format!(
                "Section \"Monitor\"\n HorizSync 15.0 - 16.0\n # Modeline \"old\" 1 2 3\n \
                 ModeLine \"tv\" {numbers} \"Interlace\" \"-HSync\"\n Option \"DPMS\"\nEndSection"
            ),
        ] {
            let mode = Mode::parse(&text).unwrap();
            assert_eq!(Mode::parse(mode.source()).unwrap(), mode);
            assert_eq!(mode.source().lines().count(), 1);
            assert_eq!(
                Mode {
                    source: "480i".into(),
                    ..mode
                },
                Mode::parse("NTSC").unwrap(),
                "{text}"
            );
        }
    }

    #[test]
    fn an_impossible_modeline_is_told_why() {
        for (text, why) in [
            ("25 640 656 752 600 480 490 492 525", "hsyncstart < htotal"),
            ("25 640 656 752 800 480 470 492 525", "vdisp <= vsyncstart"),
            ("0 640 656 752 800 480 490 492 525", "1 to 1000 Hz"),
            ("25 640 656 752 800 480 490 492", "8 numbers"),
            ("25 9999 10000 10001 10002 480 490 492 525", "1 to 4096"),
            (
                "25 640 656 752 800 480 490 492 525 interlaced",
                "did you mean `Interlace`",
            ),
            ("Modeline a 1 2\nModeline b 3 4", "there are 2 modelines"),
            ("# 640x480 59.38 Hz (CVT 0.31M3)", "0 numbers"),
            ("25 640 656 752 800 480 490 492 525 VScan 3", "1 or 2"),
            ("480p", "valid: 640x480"),
        ] {
            let message = Mode::parse(text).unwrap_err().summary();
            assert!(message.contains(why), "{text}: {message}");
        }
    }
}
