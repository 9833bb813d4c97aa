//! Turns errors and panics into codes and messages.

use crate::error::{Error, Result};
use std::cell::RefCell;
use std::ffi::{CString, c_char};
use std::panic::{AssertUnwindSafe, catch_unwind};

/// The version of this header. It rises when a structure changes.
pub const PELLUCID_VERSION: u32 = 1;

/// After any but success, pellucid_last_error() names the cause.
#[repr(C)]
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[allow(non_camel_case_types, reason = "these are the names in C")]
pub enum PellucidResult {
    PELLUCID_SUCCESS = 0,
    /// A null pointer, a value out of range, or a call out of turn.
    PELLUCID_ERROR_INVALID_USAGE = -1,
    /// The header or a shader's include belongs to another release than the library.
    PELLUCID_ERROR_VERSION_MISMATCH = -2,
    /// The device lacks what this needs.
    PELLUCID_ERROR_UNSUPPORTED = -3,
    PELLUCID_ERROR_OUT_OF_MEMORY = -4,
    PELLUCID_ERROR_DEVICE_LOST = -5,
    /// Any other Vulkan call failed.
    PELLUCID_ERROR_VULKAN = -6,
    /// A bug in Pellucid. Destroy the pass, and submit nothing that it has recorded since its last frame.
    PELLUCID_ERROR_INTERNAL = -7,
}

thread_local! {
    static LAST_ERROR: RefCell<CString> = RefCell::default();
}

/// The PELLUCID_VERSION that the library was built with.
#[unsafe(no_mangle)]
pub extern "C" fn pellucid_version() -> u32 {
    PELLUCID_VERSION
}

/// The message of this thread's last error, in UTF-8. It is never null, and lasts until this thread's next error.
#[unsafe(no_mangle)]
pub extern "C" fn pellucid_last_error() -> *const c_char {
    LAST_ERROR.try_with(|message| message.borrow().as_ptr()).unwrap_or(c"".as_ptr())
}

fn code(error: &Error) -> PellucidResult {
    match error {
        Error::Version(_) => PellucidResult::PELLUCID_ERROR_VERSION_MISMATCH,
        Error::Unsupported(_) | Error::NoDevice(_) | Error::NoVulkan(_) => {
            PellucidResult::PELLUCID_ERROR_UNSUPPORTED
        }
        Error::OutOfMemory(_) => PellucidResult::PELLUCID_ERROR_OUT_OF_MEMORY,
        Error::DeviceLost => PellucidResult::PELLUCID_ERROR_DEVICE_LOST,
        Error::Vulkan { .. } => PellucidResult::PELLUCID_ERROR_VULKAN,
        _ => PellucidResult::PELLUCID_ERROR_INVALID_USAGE,
    }
}

/// Runs the body of a C function.
pub(super) fn guarded(body: impl FnOnce() -> Result<()>) -> PellucidResult {
    let (code, message) = match catch_unwind(AssertUnwindSafe(body)) {
        Ok(Ok(())) => return PellucidResult::PELLUCID_SUCCESS,
        Ok(Err(error)) => (code(&error), error.to_string()),
        Err(panic) => {
            let text = panic.downcast_ref::<String>().map(String::as_str).or(panic.downcast_ref().copied());
            (
                PellucidResult::PELLUCID_ERROR_INTERNAL,
                format!("a bug in Pellucid: {}", text.unwrap_or("a panic")),
            )
        }
    };
    // This fails only while the thread is ending.
    let _ = LAST_ERROR
        .try_with(|last| last.replace(CString::new(message.replace('\0', " ")).unwrap_or_default()));
    code
}

/// Refuses a pointer that was null.
pub(super) fn given<T>(argument: Option<T>, name: &str) -> Result<T> {
    argument.ok_or_else(|| Error::InvalidUsage(format!("{name} is null")))
}

/// Refuses a null handle.
pub(super) fn given_handle<H: ash::vk::Handle + Copy>(handle: H, name: &str) -> Result<H> {
    given(Some(handle).filter(|handle| handle.as_raw() != 0), name)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_panic_becomes_a_code_and_a_message() {
        assert_eq!(guarded(|| panic!("{} went wrong", 1 + 1)), PellucidResult::PELLUCID_ERROR_INTERNAL);
        // SAFETY: it is a string that lasts until the next error.
        let message = unsafe { std::ffi::CStr::from_ptr(pellucid_last_error()) };
        assert_eq!(message, c"a bug in Pellucid: 2 went wrong");
    }
}
