//! Turns a scene's steps into draw lists: culls, uploads, and joins copies of a mesh into one call.

use super::Canvas;
use super::assets::Assets;
use super::catalog::{Catalog, Group, bounding_radius, look_alike};
use super::culling::{Frustum, MANY_TRIANGLES};
use super::draw_list::{CallState, Command, DrawList};
use super::look::{Look, Numbering};
use super::mesh_forms::Form;
use super::reach::Reach;
use super::stages::Job;
use super::uniforms::{FrameUniform, Instance, fog_table};
use crate::error::Result;
use crate::gpu::{BindGroup, Binding, DeviceKind, Geometry, Recorder, Rect};
use crate::scene::{Draw, Mesh, Space, Stage, Step};
use crate::state::CullMode;
use glam::{Affine3A, DAffine3, Mat4, Vec3, Vec4};
use std::collections::HashMap;
use std::ops::Range;
use std::sync::Arc;

/// Some or all of a draw, for a method that chooses the order.
#[derive(Clone, Copy)]
pub(crate) struct Piece<'a> {
    pub draw: &'a Draw,
    /// Its place in the scene, unless the method made it.
    pub step: Option<usize>,
    pub cull: Option<CullMode>,
    /// `None` for all, in their own order.
    pub primitives: Option<&'a [u32]>,
}

impl<'a> Piece<'a> {
    pub fn whole(step: usize, draw: &'a Draw) -> Self {
        Self { draw, step: Some(step), cull: None, primitives: None }
    }
}

pub(super) struct Lister<'a> {
    pub job: &'a Job<'a>,
    pub canvas: &'a Canvas,
    pub reach: Reach,
    assets: &'a mut Assets,
    frame_group: BindGroup,
}

struct Builder<'b, 'a> {
    lister: &'b mut Lister<'a>,
    recorder: &'b mut Recorder,
    frustum: Frustum,
    numbering: Numbering,
    looks: Vec<Look>,
    commands: Vec<Command>,
    indices: Vec<u32>,
    numbers: u64,
}

impl<'a> Lister<'a> {
    pub fn new(
        recorder: &mut Recorder,
        assets: &'a mut Assets,
        job: &'a Job<'a>,
        canvas: &'a Canvas,
    ) -> Result<Self> {
        let uniform = recorder.write(&[bytemuck::bytes_of(&FrameUniform::new(
            job.scene,
            job.view,
            canvas.viewport,
        ))])?;
        let fog = recorder.write(&[bytemuck::cast_slice(&fog_table(job.scene, job.view))])?;
        let frame_group = recorder.bind_group(&[Binding::Uniform(uniform), Binding::Table(fog)])?;
        Ok(Self { job, canvas, reach: Reach::new(job, canvas), assets, frame_group })
    }

    fn builder<'b>(
        &'b mut self,
        recorder: &'b mut Recorder,
        area: Rect,
        numbering: Numbering,
    ) -> Builder<'b, 'a> {
        self.assets.instances.clear();
        let frustum = Frustum::new(self.job, self.canvas, area);
        Builder {
            lister: self,
            recorder,
            frustum,
            numbering,
            looks: Vec::new(),
            commands: Vec::new(),
            indices: Vec::new(),
            numbers: 0,
        }
    }

    /// What of `stage` can reach `area`, in the order of submission.
    pub fn stage(
        &mut self,
        recorder: &mut Recorder,
        stage: Stage,
        area: Rect,
        numbering: Numbering,
    ) -> Result<DrawList> {
        let (job, catalog) = (self.job, self.assets.catalog(&self.job.scene.steps));
        let mut builder = self.builder(recorder, area, numbering);
        let mut look = None;
        for group in &catalog.stages[stage as usize] {
            look = look.filter(|_| group.continues_look);
            match &job.scene.steps[group.first_step] {
                Step::Clear(clear) => builder.commands.push(Command::Clear(*clear)),
                Step::Draw(draw) if group.objects.is_empty() => {
                    builder.add_piece(Piece::whole(group.first_step, draw), &mut look)?
                }
                Step::Draw(draw) => builder.add_group(&catalog, group, draw, &mut look)?,
            }
        }
        builder.finish()
    }

    pub fn pieces<'p>(
        &mut self,
        recorder: &mut Recorder,
        area: Rect,
        pieces: impl IntoIterator<Item = Piece<'p>>,
    ) -> Result<DrawList> {
        let mut builder = self.builder(recorder, area, Numbering::Unnumbered);
        let (mut looks, mut last) = (HashMap::new(), None);
        for piece in pieces {
            let like_last =
                || last.filter(|&(draw, _)| look_alike(draw, piece.draw)).and_then(|(_, look)| look);
            let look = looks.entry(std::ptr::from_ref(piece.draw)).or_insert_with(like_last);
            builder.add_piece(piece, look)?;
            last = Some((piece.draw, *look));
        }
        builder.finish()
    }
}

