//! Everything that can be said about a tube. Lengths are in picture heights.

use super::presets::TUBES;
use super::setting::{Group, Scope, Setting, SettingValue, settings};
use super::{Mode, Motion, Phosphor};
use crate::display_list::Color;
use crate::error::{Error, Result};
use crate::notation::{
    Bookmark, BuiltIn, Document, Keyword, Quoted, Version, Words, keyword, overruns_a_value,
    same_name,
};
use crate::units::Hertz;

keyword! {
    /// The way the beam is driven.
    Display: "display" {
        Raster = "raster",
        Vector = "vector",
    }
}

keyword! {
    Mask: "mask" {
        None = "none",
        Grille = "grille",
        Slot = "slot",
        Dot = "dot",
    }
}

keyword! {
    Graticule: "graticule" {
        None = "none",
        Grid = "grid",
        Polar = "polar",
    }
}

keyword! {
    /// What a frame buffer keeps of each pixel.
    Depth: "depth" {
        OneBit = "one-bit",
        /// Four bits: the sixteen colours of IBM's adapter.
        Cga = "cga",
        /// Eight bits, into a palette of 8 reds, 8 greens and 4 blues.
        Palette = "palette",
        TrueColor = "true-color",
    }
}

keyword! {
    /// How the picture gets to a raster tube.
    Link: "signal" {
        /// Straight to the guns.
        Rgb = "rgb",
        /// Luma and modulated chroma, on two wires.
        SVideo = "s-video",
        Composite = "composite",
        /// Composite, through a broadcast channel.
        Rf = "rf",
    }
}

keyword! {
    /// How a receiver parts luma from chroma.
    Separation: "decoder" {
        Notch = "notch",
        Comb = "comb",
    }
}

keyword! {
    /// How the time to draw a vector is set.
    Generator: "generator" {
        ConstantSpeed = "constant-speed",
        /// The longer axis moves at the writing speed, and the other in proportion to the slope.
        MajorAxis = "major-axis",
        ConstantTime = "constant-time",
        /// No vectors at all: a row of points.
        Points = "points",
    }
}

