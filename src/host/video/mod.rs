//! Video and its sound, decoded by ffmpeg as they are played.

mod picture;
mod probe;
mod sound;

use super::ffmpeg;
use crate::display_list::Drawing;
use crate::error::{Error, Result};
use crate::xy::Samples;
use picture::Video;
use std::path::Path;
use std::process::Command;
use std::sync::Arc;

/// Containers that hold everything in one file. A playlist could name any file or address.
const CONTAINERS: &str = "mov,matroska,avi,mpeg,mpegts,flv,asf,ogg,yuv4mpegpipe,nut";

/// A file for ffmpeg to read: the user's own, or a copy of a pipe that lasts as long as this does.
pub type Location = Arc<dyn AsRef<Path> + Send + Sync>;

/// There is at least one.
pub struct Streams {
    pub picture: Option<Arc<dyn Drawing>>,
    pub sound: Option<Arc<dyn Samples>>,
}

pub fn open(file: &Location, name: &str) -> Result<Streams> {
    let damaged =
        |error: Error| error.context(format!("{name} seems to be video, but cannot be read"));
    let facts = probe::run(file).map_err(damaged)?;
    if facts.picture.is_none() && facts.sound.is_none() {
        return Err(damaged(Error::new("it has neither picture nor sound")));
    }
    let mut streams = Streams {
        picture: None,
        sound: None,
    };
    if let Some(picture) = facts.picture {
        streams.picture = Some(Arc::new(Video::open(file, picture).map_err(damaged)?));
    }
    if let Some(sound) = facts.sound {
        streams.sound = Some(sound::open(file, sound)?);
    }
    Ok(streams)
}

fn add_input(command: &mut Command, file: &Location) {
    command.args(["-protocol_whitelist", "file"]);
    command.args(["-format_whitelist", CONTAINERS]);
    command.arg("-i").arg(ffmpeg::file((**file).as_ref()));
}