impl Builder<'_, '_> {
    fn new_look(&mut self, draw: &Draw, own_shading: Option<super::OwnShading>) -> Result<usize> {
        let Lister { job, canvas, reach, assets, .. } = self.lister;
        self.looks.push(Look::new(
            self.recorder,
            assets,
            (job, canvas, *reach),
            draw,
            own_shading,
            self.numbering,
        )?);
        Ok(self.looks.len() - 1)
    }

    /// `look` is made on first use, so that a draw that is out of view costs nothing.
    fn shared_look(&mut self, draw: &Draw, look: &mut Option<usize>) -> Result<usize> {
        let found = look.map_or_else(|| self.new_look(draw, None), Ok)?;
        Ok(*look.insert(found))
    }

    fn add_group(
        &mut self,
        catalog: &Catalog,
        group: &Group,
        draw: &Draw,
        look: &mut Option<usize>,
    ) -> Result<()> {
        let (job, objects) = (self.lister.job, &catalog.objects[group.objects.clone()]);
        let (world_to_view, form) = (DAffine3::from_mat4(job.view.world_to_view), self.form(draw));
        let middle = draw.mesh.bounds().map_or(Vec3::ZERO, |bounds| bounds.center()).into();
        let (is_trimmed, mut call) = (self.trims(draw, &draw.mesh), None);
        for object in objects {
            let step = object.step as usize;
            if !job.overrides.is_empty() && job.overrides.contains_key(&step) {
                self.add_piece(Piece::whole(step, job.scene.steps[step].as_draw().unwrap_or(draw)), look)?;
                continue;
            }
            let model_view = (world_to_view * object.transform.as_daffine3()).as_affine3a();
            if form != Form::Hull && self.frustum.misses(&model_view, middle, object.radius) {
                continue;
            }
            let (state, geometry) = match &call {
                Some(call) => call,
                None => {
                    let (look, part) = (self.shared_look(draw, look)?, draw.state.blend.parts()[0]);
                    let state = CallState { look, part, mirrored: group.mirrored, cull: None, chosen: None };
                    call.insert((state, self.lister.assets.geometry(self.recorder, &draw.mesh, form)?))
                }
            };
            if is_trimmed {
                let state = CallState { chosen: self.trim(&draw.mesh, form, &model_view), ..state.clone() };
                self.add_instance(&state, geometry, &model_view, object.color, step);
            } else {
                self.add_instance(state, geometry, &model_view, object.color, step);
            }
        }
        Ok(())
    }

    fn form(&self, draw: &Draw) -> Form {
        Form::of(draw, self.numbering == Numbering::ByPrimitive)
    }

    /// Whether to pick out the triangles that are in view. A GPU drops the others faster than we can.
    fn trims(&self, draw: &Draw, mesh: &Mesh) -> bool {
        self.recorder.device().info.kind == DeviceKind::Software
            && (draw.space == Space::World && self.form(draw) != Form::Hull)
            && mesh.data().indices.len() >= 3 * MANY_TRIANGLES
    }

