//! Where a host wants a frame, and the camera that it has drawn its own part with.

use super::projection::HostProjection;
use crate::draw::RenderTarget;
use crate::error::{Error, Result};
use crate::gpu::{Device, Image, ImageDesc, Rect, Viewport, depth_format};
use crate::scene::{Scene, View};
use crate::settings::Settings;
use crate::state::ColorMask;
use ash::vk;
use glam::{Mat2, Mat4, Vec3, Vec4Swizzles};

/// The matrices of a host's own passes, so that depths agree with theirs.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct HostCamera {
    /// A turn and a move, to a right-handed space that looks along −z.
    pub world_to_view: Mat4,
    /// From there to the clip space of the host's viewport, reversed depth included.
    pub projection: Mat4,
}

impl HostCamera {
    /// From two matrices as columns, which `to_cols_array_2d` gives in any version of glam.
    pub fn new(world_to_view: [[f32; 4]; 4], projection: [[f32; 4]; 4]) -> Self {
        Self {
            world_to_view: Mat4::from_cols_array_2d(&world_to_view),
            projection: Mat4::from_cols_array_2d(&projection),
        }
    }

    /// Positive where clip space has y up.
    fn winding(&self) -> f32 {
        Mat2::from_cols(self.projection.x_axis.xy(), self.projection.y_axis.xy()).determinant().signum()
    }
}

/// One of a host's attachments.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub struct HostImage {
    /// The image. Its first mipmap level and first layer are drawn to.
    pub image: vk::Image,
    /// A view of that, with all its aspects.
    pub view: vk::ImageView,
    /// The view's format.
    pub format: vk::Format,
}

impl HostImage {
    /// From its three parts.
    pub const fn new(image: vk::Image, view: vk::ImageView, format: vk::Format) -> Self {
        Self { image, view, format }
    }

    /// # Safety
    /// It has this size and these samples, is in its attachment layout, and outlasts the frame.
    unsafe fn borrow(&self, device: &Device, size: [u32; 2], samples: u32) -> Image {
        let desc = ImageDesc::new(size, self.format).with_samples(samples);
        // SAFETY: the caller's promise.
        unsafe { Image::borrowed(device, self.image, self.view, desc, desc.attachment_layout()) }
    }
}

/// A host's colour and depth images, and how it draws to them.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub struct HostTarget {
    /// Blending is linear in a float or an sRGB format.
    pub color: HostImage,
    /// Any depth format, with or without stencil.
    pub depth: HostImage,
    /// The size of both.
    pub extent: vk::Extent2D,
    /// The samples of both. Default: 1.
    pub samples: vk::SampleCountFlags,
    /// The part that is drawn to. Default: all.
    pub viewport: Option<vk::Rect2D>,
    /// Whether the host's viewport has a negative height. Default: no.
    pub flipped_viewport: bool,
    /// Whether depth is 1 at the near plane. The scene's depth state is written as ever, and is
    /// turned round for it. A projection that runs the other way is an error. Default: no.
    pub reversed_depth: bool,
    /// Default: the scene's camera.
    pub camera: Option<HostCamera>,
    /// Whether the depth image was made with `SAMPLED` usage. `binned` must read it, and hands a frame without
    /// this to `a-buffer`. Default: false.
    pub sampled_depth: bool,
}

impl HostTarget {
    /// All of two images with one sample.
    pub const fn new(color: HostImage, depth: HostImage, extent: vk::Extent2D) -> Self {
        let samples = vk::SampleCountFlags::TYPE_1;
        Self {
            color,
            depth,
            extent,
            samples,
            viewport: None,
            flipped_viewport: false,
            reversed_depth: false,
            camera: None,
            sampled_depth: false,
        }
    }

    setters! {
        with_samples => samples: vk::SampleCountFlags,
        with_viewport => viewport: Option<vk::Rect2D>,
        with_flipped_viewport => flipped_viewport: bool,
        with_reversed_depth => reversed_depth: bool,
        with_camera => camera: Option<HostCamera>,
        with_sampled_depth => sampled_depth: bool,
    }

