//! A window's handles, in a form that the driver takes.

use crate::error::{Error, Result};
use raw_window_handle::{
    HandleError, HasDisplayHandle, HasWindowHandle, RawDisplayHandle, RawWindowHandle, XcbDisplayHandle,
    XcbWindowHandle,
};
use std::ffi::c_void;
use std::num::NonZeroU32;
use std::ptr::NonNull;

pub(super) type Handles = (RawDisplayHandle, RawWindowHandle);

pub(super) trait Window: HasWindowHandle + HasDisplayHandle + Send + Sync {}

impl<W: HasWindowHandle + HasDisplayHandle + Send + Sync> Window for W {}

/// The window's own handles, and then any others that name the same window. All last as long as it does.
pub(super) fn handles(window: &dyn Window) -> Result<Vec<Handles>> {
    let unusable = |cause: HandleError| Error::Unsupported(format!("the window cannot be drawn to: {cause}"));
    let own = (
        window.display_handle().map_err(unusable)?.as_raw(),
        window.window_handle().map_err(unusable)?.as_raw(),
    );
    let mut all = vec![own];
    // Some drivers, such as SwiftShader, have surfaces for XCB and none for Xlib, which winit uses.
    if let (RawDisplayHandle::Xlib(display), RawWindowHandle::Xlib(handle)) = own
        && let Some(id) = u32::try_from(handle.window).ok().and_then(NonZeroU32::new)
        // SAFETY: the window's display is open.
        && let Some(connection) = display.display.and_then(|display| unsafe { xcb_connection(display) })
    {
        all.push((
            XcbDisplayHandle::new(Some(connection), display.screen).into(),
            XcbWindowHandle::new(id).into(),
        ));
    }
    Ok(all)
}

/// The XCB connection that Xlib is built on, if the library that tells it is installed.
///
/// # Safety
/// `display` is an open Xlib display.
#[cfg(unix)]
unsafe fn xcb_connection(display: NonNull<c_void>) -> Option<NonNull<c_void>> {
    use std::ffi::{c_char, c_int};
    const RTLD_LAZY: c_int = 1;
    type GetConnection = unsafe extern "C" fn(NonNull<c_void>) -> Option<NonNull<c_void>>;
    unsafe extern "C" {
        fn dlopen(name: *const c_char, flags: c_int) -> Option<NonNull<c_void>>;
        fn dlsym(library: NonNull<c_void>, name: *const c_char) -> Option<NonNull<c_void>>;
    }
    // SAFETY: the library is never unloaded, and the function has this signature in `Xlib-xcb.h`.
    unsafe {
        let library = dlopen(c"libX11-xcb.so.1".as_ptr(), RTLD_LAZY)?;
        let function = dlsym(library, c"XGetXCBConnection".as_ptr())?;
        std::mem::transmute::<NonNull<c_void>, GetConnection>(function)(display)
    }
}

#[cfg(not(unix))]
unsafe fn xcb_connection(_: NonNull<c_void>) -> Option<NonNull<c_void>> {
    None
}
