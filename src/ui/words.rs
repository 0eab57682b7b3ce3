//! Times, speeds and names as the controls write them.

pub use crate::stage::{significant, speed};
use crate::units::Seconds;

/// How a setting's key ends, and how a person writes that.
const UNITS: [(&str, &str); 5] = [
    ("_mm", "mm"),
    ("_mhz", "MHz"),
    ("_hz", "Hz"),
    ("_us", "µs"),
    ("_s", "s"),
];

/// Enough decimal places to tell one frame from the next at `speed`.
pub fn decimals(speed: f64) -> usize {
    (2.0 - speed.log10()).round().max(1.0) as usize
}

/// `1:02.50`, or with hours `1:00:02.50`.
pub fn clock(time: Seconds, decimals: usize) -> String {
    let unit = 10_u64.pow(decimals as u32);
    let ticks = (time.0 * unit as f64).round() as u64;
    let seconds = ticks / unit;
    let mut text = match seconds / 3600 {
        0 => format!("{}:{:02}", seconds / 60, seconds % 60),
        hours => format!("{hours}:{:02}:{:02}", seconds / 60 % 60, seconds % 60),
    };
    if decimals > 0 {
        text += &format!(".{:0decimals$}", ticks % unit);
    }
    text
}

/// `mask_depth` as `Mask depth`, and `dwell_us` as `Dwell, µs`.
pub fn setting(key: &str) -> String {
    for (ending, unit) in UNITS {
        if let Some(name) = key.strip_suffix(ending) {
            return format!("{}, {unit}", setting(name));
        }
    }
    capitalized(&key.replace('_', " ")).replace("Dac ", "DAC ")
}

pub fn capitalized(text: &str) -> String {
    let mut characters = text.chars();
    let first = characters.next().into_iter().flat_map(char::to_uppercase);
    first.chain(characters).collect()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_time_carries_when_it_is_rounded() {
        assert_eq!(clock(Seconds(59.996), 2), "1:00.00");
        assert_eq!(clock(Seconds(3602.5), 1), "1:00:02.5");
        assert_eq!(clock(Seconds(7.4), 0), "0:07");
        assert_eq!(clock(Seconds(0.000_012), decimals(1e-4)), "0:00.000012");
    }

    #[test]
    fn slow_speeds_are_fractions() {
        let written = [16.0, 1.0, 0.25, 0.05, 5e-4, 1e-7].map(speed);
        assert_eq!(
            written,
            ["16×", "1×", "0.25×", "1/20", "1/2,000", "1/10,000,000"]
        );
    }

    #[test]
    fn a_key_becomes_a_label() {
        let labels = ["mask_depth", "dwell_us", "video_mhz", "dac_bits"].map(setting);
        assert_eq!(
            labels,
            ["Mask depth", "Dwell, µs", "Video, MHz", "DAC bits"]
        );
    }
}
