//! `--capture`: frames for RenderDoc.

use crate::context::warn;
use pellucid::measure::{FrameSource, Trial};
use renderdoc::{RenderDoc, V110};
use std::ffi::c_void;

/// To RenderDoc, any device and any window.
const ANY: *const c_void = std::ptr::null();

pub struct Capture(RenderDoc<V110>);

impl Capture {
    /// RenderDoc must have loaded itself into this process.
    pub fn connect() -> Option<Self> {
        let connected = RenderDoc::new().ok().map(Self);
        if connected.is_none() {
            warn("--capture: not running under RenderDoc; try `renderdoccmd capture -w pellucid bench ...`");
        }
        connected
    }

    /// Captures one untimed frame of each entry.
    pub fn take(&mut self, source: &mut impl FrameSource, trial: &Trial) {
        for entry in &trial.entries {
            // An entry that fails is reported already, and would leave an empty capture.
            if source.draw(&entry.scene, &entry.settings).is_err() {
                continue;
            }
            let earlier = self.0.get_num_captures();
            self.0.start_frame_capture(ANY, ANY);
            let drawn = source.draw(&entry.scene, &entry.settings);
            self.0.end_frame_capture(ANY, ANY);
            let name = format!("{} {} {}", trial.title(), entry.settings.method, entry.variant);
            match self.0.get_capture(earlier).filter(|_| drawn.is_ok()) {
                Some((path, _)) => eprintln!("captured {} in {}", name.trim_end(), path.display()),
                None => warn(&format!("RenderDoc took no capture of {}", name.trim_end())),
            }
        }
    }
}
