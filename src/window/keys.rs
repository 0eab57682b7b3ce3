//! What each key does. The help on screen is made from the same table.

use crate::stage::Overlay;

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Press {
    Char(char),
    Tab,
    Escape,
    Left,
    Right,
    Up,
    Down,
    Home,
}

/// Where there are two keys, the number is −1 for the first and 1 for the second.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Action {
    Pause,
    Speed(i8),
    FullSpeed,
    Step(i8),
    StepUnit,
    Seek(i8),
    Restart,
    Shutter,
    Display,
    Scene(i8),
    RasterTube(i8),
    VectorTube(i8),
    Tube(i8),
    Algorithm(i8),
    Resolution(i8),
    Knob,
    Turn(i8),
    SaveTube,
    Erase,
    Decisions,
    Overlay(Overlay),
    Instruments,
    Sound,
    Volume(i8),
    Loop,
    Screenshot,
    Record { as_gif: bool },
    Help,
    Quit,
}

use Action as A;
use Press::Char;

/// Keys as they are written, what they are for, and each one's action.
type Entry = (&'static str, &'static str, &'static [(Press, Action)]);

const KEYS: &[Entry] = &[
    (
        "Space",
        "pause; in step mode, play",
        &[(Char(' '), A::Pause)],
    ),
    (
        "[ ]",
        "slower, faster",
        &[(Char('['), A::Speed(-1)), (Char(']'), A::Speed(1))],
    ),
    ("0", "full speed", &[(Char('0'), A::FullSpeed)]),
    (
        ", .",
        "step back, forward",
        &[(Char(','), A::Step(-1)), (Char('.'), A::Step(1))],
    ),
    (
        "u",
        "step by frame, line or pixel",
        &[(Char('u'), A::StepUnit)],
    ),
    (
        "Left Right",
        "seek",
        &[(Press::Left, A::Seek(-1)), (Press::Right, A::Seek(1))],
    ),
    ("Home", "start again", &[(Press::Home, A::Restart)]),
    (
        "f",
        "steady shutter: no flicker",
        &[(Char('f'), A::Shutter)],
    ),
    (
        "Tab",
        "both tubes, left, right",
        &[(Press::Tab, A::Display)],
    ),
    (
        "p n",
        "previous, next scene",
        &[(Char('p'), A::Scene(-1)), (Char('n'), A::Scene(1))],
    ),
    (
        "T t",
        "previous, next tube",
        &[(Char('T'), A::Tube(-1)), (Char('t'), A::Tube(1))],
    ),
    (
        "R r",
        "the raster tube only",
        &[
            (Char('R'), A::RasterTube(-1)),
            (Char('r'), A::RasterTube(1)),
        ],
    ),
    (
        "V v",
        "the vector tube only",
        &[
            (Char('V'), A::VectorTube(-1)),
            (Char('v'), A::VectorTube(1)),
        ],
    ),
    (
        "A a",
        "line algorithm",
        &[(Char('A'), A::Algorithm(-1)), (Char('a'), A::Algorithm(1))],
    ),
    (
        "- +",
        "frame-buffer resolution",
        &[
            (Char('-'), A::Resolution(-1)),
            (Char('+'), A::Resolution(1)),
            (Char('='), A::Resolution(1)),
        ],
    ),
    ("k", "choose a knob", &[(Char('k'), A::Knob)]),
    (
        "Down Up",
        "turn it",
        &[(Press::Down, A::Turn(-1)), (Press::Up, A::Turn(1))],
    ),
    ("w", "save the tubes as files", &[(Char('w'), A::SaveTube)]),
    ("e", "erase a storage tube", &[(Char('e'), A::Erase)]),
    (
        "d",
        "step mode: one decision a key",
        &[(Char('d'), A::Decisions)],
    ),
    ("mouse", "drag the end of a line", &[]),
    (
        "m",
        "magnifier",
        &[(Char('m'), A::Overlay(Overlay::Magnifier))],
    ),
    (
        "o",
        "all the beam's overlays",
        &[(Char('o'), A::Instruments)],
    ),
    (
        "1 2",
        "captions, title",
        &[
            (Char('1'), A::Overlay(Overlay::Captions)),
            (Char('2'), A::Overlay(Overlay::Title)),
        ],
    ),
    (
        "3 4",
        "beam, blanked moves",
        &[
            (Char('3'), A::Overlay(Overlay::Beam)),
            (Char('4'), A::Overlay(Overlay::Moves)),
        ],
    ),
    (
        "5 6",
        "ghost picture, voltages",
        &[
            (Char('5'), A::Overlay(Overlay::Ghost)),
            (Char('6'), A::Overlay(Overlay::Voltages)),
        ],
    ),
    (
        "7 8",
        "status, refresh budget",
        &[
            (Char('7'), A::Overlay(Overlay::Status)),
            (Char('8'), A::Overlay(Overlay::Budget)),
        ],
    ),
    ("b", "sound on, off", &[(Char('b'), A::Sound)]),
    (
        "< >",
        "volume",
        &[(Char('<'), A::Volume(-1)), (Char('>'), A::Volume(1))],
    ),
    ("l", "loop XY audio", &[(Char('l'), A::Loop)]),
    ("s", "screenshot", &[(Char('s'), A::Screenshot)]),
    (
        "c g",
        "record or stop: MP4, GIF",
        &[
            (Char('c'), A::Record { as_gif: false }),
            (Char('g'), A::Record { as_gif: true }),
        ],
    ),
    (
        "h",
        "this help",
        &[(Char('h'), A::Help), (Char('?'), A::Help)],
    ),
    (
        "q Escape",
        "quit",
        &[
            (Char('q'), A::Quit),
            (Char('Q'), A::Quit),
            (Press::Escape, A::Quit),
        ],
    ),
];

pub fn action(press: Press) -> Option<Action> {
    KEYS.iter()
        .flat_map(|key| key.2)
        .find(|binding| binding.0 == press)
        .map(|binding| binding.1)
}

/// Every key, in two columns.
pub fn help() -> String {
    let (left, right) = KEYS.split_at(KEYS.len().div_ceil(2));
    let cell = |key: Option<&Entry>| {
        key.map_or(String::new(), |(keys, meaning, _)| {
            format!("{keys:>10}  {meaning:<30}")
        })
    };
    let rows = (0..left.len()).map(|row| {
        format!(
            "\n{}{}",
            cell(left.get(row)),
            cell(right.get(row)).trim_end()
        )
    });
    rows.fold("glowtube keys\n".into(), |text: String, row| text + &row)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn no_key_has_two_meanings_and_the_manual_has_them_all() {
        let manual = include_str!("../../docs/command-line.md");
        for (keys, _, bindings) in KEYS {
            assert!(
                bindings
                    .iter()
                    .all(|binding| action(binding.0) == Some(binding.1)),
                "{keys}"
            );
            let listed: Vec<String> = keys.split(' ').map(|key| format!("`{key}`")).collect();
            assert!(
                bindings.is_empty() || manual.contains(&listed.join(" ")),
                "{keys}"
            );
        }
    }
}
