//! The scene format, exactly as it is written. `docs/scenes.md` is its manual.

use super::number::{Dictionary, Length, Number, Numbers, Paint, Placed, Scale, UpTo};
use crate::display_list::font::{Align, Font};
use crate::display_list::{Beam, Color, DisplayList, Image, LineAlgorithm, LineStyle};
use crate::geometry::{BezPath, FillRule};
use crate::hardware::TubePatch;
use crate::notation::{Finite, Pair, Quoted, Version, Whole, keyword};
use crate::units::Resolution;
use serde::{Deserialize, Deserializer, de};
use std::sync::{self, OnceLock};

pub type Xy = Pair<Number>;
pub type Xyz = Pair<Number, 3>;
/// How many times something is repeated or divided.
pub type Count = Placed<UpTo<1_000_000>>;
type VertexIndex = Placed<Whole<0, 100_000_000>>;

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
    pub title: Option<String>,
    pub caption: Option<String>,
    pub size: Option<Pair<Whole<1, 1_000_000>>>,
    pub duration: Option<Placed<Finite>>,
    pub display: Option<Displays>,
    #[serde(default)]
    pub tubes: Vec<TubePatch>,
    pub page: Option<Number>,
    #[serde(default, rename = "let")]
    pub bindings: Dictionary<Number>,
    #[serde(default)]
    pub symbols: Dictionary<Vec<SceneItem>>,
    #[serde(deserialize_with = "few_enough")]
    pub items: Vec<SceneItem>,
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

/// The attributes that every item can have.
pub struct Attributes<'a> {
    pub visible: Option<&'a Number>,
    pub color: Option<&'a Paint>,
    pub intensity: Option<&'a UpTo<100>>,
    pub algorithm: Option<LineAlgorithm>,
    pub style: Option<LineStyle>,
    pub width: Option<&'a UpTo<10_000>>,
    pub beam: Option<Beam>,
    pub translate: Option<&'a Xy>,
    pub rotate: Option<&'a Number>,
    pub scale: Option<&'a Scale>,
}

/// The further attributes of solids, and of the groups that hold them.
pub struct Spatial<'a> {
    pub turn: Option<&'a Xyz>,
    pub shift: Option<&'a Xyz>,
    pub camera: Option<Projection>,
    pub distance: Option<&'a Length>,
    pub near: Option<&'a Length>,
    pub depth_cue: Option<&'a UpTo<1>>,
    pub hide_back: Option<bool>,
    pub grid: Option<&'a Pair<Count>>,
}

/// The further attributes of shapes that have an inside.
pub struct Area<'a> {
    pub fill: Option<&'a Paint>,
    pub rule: Option<FillRule>,
    pub outline: Option<bool>,
}

