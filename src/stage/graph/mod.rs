//! A table's pixels on graph paper: as a picture for a handout, and in step mode with the reason for each step.

mod labels;
mod marks;
mod paper;
mod picture;
mod step_mode;
mod step_table;

pub use picture::grid_picture;
pub use step_mode::StepPage;

/// The colours of a graph.
struct Theme {
    paper: u32,
    rule: u32,
    text: u32,
    /// Pixels that the steps light, their mirror images, the latest of them, and those that were there before.
    lit: u32,
    mirrored: u32,
    latest: u32,
    given: u32,
    figure: u32,
    window: u32,
    /// What a step is about.
    focus: u32,
    /// For d₁ and d₂.
    measures: [u32; 2],
    guide: u32,
}

const PRINT: Theme = Theme {
    paper: 0xffffff,
    rule: 0xc4c8ce,
    text: 0x303030,
    lit: 0x3f7fd0,
    mirrored: 0x3f7fd0,
    latest: 0x3f7fd0,
    given: 0x707880,
    figure: 0xe03020,
    window: 0x208040,
    focus: 0x101010,
    measures: [0x101010; 2],
    guide: 0x208040,
};

const SCREEN: Theme = Theme {
    paper: 0x101318,
    rule: 0x2c323a,
    text: super::painter::SOFT,
    lit: 0x6e5420,
    mirrored: 0x45381c,
    latest: 0xa87a1e,
    given: 0x2b5278,
    figure: super::painter::RED,
    window: super::painter::GREEN,
    focus: super::painter::CYAN,
    measures: [0x80f0a8, 0xf0b0ff],
    guide: super::painter::MUTED,
};

/// One for each algorithm of a comparison, after Okabe and Ito's set for colour-blind readers.
const ALGORITHM_COLORS: [u32; 8] = [
    0xe69f00, 0x009e73, 0xcc79a7, 0x56b4e9, 0xd55e00, 0xf0e442, 0x7b4fc0, 0x555555,
];
