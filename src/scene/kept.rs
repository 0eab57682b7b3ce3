//! The unmoving items of a group that moves, which are evaluated again only when what they inherit changes.

use super::evaluate::{Evaluator, Outcome};
use super::inherited::Inherited;
use super::syntax::SceneItem;
use super::unmoving::{LEAST_SHARED, runs, weight};
use crate::display_list::Part;
use crate::sync::lock;
use std::ops::Range;
use std::sync::Mutex;

/// Some of a group's items that follow one another, and do not depend on time.
#[derive(Debug)]
pub struct Stretch {
    sources: Range<usize>,
    last: Mutex<Last>,
}

/// What a stretch inherited when it was last evaluated.
#[derive(Debug, Default)]
struct Last {
    inherited: Option<Inherited>,
    /// Only once it has inherited the same twice running, so that a group in flight keeps nothing.
    made: Option<Made>,
}

#[derive(Clone, Debug)]
struct Made {
    part: Part,
    weight: usize,
    /// It is charged each time, so that a limit is met where it would have been.
    work: usize,
}

impl Stretch {
    /// `moves` says, for each of a group's items, whether it depends on time.
    pub fn all(moves: &[bool]) -> Vec<Self> {
        let unmoving = runs(moves).filter(|sources| !moves[sources.start]);
        let stretch = |sources| Self {
            sources,
            last: Mutex::default(),
        };
        unmoving.map(stretch).collect()
    }
}

impl<'a> Evaluator<'a> {
    /// Draws a group's `items`, of which `stretches` do not move.
    pub fn draw_keeping(
        &mut self,
        items: &'a [SceneItem],
        stretches: &[Stretch],
        state: &Inherited,
    ) -> Outcome<()> {
        let mut next = 0;
        // Items that are yet to be hidden, cut short or given heads must stay in hand.
        if self.keeps && self.waiting.is_none() {
            for stretch in stretches {
                self.draw_all(&items[next..stretch.sources.start], state)?;
                self.draw_stretch(&items[stretch.sources.clone()], stretch, state)?;
                next = stretch.sources.end;
            }
        }
        self.draw_all(&items[next..], state)
    }

    fn draw_stretch(
        &mut self,
        items: &'a [SceneItem],
        stretch: &Stretch,
        state: &Inherited,
    ) -> Outcome<()> {
        let mut last = lock(&stretch.last);
        if last.inherited.as_ref() != Some(state) {
            last.inherited = Some(state.clone());
            last.made = None;
            drop(last);
            return self.draw_all(items, state);
        }
        let made = match &last.made {
            Some(made) if self.has_room_for(made.work, made.part.items.len()) => {
                self.work += made.work;
                made.clone()
            }
            _ => last.made.insert(self.make(items, state)?).clone(),
        };
        // A raster keeps a frame buffer for each that is shared, so each must be twice as worth it as the last.
        if made.weight >= LEAST_SHARED << self.shared_in_groups {
            self.shared_in_groups += 1;
            self.share(made.part);
        } else {
            self.items.extend_from_slice(&made.part.items);
        }
        Ok(())
    }

    fn make(&mut self, items: &'a [SceneItem], state: &Inherited) -> Outcome<Made> {
        let first = self.items.len();
        let work_before = self.work;
        self.keeps = false;
        let outcome = self.draw_all(items, state);
        self.keeps = true;
        outcome?;
        let mut part = Part::from(self.items.split_off(first));
        part.recurs = true;
        Ok(Made {
            weight: part.items.iter().map(weight).sum(),
            part,
            work: self.work - work_before,
        })
    }
}

#[cfg(test)]
mod tests {
    use crate::display_list::{DisplayList, Drawing, Item};
    use crate::scene::Scene;
    use crate::units::Seconds;
    use std::sync::Arc;

    const FAN: &str = r#"Repeat(count: 200, items: [Line(from: ("i + gap", 0), to: (160, 230))])"#;
    const HAND: &str = r#"Line(from: (0, 0), to: ("9 * t", 9))"#;

    fn scene(items: &str) -> Scene {
        Scene::parse(&format!(r#"Scene(let: {{"gap": 1}}, items: [{items}])"#)).unwrap()
    }

    fn items(list: &DisplayList) -> Vec<Item> {
        list.items.iter().cloned().collect()
    }

    /// How many items at 3 seconds are the very ones of 2 seconds.
    fn shared(scene: &Scene) -> usize {
        let [_, earlier, later] = [1.0, 2.0, 3.0].map(|time| scene.at(Seconds(time)));
        let mut count = 0;
        for part in later.items.parts() {
            let mut others = earlier.items.parts().iter();
            if part.recurs && others.any(|other| Arc::ptr_eq(&other.items, &part.items)) {
                count += part.items.len();
            }
        }
        count
    }

    #[test]
    fn what_does_not_move_is_kept_at_any_depth_and_changes_nothing() {
        for (text, expected) in [
            (
                format!("Group(rotate: 9, items: [{HAND}, {FAN}, {HAND}])"),
                200,
            ),
            (
                format!("Group(items: [{FAN}, Group(items: [{HAND}, {FAN}])])"),
                400,
            ),
            (
                format!(r#"Group(visible: "t < 4", fade: "min(t, 1)", items: [{FAN}])"#),
                200,
            ),
            (
                format!(r#"Group(let: {{"other": "t"}}, items: [{FAN}, {HAND}])"#),
                200,
            ),
            (
                format!(
                    r#"Group(let: {{"t": 2}}, items: [Group(items: [{FAN}, {HAND}])]), {HAND}"#
                ),
                201,
            ),
            (
                format!(r#"Group(let: {{"gap": "t"}}, items: [Group(items: [{FAN}])])"#),
                0,
            ),
            (format!(r#"Group(rotate: "t", items: [{FAN}, {HAND}])"#), 0),
            (
                format!(r#"Group(clip: ((0, 0), ("t", 9)), items: [{FAN}])"#),
                0,
            ),
            (
                format!(r#"Group(drawn: "t / 9", items: [Group(items: [{FAN}, {HAND}])])"#),
                0,
            ),
            (
                format!(
                    r#"Repeat(count: 3, index: "gap", items: [Group(items: [{FAN}, {HAND}])])"#
                ),
                0,
            ),
        ] {
            let playing = scene(&text);
            assert_eq!(shared(&playing), expected, "{text}");
            for time in [3.5, 0.5, 0.5, 0.5, 5.0, 2.0].map(Seconds) {
                assert_eq!(
                    items(&playing.at(time)),
                    items(&scene(&text).at(time)),
                    "{text}"
                );
            }
        }
    }
}