    pub(super) fn viewport(&self) -> Result<Viewport> {
        let vk::Rect2D { offset, extent } = self.viewport.unwrap_or(self.extent.into());
        let fits = |start: i32, length: u32, whole: u32| {
            start >= 0 && i64::from(start) + i64::from(length) <= whole.into()
        };
        if !fits(offset.x, extent.width, self.extent.width)
            || !fits(offset.y, extent.height, self.extent.height)
        {
            return Err(Error::Settings("the viewport reaches outside the host's images".into()));
        }
        if extent.width == 0 || extent.height == 0 {
            return Err(Error::Settings(format!(
                "a viewport of {}x{} has no pixels",
                extent.width, extent.height
            )));
        }
        Ok(Viewport {
            rect: Rect {
                origin: [offset.x, offset.y].map(i32::cast_unsigned),
                size: [extent.width, extent.height],
            },
            flipped: self.flipped_viewport,
            mirrored: self.camera.is_some_and(|camera| (camera.winding() > 0.0) != self.flipped_viewport),
            reversed_depth: self.reversed_depth,
        })
    }

    pub(super) fn check(&self, scene: &Scene, settings: &Settings) -> Result<()> {
        let format = depth_format(self.depth.format);
        let is_usable = |camera: HostCamera| {
            let is_rigid = (camera.world_to_view.determinant() - 1.0).abs() < 1e-2;
            is_rigid
                && camera.projection.as_dmat4().determinant().is_normal()
                && camera.projection.z_axis.w <= 0.0
        };
        let problem = match (format, scene.steps.summary().stencil) {
            (None, _) => format!("{:?} is not a depth format", self.depth.format),
            (Some(format), Some(step)) if !format.has_stencil() => {
                format!("{} uses stencil, which {format} lacks", scene.step_label(step))
            }
            _ if !self.camera.is_none_or(is_usable) => {
                "the host's view matrix must turn and move only, and its projection must look along −z".into()
            }
            _ if !scene.extra_targets.is_empty() => {
                "a host's frame has one colour attachment, but the scene has extra targets".into()
            }
            _ if settings.accumulation.samples > 1 || settings.read_depth || settings.tile_size.is_some() => {
                "a host's frame cannot be accumulated, tiled or read back".into()
            }
            _ => {
                let check = |it: HostCamera| {
                    HostProjection::new(it.projection.as_dmat4(), self.reversed_depth, false)
                };
                return self.camera.map(check).transpose().map(drop);
            }
        };
        Err(Error::Settings(problem))
    }

    /// # Safety
    /// As for `Embedded::record`.
    pub(super) unsafe fn render_target(&self, device: &Device, viewport: Viewport) -> RenderTarget {
        let size = [self.extent.width, self.extent.height];
        // SAFETY: the caller's promise.
        let [color, depth] = [self.color, self.depth]
            .map(|image| unsafe { image.borrow(device, size, self.samples.as_raw()) });
        render_target(color, depth, viewport)
    }

    /// The same but for its size, which no pipeline depends on.
    pub(super) fn shrunk(self) -> Self {
        Self { extent: vk::Extent2D { width: 8, height: 8 }, viewport: None, ..self }
    }

    /// With images of our own in place of the host's, for a dry run.
    pub(super) fn stand_in(&self, device: &Device, viewport: Viewport) -> Result<RenderTarget> {
        let image = |name, like: HostImage, is_sampled| {
            Image::stand_in(
                device,
                name,
                ImageDesc::new(viewport.rect.size, like.format).with_samples(self.samples.as_raw()),
                is_sampled,
            )
        };
        Ok(render_target(
            image("the colour image", self.color, false)?,
            image("the depth image", self.depth, self.sampled_depth)?,
            viewport,
        ))
    }

    pub(super) fn view(&self, scene: &Scene, settings: &Settings, viewport: Viewport) -> View {
        let mut view = View::new(scene, settings.size, settings.time, settings.frame)
            .with_reversed_depth(self.reversed_depth);
        let is_y_up = self.camera.map_or(self.flipped_viewport, |camera| camera.winding() > 0.0);
        let to_host_clip_space = Mat4::from_scale(Vec3::new(1.0, if is_y_up { -1.0 } else { 1.0 }, 1.0));
        view.projection = to_host_clip_space * view.projection;
        view.screen_projection = to_host_clip_space * view.screen_projection;
        if let Some(camera) = self.camera {
            view.look_through(scene, camera.world_to_view.as_dmat4(), camera.projection);
        }
        // Patterns start at the viewport's corner.
        view.origin = viewport.rect.origin.map(u32::wrapping_neg);
        view
    }
}

fn render_target(color: Image, depth: Image, viewport: Viewport) -> RenderTarget {
    RenderTarget {
        colors: vec![(color, ColorMask::ALL)],
        depth,
        resolved: None,
        viewport,
        clears: false,
        clamps_samples: false,
    }
}
