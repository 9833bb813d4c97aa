//! The things that can be shown of a frame.

use anyhow::{Context, Result};
use glam::Vec4;
use pellucid::measure::{Comparison, Difference};
use pellucid::scene::Scene;
use pellucid::state::TargetFormat;
use pellucid::{Frame, Method, Picture, Renderer, Report, Settings, render::heat_color};
use std::collections::BTreeSet;
use std::time::{Duration, Instant};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum View {
    Picture,
    Error,
    Layers,
    Layer,
    Depth,
    Stencil,
}

/// What the colours of a view mean.
#[derive(Clone, Default)]
pub struct Legend {
    pub text: String,
    /// The values at the two ends of the heat scale, where the view uses it.
    pub scale: Option<[String; 2]>,
}

pub struct DebugImage {
    pub picture: Picture,
    pub legend: Legend,
    pub report: Report,
    /// The method's frame with its read-back, and nothing else.
    pub took: Duration,
}

impl View {
    pub const ALL: [Self; 6] =
        [Self::Picture, Self::Error, Self::Layers, Self::Layer, Self::Depth, Self::Stencil];

    pub fn name(self) -> &'static str {
        ["picture", "error", "layers", "layer", "depth", "stencil"][self as usize]
    }

    pub fn title(self) -> &'static str {
        ["Picture", "Error", "Layers", "One layer", "Depth", "Stencil"][self as usize]
    }

    pub fn explanation(self) -> &'static str {
        match self {
            Self::Picture => "The frame itself",
            Self::Error => "The difference from the exact picture",
            Self::Layers => "How many translucent fragments each pixel has",
            Self::Layer => "A single peeled layer",
            Self::Depth => "The depth buffer, which translucent surfaces do not write",
            Self::Stencil => "The stencil buffer at the end of the frame",
        }
    }

    /// Whether it shows the frame's own colours, which stay on the device and can be refined.
    pub fn is_color(self) -> bool {
        matches!(self, Self::Picture | Self::Layer)
    }

    /// Draws a view that is made on the CPU. The error's figures are slow, and come only if `is_thorough`.
    pub fn debug_image(
        self,
        renderer: &mut Renderer,
        scene: &Scene,
        settings: &Settings,
        is_thorough: bool,
    ) -> Result<DebugImage> {
        let wanted = settings
            .clone()
            .with_count_layers(self == Self::Layers)
            .with_read_depth(matches!(self, Self::Depth | Self::Stencil));
        let started = Instant::now();
        let frame = renderer.render(scene, &wanted)?;
        let took = started.elapsed();
        let scale = |max: &dyn ToString| Some(["0".into(), max.to_string()]);
        let (picture, text, scale) = match self {
            Self::Error => {
                let exact = renderer
                    .render(scene, &settings.clone().with_method(Method::Auto).with_max_layers(None))?;
                let measure = if is_thorough { measured_error } else { quick_error };
                let (picture, text) = measure(&frame.picture, &exact.picture)?;
                (Some(picture), text, scale(&1))
            }
            Self::Layers => {
                let text = format!("{} translucent fragments", frame.report.fragments.unwrap_or(0));
                (frame.heat_map(), text, scale(&frame.report.most_layers.unwrap_or(0).max(1)))
            }
            Self::Depth => {
                (frame.depth_map(), "White is nearest. Translucent surfaces write no depth".into(), None)
            }
            Self::Stencil => {
                let (picture, values) = stencil_map(&frame)?;
                let listed: Vec<_> = values.iter().take(12).map(u8::to_string).collect();
                let text =
                    format!("Values: {}{}", listed.join(", "), if values.len() > 12 { ", …" } else { "" });
                (Some(picture), text, values.last().filter(|_| values.len() > 1).and_then(|max| scale(max)))
            }
            Self::Picture | Self::Layer => (Some(frame.picture), String::new(), None),
        };
        let picture = picture.context("the frame lacks what this view shows")?;
        Ok(DebugImage { picture, legend: Legend { text, scale }, report: frame.report, took })
    }
}

fn measured_error(found: &Picture, exact: &Picture) -> Result<(Picture, String)> {
    let comparison = Comparison::new(found, exact, Comparison::TOLERANCE)?;
    let Difference { wrong, rmse, flip, .. } = comparison.difference;
    Ok((
        comparison.error_map()?,
        format!("{:.1}% of pixels wrong, RMSE {rmse:.4}, FLIP {flip:.4}", wrong * 100.0),
    ))
}

/// Nearly the same map, from the bytes of the two PNG files.
fn quick_error(found: &Picture, exact: &Picture) -> Result<(Picture, String)> {
    let over_black = |bytes: [u8; 4]| {
        let color = Vec4::from(bytes.map(f32::from)) / 255.0;
        color.with_w(1.0) * color.w
    };
    let heat =
        |(found, exact)| heat_color((over_black(found) - over_black(exact)).abs().max_element().sqrt());
    let colors: Vec<_> = found.to_rgba8().into_iter().zip(exact.to_rgba8()).map(heat).collect();
    Ok((
        Picture::new(found.size(), TargetFormat::Rgb8, &colors)?,
        "The difference from the exact picture".into(),
    ))
}

/// The values that occur, with 0, are spread evenly over the scale: 0, 1 and 128 must all look different.
fn stencil_map(frame: &Frame) -> Result<(Picture, Vec<u8>)> {
    let stencil = frame.stencil.as_deref().unwrap_or_default();
    let changes = stencil.chunk_by(u8::eq).map(|run| run[0]);
    let values: Vec<u8> = changes.chain([0]).collect::<BTreeSet<_>>().into_iter().collect();
    let color = |value: &u8| {
        heat_color(values.partition_point(|it| it < value) as f32 / (values.len() - 1).max(1) as f32)
    };
    let picture = Picture::new(
        frame.picture.size(),
        TargetFormat::Rgb8,
        &stencil.iter().map(color).collect::<Vec<_>>(),
    )?;
    Ok((picture, values))
}
