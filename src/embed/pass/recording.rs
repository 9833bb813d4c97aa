//! Records what comes before, between and after a host's rounds.

use super::demand::Demand;
use super::description::{PassDesc, PassView, RenderPassKind, Round};
use super::shader_check::ShaderKind;
use super::weighted::WeightedFrame;
use crate::draw::RenderTarget;
use crate::embed::projection::HostProjection;
use crate::error::{Error, Result, ensure_usage};
use crate::gpu::{
    Buffer, Capability, DepthUse, Device, HostRendering, OpenHostPass, Pass, Recorder, ResourcePool,
    depth_format,
};
use crate::oit::a_buffer::{Lists, PendingStatus, Rounds, region_uniform};
use crate::oit::{depth_range, sum_formats};
use crate::settings::{Method, check_memory_multiple};
use crate::shaders::list_layout::{self as glsl, Region};
use ash::vk;

/// Without distances from the host, weights are spread up to this many times the near plane's.
const DEFAULT_DISTANCE_RATIO: f32 = 1e3;

enum Layers {
    Lists(Lists, Rounds),
    Weighted(WeightedFrame),
}

/// A frame between `begin` and `resolve`.
pub(super) struct OpenFrame {
    layers: Layers,
    pub pass: OpenHostPass,
}

pub(super) struct Resolved {
    /// With the later rounds that were recorded. `None` for `weighted`.
    pub status: Option<(PendingStatus, u32)>,
    pub bytes: u64,
    /// Whether it had only the rounds that the last frames needed.
    pub follows_demand: bool,
}

/// What records a frame, in a host's commands or in a dry run.
pub(super) struct PassState {
    pub device: Device,
    pub desc: PassDesc,
    pub rendering: HostRendering,
    pool: ResourcePool,
    pub demand: Demand,
}

impl PassState {
    /// `desc` has passed its check, and images can have its formats.
    pub fn new(device: &Device, desc: &PassDesc) -> Result<Self> {
        let rendering = match desc.render_pass {
            RenderPassKind::Dynamic => HostRendering::Dynamic,
            RenderPassKind::Host => HostRendering::Own,
            RenderPassKind::Classic => HostRendering::classic(
                device,
                &color_formats(device, desc),
                desc.depth_format,
                desc.samples.as_raw(),
            )?,
        };
        let pool = ResourcePool::new(device);
        Ok(Self { device: device.clone(), desc: desc.clone(), rendering, pool, demand: Demand::default() })
    }

    /// After commands that may never run, so that no barrier relies on them.
    pub fn forget(&mut self) {
        self.pool = ResourcePool::new(&self.device);
        self.demand = Demand::default();
    }

    pub fn begin(
        &mut self,
        recorder: &mut Recorder,
        target: &RenderTarget,
        view: &PassView,
    ) -> Result<OpenFrame> {
        // The w of a projection comes from z alone, or is 1.
        let [x, y, z, w] = view.projection.row(3).to_array();
        ensure_usage!(
            x == 0.0 && y == 0.0 && (z == 0.0 || w == 0.0),
            "the view's projection must be column-major, and must not include the view matrix"
        );
        let projection = HostProjection::new(
            view.projection.as_dmat4(),
            target.viewport.reversed_depth,
            view.is_left_handed,
        )?;
        let is_usable = |[near, far]: [f32; 2]| near.is_finite() && far.is_finite() && near <= far;
        ensure_usage!(
            view.distances.is_none_or(is_usable),
            "a view's distances must be finite, with the least first"
        );
        let uniform = self.uniform(target, view, &projection);
        self.pool.begin_frame(target.depth.desc().size);
        if self.desc.method == Method::Weighted {
            let frame = WeightedFrame::new(&mut self.pool, target, uniform)?;
            let pass = self.open(recorder, target, frame.pass(), None)?;
            return Ok(OpenFrame { layers: Layers::Weighted(frame), pass });
        }
        let near_plane = projection.planes()[0];
        let sort_depths =
            view.distances.map(|both| both.map(|it| projection.sort_depth_at(it.max(near_plane))));
        let place = (target.viewport.rect, uniform, sort_depths);
        let (lists, rounds) = self.demand.begin(recorder, &mut self.pool, &self.desc, view, place)?;
        let pass = self.open(recorder, target, lists.store_pass("store"), None)?;
        Ok(OpenFrame { layers: Layers::Lists(lists, rounds), pass })
    }