settings! {
    Any Main phosphor: Phosphor = Phosphor::preset("ideal")?,
        "A name from `glowtube list phosphors`, a colour, or `Phosphor(layers: [...])`";
    Any Main persistence: f64 = 1.0, [0.01..=1000.0],
        "Multiplies every decay time; 1 is the truth";
    Any Main intensity: f64 = 1.0, [0.0..=100.0],
        "Multiplies the beam current";
    Any Beam exposure: f64 = 1.0, [0.01..=100.0],
        "Multiplies the light on its way to the tone curve; left out of PFM";
    Any Glass white_balance: f64 = 6500.0, [2500.0..=12000.0],
        "The light that the camera takes for white, in kelvins; lower is bluer; left out of PFM";
    Any Glass burnout: f64 = 1.8, [0.3..=10.0],
        "The exposed light at which a colour starts to turn white; left out of PFM";
    Any Beam gamma: f64 = 2.2, [1.0..=3.0],
        "The gun's exponent from signal to current";
    Any Beam spot: f64 = 0.001, [0.0002..=0.02],
        "The Gaussian spot's standard deviation; on a raster, its least";
    Any Main focus: f64 = 1.0, [0.2..=2.0],
        "Divides the spot's width";
    Any Mask mask: Mask = Mask::None,
        "The shadow mask; only a three-gun phosphor has one";
    Any Mask pitch_mm: f64 = 0.6, [0.1..=5.0],
        "From one phosphor to the nearest of its colour, as data sheets give it; setting it makes `triads` 0";
    Any Mask triads: f64 = 360.0, [0.0..=1200.0],
        "Mask triads across one picture height; 0 leaves that to `pitch_mm` and `height_mm`";
    Any Mask mask_depth: f64 = 0.5, [0.0..=1.0],
        "How dark the gaps in the mask are, until a zoom shows them black";
    Any Beam convergence: f64 = 0.0, [0.0..=0.005],
        "How far red lands to the left of green, and blue to the right";
    Any Main glow: f64 = 0.0, [0.0..=0.6],
        "The share of light scattered close to the spot";
    Any Glass glow_radius: f64 = 0.006, [0.002..=0.03],
        "The standard deviation of that scatter";
    Any Glass halation: f64 = 0.0, [0.0..=0.3],
        "The share of light reflected inside the glass into a ring";
    Any Glass halation_radius: f64 = 0.05, [0.02..=0.15],
        "The ring's radius: 1.75 times the thickness of the glass";
    Any Face height_mm: f64 = 220.0, [20.0..=1000.0],
        "The picture's real height, which sizes the mask, its damper wires and the phosphor's grain";
    Any Face aspect: f64 = 0.0, [0.0..=4.0],
        "The face's width over its height; 0 takes the picture's own shape";
    Any Main curvature: f64 = 0.0, [0.0..=0.12],
        "How far the corners are drawn in by the bulge of the face";
    Any Face corner: f64 = 0.0, [0.0..=0.5],
        "The radius of the face's corners; 0.5 makes a square face round";
    Any Face picture: f64 = 1.0, [0.3..=1.3],
        "The picture's size over the face's; above 1 is overscan";
    Any Glass ambient: f64 = 0.0, [0.0..=0.1],
        "Room light given back by the unlit face; left out of PFM";
    Any Glass ambient_color: Color = Color([0xee, 0xfa, 0xff]),
        "The colour of the unlit face";
    Any Glass speckle: f64 = 0.0, [0.0..=1.0],
        "A photograph's fixed grain; left out of PFM";
    Any Glass graticule: Graticule = Graticule::None,
        "A scale that is etched in the glass; left out of PFM";
    Any Glass graticule_light: f64 = 0.25, [0.0..=1.0],
        "How brightly its lamps light it; with 0 it is dark";
    Any Faults corner_focus: f64 = 0.0, [0.0..=1.0],
        "How much wider the spot is in the corners, as a share of its width";
    Any Faults corner_convergence: f64 = 0.0, [0.0..=0.005],
        "What is added to `convergence` in the corners";
    Any Faults corner_dimming: f64 = 0.0, [0.0..=0.8],
        "The share of the light that is lost in the corners";
    Raster Faults swell: f64 = 0.0, [0.0..=0.05],
        "How much the picture grows at full white, as the beam current pulls the high voltage down";
    Any Faults switch_on_s: f64 = 0.0, [0.0..=3600.0],
        "When the set is switched on, from cold; with 0 it is warm from the start";
    Any Faults switch_off_s: f64 = 0.0, [0.0..=3600.0],
        "When it is switched off, and the picture collapses to a fading dot; 0 is never";
    Any Cabinet cabinet_color: Color = Color([0x48, 0x49, 0x4d]),
        "The colour of the cabinet's front";
    Any Cabinet cabinet_margin: f64 = 0.04, [0.0..=0.5],
        "The width of the front round the bezel";
    Any Cabinet cabinet_chin: f64 = 0.0, [0.0..=1.0],
        "More of it below";
    Any Cabinet cabinet_side: f64 = 0.0, [0.0..=1.0],
        "More of it to the right";
    Any Cabinet cabinet_corner: f64 = 0.03, [0.0..=0.3],
        "The radius of its corners";
    Any Cabinet bezel_width: f64 = 0.06, [0.01..=0.25],
        "The width of the wall that slopes down to the glass";
    Any Cabinet bezel_color: Color = Color([0x38, 0x38, 0x3b]),
        "The colour of that wall";
    Any Cabinet bezel_gloss: f64 = 0.5, [0.0..=1.0],
        "How well it mirrors the picture";
    Any Cabinet wood: f64 = 0.0, [0.0..=1.0],
        "How much grain the front has";
    Any Cabinet knobs: f64 = 0.0, [0.0..=8.0],
        "Knobs on the chin or the side, whichever is wider";
    Any Cabinet vents: f64 = 0.0, [0.0..=24.0],
        "Slots next to them";
    Any Cabinet sheen: f64 = 0.5, [0.0..=1.0],
        "How much of the room the glass reflects";

    Raster Main mode: Mode = Mode::parse("640x480")?,
        "A name from `glowtube list modes`, or an X11 modeline";
    Raster Video fixed_mode: bool = false,
        "Keep to `mode`, instead of lending its timing to the scene's size";
    Raster Video depth: Depth = Depth::TrueColor,
        "What the frame buffer keeps of each pixel";
    Raster Video dither: bool = false,
        "Mix the colours that a `Cga` or `Palette` buffer lacks from those that it has";
    Raster Video redraw_hz: f64 = 0.0, [0.0..=1000.0],
        "Redraw a single buffer at this rate, so that it tears; 0 swaps two buffers between refreshes";
    Raster Video video_mhz: f64 = 0.0, [0.0..=1000.0],
        "The video amplifier's bandwidth; 0 is unlimited";
    Raster Beam line_dim: f64 = 0.3, [0.05..=1.0],
        "A dim scan line's standard deviation, in line pitches";
    Raster Beam line_bright: f64 = 0.3, [0.05..=1.0],
        "The same at full drive";
    Raster Signal signal: Link = Link::Rgb,
        "How the picture gets to the set";
    Raster Signal decoder: Separation = Separation::Notch,
        "How the receiver parts luma from chroma";
    Raster Signal delay_line: bool = true,
        "Whether a PAL receiver averages the chroma of two lines";
    Raster Signal tint: f64 = 0.0, [-180.0..=180.0],
        "Degrees by which the receiver's subcarrier is turned";
    Raster Signal saturation: f64 = 1.0, [0.0..=3.0],
        "Multiplies the chroma";
    Raster Signal sharpness: f64 = 0.0, [-1.0..=3.0],
        "How much fine detail is added to luma, or below 0 taken from it";
    Raster Signal noise: f64 = 0.0, [0.0..=1.0],
        "Snow: its standard deviation, as a share of white";
    Raster Signal ghost: f64 = 0.0, [0.0..=1.0],
        "An echo 1.7 µs late, as a share of the signal";
    Raster Signal h_hold: f64 = 0.0, [-50.0..=50.0],
        "Per cent by which the line oscillator runs fast; beyond about 6 the picture tears";
    Raster Signal v_hold: f64 = 0.0, [-50.0..=50.0],
        "The same of the field oscillator; beyond 7.5 the picture rolls";

    Vector Drawing refresh_hz: f64 = 60.0, [1.0..=1000.0],
        "The refresh rate while the display list fits";
    Vector Drawing generator: Generator = Generator::ConstantSpeed,
        "How the time to draw a vector is set";
    Vector Drawing writing_speed: f64 = 10.0, [0.01..=1000.0],
        "Picture heights a millisecond, with the beam on";
    Vector Drawing move_speed: f64 = 50.0, [0.01..=1000.0],
        "The same with the beam off";
    Vector Drawing vector_us: f64 = 20.0, [0.1..=10000.0],
        "Microseconds for each vector, with `ConstantTime`";
    Vector Drawing point_spacing: f64 = 0.01, [0.0005..=0.1],
        "The distance between points, with `Points`";
    Vector Drawing dwell_us: f64 = 0.25, [0.01..=1000.0],
        "Microseconds that the beam rests on a point";
    Vector Drawing vertex_us: f64 = 0.0, [0.0..=1000.0],
        "Microseconds that it stays lit at each corner and end";
    Vector Drawing settle_us: f64 = 0.0, [0.0..=1000.0],
        "Microseconds that it waits, dark, after a move";
    Vector Deflection dac_bits: f64 = 0.0, [0.0..=24.0],
        "Bits of position along the picture's longer side; 0 is unlimited";
    Vector Deflection amplifier_mhz: f64 = 0.0, [0.0..=1000.0],
        "The deflection amplifiers' natural frequency; 0 is unlimited";
    Vector Deflection damping: f64 = 0.7, [0.05..=4.0],
        "Their damping ratio; below 1 they overshoot";
    Vector Deflection slew: f64 = 0.0, [0.0..=1000.0],
        "Their top speed in picture heights a millisecond; 0 is unlimited";
    Vector Beam tail: f64 = 0.0, [0.0..=0.5],
        "The share of the beam in a skirt 2.5 times as wide as the spot";
    Vector Beam overdrive: f64 = 0.0, [0.0..=2.0],
        "The spot's growth above intensity 1, as a share of its width at intensity 2";
    Vector Drawing hatch: f64 = 0.0125, [0.001..=0.2],
        "The distance between the lines that fill an area";
    Vector Drawing reorder: bool = false,
        "Draw strokes nearest first, to cut blank travel";
    Vector Storage storage: f64 = 0.0, [0.0..=2.0],
        "The brightness at which a storage tube keeps its trace; 0 is a refreshed tube";
    Vector Storage flood_glow: f64 = 0.0, [0.0..=0.2],
        "The uneven glow of a storage tube where nothing is written; left out of PFM";
    Vector Storage erase_s: f64 = 0.6, [0.05..=5.0],
        "Seconds that a storage tube takes to erase";
}

