//! The translucent draws as a compute shader reads them: see `shaders/oit/binned/binned_scene.glsl`.

use super::assets::Assets;
use super::batches::{Batches, bounding_radius};
use super::culling::Frustum;
use super::frame_inputs::FrameInputs;
use super::material_binding::MaterialBinder;
use super::material_table::{MaterialNeeds, MaterialTable, MeshTraits};
use super::uniforms::{fog_table, frame_uniform};
use crate::error::Result;
use crate::gpu::{BindGroup, Binding, Buffer, Capability, Constants, Image, Recorder, Rect, SampledImage};
use crate::scene::{Draw, Mesh, Sampler, Scene, Space, Stage, Topology};
use crate::shaders::binned_layout::{GROUP_TRIANGLES, MAX_TRIANGLES};
use crate::shaders::binned_scene::{CULLS_BACK, CULLS_FRONT, INSTANCES, IS_MIRRORED, Instance};
use crate::shaders::surface;
use crate::state::{CompareOp, CullMode};
use bytemuck::{NoUninit, Zeroable};
use glam::{Affine3A, DAffine3, Mat4, Vec2, Vec4};
use std::collections::{HashMap, HashSet};

/// What keeps a frame's draws from being listed, as a plural noun.
pub(crate) type Obstacle = &'static str;

/// Draws that are culled for one region and uploaded.
pub(crate) struct InstanceList {
    /// Descriptor set 1.
    pub scene_group: BindGroup,
    pub meshes: Buffer,
    pub images: Vec<(Image, Sampler)>,
    /// Those that fit the shading function to all the materials.
    pub constants: Constants,
    pub needs: MaterialNeeds,
    pub materials_at: u32,
    material_count: usize,
    pub instances_at: u32,
    pub instance_count: u32,
    pub faces_at: u32,
    pub triangles: u64,
    /// The workgroups that take the triangles.
    pub groups: u32,
}

/// One copy of a mesh, in view space.
struct Placed<'a> {
    step: usize,
    mesh: &'a Mesh,
    model_view: Affine3A,
    color: Vec4,
    is_mirrored: bool,
    cull: CullMode,
}

struct PartialList<'frame> {
    binder: MaterialBinder<'frame>,
    /// `None` in a dry run.
    frustum: Option<Frustum>,
    table: MaterialTable,
    instances: Vec<Instance>,
    meshes: Vec<Mesh>,
    mesh_numbers: HashMap<usize, u32>,
    triangles: u64,
    /// The places in the order of submission, of which a triangle of glass has two.
    numbers: u64,
    groups: u64,
}

/// Whether a translucent draw is tested against the depths of its own triangles, which a base draw has written.
fn repeats_opaque_surface(scene: &Scene, batches: &Batches) -> bool {
    let draws = |stage: Stage| {
        let stage = &batches.stages[stage as usize];
        let single =
            stage.batches.iter().filter(|batch| batch.objects.is_empty()).map(|batch| batch.first_step);
        let steps = single.chain(stage.objects.iter().map(|object| object.step as usize));
        steps.filter_map(|step| scene.steps[step].as_draw())
    };
    // Adding zero turns −0 into 0.
    let surface =
        |draw: &Draw| (draw.mesh.address(), draw.transform.to_cols_array().map(|it| (it + 0.0).to_bits()));
    let opaque: HashSet<_> = draws(Stage::Base).filter(|draw| draw.state.depth.write).map(surface).collect();
    !opaque.is_empty()
        && draws(Stage::Translucent)
            .any(|draw| draw.state.depth.compare != CompareOp::Always && opaque.contains(&surface(draw)))
}

fn obstacle_in(draw: &Draw, samples: u32) -> Option<Obstacle> {
    let state = &draw.state;
    if draw.mesh.data().topology != Topology::Triangles || state.smooth {
        Some("lines, points and smooth edges")
    } else if matches!(state.depth.compare, CompareOp::Equal | CompareOp::NotEqual) {
        // Only the rasteriser itself repeats its depths bit for bit.
        Some("tests for equal depth")
    } else {
        let needs_slopes = state.alpha_to_coverage && state.alpha_test.is_some() && samples > 1;
        needs_slopes.then_some("alpha tests with alpha to coverage")
    }
}

