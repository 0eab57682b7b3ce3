//! Walks a scene at one moment: numbers, variables, groups and repeats, within a limit on work.

use super::MOST_WARNINGS;
use super::check::{DEEPEST, too_deep};
use super::compound::{Coordinates, Value};
use super::hiding::Waiting;
use super::inherited::Inherited;
use super::number::{Definition, Formula, Length, Mixture, Number, Paint, Scale, UNLIMITED, UpTo};
use super::sound::LOUDNESS;
use super::syntax::{
    Count, Group, MOST_PRIMITIVES, Repeat, SceneFile, SceneItem, Shot, Use, Xy, Xyz,
};
use crate::display_list::{Color, Fill, Item, Items, Part, Primitive};
use crate::expression::{Environment, Name, PARTS, Variable};
use crate::geometry::space::Vec3;
use crate::geometry::{Point, Rect, Vec2, pixel_bounds};
use crate::notation::{Bookmark, Fault, Pair};
use crate::units::Seconds;
use std::collections::HashMap;
use std::sync::Arc;

/// The most items visited and points made for one display list, so that no scene can hang.
pub const MOST_WORK: usize = 5_000_000;
/// Operations of an expression that count as one unit of work.
const OPERATIONS_PER_UNIT: usize = 16;
/// Each time that this many more variables are in force, an operation counts once more.
const VARIABLES_PER_OPERATION: usize = 16;
/// Forgives a count that arithmetic left just short of a whole number.
const COUNT_MARGIN: f64 = 1e-9;

/// Why an item was not drawn.
#[derive(Debug)]
pub enum Stop {
    /// The item is dropped, and the rest goes on.
    NotFinite(Bookmark),
    /// Nothing more is drawn.
    OverLimit(Fault),
}

pub type Outcome<T> = Result<T, Stop>;

pub struct Evaluator<'a> {
    environment: Environment,
    /// The scene's own, whatever `t` has become.
    pub scene_time: Seconds,
    /// The moments of videos that have been asked for.
    pub video_times: Vec<Seconds>,
    symbols: HashMap<&'a str, &'a [SceneItem]>,
    /// Empty if the scene has none.
    pub palette: Vec<Color>,
    pub items: Vec<Item>,
    /// Items of the list that come before those.
    pub earlier: usize,
    /// Those earlier items, if it `keeps`.
    pub finished: Items,
    /// Whether what does not move in a group is kept for later lists.
    pub keeps: bool,
    /// How many of the finished parts were kept in groups.
    pub shared_in_groups: u32,
    /// The expressions that came to NaN or infinity.
    pub dropped: Vec<Bookmark>,
    /// Of the scene.
    pub bounds: Rect,
    /// While solids are to hide one another, those that have been met.
    pub waiting: Option<Vec<Waiting>>,
    /// Whether a variable has been given a point or a colour. Until then all parts are the same.
    has_compounds: bool,
    pub work: usize,
    depth: usize,
    /// The innermost thing that multiplies, to blame if a limit is passed.
    multiplier: Bookmark,
    /// The latest expression, to blame if a primitive overflows.
    formula: Bookmark,
}

// The walk.
impl<'a> Evaluator<'a> {
    pub fn new(scene: &'a SceneFile, time: Seconds) -> Self {
        let mut evaluator = Self {
            environment: Environment::default(),
            scene_time: time,
            video_times: Vec::new(),
            symbols: scene.symbols_by_name(),
            palette: Vec::new(),
            items: Vec::new(),
            earlier: 0,
            finished: Items::default(),
            keeps: false,
            shared_in_groups: 0,
            dropped: Vec::new(),
            bounds: pixel_bounds(scene.size()),
            waiting: None,
            has_compounds: false,
            work: 0,
            depth: 0,
            multiplier: Bookmark::default(),
            formula: Bookmark::default(),
        };
        evaluator.environment.define(Name::TIME, time.0);
        if let Some(track) = scene.reads_loudness.get().and(scene.sound.get()) {
            evaluator
                .environment
                .define(Name::new(LOUDNESS), track.loudness(time));
        }
        evaluator.bind(&scene.bindings.entries);
        evaluator.palette = evaluator.cycled_palette(scene);
        evaluator
    }

    /// From here on `t` is the shot's own `time`, and its variables are in force.
    pub fn enter(&mut self, shot: &Shot, time: Seconds) {
        self.environment.define(Name::TIME, time.0);
        self.bind(&shot.bindings.entries);
    }

