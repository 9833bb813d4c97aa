//! The draws that a section adds.

use super::contours::{orient, slice};
use super::fill::fill;
use super::shells::Shells;
use crate::effects::placing::is_dynamic;
use crate::error::{Error, Result};
use crate::scene::{Animation, Bounds, CAP_NAME, Draw, LastValue, Material, Mesh, MeshData, Scene, Space};
use crate::state::{Blend, CompareOp, MAX_CLIP_PLANES, Plane, PolygonOffset};
use glam::{DMat4, DVec2, DVec3, Mat4, Vec2, Vec3, Vec4};
use rayon::prelude::*;
use std::collections::HashMap;
use std::ops::Range;
use std::sync::Arc;

/// A vertex is on the plane if it is nearer than this share of the scene's size. That is more than the clip
/// test allows, so no face of a solid is dropped without a cap to take its place.
const SCENE_TOLERANCE: f64 = 1.0 / 32768.0;
/// In a scene that is far larger than a solid, this share of the solid's size takes over.
const SOLID_TOLERANCE: f64 = 1.0 / 256.0;
/// It keeps the walls that end at a cap behind it, despite sub-pixel snapping.
const CAP_OFFSET: PolygonOffset = PolygonOffset::new(-0.125, -4.0);
/// Even the clearest glass shows where it was cut.
const MIN_GLASS_ALPHA: f32 = 0.2;

/// One plane of a [`section`].
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Cut {
    /// The side that its normal points to is kept.
    pub plane: Plane,
    /// The material of the cut face.
    pub cap: Material,
    /// Gives each solid's cap that solid's colour, in place of the one of `cap`. Default: off.
    pub part_color: bool,
}

impl Cut {
    /// A cut along `plane`, capped with `cap`.
    pub fn new(plane: Plane, cap: Material) -> Self {
        Self { plane, cap, part_color: false }
    }

    setters! { exactly
        with_part_color => part_color: bool,
    }
}

fn is_solid(draw: &Draw) -> bool {
    draw.is_surface()
        && draw.mesh.triangle_count() > 0
        && draw.billboard.is_none()
        && !draw.is_remeshed()
        // This excludes stencil-tested draws such as a reflection, whose cap would leave its mirror.
        && draw.state.stencil.front.compare == CompareOp::Always
}

/// The space of a cut's caps. They lie at z = 0, and face the side that is cut away.
#[derive(Clone, Copy)]
struct CapSpace {
    to_world: Mat4,
    /// Texture coordinates run from 0 to 1 over a rectangle of this size, which covers the scene.
    size: Vec2,
    scene_size: f64,
}

impl CapSpace {
    fn new(plane: &Plane, bounds: Bounds) -> Self {
        let outward = -plane.normal.normalize();
        let right = outward.any_orthonormal_vector();
        let up = outward.cross(right);
        let center = bounds.center() + outward * plane.distance(bounds.center());
        Self {
            to_world: Mat4::from_cols(
                right.extend(0.0),
                up.extend(0.0),
                outward.extend(0.0),
                center.extend(1.0),
            ),
            size: Vec2::from(
                [right, up].map(|axis| (axis.abs().dot(bounds.size()) * 1.01).max(f32::MIN_POSITIVE)),
            ),
            scene_size: bounds.size().as_dvec3().length(),
        }
    }

    fn mesh(&self, loops: &[&[DVec2]]) -> Result<Mesh, String> {
        let (points, indices) = fill(loops)?;
        let uv = |point: &DVec2| point.as_vec2() / self.size * Vec2::new(1.0, -1.0) + 0.5;
        let data = MeshData::new(points.iter().map(|point| point.as_vec2().extend(0.0)), indices)
            .with_normals(vec![Vec3::Z; points.len()])
            .with_uv0(points.iter().map(uv).collect::<Vec<_>>());
        Mesh::new(data).map_err(|error| error.to_string())
    }
}

/// Solids that are sliced together.
struct Solids {
    draws: Vec<Draw>,
    /// Each run of draws that stand in one place, mended as one.
    bodies: Vec<(Range<usize>, Arc<Shells>)>,
}

