//! Meshes and textures on the device. Each is uploaded once, and goes when its owner drops it.

use super::batches::Batches;
use super::geometry::{Geometry, Instance};
use super::mesh_layout::{MeshLayout, ranked};
use super::mesh_pool::MeshPool;
use crate::error::Result;
use crate::gpu::{Buffer, Image, Recorder};
use crate::scene::{
    ColorSpace, CoplanarFaces, Mesh, MeshData, MipLevel, PremultipliedLevel, Steps, TexelForm, TextureImage,
};
use ash::vk;
use std::collections::HashMap;
use std::collections::hash_map::Entry;
use std::convert::Infallible;
use std::hash::Hash;
use std::sync::{Arc, Weak};

/// An upload that no frame has drawn for this long is freed too.
const MAX_IDLE_FRAMES: u64 = 1000;

struct Uploaded<S, T> {
    /// The key is the source's address, which this keeps from being used again.
    source: Weak<S>,
    value: Arc<T>,
    last_frame: u64,
}

struct Uploads<K, S, T>(HashMap<(usize, K), Uploaded<S, T>>);

impl<K: Hash + Eq, S, T> Uploads<K, S, T> {
    /// The upload of `source`, and whether this is its first use in `frame`.
    fn get<E>(
        &mut self,
        source: &Arc<S>,
        kind: K,
        frame: u64,
        upload: impl FnOnce() -> Result<T, E>,
    ) -> Result<(Arc<T>, bool), E> {
        let entry = match self.0.entry((Arc::as_ptr(source).addr(), kind)) {
            Entry::Occupied(found) => found.into_mut(),
            Entry::Vacant(place) => place.insert(Uploaded {
                source: Arc::downgrade(source),
                value: Arc::new(upload()?),
                last_frame: 0,
            }),
        };
        Ok((entry.value.clone(), std::mem::replace(&mut entry.last_frame, frame) != frame))
    }

    fn evict(&mut self, frame: u64) {
        self.0
            .retain(|_, entry| entry.source.strong_count() > 0 && frame - entry.last_frame < MAX_IDLE_FRAMES);
    }
}

pub(crate) struct Assets {
    frame: u64,
    meshes: Uploads<MeshLayout, MeshData, Geometry>,
    mesh_pool: MeshPool,
    ranked_indices: Uploads<(), MeshData, Vec<u32>>,
    textures: Uploads<(), Vec<MipLevel>, Image>,
    premultiplied_textures: Uploads<(), Vec<PremultipliedLevel>, Image>,
    white: TextureImage,
    /// Those of the last frame, which still hold if only colours have changed since.
    coplanar_faces: Option<Arc<CoplanarFaces>>,
    batches: Option<Arc<Batches>>,
    /// Kept for its capacity.
    pub(super) instances: Vec<Instance>,
}

impl Assets {
    pub fn new() -> Self {
        Self {
            frame: 0,
            meshes: Uploads(HashMap::new()),
            mesh_pool: MeshPool::default(),
            ranked_indices: Uploads(HashMap::new()),
            textures: Uploads(HashMap::new()),
            white: TextureImage::new(1, 1, vec![[255; 4]], ColorSpace::Linear)
                .expect("one texel makes a 1x1 image"),
            premultiplied_textures: Uploads(HashMap::new()),
            coplanar_faces: None,
            batches: None,
            instances: Vec::new(),
        }
    }

    /// Call it before [`Self::begin_frame`], as the faces that it replaces hold on to their meshes.
    pub fn coplanar_faces(&mut self, steps: &Steps, is_wanted: bool) -> Arc<CoplanarFaces> {
        self.coplanar_faces = is_wanted.then(|| steps.coplanar_faces(self.coplanar_faces.as_ref()));
        self.coplanar_faces.clone().unwrap_or_default()
    }

    pub fn begin_frame(&mut self) {
        self.frame += 1;
        self.meshes.evict(self.frame);
        self.mesh_pool.evict(self.frame.saturating_sub(MAX_IDLE_FRAMES));
        self.ranked_indices.evict(self.frame);
        self.textures.evict(self.frame);
        self.premultiplied_textures.evict(self.frame);
    }

    /// The mesh, ready for this frame's passes. It must have a primitive.
    pub(super) fn geometry(
        &mut self,
        recorder: &mut Recorder,
        mesh: &Mesh,
        layout: MeshLayout,
    ) -> Result<Arc<Geometry>> {
        let (geometry, is_first_use) =
            self.meshes.get(&mesh.data, layout, self.frame, || layout.upload(recorder, mesh.data()))?;
        if let Some(buffer) = geometry.buffer.as_ref().filter(|_| is_first_use) {
            recorder.declare_geometry(buffer);
        }
        Ok(geometry)
    }

    /// See [`MeshPool::place`].
    pub(super) fn pooled_meshes(
        &mut self,
        recorder: &mut Recorder,
        meshes: &[Mesh],
    ) -> Result<Option<(Buffer, Vec<u32>)>> {
        self.mesh_pool.place(recorder, meshes, self.frame)
    }

    /// The indices of the mesh in [`MeshLayout::Ranked`], on the CPU.
    pub(super) fn ranked_indices(&mut self, mesh: &Mesh) -> Arc<Vec<u32>> {
        let make = || Ok::<_, Infallible>(ranked(mesh.data()).1);
        let Ok((indices, _)) = self.ranked_indices.get(&mesh.data, (), self.frame, make);
        indices
    }

    /// The image, ready for this frame's passes; or a white one, to fill a binding.
    pub(super) fn texture(
        &mut self,
        recorder: &mut Recorder,
        image: Option<&TextureImage>,
        form: Option<TexelForm>,
    ) -> Result<Image> {
        let image = image.filter(|_| !recorder.is_dry_run()).unwrap_or(&self.white);
        let first = &image.levels()[0];
        let mut upload = |format, levels: Vec<&[u8]>| {
            recorder.upload_texture("a texture", [first.width, first.height], format, &levels)
        };
        let (texture, is_first_use) = if let Some(form) = form {
            let levels = image.levels_in(form);
            let bytes = || levels.iter().map(|level| bytemuck::cast_slice(&level.texels)).collect();
            let upload = || upload(vk::Format::R16G16B16A16_SFLOAT, bytes());
            self.premultiplied_textures.get(&levels, (), self.frame, upload)?
        } else {
            let is_srgb = image.color_space() == ColorSpace::Srgb;
            let format = if is_srgb { vk::Format::R8G8B8A8_SRGB } else { vk::Format::R8G8B8A8_UNORM };
            let bytes = || image.levels().iter().map(|level| level.texels.as_flattened()).collect();
            self.textures.get(&image.levels, (), self.frame, || upload(format, bytes()))?
        };
        if is_first_use {
            recorder.declare_texture(&texture);
        }
        Ok(Image::clone(&texture))
    }

    pub(super) fn batches(&mut self, steps: &Steps) -> Arc<Batches> {
        self.batches.take_if(|batches| batches.revision != steps.summary().revision);
        self.batches.get_or_insert_with(|| Arc::new(Batches::new(steps))).clone()
    }
}
