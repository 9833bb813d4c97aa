//! A private X server, whose screen is read from the file that holds it.

use std::io::{BufRead, BufReader};
use std::process::{Child, Command, Stdio};
use std::time::{Duration, Instant};
use tempfile::TempDir;

/// Only a failing test waits this long.
const PATIENCE: Duration = Duration::from_secs(180);

pub type Pixels = Vec<[u8; 3]>;

/// Asks until `check` succeeds, and fails with its last complaint.
#[track_caller]
pub fn wait_for<T>(mut check: impl FnMut() -> Result<T, String>) -> T {
    let start = Instant::now();
    loop {
        match check() {
            Ok(value) => return value,
            Err(complaint) => assert!(start.elapsed() < PATIENCE, "gave up waiting: {complaint}"),
        }
        std::thread::sleep(Duration::from_millis(40));
    }
}

/// The top left corner of the screen that an `Xvfb -fbdir` keeps in `folder`.
pub fn screen(folder: &std::path::Path, [width, height]: [u32; 2]) -> Pixels {
    // An XWD file: a header of big-endian words, a colour table, and then rows of BGRX.
    let file = std::fs::read(folder.join("Xvfb_screen0")).unwrap();
    let word = |index: usize| u32::from_be_bytes(file.as_chunks().0[index]) as usize;
    let rows = file[word(0) + 12 * word(19)..].chunks(word(12)).take(height as usize);
    rows.flat_map(|row| row.chunks(4).take(width as usize)).map(|it| [it[2], it[1], it[0]]).collect()
}

pub fn same(found: &Pixels, expected: &Pixels) -> Result<(), String> {
    assert_eq!(found.len(), expected.len());
    let mut wrong = found.iter().zip(expected).enumerate().filter(|(_, (found, expected))| found != expected);
    match wrong.next() {
        None => Ok(()),
        Some((at, (found, expected))) => {
            Err(format!("pixel {at} is {found:?}, not {expected:?}, and {} more differ", wrong.count()))
        }
    }
}

pub struct Display {
    server: Child,
    pub name: String,
    pub folder: TempDir,
}

impl Display {
    pub fn start() -> Self {
        let folder = tempfile::tempdir().unwrap();
        let mut server = Command::new("Xvfb")
            .args([
                "-displayfd",
                "1",
                "-screen",
                "0",
                "900x760x24",
                "-nolisten",
                "tcp",
                "-noreset",
                "-nocursor",
                "-fbdir",
            ])
            .arg(folder.path())
            .stdout(Stdio::piped())
            .stderr(Stdio::null())
            .spawn()
            .expect("these tests need Xvfb");
        let mut number = String::new();
        BufReader::new(server.stdout.as_mut().unwrap()).read_line(&mut number).unwrap();
        assert!(!number.is_empty(), "Xvfb did not start");
        Self { server, name: format!(":{}", number.trim()), folder }
    }

    pub fn attach<'a>(&self, command: &'a mut Command) -> &'a mut Command {
        let command = command.env("DISPLAY", &self.name).env("WINIT_X11_SCALE_FACTOR", "1");
        command.env_remove("WAYLAND_DISPLAY").env_remove("WAYLAND_SOCKET")
    }

    /// Runs `xdotool` with the words of `script`, and returns what it printed.
    pub fn try_xdotool(&self, script: &str) -> Result<String, String> {
        let output = self.attach(&mut Command::new("xdotool")).args(script.split_whitespace()).output();
        let output = output.expect("these tests need xdotool");
        let printed = String::from_utf8_lossy(&output.stdout).trim().to_owned();
        if output.status.success() { Ok(printed) } else { Err(format!("xdotool {script} failed")) }
    }
}

impl Drop for Display {
    fn drop(&mut self) {
        // Asked politely, it removes its socket.
        if Command::new("sh").args(["-c", &format!("kill {}", self.server.id())]).status().is_err() {
            let _ = self.server.kill();
        }
        let _ = self.server.wait();
    }
}
