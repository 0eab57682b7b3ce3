//! Sizes and times as people read them.

use crate::units::Seconds;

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

/// `2×`, `0.5×` or `1/2,000`.
pub fn speed(speed: f64) -> String {
    if speed >= 0.1 {
        return format!("{}×", significant(speed, 2));
    }
    let digits = significant(1.0 / speed, 2).to_string();
    let mut text = String::from("1/");
    for (index, digit) in digits.chars().enumerate() {
        if index > 0 && (digits.len() - index).is_multiple_of(3) {
            text.push(',');
        }
        text.push(digit);
    }
    text
}

/// `number` rounded to so many significant digits.
pub fn significant(number: f64, digits: usize) -> f64 {
    let text = format!("{number:.*e}", digits - 1);
    text.parse().unwrap_or(number)
}
