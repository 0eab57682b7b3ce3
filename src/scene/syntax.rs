//! The scene format, exactly as it is written. `docs/scenes.md` is its manual.

use super::attributes::{Area, Attributes, Spatial, item, items};
use super::compound::{Coordinates, Value};
use super::kept::Stretch;
use super::loader::{Loaded, Reading};
use super::number::{Deferred, Definition, Dictionary, Length, Number, Paint, Placed, Scale, UpTo};
use super::overlay::Overlay;
use super::visit::Numbers;
use crate::display_list::font::{Align, Font};
use crate::display_list::{
    Beam, Color, Connectivity, DisplayList, Image, LineAlgorithm, LineStyle, MOST_ENTRIES,
};
use crate::expression::Amount;
use crate::geometry::solid::Solid;
use crate::geometry::{BezPath, FillRule, measure};
use crate::hardware::TubePatch;
use crate::notation::{Finite, LongQuoted, Pair, Quoted, Version, Whole, Words, keyword};
use crate::units::Resolution;
use crate::xy;
use serde::{Deserialize, Deserializer, de};
use std::collections::HashMap;
use std::ops::Deref;
use std::sync::{self, OnceLock};

const DEFAULT_SIZE: Resolution = Resolution::new(320, 240);

pub type Xy = Coordinates<2>;
pub type Xyz = Coordinates<3>;
/// How many times something is repeated or divided.
pub type Count = Placed<UpTo<1_000_000>>;
pub type VertexIndex = Placed<Whole<0, 100_000_000>>;

keyword! {
    /// Which displays show a scene.
    Displays: "display" {
        Raster = "raster",
        Vector = "vector",
        Both = "both",
    }
}

keyword! {
    Marker: "marker" {
        Dot = "dot",
        Plus = "plus",
        Cross = "cross",
        Star = "star",
        Square = "square",
        Diamond = "diamond",
        Triangle = "triangle",
        Circle = "circle",
    }
}

keyword! {
    /// The ends of a line that have a head.
    Arrow: "arrow" {
        Start = "start",
        End = "end",
        Both = "both",
    }
}

keyword! {
    Projection: "camera" {
        Perspective = "perspective",
        Parallel = "parallel",
    }
}

#[derive(Debug, Deserialize)]
#[serde(rename = "Scene", deny_unknown_fields)]
pub struct SceneFile {
    #[serde(rename = "version")]
    _version: Option<Version>,
    pub title: Option<Words>,
    pub caption: Option<Words>,
    pub size: Option<Pair<Whole<1, 1_000_000>>>,
    pub duration: Option<Placed<Finite>>,
    pub display: Option<Displays>,
    #[serde(default)]
    pub tubes: Vec<TubePatch>,
    #[serde(default)]
    pub overlays: Vec<Overlay>,
    pub palette: Option<Placed<Vec<Paint>>>,
    #[serde(default)]
    pub cycles: Vec<Cycle>,
    pub page: Option<Number>,
    pub zoom: Option<Placed<Number>>,
    pub center: Option<Xy>,
    #[serde(default, rename = "let")]
    pub bindings: Dictionary<Value>,
    #[serde(default)]
    pub symbols: Dictionary<Vec<SceneItem>>,
    pub items: Option<Children>,
    #[serde(default)]
    pub shots: Vec<Shot>,
    pub pitch: Option<Placed<Amount>>,
    pub tune: Option<Quoted>,
    pub soundtrack: Option<Quoted>,
    /// That, or else the sound of a `Track` among `items`.
    #[serde(skip)]
    pub sound: OnceLock<Reading<xy::Track>>,
    /// Set if an expression reads how loud it is.
    #[serde(skip)]
    pub reads_loudness: OnceLock<()>,
}

#[derive(Debug, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Shot {
    pub duration: Placed<Finite>,
    pub title: Option<Words>,
    pub caption: Option<Words>,
    pub fade_in: Option<Placed<Finite>>,
    pub fade_out: Option<Placed<Finite>>,
    pub switch_on: Option<Placed<Finite>>,
    pub switch_off: Option<Placed<Finite>>,
    pub speed: Option<Placed<Amount>>,
    pub pitch: Option<Placed<Amount>>,
    pub tune: Option<Quoted>,
    #[serde(default)]
    pub set: Dictionary<Deferred<Amount>>,
    pub zoom: Option<Placed<Number>>,
    pub center: Option<Xy>,
    #[serde(default, rename = "let")]
    pub bindings: Dictionary<Value>,
    #[serde(default)]
    pub items: Children,
}

