//! What a method records its passes through.

use super::frame_info::{FrameInfo, SyncMode};
use super::gate::GatedDraws;
use super::outcome::Outcome;
use crate::draw::{
    DrawItem, DrawList, DrawListBuilder, FragmentProgram, InstanceList, LoadEstimate, Numbering, Obstacle,
};
use crate::error::{Error, Result, ensure_usage};
use crate::gpu::{
    Buffer, BufferUse, Capability, DepthUse, Image, ImageDesc, Load, Pass, Recorder, Rect, ResourcePool,
};
use crate::scene::Stage;
use crate::settings::Method;
use crate::shaders::{check_surface_shader, composite, draw_fullscreen, entry, fullscreen_pipeline, surface};
use ash::vk;

/// Gives a [`TransparencyMethod`](crate::oit::TransparencyMethod) its images, draw lists and passes.
///
/// Descriptor set 0 is the method's own. The renderer binds sets 1 and 2 for the shading function.
///
/// ```
#[doc = method_example!()]
/// # macro_rules! spirv {
/// #     ($name:literal) => { include_bytes!(concat!(env!("CARGO_MANIFEST_DIR"), "/examples/shaders/spv/", $name, ".spv")) };
/// # }
/// struct Average([Shader; 2]);
///
/// impl TransparencyMethod for Average {
///     fn record(&mut self, context: &mut Context, region: Rect) -> Result<()> {
///         let sums = context.image("sums", ash::vk::Format::R16G16B16A16_SFLOAT)?;
///         let counts = context.image("counts", ash::vk::Format::R16_SFLOAT)?;
///         let list = context.draw_list(region, Numbering::Unnumbered)?;
///         let sum = FragmentProgram::new(&self.0[0]).with_output(BlendState::PLUS).with_output(BlendState::PLUS);
///         context.draw(Pass::new("sum").color(&sums, Load::ZERO).color(&counts, Load::ZERO), &list, &sum)?;
///
///         let pass = Pass::new("composite").bind(0, Binding::fetched(&sums)).bind(1, Binding::fetched(&counts));
///         context.composite(pass, region, &FragmentProgram::new(&self.0[1]))
///     }
/// }
///
/// // SAFETY: glslc compiled both from `shader_source` of this release.
/// let shaders = unsafe {
///     [Shader::from_spirv("sum", spirv!("own_method_sum"))?, Shader::from_spirv("mean", spirv!("own_method_composite"))?]
/// };
/// let [red, _, blue, _] = frame_of(&scene, Average(shaders))?.picture.pixel(4, 4).to_array();
/// assert!((red - 0.375).abs() < 1e-3 && red == blue);
/// # Ok::<(), pellucid::Error>(())
/// ```
pub struct Context<'frame> {
    frame: FrameInfo<'frame>,
    recorder: Recorder<'frame>,
    builder: DrawListBuilder<'frame>,
    pool: &'frame mut ResourcePool,
    pub(crate) outcome: &'frame mut Outcome,
    /// Set within [`Self::gated`].
    gate: Option<GatedDraws>,
}

impl<'frame> Context<'frame> {
    pub(crate) fn new(
        frame: FrameInfo<'frame>,
        recorder: Recorder<'frame>,
        builder: DrawListBuilder<'frame>,
        pool: &'frame mut ResourcePool,
        outcome: &'frame mut Outcome,
    ) -> Self {
        Self { frame, recorder, builder, pool, outcome, gate: None }
    }

