//! From ink on paper to light on a dark screen.

use crate::display_list::{Color, Item, Primitive};
use crate::geometry::Rect;

/// How many dark areas are looked through for the one that a pale mark lies on.
const MOST_GROUNDS: usize = 64;
/// The level of an area with white lines on it.
const DIM: u8 = 130;

fn lightness(Color(levels): Color) -> u16 {
    u16::from(levels.into_iter().max().unwrap_or(0))
        + u16::from(levels.into_iter().min().unwrap_or(0))
}

/// The same hue and chroma with the opposite lightness: black becomes white, and pure red stays.
fn reversed(color: Color) -> Color {
    Color(
        color
            .0
            .map(|level| (255 + u16::from(level) - lightness(color)) as u8),
    )
}

/// Takes away the paper, which is any area that covers the `page`, and makes dark ink on light paper glow.
///
/// `areas` has each item's area.
pub fn illuminate(items: &mut Vec<Item>, areas: &[f64], page: Rect) {
    let is_paper =
        |index: &usize| items[*index].fill.is_some() && areas[*index] > 0.93 * page.area();
    // A drawing of nothing but one large shape is not blank paper.
    let sheets = (0..items.len().saturating_sub(1))
        .take_while(is_paper)
        .count();
    let paper = items
        .drain(..sheets)
        .next_back()
        .and_then(|item| item.fill)
        .map(|fill| fill.color);
    let color = |item: &Item| item.fill.map_or(item.pen.color, |fill| fill.color);
    // With no paper, a drawing that has white ink and no dark was made for a dark background.
    let suits_the_dark = || {
        items.iter().all(|item| lightness(color(item)) > 200)
            && items.iter().any(|item| lightness(color(item)) > 440)
    };
    if paper.map_or_else(suits_the_dark, |paper| lightness(paper) < 200) {
        return;
    }
    let bounds = |item: &Item| {
        if let Primitive::Path(path) = &item.primitive {
            path.control_box()
        } else {
            Rect::ZERO
        }
    };
    // The latest dark areas, with their places in the list.
    let mut grounds: Vec<(usize, Rect)> = Vec::new();
    for index in 0..items.len() {
        let item = &mut items[index];
        let (own, turned, area) = (item.pen.color, reversed(item.pen.color), bounds(item));
        let ground = grounds
            .iter()
            .rev()
            .take(MOST_GROUNDS)
            .find(|ground| lightness(own) > 400 && ground.1.contains_rect(area))
            .map(|ground| ground.0);
        grounds.extend((item.fill.is_some() && lightness(own) <= 400).then_some((index, area)));
        // A line keeps at least the brightness that it had, unless it is a pale grey meant to recede.
        let chroma = own.0.into_iter().max().unwrap_or(0) - own.0.into_iter().min().unwrap_or(0);
        let stays = ground.is_some()
            || chroma > 60 && lightness(own) > lightness(turned) && item.fill.is_none();
        item.pen.color = if stays { own } else { turned };
        item.fill.iter_mut().for_each(|fill| fill.color = turned);
        // White lettering on a dark box stays white, so the box must stay dark enough to show it.
        if let Some(fill) = ground
            .filter(|_| item.fill.is_none())
            .and_then(|ground| items[ground].fill.as_mut())
        {
            let brightest = fill.color.0.into_iter().max().unwrap_or(0).max(DIM);
            fill.color = Color(
                fill.color
                    .0
                    .map(|level| (u16::from(level) * u16::from(DIM) / u16::from(brightest)) as u8),
            );
        }
    }
}
