//! How a scene is to be drawn.

mod method;

pub use method::{Method, MethodKind};

use crate::error::{Error, Result};

/// The longest side of a picture, in pixels.
pub const MAX_SIDE: u32 = 1 << 17;
/// The most pixels in a picture.
pub const MAX_PIXELS: u64 = 1 << 30;
pub(crate) const DEFAULT_MEMORY_MULTIPLE: u32 = 8;

pub(crate) fn check_memory_multiple(multiple: u32) -> Result<(), String> {
    ensure!((1..=32).contains(&multiple), "the memory multiple must be from 1 to 32, not {multiple}");
    Ok(())
}

named_enum! {
    /// How the jittered samples of an accumulated picture are spread around each pixel's centre.
    #[derive(Default)]
    pub enum PixelFilter {
        /// Evenly over the pixel.
        #[default]
        Box = "box",
        /// Over two pixels each way, most densely in the middle: softer.
        Tent = "tent",
        /// Not at all: for blur alone.
        None = "none",
    }
}

/// Draws the scene several times and takes the mean. Antialiasing, the camera's
/// [`Lens`](crate::scene::Lens) and motion blur all share the same samples.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Accumulation {
    /// How many times. Default: 1, which turns all of this off.
    pub samples: u32,
    /// Default: a box.
    pub filter: PixelFilter,
    /// The seconds for which the shutter is open. It closes at the frame's time. Default: 0.
    pub shutter: f32,
    /// From 0, where all moments weigh the same, to 1, where a moment's weight grows from nothing
    /// with the square of the time since the shutter opened. Default: 0.
    pub trail: f32,
}

impl Default for Accumulation {
    fn default() -> Self {
        Self::new(1)
    }
}

impl From<u32> for Accumulation {
    fn from(samples: u32) -> Self {
        Self::new(samples)
    }
}

impl Accumulation {
    /// Antialiasing, and depth of field if the camera has a lens.
    pub const fn new(samples: u32) -> Self {
        Self { samples, filter: PixelFilter::Box, shutter: 0.0, trail: 0.0 }
    }

    setters! { exactly
        with_filter => filter: PixelFilter,
        with_shutter => shutter: f32,
        with_trail => trail: f32,
    }
}

/// Everything about a frame that is not in its scene.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Settings {
    /// Width and height, in pixels. Default: 1280×720.
    pub size: [u32; 2],
    /// How the translucent stage is composited. Default: `auto`.
    pub method: Method,
    /// With [`Method::Custom`], the name that the method was added to the renderer under. Default: none.
    pub custom_method: Option<&'static str>,
    /// Samples a pixel (MSAA): 1, 2, 4, 8 or 16, as far as the device has them. Default: 1.
    pub samples: u32,
    /// The moment of the scene's animation, in seconds. Default: 0.
    pub time: f32,
    /// The frame's number, which moves stipple patterns and seeds `stochastic`. Default: 0.
    pub frame: u32,
    /// The most bytes that the method may allocate beyond full-frame images. Default: 512 MiB.
    pub memory: u64,
    /// In a host's frame, `a-buffer` is exact for fragments that take this many times `memory`, from 1 to 32, and
    /// averages the deepest pixels beyond that. Default: none, which is 8 in any frame, and up to 64 once
    /// earlier frames have shown the need.
    pub memory_multiple: Option<u32>,
    /// Stops peeling after this many depths. Default: none, so it goes on until nothing is left.
    pub max_layers: Option<u32>,
    /// Draws only this translucent depth of each sample, from 0 for the nearest, by peeling. Default: all.
    pub only_layer: Option<u32>,
    /// The fragments that `k-buffer` keeps exactly, from 1 to 32. Default: 8.
    pub k: u32,
    /// The power moments that `moments` uses: 4 or 6. Default: 6.
    pub moments: u32,
    /// Default: none.
    pub accumulation: Accumulation,
    /// Draws the picture in tiles of at most this size. Default: only where the device needs it.
    pub tile_size: Option<[u32; 2]>,
    /// Fills [`Frame::depth`](crate::Frame::depth) and `stencil`. Default: off.
    pub read_depth: bool,
    /// Fills [`Frame::layer_counts`](crate::Frame::layer_counts), and the report's `fragments` and
    /// `most_layers`, in one more pass. Default: off.
    pub count_layers: bool,
    /// Fills [`Report::profile`](crate::Report::profile). Default: off.
    pub profile: bool,
    /// Makes a pipeline for each stencil reference and mask, to measure what dynamic state saves. Default: off.
    pub baked_stencil: bool,
    /// Stores depth as 32-bit floats that fall with distance, which keeps distant opaque surfaces apart at any
    /// near plane. Comparisons, offsets and [`Frame::depth`](crate::Frame::depth) mean what they did. A host's
    /// frame follows its own target instead. Default: off.
    pub reversed_depth: bool,
    /// Makes the picture for a PNG or a screen, and not for compositing. Samples are clamped to white before their
    /// mean is taken, so that bright edges stay smooth. On a clear background, coloured glass gets the colour
    /// and alpha that look right over white, for which `Renderer` draws the frame twice. Default: off.
    pub display_referred: bool,
    /// Finds the faces that overlap in one plane, so that the later lies on top. The search runs whenever the
    /// scene's meshes or transforms have changed. Without it, rounding orders such faces. Default: on.
    pub find_coplanar_faces: bool,
}