    /// What the host's shader is told of its frame.
    fn uniform(&self, target: &RenderTarget, view: &PassView, projection: &HostProjection) -> Region {
        let is_orthographic = projection.is_orthographic();
        let [near, far] = projection.planes();
        let default_far = if is_orthographic { far } else { far.min(near * DEFAULT_DISTANCE_RATIO) };
        let workarounds = self.device.workarounds();
        let options = [
            (glsl::IS_ORTHOGRAPHIC, is_orthographic),
            (glsl::IS_REVERSED, target.viewport.reversed_depth),
            (glsl::HAS_HALF_SUMS, !self.device.info().has(Capability::Float32Blend)),
            (glsl::HAS_ONE_DEPTH, workarounds.one_depth_per_pixel),
            (glsl::HAS_CENTERED_W, workarounds.one_w_per_pixel),
        ];
        let distances = view.distances.unwrap_or([near, default_far]);
        Region {
            signature: ShaderKind::of(&self.desc).signature(),
            options: options.into_iter().map(|(bit, is_set)| bit * u32::from(is_set)).sum(),
            depth_range: depth_range(distances, is_orthographic, |distance| projection.depth_at(distance)),
            ..region_uniform(target.viewport.rect)
        }
    }

    fn open(
        &self,
        recorder: &mut Recorder,
        target: &RenderTarget,
        pass: Pass,
        condition: Option<(&Buffer, u64)>,
    ) -> Result<OpenHostPass> {
        let pass = pass.depth(&target.depth, DepthUse::ReadOnly).oriented_viewport(target.viewport);
        let condition = condition.filter(|_| self.device.has_conditional_rendering());
        recorder.begin_host_pass(&pass, &self.rendering, [target.color(), &target.depth], condition)
    }

    pub fn resolve(
        &self,
        recorder: &mut Recorder,
        target: &RenderTarget,
        frame: OpenFrame,
        draw: &mut dyn FnMut(Round),
    ) -> Result<Resolved> {
        recorder.end_host_pass(frame.pass, &self.rendering);
        let bytes = self.pool.image_bytes() + self.pool.buffer_bytes();
        let (first, rounds) = match frame.layers {
            Layers::Weighted(sums) => {
                return sums.composite(recorder, target).map(|()| Resolved {
                    status: None,
                    bytes,
                    follows_demand: false,
                });
            }
            Layers::Lists(lists, rounds) => (lists, rounds),
        };
        rounds.finish(recorder, target, &first)?;
        for number in 1..=rounds.later_rounds() {
            let lists = first.in_round(number);
            rounds.begin_later(recorder, &lists)?;
            let pass =
                self.open(recorder, target, lists.store_pass("store"), Some(rounds.condition(number)))?;
            draw(Round { number, descriptor_set: pass.set });
            recorder.end_host_pass(pass, &self.rendering);
            rounds.finish(recorder, target, &lists)?;
        }
        let status = first.download_stamped_status(recorder)?;
        Ok(Resolved {
            status: Some((status, rounds.later_rounds())),
            bytes,
            follows_demand: self.demand.is_followed,
        })
    }
}

/// Of the attachments that the host's draws write to.
pub(super) fn color_formats(device: &Device, desc: &PassDesc) -> Vec<vk::Format> {
    vec![sum_formats(device.info())[0]; if desc.method == Method::Weighted { 2 } else { 0 }]
}

pub(super) fn check(device: &Device, desc: &PassDesc) -> Result<()> {
    let info = device.info();
    let kind = ShaderKind::of(desc);
    let problem = if !matches!(desc.method, Method::ABuffer | Method::Weighted) {
        Some(format!("a host's own pipelines can use a-buffer or weighted, not {}", desc.method))
    } else if kind == ShaderKind::Weighted && desc.render_pass == RenderPassKind::Host {
        Some(
            "weighted draws to attachments of Pellucid's, so its render pass cannot be the host's own".into(),
        )
    } else if depth_format(desc.depth_format).is_none() {
        Some(format!("{:?} is not a depth format", desc.depth_format))
    } else if depth_format(desc.color_format).is_some() {
        Some(format!("{:?} is not a colour format", desc.color_format))
    } else {
        check_memory_multiple(desc.memory_multiple).err()
    };
    problem.map_or(Ok(()), |problem| Err(Error::Settings(problem)))?;
    info.require_samples(desc.samples.as_raw())?;
    let needs = [
        (Capability::FragmentAtomics, kind != ShaderKind::Weighted, "a-buffer, unlike weighted,"),
        (Capability::SampleShading, desc.samples.as_raw() > 1, "a multisampled pass"),
        (Capability::PostDepthCoverage, kind == ShaderKind::PostDepthCoverage, "this pass"),
    ];
    let mut needs = needs.into_iter().filter(|need| need.1);
    needs.try_for_each(|(capability, _, user)| info.require(capability, || user.into()))
}