impl Solids {
    /// Those that stand still are left out unless one of `planes` may meet them.
    fn new(all: Vec<Draw>, planes: &[Plane]) -> Self {
        let mut draws = Vec::new();
        let mut ranges = Vec::new();
        for run in all.chunk_by(|a, b| a.transform_at(0.0) == b.transform_at(0.0)) {
            let bounds = run.iter().filter_map(|draw| draw.bounds_at(0.0)).reduce(Bounds::union);
            let meets = |plane: &Plane| {
                bounds.is_some_and(|it| plane.distance(it.center()).abs() <= 0.51 * it.size().length())
            };
            if planes.iter().any(meets) || run.iter().any(is_dynamic) {
                ranges.push(draws.len()..draws.len() + run.len());
                draws.extend_from_slice(run);
            }
        }
        let meshes =
            |range: &Range<usize>| draws[range.clone()].iter().map(|draw| &draw.mesh).collect::<Vec<_>>();
        let key = |range: &Range<usize>| meshes(range).into_iter().map(Mesh::address).collect::<Vec<_>>();
        let distinct: HashMap<_, _> = ranges.iter().map(|range| (key(range), meshes(range))).collect();
        let mended: HashMap<_, _> =
            distinct.into_par_iter().map(|(key, meshes)| (key, Arc::new(Shells::new(&meshes)))).collect();
        let bodies = ranges.iter().map(|range| (range.clone(), mended[&key(range)].clone())).collect();
        Self { draws, bodies }
    }

    /// The mesh of each draw's cap at `time`. It may be empty.
    fn caps(&self, space: &CapSpace, time: f32) -> Vec<Result<Mesh, String>> {
        let to_cap = space.to_world.as_dmat4().inverse();
        let slice_body = |(range, shells): &(Range<usize>, Arc<Shells>)| {
            let draws = &self.draws[range.clone()];
            let placed = |draw: &Draw| -> DMat4 { to_cap * draw.transform_at(time).as_dmat4() };
            let mut points = Vec::<DVec3>::new();
            for draw in draws {
                let transform = placed(draw);
                points.extend(
                    draw.mesh_at(time)
                        .data()
                        .positions
                        .iter()
                        .map(|it| transform.transform_point3(it.as_dvec3())),
                );
            }
            let bounds = draws.iter().filter_map(|draw| draw.bounds_at(time)).reduce(Bounds::union);
            let size = bounds.map_or(0.0, |bounds| bounds.size().as_dvec3().length());
            let tolerance = (SCENE_TOLERANCE * space.scene_size).min(SOLID_TOLERANCE * size);
            slice(shells, &points, placed(&draws[0]).determinant() < 0.0, tolerance, range.start)
        };
        let mut slices: Vec<_> = self.bodies.par_iter().flat_map_iter(slice_body).collect();
        orient(&mut slices);
        let mut loops = vec![Vec::new(); self.draws.len()];
        slices.iter().for_each(|slice| loops[slice.owner].extend(slice.loops.iter().map(Vec::as_slice)));
        loops.par_iter().map(|loops| space.mesh(loops)).collect()
    }
}

/// The solid's colour and alpha, with the means of its vertex colours and its first texture.
fn mean_color(solid: &Draw) -> Vec4 {
    let colors = &solid.mesh.data().colors;
    let vertices = colors.iter().map(|color| color.as_dvec4()).sum::<glam::DVec4>() / colors.len() as f64;
    let texture = solid
        .material
        .layers
        .first()
        .map(|layer| &layer.texture.image)
        .and_then(|image| Some(image.color_space().decode_texel(image.levels().last()?.texels[0])));
    let vertices = if colors.is_empty() { Vec4::ONE } else { vertices.as_vec4() };
    solid.material.color * vertices * texture.unwrap_or(Vec4::ONE)
}

/// The share of what lies behind it that the solid's surface hides, before its opacity applies.
fn mean_alpha(solid: &Draw) -> f32 {
    let material = &solid.material;
    let color = mean_color(solid).clamp(Vec4::ZERO, Vec4::ONE);
    let transmission = if solid.state.blend == Blend::Glass { material.transmission } else { 0.0 };
    let transmitted = transmission * (color.truncate() * material.attenuation).element_sum() / 3.0;
    (1.0 - transmitted).clamp(MIN_GLASS_ALPHA, 1.0) * if material.opaque { 1.0 } else { color.w }
}

/// Whether all of the draw lies in `plane`. It then encloses nothing, and no cap would take its place.
fn lies_in(draw: &Draw, plane: &Plane) -> bool {
    let Some(bounds) = draw.bounds_at(0.0).filter(|_| !is_dynamic(draw)) else { return false };
    let tolerance = SCENE_TOLERANCE as f32 * bounds.size().length();
    let transform = draw.transform_at(0.0);
    draw.mesh
        .data()
        .positions
        .iter()
        .all(|&at| plane.distance(transform.transform_point3(at)).abs() <= tolerance)
}