impl Tube {
    /// The built-in tube called `name`, such as `pvm` or `scope`.
    pub fn preset(name: &str) -> Result<Self> {
        Self::from_document(&BuiltIn::find("tube", name, TUBES)?)
    }

    /// The names that [`Tube::preset`] takes.
    pub fn preset_names() -> impl Iterator<Item = &'static str> {
        TUBES.iter().map(|preset| preset.name)
    }

    pub(crate) fn from_document(document: &Document) -> Result<Self> {
        let patch: TubePatch = document.parse().map_err(|error| {
            if document.is_empty() {
                error.help("a tube file can be as short as `Tube(base: \"pvm\", glow: 0.2)`")
            } else {
                error
            }
        })?;
        patch.build(document, Bookmark::default())
    }

    /// Changes one setting, as `--set KEY=VALUE` does.
    pub fn set(&mut self, key: &str, value: &str) -> Result<()> {
        let key = Setting::named(key)?.key;
        let value = value.trim();
        let is_ron = is_ron(key, value);
        if is_ron && overruns_a_value(value) {
            let error = Error::new(format!("expected one value, found `{value}`"));
            return Err(error.help("change one setting at a time").context(key));
        }
        let text = if is_ron {
            format!("({key}: {value})")
        } else {
            format!("({key}: {value:?})")
        };
        let document = Document::new("", text);
        let patch: TubePatch = document
            .parse()
            .map_err(|error| error.without_place().context(key))?;
        patch.apply(self, |error, _| error)?;
        self.fixed_mode |= patch.mode.is_some();
        patch.let_pitch_rule(self);
        Ok(())
    }

    /// The standard deviation of the video amplifier's blur, in periods of `clock`.
    pub(crate) fn video_blur(&self, clock: Hertz) -> f64 {
        /// An amplifier of bandwidth B blurs like a Gaussian whose standard deviation in time is this over B.
        const BLUR_TIMES_BANDWIDTH: f64 = 0.1325;
        if self.video_mhz > 0.0 {
            BLUR_TIMES_BANDWIDTH * clock.0 / (self.video_mhz * 1e6)
        } else {
            0.0
        }
    }

    /// The value of one setting, as [`Tube::set`] takes it.
    pub(crate) fn value(&self, key: &str) -> String {
        let place = SETTINGS.iter().position(|setting| setting.key == key);
        place.map_or_else(String::new, |place| self.values().swap_remove(place))
    }

    /// A tube file that says everything about this tube, with a comment on each setting.
    /// See [`parse`](Self::parse) for an example.
    #[must_use]
    pub fn to_ron(&self) -> String {
        let mut text = String::from("// Lengths are in picture heights.\nTube(\n");
        text += &format!("    version: {},\n", Version::NEWEST);
        text += &format!("    name: {:?},\n", self.name);
        text += &format!("    description: {:?},\n", self.description);
        text += &format!("    display: {},\n", self.display.variant());
        for (setting, value) in SETTINGS.iter().zip(self.values()) {
            if setting.scope.covers(self.display) {
                text += &format!("    // {}.\n", setting.explanation());
                text += &format!("    {}: {value},\n", setting.key);
            }
        }
        text + ")\n"
    }
}

