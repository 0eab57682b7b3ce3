//! The program's window on an X server of the test's own, with a keyboard, a mouse and eyes.

use crate::running::Running;
use crate::sandbox::{Sandbox, eventually, succeed};
use std::fs::File;
use std::io::{BufRead, BufReader, Write};
use std::ops::Range;
use std::process::{Command, Stdio};

const SCREEN_WIDTH: usize = 800;
const SCREEN_HEIGHT: usize = 500;

pub struct Desk {
    /// Before the server, so that it is ended first.
    program: Running,
    server: XServer,
    pub sandbox: Sandbox,
    /// The window's id.
    window: String,
}

struct XServer {
    _process: Running,
    display: String,
}

impl XServer {
    /// Its screen is the file `Xvfb_screen0`.
    fn start(sandbox: &Sandbox) -> Self {
        let screen = format!("{SCREEN_WIDTH}x{SCREEN_HEIGHT}x24");
        let options = format!("-displayfd 1 -screen 0 {screen} -fbdir . -nolisten tcp -noreset");
        let mut command = sandbox.program("Xvfb", &options);
        command.stdout(Stdio::piped()).stderr(Stdio::null());
        let mut process = Running(command.spawn().expect("`scripts/test` installs Xvfb"));

        let mut lines = BufReader::new(process.0.stdout.take().unwrap()).lines();
        let number = lines.next().unwrap().unwrap();
        Self {
            _process: process,
            display: format!(":{number}"),
        }
    }
}

impl Desk {
    /// Messages go to `messages.txt`, the sound device is what `alsa.conf` says, and `input` is sent down a pipe.
    pub fn open(sandbox: Sandbox, arguments: &str, input: &[u8]) -> Self {
        let server = XServer::start(&sandbox);
        let mut command = sandbox.command(arguments);
        command
            .env("DISPLAY", &server.display)
            .env("XMODIFIERS", "@im=ibus")
            .env("ALSA_CONFIG_PATH", sandbox.path("alsa.conf"))
            .stdin(Stdio::piped())
            .stdout(Stdio::null())
            .stderr(File::create(sandbox.path("messages.txt")).unwrap());
        let program = Running(command.spawn().unwrap());

        let mut desk = Self {
            program,
            server,
            sandbox,
            window: String::new(),
        };
        desk.send(input);
        eventually("the window opens", || {
            desk.window = desk.find_window();
            !desk.window.is_empty()
        });
        desk.xdotool("windowmove ID 0 0 windowfocus ID");
        desk
    }

    /// Writes to the program's standard input.
    pub fn send(&mut self, input: &[u8]) {
        let Running(child) = &mut self.program;
        child.stdin.as_mut().unwrap().write_all(input).unwrap();
    }

    /// Empty until there is one.
    fn find_window(&self) -> String {
        let mut search = self.xdotool_command("search --onlyvisible --name ^glowtube.-");
        let id = String::from_utf8(search.output().unwrap().stdout).unwrap();
        id.trim().into()
    }

    fn xdotool_command(&self, arguments: &str) -> Command {
        let mut command = self.sandbox.program("xdotool", arguments);
        command.env("DISPLAY", &self.server.display);
        command
    }

    /// `ID` stands for the window.
    pub fn xdotool(&self, arguments: &str) -> String {
        let mut command = self.xdotool_command(&arguments.replace("ID", &self.window));
        String::from_utf8(succeed(&mut command).stdout).unwrap()
    }

    pub fn title(&self) -> String {
        self.xdotool("getwindowname ID").trim_end().into()
    }

    /// Presses `keys`, and waits for the title to say `expected`.
    #[track_caller]
    pub fn press(&self, keys: &str, expected: &str) {
        self.xdotool(&format!("key --delay 2 {keys}"));
        self.await_title(expected);
    }

    #[track_caller]
    pub fn await_title(&self, expected: &str) {
        let what = format!("the title ends with `{expected}`");
        eventually(&what, || self.title().ends_with(expected));
    }

    /// How many pixels on screen, in the given columns and rows, pass `test` on red, green and blue.
    pub fn count(
        &self,
        columns: Range<usize>,
        rows: Range<usize>,
        test: fn([u8; 3]) -> bool,
    ) -> usize {
        let dump = self.sandbox.read("Xvfb_screen0");
        // The pixels come last, after a header.
        let (pixels, _) = dump[dump.len() - 4 * SCREEN_WIDTH * SCREEN_HEIGHT..].as_chunks();
        let mut count = 0;
        for y in rows {
            for &[blue, green, red, _] in &pixels[y * SCREEN_WIDTH..][columns.clone()] {
                count += usize::from(test([red, green, blue]));
            }
        }
        count
    }

    /// Holds `key` down, and expects the program to end well.
    pub fn quit(mut self, key: &str) -> Sandbox {
        self.xdotool(&format!("keydown {key}"));
        let Running(child) = &mut self.program;
        eventually("it exits", || child.try_wait().unwrap().is_some());
        assert!(child.wait().unwrap().success());
        self.sandbox
    }
}
