//! Hidden-line removal in the plane: the parts of a line that no higher area covers.
//!
//! The window is halved again and again, wherever lines go, until a cell has few edges. A cell knows each
//! outline's winding number at one point, so it needs no edge from outside itself. And it forgets every area
//! below the highest that covers it whole, so deep piles cost no more than what shows of them.

use super::clip::{Segment, clip_line};
use super::{Chain, FillRule, Point, Rect, Vec2, sides, winding};
use std::collections::HashSet;
use std::ops::Range;

/// A cell with more edges than this is halved.
const MOST_EDGES: usize = 24;
/// Unless it is no longer than this many margins, when both halves would have much the same edges.
const SMALLEST_CELL: f64 = 4.0;
/// Or unless the cells hold this many edges between them, which bounds their memory.
const MOST_HELD: usize = 20_000_000;
/// Tests of an edge, after which nothing more is hidden. They take several seconds.
const MOST_WORK: usize = 500_000_000;
/// Shares of a cell or a line that no drawing would choose, so that no vertex lies just there.
const ODD_SHARES: [f64; 2] = [0.414_213_562_373, 0.577_215_664_901];
/// An edge cuts a line that passes this share of its length beyond its end, so that no corner is missed.
const OVERSHOOT: f64 = 1e-6;

/// Something opaque.
pub struct Area {
    /// It hides the lines of lower levels.
    pub level: u32,
    pub rings: Vec<Chain>,
    pub rule: FillRule,
}

pub struct Cover {
    root: Cell,
    search: Search,
}

/// What all the cells share.
struct Search {
    edges: Vec<Segment>,
    /// A line is hidden only where it is covered this far to both sides, so one along an outline shows.
    margin: f64,
    work: usize,
    held: usize,
    /// Where the line in hand is cut within a cell, and where it shows, as shares of its length.
    cuts: Vec<f64>,
    shown: Vec<Range<f64>>,
}

struct Cell {
    bounds: Rect,
    /// Every line below this level is hidden throughout.
    floor: u32,
    content: CellContent,
}

enum CellContent {
    Outlines(Outlines),
    /// The left or lower, and the other.
    Halves(Box<[Cell; 2]>),
}

/// The outlines that pass through a cell or its margin.
#[derive(Default)]
struct Outlines {
    /// The highest first.
    layers: Vec<Layer>,
    /// Places in [`Search::edges`].
    edges: Vec<u32>,
}

struct Layer {
    level: u32,
    rule: FillRule,
    /// At the cell's [`anchor`].
    winding: i32,
    /// Places in [`Outlines::edges`].
    edges: Range<usize>,
}

/// A line that is being looked at.
struct Sight {
    line: Segment,
    level: u32,
    /// At right angles to it, and a margin long.
    aside: Vec2,
}

impl Cover {
    /// `areas` come lowest first, and are needed only within `window`.
    pub fn new(areas: &[Area], window: Rect, margin: f64) -> Self {
        let mut edges = Vec::new();
        let mut layers = Vec::new();
        let mut seen = HashSet::new();
        // A plot may put the same marker in one place thousands of times, and only the highest matters.
        for area in areas
            .iter()
            .rev()
            .filter(|area| seen.insert(area.exact_form()))
        {
            let first = edges.len();
            for ring in &area.rings {
                edges.extend(sides(ring).filter(|(from, to)| from != to));
            }
            let windings = edges[first..]
                .iter()
                .map(|&edge| winding(edge, anchor(window)));
            layers.push(Layer {
                level: area.level,
                rule: area.rule,
                winding: windings.sum(),
                edges: first..edges.len(),
            });
        }
        let outlines = Outlines {
            layers,
            edges: (0..edges.len() as u32).collect(),
        };
        Self {
            root: Cell {
                bounds: window,
                floor: 0,
                content: CellContent::Outlines(outlines),
            },
            search: Search {
                held: edges.len(),
                edges,
                margin,
                work: 0,
                cuts: Vec::new(),
                shown: Vec::new(),
            },
        }
    }

