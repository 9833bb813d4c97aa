//! The open window, and what happens in each of its frames.

use super::interface::Interface;
use super::loader::{LoadResult, Loader};
use super::pane::{FrameKey, Pane};
use super::pointer::Pointer;
use super::session::{Action, Pick, Session};
use super::{Args, actions, command, ui};
use crate::context::{print, warn};
use anyhow::{Context, Result};
use pellucid::Picture;
use pellucid::gpu::{DeviceInfo, DeviceKind, DeviceOptions, Probe};
use pellucid::render::window::{Backdrop, Layer, Presented, Presenter};
use std::path::{Path, PathBuf};
use std::sync::Arc;
use std::time::{Duration, Instant};
use winit::event::WindowEvent;
use winit::window::Window;

const CHECKER_POINTS: f64 = 12.0;

pub enum Next {
    /// `Duration::MAX` waits for an event.
    FrameAfter(Duration),
    Quit,
}

// Fields drop in order: slides before their presenter, and that before its window.
pub struct Viewer {
    panes: [Pane; 2],
    interface: Interface,
    pub presenter: Presenter,
    pub window: Arc<Window>,
    device: DeviceInfo,
    probe: Probe,
    session: Session,
    loader: Loader,
    pointer: Pointer,
    title: String,
    is_hidden: bool,
    /// When the last frame began, if the animation was running.
    running_since: Option<Instant>,
}

impl Viewer {
    pub fn new(
        window: Window,
        args: &Args,
        options: &DeviceOptions,
        mut session: Session,
        loader: Loader,
    ) -> Result<Self> {
        let window = Arc::new(window);
        let mut presenter = Presenter::new(window.clone(), options)?;
        let wanted = args.present_mode;
        let used = presenter.set_present_mode(args.present_mode);
        if wanted != used {
            warn(&format!("the window has no {wanted} present mode, so {used} is used"));
        }
        let device = presenter.renderer().device().context("the window has no device")?.clone();
        // Refinement smooths the edges of a still view, and a CPU has no time to spare in a moving one.
        if args.frame.args.msaa.is_none()
            && device.kind != DeviceKind::Software
            && device.sample_counts.contains(&4)
        {
            session.settings.samples = 4;
        }
        window.request_redraw();
        Ok(Self {
            panes: Default::default(),
            interface: Interface::new(&window, ui::context()),
            presenter,
            window,
            device,
            probe: options.probe.clone(),
            session,
            loader,
            pointer: Pointer::default(),
            title: String::new(),
            is_hidden: false,
            running_since: None,
        })
    }

    pub fn handle_event(&mut self, event: &WindowEvent) {
        if let WindowEvent::Occluded(is_hidden) = *event {
            self.is_hidden = is_hidden;
        }
        if self.interface.handle_event(&self.window, event) {
            self.window.request_redraw();
        }
    }

    pub fn open(&mut self, paths: &[PathBuf]) {
        let source = self.session.subject.source.replaced(paths);
        self.session.loading = Some(source.title());
        self.loader.open(source, self.session.settings.aspect());
        self.window.request_redraw();
    }

    pub fn receive(&mut self, LoadResult { source, scene }: LoadResult) {
        let is_another = source != self.session.subject.source;
        let session = &mut self.session;
        session.loading.take_if(|title| *title == source.title());
        session.problem = scene
            .and_then(|scene| session.subject.replace(source, scene))
            .err()
            .map(|error| format!("{error:#}"));
        match &session.problem {
            Some(problem) => warn(problem),
            None => {
                (session.pick, session.selected) = (None, None);
                session.browser.select(&session.subject.parts, None);
                session.browser.collapsed.clear();
                if is_another {
                    session.rewind();
                }
            }
        }
        self.window.request_redraw();
    }

    pub fn redraw(&mut self) -> Result<Next> {
        let size: [u32; 2] = self.window.inner_size().into();
        let running_since = self.running_since.take();
        if self.is_hidden || size.contains(&0) {
            return Ok(Next::FrameAfter(Duration::MAX));
        }
        self.session.pass_time(running_since.map_or(0.0, |since| since.elapsed().as_secs_f32()));
        let began = Instant::now();
        let delay = self.interact(size)?;
        self.running_since = self.session.is_running().then_some(began);

        let may_refine = !self.pointer.is_down() && !self.session.is_running();
        // The panel shows this frame's figures only in the next, so drawing anything asks for one more.
        let mut is_busy = self.session.is_running();
        for (side, pane) in self.panes.iter_mut().enumerate() {
            if side < self.session.sides() {
                let key = FrameKey::of(&self.session, side);
                is_busy |= pane.advance(&mut self.presenter, &self.session.subject.scene, key, may_refine)?;
            } else {
                *pane = Pane::default();
            }
        }
        let presented = self.present(size)?;
        self.set_title();
        for action in std::mem::take(&mut self.session.requests) {
            match action {
                Action::Open(name) => self.open(&[name.into()]),
                Action::Screenshot => {
                    let saved = self.save_screenshot();
                    self.session.show_message(saved.unwrap_or_else(|error| format!("{error:#}")));
                }
                Action::CopyCommand => self.copy_command()?,
                Action::Quit => return Ok(Next::Quit),
            }
            is_busy = true;
        }
        Ok(Next::FrameAfter(match presented {
            Presented::Paused => Duration::MAX,
            Presented::Shown if !is_busy => delay,
            _ => Duration::ZERO,
        }))
    }

