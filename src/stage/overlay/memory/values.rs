//! The frame buffer's values round the beam, and its look-up table. Its constants are lengths in ems.

use super::{Legend, Recollection, page_start};
use crate::display_list::font::Align;
use crate::display_list::{Color, mix_packed};
use crate::error::counted;
use crate::geometry::Rect;
use crate::raster::Memory;
use crate::raster::line::nearest_pixel;
use crate::stage::overlay::panel::{Line, PANEL, frame};
use crate::stage::painter::{AMBER, BLACK, BRIGHT, GREEN, MUTED, Painter};
use crate::stage::probe::RasterProbe;
use crate::stage::quantities::bytes;
use crate::units::Resolution;
use std::ops::Range;

const ROW_HEIGHT: f64 = 1.35;
/// A cell is so wide for each digit, and so much more.
const DIGIT_WIDTH: f64 = 0.72;
const CELL_PADDING: f64 = 0.75;
const VALUE_HEIGHT: f64 = 0.75;
/// On the left for each row's address, and on the right for the look-up table.
const ADDRESS_ROOM: f64 = 5.2;
const TABLE_ROOM: f64 = 10.5;
const SWATCH_WIDTH: f64 = 1.6;
/// The share of its colour that a cell is tinted with.
const TINT: f32 = 0.8;
const DARK_CELL: u32 = 0x1a1f27;
/// The most luma that white digits can be read on.
const LIGHTEST_UNDER_WHITE: u8 = 130;

#[derive(Clone, Copy, PartialEq)]
struct Place {
    column: usize,
    /// From the top.
    row: usize,
}

/// The part of the buffer that is shown.
struct Page<'a> {
    memory: Memory<'a>,
    earlier: Option<Memory<'a>>,
    columns: Range<usize>,
    rows: Range<usize>,
    first_cell: Rect,
}

pub fn draw(
    painter: &mut Painter<'_>,
    body: Rect,
    probe: &RasterProbe,
    recollection: &Recollection,
) -> Legend {
    let em = painter.em;
    let memory = probe.picture.memory();
    let earlier = recollection
        .earlier_picture
        .as_ref()
        .map(|picture| picture.memory());
    let size = probe.layout.mode.resolution;
    let written = earlier.and_then(|earlier| first_difference(earlier, memory, size));
    let (beam, is_read) = beam_place(probe, recollection);
    let focus = if recollection.is_slow {
        beam
    } else {
        pointed_place(probe, recollection)
            .or(written)
            .unwrap_or(beam)
    };

    let table = memory.look_up_table();
    let table_room = if table.is_empty() {
        0.0
    } else {
        TABLE_ROOM * em
    };
    let cell_width = (CELL_PADDING + DIGIT_WIDTH * digits(memory) as f64) * em;
    let grid = Rect::new(
        body.x0 + ADDRESS_ROOM * em,
        body.y0 + ROW_HEIGHT * em,
        body.x1 - table_room,
        body.y1,
    );
    let shown = |wanted: usize, room: f64, count: usize| {
        let length = (room as usize).clamp(1, count);
        let start = page_start(wanted, length, count);
        start..start + length
    };
    let page = Page {
        memory,
        earlier,
        columns: shown(focus.column, grid.width() / cell_width, size.width),
        rows: shown(focus.row, grid.height() / (ROW_HEIGHT * em), size.height),
        first_cell: Rect::from_origin_size(grid.origin(), (cell_width, ROW_HEIGHT * em)),
    };
    page.draw(painter, body.x0);
    let is_marked = is_read || !recollection.is_slow;
    if is_marked {
        frame(painter, page.cell(focus), AMBER);
    }
    let value = memory.value(focus.column, focus.row) as usize;
    draw_table(
        painter,
        Rect {
            x0: grid.x1 + em,
            ..body
        },
        &table,
        value,
        is_marked,
    );

    let verb = if recollection.is_slow {
        "Reading"
    } else {
        "At"
    };
    Legend {
        heading: heading(memory, size),
        reading: if is_marked {
            format!(
                "{verb} {}: {}",
                page.address(focus),
                page.meaning(focus, &table)
            )
        } else {
            "Retrace: nothing is read".into()
        },
        writing: written.map_or_else(String::new, |place| {
            format!("Written: {} ← {}", page.address(place), page.text(place))
        }),
    }
}

