//! A bare window for `pellucid bench --window`, whose events are handled between frames.

use super::display;
use anyhow::{Context, Result};
use pellucid::gpu::DeviceOptions;
use pellucid::measure::FrameSource;
use pellucid::render::window::Presenter;
use pellucid::scene::Scene;
use pellucid::{Frame, Report, Settings};
use std::sync::Arc;
use std::time::Duration;
use winit::application::ApplicationHandler;
use winit::dpi::PhysicalSize;
use winit::error::OsError;
use winit::event::WindowEvent;
use winit::event_loop::{ActiveEventLoop, EventLoop};
use winit::platform::pump_events::EventLoopExtPumpEvents;
use winit::window::{Window, WindowId};

struct Listener {
    size: [u32; 2],
    opened: Option<Result<Window, OsError>>,
    has_resumed: bool,
    is_closed: bool,
}

impl ApplicationHandler for Listener {
    fn resumed(&mut self, events: &ActiveEventLoop) {
        if !std::mem::replace(&mut self.has_resumed, true) {
            let window = Window::default_attributes().with_title("Pellucid benchmark");
            self.opened =
                Some(events.create_window(window.with_inner_size(PhysicalSize::<u32>::from(self.size))));
        }
    }

    fn window_event(&mut self, _: &ActiveEventLoop, _: WindowId, event: WindowEvent) {
        self.is_closed |= matches!(event, WindowEvent::CloseRequested | WindowEvent::Destroyed);
    }
}

/// It must outlive its window.
pub struct Events {
    events: EventLoop<()>,
    listener: Listener,
}

impl Events {
    /// Handles what has happened, and says whether the user has closed the window.
    pub fn is_closed(&mut self) -> bool {
        self.events.pump_app_events(Some(Duration::ZERO), &mut self.listener);
        self.listener.is_closed
    }
}

/// Presents each frame that is drawn.
pub struct BenchWindow {
    pub presenter: Presenter,
    window: Arc<Window>,
    size: [u32; 2],
}

impl BenchWindow {
    pub fn open(size: [u32; 2], options: &DeviceOptions) -> Result<(Events, Self)> {
        display::check_size(size)?;
        let listener = Listener { size, opened: None, has_resumed: false, is_closed: false };
        let mut events =
            Events { events: display::event_loop("Leave out --window to measure without one")?, listener };
        events.is_closed();
        let window = Arc::new(events.listener.opened.take().transpose()?.context("cannot open a window")?);
        Ok((events, Self { presenter: Presenter::new(window.clone(), options)?, window, size }))
    }
}

impl FrameSource for BenchWindow {
    fn draw(&mut self, scene: &Scene, settings: &Settings) -> pellucid::Result<Report> {
        self.presenter.show(scene, settings)
    }

    /// Each entry begins with this, so the window takes its size before any frame is timed.
    fn render(&mut self, scene: &Scene, settings: &Settings) -> pellucid::Result<Frame> {
        if std::mem::replace(&mut self.size, settings.size) != settings.size {
            let sides = settings.size.map(|side| side.min(display::MAX_WINDOW_SIDE));
            let _ = self.window.request_inner_size(PhysicalSize::<u32>::from(sides));
        }
        self.presenter.renderer_mut().render(scene, settings)
    }
}
