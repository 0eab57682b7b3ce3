//! The video modes that have names.

use crate::notation::same_name;

pub struct NamedMode {
    pub name: &'static str,
    pub alias: Option<&'static str>,
    pub description: &'static str,
    pub(super) modeline: &'static str,
    pub(super) quirks: Quirks,
}

/// What a modeline cannot say of a machine.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Quirks {
    /// Whether it was plugged into a set that was not adjusted for it, so that its clock gives its pixels their shape.
    pub is_for_television: bool,
    /// The subcarrier's phase where the first pixel starts, in degrees, if programs got colour by counting on it.
    pub first_pixel_phase: Option<f64>,
    /// Whether every other frame is a pixel short.
    pub drops_a_dot: bool,
}

impl Quirks {
    pub(super) const NONE: Self = Self {
        is_for_television: false,
        first_pixel_phase: None,
        drops_a_dot: false,
    };
    const TELEVISION: Self = Self {
        is_for_television: true,
        ..Self::NONE
    };
    const NINTENDO: Self = Self {
        drops_a_dot: true,
        ..Self::TELEVISION
    };
    /// The first quarter of a cycle has the hue of +V (Ticmanis).
    const APPLE: Self = Self {
        first_pixel_phase: Some(-45.0),
        ..Self::TELEVISION
    };
    /// On the early card it has a hue of 167° (reenigne).
    const CGA: Self = Self {
        first_pixel_phase: Some(-122.0),
        ..Self::NONE
    };
}

impl NamedMode {
    pub(super) fn is_called(&self, name: &str) -> bool {
        same_name(self.name, name) || self.alias.is_some_and(|alias| same_name(alias, name))
    }
}

