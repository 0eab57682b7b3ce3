//! Pictures that another program sends one after another: scenes, or frames.
//!
//! The first says what size and kind they are. In a window the [`Newest`] wins, and a recording takes them in
//! [`Sequence`].

mod newest;
mod sequence;

pub use newest::Newest;
pub use sequence::{Rewind, Sequence};

use crate::display_list::{DisplayList, Drawing};
use crate::units::{Resolution, Seconds};
use std::sync::Arc;

pub type Picture = Arc<dyn Drawing>;

/// It waits for each. `None` stands for one that could not be read, in whose place the last one stays.
pub type Arrivals = Box<dyn Iterator<Item = Option<Picture>> + Send>;

/// The list of `picture` at `time`, in a scene of `size`.
fn list_of(picture: &Picture, time: Seconds, size: Resolution) -> Arc<DisplayList> {
    let list = picture.at(time);
    if picture.size() == size {
        return list;
    }
    Arc::new(list.transformed(picture.origin().refit(picture.size(), size)))
}