    /// Only passing a limit is an error; an item that is not finite is left out.
    pub fn draw(&mut self, item: &'a SceneItem, outer: &Inherited) -> Outcome<()> {
        let work = |this: &mut Self| match item {
            SceneItem::Repeat(repeat) => this.repeat(item, repeat, outer),
            _ => this.item(item, outer),
        };
        let hides_lines = item
            .spatial()
            .is_some_and(|spatial| spatial.hide_lines == Some(true));
        if hides_lines && self.waiting.is_none() {
            self.guarded(|this| this.together(work))
        } else {
            self.guarded(work)
        }
    }

    pub fn draw_all(&mut self, items: &'a [SceneItem], outer: &Inherited) -> Outcome<()> {
        items.iter().try_for_each(|item| self.draw(item, outer))
    }

    /// The whole of `item` is evaluated each time round, so that its attributes see the index.
    fn repeat(&mut self, item: &'a SceneItem, repeat: &Repeat, outer: &Inherited) -> Outcome<()> {
        let name = Name::new(repeat.index());
        for index in 0..self.count(&repeat.count)? {
            self.multiplier = repeat.count.mark;
            self.guarded(|this| {
                this.environment.define(name, index as f64);
                this.item(item, outer)
            })?;
        }
        Ok(())
    }

    /// Runs `work` in a scope of its own, and undoes it if it meets a number that is not finite.
    fn guarded(&mut self, work: impl FnOnce(&mut Self) -> Outcome<()>) -> Outcome<()> {
        let variables = self.environment.variables.len();
        let items = self.items.len();
        let waiting = self.waiting.as_ref().map_or(0, Vec::len);
        let depth = self.depth;
        let outcome = self.spend(1).and_then(|()| work(self));
        self.environment.variables.truncate(variables);
        self.depth = depth;
        let Err(Stop::NotFinite(mark)) = outcome else {
            return outcome;
        };
        self.items.truncate(items);
        if let Some(solids) = &mut self.waiting {
            solids.truncate(waiting);
        }
        if self.dropped.len() < MOST_WARNINGS && !self.dropped.contains(&mark) {
            self.dropped.push(mark);
        }
        Ok(())
    }

    fn item(&mut self, item: &'a SceneItem, outer: &Inherited) -> Outcome<()> {
        self.depth += 1;
        if self.depth > DEEPEST {
            return Err(Stop::OverLimit(Fault::new(too_deep(), self.multiplier)));
        }
        self.spend(item.bindings().len())?;
        self.bind(item.bindings());
        let attributes = item.attributes();
        if let Some(visible) = attributes.visible
            && self.number(visible)? == 0.0
        {
            return Ok(());
        }
        let state = self.inherit(outer, &attributes, item.anchor())?;
        let arrow = item.arrow();
        if attributes.drawn.is_none() && arrow.is_none() {
            return self.body(item, state);
        }
        // Its primitives are wanted now, so its solids cannot wait for others.
        let first = self.items.len();
        self.together(|this| this.body(item, state))?;
        if let Some(drawn) = attributes.drawn {
            let share = self.within(drawn)?;
            self.draw_on(first, share)?;
        }
        if let Some((arrow, size)) = arrow {
            let size = size.map(|size| self.within(size)).transpose()?;
            self.add_heads(first, arrow, size)?;
        }
        Ok(())
    }

    fn body(&mut self, item: &'a SceneItem, mut state: Inherited) -> Outcome<()> {
        let Some(spatial) = item.spatial() else {
            return self.shape(item, state);
        };
        state.view = self.inherit_view(state.view, &spatial)?;
        match item {
            SceneItem::Group(group) => self.group(group, state),
            SceneItem::Repeat(repeat) => self.draw_all(&repeat.items, &state),
            SceneItem::Use(usage) => self.symbol(usage, &state),
            _ => self.solid(item, &state),
        }
    }

    fn group(&mut self, group: &'a Group, mut state: Inherited) -> Outcome<()> {
        if let Some(Pair([corner, opposite])) = &group.clip {
            let window = Rect::from_points(self.point(corner)?, self.point(opposite)?);
            let outer = state.clip.unwrap_or_default();
            state.clip = Some(Arc::new(outer.narrowed(window, state.transform)));
        }
        let stretches = group.stretches.get().map_or(&[][..], Vec::as_slice);
        self.draw_keeping(&group.items, stretches, &state)
    }

