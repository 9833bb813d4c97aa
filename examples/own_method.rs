//! A transparency method from outside the library, measured beside the built-in ones:
//! `cargo run --release --example own_method`.
//!
//! Its shaders are in `shaders/own_method.glsl`. In a crate of your own, a build script would pass that
//! file through `pellucid::oit::shader_source`, and compile the result.
#![allow(unsafe_code)]

use pellucid::ash::vk::Format;
use pellucid::gpu::{Binding, Load, Pass, Rect, Shader};
use pellucid::measure::{Benchmark, Outcome, Plan, Trial, Workload};
use pellucid::oit::{Context, FragmentProgram, Numbering, TransparencyMethod};
use pellucid::state::BlendState;
use pellucid::{Method, MethodKind, Renderer, Result, Settings};
use std::ops::ControlFlow;

const NAME: &str = "average";

/// Composites each sample's fragments as that many copies of their mean.
struct WeightedAverage {
    sum: Shader,
    composite: Shader,
    composite_per_sample: Shader,
}

impl WeightedAverage {
    fn new() -> Result<Self> {
        // SAFETY: glslc compiled these with this release's includes, and they fetch only their own pixel.
        let load = |name, spirv| unsafe { Shader::from_spirv(name, spirv) };
        Ok(Self {
            sum: load("sum", include_bytes!("shaders/spv/own_method_sum.spv"))?,
            composite: load("composite", include_bytes!("shaders/spv/own_method_composite.spv"))?,
            composite_per_sample: load(
                "composite",
                include_bytes!("shaders/spv/own_method_composite_ms.spv"),
            )?,
        })
    }
}

impl TransparencyMethod for WeightedAverage {
    fn record(&mut self, context: &mut Context, region: Rect) -> Result<()> {
        let frame = context.frame();
        if frame.has_colored_transmission() {
            context.note("coloured filters were taken as grey ones");
        }
        let sums = context.image("sums", Format::R16G16B16A16_SFLOAT)?;
        let counts = context.image("counts", Format::R16_SFLOAT)?;
        let list = context.draw_list(region, Numbering::Unnumbered)?;
        let sum = FragmentProgram::new(&self.sum).with_output(BlendState::PLUS).with_output(BlendState::PLUS);
        context.draw(Pass::new("sum").color(&sums, Load::ZERO).color(&counts, Load::ZERO), &list, &sum)?;

        let shader = if frame.samples() > 1 { &self.composite_per_sample } else { &self.composite };
        let pass = Pass::new("composite").bind(0, Binding::fetched(&sums)).bind(1, Binding::fetched(&counts));
        context.composite(pass, region, &FragmentProgram::new(shader))
    }
}

fn measure(renderer: &mut Renderer, trial: Trial, plan: Plan) -> Result<Outcome> {
    renderer.add_method(NAME, MethodKind::Approximate, WeightedAverage::new()?)?;
    let mut benchmark = Benchmark::new(renderer.device(), false, plan);
    Ok(benchmark.measure(renderer, &trial.with_custom_method(NAME), |_| ControlFlow::Continue(())))
}

fn main() -> Result<()> {
    let scene = Workload::Spheres.scene(1, 1.0);
    let methods = [Method::Auto, Method::Weighted, Method::Unsorted];
    let trial = Trial::methods("spheres", &scene, &Settings::new(640, 360), &methods);
    print!("{}", measure(&mut Renderer::new()?, trial, Plan::new())?.to_table());
    Ok(())
}

#[test]
fn it_is_exact_on_layers_of_one_colour_and_is_measured_as_approximate_on_others() {
    use pellucid::gpu::{DeviceOptions, ValidationLog};
    use pellucid::scene::{Draw, Material, Mesh, Scene};
    use pellucid::state::Blend;

    let log = ValidationLog::new();
    let mut renderer = Renderer::with_options(&DeviceOptions::new().with_validation(log.clone())).unwrap();
    let pane = |color| Draw::new(Mesh::quad(), Material::unlit(color)).with_blend(Blend::Alpha);
    let red = [1.0, 0.0, 0.0, 0.5];
    for (second, is_right) in [(red, true), ([0.0, 0.0, 1.0, 0.5], false)] {
        for samples in [1, 4] {
            let scene = Scene::new().with_steps([pane(red), pane(second).translated([0.0, 0.0, -0.1])]);
            let trial = Trial::methods(
                "panes",
                &scene,
                &Settings::new(32, 32).with_samples(samples),
                &[Method::Auto],
            );
            let outcome = measure(&mut renderer, trial, Plan::new().with_frames(3)).unwrap();
            let ours = &outcome.results[1];
            assert_eq!((ours.method_name(), ours.exact, ours.passes), (NAME, false, 1));
            assert_eq!(ours.error.unwrap().rmse < 0.005, is_right, "{:?}", ours.error);
            assert!(outcome.to_table().contains(NAME));
        }
    }
    drop(renderer);
    assert_eq!(log.messages(), [""; 0]);
}
