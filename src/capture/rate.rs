//! Frame rates as exact fractions.

use std::str::FromStr;

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct FrameRate {
    pub frames: u64,
    pub seconds: u64,
}

impl FrameRate {
    pub const fn whole(frames: u64) -> Self {
        Self { frames, seconds: 1 }
    }

    pub fn per_second(self) -> f64 {
        self.frames as f64 / self.seconds as f64
    }

    /// The start of frame `index`, rounded to ticks of which a second has `ticks`.
    pub fn ticks(self, index: u64, ticks: u64) -> u64 {
        let frames = u128::from(self.frames);
        ((u128::from(index) * u128::from(self.seconds) * u128::from(ticks) + frames / 2) / frames)
            as u64
    }
}

impl FromStr for FrameRate {
    type Err = String;

    /// `60`, `12.5` or `60000/1001`. The television rates, such as `59.94`, stand for their exact fractions.
    fn from_str(text: &str) -> Result<Self, String> {
        let number = |text: &str| {
            text.trim()
                .parse::<f64>()
                .map_err(|_| "expected a rate such as 60, 59.94 or 60000/1001".to_owned())
        };
        let rate = text.split_once('/').map_or_else(
            || number(text),
            |(frames, seconds)| Ok(number(frames)? / number(seconds)?),
        )?;
        if !(0.01..=1e9).contains(&rate) {
            return Err("the rate must be from 0.01 to 1000000000 frames a second".into());
        }
        if let Some(whole) = [24, 30, 48, 60, 120]
            .into_iter()
            .find(|whole| (rate - *whole as f64 / 1.001).abs() < 0.005)
        {
            return Ok(Self {
                frames: whole * 1000,
                seconds: 1001,
            });
        }
        let is_whole = |seconds: &u64| {
            (rate * *seconds as f64 - (rate * *seconds as f64).round()).abs() < 1e-9 * rate
        };
        let seconds = (1..10_000).find(is_whole).unwrap_or(1_000_000);
        Ok(Self {
            frames: (rate * seconds as f64).round() as u64,
            seconds,
        })
    }
}
