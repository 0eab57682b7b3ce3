//! From a name that the user gave to what it holds. This is where `import` and `host` meet.

mod candidate;
mod content;
mod folder;
#[cfg(feature = "controls")]
mod library;
mod media;
mod signature;
mod stream;
mod structure;

pub use folder::Folder;
#[cfg(feature = "controls")]
pub use library::Library;

use crate::display_list::Color;
use crate::error::{Error, Result, nearest};
use crate::hardware::Tube;
use crate::host::files::{cannot_read, is_standard_stream, read_document};
use crate::host::numbering::Pattern;
use crate::host::video::Decoded;
use crate::import::picture;
use crate::notation::{Document, read_limited, same_name};
use crate::scene::{BUILT_IN, Scene};
use crate::selection::{Input, ReadOptions, Trouble};
use crate::stage::Background;
use content::{Content, Reader};
use std::fs::File;
use std::path::{Path, PathBuf};
use std::sync::Arc;

/// An input, and the files that it was read from.
#[derive(Clone)]
pub struct Opened {
    pub input: Input,
    pub files: Vec<PathBuf>,
}

impl From<Input> for Opened {
    fn from(input: Input) -> Self {
        Self {
            input,
            files: Vec::new(),
        }
    }
}

/// `name` is a file, `-` for standard input, or a built-in scene. A file wins over a scene of its name.
pub fn input(name: &Path, options: &ReadOptions) -> Result<Opened> {
    let opened = match built_in_scene(name) {
        Some(scene) if !name.is_file() => Input::built_in(scene)?.into(),
        _ => file_or_pipe(name, options)?,
    };
    for warning in options.strays(opened.input.kind) {
        opened.input.trouble.warn(warning);
    }
    Ok(opened)
}

fn scene_names() -> impl Iterator<Item = &'static str> {
    BUILT_IN.iter().map(|scene| scene.name)
}

pub fn built_in_scene(name: &Path) -> Option<&'static str> {
    let name = name.to_str()?;
    scene_names().find(|scene| same_name(scene, name))
}

fn file_or_pipe(name: &Path, options: &ReadOptions) -> Result<Opened> {
    let trouble = Trouble::default();
    let reader = Reader {
        options,
        trouble: &trouble,
    };
    let mut folder = Folder::of(name, options, &trouble);
    let content = if let Some(pattern) = Pattern::of(name).filter(|_| !name.exists())
        && let Ok(numbers) = pattern.existing()
        && !numbers.is_empty()
    {
        folder
            .files
            .extend(numbers.iter().map(|number| pattern.path(*number)));
        media::sequence(reader, name, &pattern, &numbers)?
    } else {
        reader
            .read(name)
            .map_err(|error| suggest_a_scene(error, name))?
    };
    let mut input = match content {
        Content::Text(text) => {
            let document = Document::new(candidate::title(name), text);
            Input::from_scene(Scene::new(document, &mut folder)?)
        }
        Content::Stream(input) => *input,
        Content::Drawing(kind, drawing) => Input::from_drawing(kind, drawing)?,
        Content::Media(Decoded::Sound(samples)) => Input::from_sound(samples, options.knobs)?,
        Content::Media(Decoded::Video { footage, sound }) => Input::from_video(footage, sound)?,
    };
    input.is_piped = is_standard_stream(name) || name.exists() && !name.is_file();
    let mut files = folder.files;
    if name.is_file() {
        files.push(name.into());
    }
    Ok(Opened {
        input: input.troubled_by(trouble),
        files,
    })
}

/// A name that is no file may have been meant for a built-in scene.
fn suggest_a_scene(error: Error, name: &Path) -> Error {
    if is_standard_stream(name) || name.exists() {
        return error;
    }
    match nearest(&name.to_string_lossy(), scene_names()) {
        Some(scene) => error.help(format!("did you mean the scene `{scene}`?")),
        None if name.extension().is_some() => error,
        None => error.help("`glowtube list scenes` names the built-in scenes"),
    }
}

/// The default sound input.
#[cfg(feature = "sound")]
pub fn microphone(options: &ReadOptions) -> Result<Opened> {
    let trouble = Trouble::default();
    let samples = crate::host::microphone::listen(options.is_live, &trouble)?;
    Ok(Input::from_sound(samples, options.knobs)?
        .troubled_by(trouble)
        .into())
}

#[cfg(not(feature = "sound"))]
pub fn microphone(_: &ReadOptions) -> Result<Opened> {
    Err(Error::new(
        "this glowtube was built without the `sound` feature, so it has no --input",
    ))
}

/// A file if there is one of that name or it looks like a path, and otherwise a preset.
pub fn tube(name: &Path) -> Result<Tube> {
    let text = name.to_string_lossy();
    let is_preset = Tube::preset_names().any(|preset| same_name(preset, &text));
    let is_path = name.extension().is_some() || name.components().count() > 1;
    if name.is_file() || is_path && !is_preset {
        Tube::from_document(&read_document(name)?)
    } else {
        Tube::preset(&text)
    }
}

/// `none`, or a picture if there is a file of that name or it looks like a path, and otherwise a colour.
pub fn background(name: &Path) -> Result<Background> {
    let text = name.to_string_lossy();
    if same_name(&text, "none") || same_name(&text, "transparent") {
        return Ok(Background::Clear);
    }
    let is_path =
        !text.ends_with(')') && (name.extension().is_some() || name.components().count() > 1);
    if !name.is_file() && !is_path {
        let color = Color::parse(&text).map_err(|error| error.context("--background"))?;
        return Ok(Background::Color(color));
    }
    let file = File::open(name).map_err(|cause| cannot_read(name, cause))?;
    let image = picture::read_first(&read_limited(file, &text)?, &text)?;
    Ok(Background::Picture {
        name: text.into(),
        image: Arc::new(image),
    })
}

pub fn tubes(names: &[PathBuf]) -> Result<Vec<Tube>> {
    names.iter().map(|name| tube(name)).collect()
}
