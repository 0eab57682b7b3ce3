//! The emulated time and the speed, on a line over the tubes.

use super::panel::Line;
use crate::display_list::font::Align;
use crate::geometry::Rect;
use crate::monitor::Shot;
use crate::stage::painter::{AMBER, Painter};
use crate::stage::quantities::speed;
use crate::units::Seconds;

/// In ems.
pub const HEIGHT: f64 = 2.2;
const TEXT_HEIGHT: f64 = 1.1;

pub fn draw(painter: &mut Painter<'_>, area: Rect, shot: &Shot) {
    let text = format!(
        "t = {} · {}",
        time(shot.interval.end, shot.nominal),
        speed_in_words(shot.speed)
    );
    Line::within(area, TEXT_HEIGHT, Align::Center, painter.em).write(painter, &text, AMBER);
}

/// With just the decimals that change from one `frame` to the next.
fn time(now: Seconds, frame: Seconds) -> String {
    let is_slow = frame.0 < 1e-3 && now.0 < 1.0;
    let (unit, scale) = if is_slow { ("ms", 1e3) } else { ("s", 1.0) };
    let decimals = (-(frame.0 * scale).log10()).ceil().clamp(1.0, 9.0) as usize;
    format!("{:.decimals$} {unit}", now.0 * scale)
}

fn speed_in_words(factor: f64) -> String {
    match speed(factor).as_str() {
        "1×" => "full speed".into(),
        other => format!("{other} speed"),
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn it_says_the_time_and_the_speed() {
        assert_eq!(time(Seconds(0.004_26), Seconds(0.002 / 60.0)), "4.26 ms");
        assert_eq!(time(Seconds(72.5), Seconds(1.0 / 60.0)), "72.50 s");
        assert_eq!(speed_in_words(0.002), "1/500 speed");
        assert_eq!(speed_in_words(1.0), "full speed");
    }
}
