//! The scenes of `scenes/`, compiled in.

/// By name, in the order that the bare `glowtube` plays them.
pub const BUILT_IN: &[(&str, &str)] = &[
    ("tour", include_str!("../../scenes/tour.ron")),
    ("ripples", include_str!("../../scenes/ripples.ron")),
    ("clock", include_str!("../../scenes/clock.ron")),
    ("lissajous", include_str!("../../scenes/lissajous.ron")),
    ("sprites", include_str!("../../scenes/sprites.ron")),
    ("radar", include_str!("../../scenes/radar.ron")),
    ("overload", include_str!("../../scenes/overload.ron")),
    ("tearing", include_str!("../../scenes/tearing.ron")),
    ("beams", include_str!("../../scenes/lessons/beams.ron")),
    ("points", include_str!("../../scenes/lessons/points.ron")),
    ("octants", include_str!("../../scenes/lessons/octants.ron")),
    (
        "algorithms",
        include_str!("../../scenes/lessons/algorithms.ron"),
    ),
    ("jaggies", include_str!("../../scenes/lessons/jaggies.ron")),
    (
        "brightness",
        include_str!("../../scenes/lessons/brightness.ron"),
    ),
    ("conics", include_str!("../../scenes/lessons/conics.ron")),
    ("splines", include_str!("../../scenes/lessons/splines.ron")),
    ("fills", include_str!("../../scenes/lessons/fills.ron")),
    (
        "quadrics",
        include_str!("../../scenes/lessons/quadrics.ron"),
    ),
    ("starter", STARTER),
];

/// What `glowtube new` writes.
pub const STARTER: &str = include_str!("../../scenes/starter.ron");
