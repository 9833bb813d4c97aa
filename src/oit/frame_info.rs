//! What a method may know about its frame.

use crate::draw::{DrawItem, FrameInputs, RenderTarget, ScreenBounds};
use crate::gpu::{Capability, Constants, Device, Rect};
use crate::scene::{Draw, FaceTable, Scene, Stage, View};
use crate::settings::Settings;
use glam::{DMat4, Mat4};

/// What a method can do when it needs to know how its passes went. The caller of the frame decides:
/// `Renderer::render` can wait, `Renderer::submit` can retry, and `Embedded::record` has a single try.
///
/// ```
#[doc = method_example!()]
/// struct Patient;
///
/// impl TransparencyMethod for Patient {
///     fn record(&mut self, context: &mut Context, _: Rect) -> Result<()> {
///         if context.frame().sync_mode() == SyncMode::CanWait { context.wait() } else { Ok(()) }
///     }
/// }
/// frame_of(&scene, Patient)?;
/// # Ok::<(), pellucid::Error>(())
/// ```
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum SyncMode {
    /// It can [`wait`](crate::oit::Context::wait) for the GPU in the middle of the frame.
    CanWait,
    /// It cannot wait, so it should record about what the last frame needed. If it then
    /// [reports](crate::oit::Context::when_finished) a shortfall, the frame is drawn again with `CanWait`.
    CanRetry,
    /// It cannot wait, and a host's frame is never drawn again, so it should use its whole budget.
    SingleTry,
}

/// The scene, camera, settings and device of a frame, for a method to plan by.
///
/// ```
#[doc = method_example!()]
/// struct Counting;
///
/// impl TransparencyMethod for Counting {
///     fn record(&mut self, context: &mut Context, _: Rect) -> Result<()> {
///         let frame = context.frame();
///         context.note(format!("{} draws at {}x", frame.translucent_draws().count(), frame.samples()));
///         Ok(())
///     }
/// }
/// assert_eq!(frame_of(&scene, Counting)?.report.notes, ["2 draws at 1x"]);
/// # Ok::<(), pellucid::Error>(())
/// ```
#[derive(Clone, Copy)]
pub struct FrameInfo<'frame> {
    pub(crate) inputs: FrameInputs<'frame>,
    pub(crate) target: &'frame RenderTarget,
    pub(crate) device: &'frame Device,
    pub(crate) bounds: ScreenBounds,
    pub(crate) faces: &'frame FaceTable,
    pub(crate) sync_mode: SyncMode,
    /// Whether the frame is drawn again if a built-in method does not wait, and then falls short.
    pub(crate) may_redraw: bool,
}

impl<'frame> FrameInfo<'frame> {
    /// The scene. It has passed its check.
    pub fn scene(&self) -> &'frame Scene {
        self.inputs.scene
    }

    /// The settings. Their size is the whole picture's, of which this frame may be a tile.
    pub fn settings(&self) -> &'frame Settings {
        self.inputs.settings
    }

    /// The device.
    pub fn device(&self) -> &'frame Device {
        self.device
    }

    /// Samples a pixel.
    pub fn samples(&self) -> u32 {
        self.target.samples()
    }

    /// Whether the method can wait for the GPU.
    pub fn sync_mode(&self) -> SyncMode {
        self.sync_mode
    }

    /// The moment of the scene's animation, in seconds. With motion blur, each sample has its own.
    pub fn time(&self) -> f32 {
        self.view().time
    }

    /// To a right-handed space that looks along −z.
    pub fn world_to_view(&self) -> DMat4 {
        self.view().world_to_view
    }

    /// From there to clip space, with this tile's crop and this sample's jitter.
    pub fn projection(&self) -> Mat4 {
        self.view().projection
    }

    /// From a draw's mesh to view space, or to the screen for a draw in screen space, at this moment.
    pub fn model_view(&self, draw: &Draw) -> Mat4 {
        self.view().pose(draw).model_view
    }

    /// What to add to `gl_FragCoord.xy`, with wrapping, for the pixel in the whole picture. A pattern that
    /// goes by that is the same in every tile.
    pub fn pixel_offset(&self) -> [u32; 2] {
        self.view().origin
    }

    /// Which of an accumulated picture's samples this frame is.
    pub fn accumulated_sample(&self) -> Option<u32> {
        self.view().sample
    }

    /// The part of `region` in which there can be translucent fragments.
    pub fn screen_bounds(&self, region: Rect) -> Option<Rect> {
        self.bounds.within(region)
    }

    /// The least and the greatest `gl_FragCoord.z` of those fragments, where that is known.
    pub fn depth_bounds(&self) -> Option<[f32; 2]> {
        self.bounds.depths
    }

    /// Whether any translucent draw lets through more of one colour than of another, as glass does.
    pub fn has_colored_transmission(&self) -> bool {
        self.scene().steps.summary().has_colored_transmission
    }

    /// The translucent draws, in the order of submission.
    pub fn translucent_draws(&self) -> impl Iterator<Item = DrawItem<'frame>> + use<'frame> {
        let steps = self.scene().steps.iter().enumerate();
        steps
            .filter(|(_, step)| step.stage() == Stage::Translucent)
            .filter_map(|(at, step)| Some(DrawItem::new(step.as_draw()?, Some(at))))
    }

    /// The specialization constants of `common.glsl`, for a compute shader that includes it. The passes of
    /// a [`Context`](crate::oit::Context) set them by themselves.
    pub fn constants(&self) -> Constants {
        self.target.constants(self.device)
    }

    pub(crate) fn view(&self) -> &'frame View {
        self.inputs.view
    }

    pub(crate) fn has(&self, capability: Capability) -> bool {
        self.device.info().has(capability)
    }

    /// Whether nothing more is done with the frame's samples than taking their mean, so that a method may
    /// take it in its last pass. Not with 8 bits a channel, where each sample is clamped first.
    pub(crate) fn can_resolve(&self) -> bool {
        let scene = self.scene();
        self.target.resolved.is_some() && scene.target.is_float() && !scene.steps.summary().has_overlay
    }
}

impl std::fmt::Debug for FrameInfo<'_> {
    fn fmt(&self, formatter: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        write!(formatter, "FrameInfo({}, {:?})", self.target.viewport.rect, self.sync_mode)
    }
}