impl InstanceList {
    /// The value of `HAS_DEPTH_PLANE`.
    pub fn has_depth_planes(&self) -> bool {
        self.needs.tests_depth || self.material_count > 1
    }

    /// `Ok(None)` if nothing can reach `region`.
    pub(super) fn new(
        recorder: &mut Recorder,
        assets: &mut Assets,
        binder: MaterialBinder,
        region: Rect,
    ) -> Result<Result<Option<Self>, Obstacle>> {
        let FrameInputs { scene, view, overrides, .. } = binder.inputs;
        let batches = assets.batches(&scene.steps);
        let stage = &batches.stages[Stage::Translucent as usize];
        let first_draws = || stage.batches.iter().filter_map(|batch| scene.steps[batch.first_step].as_draw());
        if let Some(obstacle) = first_draws().find_map(|draw| obstacle_in(draw, binder.target.samples())) {
            return Ok(Err(obstacle));
        }
        if overrides.keys().any(|&step| scene.steps[step].stage() == Stage::Translucent) {
            return Ok(Err("a user's shading functions and vertex buffers"));
        }
        if repeats_opaque_surface(scene, &batches) {
            return Ok(Err("second passes over opaque surfaces"));
        }
        let mut list = PartialList {
            binder,
            frustum: (!recorder.is_dry_run()).then(|| Frustum::new(view, binder.target.viewport, region)),
            table: MaterialTable::default(),
            instances: Vec::new(),
            meshes: Vec::new(),
            mesh_numbers: HashMap::new(),
            triangles: 0,
            numbers: 0,
            groups: 0,
        };
        let world_to_view = DAffine3::from_mat4(view.world_to_view);
        // Those out of view count too, so that the pipeline does not depend on the camera.
        let mut known: HashMap<MeshTraits, (u32, f32)> = HashMap::new();
        for batch in &stage.batches {
            if !batch.shares_material {
                known.clear();
            }
            let step = batch.first_step;
            let Some(draw) = scene.steps[step].as_draw() else { continue };
            let own_mesh = view.mesh(draw);
            let mesh = binder.faces.mesh(&own_mesh);
            let Some(bounds) = mesh.bounds().filter(|_| mesh.triangle_count() > 0) else { continue };
            let traits = MeshTraits::new(draw, mesh);
            let material = *known.entry(traits).or_insert_with(|| list.table.add(binder, draw, traits));
            let can_cull = draw.space == Space::World && draw.state.screen_offset == Vec2::ZERO;
            let is_unseen = |list: &PartialList, model_view: &Affine3A, radius| {
                let misses = |frustum: &Frustum| frustum.misses(model_view, bounds.center().into(), radius);
                can_cull && list.frustum.as_ref().is_some_and(misses)
            };
            if batch.objects.is_empty() {
                let pose = view.pose(draw);
                let model_view = Affine3A::from_mat4(pose.model_view);
                if !is_unseen(&list, &model_view, bounding_radius(&model_view, bounds.size())) {
                    let (color, is_mirrored, cull) = (pose.color, pose.mirrored, view.cull(draw));
                    list.add(Placed { step, mesh, model_view, color, is_mirrored, cull }, material);
                }
            }
            for object in &stage.objects[batch.objects.clone()] {
                let model_view = (world_to_view * object.transform.as_daffine3()).as_affine3a();
                if !is_unseen(&list, &model_view, object.radius) {
                    let step = object.step as usize;
                    let own = || scene.steps[step].as_draw().unwrap_or(draw);
                    let cull = if draw.state.is_volume { view.cull(own()) } else { draw.state.cull };
                    let (color, is_mirrored) = (object.color, batch.mirrored);
                    list.add(Placed { step, mesh, model_view, color, is_mirrored, cull }, material);
                }
            }
        }
        list.upload(recorder, assets)
    }
}

