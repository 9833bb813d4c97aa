//! The movement that a model brings with it. Its importer supplies that as functions of time.
#![cfg_attr(not(feature = "files"), allow(dead_code, reason = "only importers make rigs"))]

use super::{Animation, Mesh};
use glam::Mat4;
use std::panic::RefUnwindSafe;
use std::sync::Arc;

/// A value that depends on time.
#[derive(Clone)]
pub(in crate::scene) struct Timed<T>(Arc<dyn Fn(f32) -> T + Send + Sync + RefUnwindSafe>);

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

impl Animation {
    /// A model's own animation, which framing leaves room for.
    pub(crate) fn lasting(duration: f32) -> Self {
        Self { duration, ..Self::default() }
    }

    /// `placement` must give finite, affine transforms.
    pub(crate) fn with_placement(
        self,
        placement: impl Fn(f32) -> Mat4 + Send + Sync + RefUnwindSafe + 'static,
    ) -> Self {
        Self { placement: Some(Timed(Arc::new(placement))), ..self }
    }

    /// Draws of `original` show `deformed` instead, which must keep its indices and attributes.
    pub(crate) fn with_deformation(
        self,
        original: Mesh,
        deformed: impl Fn(f32) -> Mesh + Send + Sync + RefUnwindSafe + 'static,
    ) -> Self {
        Self { deformation: Some((original, Timed(Arc::new(deformed)))), ..self }
    }
}
