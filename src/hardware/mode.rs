//! Video modes: a frame buffer's size and the timing of its scan.

use crate::error::{Error, Result};
use crate::notation::{Quoted, same_name};
use crate::units::{Hertz, Resolution, Seconds};
use serde::{Deserialize, Deserializer, de};

/// The longest side of a frame buffer, in pixels.
pub const LARGEST_FRAME_BUFFER: usize = 4096;

/// Name, description and X11 modeline. The figures are from the Linux kernel's tables, or derived
/// from the controllers' registers. EGA's split between porch and sync is unconfirmed.
const NAMED: [(&str, &str, &str); 14] = [
    ("640x480", "VGA", "25.175 640 656 752 800 480 490 492 525"),
    (
        "720x400",
        "VGA text",
        "28.322 720 738 846 900 400 412 414 449",
    ),
    (
        "mode13h",
        "VGA, each row scanned twice",
        "12.5875 320 328 376 400 200 206 207 224.5 DoubleScan",
    ),
    ("800x600", "SVGA", "40 800 840 968 1056 600 601 605 628"),
    ("1024x768", "XGA", "65 1024 1048 1184 1344 768 771 777 806"),
    (
        "cga640",
        "CGA, high resolution",
        "14.31818 640 720 880 912 200 224 240 262",
    ),
    ("cga320", "CGA", "7.15909 320 360 440 456 200 224 240 262"),
    (
        "mda",
        "IBM monochrome adapter",
        "16.257 720 738 873 882 350 350 366 370",
    ),
    ("ega350", "EGA", "16.257 640 656 744 744 350 350 363 364"),
    (
        "480i",
        "NTSC, interlaced",
        "13.5 720 739 801 858 480 488 494 525 Interlace",
    ),
    (
        "240p",
        "NTSC, as consoles drove it",
        "13.5 720 739 801 858 240 244 247 262",
    ),
    (
        "576i",
        "PAL, interlaced",
        "13.5 720 732 795 864 576 580 586 625 Interlace",
    ),
    (
        "288p",
        "PAL, as consoles drove it",
        "13.5 720 732 795 864 288 290 293 312",
    ),
    (
        "mac",
        "Macintosh",
        "15.6672 512 526 814 704 342 342 346 370",
    ),
];
const ALIASES: [(&str, &str); 7] = [
    ("vga", "640x480"),
    ("svga", "800x600"),
    ("xga", "1024x768"),
    ("cga", "cga320"),
    ("ega", "ega350"),
    ("ntsc", "480i"),
    ("pal", "576i"),
];
/// Sync polarity and the like matter to a cable, not to the picture.
const FLAGS: [&str; 9] = [
    "Interlace",
    "DoubleScan",
    "+HSync",
    "-HSync",
    "+VSync",
    "-VSync",
    "Composite",
    "+CSync",
    "-CSync",
];
const SYNTAX: &str =
    "a modeline is: MHz hdisp hsyncstart hsyncend htotal vdisp vsyncstart vsyncend vtotal [flags]";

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
}

impl Mode {
    /// Every built-in mode with its name and description.
    pub fn named() -> impl Iterator<Item = (&'static str, &'static str, Self)> {
        NAMED
            .into_iter()
            .filter_map(|(name, description, _)| Some((name, description, Self::parse(name).ok()?)))
    }

    /// A mode's name, or an X11 modeline with or without its keyword and label.
    pub fn parse(text: &str) -> Result<Self> {
        let text = text.trim();
        let name = ALIASES
            .iter()
            .find(|alias| same_name(alias.0, text))
            .map_or(text, |alias| alias.1);
        match NAMED.iter().find(|mode| same_name(mode.0, name)) {
            Some((name, _, modeline)) => Ok(Self {
                source: (*name).into(),
                ..Self::from_modeline(modeline)?
            }),
            None if text.contains(char::is_whitespace) => Self::from_modeline(text),
            None => Err(Error::unknown("mode", text, NAMED.map(|mode| mode.0))),
        }
    }

