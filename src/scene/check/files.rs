//! Loads the files that a scene places, each no more often than it must be.

use crate::error::Error;
use crate::geometry::solid::Solid;
use crate::notation::{Fault, Quoted};
use crate::scene::Loader;
use crate::scene::loader::Reading;
use crate::scene::syntax::{self, Artwork, Picture, SceneFile, SceneItem};
use crate::xy::Track;
use std::collections::HashMap;
use std::sync::Arc;

/// Videos and sounds together. Each may keep a decoder running.
const MOST_DECODERS: usize = 64;

pub struct Files<'a> {
    loader: &'a mut dyn Loader,
    /// By name.
    artworks: HashMap<String, Arc<Artwork>>,
    models: HashMap<String, Arc<Solid>>,
    sounds: HashMap<String, Track>,
    soundtrack: Option<Track>,
    decoders: usize,
    pub warnings: Vec<String>,
}

impl<'a> Files<'a> {
    /// Gives `scene` its sound, if it has one.
    pub fn new(scene: &SceneFile, loader: &'a mut dyn Loader) -> Result<Self, Fault> {
        let mut files = Self {
            loader,
            artworks: HashMap::new(),
            models: HashMap::new(),
            sounds: HashMap::new(),
            soundtrack: None,
            decoders: 0,
            warnings: Vec::new(),
        };
        if let Some(name) = scene
            .soundtrack
            .as_ref()
            .or_else(|| first_track(scene.items()))
        {
            let track = files.sound(name)?;
            _ = scene.sound.set(Reading::new(track.clone()));
            files.soundtrack = Some(track);
        }
        Ok(files)
    }

    pub fn artwork(&mut self, picture: &Picture) -> Result<Arc<Artwork>, Fault> {
        let name = &picture.file;
        // Two places in one video need a decoder each.
        let can_share = |artwork: &Artwork| picture.time.is_none() || !artwork.file.is_decoded;
        if let Some(artwork) = self.artworks.get(&name.text)
            && can_share(artwork)
        {
            return Ok(Arc::clone(artwork));
        }
        let loaded = self.loader.load(&name.text);
        let loaded = loaded.map_err(|error| Fault::new(error, name.mark))?;
        if loaded.is_decoded {
            self.count_decoder(name)?;
        }
        let poster = loaded.drawing.poster();
        self.warnings.extend(loaded.drawing.take_warnings());
        let artwork = Arc::new(Artwork {
            poster,
            file: Reading::new(loaded),
        });
        if can_share(&artwork) {
            self.artworks
                .insert(name.text.clone(), Arc::clone(&artwork));
        }
        Ok(artwork)
    }

    pub fn model(&mut self, name: &Quoted) -> Result<Arc<Solid>, Fault> {
        if !self.models.contains_key(&name.text) {
            let loaded = self.loader.load_model(&name.text);
            let (model, warning) = loaded.map_err(|error| {
                Fault::new(Error::new(error.summary()).of_kind(error.kind()), name.mark)
            })?;
            self.warnings.extend(warning);
            self.models.insert(name.text.clone(), model);
        }
        Ok(Arc::clone(&self.models[&name.text]))
    }

    /// What a `Track` draws.
    pub fn track(&mut self, item: &syntax::Track) -> Result<Track, Fault> {
        if let Some(name) = &item.file {
            return self.sound(name);
        }
        let message = "a `Track` needs a `file`, or the scene a `soundtrack`";
        self.soundtrack
            .clone()
            .ok_or_else(|| Fault::saying(message, item.radius.mark))
    }

    fn sound(&mut self, name: &Quoted) -> Result<Track, Fault> {
        if !self.sounds.contains_key(&name.text) {
            self.count_decoder(name)?;
            let loaded = self.loader.load_sound(&name.text);
            let track = loaded.map_err(|error| Fault::new(error, name.mark))?;
            self.sounds.insert(name.text.clone(), track);
        }
        Ok(self.sounds[&name.text].clone())
    }

    fn count_decoder(&mut self, name: &Quoted) -> Result<(), Fault> {
        self.decoders += 1;
        if self.decoders > MOST_DECODERS {
            let message = format!("this is past the limit of {MOST_DECODERS} videos and sounds");
            return Err(Fault::saying(message, name.mark));
        }
        Ok(())
    }
}

/// The file of the first `Track` that plays in step with the scene.
fn first_track(items: &[SceneItem]) -> Option<&Quoted> {
    items.iter().find_map(|item| match item {
        SceneItem::Track(track) if track.time.is_none() => track.file.as_ref(),
        SceneItem::Group(group) => first_track(&group.items),
        SceneItem::Repeat(repeat) => first_track(&repeat.items),
        _ => None,
    })
}
