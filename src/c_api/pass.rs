//! A C host's pass.

use super::device::PellucidDevice;
use super::errors::{PellucidResult, given, given_handle, guarded};
use super::vulkan::{
    VkBool32, VkCommandBuffer, VkDescriptorSet, VkDescriptorSetLayout, VkExtent2D, VkFormat, VkImage,
    VkImageView, VkPipelineColorBlendAttachmentState, VkRect2D, VkRenderPass, VkSampleCountFlagBits,
};
use crate::embed::{
    HostImage, HostTarget, PassDesc, PassView, RenderPassKind, Round, Ticket, TransparencyPass,
};
use crate::error::{Error, Result, ensure_usage};
use crate::settings::Method;
use std::ffi::{c_char, c_void};
use std::mem::MaybeUninit;

/// Exact.
pub const PELLUCID_METHOD_A_BUFFER: u32 = 0;
/// Approximate, in one round, and without fragment atomics. Shaders define PELLUCID_WEIGHTED.
pub const PELLUCID_METHOD_WEIGHTED: u32 = 1;

/// Pellucid begins each round's pass, with dynamic rendering.
pub const PELLUCID_RENDER_PASS_DYNAMIC: u32 = 0;
/// Pellucid begins it, as the VkRenderPass of PellucidPipelineState.
pub const PELLUCID_RENDER_PASS_CLASSIC: u32 = 1;
/// You begin and end a pass of your own in each round, of either sort. Your pipelines write to no attachment, and
/// you leave the frame's colour and layouts as they were. For PELLUCID_METHOD_A_BUFFER only.
pub const PELLUCID_RENDER_PASS_HOST: u32 = 2;

pub const PELLUCID_MAX_COLOR_ATTACHMENTS: usize = 4;
pub const PELLUCID_MAX_NOTE_SIZE: usize = 256;

/// Brackets translucent draws, for any number of views and frames in flight. One thread at a time may use it.
pub struct PellucidPass {
    pass: TransparencyPass,
    desc: PassDesc,
}

/// What is fixed for the life of a pass. Zero is the default of all but the formats.
#[repr(C)]
pub struct PellucidPassInfo {
    pub color_format: VkFormat,
    pub depth_format: VkFormat,
    /// Default: 1.
    pub samples: VkSampleCountFlagBits,
    /// A PELLUCID_METHOD_ value.
    pub method: u32,
    /// A PELLUCID_RENDER_PASS_ value.
    pub render_pass: u32,
    /// With multisampling, whether shaders define PELLUCID_POST_DEPTH_COVERAGE and not PELLUCID_SAMPLE_SHADING.
    /// They then run once for each pixel, and not for each sample.
    pub post_depth_coverage: VkBool32,
    /// The bytes that are allocated for fragments. Default: 64 MiB.
    pub memory: u64,
    /// A frame is exact for fragments that take this many times `memory`, up to 32. Default: 8.
    pub memory_multiple: u32,
}

/// What a translucent pipeline must be made with. It must also test depth without writing it, and write no stencil.
#[repr(C)]
pub struct PellucidPipelineState {
    /// For your pipeline layout, at index PELLUCID_SET. It lasts as long as the pass.
    pub set_layout: VkDescriptorSetLayout,
    /// With PELLUCID_RENDER_PASS_CLASSIC, the render pass, whose one subpass is 0.
    pub render_pass: VkRenderPass,
    /// It is 0 for PELLUCID_METHOD_A_BUFFER.
    pub color_attachment_count: u32,
    pub blend_attachments: [VkPipelineColorBlendAttachmentState; PELLUCID_MAX_COLOR_ATTACHMENTS],
    /// These three are for VkPipelineRenderingCreateInfo.
    pub color_formats: [VkFormat; PELLUCID_MAX_COLOR_ATTACHMENTS],
    pub depth_format: VkFormat,
    pub stencil_format: VkFormat,
}

/// One view of one frame. Both images are in their attachment layouts before and after. Zero is the default of all
/// that follows the projection.
#[repr(C)]
pub struct PellucidFrameInfo {
    pub color_image: VkImage,
    pub color_view: VkImageView,
    pub depth_image: VkImage,
    pub depth_view: VkImageView,
    /// The size of both images.
    pub extent: VkExtent2D,
    /// From view space to clip space, so without the view matrix. Elements 12 to 14 are the translation.
    pub projection: [f32; 16],
    /// Whether depth is 1 at the near plane.
    pub reversed_depth: VkBool32,
    /// Whether the camera looks along +z. Only an orthographic projection does not show that itself.
    pub left_handed: VkBool32,
    /// The part that is drawn to. Default: all.
    pub viewport: VkRect2D,
    /// Whether the viewport has a negative height.
    pub flipped_viewport: VkBool32,
    /// About the least and the greatest distance of the translucent draws along the camera's axis. They sharpen
    /// weighted averages, and speed up deep pixels. Default: from the projection.
    pub distances: [f32; 2],
    /// Says that this frame is unlike the last. Only a device without conditional rendering needs to know.
    pub is_camera_cut: VkBool32,
}