    /// The parts of `line`, which lies in the window at `level`, that can be seen. It may be a point.
    pub fn visible_parts(&mut self, line: Segment, level: u32) -> impl Iterator<Item = Segment> {
        let (from, to) = line;
        let across = (to - from).normalize().turn_90();
        let across = if across.is_finite() {
            across
        } else {
            Vec2::new(1.0, 0.0)
        };
        let sight = Sight {
            line,
            level,
            aside: across * self.search.margin,
        };
        self.search.shown.clear();
        self.root.look(&sight, 0.0..1.0, &mut self.search);
        let shown = self.search.shown.iter();
        shown.map(move |part| (sight.at(part.start), sight.at(part.end)))
    }
}

impl Area {
    fn exact_form(&self) -> (bool, Vec<Vec<[u64; 2]>>) {
        let bits = |point: &Point| [point.x.to_bits(), point.y.to_bits()];
        let rings = self
            .rings
            .iter()
            .map(|ring| ring.iter().map(bits).collect());
        (self.rule == FillRule::EvenOdd, rings.collect())
    }
}

impl Sight {
    /// Exactly the line's own end at 1, so that the next line joins it.
    fn at(&self, share: f64) -> Point {
        let (from, to) = self.line;
        if share == 1.0 {
            to
        } else {
            from.lerp(to, share)
        }
    }
}

impl Search {
    fn show(&mut self, part: Range<f64>) {
        match self.shown.last_mut() {
            Some(last) if last.end == part.start => last.end = part.end,
            _ => self.shown.push(part),
        }
    }

    fn edge(&self, index: u32) -> Segment {
        self.edges[index as usize]
    }
}

impl Cell {
    /// Notes what shows of `part` of the line, which lies in this cell.
    fn look(&mut self, sight: &Sight, part: Range<f64>, search: &mut Search) {
        search.work += 1;
        if sight.level < self.floor || part.is_empty() {
            return;
        }
        if search.work > MOST_WORK {
            return search.show(part);
        }
        self.halve_if_crowded(search);
        let halves = match &mut self.content {
            CellContent::Outlines(outlines) => {
                return outlines.look(anchor(self.bounds), sight, part, search);
            }
            CellContent::Halves(halves) => halves,
        };

        // How far beyond the border between the halves a point is.
        let border = halves[1].bounds.origin();
        let is_wide = is_wide(self.bounds);
        let beyond = |share: f64| {
            let offset = sight.at(share) - border;
            if is_wide { offset.x } else { offset.y }
        };
        let [start, end] = [part.start, part.end].map(beyond);
        let [first, second] = [start, end].map(|distance| usize::from(distance >= 0.0));
        if first == second {
            return halves[first].look(sight, part, search);
        }
        let crossing = part.start + (part.end - part.start) * start / (start - end);
        let crossing = crossing.clamp(part.start, part.end);
        halves[first].look(sight, part.start..crossing, search);
        halves[second].look(sight, crossing..part.end, search);
    }

    fn halve_if_crowded(&mut self, search: &mut Search) {
        let CellContent::Outlines(outlines) = &self.content else {
            return;
        };
        let is_divisible = self.bounds.size().max_side() > SMALLEST_CELL * search.margin;
        if outlines.edges.len() <= MOST_EDGES || !is_divisible || search.held > MOST_HELD {
            return;
        }
        let mut halves = [self.bounds; 2];
        let center = self.bounds.center();
        if is_wide(self.bounds) {
            halves[0].x1 = center.x;
            halves[1].x0 = center.x;
        } else {
            halves[0].y1 = center.y;
            halves[1].y0 = center.y;
        }
        let halves = halves.map(|bounds| self.part(outlines, bounds, search));
        search.held -= outlines.edges.len();
        self.content = CellContent::Halves(Box::new(halves));
    }

