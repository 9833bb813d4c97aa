//! Turns a scene's steps into draw lists: culls, uploads, and joins copies of a mesh into one call.

use super::Canvas;
use super::assets::Assets;
use super::catalog::{Catalog, Group, bounding_radius, look_alike};
use super::draw_list::{CallState, Command, DrawList};
use super::look::{Look, Numbering};
use super::mesh_forms::Form;
use super::reach::Reach;
use super::stages::Job;
use super::uniforms::{FrameUniform, Instance, fog_table};
use crate::error::Result;
use crate::gpu::{BindGroup, Binding, Geometry, Recorder, Rect};
use crate::scene::{Draw, Space, Stage, Step};
use crate::state::CullMode;
use glam::{Affine3A, DAffine3, Mat4, UVec2, Vec3, Vec3A, Vec4};
use std::collections::HashMap;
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

/// The four sides of the view through a part of the picture: the x, y, z and w of all four planes.
struct Frustum(Mat4);

impl Frustum {
    fn new(job: &Job, canvas: &Canvas, area: Rect) -> Self {
        let viewport = canvas.viewport;
        let [corner, whole, start, size] = [viewport.area.origin, viewport.area.size, area.origin, area.size]
            .map(|pair| UVec2::from(pair).as_vec2());
        // A pixel more on each side covers snapping and rounding.
        let [mut low, mut high] =
            [start - 1.0, start + size + 1.0].map(|edge| (edge - corner) / whole * 2.0 - 1.0);
        if viewport.flipped {
            (low.y, high.y) = (-high.y, -low.y);
        }
        let [x, y, w] = [0, 1, 3].map(|row| job.view.projection.row(row));
        let planes = [x - w * low.x, w * high.x - x, y - w * low.y, w * high.y - y]
            .map(|plane| plane / plane.truncate().length());
        Self(Mat4::from_cols(planes[0], planes[1], planes[2], planes[3]).transpose())
    }

    fn misses(&self, model_view: &Affine3A, middle: Vec3A, radius: f32) -> bool {
        let distances = self.0 * model_view.transform_point3a(middle).extend(1.0);
        distances.cmplt(Vec4::splat(-1.001 * radius)).any()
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
        let mut call = None;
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
            self.add_instance(state, geometry, &model_view, object.color, step);
        }
        Ok(())
    }

    fn form(&self, draw: &Draw) -> Form {
        Form::of(draw, self.numbering == Numbering::ByPrimitive)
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
        let chosen = piece.primitives.map(|primitives| {
            let start = self.indices.len() as u32;
            primitives
                .iter()
                .for_each(|&primitive| form.push_indices(mesh.data(), primitive, &mut self.indices));
            start..self.indices.len() as u32
        });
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
        for &part in self.looks[state.look].blend.parts() {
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
