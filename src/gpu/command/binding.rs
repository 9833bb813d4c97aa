//! What a pass gives its shaders, and the check that it is what they use.

use crate::error::{Error, Result, ensure_usage};
use crate::gpu::device::Device;
use crate::gpu::device_info::Capability;
use crate::gpu::pipeline::{DescriptorKind, Shader, ShaderStage};
use crate::gpu::resource::{Buffer, Image};
use crate::scene::{Filter, Sampler};
use ash::vk::{self, BufferUsageFlags, DescriptorType};

/// Bindings are numbered below this.
pub(super) const MAX_BINDINGS: usize = 16;
pub(super) const MAX_UNIFORMS: usize = 4;

/// What a shader sees at one binding of descriptor set 0, and so how the pass uses it.
///
/// ```
#[doc = gpu_example!()]
/// // SAFETY: glslc compiled this, and it checks the length of its buffer.
/// let add = unsafe { Shader::from_spirv("add", spirv!("add")) }?;
/// let words = Buffer::new(&device, "words", 8, BufferUse::Storage)?;
/// let copy = queue.run(|recorder| {
///     recorder.write_buffer(&words, 0, &[10_u32, 20])?;
///     let pass = Pass::new("add").bind(0, Binding::uniform(&5_u32)).bind(1, Binding::StorageReadWrite(&words));
///     // The second dispatch waits for the first, as both write to `words`.
///     recorder.dispatch(&pass, &add, &Constants::new(), [2, 1, 1])?;
///     recorder.dispatch(&pass, &add, &Constants::new(), [1, 1, 1])?;
///     recorder.download_buffer(&words)
/// })?;
/// assert_eq!(copy.bytes()?, [20_u32, 25].map(u32::to_ne_bytes).as_flattened());
/// # Ok::<(), pellucid::Error>(())
/// ```
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub enum Binding<'a> {
    /// A `uniform` block that holds a copy of these bytes, in its `std140` layout. A pass has at most four.
    Uniform(&'a [u8]),
    /// A `readonly buffer` block that holds a copy of these bytes.
    StorageBytes(&'a [u8]),
    /// A `readonly buffer` block.
    StorageRead(&'a Buffer),
    /// A `buffer` block. A fragment shader needs [`Capability::FragmentAtomics`] for it.
    StorageReadWrite(&'a Buffer),
    /// A `samplerBuffer`, from a buffer that was made with [`BufferUse::Texels`](crate::gpu::BufferUse).
    Texels(&'a Buffer),
    /// A `sampler2D`, or a `sampler2DMS` if the image has several samples.
    Sampled(&'a Image, Sampler),
}

impl<'a> Binding<'a> {
    /// A `uniform` block that holds `value`.
    pub fn uniform(value: &'a impl bytemuck::NoUninit) -> Self {
        Self::Uniform(bytemuck::bytes_of(value))
    }

    /// An image that is read with `texelFetch`.
    pub fn fetched(image: &'a Image) -> Self {
        Self::Sampled(image, Sampler::NEAREST)
    }

    pub(super) fn descriptor_type(&self) -> DescriptorType {
        match self {
            Self::Uniform(_) => DescriptorType::UNIFORM_BUFFER_DYNAMIC,
            Self::StorageBytes(_) | Self::StorageRead(_) | Self::StorageReadWrite(_) => {
                DescriptorType::STORAGE_BUFFER
            }
            Self::Texels(_) => DescriptorType::UNIFORM_TEXEL_BUFFER,
            Self::Sampled(..) => DescriptorType::COMBINED_IMAGE_SAMPLER,
        }
    }

    fn bytes(&self) -> u64 {
        match self {
            Self::Uniform(bytes) | Self::StorageBytes(bytes) => bytes.len() as u64,
            Self::StorageRead(buffer) | Self::StorageReadWrite(buffer) | Self::Texels(buffer) => {
                buffer.size()
            }
            Self::Sampled(..) => 0,
        }
    }

    fn kind(&self) -> DescriptorKind {
        match self {
            Self::Uniform(_) => DescriptorKind::Uniform,
            Self::StorageBytes(_) | Self::StorageRead(_) => DescriptorKind::ReadOnlyStorage,
            Self::StorageReadWrite(_) => DescriptorKind::WritableStorage,
            Self::Texels(_) => DescriptorKind::Texels,
            Self::Sampled(image, _) if image.desc().samples > 1 => DescriptorKind::MultisampledImage,
            Self::Sampled(..) => DescriptorKind::Image,
        }
    }

    fn check(&self, device: &Device, number: u32) -> Result<()> {
        let limits = &device.logical().limits;
        let check_size = |size: u64, limit: u32| {
            ensure_usage!(
                (1..=limit.into()).contains(&size),
                "binding {number} has {size} bytes, but must have from 1 to {limit}"
            );
            Ok(())
        };
        match *self {
            Self::Uniform(bytes) => check_size(bytes.len() as u64, limits.max_uniform_buffer_range & !15),
            Self::StorageBytes(bytes) => check_size(bytes.len() as u64, limits.max_storage_buffer_range),
            Self::StorageRead(buffer) | Self::StorageReadWrite(buffer) => {
                buffer.require(device, BufferUsageFlags::STORAGE_BUFFER)?;
                check_size(buffer.size(), limits.max_storage_buffer_range)
            }
            Self::Texels(buffer) => buffer.require(device, BufferUsageFlags::UNIFORM_TEXEL_BUFFER),
            Self::Sampled(image, sampler) => {
                let format = image.desc().format;
                let can_filter = || {
                    let features = device.logical().format_properties(format).optimal_tiling_features;
                    features.contains(vk::FormatFeatureFlags::SAMPLED_IMAGE_FILTER_LINEAR)
                };
                let filters = [Some(sampler.mag_filter), Some(sampler.min_filter), sampler.mipmap_filter];
                if filters.contains(&Some(Filter::Linear)) && !can_filter() {
                    return Err(Error::Unsupported(format!(
                        "{} cannot filter {format:?}",
                        device.info().name
                    )));
                }
                image.require(device, vk::ImageUsageFlags::SAMPLED)
            }
        }
    }
}

/// Refuses a pass's bindings where the device cannot take them.
pub(crate) fn check_bindings(device: &Device, bindings: &[(u32, Binding)]) -> Result<()> {
    for &(number, binding) in bindings {
        ensure_usage!(
            (number as usize) < MAX_BINDINGS,
            "bindings are numbered below {MAX_BINDINGS}, so there is no {number}"
        );
        binding.check(device, number)?;
    }
    let uniforms = bindings.iter().filter(|(_, binding)| matches!(binding, Binding::Uniform(_))).count();
    ensure_usage!(
        uniforms <= MAX_UNIFORMS,
        "a pass has at most {MAX_UNIFORMS} uniform blocks, not {uniforms}"
    );
    Ok(())
}

/// Refuses a shader that uses what is not bound. `bindings` are set 0, and `set_count` sets are bound in all.
pub(super) fn check_descriptors(
    device: &Device,
    shader: &Shader,
    bindings: &[(u32, Binding)],
    set_count: usize,
) -> Result<()> {
    let name = shader.name();
    for descriptor in &shader.interface().descriptors {
        ensure_usage!(
            (descriptor.set as usize) < set_count,
            "{name} uses descriptor set {}, which is not bound",
            descriptor.set
        );
    }
    check_set(device, shader, 0, bindings)
}

/// Refuses a shader that uses more of descriptor set `set` than `bindings` give.
pub(crate) fn check_set(
    device: &Device,
    shader: &Shader,
    set: u32,
    bindings: &[(u32, Binding)],
) -> Result<()> {
    let name = shader.name();
    for descriptor in shader.interface().descriptors.iter().filter(|descriptor| descriptor.set == set) {
        let binding =
            bindings.iter().find(|(number, _)| *number == descriptor.binding).map(|(_, binding)| binding);
        let given = binding.map(Binding::kind);
        let may_only_read = descriptor.kind == DescriptorKind::ReadOnlyStorage
            && given == Some(DescriptorKind::WritableStorage);
        ensure_usage!(
            given == Some(descriptor.kind) || may_only_read,
            "{name} uses binding {} as {}, but its pass gives {}",
            descriptor.binding,
            descriptor.kind.description(),
            given.map_or("nothing", DescriptorKind::description)
        );
        let bytes = binding.map_or(0, Binding::bytes);
        ensure_usage!(
            bytes >= descriptor.bytes,
            "{name} has a block of {} bytes at binding {}, but its pass gives {bytes}",
            descriptor.bytes,
            descriptor.binding
        );
        if descriptor.kind == DescriptorKind::WritableStorage {
            let stage = shader.interface().stage;
            ensure_usage!(
                stage != ShaderStage::Vertex,
                "{name} is a vertex shader, so its buffers must be readonly"
            );
            if stage == ShaderStage::Fragment {
                device.info().require(Capability::FragmentAtomics, || name.into())?;
            }
        }
    }
    Ok(())
}
