//! The event loop. It sleeps unless something has changed, or a picture is being refined.

use super::Args;
use super::loader::{LoadResult, Loader};
use super::session::Session;
use super::viewer::{Next, Viewer};
use anyhow::{Context, Result};
use pellucid::gpu::DeviceOptions;
use std::path::PathBuf;
use std::time::Instant;
use winit::application::ApplicationHandler;
use winit::dpi::LogicalSize;
use winit::event::WindowEvent;
use winit::event_loop::{ActiveEventLoop, ControlFlow, EventLoop};
use winit::window::{Window, WindowId};

struct App<'a> {
    args: &'a Args,
    options: &'a DeviceOptions,
    /// Until there is a window.
    waiting: Option<(Session, Loader)>,
    viewer: Option<Viewer>,
    /// Files that are dropped together arrive one by one.
    dropped: Vec<PathBuf>,
    redraw_at: Option<Instant>,
    outcome: Result<()>,
}

pub fn run(
    events: EventLoop<LoadResult>,
    args: &Args,
    options: &DeviceOptions,
    session: Session,
    loader: Loader,
) -> Result<()> {
    let waiting = Some((session, loader));
    let mut app =
        App { args, options, waiting, viewer: None, dropped: Vec::new(), redraw_at: None, outcome: Ok(()) };
    let ended = events.run_app(&mut app).context("the connection to the display was lost");
    app.outcome.and(ended)
}

impl App<'_> {
    fn end(&mut self, events: &ActiveEventLoop, outcome: Result<()>) {
        if let Some(viewer) = self.viewer.take().filter(|_| outcome.is_ok()) {
            crate::pipeline_cache::store(viewer.presenter.renderer(), &self.options.pipeline_cache);
        }
        self.outcome = std::mem::replace(&mut self.outcome, Ok(())).and(outcome);
        events.exit();
    }
}

impl ApplicationHandler<LoadResult> for App<'_> {
    fn resumed(&mut self, events: &ActiveEventLoop) {
        let Some((session, loader)) = self.waiting.take() else { return };
        let size = LogicalSize::<u32>::from(session.settings.size);
        let window =
            events.create_window(Window::default_attributes().with_title("Pellucid").with_inner_size(size));
        let opened = window.context("cannot open a window");
        match opened.and_then(|window| Viewer::new(window, self.args, self.options, session, loader)) {
            Ok(viewer) => self.viewer = Some(viewer),
            Err(error) => self.end(events, Err(error)),
        }
    }

    fn user_event(&mut self, _: &ActiveEventLoop, result: LoadResult) {
        if let Some(viewer) = &mut self.viewer {
            viewer.receive(result);
        }
    }

    fn window_event(&mut self, events: &ActiveEventLoop, _: WindowId, event: WindowEvent) {
        let Some(viewer) = &mut self.viewer else { return };
        match event {
            WindowEvent::CloseRequested | WindowEvent::Destroyed => self.end(events, Ok(())),
            WindowEvent::RedrawRequested => match viewer.redraw() {
                Ok(Next::FrameAfter(delay)) => self.redraw_at = Instant::now().checked_add(delay),
                Ok(Next::Quit) => self.end(events, Ok(())),
                Err(error) => self.end(events, Err(error)),
            },
            event => {
                viewer.handle_event(&event);
                if let WindowEvent::DroppedFile(path) = event {
                    self.dropped.push(path);
                }
            }
        }
    }

    fn about_to_wait(&mut self, events: &ActiveEventLoop) {
        let Some(viewer) = &mut self.viewer else { return };
        if !self.dropped.is_empty() {
            viewer.open(&std::mem::take(&mut self.dropped));
        }
        if self.redraw_at.take_if(|at| *at <= Instant::now()).is_some() {
            viewer.window.request_redraw();
        }
        events.set_control_flow(self.redraw_at.map_or(ControlFlow::Wait, ControlFlow::WaitUntil));
    }

    fn exiting(&mut self, _: &ActiveEventLoop) {
        // The surface must go while its display is still connected.
        self.viewer = None;
    }
}
