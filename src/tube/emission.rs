//! What the optics ask of a screen: the one seam between the two kinds of screen and the picture.

use super::coarse_light::Cells;
use super::tiling::{TILES, Tile};

/// A screen that has been exposed, and can say where its light is.
pub trait Emission: Sync {
    /// Adds the light of each layer to `cells`, averaged over them.
    fn coarse_light(&self, cells: Cells<'_>);

    /// Adds their light to `tiles`, which are those of `band` from number `first` on, in the
    /// output of the camera that the screen is aimed at. The cells are always those of the whole face.
    ///
    /// It must clear a stale row, or write over all of it, before it marks it as lit.
    fn light(&self, band: usize, first: usize, tiles: &mut [Tile; TILES]);

    /// Light from the whole face at once.
    fn flood(&self) -> f32 {
        0.0
    }

    /// The share of their current that a storage tube's flood guns have.
    fn flood_current(&self) -> f32 {
        1.0
    }
}
