//! Pictures that are enlarged and boxed here, and others that only look as if they had been.

use super::area::Span;
use super::*;

const BLACK: [u8; 4] = [0, 0, 0, 255];
const SNES: Resolution = Resolution::new(256, 224);
const FULL_HD: Resolution = Resolution::new(1920, 1080);
const TILE: usize = 16;

fn paint(size: Resolution, color: impl Fn(usize, usize) -> [u8; 4]) -> Image {
    let pixels = (0..size.pixels()).map(|index| color(index % size.width, index / size.width));
    Image::new(size, pixels.collect())
}

fn grey(level: u8) -> [u8; 4] {
    [level, level, level, 255]
}

/// A colour that looks random, and is never dark.
fn speck(x: usize, y: usize) -> [u8; 4] {
    let mut bits = (x as u64) << 32 | y as u64;
    for _ in 0..3 {
        bits = (bits ^ bits >> 29)
            .wrapping_add(1)
            .wrapping_mul(0x9e37_79b9_7f4a_7c15);
    }
    let [.., red, green, blue] = bits.to_le_bytes().map(|level| level.max(40));
    [red, green, blue, 255]
}

/// Detailed tiles, scattered over `sky` and at least `margin` tiles from its edges.
fn game(size: Resolution, sky: [u8; 4], margin: usize) -> Image {
    let is_inside =
        |tile: usize, side: usize| tile >= margin && tile + margin < side.div_ceil(TILE);
    paint(size, |x, y| {
        let (column, row) = (x / TILE, y / TILE);
        let has_tile = is_inside(column, size.width)
            && is_inside(row, size.height)
            && speck(column, row)[0] < 70;
        if has_tile {
            speck(x % TILE, y % TILE)
        } else {
            sky
        }
    })
}

fn daylit(size: Resolution) -> Image {
    game(size, [92, 148, 252, 255], 0)
}

/// Soft shapes with grain on them.
fn photograph(size: Resolution) -> Image {
    paint(size, |x, y| {
        let shade = (x as f64 / 47.0 + (y as f64 / 31.0).sin()).sin();
        grey((120.0 + 70.0 * shade) as u8 + speck(x, y)[0] / 8)
    })
}

fn repeated(picture: &Image, size: Resolution) -> Image {
    let whole = Area::whole(picture.size());
    let columns = Vec::from_iter(whole.columns.centres(size.width));
    let rows = Vec::from_iter(whole.rows.centres(size.height));
    paint(size, |x, y| picture.row(rows[y])[columns[x]])
}

fn interpolated(picture: &Image, size: Resolution) -> Image {
    let taps = |at: usize, from: usize, to: usize| {
        let place = ((at as f64 + 0.5) * from as f64 / to as f64 - 0.5).max(0.0);
        let before = place as usize;
        [
            (before, 1.0 - place.fract()),
            ((before + 1).min(from - 1), place.fract()),
        ]
    };
    paint(size, |x, y| {
        let mut sum = [0.0; 4];
        for (row, down) in taps(y, picture.size().height, size.height) {
            for (column, across) in taps(x, picture.size().width, size.width) {
                for (sum, level) in sum.iter_mut().zip(picture.row(row)[column]) {
                    *sum += down * across * f64::from(level);
                }
            }
        }
        sum.map(|level| level.round() as u8)
    })
}

fn middle(size: Resolution, frame: Resolution) -> Area {
    Area {
        columns: Span::centred(size.width, frame.width),
        rows: Span::centred(size.height, frame.height),
    }
}

fn boxed(picture: &Image, frame: Resolution) -> Image {
    let Area { columns, rows } = middle(picture.size(), frame);
    paint(frame, |x, y| {
        if columns.range().contains(&x) && rows.range().contains(&y) {
            picture.row(y - rows.start)[x - columns.start]
        } else {
            BLACK
        }
    })
}

fn find(frame: &Image) -> Option<Inset> {
    Inset::find(std::slice::from_ref(frame), 1.0)
}

#[track_caller]
fn assert_restored(picture: &Image, enlarged: Resolution, frame: Resolution) {
    let what = format!("{} as {enlarged} in {frame}", picture.size());
    let capture = boxed(&repeated(picture, enlarged), frame);
    let inset = find(&capture).expect(&what);
    assert_eq!(inset.pixels, picture.size(), "{what}");
    assert_eq!(inset.area, middle(enlarged, frame), "{what}");
    assert!(inset.restore(&capture) == *picture, "{what}");
}

#[test]
fn repeated_pixels_come_back_exactly_at_any_pitch() {
    for (own, enlarged) in [
        ([256, 224], [512, 448]),
        ([256, 224], [768, 672]),
        ([256, 224], [2048, 1792]),
        ([256, 224], [1170, 896]),
        ([256, 224], [640, 480]),
        ([256, 224], [480, 360]),
        ([320, 200], [1600, 1200]),
        ([640, 200], [640, 400]),
        ([160, 144], [320, 288]),
        ([160, 120], [640, 480]),
        ([480, 270], [1920, 1080]),
        ([640, 480], [1280, 960]),
    ] {
        let [own, enlarged] = [own, enlarged].map(|[width, height]| Resolution::new(width, height));
        assert_restored(&daylit(own), enlarged, enlarged);
    }
}