fn first_difference(earlier: Memory<'_>, later: Memory<'_>, size: Resolution) -> Option<Place> {
    for row in 0..size.height {
        for column in 0..size.width {
            if earlier.value(column, row) != later.value(column, row) {
                return Some(Place { column, row });
            }
        }
    }
    None
}

fn heading(memory: Memory<'_>, Resolution { width, height }: Resolution) -> String {
    let bits = counted(memory.bits(), "bit");
    let total = bytes(memory.bytes());
    format!("Frame buffer: {width}×{height} pixels × {bits} = {total}")
}

/// Where the beam is, and whether it is reading there. If it is too fast to follow, this is the middle.
fn beam_place(probe: &RasterProbe, recollection: &Recollection) -> (Place, bool) {
    let mode = &probe.layout.mode;
    let size = mode.resolution;
    if !recollection.is_slow {
        return (
            Place {
                column: size.width / 2,
                row: size.height / 2,
            },
            false,
        );
    }
    let scan = mode.scan_at(recollection.time - probe.cycle.start);
    let place = Place {
        column: scan.pixel.map_or(size.width - 1, |pixel| pixel.column),
        row: scan
            .line
            .map_or(size.height - 1, |line| line / mode.scans_per_row),
    };
    (place, scan.pixel.is_some())
}

fn pointed_place(probe: &RasterProbe, recollection: &Recollection) -> Option<Place> {
    let size = probe.layout.mode.resolution;
    let (x, y) = nearest_pixel(probe.layout.buffer_to_beam().inverse() * recollection.pointed_at?);
    Some(Place {
        column: x.clamp(0, size.width as i64 - 1) as usize,
        row: size.height - 1 - y.clamp(0, size.height as i64 - 1) as usize,
    })
}

/// Hexadecimal.
fn digits(memory: Memory<'_>) -> usize {
    memory.bits().div_ceil(4)
}

/// Black or white, whichever can be read on `background`.
fn ink_on(background: u32) -> u32 {
    let [_, red, green, blue] = background.to_be_bytes();
    if Color([red, green, blue]).luma() > LIGHTEST_UNDER_WHITE {
        BLACK
    } else {
        BRIGHT
    }
}

