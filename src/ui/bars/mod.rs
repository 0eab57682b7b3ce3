//! The two bars that come with the pointer: what is shown, at the top, and time, at the bottom.

mod timeline;
mod top;
mod transport;

pub use timeline::Timeline;
pub use top::{HEIGHT as TOP_HEIGHT, show as top};
pub use transport::{HEIGHT as TRANSPORT_HEIGHT, show as transport};