    fn trim(&mut self, mesh: &Mesh, form: Form, model_view: &Affine3A) -> Option<Range<u32>> {
        let kept = self.frustum.triangles_in_view(model_view, mesh)?;
        let ranked = (form == Form::Ranked).then(|| self.lister.assets.ranked_indices(mesh));
        let triangles = ranked.as_deref().unwrap_or(&mesh.data().indices).as_chunks::<3>().0;
        let start = self.indices.len() as u32;
        self.indices.extend(kept.iter().flat_map(|&number| triangles[number as usize]));
        Some(start..self.indices.len() as u32)
    }

    fn add_piece(&mut self, piece: Piece, look: &mut Option<usize>) -> Result<()> {
        let (job, draw, form) = (self.lister.job, piece.draw, self.form(piece.draw));
        let (mesh, pose) = (draw.mesh_at(job.view.time), job.view.pose(draw));
        let (Some(bounds), model_view) = (mesh.bounds(), Affine3A::from_mat4(pose.model_view)) else {
            return Ok(());
        };
        let radius = bounding_radius(&model_view, bounds.size());
        if draw.space == Space::World
            && form != Form::Hull
            && self.frustum.misses(&model_view, bounds.center().into(), radius)
        {
            return Ok(());
        }
        let own = piece.step.and_then(|step| job.overrides.get(&step));
        let geometry = match own.and_then(|own| own.geometry.clone()) {
            Some(geometry) => geometry,
            None => self.lister.assets.geometry(self.recorder, &mesh, form)?,
        };
        let look = match own.and_then(|own| own.shading.clone()) {
            Some(shading) => self.new_look(draw, Some(shading))?,
            None => self.shared_look(draw, look)?,
        };
        let is_own_mesh = own.is_none_or(|own| own.geometry.is_none());
        let chosen = match piece.primitives {
            Some(primitives) => {
                let start = self.indices.len() as u32;
                for &primitive in primitives {
                    form.push_indices(mesh.data(), primitive, &mut self.indices);
                }
                Some(start..self.indices.len() as u32)
            }
            None if is_own_mesh && self.trims(draw, &mesh) => self.trim(&mesh, form, &model_view),
            None => None,
        };
        let state = CallState {
            look,
            part: draw.state.blend.parts()[0],
            mirrored: pose.mirrored,
            cull: piece.cull,
            chosen,
        };
        self.add_instance(&state, &geometry, &model_view, pose.color, piece.step.unwrap_or(0));
        Ok(())
    }

    fn add_instance(
        &mut self,
        state: &CallState,
        geometry: &Arc<Geometry>,
        model_view: &Affine3A,
        color: Vec4,
        step: usize,
    ) {
        let rows = Mat4::from(*model_view).transpose().to_cols_array_2d();
        let look = &self.looks[state.look];
        let color = color.with_w(color.w * look.instance_opacity);
        for &part in look.blend.parts() {
            let all = &mut self.lister.assets.instances;
            let number =
                if self.numbering == Numbering::ByPrimitive { self.numbers as u32 } else { step as u32 };
            self.numbers += u64::from(geometry.vertices);
            all.push(Instance { model_view_rows: [rows[0], rows[1], rows[2]], color: color.into(), number });
            let (state, end) = (CallState { part, ..state.clone() }, all.len() as u32);
            match self.commands.last_mut() {
                Some(Command::Draw { state: last, geometry: its, instances })
                    if *last == state && Arc::ptr_eq(its, geometry) =>
                {
                    instances.end = end
                }
                _ => self.commands.push(Command::Draw {
                    state,
                    geometry: geometry.clone(),
                    instances: end - 1..end,
                }),
            }
        }
    }

    fn finish(self) -> Result<DrawList> {
        Ok(DrawList {
            frame_group: self.lister.frame_group,
            instances: self.recorder.write(&[bytemuck::cast_slice(&self.lister.assets.instances)])?,
            indices: self.recorder.write(&[bytemuck::cast_slice(&self.indices)])?,
            channels: self.lister.canvas.colors.iter().map(|color| color.1).collect(),
            looks: self.looks,
            commands: self.commands,
            numbers: self.numbers,
        })
    }
}
