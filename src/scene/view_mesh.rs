//! Geometry that is made anew for each viewpoint, as silhouettes are.

use super::mesh::Mesh;
use glam::DVec3;
use std::panic::RefUnwindSafe;
use std::sync::{Arc, Mutex, PoisonError};

/// The camera and the moment, in the space of a draw's mesh.
#[derive(Clone, Copy, PartialEq)]
pub(crate) struct Viewpoint {
    pub time: f32,
    pub eye: DVec3,
    /// The unit vector that the camera looks along.
    pub forward: DVec3,
    pub orthographic: bool,
    /// The size of a pixel. In perspective, that is at a distance of 1.
    pub pixel_size: f32,
}

impl Viewpoint {
    pub fn direction_to_eye(&self, point: DVec3) -> DVec3 {
        if self.orthographic { -self.forward } else { (self.eye - point).normalize_or(-self.forward) }
    }

    pub fn pixel_size_at(&self, point: DVec3) -> f64 {
        let distance = if self.orthographic { 1.0 } else { self.forward.dot(point - self.eye).max(0.0) };
        f64::from(self.pixel_size) * distance
    }
}

/// The last value of a function. Asking again with the same key gives a clone of it, so that a mesh keeps its
/// identity and is uploaded once.
pub(crate) struct LastValue<K, V>(Mutex<Option<(K, V)>>);

impl<K: PartialEq, V: Clone> LastValue<K, V> {
    pub fn new(known: Option<(K, V)>) -> Self {
        Self(Mutex::new(known))
    }

    /// `compute` does not run under the lock, so it may hand work to a thread pool that asks again.
    pub fn get(&self, key: K, compute: impl FnOnce() -> V) -> V {
        let lock = || self.0.lock().unwrap_or_else(PoisonError::into_inner);
        let known = lock().as_ref().filter(|(last, _)| *last == key).map(|(_, value)| value.clone());
        known.unwrap_or_else(|| {
            let value = compute();
            lock().insert((key, value)).1.clone()
        })
    }
}

#[derive(Clone)]
pub(crate) struct ViewMesh(Arc<dyn Fn(Viewpoint) -> Mesh + Send + Sync + RefUnwindSafe>);

impl ViewMesh {
    pub fn new(make: impl Fn(&Viewpoint) -> Mesh + Send + Sync + RefUnwindSafe + 'static) -> Self {
        let last = LastValue::new(None);
        Self(Arc::new(move |viewpoint| last.get(viewpoint, || make(&viewpoint))))
    }

    pub fn seen_from(&self, viewpoint: Viewpoint) -> Mesh {
        self.0(viewpoint)
    }
}

impl std::fmt::Debug for ViewMesh {
    fn fmt(&self, formatter: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        formatter.write_str("ViewMesh")
    }
}
