//! Draw calls that are ready to be recorded, any number of times and with any method's shader.

use super::look::Look;
use crate::error::Result;
use crate::gpu::{BindGroup, Encoder, Geometry, HostSlice, Shader};
use crate::scene::Clear;
use crate::state::{AttachmentState, BlendPart, BlendState, ColorMask, CullMode};
use std::ops::Range;
use std::sync::Arc;

/// A method's fragment shader, and the blend state of each of its outputs.
#[derive(Clone)]
pub(crate) struct Program {
    pub fragment: Shader,
    constants: Vec<u32>,
    /// For any other fragment, and for a filter.
    pub outputs: Vec<[AttachmentState; 2]>,
}

impl Program {
    /// `constants` are the first specialization constants.
    pub fn new(fragment: Shader, constants: &[u32]) -> Self {
        Self { fragment, constants: constants.into(), outputs: Vec::new() }
    }

    /// One more output, with this state.
    pub fn blending(mut self, blend: BlendState) -> Self {
        self.outputs.push([AttachmentState::new(Some(blend)); 2]);
        self
    }

    /// One more output, which lays each fragment over what is there.
    pub fn layering(mut self, channels: ColorMask) -> Self {
        let state = |part: BlendPart| AttachmentState::new(Some(part.state())).with_color_mask(channels);
        self.outputs.push([BlendPart::Alpha, BlendPart::Multiply].map(state));
        self
    }
}

/// What must be equal for instances to share a call.
#[derive(Clone, PartialEq, Eq)]
pub(super) struct CallState {
    pub look: usize,
    pub part: BlendPart,
    pub mirrored: bool,
    pub cull: Option<CullMode>,
    /// A range of the list's own indices, in place of the mesh's.
    pub chosen: Option<Range<u32>>,
}

pub(super) enum Command {
    Clear(Clear),
    Draw { state: CallState, geometry: Arc<Geometry>, instances: Range<u32> },
}

pub(crate) struct DrawList {
    pub(super) frame_group: BindGroup,
    pub(super) looks: Vec<Look>,
    pub(super) commands: Vec<Command>,
    pub(super) instances: HostSlice,
    pub(super) indices: HostSlice,
    /// Which of the pass's attachments keep an alpha of 1.
    pub(super) channels: Vec<ColorMask>,
    /// Above every number that a fragment gets.
    pub numbers: u64,
}

impl DrawList {
    pub(super) fn triangles(&self) -> u64 {
        let count = |command: &Command| match command {
            Command::Draw { state, geometry, instances } => {
                state.chosen.as_ref().unwrap_or(&geometry.range).len() as u64 / 3 * instances.len() as u64
            }
            Command::Clear(_) => 0,
        };
        self.commands.iter().map(count).sum()
    }

    /// With each draw's own shader and blend state, unless there is a `program`.
    pub(super) fn encode(&self, encoder: &mut Encoder, program: Option<&Program>) -> Result<()> {
        if self.commands.iter().any(|command| matches!(command, Command::Draw { .. })) {
            encoder.bind_instances(self.instances);
        }
        for command in &self.commands {
            match command {
                Command::Clear(clear) => self.clear(encoder, clear),
                Command::Draw { state, geometry, instances } => {
                    self.bind(encoder, state, geometry, program)?;
                    encoder.draw(
                        geometry,
                        state.chosen.clone().map(|range| (self.indices, range)),
                        instances.clone(),
                    );
                }
            }
        }
        Ok(())
    }

    fn clear(&self, encoder: &mut Encoder, clear: &Clear) {
        let value = |channels: &ColorMask| {
            clear
                .color
                .map(|color| if *channels == ColorMask::ALL { color } else { color.with_w(1.0) }.to_array())
        };
        encoder.clear(
            &self.channels.iter().filter_map(value).collect::<Vec<_>>(),
            clear.depth,
            clear.stencil,
        );
    }

    fn bind(
        &self,
        encoder: &mut Encoder,
        state: &CallState,
        geometry: &Geometry,
        program: Option<&Program>,
    ) -> Result<()> {
        let look = &self.looks[state.look];
        let mut pipeline = look.pipeline(geometry, state.part);
        pipeline.state.clockwise_front = state.mirrored;
        pipeline.state.cull = state.cull.unwrap_or(pipeline.state.cull);
        if let Some(program) = program {
            pipeline.fragment = program.fragment;
            pipeline.constants[..program.constants.len()].copy_from_slice(&program.constants);
            for (attachment, output) in pipeline.state.attachments.iter_mut().zip(&program.outputs) {
                *attachment = output[usize::from(state.part.is_filter())];
            }
        }
        let Some(own) = &look.own_shading else {
            return encoder.bind(&pipeline, &[self.frame_group, look.group], &look.dynamic);
        };
        pipeline.fragment = own.shading.shader(encoder.pipelines(), pipeline.fragment)?;
        let groups: Vec<_> = [self.frame_group, look.group].into_iter().chain(own.group).collect();
        encoder.bind(&pipeline, &groups, &look.dynamic)?;
        encoder.push(&own.push_constants);
        Ok(())
    }
}
