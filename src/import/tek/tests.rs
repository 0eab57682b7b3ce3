//! The protocol by example, and against the programs that really speak it.

use super::terminal::{Address, Mark, Terminal};
use super::*;
use crate::display_list::{Beam, LineStyle};
use crate::testing::seeded;
use proptest::prelude::*;
use std::io::Write;
use std::process::{Command, Stdio};

fn marks(bytes: &[u8]) -> Vec<Mark> {
    let mut terminal = Terminal::default();
    bytes
        .iter()
        .filter_map(|&byte| terminal.receive(byte))
        .collect()
}

/// The ends of each vector.
fn vectors(bytes: &[u8]) -> Vec<[Address; 2]> {
    let ends = |mark| match mark {
        Mark::Vector { from, to, .. } => Some([from, to]),
        _ => None,
    };
    marks(bytes).into_iter().filter_map(ends).collect()
}

/// Where each character is printed.
fn character_places(bytes: &[u8]) -> Vec<Address> {
    let place = |mark| match mark {
        Mark::Character { at, .. } => Some(at),
        _ => None,
    };
    marks(bytes).into_iter().filter_map(place).collect()
}

#[test]
fn twelve_bit_addresses_with_omitted_bytes_and_a_style_between_them() {
    let dotted = |from, to| Mark::Vector {
        from,
        to,
        style: LineStyle::Dotted,
        beam: Beam::Normal,
    };
    let bytes =
        b"\x1b[?38h\x1b\x0c\x1d\x24\x60\x7c\x28\x56\x1b\x61\x33\x6f\x6f\x37\x49\x1b[0;30m\x24\x63\x7c\x49\x1f\x1b\x03";
    let expected = [
        Mark::Erase,
        dotted((1112, 624), (2983, 2495)),
        dotted((2983, 2495), (2983, 624)),
    ];
    assert_eq!(marks(bytes), expected);

    let with_even_parity = bytes.map(|byte| byte | ((byte.count_ones() as u8) << 7));
    assert_eq!(marks(&with_even_parity), expected);
}

#[test]
fn points_are_plotted_by_address_by_increment_and_with_an_intensity() {
    let point = |at, percent, beam| Mark::Point { at, percent, beam };
    let by_address = b"\x1c!\x7f!A".as_slice();
    let by_increment = b"\x1ePAE DPH";
    let with_intensity = b"\x1b\x1c\x70 ` @\x30A";
    assert_eq!(
        marks(&[by_address, by_increment, with_intensity].concat()),
        [
            point((132, 252), 100, Beam::Normal),
            point((133, 252), 100, Beam::Normal),
            point((134, 253), 100, Beam::Normal),
            point((134, 253), 100, Beam::Normal),
            point((0, 0), 56, Beam::Normal),
            point((4, 0), 56, Beam::Defocused),
        ]
    );
}

#[test]
fn text_follows_spaces_new_lines_and_backspaces() {
    assert_eq!(
        character_places(b"A B\r\n\x1b;C\x08D"),
        [(0, 2992), (112, 2992), (0, 2904), (0, 2904)]
    );
}

#[test]
fn text_wraps_at_the_edge_and_resumes_in_a_second_column() {
    const COLUMNS: usize = 74;
    const LINES: usize = 35;
    let places = character_places(&[b'x'; COLUMNS * LINES + 1]);
    assert_eq!(places[COLUMNS - 1], (4088, 2992));
    assert_eq!(places[COLUMNS], (0, 2904));
    assert_eq!(places[COLUMNS * LINES], (2048, 2992));
}

/// What `program` writes when it is sent `input`.
fn piped(program: &str, arguments: &[&str], input: &[u8]) -> Vec<u8> {
    let mut child = Command::new(program)
        .args(arguments)
        .env("TERM", "xterm")
        .stdin(Stdio::piped())
        .stdout(Stdio::piped())
        .spawn()
        .expect("`scripts/test` installs it");
    let mut pipe = child.stdin.take().unwrap();
    let input = input.to_vec();
    std::thread::spawn(move || pipe.write_all(&input));
    child.wait_with_output().unwrap().stdout
}

