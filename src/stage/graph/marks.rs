//! Draws a lesson's marks over the paper, and then their labels.

use super::labels::Labels;
use super::paper::{LINE_WIDTH, Paper};
use crate::display_list::Primitive;
use crate::display_list::font::Align;
use crate::geometry::clip::Segment;
use crate::geometry::{Point, Rect, Vec2};
use crate::lesson::Mark;
use crate::stage::lettering;
use crate::stage::painter::{Painter, TextStyle};
use kurbo::Size;
use std::f64::consts::FRAC_PI_4;

/// In ems.
const LABEL_HEIGHT: f64 = 0.95;
const LABEL_PADDING: f64 = 0.3;
const LABEL_GAP: f64 = 0.35;
/// A label has a rim of the paper's colour, so that it can be read over anything.
const LABEL_RIM: f64 = 0.14;
const SPOT_WIDTH: f64 = 0.55;
const TICK_REACH: f64 = 0.25;
const DASH: f64 = 0.5;
/// The two measures of a step stand so far to either side of their pixels' centres.
const MEASURE_OFFSET: f64 = 0.22;
/// Shares of a cell.
const WAITING_WIDTH: f64 = 0.3;
/// In hairlines.
const BOLD: f64 = 3.5;

struct Label<'a> {
    text: &'a str,
    color: u32,
    point: Point,
    /// `None` if it must be on its point.
    towards: Option<Vec2>,
}

struct Marker<'a, 'b> {
    paper: &'a Paper,
    painter: Painter<'b>,
    room: Labels,
    labels: Vec<Label<'a>>,
    measures: usize,
}

/// Where there is no room for every label, the earlier marks have theirs.
pub fn draw<'a>(
    painter: &mut Painter<'_>,
    paper: &'a Paper,
    figure: Option<&Primitive>,
    marks: impl Iterator<Item = &'a Mark>,
) {
    let mut marker = Marker {
        paper,
        room: Labels::new(paper.area, LABEL_GAP * painter.em),
        painter: painter.within(paper.area),
        labels: Vec::new(),
        measures: 0,
    };
    for chain in figure
        .iter()
        .flat_map(|figure| figure.chains(paper.to_frame, paper.area, 1.0))
    {
        for ends in chain.windows(2) {
            marker.room.avoid((ends[0], ends[1]));
        }
    }
    for mark in marks {
        marker.mark(mark);
    }
    for label in std::mem::take(&mut marker.labels) {
        marker.write(&label);
    }
}

