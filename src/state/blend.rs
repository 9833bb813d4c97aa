//! Blend state and its presets.

named_enum! {
    /// What a blend equation multiplies its source or destination by.
    pub enum BlendFactor {
        /// 0
        Zero = "zero",
        /// 1
        One = "one",
        /// The fragment's colour.
        SrcColor = "src_color",
        /// 1 − the fragment's colour.
        OneMinusSrcColor = "one_minus_src_color",
        /// The attachment's colour.
        DstColor = "dst_color",
        /// 1 − the attachment's colour.
        OneMinusDstColor = "one_minus_dst_color",
        /// The fragment's alpha.
        SrcAlpha = "src_alpha",
        /// 1 − the fragment's alpha.
        OneMinusSrcAlpha = "one_minus_src_alpha",
        /// The attachment's alpha.
        DstAlpha = "dst_alpha",
        /// 1 − the attachment's alpha.
        OneMinusDstAlpha = "one_minus_dst_alpha",
        /// The draw's blend constant.
        ConstantColor = "constant_color",
        /// 1 − the blend constant.
        OneMinusConstantColor = "one_minus_constant_color",
        /// The blend constant's alpha.
        ConstantAlpha = "constant_alpha",
        /// 1 − the blend constant's alpha.
        OneMinusConstantAlpha = "one_minus_constant_alpha",
        /// min(source alpha, 1 − destination alpha) for colour, and 1 for alpha.
        SrcAlphaSaturate = "src_alpha_saturate",
        /// The material's second colour (dual-source blending).
        Src1Color = "src1_color",
        /// 1 − the second colour.
        OneMinusSrc1Color = "one_minus_src1_color",
        /// The second colour's alpha.
        Src1Alpha = "src1_alpha",
        /// 1 − the second colour's alpha.
        OneMinusSrc1Alpha = "one_minus_src1_alpha",
    }
}

impl BlendFactor {
    /// Whether the factor reads the second source colour, which not every device has.
    pub const fn is_dual_source(self) -> bool {
        matches!(self, Self::Src1Color | Self::OneMinusSrc1Color | Self::Src1Alpha | Self::OneMinusSrc1Alpha)
    }
}

named_enum! {
    /// How the weighted source and destination combine.
    pub enum BlendOp {
        /// source + destination
        Add = "add",
        /// source − destination
        Subtract = "subtract",
        /// destination − source
        ReverseSubtract = "reverse_subtract",
        /// The smaller of the two. Factors have no effect.
        Min = "min",
        /// The larger of the two. Factors have no effect.
        Max = "max",
    }
}

/// `(source × src) <op> (destination × dst)`, for the colour channels or for alpha.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub struct BlendEquation {
    /// The factor on the fragment.
    pub src: BlendFactor,
    /// The factor on the attachment.
    pub dst: BlendFactor,
    /// How the two products combine.
    pub op: BlendOp,
}

impl BlendEquation {
    /// An equation from its three parts.
    pub const fn new(src: BlendFactor, dst: BlendFactor, op: BlendOp) -> Self {
        Self { src, dst, op }
    }
}

/// Explicit blend state. The fragment's colour reaches the blender as written.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub struct BlendState {
    /// The equation for red, green and blue.
    pub color: BlendEquation,
    /// The equation for alpha.
    pub alpha: BlendEquation,
}

use BlendFactor::{DstAlpha, One, OneMinusDstAlpha, OneMinusSrcAlpha, OneMinusSrcColor, SrcAlpha, Zero};

/// The Porter-Duff operators and `SCREEN` take premultiplied colours.
impl BlendState {
    /// Porter-Duff: neither is kept.
    pub const CLEAR: Self = Self::new(Zero, Zero);
    /// Porter-Duff: the source alone.
    pub const SRC: Self = Self::new(One, Zero);
    /// Porter-Duff: the destination alone.
    pub const DST: Self = Self::new(Zero, One);
    /// Porter-Duff: the source over the destination.
    pub const SRC_OVER: Self = Self::new(One, OneMinusSrcAlpha);
    /// Porter-Duff: the destination over the source.
    pub const DST_OVER: Self = Self::new(OneMinusDstAlpha, One);
    /// Porter-Duff: the source where the destination is.
    pub const SRC_IN: Self = Self::new(DstAlpha, Zero);
    /// Porter-Duff: the destination where the source is.
    pub const DST_IN: Self = Self::new(Zero, SrcAlpha);
    /// Porter-Duff: the source where the destination is not.
    pub const SRC_OUT: Self = Self::new(OneMinusDstAlpha, Zero);
    /// Porter-Duff: the destination where the source is not.
    pub const DST_OUT: Self = Self::new(Zero, OneMinusSrcAlpha);
    /// Porter-Duff: the source over the destination, inside the destination.
    pub const SRC_ATOP: Self = Self::new(DstAlpha, OneMinusSrcAlpha);
    /// Porter-Duff: the destination over the source, inside the source.
    pub const DST_ATOP: Self = Self::new(OneMinusDstAlpha, SrcAlpha);
    /// Porter-Duff: each where the other is not.
    pub const XOR: Self = Self::new(OneMinusDstAlpha, OneMinusSrcAlpha);
    /// Porter-Duff: the sum of the two.
    pub const PLUS: Self = Self::new(One, One);
    /// `1 − (1 − source)(1 − destination)`.
    pub const SCREEN: Self = Self::new(One, OneMinusSrcColor);