/// One recording of your translucent draws.
#[repr(C)]
pub struct PellucidRound {
    /// 0 for the one that pellucid_begin() opens.
    pub number: u32,
    /// Bind it at index PELLUCID_SET. It has no dynamic offsets.
    pub descriptor_set: VkDescriptorSet,
}

/// Records the same draws as the first round, and binds all their state again. It must not call Pellucid, or throw.
pub type PellucidDrawCallback =
    Option<unsafe extern "C" fn(user_data: *mut c_void, round: *const PellucidRound)>;

/// Stands for a recorded frame, whose resources stay until it is given to pellucid_finish() or pellucid_abandon().
pub type PellucidTicket = u64;

/// How a frame went.
#[repr(C)]
pub struct PellucidReport {
    /// Whether the picture is known to be the exact one.
    pub exact: VkBool32,
    /// How often the draws had work.
    pub rounds: u32,
    pub fragments: u64,
    /// The device memory that the frame used.
    pub bytes: u64,
    /// Why PELLUCID_METHOD_A_BUFFER fell short, or an empty string.
    pub note: [c_char; PELLUCID_MAX_NOTE_SIZE],
}

fn describe(info: &PellucidPassInfo) -> Result<PassDesc> {
    let unknown =
        |name, value| Error::InvalidUsage(format!("info.{name} is {value}, which is none of its values"));
    let method = match info.method {
        PELLUCID_METHOD_A_BUFFER => Method::ABuffer,
        PELLUCID_METHOD_WEIGHTED => Method::Weighted,
        other => return Err(unknown("method", other)),
    };
    let render_pass = match info.render_pass {
        PELLUCID_RENDER_PASS_DYNAMIC => RenderPassKind::Dynamic,
        PELLUCID_RENDER_PASS_CLASSIC => RenderPassKind::Classic,
        PELLUCID_RENDER_PASS_HOST => RenderPassKind::Host,
        other => return Err(unknown("render_pass", other)),
    };
    let default = PassDesc::new(info.color_format, info.depth_format);
    Ok(PassDesc {
        samples: if info.samples.is_empty() { default.samples } else { info.samples },
        method,
        memory: if info.memory == 0 { default.memory } else { info.memory },
        memory_multiple: if info.memory_multiple == 0 {
            default.memory_multiple
        } else {
            info.memory_multiple
        },
        render_pass,
        post_depth_coverage: info.post_depth_coverage != 0,
        ..default
    })
}

fn c_round(round: Round) -> PellucidRound {
    PellucidRound { number: round.number, descriptor_set: round.descriptor_set }
}

/// Makes a pass, and builds all of Pellucid's own pipelines for it.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn pellucid_create_pass(
    device: Option<&PellucidDevice>,
    info: Option<&PellucidPassInfo>,
    pass: Option<&mut MaybeUninit<*mut PellucidPass>>,
) -> PellucidResult {
    guarded(|| {
        let pass = given(pass, "pass")?.write(std::ptr::null_mut());
        let desc = describe(given(info, "info")?)?;
        // SAFETY: the header asks the host to destroy the pass before its device, and when that is idle.
        let made = unsafe { TransparencyPass::new(&given(device, "device")?.0, &desc) }?;
        *pass = Box::into_raw(Box::new(PellucidPass { pass: made, desc }));
        Ok(())
    })
}

/// Call it when none of its frames is pending on the GPU, and before you destroy your Vulkan device. Null is ignored.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn pellucid_destroy_pass(pass: Option<Box<PellucidPass>>) {
    guarded(|| {
        drop(pass);
        Ok(())
    });
}

/// Tells what to make a pipeline with, whose fragment shader is these `size` bytes of SPIR-V. It fails if that has
/// another release's include, or lacks the macro that the pass needs.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn pellucid_get_pipeline_state(
    pass: Option<&PellucidPass>,
    fragment_shader: *const c_void,
    size: usize,
    state: Option<&mut MaybeUninit<PellucidPipelineState>>,
) -> PellucidResult {
    guarded(|| {
        let (pass, state) = (&given(pass, "pass")?.pass, given(state, "state")?);
        ensure_usage!(!fragment_shader.is_null(), "fragment_shader is null");
        // SAFETY: the host vouches for the size.
        let found =
            pass.pipeline_state(unsafe { std::slice::from_raw_parts(fragment_shader.cast(), size) })?;
        state.write(PellucidPipelineState {
            set_layout: pass.set_layout(),
            render_pass: found.render_pass,
            color_attachment_count: found.color_formats.len() as u32,
            blend_attachments: std::array::from_fn(|at| {
                found.blend_attachments.get(at).copied().unwrap_or_default()
            }),
            color_formats: std::array::from_fn(|at| found.color_formats.get(at).copied().unwrap_or_default()),
            depth_format: found.depth_format,
            stencil_format: found.stencil_format,
        });
        Ok(())
    })
}

