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

fn vectors(bytes: &[u8]) -> Vec<(Address, Address)> {
    marks(bytes)
        .into_iter()
        .filter_map(|mark| {
            if let Mark::Vector { from, to, .. } = mark {
                Some((from, to))
            } else {
                None
            }
        })
        .collect()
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
    assert_eq!(
        marks(&bytes.map(|byte| byte | (byte.count_ones() as u8) << 7)),
        expected,
        "with parity"
    );
}

#[test]
fn points_increments_and_text() {
    let point = |at, percent, beam| Mark::Point { at, percent, beam };
    assert_eq!(
        marks(b"\x1c!\x7f!A\x1ePAE DPH\x1b\x1c\x70 ` @\x30A"),
        [(132, 252), (133, 252), (134, 253), (134, 253)]
            .map(|at| point(at, 100, Beam::Normal))
            .into_iter()
            .chain([
                point((0, 0), 56, Beam::Normal),
                point((4, 0), 56, Beam::Defocused)
            ])
            .collect::<Vec<_>>()
    );
    let places = |bytes: &[u8]| -> Vec<Address> {
        marks(bytes)
            .iter()
            .filter_map(|mark| {
                if let Mark::Character { at, .. } = mark {
                    Some(*at)
                } else {
                    None
                }
            })
            .collect()
    };
    assert_eq!(
        places(b"A B\r\n\x1b;C\x08D"),
        [(0, 2992), (112, 2992), (0, 2904), (0, 2904)]
    );
    let full = places(&[b'x'; 74 * 35 + 1]);
    assert_eq!(
        [full[73], full[74], full[74 * 35]],
        [(4088, 2992), (0, 2904), (2048, 2992)]
    );
}

fn piped(program: &str, arguments: &[&str], input: &[u8]) -> Vec<u8> {
    let mut command = Command::new(program);
    let mut child = command
        .args(arguments)
        .env("TERM", "xterm")
        .stdin(Stdio::piped())
        .stdout(Stdio::piped())
        .spawn()
        .expect("`scripts/test` installs it");
    let (mut pipe, input) = (child.stdin.take().unwrap(), input.to_vec());
    std::thread::spawn(move || pipe.write_all(&input));
    child.wait_with_output().unwrap().stdout
}

#[test]
fn gnuplot_and_plotutils_give_the_vectors_that_tek2plot_finds() {
    let streams = [
        piped(
            "gnuplot",
            &[
                "-e",
                "set term tek40xx; set grid; plot sin(x) * x, cos(x) with points",
            ],
            b"",
        ),
        piped("gnuplot", &["-e", "set term vttek; splot x * y"], b""),
        piped(
            "graph",
            &["-T", "tek", "-L", "Squares", "-m", "2"],
            b"0 0\n1 1\n2 4\n3 9\n",
        ),
    ];
    for stream in streams {
        let (mut theirs, mut pen) = (Vec::new(), (0, 0));
        for line in String::from_utf8(piped("tek2plot", &["-T", "meta", "-O"], &stream))
            .unwrap()
            .lines()
        {
            if let [op @ ("$" | ")"), x, y] = line.split(' ').collect::<Vec<_>>()[..] {
                // tek2plot centres the screen in a square.
                let to = (x.parse().unwrap(), y.parse::<i32>().unwrap() - 488);
                theirs.extend((op == ")").then_some((pen, to)));
                pen = to;
            }
        }
        assert!(is_tek(&stream) && theirs.len() > 300);
        assert_eq!(vectors(&stream), theirs);
    }
}

#[test]
fn the_baud_rate_sets_the_pace_and_pages_turn() {
    let stream = read(
        b"\x1b\x0c\x1d ` @A\x1bpB\x1b`C\x1b\x0cZ\x1b\x0c",
        "test",
        Some(100.0),
        None,
    )
    .unwrap();
    let seen = [0.75, 0.85, 1.12, 1.3, 1.45, 1.65, 1.75]
        .map(|time| stream.at(Seconds(time)))
        .map(|list| (list.page, list.items.len()));
    assert_eq!(
        seen,
        [(0, 0), (0, 1), (0, 2), (0, 1), (0, 2), (1, 0), (1, 1)]
    );
    assert_eq!(stream.poster().page, 1);
}

proptest! {
    #![proptest_config(seeded(300))]

    #[test]
    fn any_bytes_stay_on_the_screen(bytes in prop::collection::vec(prop_oneof![any::<u8>(), 0x1b..0x20_u8], 0..2000)) {
        prop_assert!(vectors(&bytes).iter().all(|(_, (x, y))| (0..4096).contains(x) && (0..4096).contains(y)));
        prop_assert!(read(&bytes, "test", None, None).unwrap().poster().items.iter().all(|item| item.primitive.is_finite()));
    }
}
