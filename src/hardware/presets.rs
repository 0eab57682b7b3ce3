//! The RON files of `tubes/`, compiled in, by name.

use crate::notation::{BuiltIn, built_in};

pub const TUBES: &[BuiltIn] = built_in! {
    "vga" => "../../tubes/vga.ron",
    "tv-ntsc" => "../../tubes/tv-ntsc.ron",
    "tv-pal" => "../../tubes/tv-pal.ron",
    "tv-worn" => "../../tubes/tv-worn.ron",
    "pvm" => "../../tubes/pvm.ron",
    "cga" => "../../tubes/cga.ron",
    "mda" => "../../tubes/mda.ron",
    "amber" => "../../tubes/amber.ron",
    "mac" => "../../tubes/mac.ron",
    "arcade" => "../../tubes/arcade.ron",
    "scope" => "../../tubes/scope.ron",
    "color-vector" => "../../tubes/color-vector.ron",
    "arcade-vector" => "../../tubes/arcade-vector.ron",
    "vectrex" => "../../tubes/vectrex.ron",
    "pdp1" => "../../tubes/pdp1.ron",
    "tek4014" => "../../tubes/tek4014.ron",
    "radar" => "../../tubes/radar.ron",
    "penetration" => "../../tubes/penetration.ron",
    "ideal-raster" => "../../tubes/ideal-raster.ron",
    "ideal-vector" => "../../tubes/ideal-vector.ron",
};

pub const PHOSPHORS: &[BuiltIn] = built_in! {
    "P1" => "../../tubes/phosphors/p1.ron",
    "P3" => "../../tubes/phosphors/p3.ron",
    "P4" => "../../tubes/phosphors/p4.ron",
    "P7" => "../../tubes/phosphors/p7.ron",
    "P11" => "../../tubes/phosphors/p11.ron",
    "P19" => "../../tubes/phosphors/p19.ron",
    "P22" => "../../tubes/phosphors/p22.ron",
    "P31" => "../../tubes/phosphors/p31.ron",
    "P33" => "../../tubes/phosphors/p33.ron",
    "P39" => "../../tubes/phosphors/p39.ron",
    "P49" => "../../tubes/phosphors/p49.ron",
    "ideal" => "../../tubes/phosphors/ideal.ron",
};
