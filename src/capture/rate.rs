//! Frame rates as exact fractions.

use std::str::FromStr;

const SLOWEST: f64 = 0.01;
const FASTEST: f64 = 1e9;
/// Each of these has a television rate that is slower by 1000/1001.
const TELEVISION_RATES: [u64; 5] = [24, 30, 48, 60, 120];
/// People write a television rate to two decimal places.
const TELEVISION_ROUNDING: f64 = 0.005;
const LARGEST_EXACT_DENOMINATOR: u64 = 9_999;
const ROUNDED_DENOMINATOR: u64 = 1_000_000;

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct FrameRate {
    pub frames: u64,
    pub seconds: u64,
}

impl FrameRate {
    pub const fn whole(frames: u64) -> Self {
        Self { frames, seconds: 1 }
    }

    /// The simplest fraction for `rate`. The television rates, such as 59.94, stand for their exact ones.
    fn nearest(rate: f64) -> Self {
        for whole in TELEVISION_RATES {
            let television = Self {
                frames: whole * 1000,
                seconds: 1001,
            };
            if (rate - television.per_second()).abs() < TELEVISION_ROUNDING {
                return television;
            }
        }
        let holds_whole_frames = |seconds: &u64| {
            let frames = rate * *seconds as f64;
            (frames - frames.round()).abs() < 1e-9 * rate
        };
        let exact = (1..=LARGEST_EXACT_DENOMINATOR).find(holds_whole_frames);
        let seconds = exact.unwrap_or(ROUNDED_DENOMINATOR);
        let frames = (rate * seconds as f64).round() as u64;
        Self { frames, seconds }
    }

    pub fn per_second(self) -> f64 {
        self.frames as f64 / self.seconds as f64
    }

    /// The start of frame `index`, in seconds.
    pub fn time_of(self, index: u64) -> f64 {
        index as f64 / self.per_second()
    }

    /// The start of frame `index`, rounded to the nearest tick.
    pub fn ticks(self, index: u64, ticks_per_second: u64) -> u64 {
        let above = u128::from(index) * u128::from(self.seconds) * u128::from(ticks_per_second);
        let below = u128::from(self.frames);
        ((above + below / 2) / below) as u64
    }
}

impl FromStr for FrameRate {
    type Err = String;

    /// `60`, `12.5` or `60000/1001`.
    fn from_str(text: &str) -> Result<Self, String> {
        let number = |text: &str| {
            let parsed = text.trim().parse::<f64>();
            parsed.map_err(|_| "expected a rate such as 60, 59.94 or 60000/1001")
        };
        let (frames, seconds) = text.split_once('/').unwrap_or((text, "1"));
        let rate = number(frames)? / number(seconds)?;
        if !(SLOWEST..=FASTEST).contains(&rate) {
            return Err(format!(
                "the rate must be from {SLOWEST} to {FASTEST} frames a second"
            ));
        }
        Ok(Self::nearest(rate))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn rates_are_read_as_people_type_them() {
        for (text, frames, seconds) in [
            ("59.94", 60000, 1001),
            ("30000/1001", 30000, 1001),
            ("12.5", 25, 2),
            ("100/3", 100, 3),
        ] {
            assert_eq!(text.parse(), Ok(FrameRate { frames, seconds }), "{text}");
        }
    }
}
