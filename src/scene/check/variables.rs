//! Walks a scene to see that every variable and symbol is defined where it is used.

use super::contents::Contents;
use super::uses::{Need, Uses};
use super::{DEEPEST, palette, too_deep};
use crate::display_list::Color;
use crate::error::Error;
use crate::expression::{CONSTANTS, Kinds, NamedNumber};
use crate::notation::{Bookmark, Fault, Quoted};
use crate::scene::compound::Value;
use crate::scene::kept::Stretch;
use crate::scene::number::{Definition, Dictionary, Number};
use crate::scene::sound::LOUDNESS;
use crate::scene::syntax::{Group, Repeat, SceneFile, SceneItem};
use std::collections::{BTreeSet, HashMap};

pub const TIME: &str = "t";
/// Stands for the palette among the variables, where no user's name can be the same.
pub const PALETTE: &str = "the palette";

/// Adds to the names that are `timed` those of `bindings` that depend on them, and says which are new.
pub fn add_timed<'a>(
    bindings: &'a Dictionary<Value>,
    timed: &mut BTreeSet<&'a str>,
) -> Result<Vec<&'a str>, Fault> {
    let mut added = Vec::new();
    for Definition { name, value } in &bindings.entries {
        if Uses::of(value)?.includes_any(timed) && timed.insert(&name.text) {
            added.push(name.text.as_str());
        }
    }
    Ok(added)
}

pub struct Checker<'a, 'loader> {
    symbols: HashMap<&'a str, &'a [SceneItem]>,
    visited: HashMap<&'a str, Visit<'a>>,
    /// Every variable defined anywhere, for suggestions.
    names: BTreeSet<&'a str>,
    palette_length: Option<usize>,
    /// The variables in force that depend on time. `None` in a repeat or a symbol, whose items have many instances.
    pub timed: Option<BTreeSet<&'a str>>,
    /// Sees each item once, on the way.
    contents: &'a mut Contents<'loader>,
}

/// How far the checking of a symbol has got.
enum Visit<'a> {
    UnderWay,
    Done(Uses<'a>),
}

impl<'a, 'loader> Checker<'a, 'loader> {
    pub fn new(scene: &'a SceneFile, contents: &'a mut Contents<'loader>) -> Self {
        Self {
            symbols: scene.symbols_by_name(),
            visited: HashMap::new(),
            names: BTreeSet::from([TIME]),
            palette_length: scene.palette.as_ref().map(|palette| palette.value.len()),
            timed: None,
            contents,
        }
    }