/// Some entries of the palette, whose colours go round.
#[derive(Debug, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Cycle {
    /// The first and the last.
    pub entries: Placed<Pair<Whole<0, { MOST_ENTRIES - 1 }>>>,
    /// How many places each colour has moved up.
    pub by: Number,
}

impl SceneFile {
    pub fn size(&self) -> Resolution {
        match self.size {
            Some(Pair([Whole(width), Whole(height)])) => Resolution::new(width, height),
            None => DEFAULT_SIZE,
        }
    }

    /// Those that are not in a shot.
    pub fn items(&self) -> &[SceneItem] {
        self.items.as_deref().unwrap_or_default()
    }

    pub fn symbols_by_name(&self) -> HashMap<&str, &[SceneItem]> {
        let symbols = self.symbols.entries.iter();
        symbols
            .map(|symbol| (symbol.name.text.as_str(), symbol.value.as_slice()))
            .collect()
    }
}

/// The most items in one list, and the most primitives that a scene expands to.
pub const MOST_PRIMITIVES: usize = 1_000_000;

/// Stops at the limit, since reading all of a larger list would take seconds and a gigabyte.
fn few_enough<'de, D: Deserializer<'de>>(from: D) -> Result<Vec<SceneItem>, D::Error> {
    struct List;

    impl<'de> de::Visitor<'de> for List {
        type Value = Vec<SceneItem>;

        fn expecting(&self, formatter: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
            formatter.write_str("a list of items")
        }

        fn visit_seq<A: de::SeqAccess<'de>>(self, mut list: A) -> Result<Vec<SceneItem>, A::Error> {
            let mut items = Vec::new();
            while let Some(item) = list.next_element()? {
                if items.len() == MOST_PRIMITIVES {
                    return Err(de::Error::custom(format!(
                        "this list is past the limit of {MOST_PRIMITIVES} items"
                    )));
                }
                items.push(item);
            }
            Ok(items)
        }
    }
    from.deserialize_seq(List)
}

