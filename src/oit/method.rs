//! The trait that every method implements.

use super::context::Context;
use crate::error::Result;
use crate::gpu::Rect;

/// A way to composite a frame's translucent draws, with whatever it remembers from frame to frame.
///
/// ```
#[doc = method_example!()]
/// /// Blends the draws in the order given.
/// struct AsGiven;
///
/// impl TransparencyMethod for AsGiven {
///     fn record(&mut self, context: &mut Context, region: Rect) -> Result<()> {
///         let list = context.draw_list(region, Numbering::Unnumbered)?;
///         context.blend(&list)
///     }
/// }
///
/// let mut renderer = Renderer::new()?;
/// renderer.add_method("as-given", MethodKind::Plain, AsGiven)?;
/// let frame = renderer.render(&scene, &Settings::new(9, 9).with_custom_method("as-given"))?;
/// // The red pane is farther, but comes later, so this method wrongly puts it on top.
/// assert_eq!(frame.picture.pixel(4, 4).to_array(), [0.5, 0.0, 0.25, 1.0]);
/// assert!(!frame.report.exact);
/// # Ok::<(), pellucid::Error>(())
/// ```
pub trait TransparencyMethod: Send + 'static {
    /// Records the passes that composite the translucent draws over `region` of the frame. It is called
    /// once for each frame, tile or accumulated sample that has translucent draws.
    fn record(&mut self, context: &mut Context, region: Rect) -> Result<()>;

    /// Called when recorded commands will never run, as after an error. Forget whatever they were to
    /// upload or compute. By default it does nothing.
    fn reset(&mut self) {}
}
