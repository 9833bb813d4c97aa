//! A function of time, as importers supply for a model's own animation.

use std::panic::RefUnwindSafe;
use std::sync::Arc;

/// A value that depends on time.
#[derive(Clone)]
pub(super) struct Timed<T>(pub Arc<dyn Fn(f32) -> T + Send + Sync + RefUnwindSafe>);

impl<T> Timed<T> {
    pub fn at(&self, time: f32) -> T {
        self.0(time)
    }
}

impl<T> PartialEq for Timed<T> {
    fn eq(&self, other: &Self) -> bool {
        Arc::ptr_eq(&self.0, &other.0)
    }
}

impl<T> std::fmt::Debug for Timed<T> {
    fn fmt(&self, formatter: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        formatter.write_str("Timed")
    }
}
