//! Scenes to look at. Each has surfaces that no order of whole objects draws correctly.

use super::glassware::{
    AMBER, AZURE, JADE, ROSE, VIOLET, bangle, glass, gold, grid, stand_on_mirror, studio,
};
use glam::{Vec2, Vec3, vec2, vec3};
use pellucid::Result;
use pellucid::scene::{Animation, Camera, Draw, Material, Mesh, MeshData, Motion, Scene, Track};
use std::f32::consts::PI;

/// Borromean rings: no two are linked, and each lies over one and under the other.
pub fn rings() -> Result<Scene> {
    let mut scene = studio(Camera::new([0.0, 2.9, 11.0], [0.0, 1.3, 0.0]).with_fov(22.0))?;
    let ring = bangle(vec2(1.55, 1.0), vec2(0.08, 0.3))?;
    let middle = vec3(0.0, 1.6, 0.0);
    let turns = [[0.0; 3], [90.0, 0.0, 90.0], [0.0, 90.0, 90.0]];
    for ((color, name), turn) in [(AMBER, "amber"), (AZURE, "azure"), (ROSE, "rose")].into_iter().zip(turns) {
        let draw = glass(ring.clone(), color, 0.22).rotated(turn).rotated([24.0, -33.0, 22.0]);
        scene.push(draw.translated(middle).with_name(name));
    }
    scene.push(gold(Mesh::sphere()).scaled([0.4; 3]).translated(middle).with_name("heart"));
    for (radius, x, z, color) in [
        (0.62, -2.6, -1.3, VIOLET),
        (0.36, -2.0, 0.2, JADE),
        (0.2, -2.85, 0.3, AMBER),
        (0.5, 2.55, -0.7, JADE),
        (0.28, 2.0, 0.5, VIOLET),
        (0.3, 3.25, -1.6, ROSE),
    ] {
        let marble = glass(Mesh::sphere(), color, 0.13).scaled([radius; 3]);
        scene.push(marble.translated([x, radius, z]).with_name("marble"));
    }
    stand_on_mirror(&mut scene, 4.0)?;
    Ok(scene)
}

/// The twenty faces of an icosahedron, each cut in four and pushed out to the unit sphere.
fn facets() -> Vec<[Vec3; 3]> {
    let golden = f32::midpoint(1.0, 5.0_f32.sqrt());
    let rectangle = [[1.0, golden], [-1.0, golden], [1.0, -golden], [-1.0, -golden]];
    let corners: Vec<Vec3> =
        rectangle.iter().flat_map(|&[a, b]| [vec3(0.0, a, b), vec3(a, b, 0.0), vec3(b, 0.0, a)]).collect();
    let triples = (0..12).flat_map(|a| (0..a).flat_map(move |b| (0..b).map(move |c| [a, b, c])));
    let faces = triples
        .map(|triple| triple.map(|corner| corners[corner]))
        .filter(|[a, b, c]| a.distance(*b).max(b.distance(*c)).max(c.distance(*a)) < 2.1)
        .map(|[a, b, c]| if a.dot(b.cross(c)) > 0.0 { [a, b, c] } else { [a, c, b] });
    let quarters = faces.flat_map(|[a, b, c]| {
        [[a, a + b, c + a], [b, b + c, a + b], [c, c + a, b + c], [a + b, b + c, c + a]]
    });
    quarters.map(|facet| facet.map(Vec3::normalize)).collect()
}