fn gnuplot(commands: &str) -> Vec<u8> {
    piped("gnuplot", &["-e", commands], b"")
}

fn vectors_by_tek2plot(stream: &[u8]) -> Vec<[Address; 2]> {
    const MOVE: &str = "$";
    const DRAW: &str = ")";
    /// tek2plot centres the screen in a square.
    const BOTTOM: i32 = 488;

    let metafile = piped("tek2plot", &["-T", "meta", "-O"], stream);
    let mut vectors = Vec::new();
    let mut pen = (0, 0);
    for line in String::from_utf8(metafile).unwrap().lines() {
        let words: Vec<&str> = line.split(' ').collect();
        if let [operation @ (MOVE | DRAW), x, y] = words[..] {
            let to = (x.parse().unwrap(), y.parse::<i32>().unwrap() - BOTTOM);
            if operation == DRAW {
                vectors.push([pen, to]);
            }
            pen = to;
        }
    }
    vectors
}

#[test]
fn gnuplot_and_plotutils_give_the_vectors_that_tek2plot_finds() {
    let squares = b"0 0\n1 1\n2 4\n3 9\n";
    for stream in [
        gnuplot("set term tek40xx; set grid; plot sin(x) * x, cos(x) with points"),
        gnuplot("set term vttek; splot x * y"),
        piped("graph", &["-T", "tek", "-L", "Squares", "-m", "2"], squares),
    ] {
        let expected = vectors_by_tek2plot(&stream);
        assert!(expected.len() > 300);
        assert!(is_tek(&stream));
        assert_eq!(vectors(&stream), expected);
    }
}

#[test]
fn the_baud_rate_sets_the_pace_and_pages_turn() {
    // A stored vector, a write-through one and another stored one; then a page with one letter.
    let bytes = b"\x1b\x0c\x1d ` @A\x1bpB\x1b`C\x1b\x0cZ\x1b\x0c";
    // Ten bytes a second.
    let stream = read(bytes, "test", Some(100.0), None).unwrap();
    let lists = [0.75, 0.85, 1.12, 1.3, 1.45, 1.65, 1.75].map(|time| stream.at(Seconds(time)));
    let pages = lists.each_ref().map(|list| list.page);
    let items = lists.each_ref().map(|list| list.items.len());
    assert_eq!(pages, [0, 0, 0, 0, 0, 1, 1]);
    assert_eq!(items, [0, 1, 2, 1, 2, 0, 1]);
    assert_eq!(stream.poster().page, 1);
}

/// Four vectors.
const BOX: &[u8] = b"\x1d&h&H&h9@2x9@2x&H&h&H\x1f";

#[test]
fn streams_are_recognised_with_padding_parity_and_banners_and_from_their_first_bytes() {
    let with_parity = |odd: u8| {
        BOX.iter()
            .map(move |byte| byte | (byte.count_ones() as u8 + odd) << 7)
    };
    for stream in [
        BOX.to_vec(),
        [&[0x16; 800], BOX, &[0x1a; 100]].concat(),
        [&[0; 800], BOX].concat(),
        ["График, 5 µs\r\n".as_bytes(), BOX].concat(),
        with_parity(0).collect(),
        with_parity(1).collect(),
    ] {
        assert!(is_tek(&stream), "{stream:?}");
        assert_eq!(vectors(&stream).len(), 4);
    }
    for head in [&BOX[..5], b"\x1b\x0c", b"\x1b[?38h", b"\x1b\x0cOnly text"] {
        assert!(is_tek(head), "{head:?}");
    }
}