impl Page<'_> {
    fn cell(&self, place: Place) -> Rect {
        let across = (place.column - self.columns.start) as f64 * self.first_cell.width();
        let down = (place.row - self.rows.start) as f64 * self.first_cell.height();
        (self.first_cell + kurbo::Vec2::new(across, down)).round()
    }

    fn text(&self, place: Place) -> String {
        format!(
            "{:01$X}",
            self.memory.value(place.column, place.row),
            digits(self.memory)
        )
    }

    fn address(&self, place: Place) -> String {
        let address = self.memory.address(place.column, place.row);
        let part = match self.memory.bits() {
            1 => format!("bit {} of ", address.bit),
            bits @ ..8 => format!("bits {} to {} of ", address.bit, address.bit + 1 - bits),
            _ => String::new(),
        };
        format!(
            "{part}byte {} (row {}, column {})",
            address.byte, place.row, place.column
        )
    }

    fn meaning(&self, place: Place, table: &[Color]) -> String {
        let value = self.memory.value(place.column, place.row);
        match table.get(value as usize) {
            Some(color) => format!("{}, which the table makes {color}", self.text(place)),
            None if self.memory.bits() == 1 => {
                ["0, so the beam is off", "1, so the beam is on"][value as usize].into()
            }
            None => format!(
                "red {}, green {}, blue {}",
                value >> 16,
                value >> 8 & 0xff,
                value & 0xff
            ),
        }
    }

    fn draw(&self, painter: &mut Painter<'_>, left: f64) {
        let em = painter.em;
        let corner = |column, row| self.cell(Place { column, row });
        let label = |room: Rect, align| Line::within(room, VALUE_HEIGHT, align, em);
        let heading = self.first_cell - kurbo::Vec2::new(0.0, self.first_cell.height());
        let margin = |cell: Rect| Rect::new(left, cell.y0, self.first_cell.x0 - em / 2.0, cell.y1);
        label(margin(heading), Align::Right).write(painter, "column", MUTED);

        // Numbers are left out where they would touch.
        let widest = DIGIT_WIDTH * (self.columns.end.to_string().len() as f64 + 0.5) * em;
        let every = (widest / self.first_cell.width()).ceil() as usize;
        for column in self
            .columns
            .clone()
            .filter(|column| column.is_multiple_of(every))
        {
            let center = (
                corner(column, self.rows.start).center().x,
                heading.center().y,
            );
            label(
                Rect::from_center_size(center, (widest, heading.height())),
                Align::Center,
            )
            .write(painter, &column.to_string(), MUTED);
        }
        for row in self.rows.clone() {
            let address = self.memory.address(self.columns.start, row).byte;
            label(margin(corner(self.columns.start, row)), Align::Right).write(
                painter,
                &format!("@{address}"),
                MUTED,
            );
            for column in self.columns.clone() {
                self.draw_cell(painter, Place { column, row });
            }
        }
    }

    fn draw_cell(&self, painter: &mut Painter<'_>, place @ Place { column, row }: Place) {
        let cell = self.cell(place);
        let color = self.memory.color(column, row);
        let background = if color == BLACK {
            DARK_CELL
        } else {
            mix_packed(PANEL, color, TINT)
        };
        let face = Rect::new(cell.x0 + 1.0, cell.y0 + 1.0, cell.x1, cell.y1);
        painter.fill(face, background, 1.0);
        let ink = if color == BLACK {
            MUTED
        } else {
            ink_on(background)
        };
        Line::within(face, VALUE_HEIGHT, Align::Center, painter.em).write(
            painter,
            &self.text(place),
            ink,
        );
        if self
            .earlier
            .is_some_and(|earlier| earlier.value(column, row) != self.memory.value(column, row))
        {
            frame(painter, face.inset(-1.0), GREEN);
        }
    }
}

/// The entries round `value`.
fn draw_table(
    painter: &mut Painter<'_>,
    area: Rect,
    table: &[Color],
    value: usize,
    is_marked: bool,
) {
    if table.is_empty() {
        return;
    }
    let em = painter.em;
    let line = |index: usize| {
        Rect::from_origin_size(
            (area.x0, area.y0 + index as f64 * ROW_HEIGHT * em),
            (area.width(), ROW_HEIGHT * em),
        )
        .round()
    };
    Line::within(line(0), VALUE_HEIGHT, Align::Center, em).write(painter, "look-up table", MUTED);
    let shown = ((area.height() / (ROW_HEIGHT * em)) as usize)
        .saturating_sub(1)
        .clamp(1, table.len());
    let first = page_start(value, shown, table.len());
    for (place, (entry, color)) in table.iter().enumerate().skip(first).take(shown).enumerate() {
        let room = line(place + 1);
        let swatch = Rect::from_origin_size(
            (room.x0 + 2.2 * em, room.y0 + 2.0),
            (SWATCH_WIDTH * em, room.height() - 3.0),
        );
        let [red, green, blue] = color.0;
        painter.fill(swatch, u32::from_be_bytes([0, red, green, blue]), 1.0);
        let label = |x0, x1, align| Line::within(Rect { x0, x1, ..room }, VALUE_HEIGHT, align, em);
        let before = label(room.x0, swatch.x0 - em / 2.0, Align::Right);
        before.write(painter, &format!("{entry:X}"), BRIGHT);
        let after = label(swatch.x1 + em / 2.0, room.x1, Align::Left);
        after.write(painter, &color.to_string(), BRIGHT);
        if entry == value && is_marked {
            frame(painter, room, AMBER);
        }
    }
}
