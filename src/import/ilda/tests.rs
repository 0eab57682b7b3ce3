//! Small shows, written out byte by byte.

use super::*;
use crate::testing::seeded;
use proptest::prelude::*;

const BLANKED: u8 = 0x40;
const END: u8 = 0;

fn section(format: u8, records: &[Vec<u8>]) -> Vec<u8> {
    let mut bytes = b"ILDA\0\0\0".to_vec();
    bytes.push(format);
    bytes.resize(24, b' ');
    bytes.extend((records.len() as u16).to_be_bytes());
    bytes.resize(32, 0);
    bytes.extend(records.concat());
    bytes
}

fn record(coordinates: &[i16], rest: &[u8]) -> Vec<u8> {
    let coordinates = coordinates.iter().flat_map(|value| value.to_be_bytes());
    coordinates.chain(rest.iter().copied()).collect()
}

/// A frame of `count` points along a line, in an entry of the palette.
fn line(count: i16, index: u8) -> Vec<u8> {
    let records: Vec<_> = (0..count).map(|x| record(&[x, 0], &[0, index])).collect();
    section(1, &records)
}

fn show(sections: &[Vec<u8>]) -> LaserShow {
    read(sections.concat(), "show.ild").unwrap()
}

fn color_at(show: &LaserShow, time: f64) -> [u8; 3] {
    show.at(Seconds(time))
        .items
        .iter()
        .next()
        .unwrap()
        .pen
        .color
        .0
}

#[test]
fn every_format_draws_the_same_line_up_and_to_the_right() {
    let orange = [255, 128, 0];
    for (format, axes, color) in [
        (0, 3, &[8][..]),
        (1, 2, &[8]),
        (4, 3, &[0, 128, 255]),
        (5, 2, &[0, 128, 255]),
    ] {
        let point = |at: [i16; 3], status: u8| record(&at[..axes], &[&[status], color].concat());
        let show = show(&[section(
            format,
            &[point([0, 0, 9], BLANKED), point([32767, 16384, 9], 0x80)],
        )]);
        let list = show.poster();
        let [item] = &list.items.iter().collect::<Vec<_>>()[..] else {
            panic!("format {format}")
        };
        let Primitive::Path(path) = &item.primitive else {
            panic!("format {format}")
        };
        let bounds = path.control_box().round();
        assert_eq!(
            [bounds.x0, bounds.y0, bounds.x1, bounds.y1],
            [240.0, 240.0, 465.0, 352.0]
        );
        assert_eq!(item.pen.color.0, orange, "format {format}");
    }
}

#[test]
fn blanking_parts_lines_and_a_beam_that_waits_makes_a_dot() {
    let points = [
        (0, BLANKED),
        (900, 0),
        (900, 0),
        (5000, BLANKED),
        (5000, 0),
        (5000, 0),
        (0, BLANKED),
    ];
    let show = show(&[section(
        1,
        &points.map(|(x, status)| record(&[x, 0], &[status, 0])),
    )]);
    let names: Vec<_> = show
        .poster()
        .items
        .iter()
        .map(|item| item.primitive.name())
        .collect();
    assert_eq!(names, ["path", "point"]);
}

#[test]
fn a_palette_holds_from_where_it_stands() {
    let show = show(&[
        line(2, 40),
        section(2, &[vec![1, 2, 3], vec![4, 5, 6]]),
        line(2, 1),
        line(2, 2),
    ]);
    assert_eq!(
        [0.0, 0.04, 0.07].map(|time| color_at(&show, time)),
        [[0, 0, 255], [4, 5, 6], [255; 3]]
    );
    assert!(show.take_warnings()[0].contains("palette lacks"));
    assert_eq!(palette::usual().len(), 64);
}

#[test]
fn a_frame_lasts_as_long_as_its_points_take_and_the_show_goes_round() {
    let show = show(&[line(10, 0), line(3000, 24)]);
    assert!((show.duration().unwrap().0 - (1.0 / 30.0 + 0.1)).abs() < 1e-12);
    let is_red =
        [0.0, 0.033, 1.0 / 30.0, 0.133, 0.134].map(|time| color_at(&show, time) == [255, 0, 0]);
    assert_eq!(is_red, [true, true, false, false, true]);
    assert_eq!(
        show.poster().items.iter().next().unwrap().pen.color.0,
        [0, 255, 0]
    );
}

#[test]
fn any_ending_keeps_the_whole_frames_and_only_a_loss_is_warned_of() {
    let closed = section(END, &[]);
    for (ending, frames, warning) in [
        (Vec::new(), 1, ""),
        (closed.clone(), 1, ""),
        (vec![0; 100], 1, ""),
        ([&closed[..], b"a maker's note"].concat(), 1, ""),
        ([closed.clone(), line(2, 0)].concat(), 2, ""),
        (
            line(9, 0)[..50].to_vec(),
            1,
            "cut off in the section at byte 44",
        ),
        (closed[..20].to_vec(), 1, "cut off in the header at byte 44"),
        (section(9, &[]), 1, "unknown format 9"),
        (b"rubbish".to_vec(), 1, "no section at byte 44"),
    ] {
        let show = show(&[line(2, 0), ending]);
        assert_eq!(show.frames.len(), frames, "{warning}");
        let said = show.take_warnings().concat();
        assert!(
            said.contains(warning) && said.is_empty() == warning.is_empty(),
            "{said}"
        );
    }
    let error = read(line(9, 0)[..50].to_vec(), "show.ild").err().unwrap();
    assert!(error.summary().contains("no ILDA frame: it is cut off"));
}

proptest! {
    #![proptest_config(seeded(2000))]

    #[test]
    fn a_damaged_show_stays_within_the_scene(changes in prop::collection::vec((0..150_usize, any::<u8>()), 0..6), length in 0..200_usize, time in 0.0..1.0) {
        let mut file = [line(3, 0), section(2, &[vec![9; 3]]), line(7, 0)].concat();
        for (place, byte) in changes {
            file[place] = byte;
        }
        file.truncate(length);
        if let Ok(show) = read(file, "show.ild") {
            let scene = crate::geometry::pixel_bounds(show.size());
            for item in show.at(Seconds(time)).items.iter() {
                let points = item.primitive.chains(crate::geometry::Affine::IDENTITY, scene, 1.0).concat();
                prop_assert!(points.iter().all(|point| scene.contains(*point)));
            }
        }
    }
}