/// Three shells of stained glass around a lamp, with gaps between their facets.
pub fn lantern() -> Result<Scene> {
    let mut scene = studio(Camera::new([0.0, 1.2, 10.0], Vec3::ZERO).with_fov(22.0))?;
    scene.push(
        Draw::new(Mesh::sphere(), Material::unlit([1.6, 1.4, 1.0, 1.0])).scaled([0.4; 3]).with_name("lamp"),
    );
    for (radius, size, [from, to]) in [
        (0.75, 0.88, [AMBER, AMBER.lerp(ROSE, 0.5)]),
        (1.2, 0.66, [ROSE, VIOLET]),
        (1.7, 0.56, [AZURE, JADE]),
    ] {
        let mut data = MeshData::default();
        for (index, facet) in facets().into_iter().enumerate() {
            let middle = facet.iter().sum::<Vec3>() / 3.0;
            data.positions.extend(facet.map(|corner| middle.lerp(corner, size)));
            data.colors.extend([from.lerp(to, (index as f32 * 0.618).fract()).extend(1.0); 3]);
        }
        data.indices = (0..data.positions.len() as u32).collect();
        let mut shell = glass(Mesh::new(data)?, Vec3::ONE, 0.5);
        shell = shell
            .clone()
            .with_material((*shell.material).clone().with_emissive(Vec3::ZERO).with_roughness(0.25));
        scene.push(shell.scaled([radius; 3]).rotated([radius * 40.0, radius * 70.0, 0.0]));
    }
    Ok(scene)
}

/// Bangles that turn inside one another, and marbles that circle them. It repeats every 24 seconds.
pub fn orrery() -> Result<Scene> {
    let mut scene = studio(Camera::new([0.0, 2.6, 10.0], Vec3::ZERO).with_fov(22.0))?;
    let spin = |turns: Vec3| -> Result<Animation> {
        let track = Track::new([(0.0, Vec3::ZERO), (24.0, turns * 360.0)])?.with_repeat(true);
        Ok(Animation::default().with_motion(Motion::default().with_rotate(track)))
    };
    scene.push(gold(Mesh::sphere()).scaled([0.38; 3]).with_name("sun"));
    for (radius, color, tilt, turns) in [
        (0.7, AMBER, [70.0, 0.0, 30.0], vec3(3.0, 0.0, 1.0)),
        (1.0, ROSE, [20.0, 50.0, 0.0], vec3(0.0, -2.0, 1.0)),
        (1.3, VIOLET, [-50.0, 0.0, -40.0], vec3(2.0, 1.0, 0.0)),
        (1.6, AZURE, [-10.0, -35.0, 0.0], vec3(-1.0, 1.0, 0.0)),
    ] {
        let ring = glass(bangle(Vec2::splat(radius), vec2(0.05, 0.19))?, color, 0.22);
        scene.push(ring.rotated(tilt).with_animation(spin(turns)?));
    }
    for (orbit, radius, color, start, turns) in [(2.2, 0.28, JADE, -35.0, 3.0), (2.9, 0.4, ROSE, 170.0, 2.0)]
    {
        scene.push(gold(Mesh::torus(0.008 / orbit)).scaled([orbit; 3]));
        let planet = glass(Mesh::sphere(), color, 0.16).scaled([radius; 3]).translated(Vec3::X * orbit);
        scene.push(planet.rotated(Vec3::Y * start).with_animation(spin(Vec3::Y * turns)?));
    }
    Ok(scene)
}

/// Ribbons that pass over and under one another.
pub fn weave() -> Result<Scene> {
    const COUNT: u8 = 6;
    let mut scene = studio(Camera::new([5.0, 12.0, 11.5], [0.1, -0.5, 0.2]).with_fov(22.0))?;
    let half = f32::from(COUNT) / 2.0;
    let ribbon = Mesh::new(grid([8, 120], |at| {
        let across = at.x - 0.5;
        let along = (2.0 * at.y - 1.0) * (half + 0.3);
        let (rise, slope) = (along * PI).sin_cos();
        let height = 0.2 * rise - 0.35 * across * across;
        (vec3(along, height, across * 0.74), vec3(-0.2 * PI * slope, 1.0, 0.7 * across / 0.74))
    }))?;
    for index in 0..COUNT {
        let share = f32::from(index) / f32::from(COUNT - 1);
        let side = f32::from(index) + 0.5 - half;
        let over = if index % 2 == 0 { 1.0 } else { -1.0 };
        let strand =
            |color| glass(ribbon.clone(), color, 0.4).scaled([over, 1.0, 1.0]).translated(Vec3::Z * side);
        scene.push(strand(AMBER.lerp(ROSE, share)));
        scene.push(strand(JADE.lerp(AZURE, share).lerp(VIOLET, share * share)).rotated([0.0, 90.0, 0.0]));
    }
    Ok(scene)
}
