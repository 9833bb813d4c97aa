//! Collects what the validation layer says.

use ash::vk;
use std::ffi::c_void;
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

/// A mistake in a loop repeats without end, so only this many texts are kept.
const MAX_TEXTS: usize = 100;

#[derive(Debug, Default)]
struct Entries {
    count: u64,
    texts: Vec<String>,
}

/// The validation layer's warnings and errors. Clones share them, and outlive the device, so that
/// messages about its destruction can be read too.
#[derive(Clone, Debug, Default)]
pub struct ValidationLog(Arc<Mutex<Entries>>);

impl ValidationLog {
    /// An empty log.
    pub fn new() -> Self {
        Self::default()
    }

    /// How many messages there have been.
    pub fn count(&self) -> u64 {
        self.entries().count
    }

    /// The first hundred messages.
    pub fn messages(&self) -> Vec<String> {
        self.entries().texts.clone()
    }

    fn entries(&self) -> MutexGuard<'_, Entries> {
        self.0.lock().unwrap_or_else(PoisonError::into_inner)
    }

    /// The messenger must be destroyed before the last clone of this log is dropped.
    pub(super) fn messenger_info(&self) -> vk::DebugUtilsMessengerCreateInfoEXT<'static> {
        use vk::{DebugUtilsMessageSeverityFlagsEXT as Severity, DebugUtilsMessageTypeFlagsEXT as Kind};
        // GENERAL is the loader's remarks on the drivers that are installed, not on our use of them.
        vk::DebugUtilsMessengerCreateInfoEXT::default()
            .message_severity(Severity::WARNING | Severity::ERROR)
            .message_type(Kind::VALIDATION | Kind::PERFORMANCE)
            .pfn_user_callback(Some(on_message))
            .user_data(Arc::as_ptr(&self.0).cast_mut().cast())
    }
}

unsafe extern "system" fn on_message(
    _: vk::DebugUtilsMessageSeverityFlagsEXT,
    _: vk::DebugUtilsMessageTypeFlagsEXT,
    data: *const vk::DebugUtilsMessengerCallbackDataEXT<'_>,
    entries: *mut c_void,
) -> vk::Bool32 {
    // SAFETY: `entries` is the pointer from `messenger_info`, and the instance keeps that log alive.
    // The layer passes data whose strings are valid during this call.
    let (entries, parts) = unsafe {
        (&*entries.cast::<Mutex<Entries>>(), [(*data).message_id_name_as_c_str(), (*data).message_as_c_str()])
    };
    let mut entries = entries.lock().unwrap_or_else(PoisonError::into_inner);
    entries.count += 1;
    if entries.texts.len() < MAX_TEXTS {
        entries.texts.push(parts.map(|part| part.unwrap_or_default().to_string_lossy()).join(": "));
    }
    vk::FALSE
}
