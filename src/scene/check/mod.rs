//! Checks a parsed scene once, and prepares what its items need, so that evaluation cannot meet a fault.

use super::Loader;
use super::expression::CONSTANTS;
use super::number::{Dictionary, Number, Numbers, Placed};
use super::syntax::{Mesh, Pixels, SceneFile, SceneItem, Text};
use crate::display_list::font::missing;
use crate::display_list::{Color, Image};
use crate::error::Error;
use crate::geometry::BezPath;
use crate::geometry::arcs::{MOST_ARC_CURVES, curves_for_arcs};
use crate::notation::{Mark, Quoted};
use crate::units::Resolution;
use std::collections::{BTreeMap, BTreeSet, HashMap};
use std::sync::Arc;

/// Groups and symbols inside one another.
pub const DEEPEST: usize = 100;
/// A Bézier curve's cost grows with the cube of its points.
const MOST_CONTROL_POINTS: usize = 32;
const LONGEST_TEXT: usize = 10_000;

pub type Fault = (Error, Mark);
/// The variables that something uses without defining them, each with its first use.
type Free<'a> = BTreeMap<&'a str, Mark>;

/// What checking found out.
#[derive(Debug, Default)]
pub struct Findings {
    /// For each top-level item, whether it depends on time.
    pub moves: Vec<bool>,
    pub is_still: bool,
    pub warnings: Vec<String>,
}

struct Checker<'a> {
    symbols: HashMap<&'a str, &'a [SceneItem]>,
    /// Symbols that have been checked; `None` while one is under way.
    checked: HashMap<&'a str, Option<Free<'a>>>,
    /// Every variable defined anywhere, for suggestions.
    names: BTreeSet<&'a str>,
    loader: &'a mut dyn Loader,
    missing: BTreeSet<char>,
    pictures: HashMap<String, super::syntax::Artwork>,
    arc_curves: f64,
    findings: Findings,
}

pub fn check(scene: &SceneFile, loader: &mut dyn Loader) -> Result<Findings, Fault> {
    let mut checker = Checker {
        symbols: scene
            .symbols
            .0
            .iter()
            .map(|(name, items)| (&*name.text, &items[..]))
            .collect(),
        checked: HashMap::new(),
        names: BTreeSet::from(["t"]),
        loader,
        missing: BTreeSet::new(),
        pictures: HashMap::new(),
        arc_curves: 0.0,
        findings: Findings::default(),
    };
    let mut timed = BTreeSet::from(["t"]);
    for (name, value) in &scene.bindings.0 {
        if uses(value)?.keys().any(|used| timed.contains(used)) {
            timed.insert(&name.text);
        }
    }
    let mut free = uses(&scene.page)?;
    for item in &scene.items {
        let own = checker.item(item, 0)?;
        checker
            .findings
            .moves
            .push(own.keys().any(|used| timed.contains(used)));
        merge(&mut free, own);
    }
    checker.findings.is_still = !free.keys().any(|used| timed.contains(used));
    for (name, _) in &scene.symbols.0 {
        checker.symbol(name, 0)?;
    }
    checker.bind(&scene.bindings.0, &mut free)?;
    free.remove("t");
    if let Some((name, mark)) = free.into_iter().next() {
        let others = checker.names.iter().copied().filter(|known| *known != name);
        let error = Error::unknown(
            "variable",
            name,
            others.chain(CONSTANTS.map(|constant| constant.0)),
        );
        let is_elsewhere = checker.names.contains(name);
        return Err((
            if is_elsewhere {
                error.help("it is defined, but not round or before this use")
            } else {
                error
            },
            mark,
        ));
    }
    if !checker.missing.is_empty() {
        let list: Vec<String> = checker
            .missing
            .iter()
            .take(8)
            .map(|c| format!("{c:?} (U+{:04X})", u32::from(*c)))
            .collect();
        let more = if checker.missing.len() > list.len() {
            " and others"
        } else {
            ""
        };
        checker.findings.warnings.push(format!(
            "the font has no {}{more}; boxes are drawn instead",
            list.join(", ")
        ));
    }
    Ok(checker.findings)
}

fn uses<'a>(numbers: &'a (impl Numbers + ?Sized)) -> Result<Free<'a>, Fault> {
    let (mut free, mut fault) = (Free::new(), None);
    numbers.each(&mut |number| match number {
        Number::Literal(_) => {}
        Number::Formula(formula) => merge(
            &mut free,
            formula
                .0
                .variables
                .iter()
                .map(|(name, bytes)| (&**name, formula.1.part(bytes.clone()))),
        ),
        Number::Broken(broken) => _ = fault.get_or_insert_with(|| (**broken).clone()),
    });
    fault.map_or(Ok(free), Err)
}