    fn from_modeline(text: &str) -> Result<Self> {
        let impossible =
            |why: String| Error::new(format!("impossible modeline: {why}")).help(SYNTAX);
        let (numbers, flags) = split_modeline(text);
        let &[
            megahertz,
            width,
            h_start,
            h_end,
            h_total,
            height,
            v_start,
            v_end,
            v_total,
        ] = &numbers[..]
        else {
            return Err(impossible(format!(
                "it has {} numbers, not 9",
                numbers.len()
            )));
        };
        if let Some(flag) = flags
            .iter()
            .find(|flag| !FLAGS.iter().any(|known| known.eq_ignore_ascii_case(flag)))
        {
            return Err(Error::unknown("modeline flag", flag, FLAGS));
        }
        for (axis, [shown, start, end, total]) in [
            ('h', [width, h_start, h_end, h_total]),
            ('v', [height, v_start, v_end, v_total]),
        ] {
            if shown.fract() != 0.0 || !(1.0..=LARGEST_FRAME_BUFFER as f64).contains(&shown) {
                return Err(impossible(format!(
                    "{axis}disp must be a whole number from 1 to {LARGEST_FRAME_BUFFER}"
                )));
            }
            // The Macintosh's sync pulse runs on into the next line, so the end may pass the total.
            if !(shown <= start && start < end && start < total && end - start < total) {
                let order = format!(
                    "{axis}disp <= {axis}syncstart < {axis}syncend and {axis}syncstart < {axis}total"
                );
                return Err(impossible(format!(
                    "{shown} {start} {end} {total} does not keep to {order}"
                )));
            }
        }
        let factor =
            |name: &str| 1 + usize::from(flags.iter().any(|flag| flag.eq_ignore_ascii_case(name)));
        let scans_per_row = factor("DoubleScan");
        let mode = Self {
            source: text.into(),
            resolution: Resolution::new(width as usize, height as usize),
            pixel_clock: Hertz(megahertz * 1e6),
            horizontal_total: h_total,
            vertical_total: v_total * scans_per_row as f64,
            fields: factor("Interlace"),
            scans_per_row,
        };
        match mode.field_rate().0 {
            1.0..=1000.0 => Ok(mode),
            rate => Err(impossible(format!(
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
        let field_end = if field + 1 == self.fields {
            self.cycle()
        } else {
            self.line_start(1)
        };
        let [elapsed, whole] =
            [time, field_end].map(|time| (time - self.line_start(field)).0 * self.line_rate().0);
        let (width, lines) = (self.resolution.width as f64, self.scan_lines() as f64);
        let (line, pixels) = (
            elapsed.floor() * self.fields as f64 + field as f64,
            elapsed.fract() * self.horizontal_total,
        );
        if line >= lines {
            let visible = (lines / self.fields as f64).floor();
            let left = 1.0 - (elapsed - visible) / (whole - visible);
            return ScanPosition {
                across: left,
                down: left,
                pixel: None,
                is_vertical_retrace: true,
            };
        }
        let back = ((pixels - width) / (self.horizontal_total - width)).max(0.0);
        ScanPosition {
            across: (pixels / width).min(1.0) - back,
            down: (line + 0.5 + back * self.fields as f64) / lines,
            pixel: (pixels < width).then_some((pixels as usize, line as usize)),
            is_vertical_retrace: false,
        }
    }
}

/// The beam on a raster.
pub struct ScanPosition {
    /// From 0 at the left to 1 at the right.
    pub across: f64,
    /// From 0 at the top to 1 at the bottom.
    pub down: f64,
    /// The column and scan line being struck, unless the beam is blanked.
    pub pixel: Option<(usize, usize)>,
    pub is_vertical_retrace: bool,
}

/// The numbers of a modeline, and the flags after them.
fn split_modeline(text: &str) -> (Vec<f64>, Vec<&str>) {
    let text = text.split('#').next().unwrap_or(text);
    let text = text.rsplit('"').next().unwrap_or(text);
    let number = |word: &str| word.parse::<f64>().ok().filter(|value| value.is_finite());
    let mut words = text
        .split_whitespace()
        .skip_while(|word| number(word).is_none())
        .peekable();
    let numbers = std::iter::from_fn(|| {
        words
            .next_if(|word| number(word).is_some())
            .and_then(number)
    })
    .collect();
    let mut flags = Vec::new();
    while let Some(word) = words.next() {
        // A skew moves the sync pulse, and takes a number.
        if word.eq_ignore_ascii_case("HSkew") {
            _ = words.next()
        } else {
            flags.push(word)
        }
    }
    (numbers, flags)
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
        ] {
            let mode = Mode::parse(&text).unwrap();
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
            ("480p", "valid: 640x480"),
        ] {
            let message = Mode::parse(text).unwrap_err().summary();
            assert!(message.contains(why), "{text}: {message}");
        }
    }
}
