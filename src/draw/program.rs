//! A transparency method's fragment shader, with its blend state.

use crate::gpu::{Constants, Shader};
use crate::state::{AttachmentState, BlendPart, BlendState, ColorMask};

/// A fragment shader, its specialization constants, and the blend state of each of its outputs.
///
/// ```
#[doc = gpu_example!()]
/// use pellucid::oit::FragmentProgram;
/// // SAFETY: glslc compiled this from `shader_source` of this release.
/// let sum = unsafe { Shader::from_spirv("sum", spirv!("own_method_sum")) }?;
/// let program = FragmentProgram::new(&sum).with_output(BlendState::PLUS).with_output(BlendState::PLUS);
/// assert_eq!(program.shader(), &sum);
/// # Ok::<(), pellucid::Error>(())
/// ```
#[derive(Clone, Debug)]
#[must_use]
pub struct FragmentProgram {
    shader: Shader,
    pub(crate) constants: Constants,
    /// Each has the state for a fragment that adds light, and then for one that filters it.
    pub(crate) outputs: Vec<[AttachmentState; 2]>,
}

impl FragmentProgram {
    /// With no outputs yet. If none is added, each of the pass's attachments is written unblended.
    pub fn new(shader: &Shader) -> Self {
        Self { shader: shader.clone(), constants: Constants::new(), outputs: Vec::new() }
    }

    /// Its shader.
    pub fn shader(&self) -> &Shader {
        &self.shader
    }

    /// Sets a specialization constant. The ids from 3 to 31 are the renderer's.
    pub fn with_constant(mut self, id: u32, value: impl Into<u32>) -> Self {
        self.constants.set(id, value.into());
        self
    }

    /// Adds the next output, which is blended with this state.
    pub fn with_output(self, blend: BlendState) -> Self {
        self.with_masked_output(blend, ColorMask::ALL)
    }

    /// Adds the next output, which composites each fragment over its attachment under any of the
    /// translucent blend modes. The shader writes `blenderInput(layer, IS_FILTER)` to it.
    pub fn with_layer_output(self) -> Self {
        self.with_masked_layer_output(ColorMask::ALL)
    }

    /// Adds the next output, of which only these channels are blended.
    pub fn with_masked_output(mut self, blend: BlendState, channels: ColorMask) -> Self {
        self.outputs.push([AttachmentState::new(Some(blend)).with_color_mask(channels); 2]);
        self
    }

    pub(crate) fn with_masked_layer_output(mut self, channels: ColorMask) -> Self {
        let state = |part: BlendPart| AttachmentState::new(Some(part.state())).with_color_mask(channels);
        self.outputs.push([BlendPart::Alpha, BlendPart::Multiply].map(state));
        self
    }

    pub(crate) fn attachment_states(&self, is_filter: bool) -> impl Iterator<Item = AttachmentState> {
        self.outputs.iter().map(move |output| output[usize::from(is_filter)])
    }
}
