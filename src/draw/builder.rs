//! Builds draw lists: culls, uploads, and joins copies of a mesh into one call.

use super::assets::Assets;
use super::batches::{Batch, StaticObject, bounding_radius, can_share_material_binding};
use super::constants::Numbering;
use super::culling::{Frustum, MIN_TRIANGLES_TO_CULL};
use super::estimates::LoadEstimate;
use super::frame_inputs::{FrameInputs, ShadingOverride};
use super::geometry::Instance;
use super::instance_list::{InstanceList, Obstacle};
use super::item::DrawItem;
use super::list::{Call, CallState, Command, DrawList};
use super::material_binding::{MaterialBinder, MaterialBinding};
use super::mesh_layout::MeshLayout;
use super::render_target::RenderTarget;
use super::screen_bounds::ScreenBounds;
use super::uniforms::{fog_table, frame_uniform};
use crate::error::{Result, ensure_usage};
use crate::gpu::{BindGroup, Binding, Recorder, Rect};
use crate::scene::{Draw, FaceTable, Mesh, Space, Stage, Step};
use crate::shaders::{fog, mesh, surface};
use crate::state::CullMode;
use glam::{Affine3A, DAffine3, Mat4, Vec2, Vec3, Vec4};
use std::collections::HashMap;
use std::ops::Range;
use std::sync::Arc;

/// Builds the draw lists of one frame.
pub(crate) struct DrawListBuilder<'frame> {
    binder: MaterialBinder<'frame>,
    assets: &'frame mut Assets,
    frame_group: BindGroup,
}

impl<'frame> DrawListBuilder<'frame> {
    pub fn new(
        recorder: &mut Recorder,
        assets: &'frame mut Assets,
        inputs: FrameInputs<'frame>,
        target: &'frame RenderTarget,
        faces: &'frame FaceTable,
    ) -> Result<Self> {
        let face_table = faces.words();
        let uniform = frame_uniform(inputs.scene, inputs.view, target.viewport);
        let fog_table = fog_table(inputs.scene, inputs.view);
        let bindings = [
            (surface::FRAME, Binding::uniform(&uniform)),
            (fog::FOG_PROFILE, Binding::StorageBytes(bytemuck::cast_slice(&fog_table))),
            (mesh::FACE_TABLE, Binding::StorageBytes(bytemuck::cast_slice(&face_table))),
        ];
        // A dry run stands for every viewpoint.
        let bounds =
            if recorder.is_dry_run() { ScreenBounds::UNKNOWN } else { ScreenBounds::new(inputs, target) };
        let binder = MaterialBinder { inputs, target, faces, bounds };
        Ok(Self { binder, assets, frame_group: recorder.bind_group(&bindings)? })
    }

    pub fn reborrow(&mut self) -> DrawListBuilder<'_> {
        DrawListBuilder { assets: self.assets, ..*self }
    }

    pub fn screen_bounds(&self) -> ScreenBounds {
        self.binder.bounds
    }

    /// The steps of `stage` that can reach `region`, in the order of submission.
    pub fn stage(
        &mut self,
        recorder: &mut Recorder,
        stage: Stage,
        region: Rect,
        numbering: Numbering,
    ) -> Result<DrawList<'frame>> {
        let steps = &self.binder.inputs.scene.steps;
        let batches = self.assets.batches(steps);
        let stage = &batches.stages[stage as usize];
        let mut list = self.begin(recorder, region, numbering);
        let mut material = None;
        for batch in &stage.batches {
            material = material.filter(|_| batch.shares_material);
            match &steps[batch.first_step] {
                Step::Clear(clear) => list.commands.push(Command::Clear(*clear)),
                Step::Draw(draw) if batch.objects.is_empty() => {
                    list.add_item(DrawItem::new(draw, Some(batch.first_step)), &mut material)?
                }
                Step::Draw(draw) => {
                    list.add_batch(batch, &stage.objects[batch.objects.clone()], draw, &mut material)?
                }
            }
        }
        list.finish(region)
    }

    /// Those of `items` that can reach `region`, in the order given.
    pub fn items<'item>(
        &mut self,
        recorder: &mut Recorder,
        region: Rect,
        items: impl IntoIterator<Item = DrawItem<'item>>,
    ) -> Result<DrawList<'frame>> {
        let mut list = self.begin(recorder, region, Numbering::Unnumbered);
        let mut materials = HashMap::new();
        let mut previous = None;
        for item in items {
            let shared = || {
                previous
                    .filter(|&(draw, _)| can_share_material_binding(draw, item.draw))
                    .and_then(|(_, material)| material)
            };
            let material = materials.entry(std::ptr::from_ref(item.draw)).or_insert_with(shared);
            list.add_item(item, material)?;
            previous = Some((item.draw, *material));
        }
        list.finish(region)
    }

    pub fn load_estimate(&mut self) -> LoadEstimate {
        let batches = self.assets.batches(&self.binder.inputs.scene.steps);
        LoadEstimate::new(self.binder.inputs, &batches.stages[Stage::Translucent as usize])
    }

    /// The translucent draws that can reach `region`, for a compute shader.
    pub fn instances(
        &mut self,
        recorder: &mut Recorder,
        region: Rect,
    ) -> Result<Result<Option<InstanceList>, Obstacle>> {
        InstanceList::new(recorder, self.assets, self.binder, region)
    }

    fn begin<'a>(
        &'a mut self,
        recorder: &'a mut Recorder,
        region: Rect,
        numbering: Numbering,
    ) -> PartialList<'a, 'frame> {
        self.assets.instances.clear();
        PartialList {
            binder: self.binder,
            assets: self.assets,
            frame_group: self.frame_group,
            recorder: recorder.reborrow(),
            frustum: Frustum::new(self.binder.inputs.view, self.binder.target.viewport, region),
            numbering,
            materials: Vec::new(),
            commands: Vec::new(),
            indices: Vec::new(),
            number_count: 0,
            volume_culls: HashMap::new(),
        }
    }
}