/// The cap of `solid`, which is as see-through as that is. `other_planes` are those of the other cuts.
fn cap(solid: &Draw, mesh: Mesh, cut: &Cut, space: &CapSpace, other_planes: &[Plane]) -> Draw {
    let mut material = cut.cap.clone();
    if cut.part_color {
        material.color = mean_color(solid).with_w(material.color.w);
    }
    let blends = solid.state.blend.is_translucent();
    let fade = solid.animation.as_ref().and_then(|animation| animation.opacity.clone()).filter(|_| blends);
    let opacity = if blends { solid.opacity * mean_alpha(solid) } else { 1.0 };
    let mut cap = Draw::new(mesh, material.with_rim(solid.material.rim.max(cut.cap.rim)))
        .with_transform(space.to_world)
        .with_opacity(opacity)
        .with_blend(if opacity < 1.0 || fade.is_some() { Blend::Alpha } else { Blend::None })
        .with_fog(solid.state.fog)
        .with_clip_planes([&solid.state.clip_planes[..], other_planes].concat());
    cap.state.depth = cap.state.depth.with_offset(CAP_OFFSET).with_order_coplanar(true);
    cap.animation = fade.map(|track| Arc::new(Animation::default().with_opacity(track)));
    Draw { name: Some(CAP_NAME.into()), part: solid.part.clone(), ..cap }
}

/// Cuts away what lies behind any of the planes from all that the scene holds so far, and caps the solids.
///
/// A mesh counts as the solid that closing its holes and mending its winding would make, so a flat sheet gets no
/// cap. A cap is as see-through as its solid, and takes the place of any face that lies in its plane.
///
/// # Errors
/// If there are more than [`MAX_CLIP_PLANES`] cuts, or if a plane has no direction.
pub fn section(scene: &mut Scene, cuts: &[Cut]) -> Result<()> {
    if cuts.len() > MAX_CLIP_PLANES {
        return Err(Error::Settings(format!("a section has at most {MAX_CLIP_PLANES} planes")));
    }
    if cuts.iter().any(|cut| cut.plane.normal.try_normalize().is_none() || !cut.plane.point.is_finite()) {
        return Err(Error::Settings("a section's plane needs a point and a normal that is not zero".into()));
    }
    let planes: Vec<Plane> = cuts.iter().map(|cut| Plane { drops_own_faces: true, ..cut.plane }).collect();
    let solids = || scene.draws().filter(|draw| is_solid(draw));
    let bounds = solids().filter_map(|draw| draw.bounds_at(0.0)).reduce(Bounds::union);
    let (moving, still): (Vec<Draw>, Vec<Draw>) = solids().cloned().partition(is_dynamic);
    let [still, moving] = [still, moving].map(|draws| Arc::new(Solids::new(draws, &planes)));
    let mut caps = Vec::new();
    for ((index, cut), bounds) in cuts.iter().enumerate().zip(bounds.into_iter().cycle()) {
        let space = CapSpace::new(&cut.plane, bounds);
        let others = [&planes[..index], &planes[index + 1..]].concat();
        for (solid, mesh) in still.draws.iter().zip(still.caps(&space, 0.0)) {
            let mesh =
                mesh.map_err(|problem| Error::Unsupported(format!("a section cannot be capped: {problem}")))?;
            caps.extend((mesh.triangle_count() > 0).then(|| cap(solid, mesh, cut, &space, &others)));
        }
        let last = Arc::new(LastValue::new(None));
        for (number, solid) in moving.draws.iter().enumerate() {
            let (last, moving) = (last.clone(), moving.clone());
            let mesh_at = move |time: f32| {
                let mesh = last.get(time, || Arc::new(moving.caps(&space, time)))[number].clone();
                mesh.unwrap_or_else(|problem| {
                    log::warn!("a section cannot be capped at {time} s: {problem}");
                    Mesh::from_valid(MeshData::default())
                })
            };
            let cap = cap(solid, mesh_at(0.0), cut, &space, &others);
            let animation =
                cap.animation.as_deref().cloned().unwrap_or_default().with_meshes(cap.mesh.clone(), mesh_at);
            caps.push(cap.with_animation(animation));
        }
    }
    for draw in scene.draws_mut().filter(|draw| draw.space == Space::World) {
        let own = planes.iter().map(|plane| Plane { drops_own_faces: !lies_in(draw, plane), ..*plane });
        let own: Vec<_> = own.collect();
        draw.state.clip_planes.extend(own);
    }
    scene.extend(caps);
    Ok(())
}
