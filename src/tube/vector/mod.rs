//! The phosphor under a beam that goes wherever its voltages send it.
//!
//! The spot changes only slowly from place to place, so spreading commutes with everything before it. The path is laid
//! down as points less than a spot's width apart, and the sum is blurred once. That stands for the
//! closed form of a moving Gaussian, and costs the same however short the segments are.
//!
//! A [`VectorScreen`] takes each [`Stroke`] through four steps:
//!
//! 1. [`weigh`] cuts it into straight pieces, with the energy that the exposure sees of each.
//! 2. [`sample`] turns a piece into a run of points in output pixels.
//! 3. [`deposit`] lays the points down on a [`plane`].
//! 4. [`spread`] blurs the planes by the spot, and [`average`] reads them coarsely for the glass.
//!    For a camera that is closer, [`close_up`] takes the place of [`spread`].

mod average;
mod charge;
mod close_up;
mod deposit;
mod landing;
mod plane;
mod sample;
mod screen;
mod spread;
mod stroke;
mod weigh;

pub use charge::Charge;
pub use screen::VectorScreen;
pub use stroke::{Burst, Stroke};
