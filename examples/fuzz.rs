//! Hands libFuzzer's bytes to the reader that `READER` names. `scripts/fuzz` runs it.
#![no_main]

use std::sync::LazyLock;

static READER: LazyLock<String> = LazyLock::new(|| std::env::var("READER").expect("READER is set"));

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| glowtube::fuzz::run(&READER, bytes));
