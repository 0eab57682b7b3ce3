//! What the display processor keeps of the parts of a list that recur: their vectors, and the beam's path over them.

use super::amplifier::{Amplifiers, Followed};
use super::vectorizer::{Vector, Vectorizer};
use crate::display_list::{Item, Items};
use crate::sync::lock;
use crate::tube::Stroke;
use std::sync::{Arc, Mutex};

#[derive(Debug)]
pub struct KeptPart {
    /// Its items, and then those of each later part that has a fill to hide them under.
    made_from: Vec<Arc<Vec<Item>>>,
    /// With their items counted from its own first.
    vectors: Vec<Vector>,
    tried: usize,
    followed: Mutex<Option<Arc<Followed>>>,
}

/// A kept part in one list.
#[derive(Debug)]
pub struct PlacedPart {
    pub first_item: usize,
    pub part: Arc<KeptPart>,
}

impl KeptPart {
    pub fn len(&self) -> usize {
        self.made_from[0].len()
    }

    /// How `amplifiers` follow its `ramps`. That is worked out again only if they are not those of last time.
    pub fn followed(&self, amplifiers: Amplifiers, ramps: &[Stroke]) -> Option<Arc<Followed>> {
        let mut kept = lock(&self.followed);
        if !kept.as_ref().is_some_and(|kept| kept.is_of(ramps)) {
            *kept = amplifiers.follow_alone(ramps).map(Arc::new);
        }
        kept.clone()
    }

    fn is_made_from(&self, sources: &[Arc<Vec<Item>>]) -> bool {
        let addresses = self.made_from.iter().map(Arc::as_ptr);
        addresses.eq(sources.iter().map(Arc::as_ptr))
    }
}

/// Adds all of `items` to `vectorizer`, and gives the parts that are worth keeping. Any of the `earlier` that
/// are still right are used again.
pub fn vectorize<'a>(
    vectorizer: &mut Vectorizer<'a>,
    items: &'a Items,
    earlier: &[Arc<KeptPart>],
) -> Vec<PlacedPart> {
    let parts = items.parts();
    let hides = |item: &Item| item.fill.is_some_and(|fill| fill.hides);
    let hiding: Vec<usize> = (0..parts.len())
        .filter(|&index| parts[index].items.iter().any(hides))
        .collect();
    let mut placed = Vec::new();
    let mut has_cover = hiding.is_empty();
    let mut next_item = 0;
    for (index, part) in parts.iter().enumerate() {
        let first_item = next_item;
        next_item += part.items.len();
        let mut made_from = Vec::new();
        if part.recurs {
            let later = hiding.iter().filter(|&&other| other > index);
            made_from.push(Arc::clone(&part.items));
            made_from.extend(later.map(|&other| Arc::clone(&parts[other].items)));
        }
        if let Some(kept) = earlier.iter().find(|kept| kept.is_made_from(&made_from))
            && vectorizer.add_kept(first_item, &kept.vectors, kept.tried)
        {
            let part = Arc::clone(kept);
            placed.push(PlacedPart { first_item, part });
            continue;
        }
        if !std::mem::replace(&mut has_cover, true) {
            vectorizer.hide_under(items.iter().enumerate().skip(first_item));
        }
        let first_vector = vectorizer.vectors.len();
        let tried_before = vectorizer.tried;
        for (index, item) in (first_item..).zip(part.items.iter()) {
            vectorizer.add(index, item);
        }
        if part.recurs && !vectorizer.is_full() {
            let from_own_first = |vector: &Vector| Vector {
                item: vector.item - first_item as u32,
                ..*vector
            };
            let part = Arc::new(KeptPart {
                made_from,
                vectors: vectorizer.vectors[first_vector..]
                    .iter()
                    .map(from_own_first)
                    .collect(),
                tried: vectorizer.tried - tried_before,
                followed: Mutex::default(),
            });
            placed.push(PlacedPart { first_item, part });
        }
    }
    placed
}

#[cfg(test)]
mod tests {
    use crate::display_list::{Drawing, Items};
    use crate::hardware::Tube;
    use crate::scene::Scene;
    use crate::units::Seconds;
    use crate::vector::DisplayProcessor;
    use std::sync::Arc;

    const STARS: &str =
        r#"Repeat(count: 150, items: [Circle(center: ("2 * i", "120 + 90 * sin(i)"), radius: 3)])"#;
    const HAND: &str = r#"Line(from: (0, 0), to: ("40 * t", "9 + 30 * t"))"#;
    const MOON: &str = r#"Circle(center: ("60 * t", 120), radius: 50, fill: "black")"#;

    fn scene(items: &[&str]) -> Scene {
        Scene::parse(&format!("Scene(items: [{}])", items.join(","))).unwrap()
    }

    /// Its fills hide what is under them, as those of an SVG do.
    fn items_at(scene: &Scene, time: f64) -> Items {
        let mut items = scene.at(Seconds(time)).items.clone();
        for index in 0..items.len() {
            if items.get(index).unwrap().fill.is_some() {
                items.get_mut(index).unwrap().fill.as_mut().unwrap().hides = true;
            }
        }
        items
    }

    fn processor(tube: &str, scene: &Scene) -> DisplayProcessor {
        DisplayProcessor::new(&Tube::preset(tube).unwrap(), Drawing::size(scene))
    }

    #[test]
    fn what_does_not_move_is_traced_once_unless_something_moves_over_it() {
        let grouped = format!("Group(items: [{HAND}, {STARS}])");
        for (items, is_kept) in [
            (&[HAND, STARS, HAND][..], true),
            (&[MOON, STARS], true),
            (&[&grouped], true),
            (&[STARS, MOON], false),
        ] {
            let scene = scene(items);
            let processor = processor("color-vector", &scene);
            let [earlier, later] = [1.0, 2.0].map(|time| {
                let trace = processor.trace_whole(&items_at(&scene, time));
                let [(_, followed)] = &trace.followed_parts()[..] else {
                    panic!("{items:?} has one part that recurs")
                };
                Arc::clone(followed)
            });
            assert_eq!(Arc::ptr_eq(&earlier, &later), is_kept, "{items:?}");
        }
    }

    #[test]
    fn the_beam_goes_where_it_would_if_nothing_were_kept() {
        let scene = scene(&[HAND, STARS, MOON, STARS, HAND]);
        for tube in [
            "color-vector",
            "arcade-vector",
            "vectrex",
            "scope",
            "pdp1",
            "ideal-vector",
        ] {
            let keeping = processor(tube, &scene);
            for time in [1.0, 2.0, 3.0] {
                let items = items_at(&scene, time);
                let kept = keeping.trace_whole(&items);
                let plain = keeping.trace(items.iter().enumerate());
                assert!(kept.voltages.ramps == plain.voltages.ramps, "{tube}");
                assert!(kept.voltages.items == plain.voltages.items, "{tube}");
                let fresh = processor(tube, &scene).trace_whole(&items);
                assert!(kept.path() == fresh.path(), "{tube}");
                for stroke in plain.path().iter().filter(|stroke| stroke.is_lit()) {
                    let middle = f64::midpoint(stroke.start, stroke.end());
                    let place = kept.path().partition_point(|other| other.end() <= middle);
                    let other = kept.path()[place];
                    assert!(
                        other.at(middle).distance(stroke.at(middle)) < 2e-5,
                        "{tube}"
                    );
                    assert_eq!(other.current, stroke.current, "{tube}");
                }
            }
        }
    }
}
