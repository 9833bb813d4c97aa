//! The options that become a frame's settings, apart from the method.

use crate::parse;
use pellucid::Settings;
use pellucid::render::{Accumulation, PixelFilter};

#[derive(clap::Args)]
#[command(next_help_heading = "Frame")]
pub struct FrameArgs {
    /// In pixels
    #[arg(long, value_name = "WxH", default_value = "1280x720", value_parser = parse::size)]
    pub size: [u32; 2],
    /// Samples a pixel; 1 turns multisampling off [default: 4, and 1 for bench]
    #[arg(long, value_name = "N")]
    pub msaa: Option<u32>,
    /// The most that the method may allocate beyond full-frame images
    #[arg(long, value_name = "MIB", default_value = "512", value_parser = parse::positive)]
    memory: f32,
    /// Stop peeling after this many depths
    #[arg(long, value_name = "N")]
    max_layers: Option<u32>,
    /// The fragments that k-buffer keeps exactly
    #[arg(long, value_name = "N", default_value_t = Settings::default().k)]
    k: u32,
    /// The power moments of the moments method: 4 or 6
    #[arg(long, value_name = "N", default_value_t = Settings::default().moments)]
    moments: u32,
    /// Store depth as reversed 32-bit floats, which keeps distant opaque surfaces apart
    #[arg(long)]
    reversed_depth: bool,
    /// The moment of the animation
    #[arg(long, value_name = "SECONDS", default_value = "0", value_parser = parse::number, allow_hyphen_values = true)]
    time: f32,
    /// Take the mean of N jittered pictures: antialiasing, depth of field and motion blur
    #[arg(long, value_name = "N", default_value = "1")]
    accumulate: u32,
    /// How those pictures are jittered
    #[arg(long, default_value = "box", value_parser = parse::named(PixelFilter::ALL, PixelFilter::name))]
    filter: PixelFilter,
    /// How long the shutter is open, for motion blur with --accumulate
    #[arg(long, value_name = "SECONDS", default_value = "0", value_parser = parse::number)]
    shutter: f32,
    /// How much the blur favours later moments, from 0 to 1
    #[arg(long, value_name = "SHARE", default_value = "0", value_parser = parse::share)]
    trail: f32,
}

impl FrameArgs {
    /// With `samples` unless `--msaa` says otherwise.
    pub fn settings(&self, samples: u32) -> Settings {
        let accumulation = Accumulation::new(self.accumulate)
            .with_filter(self.filter)
            .with_shutter(self.shutter)
            .with_trail(self.trail);
        Settings::new(self.size[0], self.size[1])
            .with_samples(self.msaa.unwrap_or(samples))
            .with_memory((f64::from(self.memory) * f64::from(1 << 20)) as u64)
            .with_max_layers(self.max_layers)
            .with_reversed_depth(self.reversed_depth)
            .with_k(self.k)
            .with_moments(self.moments)
            .with_time(self.time)
            .with_accumulation(accumulation)
    }
}
