//! The tables are written in ASCII, for a terminal. On a frame they have the real signs.

use super::lettering::LOWERED;

pub fn with_symbols(ascii: &str) -> String {
    let words: Vec<String> = ascii.split(' ').map(word_with_symbols).collect();
    words.join(" ")
}

fn word_with_symbols(word: &str) -> String {
    let word = word
        .replace("^2", "²")
        .replace(">=", "≥")
        .replace("<=", "≤");
    let name = word.trim_start_matches(|character: char| !character.is_alphabetic());
    let (number, rest) = word.split_at(word.len() - name.len());
    let (rest, stop) = rest.split_at(rest.trim_end_matches([',', ';', '.', ':']).len());
    let symbol = match rest {
        "dx" => "Δx".into(),
        "dy" => "Δy".into(),
        "p0" => "p₀".into(),
        "d0" => "d₀".into(),
        "t1" => "t₁".into(),
        "t2" => "t₂".into(),
        "rx²" => format!("r{LOWERED}x²"),
        "ry²" => format!("r{LOWERED}y²"),
        _ => rest.to_owned(),
    };
    // A hyphen after a letter joins words, and so does the one in "4-connected".
    if number.ends_with('-') && number.starts_with(|first: char| first.is_ascii_digit()) {
        return word;
    }
    number.replace('-', "−") + &symbol + stop
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn signs_replace_their_stand_ins_and_nothing_else() {
        for (ascii, expected) in [
            ("2dy - 2dx = -6, p0 = 1", "2Δy − 2Δx = −6, p₀ = 1"),
            (
                "integer-dda: from (-2, -3.5)",
                "integer-dda: from (−2, −3.5)",
            ),
            ("gains 2dx; or 2dy.", "gains 2Δx; or 2Δy."),
            ("2ry^2 x", "2r\u{fdd0}y² x"),
            ("steady 4-connected index", "steady 4-connected index"),
        ] {
            assert_eq!(with_symbols(ascii), expected);
        }
    }
}