/// Whether a `value` that was typed for `key` is RON as it stands, or is text that lacks its quotes.
fn is_ron(key: &str, value: &str) -> bool {
    let is_plain = value.parse::<f64>().is_ok() || value.parse::<bool>().is_ok();
    if is_plain || ron::from_str::<String>(value).is_ok() {
        return true;
    }
    match key {
        // A modeline can end with a quoted flag, or in a log with its line rate in brackets.
        "mode" => value.ends_with(['"', ')']) && !value.contains(char::is_whitespace),
        "phosphor" if value.ends_with(')') => Color::parse(value).is_err(),
        _ => value.ends_with('"'),
    }
}

impl TubePatch {
    /// The tube that this patch, which starts at `place` in `document` or is all of it, describes.
    pub fn build(&self, document: &Document, place: Bookmark) -> Result<Tube> {
        let mut tube = self.starting_point(document, place)?;
        tube.display = self.display.unwrap_or(tube.display);
        if let Some(Words(name)) = &self.name {
            tube.name.clone_from(name);
        }
        if let Some(Words(description)) = &self.description {
            tube.description.clone_from(description);
        }
        self.apply(&mut tube, |error, key| {
            document.locate(error, document.field_of(place, key))
        })?;
        // Someone who gives a preset another mode means to see that mode.
        if self.base.is_some() && self.mode.is_some() && self.fixed_mode.is_none() {
            tube.fixed_mode = true;
        }
        self.let_pitch_rule(&mut tube);
        Ok(tube)
    }