/// Defines an item's struct with the shared fields added, because serde's `flatten` does not work in RON.
macro_rules! item {
    (plain $name:ident { $($(#[$meta:meta])* $field:ident: $type:ty,)* }) => {
        #[derive(Debug, Deserialize)]
        #[serde(deny_unknown_fields)]
        pub struct $name {
            $($(#[$meta])* pub $field: $type,)*
            color: Option<Paint>,
            intensity: Option<UpTo<100>>,
            algorithm: Option<LineAlgorithm>,
            style: Option<LineStyle>,
            width: Option<UpTo<10_000>>,
            beam: Option<Beam>,
            visible: Option<Number>,
            translate: Option<Xy>,
            rotate: Option<Number>,
            scale: Option<Scale>,
        }

        impl Numbers for $name {
            fn each<'a>(&'a self, visit: &mut dyn FnMut(&'a Number)) {
                let shared: [&dyn Numbers; 7] =
                    [&self.color, &self.intensity, &self.width, &self.visible, &self.translate, &self.rotate, &self.scale];
                $(self.$field.each(visit);)*
                shared.into_iter().for_each(|field| field.each(visit));
            }
        }

        impl $name {
            fn attributes(&self) -> Attributes<'_> {
                Attributes {
                    visible: self.visible.as_ref(),
                    color: self.color.as_ref(),
                    intensity: self.intensity.as_ref(),
                    algorithm: self.algorithm,
                    style: self.style,
                    width: self.width.as_ref(),
                    beam: self.beam,
                    translate: self.translate.as_ref(),
                    rotate: self.rotate.as_ref(),
                    scale: self.scale.as_ref(),
                }
            }
        }
    };
    (area $name:ident { $($fields:tt)* }) => {
        item!(plain $name { $($fields)* fill: Option<Paint>, rule: Option<Rule>, outline: Option<bool>, });

        impl $name {
            pub fn area(&self) -> Area<'_> {
                Area { fill: self.fill.as_ref(), rule: self.rule.map(FillRule::from), outline: self.outline }
            }
        }
    };
    (spatial $name:ident { $($fields:tt)* }) => {
        item!(plain $name {
            $($fields)*
            at: Option<Xy>,
            turn: Option<Xyz>,
            shift: Option<Xyz>,
            camera: Option<Projection>,
            distance: Option<Length>,
            near: Option<Length>,
            depth_cue: Option<UpTo<1>>,
            hide_back: Option<bool>,
            grid: Option<Pair<Count>>,
        });

        impl $name {
            fn spatial(&self) -> (Option<&Xy>, Spatial<'_>) {
                let spatial = Spatial {
                    turn: self.turn.as_ref(),
                    shift: self.shift.as_ref(),
                    camera: self.camera,
                    distance: self.distance.as_ref(),
                    near: self.near.as_ref(),
                    depth_cue: self.depth_cue.as_ref(),
                    hide_back: self.hide_back,
                    grid: self.grid.as_ref(),
                };
                (self.at.as_ref(), spatial)
            }
        }
    };
}

/// Defines every item. The field in brackets is the point that its own geometry is measured from.
macro_rules! items {
    ($($kind:ident $name:ident $([$anchor:ident])? { $($fields:tt)* })+) => {
        $(item!($kind $name { $($fields)* });)+

        #[derive(Debug, Deserialize)]
        #[serde(rename = "Item")]
        pub enum SceneItem { $($name(Box<$name>),)+ }

        impl SceneItem {
            pub fn attributes(&self) -> Attributes<'_> {
                match self { $(Self::$name(item) => item.attributes(),)+ }
            }

            /// Where the item is anchored, and its attributes in three dimensions if it can have them.
            pub fn placement(&self) -> (Option<&Xy>, Option<Spatial<'_>>) {
                match self { $(Self::$name(_item) => items!(@placement $kind _item $($anchor)?),)+ }
            }

            /// The item's own numbers, without those of its bindings and children.
            pub fn numbers(&self) -> &dyn Numbers {
                match self { $(Self::$name(item) => &**item,)+ }
            }
        }
    };
    (@placement spatial $item:ident) => {{
        let (anchor, spatial) = $item.spatial();
        (anchor, Some(spatial))
    }};
    (@placement $kind:ident $item:ident $anchor:ident) => { (Option::<&Xy>::from(&$item.$anchor), None) };
    (@placement $kind:ident $item:ident) => { (None, None) };
}

/// The items of a group, which have a scope of their own.
#[derive(Debug, Deserialize)]
#[serde(transparent)]
pub struct Children(#[serde(deserialize_with = "few_enough")] pub Vec<SceneItem>);

impl Numbers for Children {}
impl Numbers for Dictionary<Number> {}

/// A picture or a drawing from a file, and the size of its own scene.
pub type Artwork = (sync::Arc<DisplayList>, Resolution);

items! {
    plain Point [at] { at: Xy, marker: Option<Marker>, size: Option<Length>, }
    plain Line { from: Xy, to: Xy, }
    plain Polyline { points: Vec<Xy>, #[serde(default)] closed: bool, }
    area Polygon { points: Vec<Xy>, #[serde(default)] holes: Vec<Vec<Xy>>, }
    area Rectangle [at] { at: Xy, size: Xy, radius: Option<Length>, }
    area Circle [center] { center: Xy, radius: Length, }
    area Ellipse [center] { center: Xy, radii: Pair<Length>, }
    plain Arc [center] { center: Xy, radius: Scale, start: Number, end: Number, }
    plain Parabola [vertex] { vertex: Xy, focus: Number, span: Length, }
    plain Hyperbola [center] { center: Xy, radii: Pair<Length>, span: Length, }
    plain Bezier { points: Placed<Vec<Xy>>, }
    area BSpline { points: Vec<Xy>, #[serde(default)] closed: bool, }
    area CatmullRom { points: Vec<Xy>, #[serde(default)] closed: bool, }
    area Path [at] { d: Quoted, at: Option<Xy>, #[serde(skip)] parsed: OnceLock<BezPath>, }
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
    plain Picture [at] { file: Quoted, at: Option<Xy>, size: Option<Xy>, #[serde(skip)] artwork: OnceLock<Artwork>, }
    spatial Parametric { x: Number, y: Number, z: Option<Number>, range: Option<Xy>, steps: Option<Count>, }
    spatial Mesh { vertices: Vec<Xyz>, #[serde(default)] edges: Vec<Pair<VertexIndex>>, #[serde(default)] faces: Vec<Vec<VertexIndex>>, }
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
    spatial Group { items: Children, clip: Option<Pair<Xy>>, #[serde(default, rename = "let")] bindings: Dictionary<Number>, }
    spatial Repeat { count: Count, index: Option<Quoted>, items: Children, #[serde(default, rename = "let")] bindings: Dictionary<Number>, }
    spatial Use { symbol: Quoted, #[serde(default, rename = "let")] bindings: Dictionary<Number>, }
}

impl SceneItem {
    pub fn bindings(&self) -> &[(Quoted, Number)] {
        match self {
            Self::Group(group) => &group.bindings.0,
            Self::Repeat(repeat) => &repeat.bindings.0,
            Self::Use(symbol) => &symbol.bindings.0,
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
