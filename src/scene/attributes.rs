//! The fields that many kinds of item share, and the macros that add them to each kind.

use super::number::{Length, Number, Paint, Scale, UpTo};
use super::syntax::{Count, Projection, Xy, Xyz};
use crate::display_list::{Beam, LineAlgorithm, LineStyle};
use crate::geometry::FillRule;
use crate::notation::Pair;

/// The attributes that every item can have.
pub struct Attributes<'a> {
    pub visible: Option<&'a Number>,
    pub color: Option<&'a Paint>,
    pub intensity: Option<&'a UpTo<100>>,
    pub fade: Option<&'a UpTo<1>>,
    pub drawn: Option<&'a UpTo<1>>,
    pub algorithm: Option<LineAlgorithm>,
    pub antialias: Option<bool>,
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
    pub hide_lines: Option<bool>,
    pub grid: Option<&'a Pair<Count>>,
}

/// The further attributes of shapes that have an inside.
pub struct Area<'a> {
    pub fill: Option<&'a Paint>,
    pub rule: Option<FillRule>,
    pub outline: Option<bool>,
}

/// Defines an item's struct with the shared fields added, because serde's `flatten` does not work in RON.
///
/// Every item has [`Attributes`]. An `area` has an [`Area`] as well, and a `spatial` item a [`Spatial`].
macro_rules! item {
    (plain $name:ident { $($(#[$meta:meta])* $field:ident: $type:ty,)* }) => {
        #[derive(Debug, Deserialize)]
        #[serde(deny_unknown_fields)]
        pub struct $name {
            $($(#[$meta])* pub $field: $type,)*
            color: Option<Paint>,
            intensity: Option<UpTo<100>>,
            fade: Option<UpTo<1>>,
            drawn: Option<UpTo<1>>,
            algorithm: Option<LineAlgorithm>,
            antialias: Option<bool>,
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
                $(self.$field.each(visit);)*
                self.color.each(visit);
                self.intensity.each(visit);
                self.fade.each(visit);
                self.drawn.each(visit);
                self.width.each(visit);
                self.visible.each(visit);
                self.translate.each(visit);
                self.rotate.each(visit);
                self.scale.each(visit);
            }

            fn each_entry<'a>(&'a self, visit: &mut dyn FnMut(&'a Placed<Number>)) {
                $(self.$field.each_entry(visit);)*
                self.color.each_entry(visit);
            }
        }

        impl $name {
            fn attributes(&self) -> Attributes<'_> {
                Attributes {
                    visible: self.visible.as_ref(),
                    color: self.color.as_ref(),
                    intensity: self.intensity.as_ref(),
                    fade: self.fade.as_ref(),
                    drawn: self.drawn.as_ref(),
                    algorithm: self.algorithm,
                    antialias: self.antialias,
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
        item!(plain $name {
            $($fields)*
            fill: Option<Paint>,
            rule: Option<Rule>,
            outline: Option<bool>,
        });

        impl $name {
            fn area(&self) -> Area<'_> {
                Area {
                    fill: self.fill.as_ref(),
                    rule: self.rule.map(FillRule::from),
                    outline: self.outline,
                }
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
            hide_lines: Option<bool>,
            grid: Option<Pair<Count>>,
        });

        impl $name {
            fn spatial(&self) -> Spatial<'_> {
                Spatial {
                    turn: self.turn.as_ref(),
                    shift: self.shift.as_ref(),
                    camera: self.camera,
                    distance: self.distance.as_ref(),
                    near: self.near.as_ref(),
                    depth_cue: self.depth_cue.as_ref(),
                    hide_back: self.hide_back,
                    hide_lines: self.hide_lines,
                    grid: self.grid.as_ref(),
                }
            }
        }
    };
}
pub(super) use item;

/// Defines `SceneItem`, and a struct for each of its variants, from rows of `kind Name [anchor] { fields }`.
///
/// The anchor is the field that holds the point from which the item's own geometry is measured.
macro_rules! items {
    ($($kind:ident $name:ident $([$anchor:ident])? { $($fields:tt)* })+) => {
        $(item!($kind $name { $($fields)* });)+

        #[derive(Debug, Deserialize)]
        #[serde(rename = "Item")]
        pub enum SceneItem {
            $($name(Box<$name>),)+
        }

        impl SceneItem {
            pub fn attributes(&self) -> Attributes<'_> {
                match self {
                    $(Self::$name(item) => item.attributes(),)+
                }
            }

            pub fn anchor(&self) -> Option<&Xy> {
                match self {
                    $(Self::$name(_item) => items!(@anchor $kind _item $($anchor)?),)+
                }
            }

            pub fn area(&self) -> Option<Area<'_>> {
                match self {
                    $(Self::$name(_item) => items!(@area $kind _item),)+
                }
            }

            pub fn spatial(&self) -> Option<Spatial<'_>> {
                match self {
                    $(Self::$name(_item) => items!(@spatial $kind _item),)+
                }
            }

            /// The item's own numbers, without those of its bindings and children.
            pub fn numbers(&self) -> &dyn Numbers {
                match self {
                    $(Self::$name(item) => item.as_ref(),)+
                }
            }
        }
    };

    (@anchor spatial $item:ident) => { $item.at.as_ref() };
    (@anchor $kind:ident $item:ident $anchor:ident) => { Option::<&Xy>::from(&$item.$anchor) };
    (@anchor $kind:ident $item:ident) => { None };

    (@area area $item:ident) => { Some($item.area()) };
    (@area $kind:ident $item:ident) => { None };

    (@spatial spatial $item:ident) => { Some($item.spatial()) };
    (@spatial $kind:ident $item:ident) => { None };
}
pub(super) use items;
