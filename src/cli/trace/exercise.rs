//! From a figure's typed numbers to an exercise, and from that to its tables.

use super::typed::Typed;
use crate::cli::arguments::Figure;
use crate::display_list::{Connectivity, LineAlgorithm};
use crate::error::{Error, Result};
use crate::geometry::clip::Segment;
use crate::geometry::{FillRule, Point, Rect};
use crate::lesson::{self, Buffer, CircleAlgorithm, Clipper, Filler, Outline, Table};
use crate::notation::Keyword;
use crate::raster::Pixel;
use crate::units::{Hertz, Resolution};

/// What is wrong with the way that something was typed.
type Usage<T> = std::result::Result<T, String>;
type Slots<const N: usize> = [&'static [&'static str]; N];

const POINT: Slots<2> = [&["x"], &["y"]];
/// Courses number the ends from 0 or from 1.
const ENDS: Slots<4> = [&["x0", "xa"], &["y0", "ya"], &["x1", "xb"], &["y1", "yb"]];
const ENDS_FROM_ONE: Slots<4> = [&["x1"], &["y1"], &["x2"], &["y2"]];
const WINDOW: Slots<4> = [
    &["xmin", "xwmin"],
    &["ymin", "ywmin"],
    &["xmax", "xwmax"],
    &["ymax", "ywmax"],
];
const RADIUS: &[&str] = &["r", "radius"];
const RADII: Slots<2> = [&["rx", "a"], &["ry", "b"]];
const CENTER: Slots<2> = [&["xc", "cx", "x", "h"], &["yc", "cy", "y", "k"]];
const SIZE: Slots<2> = [&["width", "w"], &["height", "h"]];
const LONGEST_SIDE: i64 = 1_000_000;

pub enum Exercise {
    Point(Point),
    Line(Segment, Vec<LineAlgorithm>),
    Circle {
        radius: i64,
        center: Pixel,
        algorithm: CircleAlgorithm,
    },
    Ellipse {
        rx: i64,
        ry: i64,
        center: Pixel,
    },
    Polygon(Vec<Point>, FillRule),
    Flood {
        corners: Vec<Point>,
        seed: Pixel,
        connectivity: Connectivity,
        filler: Filler,
    },
    Clip {
        line: Segment,
        window: [f64; 4],
        clippers: Vec<Clipper>,
    },
    ClipPolygon(Vec<Point>, [f64; 4]),
    Buffer(Buffer),
}

impl Exercise {
    pub fn of(figure: &Figure) -> Usage<Self> {
        let typed = Typed::read(figure.words())?;
        Ok(match figure {
            Figure::Point { .. } => Self::Point(point(typed.fill(POINT)?)),
            Figure::Line { algorithm, .. } => {
                let line = segment(typed.fill(ends(&typed))?);
                Self::Line(line, line_algorithms(algorithm, line))
            }
            Figure::Circle {
                center, algorithm, ..
            } => circle(&typed, *center, *algorithm)?,
            Figure::Ellipse { center, .. } => ellipse(&typed, *center)?,
            Figure::Polygon { rule, .. } => Self::Polygon(typed.points()?, (*rule).into()),
            Figure::Flood {
                seed,
                connect,
                algorithm,
                ..
            } => Self::Flood {
                corners: typed.points()?,
                seed: *seed,
                connectivity: *connect,
                filler: *algorithm,
            },
            Figure::Clip {
                window, algorithm, ..
            } => clip(&typed, *window, algorithm.concat())?,
            Figure::ClipPolygon { window, .. } => Self::ClipPolygon(typed.points()?, *window),
            Figure::Buffer {
                bits,
                refresh,
                h_retrace,
                v_retrace,
                ..
            } => Self::Buffer(Buffer {
                size: size(&typed)?,
                bits: *bits,
                refresh: Hertz(*refresh),
                horizontal_retrace: *h_retrace,
                vertical_retrace: *v_retrace,
            }),
        })
    }

    /// One for each algorithm.
    pub fn tables(self) -> Result<Vec<Table>> {
        let table = match self {
            Self::Line(line, algorithms) => {
                return algorithms
                    .into_iter()
                    .map(|algorithm| lesson::line_table(algorithm, line))
                    .collect();
            }
            Self::Clip {
                line,
                window,
                clippers,
            } => {
                let window = rectangle(window)?;
                return clippers
                    .into_iter()
                    .map(|clipper| lesson::clip_table(clipper, line, window))
                    .collect();
            }
            Self::Point(at) => lesson::point_table(at),
            Self::Circle {
                radius,
                center,
                algorithm,
            } => lesson::circle_table(algorithm, radius, center),
            Self::Ellipse { rx, ry, center } => lesson::ellipse_table(rx, ry, center),
            Self::Polygon(corners, rule) => lesson::scan_fill_table(Outline::new(corners)?, rule),
            Self::Flood {
                corners,
                seed,
                connectivity,
                filler,
            } => lesson::seed_fill_table(filler, &Outline::new(corners)?, seed, connectivity),
            Self::ClipPolygon(corners, window) => {
                lesson::clip_polygon_table(&Outline::new(corners)?, rectangle(window)?)
            }
            Self::Buffer(buffer) => lesson::buffer_table(buffer),
        };
        Ok(vec![table?])
    }
}

