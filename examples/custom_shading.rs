//! An engine's own vertex buffers, descriptors and GLSL, under several methods:
//! `cargo run --example custom_shading`. The GLSL is in `shaders/custom_shading.glsl`.
#![allow(unsafe_code)]

mod host;

use host::{Host, Result};
use pellucid::ash::vk;
use pellucid::embed::{CustomShading, Embedded, HostAttribute, HostDraw, HostGeometry, placeholder};
use pellucid::scene::{Camera, Draw, Material, Mesh, Scene};
use pellucid::{Method, Settings, state::Blend};

/// With the `shaderc` feature, `CustomShading::from_glsl` makes every variant when it is needed.
fn shading() -> pellucid::Result<CustomShading> {
    let modules = [
        ("direct_1", &include_bytes!("shaders/spv/direct_1.spv")[..]),
        ("a_buffer_store", include_bytes!("shaders/spv/a_buffer_store.spv")),
        ("peel", include_bytes!("shaders/spv/peel.spv")),
        ("weighted", include_bytes!("shaders/spv/weighted.spv")),
    ];
    // SAFETY: glslc compiled these from this release's variants, and the function reads only its own uniform.
    unsafe { CustomShading::from_trusted_spirv(modules) }
}

fn main() -> Result<()> {
    let host = Host::new()?;
    // SAFETY: the host made its device with our requirements, outlives `embedded`, and is idle when that goes.
    let mut embedded = unsafe { Embedded::new(&host.describe(), &host.device) }?;
    let attachments = host.attachments([65, 65], vk::Format::D32_SFLOAT, 1)?;

    // On a ball of radius 1, each position is its own normal.
    let ball = Mesh::sphere();
    let (vertices, indices) = (&ball.data().positions, &ball.data().indices);
    let positions = HostAttribute::new(
        host.buffer(bytemuck::cast_slice(vertices))?.0,
        0,
        12,
        vk::Format::R32G32B32_SFLOAT,
    );
    let geometry =
        HostGeometry::new(positions, 0..vertices.len() as u32).with_normals(positions).with_indices(
            host.buffer(bytemuck::cast_slice(indices))?.0,
            0,
            vk::IndexType::UINT32,
            0..indices.len() as u32,
        );
    let (set, layout) = host.uniform_set(bytemuck::bytes_of(&[0.2_f32, 0.6, 1.0, 0.9]))?;
    let draws = [HostDraw::new(0)
        .with_geometry(geometry)
        .with_shading(shading()?)
        .with_descriptors(set, layout)
        .with_push_constants(0.1_f32.to_ne_bytes())];
    let scene =
        Scene::new().with_camera(Camera::new([0.0, 0.0, 3.0], [0.0; 3]).with_ortho_height(2.0)).with_steps([
            Draw::new(placeholder([-1.0; 3], [1.0; 3])?, Material::default()).with_blend(Blend::Alpha),
        ]);

    for method in [Method::Auto, Method::Peel, Method::Sorted, Method::Weighted] {
        let (commands, settings) =
            (host.begin()?, Settings::default().with_method(method).with_memory(8 << 20));
        host.draw(commands, &attachments, Some(1.0), &[]);
        // SAFETY: outside a render pass, with both images in their attachment layouts; submitted below.
        let ticket = unsafe { embedded.record(commands, &attachments.target, &scene, &settings, &draws) }?;
        host.read_back(commands, &attachments);
        host.run(&[commands])?;
        // SAFETY: `run` has waited for the frame.
        let report = unsafe { embedded.finish(ticket) }?;

        for x in [32, 56] {
            let facing = (1.0 - ((x - 32) as f32 / 32.5).powi(2)).sqrt();
            let both_sides = 1.0 - (1.0 - (0.9 - 0.8 * facing)).powi(2);
            let found = attachments.pixel(x, 32);
            assert!(
                found.truncate().abs_diff_eq(pellucid::glam::vec3(0.2, 0.6, 1.0) * both_sides, 0.01),
                "{method}: {found}"
            );
        }
        println!("{}: {} triangles, exact: {}", report.method, report.triangles, report.exact);
    }
    Ok(())
}

#[test]
fn it_runs() {
    main().unwrap();
}
