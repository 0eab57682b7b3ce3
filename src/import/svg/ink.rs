//! From ink on paper to light on a dark screen.

use crate::display_list::{Color, Item, Primitive};
use crate::geometry::Rect;
use crate::import::lightness::{lightness, reversed, strongest, weakest};

/// An area that covers more than this share of the page can be its paper.
const PAPER_SHARE: f64 = 0.93;
/// Lightness runs from 0 to 510. Below this, paper is dark; above it, ink shows on a dark background.
const DARK: u16 = 200;
/// Above this lightness, a mark is meant to be seen against a darker area.
const PALE: u16 = 400;
/// Above this lightness, ink is as good as white.
const WHITE: u16 = 440;
/// With no more chroma than this, a colour is as good as grey.
const GREY_CHROMA: u8 = 60;
/// How many dark areas are looked through for the one that a pale mark lies on.
const MOST_GROUNDS: usize = 64;
/// The level of an area with white lines on it.
const DIM: u8 = 130;

/// A dark area, on which later marks may lie.
struct Ground {
    /// Its place in the list.
    index: usize,
    bounds: Rect,
}

/// Takes away the paper, which is any area that covers the `page`, and makes dark ink on light paper glow.
///
/// `areas` has each item's area.
pub fn illuminate(items: &mut Vec<Item>, areas: &[f64], page: Rect) {
    let is_for_the_dark = match take_paper(items, areas, page) {
        Some(paper) => lightness(paper) < DARK,
        None => has_only_light_ink(items),
    };
    if !is_for_the_dark {
        reverse_inks(items);
    }
}

/// Removes the sheets at the bottom of the drawing, and gives the colour of the uppermost.
fn take_paper(items: &mut Vec<Item>, areas: &[f64], page: Rect) -> Option<Color> {
    let is_paper =
        |index: usize| items[index].fill.is_some() && areas[index] > PAPER_SHARE * page.area();
    // A drawing of nothing but one large shape is not blank paper.
    let candidates = 0..items.len().saturating_sub(1);
    let sheets = candidates.take_while(|&index| is_paper(index)).count();
    let uppermost = items.drain(..sheets).next_back()?;
    Some(uppermost.fill?.color)
}

/// Whether there is white ink and no dark, as in a drawing that was made for a dark background.
fn has_only_light_ink(items: &[Item]) -> bool {
    let ink = |item: &Item| lightness(item.fill.map_or(item.pen.color, |fill| fill.color));
    items.iter().all(|item| ink(item) > DARK) && items.iter().any(|item| ink(item) > WHITE)
}

fn reverse_inks(items: &mut [Item]) {
    let mut grounds: Vec<Ground> = Vec::new();
    for index in 0..items.len() {
        let item = &mut items[index];
        let own = item.pen.color;
        let bounds = bounds(item);
        let is_pale = lightness(own) > PALE;
        let ground = if is_pale {
            ground_under(bounds, &grounds)
        } else {
            None
        };

        let keeps_its_color = ground.is_some() || (item.fill.is_none() && is_bright_hue(own));
        if !keeps_its_color {
            item.pen.color = reversed(own);
        }
        if let Some(fill) = &mut item.fill {
            fill.color = reversed(own);
            if !is_pale {
                grounds.push(Ground { index, bounds });
            }
        } else if let Some(ground) = ground
            && let Some(fill) = &mut items[ground].fill
        {
            // White lettering on a dark box stays white, so the box must stay dark enough to show it.
            fill.color = dimmed(fill.color);
        }
    }
}

fn bounds(item: &Item) -> Rect {
    match &item.primitive {
        Primitive::Path(path) => path.control_box(),
        _ => Rect::ZERO,
    }
}

/// The place in the list of the latest ground that `bounds` lies within.
fn ground_under(bounds: Rect, grounds: &[Ground]) -> Option<usize> {
    let mut latest = grounds.iter().rev().take(MOST_GROUNDS);
    let ground = latest.find(|ground| ground.bounds.contains_rect(bounds))?;
    Some(ground.index)
}

/// Whether a line of this colour would lose by being reversed. A pale grey does not: it is meant to recede.
fn is_bright_hue(color: Color) -> bool {
    let chroma = strongest(color) - weakest(color);
    chroma > GREY_CHROMA && lightness(color) > lightness(reversed(color))
}

/// The same hue with no level above [`DIM`].
fn dimmed(color: Color) -> Color {
    let brightest = u16::from(strongest(color).max(DIM));
    let dim = |level: u8| (u16::from(level) * u16::from(DIM) / brightest) as u8;
    Color(color.0.map(dim))
}