    /// Someone who gives a pitch and no `triads` means to see that pitch.
    fn let_pitch_rule(&self, tube: &mut Tube) {
        if self.pitch_mm.is_some() && self.triads.is_none() {
            tube.triads = 0.0;
        }
    }

    fn starting_point(&self, document: &Document, place: Bookmark) -> Result<Tube> {
        if let Some(base) = &self.base {
            Tube::preset(&base.text).map_err(|error| document.locate(error, base.mark))
        } else if let Some(display) = self.display {
            Tube::ideal(display)
        } else {
            let message =
                "a tube needs `base`, a preset to start from, or `display`, Raster or Vector";
            Err(document.locate(Error::new(message), place))
        }
    }
}

impl Setting {
    pub fn named(key: &str) -> Result<&'static Self> {
        let found = SETTINGS.iter().find(|setting| same_name(setting.key, key));
        found.ok_or_else(|| {
            const OPTIONS: [&str; 5] = ["zoom", "center", "cabinet", "background", "rotate"];
            if let Some(option) = OPTIONS.iter().find(|option| same_name(option, key)) {
                return Error::new(format!("`{key}` is not a setting of a tube"))
                    .help(format!("use --{option}"));
            }
            Error::unknown("setting", key, SETTINGS.iter().map(|setting| setting.key))
        })
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn read(text: &str) -> Result<Tube> {
        Tube::from_document(&Document::new("t.ron", text))
    }

    #[test]
    fn every_preset_prints_as_a_file_that_reads_back_the_same() {
        for name in Tube::preset_names() {
            let tube = Tube::preset(name).unwrap();
            assert_eq!(tube.name, name);
            assert_eq!(read(&tube.to_ron()).unwrap(), tube);
        }
        assert_eq!(Phosphor::presets().count(), 12);
    }

    #[test]
    fn a_phosphor_of_ones_own_survives_printing() {
        let phosphor = "Phosphor(layers: [(chromaticity: (0.3, 0.6), share: 0.5, decay: [(1, 20), (0.5, 300)])])";
        let tube = read(&format!("Tube(base: \"SCOPE\", phosphor: {phosphor})")).unwrap();
        assert_eq!(tube.phosphor.layers[0].color, [0.0, 1.0, 0.0]);
        assert_eq!(read(&tube.to_ron()).unwrap(), tube);
    }

