//! The handle that commands are recorded through. `render.rs` and `transfer.rs` have the commands.

use super::binding::Binding;
use super::descriptor::{BindGroup, SampledImage};
use super::submission::Submission;
use crate::error::Result;
use crate::gpu::device::Device;
use crate::gpu::resource::{Buffer, BufferRange, Image, Use};
use ash::vk;

/// Records passes and transfers, each after the barriers that it needs. It comes from a
/// [`Queue`](crate::gpu::Queue), or from a transparency method's [`Context`](crate::oit::Context).
///
/// ```
#[doc = gpu_example!()]
/// let copy = queue.run(|recorder| {
///     let texture = recorder.upload_texture("ramp", [2, 1], Format::R8_UNORM, &[&[0, 200], &[100]])?;
///     recorder.download_image(&texture)
/// })?;
/// assert_eq!(copy.bytes()?, [0, 200]);
/// # Ok::<(), pellucid::Error>(())
/// ```
pub struct Recorder<'a> {
    pub(super) submission: &'a mut Submission,
}

impl<'a> Recorder<'a> {
    /// `submission` has begun a frame.
    pub(crate) fn new(submission: &'a mut Submission) -> Self {
        Self { submission }
    }

    /// The device that the commands are for.
    pub fn device(&self) -> &Device {
        &self.submission.device
    }

    /// Whether the commands will never run, and are recorded only so that their pipelines get built.
    pub(crate) fn is_dry_run(&self) -> bool {
        self.submission.is_dry_run
    }

    pub(crate) fn reborrow(&mut self) -> Recorder<'_> {
        Recorder { submission: self.submission }
    }

    /// Runs what has been recorded, waits for it, and goes on with the same frame. Not in a host's frame.
    pub(crate) fn submit_and_resume(&mut self) -> Result<()> {
        self.submission.submit_and_resume()
    }

    /// Copies `values` to memory that this frame can draw from, as vertices or indices.
    pub(crate) fn write(&mut self, values: &[impl bytemuck::NoUninit]) -> Result<BufferRange> {
        let Submission { device, arena, .. } = self.submission;
        Ok(arena.push(device, &[bytemuck::cast_slice(values)])?.range)
    }

    /// A descriptor set for this frame. `bindings` are sorted, and [`Self::declare_texture`] has had their images.
    pub(crate) fn bind_group(&mut self, bindings: &[(u32, Binding)]) -> Result<BindGroup> {
        let Submission { device, arena, descriptors, .. } = self.submission;
        descriptors.bind_group(device, arena, bindings, true)
    }

    /// A set of images, which are made ready for the compute passes that follow. Those that follow each other with
    /// one number are an array.
    pub(crate) fn image_group(&mut self, images: &[(u32, SampledImage)]) -> Result<BindGroup> {
        let read = Use::shader_read(vk::PipelineStageFlags2::COMPUTE_SHADER);
        images.iter().for_each(|(_, sampled)| self.submission.use_image(sampled.image, read, false));
        let Submission { device, descriptors, .. } = self.submission;
        descriptors.image_group(device, images)
    }

    /// Declares that the frame's later passes read vertices or indices from `buffer`.
    pub(crate) fn declare_geometry(&mut self, buffer: &Buffer) {
        self.submission.tracker.use_buffer(buffer, Use::GEOMETRY);
    }

    /// Declares that the frame's later passes sample `image` in their fragment shaders.
    pub(crate) fn declare_texture(&mut self, image: &Image) {
        self.submission.use_image(image, Use::shader_read(vk::PipelineStageFlags2::FRAGMENT_SHADER), false);
    }
}

impl std::fmt::Debug for Recorder<'_> {
    fn fmt(&self, formatter: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        write!(formatter, "Recorder({:?})", self.device())
    }
}