    /// `source × src + destination × dst` on all four channels, as `glBlendFunc` sets.
    pub const fn new(src: BlendFactor, dst: BlendFactor) -> Self {
        let equation = BlendEquation::new(src, dst, BlendOp::Add);
        Self::separate(equation, equation)
    }

    /// One equation for colour and another for alpha.
    pub const fn separate(color: BlendEquation, alpha: BlendEquation) -> Self {
        Self { color, alpha }
    }

    /// The same factors with another operation, on all four channels.
    #[must_use]
    pub const fn with_op(mut self, op: BlendOp) -> Self {
        self.color.op = op;
        self.alpha.op = op;
        self
    }

    /// Whether any factor reads the second source colour.
    pub fn is_dual_source(&self) -> bool {
        [self.color, self.alpha].iter().any(|part| part.src.is_dual_source() || part.dst.is_dual_source())
    }
}

/// How a draw combines with what is behind it.
///
/// The translucent modes are all `C' = S + T·C` (light added, share let through), so they
/// can mix in one pixel, and a draw with one of them goes to the translucent stage by default.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Blend {
    /// The fragment replaces what is there.
    #[default]
    None,
    /// `S = colour·alpha`, `T = 1 − alpha`.
    Alpha,
    /// `S = colour`, `T = 1 − alpha`.
    Premultiplied,
    /// `S = colour·alpha`, `T = 1`.
    Additive,
    /// `S = 0`, `T = 1 − alpha·(1 − colour)`.
    Multiply,
    /// Thin tinted glass that keeps its highlights: `S = alpha·reflected`, `T = 1 − alpha·(1 − transmitted)`.
    /// The material's `transmission` divides the light. Drawn as two fragments: its filter, then its light.
    Glass,
    /// Any blend state, in the base or the overlay stage.
    Explicit(BlendState),
}

impl From<BlendState> for Blend {
    fn from(state: BlendState) -> Self {
        Self::Explicit(state)
    }
}

impl Blend {
    /// Whether this is one of the modes that the translucent stage can order.
    pub const fn is_translucent(self) -> bool {
        !matches!(self, Self::None | Self::Explicit(_))
    }

    /// The fragments that each covered pixel gets, in the order in which they blend.
    pub(crate) const fn parts(self) -> &'static [BlendPart] {
        match self {
            Self::None | Self::Explicit(_) => &[BlendPart::AsWritten],
            Self::Alpha => &[BlendPart::Alpha],
            Self::Premultiplied => &[BlendPart::Premultiplied],
            Self::Additive => &[BlendPart::Additive],
            Self::Multiply => &[BlendPart::Multiply],
            Self::Glass => &[BlendPart::GlassFilter, BlendPart::GlassLight],
        }
    }

    /// The blender's state for the first of its parts.
    pub(crate) const fn state(self) -> Option<BlendState> {
        match self {
            Self::None => None,
            Self::Explicit(state) => Some(state),
            _ => Some(self.parts()[0].state()),
        }
    }
}

/// One fragment of a blend mode: how its shaded colour becomes `S` and `T`. Fixed-function blending has one
/// source colour, so no part has both an `S` and a coloured `T`.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum BlendPart {
    AsWritten,
    Alpha,
    Premultiplied,
    Additive,
    Multiply,
    GlassFilter,
    GlassLight,
}

impl BlendPart {
    /// Whether `T` is a colour, and `S` is zero.
    pub const fn is_filter(self) -> bool {
        matches!(self, Self::Multiply | Self::GlassFilter)
    }

    /// The blend state for this part. A filter's shader outputs `(T, 1 − mean T)`, and any other `(S, 1 − T)`.
    pub const fn state(self) -> BlendState {
        let multiply = BlendEquation::new(Zero, BlendFactor::SrcColor, BlendOp::Add);
        if self.is_filter() {
            BlendState::separate(multiply, BlendState::SRC_OVER.alpha)
        } else {
            BlendState::SRC_OVER
        }
    }
}

/// The channels of a colour attachment that a draw may write.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct ColorMask([bool; 4]);

impl ColorMask {
    /// Red, green, blue and alpha.
    pub const ALL: Self = Self([true; 4]);
    /// No colour is written: for depth and stencil passes.
    pub const NONE: Self = Self([false; 4]);
    /// Colour without alpha.
    pub const RGB: Self = Self([true, true, true, false]);

    /// A mask from its four channels.
    pub const fn new(red: bool, green: bool, blue: bool, alpha: bool) -> Self {
        Self([red, green, blue, alpha])
    }

    /// Whether each of red, green, blue and alpha is written.
    pub const fn channels(self) -> [bool; 4] {
        self.0
    }
}

/// The blender's state for one colour attachment.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub struct AttachmentState {
    /// `None` replaces what is there.
    pub blend: Option<BlendState>,
    /// The channels that are written.
    pub color_mask: ColorMask,
}

impl AttachmentState {
    /// Writes all four channels with `blend`.
    pub const fn new(blend: Option<BlendState>) -> Self {
        Self { blend, color_mask: ColorMask::ALL }
    }

    setters! {
        with_color_mask => color_mask: ColorMask,
    }
}