    #[test]
    fn a_phosphor_can_be_a_plain_colour() {
        for (name, green) in [
            ("lime", 1.0),
            ("#ff8000", 0.2159),
            ("rgb(128 64 0)", 0.2375),
        ] {
            let mut tube = Tube::preset("scope").unwrap();
            tube.set("phosphor", name).unwrap();
            let color = tube.phosphor.layers[0].color;
            assert!(
                (color[1] - green).abs() < 1e-3 && color[2] == 0.0,
                "{color:?}"
            );
            assert_eq!(read(&tube.to_ron()).unwrap(), tube);
        }
        for (name, fault) in [("black", "cannot glow"), ("P13", "P31"), ("bad", "unknown")] {
            let refusal = Tube::preset("scope").unwrap().set("phosphor", name);
            assert!(refusal.unwrap_err().summary().contains(fault), "{name}");
        }
    }

    #[test]
    fn a_green_outside_srgb_keeps_its_lean_towards_blue() {
        let [red, green, blue] = Phosphor::preset("P1").unwrap().layers[0].color;
        assert_eq!([red, green], [0.0, 1.0]);
        assert!((0.15..0.35).contains(&blue), "{blue}");
    }

    #[test]
    fn faults_name_the_place_and_the_valid_values() {
        for (text, expected) in [
            (
                "Tube(base: \"pvm\",\n  glow: 7)",
                "t.ron:2:3: `glow` is 7, but valid values are 0 to 0.6",
            ),
            (
                "Tube(base: \"pvm\", glo: 0)",
                "t.ron:1:19: in `Tube`: unknown field `glo`; did you mean `glow`?",
            ),
            (
                "Tube(base: \"pmv\")",
                "t.ron:1:13: unknown tube `pmv`; did you mean `pvm`?",
            ),
            (
                "Tube(base: \"pvm\", slew: 1)",
                "t.ron:1:19: a raster tube has no `slew`",
            ),
            (
                "Tube(base: \"pvm\", mask: Grill)",
                "t.ron:1:25: unknown mask `Grill`; did you mean `Grille`?",
            ),
            (
                "Tube(base: \"pvm\", gamma: NaN)",
                "t.ron:1:26: a number must be finite",
            ),
            (
                "Tube(version: 2, future: 1)",
                "t.ron:1:15: format version 2 is newer",
            ),
        ] {
            let message = read(text).unwrap_err().summary();
            assert!(message.starts_with(expected), "{message}");
        }
    }

    #[test]
    fn a_fault_is_placed_in_its_own_tube_and_never_in_a_string_or_a_comment() {
        for before in [
            r#"tubes: [Tube(base: "pvm", glow: 0.1), (base: "scope","#,
            r#"title: "tubes: [(glow: \" // ", tubes: [(base: "scope","#,
            r##"tubes: [(name: r#"a ") glow:"#, base: "scope", /* /* ) */ glow: 1 */"##,
            r#"tubes: [(base: "pvm"), /* , */ (base: "scope", // glow: 1"#,
        ] {
            let text = format!("#![enable(implicit_some)] Scene({before}\n glow: 7)], items: [])");
            let message = crate::Scene::parse(&text).unwrap_err().summary();
            assert!(message.starts_with("scene:2:2: `glow` is 7"), "{message}");
        }
    }

    #[test]
    fn one_setting_cannot_carry_another() {
        let mut tube = Tube::preset("pvm").unwrap();
        for value in [r#"0.1, mode: "mda""#, "0.1) // )", "0.1, gamma: 2"] {
            assert!(tube.set("glow", value).is_err(), "{value}");
        }
        assert_eq!(tube, Tube::preset("pvm").unwrap());
    }

    #[test]
    fn an_empty_file_gets_advice_about_tubes() {
        for text in ["", "// To do.\n", "/* To do. */"] {
            let message = read(text).unwrap_err().summary();
            assert!(
                message.contains("Tube(base:") && !message.contains("scene"),
                "{message}"
            );
        }
    }
}