impl Default for Settings {
    fn default() -> Self {
        Self::new(1280, 720)
    }
}

impl Settings {
    /// The exact picture at this size, with one sample a pixel.
    pub const fn new(width: u32, height: u32) -> Self {
        Self {
            size: [width, height],
            method: Method::Auto,
            custom_method: None,
            samples: 1,
            time: 0.0,
            frame: 0,
            memory: 512 << 20,
            memory_multiple: None,
            max_layers: None,
            only_layer: None,
            k: 8,
            moments: 6,
            accumulation: Accumulation::new(1),
            tile_size: None,
            read_depth: false,
            count_layers: false,
            profile: false,
            baked_stencil: false,
            reversed_depth: false,
            display_referred: false,
            find_coplanar_faces: true,
        }
    }

    setters! {
        with_memory_multiple => memory_multiple: Option<u32>,
        with_max_layers => max_layers: Option<u32>,
        with_only_layer => only_layer: Option<u32>,
        with_accumulation => accumulation: Accumulation,
        with_tile_size => tile_size: Option<[u32; 2]>,
    }

    setters! { exactly
        with_size => size: [u32; 2],
        with_method => method: Method,
        with_samples => samples: u32,
        with_time => time: f32,
        with_frame => frame: u32,
        with_memory => memory: u64,
        with_k => k: u32,
        with_moments => moments: u32,
        with_read_depth => read_depth: bool,
        with_count_layers => count_layers: bool,
        with_profile => profile: bool,
        with_baked_stencil => baked_stencil: bool,
        with_reversed_depth => reversed_depth: bool,
        with_display_referred => display_referred: bool,
        with_find_coplanar_faces => find_coplanar_faces: bool,
    }

    /// Selects the method that [`Renderer::add_method`](crate::Renderer::add_method) added under `name`.
    #[must_use]
    pub fn with_custom_method(self, name: &'static str) -> Self {
        Self { method: Method::Custom, custom_method: Some(name), ..self }
    }

    /// The name of the selected method, built-in or custom.
    pub fn method_name(&self) -> &'static str {
        self.custom_method.filter(|_| self.method == Method::Custom).unwrap_or(self.method.name())
    }

    /// Width over height.
    pub fn aspect(&self) -> f32 {
        self.size[0] as f32 / self.size[1] as f32
    }

    /// Checks all that does not depend on a device. Rendering calls this first.
    pub fn check(&self) -> Result<()> {
        let Self { size: [width, height], samples, k, moments, method, accumulation, .. } = *self;
        let peels = matches!(method, Method::Auto | Method::Peel | Method::DualPeel | Method::Reference);
        let name = self.method_name();
        let problem = if width == 0 || height == 0 {
            format!("a picture of {width}x{height} has no pixels; give a width and a height of 1 or more")
        } else if width.max(height) > MAX_SIDE || u64::from(width) * u64::from(height) > MAX_PIXELS {
            format!(
                "{width}x{height} is too large; a picture has at most {MAX_SIDE} pixels a side and {MAX_PIXELS} in all"
            )
        } else if !samples.is_power_of_two() || samples > 16 {
            format!("the sample count must be 1, 2, 4, 8 or 16, not {samples}")
        } else if !self.time.is_finite() {
            "the time must be a finite number".into()
        } else if method == Method::Custom && self.custom_method.is_none() {
            "a custom method needs its name: use `Settings::with_custom_method`".into()
        } else if let Some(Err(problem)) = self.memory_multiple.map(check_memory_multiple) {
            problem
        } else if self.max_layers == Some(0) {
            "the most layers to peel must be 1 or more".into()
        } else if self.max_layers.is_some() && !peels {
            format!("a limit on layers needs the peel, dual-peel, auto or reference method, not {name}")
        } else if self.only_layer.is_some() && (!peels || method == Method::DualPeel) {
            format!("a single layer needs the peel, auto or reference method, not {name}")
        } else if !(1..=32).contains(&k) {
            format!("k must be from 1 to 32, not {k}")
        } else if moments != 4 && moments != 6 {
            format!("the number of moments must be 4 or 6, not {moments}")
        } else if !(1..=1 << 16).contains(&accumulation.samples) {
            format!("the samples to accumulate must be from 1 to 65536, not {}", accumulation.samples)
        } else if !(0.0..f32::INFINITY).contains(&accumulation.shutter) {
            "the shutter time must be 0 or more".into()
        } else if !(0.0..=1.0).contains(&accumulation.trail) {
            "the trail must be from 0 to 1".into()
        } else if self.tile_size.is_some_and(|size| size[0].min(size[1]) < 2) {
            "a tile must be at least 2x2".into()
        } else {
            return Ok(());
        };
        Err(Error::Settings(problem))
    }

    /// Whether samples are clamped before their mean is taken. A blur must spread all of a highlight's light.
    pub(crate) fn clamps_samples(&self, has_lens: bool) -> bool {
        let is_blurred = self.accumulation.samples > 1 && (has_lens || self.accumulation.shutter > 0.0);
        self.display_referred && !is_blurred
    }

    /// The translucent depths that count at each sample, from 0 for the nearest.
    pub(crate) fn layers(&self) -> std::ops::Range<u32> {
        match self.only_layer {
            Some(layer) => layer..layer.saturating_add(1),
            None => 0..self.max_layers.unwrap_or(u32::MAX),
        }
    }
}
