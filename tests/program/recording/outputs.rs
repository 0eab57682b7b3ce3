//! No work is lost: not what a job reads, not what was there before, and not the job's own.

use crate::sandbox::{Sandbox, eventually};
use std::fs::{self, File};
use std::os::unix::fs::{PermissionsExt, symlink};
use std::process::{Child, Command, Stdio};

const LOST: &str = "is the input, and would be lost";
const SMALL: &str = "--size 32x24";

fn set_mode(sandbox: &Sandbox, name: &str, mode: u32) {
    fs::set_permissions(sandbox.path(name), PermissionsExt::from_mode(mode)).unwrap();
}

#[test]
fn no_file_that_a_job_reads_can_be_its_output() {
    let sandbox = Sandbox::new();
    sandbox.run(&format!("record s.ron {SMALL} -o f0001.png"));
    sandbox.write(
        "places.ron",
        r#"Scene(items: [Picture(file: "f0001.png")])"#,
    );
    sandbox.write("tube.ron", r#"Tube(base: "pvm")"#);
    fs::hard_link(sandbox.path("f0001.png"), sandbox.path("hard.png")).unwrap();
    symlink("f0001.png", sandbox.path("link0.png")).unwrap();
    let before = sandbox.read("f0001.png");
    for arguments in [
        "f0001.png --frames 2 -o f%04d.png",
        "f0001.png -o ./hard.png",
        "f0001.png -o link0.png",
        "f0001.png --frames 2 -o link%01d.png",
        "places.ron --frames 2 -o f%04d.png",
        "s.ron --tube tube.ron --format gif -o tube.ron",
    ] {
        sandbox.refuses(&format!("record {arguments}"), 1, LOST);
    }
    assert_eq!(sandbox.read("f0001.png"), before);
    // Frame 0 alone does not reach it.
    sandbox.run(&format!("record f0001.png {SMALL} --frames 1 -o f%04d.png"));
}

#[test]
fn nor_can_a_file_that_is_a_standard_stream() {
    let sandbox = Sandbox::new();
    sandbox.run("record s.ron --duration 0.1 -o a.wav");
    let before = sandbox.read("a.wav");
    let open = || {
        File::options()
            .read(true)
            .append(true)
            .open(sandbox.path("a.wav"))
            .unwrap()
    };
    let mut reading = sandbox.command("record - -o a.wav");
    let mut appending = sandbox.command("record a.wav --format wav -o -");
    for command in [reading.stdin(open()), appending.stdout(open())] {
        let output = command.output().unwrap();
        assert_eq!(output.status.code(), Some(1));
        assert!(String::from_utf8_lossy(&output.stderr).contains(LOST));
    }
    assert_eq!(sandbox.read("a.wav"), before);
}

#[test]
fn every_target_is_checked_before_rendering() {
    let sandbox = Sandbox::new();
    for name in ["f0000.png", "f0001.png", "g0000.png"] {
        sandbox.write(name, "old");
    }
    set_mode(&sandbox, "f0001.png", 0o444);
    fs::create_dir(sandbox.path("g0002.png")).unwrap();
    // Rendering this much would take days.
    let record = "record s.ron --size 3840x2160 --frames 9000000 -o";
    let long = "n".repeat(260);
    for (name, expected) in [
        ("f%04d.png", "f0001.png: it is read-only"),
        ("g%04d.png", "g0002.png: it is a folder"),
        ("new.gif/", "not a file's name"),
        ("missing/new.gif", "No such file"),
        (&format!("{long}.gif"), "too long"),
        (&format!("{}%d.png", &long[..248]), "too long"),
    ] {
        sandbox.refuses(&format!("{record} {name}"), 1, expected);
    }
    assert_eq!(sandbox.read("f0000.png"), b"old");
    assert_eq!(sandbox.read("g0000.png"), b"old");
}

#[test]
fn a_percent_sign_that_numbers_the_frames_is_pointed_out_and_can_be_escaped() {
    let sandbox = Sandbox::new();
    let messages = sandbox.messages(&format!("record s.ron {SMALL} --frames 2 -o 50%done.png"));
    assert!(
        messages.contains("`%d` in the name numbers the frames; write `%%`"),
        "{messages}"
    );
    assert!(
        messages.contains("wrote 500one.png to 501one.png"),
        "{messages}"
    );
    let messages = sandbox.messages(&format!("record s.ron {SMALL} -o 50%%done.png"));
    assert_eq!(messages, "wrote 50%done.png (32x24)\n");
    assert_eq!(
        sandbox.files(),
        ["50%done.png", "500one.png", "501one.png", "s.ron"]
    );
}

#[test]
fn a_replaced_file_keeps_its_mode_and_a_link_stays_a_link() {
    for (name, output) in [
        ("o.gif", "o.gif"),
        ("o.mkv", "o.mkv"),
        ("o.wav", "o.wav"),
        ("o00.png", "o%02d.png"),
    ] {
        let sandbox = Sandbox::new();
        fs::create_dir(sandbox.path("elsewhere")).unwrap();
        sandbox.write("elsewhere/real", "old");
        set_mode(&sandbox, "elsewhere/real", 0o600);
        symlink("elsewhere/real", sandbox.path(name)).unwrap();
        sandbox.run(&format!("record s.ron {SMALL} --frames 1 -o {output}"));
        let real = sandbox.path("elsewhere/real").metadata().unwrap();
        assert_eq!(real.permissions().mode() & 0o777, 0o600, "{name}");
        assert!(
            real.len() > 100 && sandbox.path(name).is_symlink(),
            "{name}"
        );
    }
}

#[test]
fn a_wav_is_limited_by_its_size_and_not_by_frames() {
    Sandbox::new().refuses("record s.ron --duration 50h -o o.wav", 1, "4 GiB");
}

fn has_hidden_file(sandbox: &Sandbox) -> bool {
    sandbox.files().iter().any(|name| name.starts_with('.'))
}

fn send(sandbox: &Sandbox, signal: &str, child: &Child) {
    sandbox.tool("sh", &format!("-c kill~-{signal}~{}", child.id()));
}

#[test]
fn a_recording_that_cannot_have_its_name_is_kept_under_another() {
    let sandbox = Sandbox::new();
    let mut command = sandbox.command(&format!("record s.ron {SMALL} --duration 9000 -o o.gif"));
    let child = command.stderr(Stdio::piped()).spawn().unwrap();
    eventually("it has begun", || has_hidden_file(&sandbox));
    fs::create_dir(sandbox.path("o.gif")).unwrap();
    send(&sandbox, "INT", &child);
    let output = child.wait_with_output().unwrap();
    assert_eq!(output.status.code(), Some(1));
    assert!(String::from_utf8_lossy(&output.stderr).contains("it is kept as o-2.gif"));
    assert_eq!(sandbox.image("o-2.gif").dimensions(), (32, 24));
}

/// glowtube, run by a shell after its `setup`, with the folder as its place for temporary files.
fn after(sandbox: &Sandbox, setup: &str, arguments: &str) -> Command {
    let mut command = sandbox.program("sh", "-c");
    command
        .arg(format!("{setup}; exec \"$0\" {arguments}"))
        .arg(env!("CARGO_BIN_EXE_glowtube"));
    command
        .env("TMPDIR", sandbox.path(""))
        .stderr(Stdio::null());
    command
}

/// How many processes are at work in the folder.
#[cfg(target_os = "linux")]
fn processes_in(sandbox: &Sandbox) -> usize {
    let folder = sandbox.path("").canonicalize().unwrap();
    let is_here = |entry: &fs::DirEntry| {
        entry
            .path()
            .join("cwd")
            .read_link()
            .is_ok_and(|cwd| cwd == folder)
    };
    fs::read_dir("/proc")
        .unwrap()
        .flatten()
        .filter(is_here)
        .count()
}

#[cfg(target_os = "linux")]
#[test]
fn no_signal_leaves_a_file_or_an_ffmpeg_behind() {
    for signal in ["HUP", "TERM", "QUIT", "USR1"] {
        let sandbox = Sandbox::new();
        let arguments = format!("record s.ron {SMALL} --sound xy --duration 9000 -o o.mp4");
        let mut child = after(&sandbox, "ulimit -c 0", &arguments).spawn().unwrap();
        eventually("it is encoding", || {
            has_hidden_file(&sandbox) && processes_in(&sandbox) == 2
        });
        send(&sandbox, signal, &child);
        assert!(!child.wait().unwrap().success());
        assert_eq!(sandbox.files(), ["s.ron"], "{signal}");
        assert_eq!(processes_in(&sandbox), 0, "{signal}");
    }
}

#[test]
fn nor_does_one_that_comes_while_a_pipe_is_being_copied() {
    use std::io::Write;
    for signal in ["TERM", "INT"] {
        let sandbox = Sandbox::new();
        let mut child = after(&sandbox, ":", "record - -o o.gif")
            .stdin(Stdio::piped())
            .spawn()
            .unwrap();
        let mut start_of_an_mp4 = b"\0\0\0\x10ftypisom\0\0\0\0\x7f\0\0\0mdat".to_vec();
        start_of_an_mp4.resize(9000, 0);
        let mut stdin = child.stdin.take().unwrap();
        stdin.write_all(&start_of_an_mp4).unwrap();
        eventually("the copy has begun", || has_hidden_file(&sandbox));
        send(&sandbox, signal, &child);
        assert!(!child.wait().unwrap().success());
        assert_eq!(sandbox.files(), ["s.ron"], "{signal}");
    }
}

#[test]
fn a_hang_up_is_ignored_under_nohup() {
    let sandbox = Sandbox::new();
    let arguments = format!("record s.ron {SMALL} --duration 9000 -o o.gif");
    let mut child = after(&sandbox, "trap '' HUP", &arguments).spawn().unwrap();
    eventually("it has begun", || has_hidden_file(&sandbox));
    send(&sandbox, "HUP", &child);
    send(&sandbox, "INT", &child);
    assert!(child.wait().unwrap().success());
    assert_eq!(sandbox.files(), ["o.gif", "s.ron"]);
}

#[test]
fn a_limit_on_the_size_of_files_is_a_failure_that_leaves_nothing() {
    for name in ["o.gif", "o.mkv", "o.wav", "o.apng", "o%04d.pfm"] {
        let sandbox = Sandbox::new();
        let arguments = format!("record tour --size 200x150 --duration 60 -o {name}");
        let status = after(&sandbox, "ulimit -c 0; ulimit -f 200", &arguments)
            .status()
            .unwrap();
        assert_eq!(status.code(), Some(1), "{name}");
        assert_eq!(sandbox.files(), ["s.ron"], "{name}");
    }
}

#[cfg(target_os = "linux")]
#[test]
fn a_wait_of_any_kind_shows_progress_on_a_terminal() {
    let sandbox = Sandbox::new();
    sandbox.tool("mkfifo", "slow");
    // `script` lends it a terminal.
    let mut command = sandbox.program("script", "-qfec");
    command.arg(format!(
        "'{}' record slow {SMALL} -o o.png",
        env!("CARGO_BIN_EXE_glowtube")
    ));
    command
        .arg("screen")
        .env("TERM", "xterm")
        .stdin(Stdio::null())
        .stdout(Stdio::null());
    let mut child = command.spawn().unwrap();
    let shows =
        |text| fs::read_to_string(sandbox.path("screen")).is_ok_and(|screen| screen.contains(text));
    eventually("it says what it is doing", || shows("reading, "));
    sandbox.write("slow", crate::sandbox::SCENE);
    assert!(child.wait().unwrap().success());
    assert!(shows("wrote o.png"));
}
