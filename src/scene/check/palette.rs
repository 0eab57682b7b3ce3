//! Checks a scene's palette, its cycles, and what refers to its entries.

use super::uses::Uses;
use crate::display_list::MOST_ENTRIES;
use crate::error::Error;
use crate::notation::{Fault, Pair, Whole};
use crate::scene::number::{Number, Paint, Placed};
use crate::scene::syntax::SceneFile;

const ADVICE: &str = "give the scene one, such as `palette: [\"black\", \"red\"]`";

/// Gives the variables that they use.
pub fn check(scene: &SceneFile) -> Result<Uses<'_>, Fault> {
    let mut free = Uses::of(&scene.palette)?;
    let paints = scene
        .palette
        .as_ref()
        .map_or(&[][..], |palette| &palette.value);
    if let Some(palette) = &scene.palette
        && !(1..=MOST_ENTRIES).contains(&paints.len())
    {
        let message = format!(
            "a palette has 1 to {MOST_ENTRIES} colours, not {}",
            paints.len()
        );
        return Err(Fault::saying(message, palette.mark));
    }
    for paint in paints {
        if let Paint::Entry(number) = paint {
            return Err(Fault::saying(
                "a palette cannot refer to its own entries",
                number.mark,
            ));
        }
    }
    for cycle in &scene.cycles {
        let Pair([Whole(first), Whole(last)]) = cycle.entries.value;
        if paints.is_empty() {
            let error = Error::new("there is no palette to cycle").help(ADVICE);
            return Err(Fault::new(error, cycle.entries.mark));
        }
        if first > last || last >= paints.len() {
            let message = format!(
                "these are the first and the last of the entries 0 to {}",
                paints.len() - 1
            );
            return Err(Fault::saying(message, cycle.entries.mark));
        }
        free.merge(Uses::of(&cycle.by)?);
    }
    Ok(free)
}

/// An expression goes round and round the palette, but a plain number must be in it.
pub fn check_entry(entry: &Placed<Number>, length: Option<usize>) -> Result<(), Fault> {
    let Some(length) = length else {
        let error = Error::new("there is no palette for this to be an entry of").help(ADVICE);
        return Err(Fault::new(error, entry.mark));
    };
    match entry.value {
        Number::Literal(number) if !(0.0..length as f64).contains(&number) => {
            let message =
                format!("there is no entry {number}: the palette has {length}, counted from 0");
            Err(Fault::saying(message, entry.mark))
        }
        _ => Ok(()),
    }
}