    /// The cell for `bounds`, which lie within this one, whose `outlines` are given.
    fn part(&self, outlines: &Outlines, bounds: Rect, search: &mut Search) -> Self {
        let reach = bounds.inflate(search.margin, search.margin);
        let way = (anchor(self.bounds), anchor(bounds));
        let mut floor = self.floor;
        let mut kept = Outlines::default();
        for layer in &outlines.layers {
            let first = kept.edges.len();
            let edges = outlines.edges_of(layer).iter();
            kept.edges
                .extend(edges.filter(|&&edge| touches(search.edge(edge), reach)));
            let winding = outlines.winding_after(way, layer, search);
            if kept.edges.len() > first {
                kept.layers.push(Layer {
                    winding,
                    edges: first..kept.edges.len(),
                    ..*layer
                });
            } else if layer.rule.is_inside(winding) {
                floor = layer.level;
                break;
            }
        }
        search.held += kept.edges.len();
        Self {
            bounds,
            floor,
            content: CellContent::Outlines(kept),
        }
    }
}

impl Outlines {
    fn edges_of(&self, layer: &Layer) -> &[u32] {
        &self.edges[layer.edges.clone()]
    }

    fn above(&self, level: u32) -> impl Iterator<Item = &Layer> {
        self.layers
            .iter()
            .take_while(move |layer| layer.level > level)
    }

    /// The winding number of `layer` at the end of `way`, which starts at the anchor.
    fn winding_after(&self, way: Segment, layer: &Layer, search: &mut Search) -> i32 {
        search.work += layer.edges.len();
        let edges = self.edges_of(layer).iter();
        let changes = edges.map(|&edge| winding_change(way, search.edge(edge)));
        layer.winding + changes.sum::<i32>()
    }

    fn look(&self, anchor: Point, sight: &Sight, part: Range<f64>, search: &mut Search) {
        let mut cuts = std::mem::take(&mut search.cuts);
        cuts.clear();
        for layer in self.above(sight.level) {
            search.work += layer.edges.len();
            let edges = self.edges_of(layer).iter();
            cuts.extend(edges.filter_map(|&edge| meeting(sight.line, search.edge(edge))));
        }
        cuts.retain(|cut| part.contains(cut));
        cuts.extend([part.start, part.end]);
        cuts.sort_unstable_by(f64::total_cmp);
        cuts.dedup();

        // Between two cuts the line is all hidden, or not at all.
        for &[start, end] in cuts.array_windows() {
            let probe = sight.at(start + ODD_SHARES[0] * (end - start));
            let is_hidden = self.covers((anchor, probe + sight.aside), sight.level, search)
                && self.covers((anchor, probe - sight.aside), sight.level, search);
            if !is_hidden {
                search.show(start..end);
            }
        }
        search.cuts = cuts;
    }

    /// Whether an area above `level` lies at the end of `way`.
    fn covers(&self, way: Segment, level: u32, search: &mut Search) -> bool {
        let mut layers = self.above(level);
        layers.any(|layer| layer.rule.is_inside(self.winding_after(way, layer, search)))
    }
}

fn anchor(bounds: Rect) -> Point {
    let [across, up] = ODD_SHARES;
    bounds.origin() + Vec2::new(across * bounds.width(), up * bounds.height())
}

fn is_wide(bounds: Rect) -> bool {
    bounds.width() >= bounds.height()
}

fn touches(edge: Segment, bounds: Rect) -> bool {
    Rect::from_points(edge.0, edge.1).overlaps(bounds) && clip_line(edge, bounds).is_some()
}

fn is_left_of((from, to): Segment, point: Point) -> bool {
    (to - from).cross(point - from) > 0.0
}

/// 1 if `way` crosses to the left of `edge`, −1 if to its right, and otherwise 0.
fn winding_change(way: Segment, edge: Segment) -> i32 {
    if is_left_of(way, edge.0) == is_left_of(way, edge.1) {
        return 0;
    }
    i32::from(is_left_of(edge, way.1)) - i32::from(is_left_of(edge, way.0))
}

/// How far along `line`, or beyond its ends, it meets `edge`.
fn meeting((from, to): Segment, (a, b): Segment) -> Option<f64> {
    let across = (to - from).cross(b - a);
    let along_edge = (a - from).cross(to - from) / across;
    let meets = (-OVERSHOOT..=1.0 + OVERSHOOT).contains(&along_edge);
    meets.then(|| (a - from).cross(b - a) / across)
}

#[cfg(test)]
mod tests;
