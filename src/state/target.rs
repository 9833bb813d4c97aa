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
        /// 32-bit float depth alone. Only an embedding host's attachment can have this format or those below.
        D32 = "D32_SFLOAT",
        /// 24-bit fixed-point depth alone.
        D24 = "X8_D24_UNORM_PACK32",
        /// 16-bit fixed-point depth alone.
        D16 = "D16_UNORM",
        /// 16-bit fixed-point depth, and stencil.
        D16S8 = "D16_UNORM_S8_UINT",
    }
}

impl DepthFormat {
    /// Whether it has a stencil part.
    pub const fn has_stencil(self) -> bool {
        matches!(self, Self::D24S8 | Self::D32S8 | Self::D16S8)
    }
}