    /// Applies the input since the last frame, and lays out the interface.
    fn interact(&mut self, window_size: [u32; 2]) -> Result<Duration> {
        let session = &mut self.session;
        let mut clicked = None;
        let status = ui::RenderStatus {
            panes: &self.panes,
            device: &self.device,
            device_bytes: self.probe.live_bytes(),
        };
        let delay = self.interface.run(&self.window, &mut self.presenter, |root| {
            let egui = root.ctx().clone();
            let scale = root.pixels_per_point();
            actions::follow_keys(&egui, session);
            let picture = ui::panel(root, session, &status);
            session.settings.size = [((picture.width() * scale).round() as u32).max(1), window_size[1]];
            clicked = self.pointer.follow(&egui, picture, session).map(|at| at * scale).or(clicked);
            ui::overlays(root, picture, session, &status);
        })?;
        if let Err(error) = session.subject.apply_edits() {
            session.show_message(format!("{error:#}"));
        }
        if clicked.is_some() && session.is_running() {
            session.is_playing = false;
        }
        // The list follows the scene as it changes.
        let stale = session.pick.as_ref().filter(|_| !self.panes[0].shows(&FrameKey::of(session, 0)));
        let pixel = clicked.map(|at| [at.x as u32, at.y as u32]).or(stale.map(|pick| pick.pixel));
        let Some(pixel) = pixel else { return Ok(delay) };
        // It fails only where the window has shrunk, or for a reason that the pane shows.
        let hits = self.presenter.renderer().pick(&session.subject.scene, &session.settings_of(0), pixel);
        session.pick = hits.ok().map(|hits| Pick { pixel, hits });
        if let Some(pick) = session.pick.as_ref().filter(|_| clicked.is_some()) {
            let part = pick.hits.iter().find_map(|hit| session.subject.part_of(hit.step));
            session.browser.reveal(&session.subject.parts, part);
        }
        Ok(Duration::ZERO)
    }

    fn present(&mut self, size: [u32; 2]) -> Result<Presented> {
        let square = (CHECKER_POINTS * self.window.scale_factor()).round() as u16;
        let backdrop =
            if self.session.has_checker { Backdrop::checker(square) } else { Backdrop::plain([255; 3]) };
        let [width, height] = self.session.settings.size;
        let edges = [0, if self.session.is_comparing { self.session.divider_column() } else { width }, width];
        let pictures = self.panes.iter().zip(edges.windows(2)).map(|(pane, edges)| {
            Layer::picture(pane.slide())
                .over(backdrop)
                .within([edges[0], 0], [edges[1].saturating_sub(edges[0]), height])
        });
        Ok(self.presenter.present(size, &pictures.chain(self.interface.overlays()).collect::<Vec<_>>())?)
    }

    fn set_title(&mut self) {
        let methods: Vec<_> =
            self.session.methods[..self.session.sides()].iter().map(|it| it.name()).collect();
        let title = format!("{} ({}) - Pellucid", self.session.subject.source.title(), methods.join(" | "));
        if title != self.title {
            self.window.set_title(&title);
            self.title = title;
        }
    }

    /// Saves the picture as it stands, without the interface, under a name that is free. Returns what to say.
    fn save_screenshot(&mut self) -> Result<String> {
        let mut download =
            |pane: &Pane| self.presenter.download(pane.slide())?.context("there is no picture to save");
        let mut picture = download(&self.panes[0])?;
        if self.session.is_comparing {
            let right = download(&self.panes[1])?;
            let divider = self.session.divider_column();
            let size = picture.size();
            let pairs = (0..size[0]).cycle().zip(picture.pixels().zip(right.pixels()));
            let pixels: Vec<_> =
                pairs.map(|(x, (left, right))| if x < divider { left } else { right }).collect();
            picture = Picture::new(size, picture.format(), &pixels)?;
        }
        let mut names = (1_u32..).map(|number| format!("pellucid-{number}.png"));
        let name = names.find(|name| Path::new(name).symlink_metadata().is_err()).unwrap_or_default();
        picture.save(&name)?;
        eprintln!("saved {name}");
        Ok(format!("Saved {name}"))
    }

    fn copy_command(&mut self) -> Result<()> {
        let omissions = command::omissions(&self.session.subject);
        omissions.iter().for_each(|text| warn(text));
        self.session.show_message(
            omissions.map_or("Copied the render command, and printed it in the terminal".into(), |text| {
                format!("Copied, but {text}")
            }),
        );
        let lines = command::lines(&self.session);
        self.interface.copy(lines.trim_end());
        print(&lines)
    }
}