/// Opens the first round, in which you then record your translucent draws. `commands` is a primary command buffer
/// that is recording, outside any render pass, query and conditional rendering. Unless the render pass is your own,
/// it has begun afterwards, and the viewport and the scissor are set. Barriers for both images are recorded for you.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn pellucid_begin(
    pass: Option<&mut PellucidPass>,
    commands: VkCommandBuffer,
    frame: Option<&PellucidFrameInfo>,
    round: Option<&mut MaybeUninit<PellucidRound>>,
) -> PellucidResult {
    guarded(|| {
        let PellucidPass { pass, desc } = given(pass, "pass")?;
        let (frame, round) = (given(frame, "frame")?, given(round, "round")?);
        let color = HostImage::new(frame.color_image, frame.color_view, desc.color_format);
        let depth = HostImage::new(frame.depth_image, frame.depth_view, desc.depth_format);
        let target = HostTarget::new(color, depth, frame.extent)
            .with_samples(desc.samples)
            .with_viewport(Some(frame.viewport).filter(|&viewport| viewport != VkRect2D::default()))
            .with_flipped_viewport(frame.flipped_viewport != 0)
            .with_reversed_depth(frame.reversed_depth != 0);
        let view = PassView::new(bytemuck::cast(frame.projection))
            .with_left_handed(frame.left_handed != 0)
            .with_distances(Some(frame.distances).filter(|&distances| distances != [0.0; 2]))
            .with_camera_cut(frame.is_camera_cut != 0);
        // SAFETY: the header asks of the host what `begin` does.
        round.write(c_round(unsafe { pass.begin(given_handle(commands, "commands")?, &target, &view) }?));
        Ok(())
    })
}

/// Ends the first round, calls `draw` for each later one that the frame may need, and composites the layers over the
/// colour image. Bind your own state again afterwards. Submit frames once each, in the order of recording.
/// If an argument is null, the round stays open.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn pellucid_resolve(
    pass: Option<&mut PellucidPass>,
    draw: PellucidDrawCallback,
    user_data: *mut c_void,
    ticket: Option<&mut MaybeUninit<PellucidTicket>>,
) -> PellucidResult {
    guarded(|| {
        let (pass, ticket, draw) =
            (&mut given(pass, "pass")?.pass, given(ticket, "ticket")?.write(0), given(draw, "draw")?);
        // SAFETY: the header asks of the host what `resolve` does.
        *ticket = unsafe { pass.resolve(|round| draw(user_data, &c_round(round))) }?.0;
        Ok(())
    })
}

/// Call it for every frame, once you have waited for the frame's commands. It frees their resources for later frames. `report` may be
/// null.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn pellucid_finish(
    pass: Option<&mut PellucidPass>,
    ticket: PellucidTicket,
    report: Option<&mut MaybeUninit<PellucidReport>>,
) -> PellucidResult {
    guarded(|| {
        // SAFETY: the host has waited.
        let found = unsafe { given(pass, "pass")?.pass.finish(Ticket(ticket)) }?;
        let mut note = [0; PELLUCID_MAX_NOTE_SIZE];
        let text = found.notes.join("; ");
        (note[..PELLUCID_MAX_NOTE_SIZE - 1].iter_mut().zip(text.bytes()))
            .for_each(|(place, byte)| *place = byte as c_char);
        let (exact, rounds, fragments, bytes) =
            (found.exact.into(), found.rounds, found.fragments, found.bytes);
        report
            .into_iter()
            .for_each(|report| _ = report.write(PellucidReport { exact, rounds, fragments, bytes, note }));
        Ok(())
    })
}

/// Gives up a frame that will never be submitted. Nor may any be that the pass has recorded since.
/// Ticket 0 gives up the frame that pellucid_begin() has opened, whose commands can then only be reset.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn pellucid_abandon(
    pass: Option<&mut PellucidPass>,
    ticket: PellucidTicket,
) -> PellucidResult {
    guarded(|| {
        match (&mut given(pass, "pass")?.pass, ticket) {
            (pass, 0) => pass.cancel(),
            // SAFETY: the header asks of the host what `abandon` does.
            (pass, _) => unsafe { pass.abandon(Ticket(ticket)) },
        }
        Ok(())
    })
}