/// The items of a group, which have a scope of their own.
#[derive(Debug, Default, Deserialize)]
#[serde(transparent)]
pub struct Children(#[serde(deserialize_with = "few_enough")] Vec<SceneItem>);

impl Deref for Children {
    type Target = [SceneItem];

    fn deref(&self) -> &[SceneItem] {
        &self.0
    }
}

/// A picture, a drawing or a video from a file.
#[derive(Debug)]
pub struct Artwork {
    /// What it shows if it does not play.
    pub poster: sync::Arc<DisplayList>,
    pub file: Reading<Loaded>,
}

items! {
    plain Point [at] { at: Xy, marker: Option<Marker>, size: Option<Length>, }
    plain Line { from: Xy, to: Xy, arrow: Option<Arrow>, arrow_size: Option<Length>, }
    plain Polyline {
        points: Vec<Xy>,
        #[serde(default)] closed: bool,
        arrow: Option<Arrow>, arrow_size: Option<Length>,
    }
    area Polygon {
        points: Vec<Xy>,
        #[serde(default)] holes: Vec<Vec<Xy>>,
    }
    area Rectangle [at] { at: Xy, size: Xy, radius: Option<Length>, }
    area Circle [center] { center: Xy, radius: Length, }
    area Ellipse [center] { center: Xy, radii: Pair<Length>, }
    plain Arc [center] {
        center: Xy,
        radius: Scale,
        start: Number,
        end: Number,
        arrow: Option<Arrow>, arrow_size: Option<Length>,
    }
    plain Parabola [vertex] { vertex: Xy, focus: Number, span: Length, }
    plain Hyperbola [center] { center: Xy, radii: Pair<Length>, span: Length, }
    plain Bezier { points: Placed<Vec<Xy>>, arrow: Option<Arrow>, arrow_size: Option<Length>, }
    area BSpline {
        points: Vec<Xy>,
        #[serde(default)] closed: bool,
        arrow: Option<Arrow>, arrow_size: Option<Length>,
    }
    area CatmullRom {
        points: Vec<Xy>,
        #[serde(default)] closed: bool,
        arrow: Option<Arrow>, arrow_size: Option<Length>,
    }
    area Path [at] {
        d: LongQuoted,
        at: Option<Xy>,
        #[serde(skip)] parsed: OnceLock<BezPath>,
        arrow: Option<Arrow>, arrow_size: Option<Length>,
    }
    area Morph [at] {
        from: LongQuoted,
        to: LongQuoted,
        share: UpTo<1>,
        at: Option<Xy>,
        #[serde(skip)] paired: OnceLock<measure::Morph>,
    }
    plain Text [at] {
        at: Xy,
        text: Quoted,
        height: Option<Length>,
        align: Option<Align>,
        font: Option<Font>,
        #[serde(default)] values: Vec<Number>,
        decimals: Option<Whole<0, 12>>,
        #[serde(skip)] strokes: OnceLock<BezPath>,
    }
    plain Pixels [at] {
        at: Xy,
        rows: Vec<Quoted>,
        palette: Option<Dictionary<Color>>,
        size: Option<Xy>,
        #[serde(skip)] image: OnceLock<sync::Arc<Image>>,
    }
    plain SeedFill [at] { at: Xy, boundary: Option<Paint>, connect: Option<Connectivity>, }
    plain Picture [at] {
        file: Quoted,
        at: Option<Xy>,
        size: Option<Xy>,
        time: Option<Number>,
        #[serde(skip)] artwork: OnceLock<sync::Arc<Artwork>>,
    }
    plain Track [center] {
        center: Xy,
        radius: Placed<Length>,
        file: Option<Quoted>,
        time: Option<Number>,
        #[serde(skip)] sound: OnceLock<Reading<xy::Track>>,
    }
    spatial Parametric {
        x: Number,
        y: Number,
        z: Option<Number>,
        range: Option<Xy>,
        steps: Option<Count>,
        arrow: Option<Arrow>, arrow_size: Option<Length>,
    }
    spatial Mesh {
        file: Option<Quoted>,
        radius: Option<Placed<Length>>,
        crease: Option<UpTo<180>>,
        #[serde(skip)] model: OnceLock<sync::Arc<Solid>>,
        vertices: Option<Vec<Xyz>>,
        #[serde(default)] edges: Vec<Pair<VertexIndex>>,
        #[serde(default)] faces: Vec<Vec<VertexIndex>>,
    }
    spatial Cuboid { size: Xyz, }
    spatial Sphere { radius: Length, }
    spatial Ellipsoid { radii: Pair<Length, 3>, }
    spatial Cylinder { radius: Length, height: Length, }
    spatial Cone { radius: Length, height: Length, }
    spatial Paraboloid { radius: Length, height: Length, }
    spatial Hyperboloid { radius: Length, height: Length, waist: Length, }
    spatial Torus { radius: Length, tube: Length, }
    spatial Patch { points: Placed<Vec<Vec<Xyz>>>, }
    spatial HeightField { size: Pair<Length>, height: Number, }
    spatial Surface { x: Number, y: Number, z: Number, }
    spatial Group {
        items: Children,
        clip: Option<Pair<Xy>>,
        #[serde(default, rename = "let")] bindings: Dictionary<Value>,
        #[serde(skip)] stretches: OnceLock<Vec<Stretch>>,
    }
    spatial Repeat {
        count: Count,
        index: Option<Quoted>,
        items: Children,
        #[serde(default, rename = "let")] bindings: Dictionary<Value>,
    }
    spatial Use {
        symbol: Quoted,
        #[serde(default, rename = "let")] bindings: Dictionary<Value>,
    }
}

impl SceneItem {
    /// Its heads, and their length.
    pub fn arrow(&self) -> Option<(Arrow, Option<&Length>)> {
        let (arrow, size) = match self {
            Self::Line(line) => (line.arrow, &line.arrow_size),
            Self::Polyline(line) => (line.arrow, &line.arrow_size),
            Self::Arc(line) => (line.arrow, &line.arrow_size),
            Self::Bezier(line) => (line.arrow, &line.arrow_size),
            Self::BSpline(line) => (line.arrow, &line.arrow_size),
            Self::CatmullRom(line) => (line.arrow, &line.arrow_size),
            Self::Path(line) => (line.arrow, &line.arrow_size),
            Self::Parametric(line) => (line.arrow, &line.arrow_size),
            _ => return None,
        };
        Some((arrow?, size.as_ref()))
    }

    pub fn bindings(&self) -> &[Definition<Value>] {
        match self {
            Self::Group(group) => &group.bindings.entries,
            Self::Repeat(repeat) => &repeat.bindings.entries,
            Self::Use(usage) => &usage.bindings.entries,
            _ => &[],
        }
    }
}

impl Repeat {
    pub fn index(&self) -> &str {
        self.index.as_ref().map_or("i", |index| &index.text)
    }
}

keyword! {
    /// A [`FillRule`], as a scene spells it.
    Rule: "fill rule" {
        EvenOdd = "even-odd",
        NonZero = "non-zero",
    }
}

impl From<Rule> for FillRule {
    fn from(rule: Rule) -> Self {
        match rule {
            Rule::EvenOdd => Self::EvenOdd,
            Rule::NonZero => Self::NonZero,
        }
    }
}
