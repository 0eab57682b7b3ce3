//! The program's window on an X server of the test's own, with a keyboard, a mouse and eyes.

use crate::running::Running;
use crate::sandbox::{Sandbox, eventually, succeed};
use std::fs::File;
use std::io::{BufRead, BufReader, Write};
use std::ops::Range;
use std::process::{Command, Stdio};

/// What the program finds when it starts.
#[derive(Clone, Copy)]
pub struct Setup {
    /// The screen's, in pixels.
    pub width: usize,
    pub height: usize,
    /// With none, the window is put in the screen's top left corner.
    pub has_window_manager: bool,
    /// `Xft.dpi`, by which a desktop tells its scale.
    pub dpi: Option<u32>,
    pub can_share_memory: bool,
}

impl Setup {
    pub const BARE: Self = Self {
        width: 800,
        height: 500,
        has_window_manager: false,
        dpi: None,
        can_share_memory: true,
    };

    /// With openbox.
    pub fn managed(width: usize, height: usize) -> Self {
        Self {
            width,
            height,
            has_window_manager: true,
            ..Self::BARE
        }
    }
}

/// Where the inside of the window is on the screen.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Geometry {
    pub x: i32,
    pub y: i32,
    pub width: usize,
    pub height: usize,
}

pub struct Desk {
    /// Before the server, so that it is ended first.
    program: Running,
    server: XServer,
    pub sandbox: Sandbox,
    /// The window's id.
    window: String,
}

struct XServer {
    window_manager: Option<Running>,
    _process: Running,
    display: String,
    setup: Setup,
}

impl XServer {
    /// Its screen is the file `Xvfb_screen0`.
    fn start(sandbox: &Sandbox, setup: Setup) -> Self {
        let screen = format!("{}x{}x24", setup.width, setup.height);
        let options = format!("-displayfd 1 -screen 0 {screen} -fbdir . -nolisten tcp -noreset");
        let mut command = sandbox.program("Xvfb", &options);
        if !setup.can_share_memory {
            command.args(["-extension", "MIT-SHM"]);
        }
        command.stdout(Stdio::piped()).stderr(Stdio::null());
        let mut process = Running(command.spawn().expect("`scripts/test` installs Xvfb"));

        let mut lines = BufReader::new(process.0.stdout.take().unwrap()).lines();
        let number = lines.next().unwrap().unwrap();
        let mut server = Self {
            window_manager: None,
            _process: process,
            display: format!(":{number}"),
            setup,
        };
        if let Some(dpi) = setup.dpi {
            let arguments = "-root -format RESOURCE_MANAGER 8s -set RESOURCE_MANAGER";
            let mut command = server.client(sandbox, "xprop", arguments);
            succeed(command.arg(format!("Xft.dpi: {dpi}\n")));
        }
        if setup.has_window_manager {
            server.start_window_manager(sandbox);
        }
        server
    }

    fn start_window_manager(&mut self, sandbox: &Sandbox) {
        let mut command = self.client(sandbox, "openbox", "--sm-disable --startup");
        command.arg("touch openbox-is-ready");
        command.stdout(Stdio::null()).stderr(Stdio::null());
        let process = command.spawn().expect("`scripts/test` installs openbox");
        self.window_manager = Some(Running(process));
        eventually("openbox starts", || {
            sandbox.path("openbox-is-ready").exists()
        });
    }

    fn client(&self, sandbox: &Sandbox, program: &str, arguments: &str) -> Command {
        let mut command = sandbox.program(program, arguments);
        self.admit(sandbox, &mut command);
        command
    }

    /// Keeps the settings of whoever runs the tests out of it.
    fn admit(&self, sandbox: &Sandbox, command: &mut Command) {
        command
            .env("DISPLAY", &self.display)
            .env("HOME", sandbox.path(""))
            .env_remove("XDG_CONFIG_HOME")
            .env_remove("GDK_SCALE");
    }
}

