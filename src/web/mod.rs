//! The page's engine: the window's player and controls, behind one function. Nothing here is promised.
//!
//! It is built for WASI, whose files are in the page's memory, so it opens and records with the program's own code.
//! [`protocol`] has what goes in and out, and `web/src` the other side.

mod captures;
mod events;
mod governor;
mod page;
mod protocol;
mod sound;
mod sources;

use crate::capture::{Observer, Output};
use crate::cli::embedded;
use crate::error::Result;
use page::Page;
use protocol::{Reply, Request};
use std::cell::RefCell;
use std::io::{self, Write};

thread_local! {
    static PAGE: RefCell<Option<Page>> = const { RefCell::new(None) };
}

/// Reads one request from standard input, and writes a line of standard output for each reply.
#[cfg_attr(
    target_family = "wasm",
    expect(unsafe_code, reason = "no other symbol in the module has this name"),
    unsafe(no_mangle)
)]
pub extern "C" fn serve() {
    let mut line = String::new();
    io::stdin()
        .read_line(&mut line)
        .expect("the page gives a request");
    let request = serde_json::from_str(&line).expect("the page keeps to the protocol");
    // WASI has no folder of its own for temporary files.
    _ = tempfile::env::override_temp_dir(".".as_ref());
    PAGE.with_borrow_mut(|page| match (request, page) {
        (Request::Export { words, file }, _) => tell(&export(&words, file)),
        (Request::Start(start), page) => *page = Some(Page::start(start)),
        (Request::Play(request), Some(page)) => page.serve(request),
        (Request::Play(_), None) => panic!("the page starts first"),
    });
}

fn tell(reply: &Reply) {
    let line = serde_json::to_string(reply).expect("a reply is plain data");
    _ = io::stdout().write_all(format!("{line}\n").as_bytes());
}

/// In an engine of its own, while the page's plays on.
fn export(words: &[String], file: String) -> Reply {
    sources::provide_ship();
    let command = embedded::command("record", words);
    let recorded = Output::new_file(file.as_ref())
        .and_then(|output| embedded::export(&command, output, &mut Progress::default()));
    Reply::Exported(match recorded {
        Ok(outcome) => {
            tell(&Reply::Download { file });
            protocol::Exporting::Done {
                text: format!("Saved {} ({})", outcome.name, outcome.summary),
                warning: outcome.warning,
            }
        }
        Err(error) => protocol::Exporting::Failed {
            text: error.summary(),
        },
    })
}

#[derive(Default)]
struct Progress {
    expected: Option<u64>,
}

impl Observer for Progress {
    fn begin(&mut self, expected: Option<u64>) {
        self.expected = expected;
    }

    fn advance(&mut self, done: u64) -> Result<()> {
        let expected = self.expected;
        tell(&Reply::Exported(protocol::Exporting::Running {
            done,
            expected,
        }));
        Ok(())
    }

    fn wants_to_stop(&self) -> bool {
        false
    }

    fn note(&mut self, _: &str) {}

    fn warn(&mut self, text: &str) {
        let text = text.into();
        tell(&Reply::Exported(protocol::Exporting::Warned { text }));
    }
}
