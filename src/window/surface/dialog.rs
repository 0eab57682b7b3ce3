//! The system's own dialog for choosing a file, where it has one.

use super::{Asked, Wanted};
use std::path::Path;

pub fn ask(dialog: rfd::FileDialog, wanted: Wanted, folder: &Path) -> Asked {
    // Neither system takes a relative path, and Windows takes no canonical one.
    let dialog = dialog.set_directory(std::path::absolute(folder).unwrap_or_default());
    let chosen = match wanted {
        Wanted::File => dialog.pick_file(),
        Wanted::Folder => dialog.pick_folder(),
    };
    chosen.map_or(Asked::Cancelled, Asked::Chosen)
}