#[test]
fn bars_are_left_out_but_a_games_own_black_is_kept() {
    for picture in [daylit(SNES), game(SNES, BLACK, 2)] {
        assert_restored(
            &picture,
            Resolution::new(768, 672),
            Resolution::new(768, 672),
        );
        assert_restored(&picture, Resolution::new(1440, 1080), FULL_HD);
        assert_restored(&picture, Resolution::new(1024, 896), FULL_HD);
    }
    let mega_drive = game(Resolution::new(320, 224), BLACK, 3);
    assert_restored(&mega_drive, Resolution::new(1440, 1080), FULL_HD);
    let on_its_side = game(Resolution::new(224, 288), BLACK, 1);
    assert_restored(&on_its_side, Resolution::new(810, 1080), FULL_HD);
    let handheld = daylit(Resolution::new(160, 144));
    assert_restored(&handheld, Resolution::new(640, 576), FULL_HD);
}

#[test]
fn ringing_in_the_bars_is_no_part_of_the_picture() {
    let enlarged = Resolution::new(1024, 896);
    let capture = boxed(&repeated(&daylit(SNES), enlarged), FULL_HD);
    let columns = middle(enlarged, FULL_HD).columns;
    let ringing = columns.start - 4..columns.start;
    let compressed = paint(FULL_HD, |x, y| {
        if ringing.contains(&x) {
            grey(speck(x, y)[0] / 4)
        } else {
            capture.row(y)[x]
        }
    });
    assert_eq!(find(&compressed).unwrap().pixels, SNES);
}

#[test]
fn a_smooth_enlargement_is_found_at_a_consoles_size_only() {
    let capture = interpolated(&daylit(SNES), Resolution::new(1440, 1080));
    assert_eq!(find(&boxed(&capture, FULL_HD)).unwrap().pixels, SNES);
    assert_eq!(
        find(&interpolated(
            &photograph(Resolution::new(640, 360)),
            FULL_HD
        )),
        None
    );
}

#[test]
fn a_black_frame_among_others_changes_nothing() {
    let capture = repeated(&daylit(SNES), Resolution::new(768, 672));
    let frames = [paint(capture.size(), |_, _| BLACK), capture];
    assert_eq!(Inset::find(&frames, 1.0).unwrap().pixels, SNES);
}

#[test]
fn patterns_and_true_detail_are_left_alone() {
    let size = Resolution::new(1024, 768);
    let two_tone = |is_lit: bool| grey(if is_lit { 255 } else { 0 });
    let blocky = |x: usize, y: usize| grey(speck(x / 8, y / 8)[0] / 8 + speck(x, y)[0] / 8 + 90);
    let lettering = |x: usize, y: usize| x % 8 < 6 && y % 8 < 7 && speck(x, y)[0] > 128;
    for (what, picture) in [
        ("black", paint(size, |_, _| BLACK)),
        ("white", paint(size, |_, _| grey(255))),
        ("clear", paint(size, |_, _| [0; 4])),
        ("a ramp", paint(size, |_, y| grey((y / 3) as u8))),
        ("colour bars", paint(size, |x, _| speck(x / 128, 0))),
        ("patches", paint(size, |x, y| speck(x / 32, y / 32))),
        (
            "a chequerboard",
            paint(size, |x, y| two_tone((x / 4 + y / 4) % 2 == 0)),
        ),
        (
            "a crosshatch",
            paint(size, |x, y| two_tone(x % 8 == 0 || y % 8 == 0)),
        ),
        ("text", paint(size, |x, y| two_tone(lettering(x, y)))),
        ("noise", paint(size, speck)),
        ("a codec's blocks", paint(size, blocky)),
        ("wide pixels", paint(size, |x, y| speck(x / 4, y))),
        ("tiles", daylit(size)),
        ("a photograph", photograph(size)),
        (
            "a console's coarse art",
            paint(SNES, |x, y| speck(x / 2, y / 2)),
        ),
    ] {
        assert_eq!(find(&picture), None, "{what}");
    }
}

#[test]
fn bars_alone_are_cropped_towards_the_shape_of_a_tube() {
    let tube = Resolution::new(1440, 1080);
    let window = Resolution::new(1200, 900);
    let upright = Resolution::new(608, 1080);
    for (size, kept) in [(tube, tube), (window, window), (upright, tube)] {
        let inset = find(&boxed(&photograph(size), FULL_HD)).unwrap();
        assert_eq!(inset.area, middle(kept, FULL_HD), "{size}");
        assert!(!inset.is_enlarged());
    }
}

#[test]
fn darkness_is_not_taken_for_bars() {
    let moon = paint(FULL_HD, |x, y| {
        let is_inside = (x as f64 - 960.0).hypot(y as f64 - 540.0) < 500.0;
        if is_inside { speck(x, y) } else { BLACK }
    });
    let card = paint(Resolution::new(1440, 1080), |_, _| grey(255));
    let in_full_hd = |width, height| boxed(&photograph(Resolution::new(width, height)), FULL_HD);
    let bordered = boxed(
        &photograph(Resolution::new(512, 384)),
        Resolution::new(640, 400),
    );
    for (what, picture) in [
        ("the moon", moon),
        ("a plain card", boxed(&card, FULL_HD)),
        ("a small object", in_full_hd(400, 300)),
        ("a letterboxed film", in_full_hd(1920, 800)),
        ("a computer's own border", bordered),
    ] {
        assert_eq!(find(&picture), None, "{what}");
    }
}

#[test]
fn only_a_picture_of_no_known_size_keeps_the_shape_that_it_had() {
    let frame = Resolution::new(900, 600);
    let bitmap = |own| {
        find(&repeated(&daylit(own), frame))
            .unwrap()
            .bitmap(frame, 1.0)
    };
    assert_eq!(bitmap(SNES).pixel_aspect, None);
    assert_eq!(bitmap(Resolution::new(150, 200)).pixel_aspect, Some(2.0));
}