/// The value of `--center` or `--seed`.
pub fn pixel(text: &str) -> Usage<Pixel> {
    whole_pair(Typed::read(&[text])?.fill(POINT)?, "a pixel's coordinate")
}

/// The value of `--window`.
pub fn window(text: &str) -> Usage<[f64; 4]> {
    Typed::read(&[text])?.fill(WINDOW)
}

fn point([x, y]: [f64; 2]) -> Point {
    Point::new(x, y)
}

fn segment([x0, y0, x1, y1]: [f64; 4]) -> Segment {
    (Point::new(x0, y0), Point::new(x1, y1))
}

fn ends(typed: &Typed) -> Slots<4> {
    if typed.has(&["x2", "y2"]) {
        ENDS_FROM_ONE
    } else {
        ENDS
    }
}

fn whole(number: f64, what: &str) -> Usage<i64> {
    if number.fract() != 0.0 {
        return Err(format!("{what} is a whole number, not {number}"));
    }
    Ok(number as i64)
}

fn whole_pair([x, y]: [f64; 2], what: &str) -> Usage<Pixel> {
    Ok((whole(x, what)?, whole(y, what)?))
}

/// Between whole ends `fractional-dda` is only `dda` again, so then `all` leaves it out.
fn line_algorithms(named: &[&[LineAlgorithm]], (from, to): Segment) -> Vec<LineAlgorithm> {
    let has_fractions = from != from.round() || to != to.round();
    let mut algorithms = Vec::new();
    for &group in named {
        let is_wanted = |algorithm: &&LineAlgorithm| {
            **algorithm != LineAlgorithm::FractionalDda
                || has_fractions
                || group != LineAlgorithm::ALL
        };
        algorithms.extend(group.iter().filter(is_wanted));
    }
    algorithms
}

/// A centre can be among the numbers only if the radius has its name, since courses differ on which comes first.
fn circle(typed: &Typed, center: Option<Pixel>, algorithm: CircleAlgorithm) -> Usage<Exercise> {
    let (radius, center) = if typed.has(RADIUS) && typed.count() > 1 && center.is_none() {
        let [radius, x, y] = typed.fill([RADIUS, CENTER[0], CENTER[1]])?;
        (radius, whole_pair([x, y], "a centre's coordinate")?)
    } else {
        let [radius] = typed
            .fill([RADIUS])
            .map_err(|why| why + "; give the radius, and any centre as --center X,Y")?;
        (radius, center.unwrap_or_default())
    };
    Ok(Exercise::Circle {
        radius: whole(radius, "a radius")?,
        center,
        algorithm,
    })
}

fn ellipse(typed: &Typed, center: Option<Pixel>) -> Usage<Exercise> {
    let (radii, center) =
        if RADII.iter().all(|names| typed.has(names)) && typed.count() > 2 && center.is_none() {
            let [rx, ry, x, y] = typed.fill([RADII[0], RADII[1], CENTER[0], CENTER[1]])?;
            ([rx, ry], whole_pair([x, y], "a centre's coordinate")?)
        } else {
            (typed.fill(RADII)?, center.unwrap_or_default())
        };
    let (rx, ry) = whole_pair(radii, "a radius")?;
    Ok(Exercise::Ellipse { rx, ry, center })
}

fn clip(typed: &Typed, window: Option<[f64; 4]>, clippers: Vec<Clipper>) -> Usage<Exercise> {
    let [a, b, c, d] = ends(typed);
    let (line, window) = match window {
        Some(window) => (typed.fill([a, b, c, d])?, window),
        None => {
            let [x0, y0, x1, y1, window @ ..] =
                typed.fill([a, b, c, d, WINDOW[0], WINDOW[1], WINDOW[2], WINDOW[3]])?;
            ([x0, y0, x1, y1], window)
        }
    };
    Ok(Exercise::Clip {
        line: segment(line),
        window,
        clippers,
    })
}

fn size(typed: &Typed) -> Usage<Resolution> {
    let (width, height) = whole_pair(typed.fill(SIZE)?, "a side")?;
    if ![width, height]
        .iter()
        .all(|side| (1..=LONGEST_SIDE).contains(side))
    {
        return Err(format!("each side must be from 1 to {LONGEST_SIDE} pixels"));
    }
    Ok(Resolution::new(width as usize, height as usize))
}

fn rectangle([x0, y0, x1, y1]: [f64; 4]) -> Result<Rect> {
    if x0 > x1 || y0 > y1 {
        let error = Error::new("the window's minimum is above its maximum");
        return Err(error.help("its order is XMIN YMIN XMAX YMAX"));
    }
    Ok(Rect::new(x0, y0, x1, y1))
}
