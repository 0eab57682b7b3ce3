//! The library's types, signatures, traits and features.

use super::{FIGURE, sandbox};
use crate::sandbox::succeed;
use glowtube::{Crt, DisplayList, Error, Pen, Scene, Shutter, Tube};
use serde_json::{Value, json};
use std::fmt::{Debug, Display};
use std::panic::{RefUnwindSafe, UnwindSafe};
use std::path::{Path, PathBuf};
use std::process::{Command, ExitCode};
use std::time::Duration;

type Xy = [f32; 2];
type Outcome<T = ()> = Result<T, Error>;

// The compiler checks these signatures.

const _: fn(&Tube, usize, usize) -> Outcome<Crt> = Crt::new;
const _: fn(&mut Crt, &DisplayList) = Crt::show;
const _: fn(&mut Crt, usize, usize, &[u32]) -> Outcome = Crt::show_pixels;
const _: fn(&mut Crt, &[Xy], u32) -> Outcome = Crt::play;
const _: fn(&mut Crt, Scene) = Crt::show_scene;
const _: fn(&mut Crt) = Crt::erase;
const _: fn(&mut Crt, Shutter) = Crt::set_shutter;
const _: fn(&mut Crt, usize, usize) -> Outcome = Crt::resize;
const _: fn(&mut Crt, Duration) -> &[u32] = Crt::advance;

const _: fn(usize, usize) -> DisplayList = DisplayList::new;
const _: fn(&mut DisplayList) = DisplayList::clear;
const _: fn(&mut DisplayList, Xy, Pen) = DisplayList::point;
const _: fn(&mut DisplayList, Xy, Xy, Pen) = DisplayList::line;
const _: fn(&mut DisplayList, &[Xy], Pen) = DisplayList::polyline;
const _: fn(&mut DisplayList, &[Xy], Pen) = DisplayList::polygon;
const _: fn(&mut DisplayList, &[Xy], Pen) = DisplayList::filled_polygon;
const _: fn(&mut DisplayList, Xy, f32, Pen) = DisplayList::circle;
const _: fn(&mut DisplayList, Xy, f32, &str, Pen) = DisplayList::text;

const _: fn(u32) -> Pen = Pen::new;
const _: fn(Pen, f32) -> Pen = Pen::intensity;
const _: fn(Pen, f32) -> Pen = Pen::width;

const _: fn(&str) -> Outcome<Tube> = Tube::preset;
const _: fn(PathBuf) -> Outcome<Tube> = Tube::open;
const _: fn(&mut Tube, &str, &str) -> Outcome = Tube::set;

const _: fn(&str) -> Outcome<Scene> = Scene::parse;
const _: fn(PathBuf) -> Outcome<Scene> = Scene::open;

const _: fn() -> ExitCode = glowtube::run_command_line;

/// Compiles only if the type meets the bounds.
macro_rules! implements {
    ($type:ty: $($bounds:tt)+) => {
        const _: () = {
            const fn meets<T: $($bounds)+>() {}
            meets::<$type>();
        };
    };
}

implements!(Crt: Debug);
implements!(DisplayList: Clone + Debug);
implements!(Pen: Copy + Debug + PartialEq);
implements!(Tube: Clone + Debug + PartialEq);
implements!(Scene: Debug);
implements!(Shutter: Copy + Debug + Default + Eq + serde::de::DeserializeOwned);
implements!(Error: Clone + Debug + Display + std::error::Error);

// A change to a private field can take these away.
implements!(Crt: Send + Sync + Unpin);
implements!(DisplayList: Send + Sync + Unpin + UnwindSafe + RefUnwindSafe);
implements!(Pen: Send + Sync + Unpin + UnwindSafe + RefUnwindSafe);
implements!(Tube: Send + Sync + Unpin + UnwindSafe + RefUnwindSafe);
implements!(Scene: Send + Sync + Unpin + UnwindSafe + RefUnwindSafe);
implements!(Shutter: Send + Sync + Unpin + UnwindSafe + RefUnwindSafe);
implements!(Error: Send + Sync + Unpin + UnwindSafe + RefUnwindSafe);

#[test]
fn files_open_from_anything_that_names_a_path() {
    fn open_both(tube: impl AsRef<Path>, scene: impl AsRef<Path>) -> Outcome {
        assert_eq!(Tube::open(tube)?, Tube::preset("scope")?);
        Scene::open(scene).map(drop)
    }
    let sandbox = sandbox();
    open_both(sandbox.path("tube.ron"), sandbox.path("figure.ron")).unwrap();
    assert!(open_both("no such tube.ron", "no such scene.ron").is_err());
}

#[test]
fn presets_are_named_by_an_iterator_of_static_strings() {
    fn gather(names: impl Iterator<Item = &'static str> + Send + Sync) -> Vec<&'static str> {
        names.collect()
    }
    let names = gather(Tube::preset_names());
    for name in super::names::TUBES.split_whitespace() {
        assert!(names.contains(&name), "{name}");
        assert!(Tube::preset(name).is_ok(), "{name}");
    }
}

#[test]
fn a_scene_is_seen_through_each_shutter() {
    assert_eq!(Shutter::default(), Shutter::Eye);
    for shutter in [Shutter::Camera, Shutter::Steady, Shutter::Eye] {
        let mut crt = Crt::new(&Tube::preset("ideal-vector").unwrap(), 64, 48).unwrap();
        crt.set_shutter(shutter);
        crt.show_scene(Scene::parse(FIGURE).unwrap());
        let pixels = crt.advance(Duration::from_millis(50));
        assert_eq!(pixels.len(), 64 * 48);
        // The line passes through the middle, and nowhere near the top left.
        let middle = (22..26).map(|row| pixels[row * 64 + 32] & 0xff);
        assert!(middle.max() > Some(64), "{shutter:?}");
        assert_eq!(pixels[0], 0, "{shutter:?}");
    }
}

#[test]
fn the_features_exist_and_are_on_by_default() {
    let mut cargo = Command::new(env!("CARGO"));
    cargo.args(["metadata", "--no-deps", "--offline", "--format-version=1"]);
    cargo.current_dir(env!("CARGO_MANIFEST_DIR"));
    let metadata: Value = serde_json::from_slice(&succeed(&mut cargo).stdout).unwrap();
    let packages = metadata["packages"].as_array().unwrap();
    let glowtube = packages
        .iter()
        .find(|package| package["name"] == "glowtube");
    let features = &glowtube.unwrap()["features"];
    let by_default = features["default"].as_array().unwrap();
    for feature in ["window", "sound", "codecs", "svg"] {
        assert!(features[feature].is_array(), "{feature}");
        assert!(by_default.contains(&json!(feature)), "{feature}");
    }
}