    /// The scene, the camera, the settings and the device.
    pub fn frame(&self) -> FrameInfo<'frame> {
        self.frame
    }

    /// The low-level API, for fills, read-backs, compute passes and passes on the method's own images.
    pub fn recorder(&mut self) -> Recorder<'_> {
        self.recorder.reborrow()
    }

    /// An image with the frame's size and samples, whose contents are undefined. Each name is one image,
    /// which is kept from frame to frame and counted in the report.
    pub fn image(&mut self, name: &'static str, format: vk::Format) -> Result<Image> {
        let desc = ImageDesc { format, ..self.frame.target.depth.desc() };
        self.with_pool(|pool| pool.image(name, desc))
    }

    /// A buffer that is kept and counted as an [image](Self::image) is. It is up to the method to keep its
    /// buffers within [`Settings::memory`](crate::Settings::memory).
    pub fn buffer(&mut self, name: &'static str, bytes: u64, purpose: BufferUse) -> Result<Buffer> {
        self.with_pool(|pool| pool.buffer(name, bytes, purpose))
    }

    /// The translucent draws that can reach `region`, in the order of submission.
    pub fn draw_list(&mut self, region: Rect, numbering: Numbering) -> Result<DrawList<'frame>> {
        self.check_region(region)?;
        self.builder.stage(&mut self.recorder, Stage::Translucent, region, numbering)
    }

    /// Those of `items` that can reach `region`, in the order given.
    ///
    /// ```
    #[doc = method_example!()]
    /// struct LastFirst;
    ///
    /// impl TransparencyMethod for LastFirst {
    ///     fn record(&mut self, context: &mut Context, region: Rect) -> Result<()> {
    ///         let items: Vec<DrawItem> = context.frame().translucent_draws().collect();
    ///         let list = context.ordered_draw_list(region, items.into_iter().rev())?;
    ///         context.blend(&list)
    ///     }
    /// }
    /// assert_eq!(frame_of(&scene, LastFirst)?.picture.pixel(4, 4).to_array(), [0.25, 0.0, 0.5, 1.0]);
    /// # Ok::<(), pellucid::Error>(())
    /// ```
    pub fn ordered_draw_list<'item>(
        &mut self,
        region: Rect,
        items: impl IntoIterator<Item = DrawItem<'item>>,
    ) -> Result<DrawList<'frame>> {
        self.check_region(region)?;
        self.builder.items(&mut self.recorder, region, items)
    }

    /// Draws `list` with `program`, whose shader includes `shading.glsl`. `pass` gives the colour
    /// attachments, if any, and the bindings. The base stage's depth and stencil are tested, and not written.
    pub fn draw(&mut self, pass: Pass, list: &DrawList<'frame>, program: &FragmentProgram) -> Result<()> {
        let shader = program.shader();
        check_surface_shader(shader)?;
        let reads_order = shader
            .interface()
            .inputs
            .iter()
            .any(|input| input.is_used && input.location == surface::SUBMISSION_ORDER_LOCATION);
        ensure_usage!(
            !reads_order || list.numbering != Numbering::Unnumbered,
            "{} calls submissionRank(), so its list needs a `Numbering`",
            shader.name()
        );
        self.check_program(&pass, program)?;
        let mut pass = pass.depth(&self.frame.target.depth, DepthUse::ReadOnly);
        if self.gate.is_none() {
            self.outcome.passes += 1;
        } else {
            for (image, value) in pass.take_clears() {
                let clear = Pass::new("clear").color(image, Load::Keep).push_constants(&value);
                self.fullscreen(clear, list.region(), &FragmentProgram::new(&entry::CLEAR))?;
            }
        }
        list.record(
            &mut self.recorder,
            pass.indirect(self.gate.as_ref().map(GatedDraws::list)),
            Some(program),
        )
    }

    /// Blends `list` straight into the frame, in its order.
    pub fn blend(&mut self, list: &DrawList<'frame>) -> Result<()> {
        self.blend_with(Pass::new("blend"), list, FragmentProgram::new(&entry::DIRECT_1))
    }

    /// Blends `list` into the frame with a `program` that has no outputs yet, and the bindings of `pass`.
    /// The frame becomes its [layer output](FragmentProgram::with_layer_output).
    pub fn blend_with(
        &mut self,
        pass: Pass,
        list: &DrawList<'frame>,
        program: FragmentProgram,
    ) -> Result<()> {
        require_no_outputs(&pass, &program)?;
        let (image, channels) = &self.frame.target.colors[0];
        self.draw(pass.color(image, Load::Keep), list, &program.with_masked_layer_output(*channels))
    }

    /// Runs `program` at every pixel of `region`. `pass` gives the attachments and the bindings.
    pub fn fullscreen(&mut self, pass: Pass, region: Rect, program: &FragmentProgram) -> Result<()> {
        self.check_region(region)?;
        self.check_program(&pass, program)?;
        require_own_set_only(program)?;
        let mut constants = self.frame.constants();
        constants.extend(&program.constants)?;
        let pipeline = fullscreen_pipeline(program.shader()).with_constants(constants);
        let pass =
            self.frame.target.confine(pass, region).indirect(self.gate.as_ref().map(GatedDraws::fullscreen));
        draw_fullscreen(
            &mut self.recorder,
            pass,
            &[pipeline.with_attachments(program.attachment_states(false))],
        )
    }

    /// Composites a layer over each sample of `region`. The shader of `program` includes `composite.glsl`,
    /// which takes specialization constant 0. `pass` gives the bindings. The frame is the only output.
    pub fn composite(&mut self, pass: Pass, region: Rect, program: &FragmentProgram) -> Result<()> {
        self.check_region(region)?;
        require_no_outputs(&pass, program)?;
        let has_part = program.shader().interface().constant_ids.contains(&composite::PART);
        ensure_usage!(
            has_part,
            "{} must include composite.glsl and call compositeLayer()",
            program.shader().name()
        );
        self.check_program(&pass, program)?;
        let Some(region) = self.frame.screen_bounds(region) else { return Ok(()) };
        require_own_set_only(program)?;
        self.frame.target.composite(
            &mut self.recorder,
            pass,
            region,
            program,
            self.frame.has_colored_transmission(),
        )
    }

    /// Fails, in the method's name, unless the device has `capability`.
    pub fn require(&self, capability: Capability) -> Result<()> {
        let multisampled = if capability == Capability::SampleShading { " with multisampling" } else { "" };
        self.frame
            .device
            .info()
            .require(capability, || format!("the {} method{multisampled}", self.method_name()))
    }

    /// Adds a line to the report's notes, unless it is there already.
    pub fn note(&mut self, note: impl Into<String>) {
        let note = note.into();
        if !self.outcome.notes.contains(&note) {
            self.outcome.notes.push(note);
        }
    }

    /// Reports that the picture is not the exact one, and why.
    pub fn note_inexact(&mut self, reason: impl Into<String>) {
        self.outcome.exact = false;
        self.note(reason);
    }

    /// Runs what has been recorded and waits for it, so that its read-backs and queries can be read.
    /// It fails unless the frame's mode is [`SyncMode::CanWait`].
    pub fn wait(&mut self) -> Result<()> {
        let mode = self.frame.sync_mode;
        ensure_usage!(
            mode == SyncMode::CanWait,
            "{} cannot wait for the GPU in a frame whose mode is {mode:?}",
            self.method_name()
        );
        self.recorder.submit_and_resume()
    }

    /// Has `check` run when the frame has finished, so that it can read read-backs and queries. If it
    /// returns a reason why the method fell short, the picture is reported as not exact.
    ///
    /// ```
    #[doc = method_example!()]
    /// struct Overflowing;
    ///
    /// impl TransparencyMethod for Overflowing {
    ///     fn record(&mut self, context: &mut Context, _: Rect) -> Result<()> {
    ///         let lost = context.buffer("lost fragments", 4, BufferUse::Storage)?;
    ///         context.recorder().fill(&lost, 4, 7)?;
    ///         let copy = context.recorder().download_buffer(&lost)?;
    ///         context.when_finished(move || Ok((copy.bytes()? != [0; 4]).then(|| "fragments were lost".into())));
    ///         Ok(())
    ///     }
    /// }
    /// assert_eq!(frame_of(&scene, Overflowing)?.report.notes, ["fragments were lost"]);
    /// # Ok::<(), pellucid::Error>(())
    /// ```
    pub fn when_finished(&mut self, check: impl FnOnce() -> Result<Option<String>> + Send + 'static) {
        self.outcome.checks.push(Box::new(check));
    }

    pub(super) fn load_estimate(&mut self) -> LoadEstimate {
        self.builder.load_estimate()
    }

    /// The translucent draws that can reach `region`, for a compute shader.
    pub(super) fn instance_list(&mut self, region: Rect) -> Result<Result<Option<InstanceList>, Obstacle>> {
        self.builder.instances(&mut self.recorder, region)
    }

    /// In place of [`Self::composite`], where [`FrameInfo::can_resolve`]: `program` composites every sample
    /// of a pixel and writes their mean. The result counts once [`Self::keep_resolved`] says so.
    pub(super) fn composite_and_resolve(
        &mut self,
        pass: Pass,
        region: Rect,
        program: &FragmentProgram,
    ) -> Result<()> {
        let Some((region, resolved)) =
            self.frame.screen_bounds(region).zip(self.frame.target.resolved.as_ref())
        else {
            return Ok(());
        };
        self.fullscreen(pass.color(resolved, Load::DontCare), region, program)
    }

    pub(super) fn keep_resolved(&mut self, region: Rect) {
        if let Some(done) = self.frame.screen_bounds(region) {
            self.outcome.unresolved =
                self.outcome.unresolved.iter().flat_map(|part| part.without(done)).collect();
        }
    }

    fn method_name(&self) -> &'static str {
        if self.outcome.method == Method::Custom {
            self.frame.settings().method_name()
        } else {
            self.outcome.method.name()
        }
    }

    /// Whether a method should record without waiting for the GPU. It may choose to if its last frames were steady.
    pub(super) fn goes_without_waits(&mut self, is_steady: bool) -> bool {
        let chooses_to = self.frame.may_redraw && is_steady;
        self.outcome.skipped_waits |= chooses_to;
        chooses_to || self.frame.sync_mode != SyncMode::CanWait
    }

    /// The draws, clears and full-screen passes of `record` then run only while `gate` is open. Any list that it
    /// draws is the gate's.
    pub(super) fn gated(
        &mut self,
        gate: &GatedDraws,
        record: impl FnOnce(&mut Self) -> Result<()>,
    ) -> Result<()> {
        self.gate = Some(gate.clone());
        let recorded = record(self);
        self.gate = None;
        recorded
    }

    /// Counts what `take` takes from the pool in the report.
    pub(super) fn with_pool<T>(&mut self, take: impl FnOnce(&mut ResourcePool) -> T) -> T {
        let taken = take(self.pool);
        let image_bytes = self.pool.image_bytes();
        let bytes = image_bytes + self.pool.buffer_bytes();
        if bytes > self.outcome.peak_bytes {
            self.outcome.peak_bytes = bytes;
            self.outcome.image_bytes = image_bytes;
        }
        taken
    }

    fn check_region(&self, region: Rect) -> Result<()> {
        let whole = self.frame.target.viewport.rect;
        ensure_usage!(whole.contains(region), "the region {region} is empty, or outside the frame's {whole}");
        Ok(())
    }

    fn check_program(&self, pass: &Pass, program: &FragmentProgram) -> Result<()> {
        let shader = program.shader();
        ensure_usage!(
            !pass.has_depth_or_bounds(),
            "the pass of {} cannot have a depth attachment, a viewport or a scissor: those are the frame's",
            shader.name()
        );
        shader.require_push_constants(pass.push_constant_bytes())?;
        // The pipeline would refuse the rest too, but could not name the method.
        if shader.interface().is_per_sample {
            self.require(Capability::SampleShading)?;
        }
        if program.outputs.iter().any(|output| *output != program.outputs[0]) {
            self.require(Capability::IndependentBlend)?;
        }
        let count = pass.color_count();
        if count > self.frame.device.info().limits.color_attachments as usize {
            return Err(Error::Unsupported(format!(
                "{} needs {count} colour attachments for this scene, which the device lacks; use peel",
                self.method_name()
            )));
        }
        Ok(())
    }
}

fn require_no_outputs(pass: &Pass, program: &FragmentProgram) -> Result<()> {
    let has_none = pass.color_count() == 0 && program.outputs.is_empty();
    ensure_usage!(
        has_none,
        "{} draws to the frame, so its pass and its program take no other output",
        program.shader().name()
    );
    Ok(())
}

fn require_own_set_only(program: &FragmentProgram) -> Result<()> {
    let is_surface = program.shader().interface().descriptors.iter().any(|descriptor| descriptor.set != 0);
    ensure_usage!(
        !is_surface,
        "{} uses a descriptor set other than 0, as shading.glsl does, so it is only for drawing lists",
        program.shader().name()
    );
    Ok(())
}

impl std::fmt::Debug for Context<'_> {
    fn fmt(&self, formatter: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        write!(formatter, "Context({}, {:?})", self.method_name(), self.frame)
    }
}
