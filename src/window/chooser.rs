//! The folders behind the controls' own picker.

use crate::error::printable;
use crate::host::files::cannot_read;
use crate::ui::{Listed, Listing, Pick, Wanted};
use std::path::{Path, PathBuf};
use std::sync::Arc;

/// In the home folder.
const USUAL_FOLDERS: [&str; 6] = [
    "Desktop",
    "Documents",
    "Downloads",
    "Music",
    "Pictures",
    "Videos",
];

pub struct Choice {
    pub wanted: Wanted,
    pub path: PathBuf,
}

#[derive(Default)]
pub struct Chooser {
    open: Option<OpenFolder>,
    last_opened_in: Option<PathBuf>,
}

/// The paths go with the listing's names, which may not spell them exactly.
struct OpenFolder {
    path: PathBuf,
    entries: Vec<Entry>,
    places: Vec<Place>,
    listing: Arc<Listing>,
}

struct Entry {
    path: PathBuf,
    is_folder: bool,
}

struct Place {
    name: &'static str,
    path: PathBuf,
}

impl Chooser {
    pub fn listing(&self) -> Option<Arc<Listing>> {
        Some(Arc::clone(&self.open.as_ref()?.listing))
    }

    /// Beside the file that was last chosen, or else beside the `input` that is playing.
    pub fn starting_folder(&self, input: Option<&Path>) -> PathBuf {
        let file = input.filter(|input| input.is_file());
        let whole = file.and_then(|file| std::path::absolute(file).ok());
        let beside_input = whole.and_then(|file| Some(file.parent()?.to_owned()));
        self.last_opened_in
            .clone()
            .or(beside_input)
            .unwrap_or_else(working_folder)
    }

    /// The next file is looked for beside this one.
    pub fn remember(&mut self, file: &Path) {
        self.last_opened_in = file.parent().map(Path::to_owned);
    }

    pub fn list(&mut self, wanted: Wanted, path: PathBuf) {
        let read = read_entries(&path, wanted);
        let trouble = read
            .as_ref()
            .err()
            .map(|cause| cannot_read(&path, cause).summary());
        let entries = read.unwrap_or_default();
        let places = places();
        let listed = |entry: &Entry| Listed {
            name: name_of(&entry.path),
            is_folder: entry.is_folder,
        };
        let listing = Arc::new(Listing {
            wanted,
            folder: printable(&path.to_string_lossy()),
            entries: entries.iter().map(listed).collect(),
            places: places.iter().map(|place| place.name.into()).collect(),
            trouble,
        });
        self.open = Some(OpenFolder {
            path,
            entries,
            places,
            listing,
        });
    }

    /// Gives what was chosen, if that was the last step.
    pub fn pick(&mut self, pick: Pick) -> Option<Choice> {
        let open = self.open.take()?;
        let wanted = open.listing.wanted;
        let folder = match pick {
            Pick::Cancel => return None,
            Pick::ThisFolder => {
                return Some(Choice {
                    wanted,
                    path: open.path,
                });
            }
            Pick::Parent => open.path.parent().unwrap_or(&open.path),
            Pick::Place(index) => &open.places.get(index)?.path,
            Pick::Entry(index) => {
                let Entry { path, is_folder } = open.entries.get(index)?;
                if !is_folder {
                    let path = path.clone();
                    return Some(Choice { wanted, path });
                }
                path
            }
        };
        self.list(wanted, folder.into());
        None
    }
}

pub fn working_folder() -> PathBuf {
    std::env::current_dir().unwrap_or_else(|_| ".".into())
}

/// From the working folder if it lies there, and in a form that no command would take for an option or a scene.
pub fn shortened(path: &Path) -> PathBuf {
    match path.strip_prefix(working_folder()) {
        Ok(within) if within.as_os_str().as_encoded_bytes().starts_with(b"-") => {
            Path::new(".").join(within)
        }
        Ok(within) => within.into(),
        Err(_) => path.into(),
    }
}

fn name_of(path: &Path) -> String {
    printable(&path.file_name().unwrap_or_default().to_string_lossy())
}

/// Folders first. Hidden files are left out, and so are pipes and devices, which could wait for ever.
fn read_entries(folder: &Path, wanted: Wanted) -> std::io::Result<Vec<Entry>> {
    let mut entries = Vec::new();
    for entry in folder.read_dir()? {
        let path = entry?.path();
        let is_folder = path.is_dir();
        let is_wanted = is_folder || wanted == Wanted::File && path.is_file();
        if is_wanted && !name_of(&path).starts_with('.') {
            entries.push(Entry { path, is_folder });
        }
    }
    entries.sort_by_cached_key(|entry| (!entry.is_folder, name_of(&entry.path).to_lowercase()));
    Ok(entries)
}

fn places() -> Vec<Place> {
    let place = |name, path| Place { name, path };
    let mut places = vec![place("Started in", working_folder())];
    if let Some(home) = std::env::home_dir() {
        places.push(place("Home", home.clone()));
        places.extend(USUAL_FOLDERS.map(|name| place(name, home.join(name))));
    }
    places.push(place("Computer", "/".into()));
    places.retain(|place| place.path.is_dir());
    places
}
