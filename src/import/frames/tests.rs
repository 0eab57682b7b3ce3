use super::*;
use crate::display_list::Primitive;
use proptest::prelude::*;

const PNM: Layout = Layout::Pnm { rate: Hertz(25.0) };

fn top_row(frame: &Frame) -> Vec<[u8; 4]> {
    match &frame.list.items.iter().next().unwrap().primitive {
        Primitive::Pixels { image, .. } => image.row(0).to_vec(),
        other => panic!("{other:?}"),
    }
}

fn y4m(header: &str) -> Result<Layout> {
    Y4m::read_header(&mut format!("YUV4MPEG2 {header}\n").as_bytes()).map(Layout::Y4m)
}

/// The levels are those of ITU-R BT.601's 100% bars.
#[test]
fn y4m_has_the_published_colours_in_every_sampling() {
    for (header, planes, expected) in [
        (
            "W3 H1 C444",
            &[81, 145, 235, 90, 54, 128, 240, 34, 128][..],
            [[255, 0, 0], [0, 255, 0], [255; 3]],
        ),
        (
            "W3 H1",
            &[81, 81, 41, 90, 240, 240, 110],
            [[255, 0, 0], [255, 0, 0], [0, 0, 255]],
        ),
        (
            "W3 H1 Cmono XCOLORRANGE=FULL",
            &[0, 16, 255],
            [[0; 3], [16; 3], [255; 3]],
        ),
    ] {
        let bytes = [b"FRAME\n", planes].concat();
        let mut reader = &bytes[..];
        let frame = y4m(header).unwrap().read(&mut reader).unwrap().unwrap();
        assert!(reader.is_empty(), "{header}");
        for (found, expected) in top_row(&frame).iter().zip(expected) {
            let is_near = found.iter().zip(expected).all(|(a, b)| a.abs_diff(b) <= 1);
            assert!(is_near, "{header}: {found:?}");
        }
    }
}

#[test]
fn a_header_that_cannot_be_followed_is_refused() {
    for header in ["W4 H4 C420p10", "W4", "W99999 H4", "W4 H4 F30:0", "W-1 H4"] {
        assert!(y4m(header).is_err(), "{header}");
    }
}

#[test]
fn pictures_of_any_size_follow_one_another_until_one_is_cut_short() {
    let mut reader = &b"P6\n1 1\n255\n\n\x02\x03\nP5 # grey\n2 1 15\n\x0f\0P6 1 1 255 ab"[..];
    let mut next = || PNM.read(&mut reader);
    assert_eq!(top_row(&next().unwrap().unwrap()), [[10, 2, 3, 255]]);
    assert_eq!(
        top_row(&next().unwrap().unwrap()),
        [[255; 4], [0, 0, 0, 255]]
    );
    assert!(matches!(next(), Err(Flaw::CutShort)));
}

proptest! {
    #[test]
    fn fuzz_frames(
        header in "(W[0-9]{1,2} H[0-9]{1,2})?( [WHFACIX]([0-9]{1,3}|[0-9]:[0-9]|4[124][0124]|mono|é)){0,3}",
        body in "((FRAME\n|P[56] [0-9] [0-9] [0-9]{1,5}\n).{0,40}){0,4}",
    ) {
        for layout in y4m(&header).into_iter().chain([PNM]) {
            let mut reader = body.as_bytes();
            while let Ok(Some(frame)) = layout.read(&mut reader) {
                prop_assert_eq!(top_row(&frame).len(), frame.size().width);
            }
        }
    }
}
