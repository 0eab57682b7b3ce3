//! The video modes that have names.

use crate::notation::same_name;

pub struct NamedMode {
    pub name: &'static str,
    alias: Option<&'static str>,
    pub description: &'static str,
    pub(super) modeline: &'static str,
}

impl NamedMode {
    pub(super) fn is_called(&self, name: &str) -> bool {
        same_name(self.name, name) || self.alias.is_some_and(|alias| same_name(alias, name))
    }
}

/// The figures are from the Linux kernel's tables, or derived from the controllers' registers.
/// EGA's split between porch and sync is unconfirmed.
pub const NAMED_MODES: &[NamedMode] = &[
    NamedMode {
        name: "640x480",
        alias: Some("vga"),
        description: "VGA",
        modeline: "25.175 640 656 752 800 480 490 492 525",
    },
    NamedMode {
        name: "720x400",
        alias: None,
        description: "VGA text",
        modeline: "28.322 720 738 846 900 400 412 414 449",
    },
    NamedMode {
        name: "mode13h",
        alias: None,
        description: "VGA, each row scanned twice",
        modeline: "12.5875 320 328 376 400 200 206 207 224.5 DoubleScan",
    },
    NamedMode {
        name: "800x600",
        alias: Some("svga"),
        description: "SVGA",
        modeline: "40 800 840 968 1056 600 601 605 628",
    },
    NamedMode {
        name: "1024x768",
        alias: Some("xga"),
        description: "XGA",
        modeline: "65 1024 1048 1184 1344 768 771 777 806",
    },
    NamedMode {
        name: "cga640",
        alias: None,
        description: "CGA, high resolution",
        modeline: "14.31818 640 720 880 912 200 224 240 262",
    },
    NamedMode {
        name: "cga320",
        alias: Some("cga"),
        description: "CGA",
        modeline: "7.15909 320 360 440 456 200 224 240 262",
    },
    NamedMode {
        name: "mda",
        alias: None,
        description: "IBM monochrome adapter",
        modeline: "16.257 720 738 873 882 350 350 366 370",
    },
    NamedMode {
        name: "ega350",
        alias: Some("ega"),
        description: "EGA",
        modeline: "16.257 640 656 744 744 350 350 363 364",
    },
    NamedMode {
        name: "480i",
        alias: Some("ntsc"),
        description: "NTSC, interlaced",
        modeline: "13.5 720 739 801 858 480 488 494 525 Interlace",
    },
    NamedMode {
        name: "240p",
        alias: None,
        description: "NTSC, as consoles drove it",
        modeline: "13.5 720 739 801 858 240 244 247 262",
    },
    NamedMode {
        name: "576i",
        alias: Some("pal"),
        description: "PAL, interlaced",
        modeline: "13.5 720 732 795 864 576 580 586 625 Interlace",
    },
    NamedMode {
        name: "288p",
        alias: None,
        description: "PAL, as consoles drove it",
        modeline: "13.5 720 732 795 864 288 290 293 312",
    },
    NamedMode {
        name: "mac",
        alias: None,
        description: "Macintosh",
        modeline: "15.6672 512 526 814 704 342 342 346 370",
    },
];