impl Desk {
    /// Messages go to `messages.txt`, the sound device is what `alsa.conf` says, and `input` is sent down a pipe.
    pub fn open(sandbox: Sandbox, arguments: &str, input: &[u8]) -> Self {
        Self::open_on(Setup::BARE, sandbox, arguments, input)
    }

    pub fn open_on(setup: Setup, sandbox: Sandbox, arguments: &str, input: &[u8]) -> Self {
        let mut command = sandbox.command(arguments);
        command.stdout(Stdio::null());
        Self::start(setup, sandbox, command, input)
    }

    /// The same for any `command` that leads to glowtube's window.
    pub fn start(setup: Setup, sandbox: Sandbox, mut command: Command, input: &[u8]) -> Self {
        let server = XServer::start(&sandbox, setup);
        server.admit(&sandbox, &mut command);
        command
            .env("XMODIFIERS", "@im=ibus")
            .env("ALSA_CONFIG_PATH", sandbox.path("alsa.conf"))
            .stdin(Stdio::piped())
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
        if setup.has_window_manager {
            desk.activate();
        } else {
            desk.xdotool("windowmove ID 0 0 windowfocus ID");
        }
        desk
    }

    /// Writes to the program's standard input.
    pub fn send(&mut self, input: &[u8]) {
        let Running(child) = &mut self.program;
        child.stdin.as_mut().unwrap().write_all(input).unwrap();
    }

    /// Empty until there is one.
    fn find_window(&self) -> String {
        let arguments = "search --onlyvisible --name ^glowtube.-";
        let mut search = self.server.client(&self.sandbox, "xdotool", arguments);
        let id = String::from_utf8(search.output().unwrap().stdout).unwrap();
        id.trim().into()
    }

    /// What another client of the server prints. `ID` stands for the window.
    #[track_caller]
    pub fn tool(&self, program: &str, arguments: &str) -> String {
        let arguments = arguments.replace("ID", &self.window);
        let mut command = self.server.client(&self.sandbox, program, &arguments);
        String::from_utf8(succeed(&mut command).stdout).unwrap()
    }

    #[track_caller]
    pub fn xdotool(&self, arguments: &str) -> String {
        self.tool("xdotool", arguments)
    }

    /// The clipboard has a connection of its own, so the server may hear of a copy after what the window did next.
    pub fn await_clipboard(&self) -> String {
        const PASTE: &str = "-o -selection clipboard";
        eventually("the clipboard has text", || {
            let mut paste = self.server.client(&self.sandbox, "xclip", PASTE);
            paste.output().unwrap().status.success()
        });
        self.tool("xclip", PASTE)
    }

    /// A window manager calls a window active before it has given it the keyboard.
    pub fn activate(&self) {
        self.xdotool("windowactivate --sync ID");
        let has_keyboard = || self.xdotool("getwindowfocus -f").trim() == self.window;
        eventually("it has the keyboard", has_keyboard);
    }

    /// xdotool's own answer counts a window manager's frame twice.
    pub fn geometry(&self) -> Geometry {
        let text = self.tool("xwininfo", "-id ID");
        let field = |name: &str| -> i32 {
            let value = text.lines().find_map(|line| line.trim().strip_prefix(name));
            value.unwrap().trim().parse().unwrap()
        };
        Geometry {
            x: field("Absolute upper-left X:"),
            y: field("Absolute upper-left Y:"),
            width: field("Width:") as usize,
            height: field("Height:") as usize,
        }
    }

    /// Moves the pointer to a place that is measured from the window's top left corner.
    pub fn point_at(&self, x: i32, y: i32) {
        let window = self.geometry();
        self.xdotool(&format!("mousemove {} {}", window.x + x, window.y + y));
    }

    /// With no time between the press and the release.
    pub fn click(&self, x: i32, y: i32) {
        self.point_at(x, y);
        self.xdotool("mousedown 1 mouseup 1");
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
        let Setup { width, height, .. } = self.server.setup;
        // The pixels come last, after a header.
        let (pixels, _) = dump[dump.len() - 4 * width * height..].as_chunks();
        let mut count = 0;
        for y in rows {
            for &[blue, green, red, _] in &pixels[y * width..][columns.clone()] {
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