#[test]
fn text_with_a_control_in_it_is_no_stream() {
    let in_utf16: Vec<u8> = "He said “a Box” and left it at that.\r\n"
        .encode_utf16()
        .flat_map(u16::to_le_bytes)
        .collect();
    let grey_ramp: Vec<u8> = (27..128).flat_map(|level| [level; 9]).collect();
    for other in [
        b"\x1b[32mINFO\x1b[0m started\n\x1b[?25l\x1b[38;5;1mERROR\x1b[0m\x1b]0;title\x07\n"
            .as_slice(),
        b"let separator = '\x1d'; // a Group separator\nfn main() { println!(\"hello\"); }\n",
        b"printf '\x1b\x0c' # erases the screen\n",
        b"0104012345678901\x1d10ABC123\x1d21XYZ\n",
        "“quoted” ✔ ➜ done".as_bytes(),
        &in_utf16,
        &grey_ramp,
        include_bytes!("tests.rs"),
    ] {
        assert!(!is_tek(other), "{}", other.escape_ascii());
    }
}

#[test]
fn no_start_of_a_picture_a_sound_or_a_video_is_a_stream() {
    for making in [
        "testsrc2=d=0.2 -f mpegts",
        "testsrc2=d=0.2 -f mpeg2video",
        "testsrc2=d=0.2 -frames 1 -c bmp -f image2pipe",
        "testsrc2=d=0.2 -frames 1 -pix_fmt gray -f rawvideo",
        "sine=d=1 -f adts",
        "sine=d=1 -f s8",
    ] {
        let arguments = format!("-v error -f lavfi -i {making} -");
        let bytes = piped("ffmpeg", &Vec::from_iter(arguments.split(' ')), b"");
        for length in 0..=4096 {
            assert!(!is_tek(&bytes[..length]), "{length} bytes of {making}");
        }
    }
}

#[test]
fn what_goes_to_the_text_terminal_is_not_drawn() {
    let prompt = "\x1b[1;32m➜\x1b[0m user@host:~$ ls “a b”\r\n\x1b8".as_bytes();
    for exit in [b"\x1b\x03".as_slice(), b"\x1b[?38l"] {
        let left = [BOX, exit, prompt].concat();
        assert_eq!(marks(&left), marks(BOX));
        assert_eq!(vectors(&[&left, BOX].concat()).len(), 8);
        for way_back in [b"\x1b[?38h".as_slice(), b"\x1b\x0c"] {
            assert_eq!(character_places(&[&left, way_back, b"A"].concat()).len(), 1);
        }
    }
}

#[test]
fn the_4100_series_is_told_by_its_own_commands() {
    assert!(is_tek_4100(&gnuplot("set term tek410x; plot x")));
    assert!(is_tek_4100(b"\x1b%!0\x1bMN0"));
    assert!(is_tek_4100(b"\x1bML1\x1bLF!kc\"R\x1bLG["));
    assert!(!is_tek_4100(&gnuplot("set term vttek; plot x")));
}

/// Any bytes, half of them the controls that change the mode.
fn noise() -> impl Strategy<Value = Vec<u8>> {
    prop::collection::vec(prop_oneof![any::<u8>(), 0x1b..0x20_u8], 0..2000)
}

proptest! {
    #![proptest_config(seeded(300))]

    #[test]
    fn random_bytes_are_no_stream(bytes in prop::collection::vec(any::<u8>(), 300)) {
        for length in 0..=bytes.len() {
            prop_assert!(!is_tek(&bytes[..length]));
        }
        let seven_bits: Vec<u8> = bytes.iter().map(|byte| byte & 0x7f).collect();
        prop_assert!(!is_tek(&seven_bits));
    }

    #[test]
    fn any_bytes_stay_on_the_screen(bytes in noise()) {
        for [_, (x, y)] in vectors(&bytes) {
            prop_assert!((0..4096).contains(&x) && (0..4096).contains(&y));
        }
        let poster = read(&bytes, "test", None, None).unwrap().poster();
        prop_assert!(poster.items.iter().all(|item| item.primitive.is_finite()));
    }
}