    fn symbol(&mut self, usage: &Use, state: &Inherited) -> Outcome<()> {
        self.multiplier = usage.symbol.mark;
        let items = self.symbols.get(usage.symbol.text.as_str()).copied();
        self.draw_all(items.unwrap_or_default(), state)
    }

    /// A binding may be NaN; only the items that use it are dropped.
    fn bind(&mut self, bindings: &[Definition<Value>]) {
        for Definition { name, value } in bindings {
            let parts = self.parts(value);
            self.has_compounds |= parts.iter().any(|part| *part != parts[0]);
            self.environment.define_parts(Name::new(&name.text), parts);
        }
    }

    fn parts(&mut self, value: &Value) -> [f64; PARTS] {
        let channels = |color: Color| color.0.map(|level| f64::from(level) / 255.0);
        match value {
            Value::Point(parts) => parts.each_ref().map(|part| self.unchecked(part)),
            Value::Color(paint) => self.color(paint).map_or([f64::NAN; PARTS], channels),
            Value::Word(Number::Formula(word), color) if !self.knows(word) => channels(*color),
            Value::Number(number) | Value::Word(number, _) => {
                let mut parts = [self.unchecked(number); PARTS];
                if let Number::Formula(formula) = number
                    && self.has_compounds
                {
                    for (index, part) in parts.iter_mut().enumerate().skip(1) {
                        *part = formula
                            .expression
                            .evaluate_part(&mut self.environment, index);
                    }
                }
                parts
            }
        }
    }

    fn knows(&self, formula: &Formula) -> bool {
        let mut mentions = formula.expression.mentions.iter();
        mentions.all(|mention| self.environment.has(Name::new(&mention.name)))
    }

    pub fn emit(
        &mut self,
        primitive: Primitive,
        fill: Option<Fill>,
        state: &Inherited,
    ) -> Outcome<()> {
        let work = match &primitive {
            Primitive::Path(path) => path.elements().len(),
            _ => 1,
        };
        self.spend(work)?;
        let primitive = primitive.transformed(state.transform);
        if !primitive.is_finite() {
            return Err(Stop::NotFinite(self.formula));
        }
        if state.fade == 0.0 {
            return Ok(());
        }
        let mut pen = state.pen;
        pen.intensity *= state.fade;
        self.items.push(Item {
            primitive,
            pen,
            fill,
            clip: state.clip.clone(),
        });
        Ok(())
    }

    /// Adds a part that other lists have too. The items before it are then finished.
    pub fn share(&mut self, part: Part) {
        self.earlier = self.made() + part.items.len();
        self.finished.append(std::mem::take(&mut self.items).into());
        self.finished.append(part);
    }

    /// Whether so much more `work` and so many more `items` would be within the limits.
    pub fn has_room_for(&self, work: usize, items: usize) -> bool {
        self.work.saturating_add(work) <= MOST_WORK && self.made() + items <= MOST_PRIMITIVES
    }

    /// The items in the list so far.
    pub fn made(&self) -> usize {
        self.earlier + self.items.len()
    }

    /// Counts `units` of work against the limit.
    pub fn spend(&mut self, units: usize) -> Outcome<()> {
        self.work = self.work.saturating_add(units);
        if self.work > MOST_WORK || self.made() > MOST_PRIMITIVES {
            return Err(self.over_limit());
        }
        Ok(())
    }

    fn over_limit(&self) -> Stop {
        let message = format!(
            "the scene expands past the limit of {MOST_PRIMITIVES} primitives \
             or {MOST_WORK} points and repeats"
        );
        Stop::OverLimit(Fault::saying(message, self.multiplier))
    }
}

