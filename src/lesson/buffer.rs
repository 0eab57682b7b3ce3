//! The arithmetic of a frame buffer: its memory, and how fast that must be read.

use super::table::{Details, Row, Table, headings, number};
use crate::error::{Error, Result};
use crate::units::{Hertz, Resolution, Seconds};

/// The shares of a line and of a refresh that VGA spends blanked: 160 of 800 pixels, and 45 of 525 lines.
const USUAL_LINE_SHARE: f64 = 160.0 / 800.0;
const USUAL_FRAME_SHARE: f64 = 45.0 / 525.0;
const SIGNIFICANT_DIGITS: usize = 5;
const KIBIBYTE: f64 = 1024.0;

/// A display, as an exercise states it.
#[derive(Clone, Copy, Debug)]
pub struct Buffer {
    pub size: Resolution,
    /// For each pixel.
    pub bits: u32,
    pub refresh: Hertz,
    /// `None` takes the share that VGA's does.
    pub horizontal_retrace: Option<Seconds>,
    pub vertical_retrace: Option<Seconds>,
}

/// What has been worked out, with the keys that JSON has for it.
#[derive(Clone, Debug, Default)]
pub struct Answers(pub Vec<(&'static str, f64)>);

#[derive(Default)]
struct Worksheet {
    rows: Vec<Row>,
    answers: Answers,
}

impl Worksheet {
    fn add(&mut self, quantity: &str, working: String, result: String) {
        self.rows.push(Row {
            cells: vec![quantity.into(), working, result],
            ..Row::default()
        });
    }

    fn answer(&mut self, key: &'static str, value: f64) {
        self.answers.0.push((key, value));
    }

    fn memory(&mut self, buffer: &Buffer) {
        let Resolution { width, height } = buffer.size;
        let pixels = width as u64 * height as u64;
        let bits = pixels * u64::from(buffer.bits);
        let bytes = bits.div_ceil(8);
        self.add("pixels", format!("{width} x {height}"), pixels.to_string());
        self.add(
            "bits",
            format!("{pixels} x {}", buffer.bits),
            bits.to_string(),
        );
        self.add("bytes", format!("{bits} / 8"), bytes.to_string());
        let kibibytes = bytes as f64 / KIBIBYTE;
        self.add(
            "kibibytes",
            format!("{bytes} / 1024"),
            format!("{} KiB", rounded(kibibytes)),
        );
        self.add(
            "mebibytes",
            format!("{bytes} / 1048576"),
            format!("{} MiB", rounded(kibibytes / KIBIBYTE)),
        );
        self.add(
            "colours",
            format!("2 to the power of {}", buffer.bits),
            (1_u128 << buffer.bits).to_string(),
        );
        self.answer("pixel_count", pixels as f64);
        self.answer("frame_buffer_bytes", bytes as f64);
    }

    fn without_retrace(&mut self, buffer: &Buffer) {
        let refresh = buffer.refresh.0;
        let pixels = buffer.size.width as f64 * buffer.size.height as f64;
        let rate = pixels * refresh;
        let lines = buffer.size.height as f64 * refresh;
        self.add(
            "one refresh",
            format!("1 / {}", number(refresh)),
            time(1.0 / refresh),
        );
        self.add(
            "pixels a second",
            format!("{pixels} x {}", number(refresh)),
            number(rate),
        );
        self.add(
            "access time with no retrace",
            format!("1 / {}", number(rate)),
            time(1.0 / rate),
        );
        self.add(
            "line rate with no retrace",
            format!("{} x {}", buffer.size.height, number(refresh)),
            frequency(lines),
        );
        self.answer("pixels_per_s", rate);
        self.answer("access_time_s", 1.0 / rate);
        self.answer("line_rate_hz", lines);
    }

    fn with_retrace(&mut self, buffer: &Buffer) -> Result<()> {
        let period = buffer.refresh.period().0;
        let Resolution { width, height } = buffer.size;
        let vertical = buffer
            .vertical_retrace
            .map_or(USUAL_FRAME_SHARE * period, |time| time.0);
        let line = (period - vertical) / height as f64;
        let horizontal = buffer
            .horizontal_retrace
            .map_or(USUAL_LINE_SHARE * line, |time| time.0);
        if line <= horizontal.max(0.0) {
            let all = time(vertical + height as f64 * horizontal.max(0.0));
            return Err(Error::new(format!(
                "the retraces take {all}, but one refresh is {}",
                time(period)
            ))
            .help("a bare number is seconds; write a retrace as 5us"));
        }
        let access = (line - horizontal) / width as f64;
        let horizontal_share = height as f64 * horizontal / period;
        let vertical_share = vertical / period;
        let [period, vertical, line_time, horizontal] =
            [period, vertical, line, horizontal].map(time);
        let percent = |share: f64| format!("{}%", rounded(100.0 * share));
        let across = percent(horizontal_share);
        let down = percent(vertical_share);
        let both = percent(horizontal_share + vertical_share);
        self.add(
            "one line",
            format!("({period} - {vertical}) / {height}"),
            line_time.clone(),
        );
        self.add(
            "line rate",
            format!("1 / {line_time}"),
            frequency(1.0 / line),
        );
        self.add(
            "access time",
            format!("({line_time} - {horizontal}) / {width}"),
            time(access),
        );
        self.add(
            "pixel clock",
            format!("1 / {}", time(access)),
            frequency(1.0 / access),
        );
        self.add(
            "share in horizontal retrace",
            format!("{height} x {horizontal} / {period}"),
            across.clone(),
        );
        self.add(
            "share in vertical retrace",
            format!("{vertical} / {period}"),
            down.clone(),
        );
        self.add("share in retrace", format!("{across} + {down}"), both);
        self.answer("line_rate_with_retrace_hz", 1.0 / line);
        self.answer("access_time_with_retrace_s", access);
        self.answer("horizontal_retrace_share", horizontal_share);
        self.answer("vertical_retrace_share", vertical_share);
        Ok(())
    }
}

pub fn buffer_table(buffer: Buffer) -> Result<Table> {
    let mut sheet = Worksheet::default();
    sheet.memory(&buffer);
    sheet.without_retrace(&buffer);
    sheet.with_retrace(&buffer)?;
    let mut notes = Vec::new();
    if buffer.horizontal_retrace.is_none() {
        notes.push("With no --h-retrace, it takes a fifth of each line, as on VGA.".into());
    }
    if buffer.vertical_retrace.is_none() {
        notes.push("With no --v-retrace, it takes 45 lines in 525, as on VGA.".into());
    }
    let subject = format!(
        "{} with {} bits for each pixel, at {} Hz",
        buffer.size,
        buffer.bits,
        number(buffer.refresh.0)
    );
    Ok(Table {
        notes,
        columns: headings(&["quantity", "working", "result"]),
        rows: sheet.rows,
        ..Table::new("buffer", &subject, Details::Buffer(sheet.answers))
    })
}

fn rounded(value: f64) -> String {
    let digits = SIGNIFICANT_DIGITS - 1;
    format!("{value:.digits$e}")
        .parse()
        .unwrap_or(value)
        .to_string()
}

/// In the largest of `units`, which are each a thousand times the one before, that it has one of.
fn in_units(mut value: f64, units: [&str; 4]) -> String {
    let mut unit = 0;
    while value >= 1e3 && unit + 1 < units.len() {
        value /= 1e3;
        unit += 1;
    }
    format!("{} {}", rounded(value), units[unit])
}

fn time(seconds: f64) -> String {
    in_units(seconds * 1e9, ["ns", "us", "ms", "s"])
}

fn frequency(hertz: f64) -> String {
    in_units(hertz, ["Hz", "kHz", "MHz", "GHz"])
}