impl<'a> Marker<'a, '_> {
    fn mark(&mut self, mark: &'a Mark) {
        let Paper {
            theme, to_frame, ..
        } = *self.paper;
        let in_frame = |(from, to): Segment| (to_frame * from, to_frame * to);
        let hairline = self.painter.hairline();
        match mark {
            Mark::Candidate(pixel) => self.candidate(self.paper.cell_of(*pixel)),
            Mark::Waiting(pixel) => {
                let center = self.paper.cell_of(*pixel).center();
                self.painter.stroke(
                    (center, center),
                    WAITING_WIDTH * self.paper.cell,
                    theme.focus,
                );
            }
            Mark::Measure(ends, text) => self.measure(in_frame(*ends), text),
            Mark::Focus(ends) => self
                .painter
                .stroke(in_frame(*ends), BOLD * hairline, theme.focus),
            Mark::Guide(ends) => self.guide(in_frame(*ends)),
            Mark::Kept(points) => {
                for ends in points.windows(2) {
                    self.painter.stroke(
                        in_frame((ends[0], ends[1])),
                        BOLD * hairline,
                        theme.measures[1],
                    );
                }
            }
            Mark::Spot(point, text) => self.spot(to_frame * *point, text),
            Mark::Region(point, text) => self.labels.push(Label {
                text,
                color: theme.window,
                point: to_frame * *point,
                towards: None,
            }),
        }
    }

    fn candidate(&mut self, cell: Rect) {
        let width = LINE_WIDTH * self.painter.hairline();
        let Rect { x0, y0, x1, y1 } = cell.inset(-(width / 2.0).min(cell.width() / 2.0));
        let corners = [(x0, y0), (x1, y0), (x1, y1), (x0, y1)].map(Point::from);
        self.painter
            .outline(&corners, width, self.paper.theme.focus);
        self.room.keep_clear(cell);
    }

    /// The first is set off to one side, and the second to the other, since they can overlap.
    fn measure(&mut self, (from, to): Segment, text: &'a str) {
        let em = self.painter.em;
        let color = self.paper.theme.measures[self.measures % 2];
        let is_level = (to - from).x.abs() > (to - from).y.abs();
        let across = if is_level {
            Vec2::new(0.0, 1.0)
        } else {
            Vec2::new(1.0, 0.0)
        };
        let side = if self.measures.is_multiple_of(2) {
            -across
        } else {
            across
        };
        self.measures += 1;

        let width = LINE_WIDTH * self.painter.hairline();
        let [from, to] = [from, to].map(|end| end + side * (MEASURE_OFFSET * em));
        self.painter.stroke((from, to), width, color);
        for end in [from, to] {
            let reach = across * (TICK_REACH * em);
            self.painter
                .stroke((end - reach, end + reach), width, color);
        }
        self.labels.push(Label {
            text,
            color,
            point: from.midpoint(to)
                + side * (self.paper.cell / 2.0 - MEASURE_OFFSET * em).max(0.0),
            towards: Some(side),
        });
    }

    /// It is level or upright.
    fn guide(&mut self, (from, to): Segment) {
        let area = self.paper.area;
        let is_level = from.y == to.y;
        let (start, end) = if is_level {
            (Point::new(area.x0, from.y), Point::new(area.x1, from.y))
        } else {
            (Point::new(from.x, area.y0), Point::new(from.x, area.y1))
        };
        let halves = 2.0 * (start.distance(end) / (2.0 * DASH * self.painter.em)).ceil();
        for dash in (0..halves as u32).step_by(2) {
            let at = |half: u32| start.lerp(end, f64::from(half) / halves);
            self.painter.stroke(
                (at(dash), at(dash + 1)),
                self.painter.hairline(),
                self.paper.theme.guide,
            );
        }
    }

    fn spot(&mut self, point: Point, text: &'a str) {
        let width = SPOT_WIDTH * self.painter.em;
        let color = self.paper.theme.text;
        self.painter.stroke((point, point), width, color);
        self.room
            .keep_clear(Rect::from_center_size(point, (width, width)));
        if self.paper.area.contains(point) {
            self.labels.push(Label {
                text,
                color,
                point,
                towards: Some(point - self.paper.area.center()),
            });
        }
    }

    fn write(&mut self, label: &Label<'_>) {
        let height = (LABEL_HEIGHT * self.painter.em).floor();
        let padding = 2.0 * LABEL_PADDING * self.painter.em;
        let size = Size::new(
            lettering::width(label.text) * height + padding,
            height + padding,
        );
        let place = match label.towards {
            Some(towards) => self.room.place(label.point, size, towards),
            None => {
                let on_its_point = self.room.take(Rect::from_center_size(label.point, size));
                on_its_point.or_else(|| self.room.place(label.point, size, Vec2::ZERO))
            }
        };
        let Some(area) = place else { return };
        let style = |color| TextStyle {
            align: Align::Center,
            height,
            room: area.width(),
            color,
        };
        let baseline = area.center() + (0.0, height / 2.0);
        for eighth in 0..8 {
            let way = Vec2::from_angle(f64::from(eighth) * FRAC_PI_4);
            let at = baseline + way * (LABEL_RIM * self.painter.em);
            self.painter
                .text(label.text, at, style(self.paper.theme.paper));
        }
        self.painter.text(label.text, baseline, style(label.color));
    }
}