    /// What `items` use, if they are drawn many times over.
    fn instanced(&mut self, items: &'a [SceneItem], depth: usize) -> Result<Uses<'a>, Fault> {
        let timed = self.timed.take();
        let mut free = Uses::default();
        for item in items {
            free.merge(self.item(item, depth + 1)?);
        }
        self.timed = timed;
        Ok(free)
    }

    /// The same for those of `group`, which is told which of them do not move.
    fn members(&mut self, group: &'a Group, depth: usize) -> Result<Uses<'a>, Fault> {
        let added = match &mut self.timed {
            Some(timed) => add_timed(&group.bindings, timed)?,
            None => Vec::new(),
        };
        let mut free = Uses::default();
        let moves = self.moves(&group.items, depth + 1, &mut free)?;
        _ = group.stretches.set(Stretch::all(&moves));
        if let Some(timed) = &mut self.timed {
            for name in added {
                timed.remove(name);
            }
        }
        Ok(free)
    }

    /// Adds what `items` use to `free`, and says of each whether it depends on time.
    pub fn moves(
        &mut self,
        items: &'a [SceneItem],
        depth: usize,
        free: &mut Uses<'a>,
    ) -> Result<Vec<bool>, Fault> {
        let mut moves = Vec::new();
        for item in items {
            let own = self.item(item, depth)?;
            let timed = self.timed.as_ref();
            moves.push(timed.is_none_or(|timed| own.includes_any(timed)));
            free.merge(own);
        }
        Ok(moves)
    }

    fn item(&mut self, item: &'a SceneItem, depth: usize) -> Result<Uses<'a>, Fault> {
        self.contents.prepare(item)?;
        let mut free = Uses::of(item.numbers())?;
        let mut entries = Vec::new();
        item.numbers().each_entry(&mut |entry| entries.push(entry));
        for entry in entries {
            palette::check_entry(entry, self.palette_length)?;
            free.add(
                PALETTE,
                Need {
                    kinds: Kinds::NUMBER,
                    mark: entry.mark,
                },
            );
        }
        if let Some(mark) = plays_by_itself(item) {
            let kinds = Kinds::NUMBER;
            free.add(TIME, Need { kinds, mark });
        }
        match item {
            SceneItem::Group(group) => free.merge(self.members(group, depth)?),
            SceneItem::Repeat(repeat) => free.merge(self.instanced(&repeat.items, depth)?),
            SceneItem::Use(usage) => free.merge(self.symbol(&usage.symbol, depth)?),
            _ => {}
        }
        self.bind(item.bindings(), &mut free)?;
        if let SceneItem::Repeat(repeat) = item {
            self.bind_index(repeat, &mut free)?;
        } else if let Some(parameters) = Parameters::of(item) {
            self.bind_parameters(item, &parameters, &mut free)?;
        }
        Ok(free)
    }

    /// Each binding sees those before it.
    pub fn bind(
        &mut self,
        bindings: &'a [Definition<Value>],
        free: &mut Uses<'a>,
    ) -> Result<(), Fault> {
        for Definition { name, value } in bindings.iter().rev() {
            check_name(name)?;
            if value.is_shadowed(&name.text) {
                let message = format!(
                    "`{}` is a colour's own name, so another cannot have it",
                    name.text
                );
                return Err(Fault::saying(message, name.mark));
            }
            self.names.insert(&name.text);
            free.bind(&name.text, value)?;
        }
        Ok(())
    }

    /// The index reaches everything but the count.
    fn bind_index(&mut self, repeat: &'a Repeat, free: &mut Uses<'a>) -> Result<(), Fault> {
        if let Some(index) = &repeat.index {
            check_name(index)?;
        }
        self.define(repeat.index(), free)?;
        free.merge(Uses::of(&repeat.count)?);
        Ok(())
    }

    /// Parameters reach only the fields that they are for.
    fn bind_parameters(
        &mut self,
        item: &'a SceneItem,
        parameters: &Parameters<'a>,
        free: &mut Uses<'a>,
    ) -> Result<(), Fault> {
        for name in parameters.names {
            self.define(name, free)?;
        }
        let mut numbers = Vec::new();
        item.numbers().each(&mut |number| numbers.push(number));
        for number in numbers {
            if !parameters.reach(number) {
                free.merge(Uses::of(number)?);
            }
        }
        Ok(())
    }

    fn define(&mut self, name: &'a str, free: &mut Uses<'a>) -> Result<(), Fault> {
        self.names.insert(name);
        free.define(name, Kinds::NUMBER)
    }

    pub fn symbol(&mut self, name: &'a Quoted, depth: usize) -> Result<Uses<'a>, Fault> {
        let text = name.text.as_str();
        match self.visited.get(text) {
            Some(Visit::Done(free)) => return Ok(free.clone()),
            Some(Visit::UnderWay) => {
                let message =
                    format!("the symbol `{text}` refers to itself, so it would never end");
                return Err(Fault::saying(message, name.mark));
            }
            None => {}
        }
        let Some(&items) = self.symbols.get(text) else {
            let known: BTreeSet<&str> = self.symbols.keys().copied().collect();
            return Err(Fault::new(Error::unknown("symbol", text, known), name.mark));
        };
        if depth >= DEEPEST {
            return Err(Fault::new(too_deep(), name.mark));
        }
        self.visited.insert(text, Visit::UnderWay);
        let free = self.instanced(items, depth)?;
        self.visited.insert(text, Visit::Done(free.clone()));
        Ok(free)
    }

    /// `free` is what the whole scene uses without defining it, which may only be `t`.
    pub fn refuse_undefined(&self, mut free: Uses<'a>) -> Result<(), Fault> {
        free.define(TIME, Kinds::NUMBER)?;
        free.define(PALETTE, Kinds::NUMBER)?;
        let Some((name, Need { kinds, mark })) = free.first_missing() else {
            return Ok(());
        };
        if kinds == Kinds::COLOR
            && !self.names.contains(name)
            && let Err(error) = Color::parse(name)
        {
            return Err(Fault::new(error, mark));
        }
        let others = self.names.iter().copied().filter(|known| *known != name);
        let constants = CONSTANTS.map(|constant| constant.name);
        let mut error = Error::unknown("variable", name, others.chain(constants));
        if self.names.contains(name) {
            error = error.help("it is defined, but not round or before this use");
        } else if name == LOUDNESS {
            error = error.help("only a scene with a `soundtrack` has it");
        }
        Err(Fault::new(error, mark))
    }
}

/// Its place, if `item` follows the time though none of its expressions need say so.
fn plays_by_itself(item: &SceneItem) -> Option<Bookmark> {
    match item {
        SceneItem::Picture(picture) if picture.time.is_none() => picture
            .artwork
            .get()?
            .file
            .plays
            .then_some(picture.file.mark),
        SceneItem::Track(track) if track.time.is_none() => Some(track.radius.mark),
        _ => None,
    }
}

/// The variables that a curve or a surface defines for its own formulas.
struct Parameters<'a> {
    names: &'static [&'static str],
    formulas: Vec<&'a Number>,
}

impl<'a> Parameters<'a> {
    fn of(item: &'a SceneItem) -> Option<Self> {
        match item {
            SceneItem::Parametric(curve) => {
                let mut formulas = vec![&curve.x, &curve.y];
                if let Some(z) = &curve.z {
                    formulas.push(z);
                }
                Some(Self {
                    names: &["u"],
                    formulas,
                })
            }
            SceneItem::Surface(surface) => Some(Self {
                names: &["u", "v"],
                formulas: vec![&surface.x, &surface.y, &surface.z],
            }),
            SceneItem::HeightField(field) => Some(Self {
                names: &["x", "z"],
                formulas: vec![&field.height],
            }),
            _ => None,
        }
    }

    fn reach(&self, number: &Number) -> bool {
        self.formulas
            .iter()
            .any(|formula| std::ptr::eq(*formula, number))
    }
}

fn check_name(name: &Quoted) -> Result<(), Fault> {
    let text = &name.text;
    if NamedNumber::named(text).is_some() {
        let message = format!("`{text}` is a constant, and cannot be defined again");
        return Err(Fault::saying(message, name.mark));
    }
    let is_word = text.starts_with(|c: char| c.is_alphabetic() || c == '_')
        && text.chars().all(|c| c.is_alphanumeric() || c == '_');
    if !is_word {
        let error = Error::new(format!("`{text}` cannot be a variable"));
        return Err(Fault::new(
            error.help("use letters, digits and `_`"),
            name.mark,
        ));
    }
    Ok(())
}
