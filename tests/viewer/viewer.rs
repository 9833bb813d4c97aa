//! `pellucid view`, running on a display of its own.

use crate::common::{assert_status, program};
use crate::display::{Display, Pixels, same, screen, wait_for};
use std::fs::{self, File};
use std::path::{Path, PathBuf};
use std::process::{Child, Command};

pub const SIZE: [u32; 2] = [160, 120];

/// Two panes that cross, so that no order of them is right, and a ball.
pub const CROSSED: &str = r#"
version = 1
background = [0.02, 0.03, 0.05, 1]
camera = { eye = [0, 0, 4], look_at = [0, 0, 0] }

[[draw]]
shape = "quad"
rotate = [0, 40, 0]
color = [1, 0, 0, 0.5]
unlit = true
blend = "alpha"

[[draw]]
shape = "quad"
rotate = [0, -40, 0]
color = [0, 0, 1, 0.5]
unlit = true
blend = "alpha"

[[draw]]
shape = "sphere"
scale = [0.4, 0.4, 0.4]
translate = [0.9, 0.8, -0.6]
color = [0.9, 0.7, 0.2, 1]
stencil = { reference = 5, pass = "replace" }
"#;

pub fn read_png(path: &Path) -> Pixels {
    image::open(path).unwrap().to_rgb8().pixels().map(|pixel| pixel.0).collect()
}

pub struct Viewer {
    process: Child,
    pub window: String,
    commands_read: usize,
    display: Display,
}

impl Viewer {
    /// Shows `scene` in a window of [`SIZE`], with no panel and no refinement.
    pub fn plain(scene: &str, options: &str) -> Self {
        Self::open(scene, &format!("--size 160x120 --no-panel --accumulate 1 {options}"), &[])
    }

    pub fn open(scene: &str, options: &str, environment: &[(&str, &str)]) -> Self {
        let display = Display::start();
        let folder = display.folder.path();
        fs::write(folder.join("my scene.toml"), scene).unwrap();
        let process = display
            .attach(&mut program(folder))
            .args(["view", "my scene.toml", "--validate"])
            .args(options.split_whitespace())
            .envs(environment.iter().copied())
            .stdout(File::create(folder.join("out")).unwrap())
            .stderr(File::create(folder.join("err")).unwrap())
            .spawn()
            .unwrap();
        let mut viewer = Self { process, window: String::new(), commands_read: 0, display };
        // The scene's name is in the title once the first frame has been presented.
        viewer.window =
            viewer.until(|viewer| viewer.display.try_xdotool("search --onlyvisible --name scene.toml"));
        viewer.send(&format!("windowfocus --sync {}", viewer.window));
        viewer
    }

    pub fn path(&self, name: &str) -> PathBuf {
        self.display.folder.path().join(name)
    }

    pub fn errors(&self) -> String {
        fs::read_to_string(self.path("err")).unwrap()
    }

    #[track_caller]
    pub fn send(&self, script: &str) -> String {
        self.display.try_xdotool(script).unwrap()
    }

    /// Waits for `check`, but not for a viewer that has ended.
    #[track_caller]
    pub fn until<T>(&mut self, mut check: impl FnMut(&Self) -> Result<T, String>) -> T {
        wait_for(|| {
            assert_eq!(self.process.try_wait().unwrap(), None, "{}", self.errors());
            check(self)
        })
    }

    pub fn screen(&self, size: [u32; 2]) -> Pixels {
        screen(self.display.folder.path(), size)
    }

    #[track_caller]
    pub fn shows(&mut self, expected: &Pixels) {
        self.until(|viewer| same(&viewer.screen(SIZE), expected));
    }

    /// What `pellucid render` makes of the scene file. `options` must write `out.png`.
    pub fn rendered_with(&self, options: &str) -> Pixels {
        let mut command = program(self.display.folder.path());
        command.args(["render", "my scene.toml", "--msaa", "1"]).args(options.split_whitespace());
        assert_status(&command.output().unwrap(), 0);
        read_png(&self.path("out.png"))
    }

    pub fn rendered(&self, options: &str) -> Pixels {
        self.rendered_with(&format!("--size 160x120 -o out.png {options}"))
    }

    /// Presses the key that prints the `render` command.
    pub fn command(&mut self) -> String {
        self.send("key c");
        self.commands_read += 1;
        self.until(|viewer| {
            let printed = fs::read_to_string(viewer.path("out")).unwrap();
            let line =
                printed.split_inclusive('\n').nth(viewer.commands_read - 1).filter(|it| it.ends_with('\n'));
            line.map(Into::into).ok_or("no command was printed".into())
        })
    }

    /// Gives a printed command to a shell, and returns its picture.
    pub fn run(&self, command: &str) -> Pixels {
        let script = format!("pellucid() {{ \"$PROGRAM\" \"$@\"; }}; {command}");
        let mut shell = Command::new("sh");
        shell.args(["-c", &script]).env("PROGRAM", env!("CARGO_BIN_EXE_pellucid")).current_dir(self.path(""));
        assert_status(&shell.output().unwrap(), 0);
        read_png(&self.path("view.png"))
    }

    /// The state of its main thread, and how often that has gone to sleep.
    pub fn activity(&self) -> Vec<String> {
        let status = fs::read_to_string(format!("/proc/{}/status", self.process.id())).unwrap();
        let tells = |line: &&str| line.starts_with("State") || line.starts_with("voluntary");
        status.lines().filter(tells).map(Into::into).collect()
    }

    /// Quits. A message from the validation layer, such as one of a leak, would make the status 3.
    #[track_caller]
    pub fn close(mut self) {
        self.send("key q");
        let status = wait_for(|| self.process.try_wait().unwrap().ok_or("it is still running".into()));
        assert_eq!(status.code(), Some(0), "{}", self.errors());
    }
}

impl Drop for Viewer {
    fn drop(&mut self) {
        let _ = self.process.kill();
        let _ = self.process.wait();
    }
}
