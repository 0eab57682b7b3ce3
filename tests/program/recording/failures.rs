//! Recordings that cannot start, or are not allowed to finish.

use crate::sandbox::Sandbox;
use std::io::Read;
use std::process::Stdio;

#[test]
fn a_missing_ffmpeg_is_reported_before_anything_is_written() {
    let sandbox = Sandbox::new();
    let mut command = sandbox.command("record s.ron -o clip.mp4");
    let output = command.env("PATH", "").output().unwrap();
    assert_eq!(output.status.code(), Some(1));
    assert!(String::from_utf8_lossy(&output.stderr).contains("install ffmpeg"));
    assert_eq!(sandbox.files(), ["s.ron"]);
}

#[test]
fn a_closed_pipe_ends_quietly() {
    let sandbox = Sandbox::new();
    let mut child = sandbox
        .command("record tour --format raw -o -")
        .stdout(Stdio::piped())
        .stderr(Stdio::piped())
        .spawn()
        .unwrap();
    let mut pipe = child.stdout.take().unwrap();
    pipe.read_exact(&mut [0; 100]).unwrap();
    drop(pipe);

    let output = child.wait_with_output().unwrap();
    assert!(output.status.success(), "{output:?}");
    assert_eq!(String::from_utf8_lossy(&output.stderr), "");
}

#[cfg(target_os = "linux")]
#[test]
fn a_full_disk_is_an_error() {
    for format in ["raw", "png", "gif", "mp4"] {
        let arguments =
            format!("record s.ron --size 64x48 --frames 1 --format {format} -o /dev/full");
        Sandbox::new().refuses(&arguments, 1, "No space left");
    }
}

/// A recording of 64 by 48 pixels that has begun, and has then been sent `signal`.
#[cfg(unix)]
fn signalled(sandbox: &Sandbox, options: &str, signal: &str) -> std::process::Child {
    let before = sandbox.files().len();
    let child = sandbox
        .command(&format!("record s.ron --size 64x48 {options}"))
        .stderr(Stdio::piped())
        .spawn()
        .unwrap();
    // The signal is caught from the moment that the encoder's files exist.
    crate::sandbox::eventually("it has begun", || sandbox.files().len() > before);
    sandbox.tool("sh", &format!("-c kill~-{signal}~{}", child.id()));
    child
}

#[cfg(unix)]
#[test]
fn an_interrupted_recording_is_playable() {
    const PIXELS: usize = 64 * 48;
    for name in ["clip.mp4", "clip.gif"] {
        let sandbox = Sandbox::new();
        let child = signalled(&sandbox, &format!("--duration 9000 -o {name}"), "INT");
        let output = child.wait_with_output().unwrap();
        assert!(String::from_utf8_lossy(&output.stderr).contains("stopped early"));
        assert_eq!(sandbox.files(), [name, "s.ron"]);

        let decode = format!("-v error -xerror -i {name} -f rawvideo -pix_fmt rgb24 -");
        let levels = sandbox.tool("ffmpeg", &decode);
        let (pixels, _) = levels.as_chunks::<3>();
        assert_eq!(pixels.len() % PIXELS, 0, "{name} has whole frames");
        let last_frame = pixels.rchunks(PIXELS).next().expect("a frame");
        let [red, green, blue] = last_frame[40 * 64 + 26];
        assert!(
            red > green && green > blue,
            "{name} has the orange triangle"
        );
    }
}

#[cfg(unix)]
#[test]
fn a_killed_recording_leaves_the_old_file_and_nothing_else() {
    for name in ["clip.gif", "clip.wav", "clip%04d.png"] {
        let sandbox = Sandbox::new();
        sandbox.write(name, "old");
        let mut child = signalled(&sandbox, &format!("--duration 3000 -o {name}"), "TERM");
        assert!(!child.wait().unwrap().success());
        assert_eq!(sandbox.files(), [name, "s.ron"]);
        assert_eq!(sandbox.read(name), b"old");
    }
}
