//! The RON files of `tubes/`, compiled in, by name.

pub const TUBES: [(&str, &str); 17] = [
    ("vga", include_str!("../../tubes/vga.ron")),
    ("tv-ntsc", include_str!("../../tubes/tv-ntsc.ron")),
    ("tv-pal", include_str!("../../tubes/tv-pal.ron")),
    ("pvm", include_str!("../../tubes/pvm.ron")),
    ("cga", include_str!("../../tubes/cga.ron")),
    ("mda", include_str!("../../tubes/mda.ron")),
    ("amber", include_str!("../../tubes/amber.ron")),
    ("mac", include_str!("../../tubes/mac.ron")),
    ("scope", include_str!("../../tubes/scope.ron")),
    ("color-vector", include_str!("../../tubes/color-vector.ron")),
    (
        "arcade-vector",
        include_str!("../../tubes/arcade-vector.ron"),
    ),
    ("vectrex", include_str!("../../tubes/vectrex.ron")),
    ("pdp1", include_str!("../../tubes/pdp1.ron")),
    ("tek4014", include_str!("../../tubes/tek4014.ron")),
    ("radar", include_str!("../../tubes/radar.ron")),
    ("ideal-raster", include_str!("../../tubes/ideal-raster.ron")),
    ("ideal-vector", include_str!("../../tubes/ideal-vector.ron")),
];

pub const PHOSPHORS: [(&str, &str); 11] = [
    ("P1", include_str!("../../tubes/phosphors/p1.ron")),
    ("P3", include_str!("../../tubes/phosphors/p3.ron")),
    ("P4", include_str!("../../tubes/phosphors/p4.ron")),
    ("P7", include_str!("../../tubes/phosphors/p7.ron")),
    ("P11", include_str!("../../tubes/phosphors/p11.ron")),
    ("P19", include_str!("../../tubes/phosphors/p19.ron")),
    ("P22", include_str!("../../tubes/phosphors/p22.ron")),
    ("P31", include_str!("../../tubes/phosphors/p31.ron")),
    ("P33", include_str!("../../tubes/phosphors/p33.ron")),
    ("P39", include_str!("../../tubes/phosphors/p39.ron")),
    ("ideal", include_str!("../../tubes/phosphors/ideal.ron")),
];