// The values of an item's fields.
impl Evaluator<'_> {
    /// May be NaN or infinite.
    pub fn unchecked(&mut self, number: &Number) -> f64 {
        match number {
            Number::Literal(value) => *value,
            Number::Formula(formula) => {
                let lookup = self
                    .environment
                    .variables
                    .len()
                    .div_ceil(VARIABLES_PER_OPERATION);
                self.work += formula.expression.cost() * lookup / OPERATIONS_PER_UNIT;
                self.formula = formula.mark;
                formula
                    .expression
                    .evaluate_part(&mut self.environment, formula.part)
            }
            Number::Broken(_) => f64::NAN,
        }
    }

    pub fn number(&mut self, number: &Number) -> Outcome<f64> {
        let value = self.unchecked(number);
        if value.is_finite() {
            Ok(value)
        } else {
            Err(Stop::NotFinite(self.formula))
        }
    }

    /// Where in its file something is that plays: at `time`, or else at `t`.
    pub fn playing_time(&mut self, time: Option<&Number>) -> Outcome<Seconds> {
        /// Past the end of any file.
        const LATEST: f64 = 1e9;
        let seconds = match time {
            Some(time) => self.number(time)?,
            None => self.environment.number(Name::TIME),
        };
        Ok(Seconds(if seconds > 0.0 {
            seconds.min(LATEST)
        } else {
            0.0
        }))
    }

    /// With the variables of a curve or a surface in force.
    pub fn number_with<const N: usize>(
        &mut self,
        parameters: [Variable; N],
        number: &Number,
    ) -> Outcome<f64> {
        let outer = self.environment.variables.len();
        self.environment.variables.extend(parameters);
        let value = self.number(number);
        self.environment.variables.truncate(outer);
        value
    }

    pub fn within<const MAX: u64>(&mut self, UpTo(number): &UpTo<MAX>) -> Outcome<f64> {
        let most = if MAX == UNLIMITED {
            f64::MAX
        } else {
            MAX as f64
        };
        Ok(self.number(number)?.clamp(0.0, most))
    }

    pub fn count(&mut self, count: &Count) -> Outcome<usize> {
        self.multiplier = count.mark;
        let UpTo(number) = &count.value;
        let count = (self.number(number)? + COUNT_MARGIN) as usize;
        if count > MOST_WORK {
            return Err(self.over_limit());
        }
        Ok(count)
    }

    pub fn point(&mut self, Coordinates([x, y]): &Xy) -> Outcome<Point> {
        Ok(Point::new(self.number(x)?, self.number(y)?))
    }

    pub fn points(&mut self, points: &[Xy]) -> Outcome<Vec<Point>> {
        points.iter().map(|xy| self.point(xy)).collect()
    }

    pub fn lengths(&mut self, Pair([x, y]): &Pair<Length>) -> Outcome<Vec2> {
        Ok(Vec2::new(self.within(x)?, self.within(y)?))
    }

    pub fn vector(&mut self, Coordinates([x, y, z]): &Xyz) -> Outcome<Vec3> {
        Ok(Vec3::new(self.number(x)?, self.number(y)?, self.number(z)?))
    }

    pub fn vectors(&mut self, vectors: &[Xyz]) -> Outcome<Vec<Vec3>> {
        vectors.iter().map(|xyz| self.vector(xyz)).collect()
    }

    pub fn scale(&mut self, scale: &Scale) -> Outcome<Vec2> {
        match scale {
            Scale::Both(both) => self.number(both).map(Vec2::splat),
            Scale::Each(each) => self.point(each).map(Point::to_vec2),
        }
    }

    pub fn color(&mut self, paint: &Paint) -> Outcome<Color> {
        let mixture = match paint {
            Paint::Named(color) => return Ok(*color),
            Paint::Entry(_) => return Ok(self.shade(paint)?.color),
            Paint::Mixed(mixture) => mixture.as_ref(),
        };
        let channels = match mixture {
            Mixture::Rgb(red, green, blue) => {
                [self.within(red)?, self.within(green)?, self.within(blue)?]
            }
            Mixture::Hsv(hue, saturation, value) => hsv_to_rgb(
                self.number(hue)?,
                self.within(saturation)?,
                self.within(value)?,
            ),
        };
        Ok(Color::from_unit(channels))
    }
}

/// A primary is full within a sixth of a turn of its own hue, and fades over the next sixth.
fn hsv_to_rgb(degrees: f64, saturation: f64, value: f64) -> [f64; 3] {
    const PRIMARIES_IN_SIXTHS: [f64; 3] = [0.0, 2.0, 4.0];

    let sixths = degrees / 60.0;
    PRIMARIES_IN_SIXTHS.map(|primary| {
        let apart = ((sixths - primary + 3.0).rem_euclid(6.0) - 3.0).abs();
        let faded = (apart - 1.0).clamp(0.0, 1.0);
        value * (1.0 - saturation * faded)
    })
}