/// Appends `values` at the next multiple of their size, and returns the index of the first.
fn append_array<T: NoUninit>(bytes: &mut Vec<u8>, values: &[T]) -> u32 {
    let first = bytes.len().div_ceil(size_of::<T>());
    bytes.resize(first * size_of::<T>(), 0);
    bytes.extend_from_slice(bytemuck::cast_slice(values));
    first as u32
}

impl PartialList<'_> {
    fn add(&mut self, placed: Placed, (material, opacity): (u32, f32)) {
        let Placed { step, mesh, model_view, color, is_mirrored, cull } = placed;
        let mesh_number = *self.mesh_numbers.entry(mesh.address()).or_insert_with(|| {
            self.meshes.push(mesh.clone());
            self.meshes.len() as u32 - 1
        });
        let flag = |bit: u32, is_set: bool| bit * u32::from(is_set);
        let flags = flag(IS_MIRRORED, is_mirrored != self.binder.target.viewport.mirrored)
            | flag(CULLS_FRONT, cull == CullMode::Front)
            | flag(CULLS_BACK, cull == CullMode::Back);
        let matrix = Mat4::from(model_view);
        let triangles = mesh.triangle_count() as u64;
        self.instances.push(Instance {
            model_view_rows: [0, 1, 2].map(|row| matrix.row(row)),
            color: color.with_w(color.w * opacity),
            material,
            mesh: mesh_number,
            first_triangle: self.numbers as u32,
            first_group: self.groups as u32,
            first_face: self.binder.faces.first_entry(step),
            flags,
            ..Zeroable::zeroed()
        });
        self.triangles += triangles;
        self.numbers += triangles + u64::from(self.table.materials[material as usize].light_delay);
        self.groups += triangles.div_ceil(GROUP_TRIANGLES.into());
    }

    fn upload(
        mut self,
        recorder: &mut Recorder,
        assets: &mut Assets,
    ) -> Result<Result<Option<InstanceList>, Obstacle>> {
        const TOO_LARGE: Obstacle = "scenes as large as this";
        let MaterialBinder { inputs: FrameInputs { scene, view, .. }, target, faces, .. } = self.binder;
        let device = recorder.device().clone();
        let max_images =
            if device.workarounds().misindexes_images { 1 } else { SampledImage::max_count(&device) };
        if self.instances.is_empty() {
            return Ok(Ok(None));
        } else if self.numbers > MAX_TRIANGLES.into() {
            return Ok(Err(TOO_LARGE));
        } else if !self.table.images.is_empty() && !device.info().has(Capability::ImageArrayIndexing) {
            return Ok(Err("textures on a device that lacks image-array-indexing"));
        } else if self.table.images.len() > max_images {
            return Ok(Err("so many textures on this device"));
        }
        let Some((meshes, places)) = assets.pooled_meshes(recorder, &self.meshes)? else {
            return Ok(Err(TOO_LARGE));
        };
        let mut bytes = Vec::new();
        append_array(&mut bytes, &fog_table(scene, view));
        let first_material = append_array(&mut bytes, &self.table.materials);
        for instance in &mut self.instances {
            instance.material += first_material;
            instance.mesh = places[instance.mesh as usize];
        }
        let instances_at = append_array(&mut bytes, &self.instances);
        let faces_at = append_array(&mut bytes, &faces.words());
        if bytes.len() as u64 > device.info().limits.storage_buffer_bytes {
            return Ok(Err(TOO_LARGE));
        }
        let uniform = frame_uniform(scene, view, target.viewport);
        let bindings =
            [(surface::FRAME, Binding::uniform(&uniform)), (INSTANCES, Binding::StorageBytes(&bytes))];
        let images = (self.table.images.iter())
            .map(|(image, form, sampler)| Ok((assets.texture(recorder, Some(image), *form)?, *sampler)));
        Ok(Ok(Some(InstanceList {
            images: images.collect::<Result<_>>()?,
            scene_group: recorder.bind_group(&bindings)?,
            meshes,
            constants: self.table.constants(),
            needs: self.table.needs,
            materials_at: first_material,
            material_count: self.table.materials.len(),
            instances_at,
            instance_count: self.instances.len() as u32,
            faces_at,
            triangles: self.triangles,
            groups: self.groups as u32,
        })))
    }
}
