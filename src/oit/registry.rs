//! The methods of one renderer, built-in and custom, with what they remember between frames.

use super::context::Context;
use super::frame_info::FrameInfo;
use super::method::TransparencyMethod;
use super::{approximate, exact, sorted, unsorted};
use crate::error::{Error, Result};
use crate::gpu::Device;
use crate::settings::{Method, MethodKind, Settings};
use std::collections::HashMap;
use std::collections::hash_map::Entry;

fn new_built_in(method: Method) -> Result<Box<dyn TransparencyMethod>> {
    Ok(match method {
        Method::Auto => Box::<exact::Auto>::default(),
        Method::Peel => Box::<exact::Peel>::default(),
        Method::DualPeel => Box::<exact::DualPeel>::default(),
        Method::ABuffer => Box::<exact::ABuffer>::default(),
        Method::Binned => Box::<exact::Binned>::default(),
        Method::Sorted => Box::new(sorted::SortedObjects),
        Method::SortedTriangles => Box::<sorted::SortedTriangles>::default(),
        Method::Bsp => Box::<sorted::Bsp>::default(),
        Method::KBuffer => Box::new(approximate::KBuffer),
        Method::Weighted => Box::new(approximate::Weighted),
        Method::Moments => Box::new(approximate::Moments),
        Method::Stochastic => Box::new(approximate::Stochastic),
        Method::ScreenDoor => Box::new(approximate::ScreenDoor),
        Method::Unsorted => Box::new(unsorted::Unsorted),
        Method::Reference | Method::Custom => {
            return Err(Error::Settings(format!(
                "the {method} method draws on the CPU, not into a command buffer"
            )));
        }
    })
}

/// Whether `method` may read the frame's depth image in a shader.
pub(crate) fn may_sample_depth(method: Method, device: &Device) -> bool {
    method == Method::Binned || (method == Method::Auto && device.workarounds().prefer_binned)
}

#[derive(Default)]
pub(crate) struct Registry {
    built_in: HashMap<Method, Box<dyn TransparencyMethod>>,
    custom: HashMap<&'static str, (MethodKind, Box<dyn TransparencyMethod>)>,
}

/// The method that a frame's settings ask for.
pub(crate) struct Selected<'a> {
    kind: MethodKind,
    method: &'a mut dyn TransparencyMethod,
}

impl Registry {
    pub fn add(
        &mut self,
        name: &'static str,
        kind: MethodKind,
        method: Box<dyn TransparencyMethod>,
    ) -> Result<()> {
        let is_plain = |letter: char| letter.is_alphanumeric() || "-_.".contains(letter);
        if name.is_empty() || !name.chars().all(is_plain) {
            return Err(Error::Settings(format!(
                "a method's name is letters, digits, `-`, `_` and `.`, not {name:?}"
            )));
        }
        if Method::from_name(name).is_some() {
            return Err(Error::Settings(format!("{name} is the name of a built-in method; choose another")));
        }
        self.custom.insert(name, (kind, method));
        Ok(())
    }

    /// After commands that will never run.
    pub fn reset(&mut self) {
        self.built_in.clear();
        self.custom.values_mut().for_each(|(_, method)| method.reset());
    }

    pub fn select(&mut self, settings: &Settings) -> Result<Selected<'_>> {
        if settings.method == Method::Custom {
            let name = settings.method_name();
            let missing = || {
                Error::Settings(format!("this renderer has no method named {name}; add it with `add_method`"))
            };
            let (kind, method) = self.custom.get_mut(name).ok_or_else(missing)?;
            return Ok(Selected { kind: *kind, method: &mut **method });
        }
        let method = match self.built_in.entry(settings.method) {
            Entry::Occupied(found) => found.into_mut(),
            Entry::Vacant(place) => place.insert(new_built_in(settings.method)?),
        };
        Ok(Selected { kind: settings.method.kind(), method: &mut **method })
    }
}

impl Selected<'_> {
    /// Records the translucent stage, if the scene has one, and fills in the context's outcome.
    pub fn record(self, context: &mut Context) -> Result<()> {
        let frame = context.frame();
        context.outcome.method = method_to_run(frame);
        if !frame.scene().steps.summary().has_translucent {
            return Ok(());
        }
        context.outcome.exact = self.kind == MethodKind::Exact;
        self.method.record(context, frame.target.viewport.rect)
    }
}

/// `auto` and `a-buffer` hand over to another method where they must.
fn method_to_run(frame: FrameInfo) -> Method {
    match frame.settings().method {
        Method::Auto if exact::Auto::must_peel(frame) => Method::Peel,
        Method::Auto | Method::ABuffer if exact::ABuffer::must_peel(frame) => Method::Peel,
        Method::Auto => Method::ABuffer,
        method => method,
    }
}
