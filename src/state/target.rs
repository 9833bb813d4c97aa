//! The formats of the images that a frame is drawn into.

named_enum! {
    /// The format of a colour attachment.
    #[derive(Default)]
    pub enum TargetFormat {
        /// Eight bits a channel, clamped to 0..1, with no sRGB curve: classic OpenGL.
        Rgba8 = "rgba8",
        /// As `Rgba8` without alpha, which reads as 1.
        Rgb8 = "rgb8",
        /// 16-bit floats.
        #[default]
        Rgba16F = "rgba16f",
        /// 32-bit floats. Some mobile GPUs cannot blend them.
        Rgba32F = "rgba32f",
    }
}

impl TargetFormat {
    /// Whether values are floats of linear light, rather than 8-bit numbers that are shown as they are.
    pub const fn is_float(self) -> bool {
        matches!(self, Self::Rgba16F | Self::Rgba32F)
    }
}

named_enum! {
    /// The format of the depth and stencil attachment.
    #[derive(Default)]
    pub enum DepthFormat {
        /// 24-bit fixed-point depth: the first choice.
        #[default]
        D24S8 = "D24_UNORM_S8_UINT",
        /// 32-bit float depth, for devices without `D24S8`.
        D32S8 = "D32_SFLOAT_S8_UINT",
    }
}