/// The figures are from the Linux kernel's tables, or derived from the controllers' registers.
/// EGA's split between porch and sync is unconfirmed. The machines after the Macintosh have their own clocks and
/// totals (NESdev, Sega Retro, VICE, psx-spx), with the picture centred.
pub const NAMED_MODES: &[NamedMode] = &[
    NamedMode {
        name: "640x480",
        alias: Some("vga"),
        description: "VGA",
        modeline: "25.175 640 656 752 800 480 490 492 525",
        quirks: Quirks::NONE,
    },
    NamedMode {
        name: "720x400",
        alias: None,
        description: "VGA text",
        modeline: "28.322 720 738 846 900 400 412 414 449",
        quirks: Quirks::NONE,
    },
    NamedMode {
        name: "mode13h",
        alias: None,
        description: "VGA, each row scanned twice",
        modeline: "12.5875 320 328 376 400 200 206 207 224.5 DoubleScan",
        quirks: Quirks::NONE,
    },
    NamedMode {
        name: "800x600",
        alias: Some("svga"),
        description: "SVGA",
        modeline: "40 800 840 968 1056 600 601 605 628",
        quirks: Quirks::NONE,
    },
    NamedMode {
        name: "1024x768",
        alias: Some("xga"),
        description: "XGA",
        modeline: "65 1024 1048 1184 1344 768 771 777 806",
        quirks: Quirks::NONE,
    },
    NamedMode {
        name: "cga640",
        alias: None,
        description: "CGA, high resolution",
        modeline: "14.31818 640 720 880 912 200 224 240 262",
        quirks: Quirks::CGA,
    },
    NamedMode {
        name: "cga320",
        alias: Some("cga"),
        description: "CGA",
        modeline: "7.15909 320 360 440 456 200 224 240 262",
        quirks: Quirks::CGA,
    },
    NamedMode {
        name: "mda",
        alias: None,
        description: "IBM monochrome adapter",
        modeline: "16.257 720 738 873 882 350 350 366 370",
        quirks: Quirks::NONE,
    },
    NamedMode {
        name: "ega350",
        alias: Some("ega"),
        description: "EGA",
        modeline: "16.257 640 656 744 744 350 350 363 364",
        quirks: Quirks::NONE,
    },
    NamedMode {
        name: "480i",
        alias: Some("ntsc"),
        description: "NTSC, interlaced",
        modeline: "13.5 720 739 801 858 480 488 494 525 Interlace",
        quirks: Quirks::NONE,
    },
    NamedMode {
        name: "240p",
        alias: None,
        description: "NTSC, as consoles drove it",
        modeline: "13.5 720 739 801 858 240 244 247 262",
        quirks: Quirks::NONE,
    },
    NamedMode {
        name: "576i",
        alias: Some("pal"),
        description: "PAL, interlaced",
        modeline: "13.5 720 732 795 864 576 580 586 625 Interlace",
        quirks: Quirks::NONE,
    },
    NamedMode {
        name: "288p",
        alias: None,
        description: "PAL, as consoles drove it",
        modeline: "13.5 720 732 795 864 288 290 293 312",
        quirks: Quirks::NONE,
    },
    NamedMode {
        name: "mac",
        alias: None,
        description: "Macintosh",
        modeline: "15.6672 512 526 814 704 342 342 346 370",
        quirks: Quirks::NONE,
    },
    NamedMode {
        name: "nes",
        alias: Some("famicom"),
        description: "NES",
        modeline: "5.369318 256 278 303 341 240 243 246 262",
        quirks: Quirks::NINTENDO,
    },
    NamedMode {
        name: "nes-pal",
        alias: None,
        description: "NES, in Europe",
        modeline: "5.320343 256 278 303 341 240 267 270 312",
        quirks: Quirks::TELEVISION,
    },
    NamedMode {
        name: "snes",
        alias: None,
        description: "Super NES",
        modeline: "5.369318 256 278 303 341 224 235 238 262",
        quirks: Quirks::NINTENDO,
    },
    NamedMode {
        name: "megadrive",
        alias: Some("genesis"),
        description: "Mega Drive, 40 cells wide",
        modeline: "6.711648 320 347 379 427.5 224 235 238 262",
        quirks: Quirks::TELEVISION,
    },
    NamedMode {
        name: "apple2",
        alias: None,
        description: "Apple II, high resolution",
        modeline: "7.159091 280 340 374 456 192 219 222 262",
        quirks: Quirks::APPLE,
    },
    NamedMode {
        name: "apple2-double",
        alias: None,
        description: "Apple IIe, double high resolution",
        modeline: "14.318182 560 680 748 912 192 219 222 262",
        quirks: Quirks::APPLE,
    },
    NamedMode {
        name: "c64",
        alias: None,
        description: "Commodore 64",
        modeline: "8.181818 320 388 426 520 200 223 226 263",
        quirks: Quirks::TELEVISION,
    },
    NamedMode {
        name: "c64-pal",
        alias: None,
        description: "Commodore 64, in Europe",
        modeline: "7.881989 320 378 415 504 200 247 250 312",
        quirks: Quirks::TELEVISION,
    },
    NamedMode {
        name: "spectrum",
        alias: None,
        description: "ZX Spectrum 48K",
        modeline: "7 256 321 354 448 192 243 246 312",
        quirks: Quirks::TELEVISION,
    },
    NamedMode {
        name: "amiga",
        alias: None,
        description: "Amiga, low resolution",
        modeline: "7.159091 320 360 394 455 200 223 226 263",
        quirks: Quirks::TELEVISION,
    },
    NamedMode {
        name: "amiga-pal",
        alias: None,
        description: "Amiga, in Europe",
        modeline: "7.09379 320 356 389 454 256 275 278 313",
        quirks: Quirks::TELEVISION,
    },
    NamedMode {
        name: "playstation",
        alias: Some("ps1"),
        description: "PlayStation, 320 wide",
        modeline: "6.711648 320 347 379 426.5625 240 243 246 263",
        quirks: Quirks::TELEVISION,
    },
];