/// A draw list while it is being built.
struct PartialList<'a, 'frame> {
    binder: MaterialBinder<'frame>,
    assets: &'a mut Assets,
    frame_group: BindGroup,
    recorder: Recorder<'a>,
    frustum: Frustum,
    numbering: Numbering,
    materials: Vec<MaterialBinding>,
    commands: Vec<Command>,
    indices: Vec<u32>,
    number_count: u64,
    volume_culls: HashMap<*const Draw, CullMode>,
}

impl<'frame> PartialList<'_, 'frame> {
    fn new_material(&mut self, draw: &Draw, shading: Option<ShadingOverride>) -> Result<usize> {
        self.materials.push(self.binder.bind(
            &mut self.recorder,
            self.assets,
            draw,
            shading,
            self.numbering,
        )?);
        Ok(self.materials.len() - 1)
    }

    /// `material` is made on first use, so that a draw that is out of view costs nothing.
    fn shared_material(&mut self, draw: &Draw, material: &mut Option<usize>) -> Result<usize> {
        let found = material.map_or_else(|| self.new_material(draw, None), Ok)?;
        Ok(*material.insert(found))
    }

    fn layout(&self, draw: &Draw) -> MeshLayout {
        MeshLayout::of(draw, self.numbering == Numbering::ByPrimitive)
    }

    /// A hull reaches beyond its mesh's bounds, and the frustum is in the world.
    fn can_cull(&self, draw: &Draw) -> bool {
        draw.space == Space::World
            && !self.layout(draw).is_hull()
            && draw.state.screen_offset == Vec2::ZERO
            && !self.recorder.is_dry_run()
    }

    fn culls_triangles(&self, draw: &Draw, mesh: &Mesh) -> bool {
        self.recorder.device().workarounds().cull_triangles_on_cpu
            && self.can_cull(draw)
            && mesh.data().indices.len() >= 3 * MIN_TRIANGLES_TO_CULL
    }

    /// Adds the indices of the triangles that may be in view, unless most are.
    fn cull_triangles(
        &mut self,
        mesh: &Mesh,
        layout: MeshLayout,
        model_view: &Affine3A,
    ) -> Option<Range<u32>> {
        let kept = self.frustum.triangles_in_view(model_view, mesh)?;
        let ranked = (layout == MeshLayout::Ranked).then(|| self.assets.ranked_indices(mesh));
        let triangles = ranked.as_deref().unwrap_or(&mesh.data().indices).as_chunks::<3>().0;
        let start = self.indices.len() as u32;
        self.indices.extend(kept.iter().flat_map(|&number| triangles[number as usize]));
        Some(start..self.indices.len() as u32)
    }

    fn select_primitives(
        &mut self,
        mesh: &Mesh,
        layout: MeshLayout,
        primitives: &[u32],
    ) -> Result<Range<u32>> {
        let count = mesh.primitive_count();
        let start = self.indices.len() as u32;
        for &primitive in primitives {
            ensure_usage!(
                (primitive as usize) < count,
                "a mesh of {count} primitives has no number {primitive}"
            );
            layout.push_indices(mesh.data(), primitive, &mut self.indices);
        }
        Ok(start..self.indices.len() as u32)
    }

    fn add_batch(
        &mut self,
        batch: &Batch,
        objects: &[StaticObject],
        draw: &Draw,
        material: &mut Option<usize>,
    ) -> Result<()> {
        let FrameInputs { scene, view, overrides, .. } = self.binder.inputs;
        let world_to_view = DAffine3::from_mat4(view.world_to_view);
        let layout = self.layout(draw);
        let center = draw.mesh.bounds().map_or(Vec3::ZERO, |bounds| bounds.center()).into();
        let can_cull = self.can_cull(draw);
        let culls_triangles = self.culls_triangles(draw, &draw.mesh);
        let mesh = self.binder.faces.mesh(&draw.mesh);
        let mut shared_call = None;
        for object in objects {
            let step = object.step as usize;
            let model_view = (world_to_view * object.transform.as_daffine3()).as_affine3a();
            let own = || scene.steps[step].as_draw().unwrap_or(draw);
            let may_be_inside = || self.recorder.is_dry_run() || view.cull(own()) != draw.state.cull;
            if overrides.contains_key(&step) || (draw.state.is_volume && may_be_inside()) {
                self.add_item(DrawItem::new(own(), Some(step)), material)?;
                continue;
            }
            if can_cull && self.frustum.misses(&model_view, center, object.radius) {
                continue;
            }
            let call = match &mut shared_call {
                Some(call) => call,
                None => {
                    let material = self.shared_material(draw, material)?;
                    let state = CallState {
                        material,
                        part: draw.state.blend.parts()[0],
                        mirrored: batch.mirrored,
                        cull: None,
                    };
                    let geometry = self.assets.geometry(&mut self.recorder, mesh, layout)?;
                    shared_call.insert(Call { state, geometry, index_override: None })
                }
            };
            if culls_triangles {
                call.index_override = self.cull_triangles(mesh, layout, &model_view);
            }
            self.add_instance(call, &model_view, object.color, Some(step));
        }
        Ok(())
    }

    fn add_item(&mut self, item: DrawItem, material: &mut Option<usize>) -> Result<()> {
        let FrameInputs { view, overrides, .. } = self.binder.inputs;
        let draw = item.draw;
        let own_mesh = view.mesh(draw);
        // A draw that a method has made has no entries in the table.
        let mesh = if item.step.is_some() { self.binder.faces.mesh(&own_mesh) } else { &own_mesh };
        let Some(bounds) = mesh.bounds() else { return Ok(()) };
        let pose = view.pose(draw);
        let model_view = Affine3A::from_mat4(pose.model_view);
        if self.can_cull(draw)
            && self.frustum.misses(
                &model_view,
                bounds.center().into(),
                bounding_radius(&model_view, bounds.size()),
            )
        {
            return Ok(());
        }
        let layout = self.layout(draw);
        let overridden = item.step.and_then(|step| overrides.get(&step));
        let (geometry, index_override) = match overridden.and_then(|overridden| overridden.geometry.clone()) {
            Some(geometry) => {
                ensure_usage!(item.primitives.is_none(), "a host's geometry can only be drawn whole");
                (geometry, None)
            }
            None => {
                let index_override = match item.primitives {
                    Some(primitives) => Some(self.select_primitives(mesh, layout, primitives)?),
                    None if self.culls_triangles(draw, mesh) => {
                        self.cull_triangles(mesh, layout, &model_view)
                    }
                    None => None,
                };
                (self.assets.geometry(&mut self.recorder, mesh, layout)?, index_override)
            }
        };
        let material = match overridden.and_then(|overridden| overridden.shading.clone()) {
            Some(shading) => self.new_material(draw, Some(shading))?,
            None => self.shared_material(draw, material)?,
        };
        let volume_cull = || *self.volume_culls.entry(draw).or_insert_with(|| view.cull(draw));
        let state = CallState {
            material,
            part: draw.state.blend.parts()[0],
            mirrored: pose.mirrored,
            cull: item.cull.or_else(|| draw.state.is_volume.then(volume_cull)),
        };
        let call = Call { state, geometry, index_override };
        self.add_instance(&call, &model_view, pose.color, item.step);
        if draw.state.is_volume && self.recorder.is_dry_run() {
            for cull in [CullMode::Front, CullMode::Back] {
                let state = CallState { cull: Some(cull), ..state };
                self.add_instance(&Call { state, ..call.clone() }, &model_view, pose.color, item.step);
            }
        }
        Ok(())
    }

    /// Adds it once for each part of its blend mode.
    fn add_instance(&mut self, call: &Call, model_view: &Affine3A, color: Vec4, step: Option<usize>) {
        let first_entry = step.map_or(0, |step| self.binder.faces.first_entry(step));
        let step = step.unwrap_or(0);
        let rows = Mat4::from(*model_view).transpose().to_cols_array_2d();
        let material = &self.materials[call.state.material];
        let color = color.with_w(color.w * material.instance_opacity);
        for &part in material.blend.parts() {
            let number =
                if self.numbering == Numbering::ByPrimitive { self.number_count as u32 } else { step as u32 };
            self.number_count += u64::from(call.geometry.vertex_count);
            self.assets.instances.push(Instance {
                model_view_rows: [rows[0], rows[1], rows[2]],
                color: color.into(),
                numbers: [number, first_entry],
            });
            let end = self.assets.instances.len() as u32;
            let state = CallState { part, ..call.state };
            match self.commands.last_mut() {
                Some(Command::Draw { call: last, instances })
                    if last.state == state
                        && last.index_override == call.index_override
                        && Arc::ptr_eq(&last.geometry, &call.geometry) =>
                {
                    instances.end = end;
                }
                _ => self
                    .commands
                    .push(Command::Draw { call: Call { state, ..call.clone() }, instances: end - 1..end }),
            }
        }
    }

    fn finish(mut self, region: Rect) -> Result<DrawList<'frame>> {
        Ok(DrawList {
            target: self.binder.target,
            region,
            frame_group: self.frame_group,
            instances: self.recorder.write(&self.assets.instances)?,
            indices: self.recorder.write(&self.indices)?,
            materials: self.materials,
            commands: self.commands,
            number_count: self.number_count,
            numbering: self.numbering,
        })
    }
}
