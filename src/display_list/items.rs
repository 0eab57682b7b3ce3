//! A sequence of items, of which the parts that do not move can be shared from one moment to the next.

use super::{Beam, Item};
use std::sync::Arc;

#[derive(Clone, Debug, Default)]
pub struct Items(Vec<Part>);

/// Some items that follow one another.
#[derive(Clone, Debug)]
pub struct Part {
    pub items: Arc<Vec<Item>>,
    /// Whether later lists will hold this very part, so that what is made of it is worth keeping.
    pub recurs: bool,
    /// Whether it is known, without looking, that a storage tube keeps every item.
    pub is_all_stored: bool,
}

impl Items {
    pub fn parts(&self) -> &[Part] {
        &self.0
    }

    pub fn iter(&self) -> impl Iterator<Item = &Item> + Clone {
        self.0.iter().flat_map(|part| part.items.iter())
    }

    pub fn len(&self) -> usize {
        self.0.iter().map(|part| part.items.len()).sum()
    }

    pub fn is_empty(&self) -> bool {
        self.len() == 0
    }

    pub fn get(&self, mut index: usize) -> Option<&Item> {
        for part in &self.0 {
            if index < part.items.len() {
                return Some(&part.items[index]);
            }
            index -= part.items.len();
        }
        None
    }

    /// What a storage tube that has drawn `held` must draw to show these, each item with its place.
    pub fn beyond<'a>(&'a self, held: &'a Self) -> impl Iterator<Item = (usize, &'a Item)> + Clone {
        let is_held = |(part, held): &(&Part, &Part)| {
            part.is_all_stored && Arc::ptr_eq(&part.items, &held.items)
        };
        let skipped = self.0.iter().zip(&held.0).take_while(is_held).count();
        let first: usize = self.0[..skipped].iter().map(|part| part.items.len()).sum();
        let rest = |items: &'a Self| items.0[skipped..].iter().flat_map(|part| part.items.iter());
        let mut held = rest(held);
        (first..).zip(rest(self)).filter(move |&(_, item)| {
            let is_new = !held
                .next()
                .is_some_and(|old| std::ptr::eq(old, item) || old == item);
            is_new || item.pen.beam == Beam::WriteThrough
        })
    }

    /// Its part is copied first, if it is shared.
    pub fn get_mut(&mut self, mut index: usize) -> Option<&mut Item> {
        for part in &mut self.0 {
            if index < part.items.len() {
                return Some(&mut part.edit()[index]);
            }
            index -= part.items.len();
        }
        None
    }

    pub fn push(&mut self, item: Item) {
        match self.0.last_mut() {
            Some(part) => part.edit().push(item),
            None => self.append(vec![item].into()),
        }
    }

    pub fn append(&mut self, part: Part) {
        if !part.items.is_empty() {
            self.0.push(part);
        }
    }
}

impl Part {
    fn edit(&mut self) -> &mut Vec<Item> {
        self.recurs = false;
        self.is_all_stored = false;
        Arc::make_mut(&mut self.items)
    }
}

impl From<Vec<Item>> for Part {
    fn from(items: Vec<Item>) -> Self {
        Self {
            items: Arc::new(items),
            recurs: false,
            is_all_stored: false,
        }
    }
}

impl From<Vec<Item>> for Items {
    fn from(items: Vec<Item>) -> Self {
        Self(vec![items.into()])
    }
}