fn merge<'a>(free: &mut Free<'a>, more: impl IntoIterator<Item = (&'a str, Mark)>) {
    for (name, mark) in more {
        free.entry(name).or_insert(mark);
    }
}

impl<'a> Checker<'a> {
    fn items(&mut self, items: &'a [SceneItem], depth: usize) -> Result<Free<'a>, Fault> {
        let mut free = Free::new();
        for item in items {
            merge(&mut free, self.item(item, depth + 1)?);
        }
        Ok(free)
    }

    fn item(&mut self, item: &'a SceneItem, depth: usize) -> Result<Free<'a>, Fault> {
        self.prepare(item)?;
        let mut free = uses(item.numbers())?;
        match item {
            SceneItem::Group(group) => merge(&mut free, self.items(&group.items.0, depth)?),
            SceneItem::Repeat(repeat) => merge(&mut free, self.items(&repeat.items.0, depth)?),
            SceneItem::Use(symbol) => merge(&mut free, self.symbol(&symbol.symbol, depth)?),
            _ => {}
        }
        self.bind(item.bindings(), &mut free)?;
        // An item's own variables reach only the fields that they are for.
        let (own, fields): (&[&str], Vec<&Number>) = match item {
            SceneItem::Parametric(curve) => (
                &["u"],
                [&curve.x, &curve.y].into_iter().chain(&curve.z).collect(),
            ),
            SceneItem::Surface(surface) => (&["u", "v"], vec![&surface.x, &surface.y, &surface.z]),
            SceneItem::HeightField(field) => (&["x", "z"], vec![&field.height]),
            SceneItem::Repeat(repeat) => {
                repeat.index.iter().try_for_each(valid_name)?;
                self.names.insert(repeat.index());
                free.remove(repeat.index());
                merge(&mut free, uses(&repeat.count)?);
                return Ok(free);
            }
            _ => return Ok(free),
        };
        self.names.extend(own);
        free.retain(|name, _| !own.contains(name));
        let mut others = Vec::new();
        item.numbers().each(&mut |number| {
            others.extend(
                (!fields.iter().any(|field| std::ptr::eq(*field, number))).then_some(number),
            )
        });
        for number in others {
            merge(&mut free, uses(number)?);
        }
        Ok(free)
    }

    /// Each binding sees those before it.
    fn bind(&mut self, bindings: &'a [(Quoted, Number)], free: &mut Free<'a>) -> Result<(), Fault> {
        for (name, value) in bindings.iter().rev() {
            valid_name(name)?;
            self.names.insert(&name.text);
            free.remove(&*name.text);
            merge(free, uses(value)?);
        }
        Ok(())
    }

    fn symbol(&mut self, name: &'a Quoted, depth: usize) -> Result<Free<'a>, Fault> {
        let text = &*name.text;
        let error = match (self.symbols.get(text), self.checked.get(text)) {
            (_, Some(Some(free))) => return Ok(free.clone()),
            (_, Some(None)) => Error::new(format!(
                "the symbol `{text}` refers to itself, so it would never end"
            )),
            (None, _) => Error::unknown(
                "symbol",
                text,
                self.symbols.keys().copied().collect::<BTreeSet<_>>(),
            ),
            _ if depth >= DEEPEST => too_deep(),
            (Some(&items), None) => {
                self.checked.insert(text, None);
                let free = self.items(items, depth)?;
                self.checked.insert(text, Some(free.clone()));
                return Ok(free);
            }
        };
        Err((error, name.mark))
    }

    /// Checks what is not a number, and reads the files and small languages that items contain.
    fn prepare(&mut self, item: &SceneItem) -> Result<(), Fault> {
        let too_many = |mark| {
            (
                Error::new(format!(
                    "a Bézier curve has at most {MOST_CONTROL_POINTS} control points"
                )),
                mark,
            )
        };
        match item {
            SceneItem::Text(text) => self.text(text)?,
            SceneItem::Path(path) => {
                self.arc_curves += curves_for_arcs(&path.d.text);
                if self.arc_curves > MOST_ARC_CURVES {
                    let message =
                        format!("arcs so large pass the limit of {MOST_ARC_CURVES} curves");
                    return Err((Error::new(message), path.d.mark));
                }
                let parsed = BezPath::from_svg(&path.d.text)
                    .ok()
                    .filter(BezPath::is_finite);
                let error = || {
                    Error::new("this is not SVG path data")
                        .help("write commands and numbers, such as \"M 0 0 L 10 5 Z\"")
                };
                _ = path
                    .parsed
                    .set(parsed.ok_or_else(|| (error(), path.d.mark))?);
            }
            SceneItem::Pixels(pixels) => _ = pixels.image.set(Arc::new(pixel_image(pixels)?)),
            SceneItem::Picture(picture) => {
                let name = &picture.file.text;
                if !self.pictures.contains_key(name) {
                    let loaded = self
                        .loader
                        .load(name)
                        .map_err(|error| (error, picture.file.mark))?;
                    self.findings.warnings.extend(loaded.warning);
                    self.pictures
                        .insert(name.clone(), (loaded.list, loaded.size));
                }
                _ = picture.artwork.set(self.pictures[name].clone());
            }
            SceneItem::Mesh(mesh) => mesh_indices(mesh)?,
            SceneItem::Bezier(curve) if curve.points.0.len() > MOST_CONTROL_POINTS => {
                return Err(too_many(curve.points.1));
            }
            SceneItem::Patch(patch) => {
                let Placed(rows, mark) = &patch.points;
                if rows.len() < 2
                    || rows
                        .iter()
                        .any(|row| row.len() < 2 || row.len() != rows[0].len())
                {
                    return Err((
                        Error::new(
                            "a patch is two or more equally long rows of two or more points",
                        ),
                        *mark,
                    ));
                } else if rows.len().max(rows[0].len()) > 8 {
                    return Err((
                        Error::new("a patch has at most 8 by 8 control points"),
                        *mark,
                    ));
                }
            }
            _ => {}
        }
        Ok(())
    }

    fn text(&mut self, text: &Text) -> Result<(), Fault> {
        let (Quoted { text: words, mark }, values) = (&text.text, text.values.len());
        let slots = words.matches("{}").count();
        if words.chars().count() > LONGEST_TEXT {
            return Err((
                Error::new(format!(
                    "this text is longer than the limit of {LONGEST_TEXT} characters"
                )),
                *mark,
            ));
        } else if values > 0 && slots != values {
            return Err((
                Error::new(format!(
                    "this text has {slots} `{{}}`, but `values` has {values}"
                )),
                *mark,
            ));
        }
        self.missing
            .extend(missing(words, text.font.unwrap_or_default()));
        Ok(())
    }
}

pub fn too_deep() -> Error {
    Error::new(format!(
        "groups and symbols nest deeper than the limit of {DEEPEST}"
    ))
}

fn valid_name(name: &Quoted) -> Result<(), Fault> {
    let text = &name.text;
    let is_word = text.starts_with(|c: char| c.is_alphabetic() || c == '_')
        && text.chars().all(|c| c.is_alphanumeric() || c == '_');
    match CONSTANTS
        .iter()
        .any(|constant| constant.0.eq_ignore_ascii_case(text))
    {
        true => Err((
            Error::new(format!(
                "`{text}` is a constant, and cannot be defined again"
            )),
            name.mark,
        )),
        false if is_word => Ok(()),
        false => Err((
            Error::new(format!("`{text}` cannot be a variable"))
                .help("use letters, digits and `_`"),
            name.mark,
        )),
    }
}

fn mesh_indices(mesh: &Mesh) -> Result<(), Fault> {
    let mut indices = mesh
        .edges
        .iter()
        .flat_map(|edge| &edge.0)
        .chain(mesh.faces.iter().flatten());
    match indices.find(|index| index.0.0 >= mesh.vertices.len()) {
        Some(Placed(index, mark)) => Err((
            Error::new(format!(
                "there is no vertex {}: there are {}, counted from 0",
                index.0,
                mesh.vertices.len()
            )),
            *mark,
        )),
        None => Ok(()),
    }
}

/// Spaces and full stops are clear. Without a palette every other character is lit.
fn pixel_image(pixels: &Pixels) -> Result<Image, Fault> {
    let mut palette = HashMap::new();
    for (key, Color([red, green, blue])) in pixels
        .palette
        .iter()
        .flat_map(|Dictionary(entries)| entries)
    {
        let Ok(letter) = key.text.parse::<char>() else {
            return Err((Error::new("a palette's key is one character"), key.mark));
        };
        palette.insert(letter, [*red, *green, *blue, 255]);
    }
    let width = pixels
        .rows
        .first()
        .map_or(1, |row| row.text.chars().count());
    let mut values = Vec::new();
    for row in &pixels.rows {
        if row.text.chars().count() != width.max(1) {
            return Err((
                Error::new(format!(
                    "every row must be as long as the first, {width}, and not empty"
                )),
                row.mark,
            ));
        }
        for (at, letter) in row.text.char_indices() {
            values.push(match palette.get(&letter) {
                Some(color) => *color,
                None if matches!(letter, ' ' | '.') => [0; 4],
                None if pixels.palette.is_none() => [255; 4],
                None => {
                    return Err((
                        Error::new(format!("`{letter}` is not in the palette")),
                        row.mark.part(at..at + letter.len_utf8()),
                    ));
                }
            });
        }
    }
    Ok(Image::new(
        Resolution::new(width, pixels.rows.len().max(1)),
        values,
    ))
}
